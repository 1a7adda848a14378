// The conditions at one point of a front.
#pragma once

#include <functional>

#include "xdgfit/physics/equations.hpp"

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

namespace xdgfit::detail {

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
/// drift, or a sawtooth would run undamped along the front. This is tau, in spans.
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

/// A pointwise indicator, with its type erased. Without one the front is held in place.
template <Equations E>
struct FrontLaw {
  std::function<double(const FrontTrace<E>&)> value{};
  std::function<FrontDual<E>(const FrontTrace<E, FrontDual<E>>&)> derivative{};

  /// A held front is an ordinary face with the Godunov flux, as in the paper. A fitted one gives
  /// the shocked side the flux of the state behind the shock: that is smooth at speed 0, where
  /// Godunov's flux has a kink, and it conserves once the speed is 0.
  template <Number T>
  FrontTerms<E, T> operator()(const FrontTrace<E, T>& at) const {
    const E& equations = at.equations;
    if constexpr (RiemannSolvable<E>) {
      if (!value) {
        const State<E, T> flux = equations.riemann(at.upstream, at.downstream, at.normal).flux(0.0);
        return {{flux, flux}, T(0.0)};
      }
    }
    const auto shock = equations.shock(at.upstream, at.downstream, at.normal);
    const State<E, T> ahead = equations.flux(at.upstream, at.normal);
    const State<E, T> behind = equations.flux(shock.behind, at.normal);
    if (!value) {
      const State<E, T>& upwind = shock.speed < T(0.0) ? behind : ahead;
      return {{upwind, upwind}, T(0.0)};
    }
    T indicator;
    if constexpr (is_dual<T>) {
      indicator = derivative(at);
    } else {
      indicator = value(at);
    }
    return {{ahead, behind}, indicator, upwinding(at) * indicator};
  }
};

template <Equations E, std::copy_constructible Indicator>
FrontLaw<E> law_of(const Indicator& indicator) {
  return {indicator, indicator};
}

}  // namespace xdgfit::detail
