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
};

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
    if constexpr (is_dual<T>) {
      return {{ahead, behind}, derivative(at)};
    } else {
      return {{ahead, behind}, value(at)};
    }
  }
};

template <Equations E, std::copy_constructible Indicator>
FrontLaw<E> law_of(const Indicator& indicator) {
  return {indicator, indicator};
}

}  // namespace xdgfit::detail
