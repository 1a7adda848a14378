// Rusanov's flux.
#pragma once

#include "xdgfit/flux/numerical_flux.hpp"

namespace xdgfit {

/// The local Lax-Friedrichs flux. The cheapest choice, and it works for any equations.
template <xdgfit::Equations E>
struct Rusanov {
  using Equations = E;  ///< The equations.

  /// The flux from `left` to `right`.
  template <Number T>
  XDGFIT_INLINE State<E, T> operator()(const E& equations, const State<E, T>& left,
                                       const State<E, T>& right,
                                       const Vector<T, E::dimension>& normal) const {
    const WaveSpeeds<T> l = equations.wave_speeds(left, normal);
    const WaveSpeeds<T> r = equations.wave_speeds(right, normal);
    const T a = math::max(-l.slowest, l.fastest);
    const T b = math::max(-r.slowest, r.fastest);
    // The larger of the two, in a form that keeps a NaN from either side.
    const T speed = 0.5 * (a + b + math::abs(a - b));
    return 0.5 *
           (equations.flux(left, normal) + equations.flux(right, normal) - speed * (right - left));
  }
};

}  // namespace xdgfit
