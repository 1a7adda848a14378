// Boundary conditions. Each supplies a ghost state, and the numerical flux does the upwinding.
#pragma once

#include <cmath>
#include <cstdint>
#include <functional>
#include <utility>

#include "xdgfit/assembly/field.hpp"
#include "xdgfit/core/access.hpp"
#include "xdgfit/core/roots.hpp"
#include "xdgfit/physics/standing_shock.hpp"

namespace xdgfit {

/// What a boundary condition sees at one point.
template <Equations E>
struct BoundaryPoint {
  const E& equations;            ///< The problem's equations.
  State<E> interior;             ///< The solution's trace.
  Point<E::dimension> position;  ///< On the boundary.
  Point<E::dimension> normal;    ///< Of unit length, out of the fluid.
  double time;                   ///< Physical time.
};

namespace detail {

enum class BoundaryKind : std::uint8_t {
  other,
  given,
  upstream,  // left unset, so it must stay ahead of the shock
  supersonic_inflow,
  supersonic_outflow,
  wall,
  open,
};

template <Equations E>
struct BoundaryData {
  BoundaryKind kind = BoundaryKind::other;
  std::function<State<E>(const BoundaryPoint<E>&)> ghost{};
  Field<E> given{};
};

/// The state at the pressure p that a wave running into the domain leaves behind.
template <int D>
State<Euler<D>> at_pressure(const BoundaryPoint<Euler<D>>& at, double p) {
  const Euler<D>& gas = at.equations;
  const double g = gas.gamma;
  const Primitive<D> w = gas.primitive(at.interior);
  const double ratio = p / w.pressure;
  const double drop =
      WaveCurveOf<double>(g, {w.density, 0, w.pressure, gas.sound_speed(at.interior)})(p).drop;
  const double compression =
      ratio > 1 ? ((g + 1) * ratio + g - 1) / ((g - 1) * ratio + g + 1) : std::pow(ratio, 1 / g);
  return gas.conserved(Primitive<D>{w.density * compression, w.velocity - drop * at.normal, p});
}

/// The state on the reservoir's isentrope that a wave running into the domain leads to. The exact
/// Riemann solver then returns this very state, which keeps a shock's position superconvergent.
template <int D>
State<Euler<D>> from_reservoir(const BoundaryPoint<Euler<D>>& at, double pressure, double density) {
  const Euler<D>& gas = at.equations;
  const double g = gas.gamma;
  const double a0 = std::sqrt(g * pressure / density);
  const Primitive<D> w = gas.primitive(at.interior);
  const WaveCurveOf<double> wave(g, {w.density, 0, w.pressure, gas.sound_speed(at.interior)});
  // Gas that flows back meets the reservoir's pressure.
  const auto temperature = [&](double inward) {
    return 1 - (g - 1) / 2 * std::pow(std::max(inward, 0.0) / a0, 2);
  };
  const auto mismatch = [&](double inward) {
    return inward + dot(w.velocity, at.normal) -
           wave(pressure * std::pow(temperature(inward), g / (g - 1))).drop;
  };
  const double sonic = a0 * std::sqrt(2 / (g + 1));
  double inward = -mismatch(0);
  if (inward > 0) {
    inward = mismatch(sonic) <= 0 ? sonic : find_root(mismatch, 0, sonic);
  }
  const double ratio = std::pow(temperature(inward), 1 / (g - 1));
  return gas.conserved(
      Primitive<D>{density * ratio, -inward * at.normal, pressure * ratio * temperature(inward)});
}

/// The state outside a boundary that imposes nothing. Subsonic gas expands there until it is
/// sonic, so that the problem stays well posed on the way to a supersonic result.
template <Equations E>
State<E> unhindered(const BoundaryPoint<E>& at) {
  if constexpr (IdealGas<E>) {
    const E& gas = at.equations;
    if (gas.mach(at.interior) < 1) {
      // In the fan u + k a is constant along the normal, and the velocity across it too.
      const Primitive<E::dimension> w = gas.primitive(at.interior);
      const double k = 2 / (gas.gamma - 1);
      const double own = gas.sound_speed(at.interior);
      const double along = dot(w.velocity, at.normal);
      const double invariant = along + k * own;
      const double across2 = dot(w.velocity, w.velocity) - along * along;
      const auto excess = [&](double a) {
        return std::pow(invariant - k * a, 2) + across2 - a * a;
      };
      const double least = invariant / (k + 1);  // sonic along the normal
      const double a = excess(least) > 0 ? find_root(excess, least, own) : least;
      const double ratio = std::pow(a / own, k);
      return gas.conserved(Primitive<E::dimension>{w.density * ratio,
                                                   w.velocity + (k * (own - a)) * at.normal,
                                                   w.pressure * ratio * a * a / (own * own)});
    }
  }
  return at.interior;
}

}  // namespace detail

/// The condition on one side of the domain.
template <Equations E>
class Boundary {
 public:
  /// Not given.
  Boundary() = default;

  /// A given state outside, of which the flux takes what flows in: a constant, f(x) or f(x, t).
  template <std::convertible_to<Field<E>> Given>
  Boundary(Given state) : Boundary(detail::BoundaryKind::given, Field<E>(std::move(state))) {}

  /// A user's function from a BoundaryPoint to the state outside.
  static Boundary custom(std::function<State<E>(const BoundaryPoint<E>&)> ghost) {
    return Boundary(detail::BoundaryData<E>{detail::BoundaryKind::other, std::move(ghost), {}});
  }

  /// A given state that must flow in supersonically; if it does not, the run throws InputError.
  static Boundary supersonic_inflow(Field<E> state) {
    return {detail::BoundaryKind::supersonic_inflow, std::move(state)};
  }

  /// Nothing flows in. Unless the gas leaves faster than sound, the run ends with
  /// Status::subsonic_outflow. In a steady run it may leave at any angle.
  static Boundary supersonic_outflow() {
    return Boundary(detail::BoundaryData<E>{
        detail::BoundaryKind::supersonic_outflow, &detail::unhindered<E>, {}});
  }

  /// A cut through supersonic flow, which may also run along it. Shocks and other waves leave
  /// through it. Where the flow is subsonic, the run ends with Status::subsonic_outflow.
  static Boundary open() {
    return Boundary(
        detail::BoundaryData<E>{detail::BoundaryKind::open, &detail::unhindered<E>, {}});
  }

  /// A slip wall or a symmetry line. A front meets it at a right angle.
  static Boundary wall()
    requires detail::Reflecting<E>
  {
    const auto ghost = [](const BoundaryPoint<E>& at) {
      return at.equations.reflect(at.interior, at.normal);
    };
    return Boundary(detail::BoundaryData<E>{detail::BoundaryKind::wall, ghost, {}});
  }

  /// A static pressure outside. A supersonic exit ignores it unless it can push a shock in.
  static Boundary back_pressure(double pressure)
    requires detail::IdealGas<E>
  {
    detail::require_positive("the back pressure", pressure);
    return custom([=](const BoundaryPoint<E>& at) { return detail::at_pressure(at, pressure); });
  }

  /// Subsonic inflow along the normal, from a reservoir at rest.
  static Boundary total_conditions(double pressure, double density)
    requires detail::IdealGas<E>
  {
    detail::require_positive("the total pressure", pressure);
    detail::require_positive("the total density", density);
    return custom(
        [=](const BoundaryPoint<E>& at) { return detail::from_reservoir(at, pressure, density); });
  }

 private:
  friend struct detail::Access;

  explicit Boundary(detail::BoundaryData<E> data) : data_(std::move(data)) {}

  Boundary(detail::BoundaryKind kind, Field<E> state) : data_{kind, {}, state} {
    if (state) {
      data_.ghost = [state = std::move(state)](const BoundaryPoint<E>& at) {
        return state(at.position, at.time);
      };
    }
  }

  detail::BoundaryData<E> data_;
};

/// The conditions on the sides of the domain. 1D uses the first two.
template <Equations E>
struct Boundaries {
  Boundary<E> left{};    ///< At the least x.
  Boundary<E> right{};   ///< At the greatest x.
  Boundary<E> bottom{};  ///< At the least y.
  Boundary<E> top{};     ///< At the greatest y.
};

}  // namespace xdgfit
