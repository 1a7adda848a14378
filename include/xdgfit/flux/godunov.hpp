// Godunov's flux.
#pragma once

#include "xdgfit/flux/acoustic.hpp"
#include "xdgfit/flux/numerical_flux.hpp"
#include "xdgfit/physics/real_gas.hpp"

namespace xdgfit {

/// The flux of the exact Riemann solution at the face. The most accurate and robust choice.
template <RiemannSolvable E>
struct Godunov {
  using Equations = E;  ///< The equations.

  /// The flux from `left` to `right`.
  template <Number T>
  XDGFIT_INLINE State<E, T> operator()(const E& equations, const State<E, T>& left,
                                       const State<E, T>& right,
                                       const Vector<T, E::dimension>& normal) const {
    if constexpr (detail::IdealGas<E> && detail::Pack<T>) {
      if (State<E, T> flux; detail::acoustic_flux(equations, left, right, normal, flux)) {
        return flux;
      }
    }
    constexpr bool too_slow = detail::Real<E> && !std::same_as<T, double>;
    static_assert(!too_slow, "a real gas's exact Riemann solver is too slow for a flux; use Hllc");
    if constexpr (too_slow) {
      return left;
    } else {
      return equations.riemann(left, right, normal).flux(0.0);
    }
  }
};

}  // namespace xdgfit
