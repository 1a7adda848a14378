// The conditions at one point of a front.
//
// A shock's speed is the indicator. Where it has faded and the wave expands, both sides take the
// flux from ahead. A slip line has the contact's speed, and each side the flux of its own star
// state. A Mach line or a fan's edge has u - a along the normal, from outside the fan, and
// Godunov's flux, or a fan would collapse into an expansion shock. A seam has no equation.
//
// Where a transonic shock fades, any Mach line would satisfy its equation. So below a jump of 10%
// in density it turns by degrees into an ordinary face on the sonic line.
//
// Mass, momentum and energy flow unchanged through a steady reaction zone. So a strong shock takes
// its speed from the Hugoniot that ends at the composition behind it, which is right whether the
// cells resolve the zone or not.
#pragma once

#include <functional>

#include "xdgfit/geometry/curves/network.hpp"
#include "xdgfit/physics/real_gas.hpp"

namespace xdgfit {

/// What a pointwise indicator sees. T is a scalar Number, so it may be compared with `if`.
template <Equations E, Number T = double>
struct FrontTrace {
  const E& equations;              ///< The problem's equations.
  State<E, T> upstream;            ///< The trace ahead of the shock.
  State<E, T> downstream;          ///< The trace behind it.
  Vector<T, E::dimension> normal;  ///< Of unit length, pointing downstream.
};

}  // namespace xdgfit

namespace XDGFIT_DETAIL {

/// Differentiates by the upstream trace, the downstream trace and the normal, in this order.
template <Equations E>
using FrontDual = Dual<double, 2 * E::n_variables + E::dimension>;

template <Equations E, Number T>
struct FrontTerms {
  State<E, T> flux[2];  // out of the upstream side, and into the downstream side
  T indicator;
  T leaning = T(0.0);  // the indicator times the upwinding of the test functions
};

/// A ripple on a front drifts with the flow along it. Test functions N + tau N' lean into that
/// drift, or a sawtooth would run undamped along the front. This is tau, in spans. In 3D
/// it has a direction, and SheetCoupling takes it from the front's shape.
template <Equations E, Number T>
T upwinding(const FrontTrace<E, T>& at) {
  if constexpr (E::dimension == 2) {
    // Half a span would damp best, but costs accuracy.
    constexpr double most = 0.3;
    // The drift over the signal speed below which tau fades, so that it is smooth at a nose.
    constexpr double onset = 0.15;
    const auto along =
        at.equations.wave_speeds(at.upstream, Vector<T, 2>{-at.normal[1], at.normal[0]});
    const T drift = 0.5 * (along.slowest + along.fastest);
    const T signal = onset * at.equations.wave_speeds(at.upstream, at.normal).fastest;
    const T size = drift * drift + signal * signal;
    return size > T(0.0) ? most * drift / math::sqrt(size) : T(0.0);
  } else {
    return T(0.0);
  }
}

/// The speed of a front that is no shock, or of the shock between its traces.
template <Equations E, Number T>
T wave_speed(const FrontTrace<E, T>& at, Role role) {
  const E& equations = at.equations;
  if (role == Role::seam) {
    return T(0.0);
  }
  // A Mach line takes its speed from outside the fan, where neighbouring ones do not diverge.
  if (is_mach_line(role)) {
    const bool behind = role == Role::right_edge || role == Role::late_ray;
    return equations.wave_speeds(behind ? at.downstream : at.upstream, at.normal).slowest;
  }
  const auto shock = equations.shock(at.upstream, at.downstream, at.normal);
  const auto star = equations.wave_speeds(shock.behind, at.normal);
  return role == Role::shock ? shock.speed : 0.5 * (star.slowest + star.fastest);
}

/// How much of a shock there is where a front may have none: 0 for no jump, and 1 for a clear one.
template <Equations E, Number T>
T presence(const FrontTrace<E, T>& at) {
  constexpr double clear = 0.1;  // of the density; a weaker jump is as good as a steep wave
  const T jump =
      at.equations.shock(at.upstream, at.downstream, at.normal).behind[0] / at.upstream[0] - 1.0;
  const T share = math::min(math::max(jump / clear, T(0.0)), T(1.0));
  return share * share * (3.0 - 2.0 * share);
}

/// By how much the gas is faster than sound.
template <Equations E, Number T>
T beyond_sonic(const E& equations, const State<E, T>& u) {
  Vector<T, E::dimension> way;
  for (int d = 0; d < E::dimension; ++d) {
    Vector<T, E::dimension> axis;
    axis[d] = T(1.0);
    const auto speeds = equations.wave_speeds(u, axis);
    way[d] = speeds.slowest + speeds.fastest;
  }
  return equations.wave_speeds(u, (1.0 / math::sqrt(dot(way, way))) * way).slowest;
}

/// A pointwise indicator, with its type erased. Without one the front is held in place.
template <Equations E>
struct FrontLaw {
  std::function<double(const FrontTrace<E>&)> value{};
  std::function<FrontDual<E>(const FrontTrace<E, FrontDual<E>>&)> derivative{};
  /// Whether the energy that passes a shock is its mass times the stream's total enthalpy, also
  /// where its speed is not quite 0. The heat that a wall takes is then all that the flow loses.
  bool keeps_enthalpy = false;

  /// A held front is an ordinary face with the Godunov flux, as in the paper. So is a Mach line,
  /// or a fan would collapse into an expansion shock. The indicator is for shocks alone.
  template <Number T>
  FrontTerms<E, T> operator()(const FrontTrace<E, T>& at, Role role = Role::shock) const {
    FrontTerms<E, T> terms{{}, T(0.0)};
    if (value && (role == Role::shock || role == Role::contact)) {
      set_one_sided(at, role, terms.flux);
      if constexpr (Gasdynamic<E> && E::dimension == 3) {
        bound_sweep(terms.flux);
      }
      if constexpr (Gasdynamic<E>) {
        if (keeps_enthalpy) {
          terms.flux[1][E::dimension + 1] =
              terms.flux[1][0] * at.equations.total_enthalpy(at.upstream);
        }
      }
    } else {
      terms.flux[0] = terms.flux[1] = godunov(at);
    }
    if (value && role != Role::shock) {
      terms.indicator = wave_speed(at, role);
    } else if (value) {
      if constexpr (is_dual<T>) {
        terms.indicator = derivative(at);
      } else {
        terms.indicator = value(at);
      }
    }
    terms.leaning = value ? upwinding(at) * terms.indicator : T(0.0);
    return terms;
  }

  /// Where a transonic shock fades, any Mach line would do for a front. There it turns into an
  /// ordinary face on the sonic line, which a slight tension keeps smooth.
  template <Number T>
  FrontTerms<E, T> fading(const FrontTrace<E, T>& at) const
    requires(E::dimension == 2)
  {
    constexpr double tension = 0.003;  // more would pull the faint end off its shock
    FrontTerms<E, T> terms = (*this)(at);
    if (const T share = presence(at); value && share < T(1.0)) {
      const State<E, T> plain = godunov(at);
      const auto along =
          at.equations.wave_speeds(at.upstream, Vector<T, 2>{-at.normal[1], at.normal[0]});
      for (State<E, T>& flux : terms.flux) {
        flux = plain + share * (flux - plain);
      }
      terms.indicator = share * terms.indicator + (1.0 - share) * 0.5 *
                                                      (beyond_sonic(at.equations, at.upstream) +
                                                       beyond_sonic(at.equations, at.downstream));
      terms.leaning =
          share * terms.leaning - (1.0 - share) * (tension / 2) * (along.slowest + along.fastest);
    }
    return terms;
  }

 private:
  template <Number T>
  static State<E, T> godunov(const FrontTrace<E, T>& at) {
    if constexpr (Real<E>) {
      const auto jump = at.equations.shock(at.upstream, at.downstream, at.normal);
      return dot(velocity_in<E::dimension>(jump.behind), at.normal) >= T(0.0)
                 ? flux_in_wave(at.equations, at.upstream, jump, at.normal)
                 : -flux_in_wave(at.equations, at.downstream,
                                 at.equations.shock(at.downstream, at.upstream, -at.normal),
                                 -at.normal);
    } else if constexpr (RiemannSolvable<E>) {
      return at.equations.riemann(at.upstream, at.downstream, at.normal).flux(0.0);
    } else {
      const auto shock = at.equations.shock(at.upstream, at.downstream, at.normal);
      return at.equations.flux(shock.speed < T(0.0) ? shock.behind : at.upstream, at.normal);
    }
  }

  // Godunov's flux if the gas flows along the normal. An expanding jump stands for the fan whose
  // middle has its speed.
  template <Number T>
  static State<E, T> flux_in_wave(const E& equations, const State<E, T>& ahead,
                                  const Shock<T, E::n_variables>& jump,
                                  const Vector<T, E::dimension>& normal) {
    const T head = equations.wave_speeds(ahead, normal).slowest;
    const T tail = 2.0 * jump.speed - head;
    const T passed = head < T(0.0) && tail > T(0.0) ? -0.5 * head * head / (tail - head)
                                                    : math::min(jump.speed, T(0.0));
    return equations.flux(ahead, normal) + passed * (jump.behind - ahead);
  }

  // The two fluxes differ by the gas that the shock sweeps up as it moves. A 3D front cannot follow
  // that at each point, and behind a strong shock a small speed would then reverse or multiply the
  // inflow, until the gas runs cold. So the difference levels off; it changes at third order.
  template <Number T>
  static void bound_sweep(State<E, T>* flux) {
    constexpr double most = 0.5;  // of the stream's flux of mass
    const T share = (flux[1][0] / flux[0][0] - 1.0) / most;
    flux[1] = flux[0] + (1.0 / math::sqrt(1.0 + share * share)) * (flux[1] - flux[0]);
  }

  // Each side takes the flux of the state on its own side of the wave. That is smooth at speed 0,
  // where Godunov's flux has a kink, and it conserves once the speed is 0.
  template <Number T>
  static void set_one_sided(const FrontTrace<E, T>& at, Role role, State<E, T>* flux) {
    const E& equations = at.equations;
    const auto shock = equations.shock(at.upstream, at.downstream, at.normal);
    if (role == Role::contact) {
      flux[0] = flux_behind(equations, at.upstream, shock, at.normal);
      flux[1] = -flux_behind(equations, at.downstream,
                             equations.shock(at.downstream, at.upstream, -at.normal), -at.normal);
      return;
    }
    // Where a shock has faded into a Mach line, an expansion must open behind it.
    const bool expands =
        E::dimension > 1 && equations.wave_speeds(shock.behind, at.normal).slowest > shock.speed;
    flux[0] = equations.flux(at.upstream, at.normal);
    flux[1] = expands ? flux[0] : flux_behind(equations, at.upstream, shock, at.normal);
  }
};

template <Equations E, std::copy_constructible Indicator>
FrontLaw<E> law_of(const Indicator& indicator) {
  return {indicator, indicator};
}

}  // namespace XDGFIT_DETAIL
