// The HLLC flux of Toro, Spruce and Speares.
#pragma once

#include "xdgfit/flux/numerical_flux.hpp"
#include "xdgfit/flux/roe_average.hpp"

namespace xdgfit {

/// HLLC for Euler and RealGas, with Einfeldt's wave speeds, which keep an ideal gas's standing
/// shock exact.
template <detail::Gasdynamic E>
struct Hllc {
  using Equations = E;  ///< The equations.

  /// The flux from `left` to `right`.
  template <Number T>
  State<E, T> operator()(const E& gas, const State<E, T>& left, const State<E, T>& right,
                         const Vector<T, E::dimension>& normal) const {
    using math::select;
    constexpr int dim = E::dimension;
    const detail::RoeAverage<dim, T> roe(gas, left, right);
    const T ul = dot(roe.left.velocity, normal);
    const T ur = dot(roe.right.velocity, normal);
    const T mean = dot(roe.velocity, normal);
    const T sl = math::min(ul - roe.left_sound, mean - roe.sound);
    const T sr = math::max(ur + roe.right_sound, mean + roe.sound);
    const T ml = left[0] * (sl - ul);
    const T mr = right[0] * (sr - ur);
    const T contact = (roe.right.pressure - roe.left.pressure + ml * ul - mr * ur) / (ml - mr);

    const auto from_left = contact >= T(0.0);
    const State<E, T> u = select(from_left, left, right);
    const T s = select(from_left, sl, sr);
    const T m = select(from_left, ml, mr);
    const T along = select(from_left, ul, ur);
    const T p = select(from_left, roe.left.pressure, roe.right.pressure);
    const T inverse = T(1.0) / (s - contact);
    const T slip = contact - along;
    State<E, T> change = (slip * inverse) * u;  // star state minus u
    for (int d = 0; d < dim; ++d) {
      change[1 + d] += m * slip * inverse * normal[d];
    }
    change[dim + 1] += slip * inverse * (m * contact + p);
    const T crossed = select(from_left, math::min(s, T(0.0)), math::max(s, T(0.0)));
    const Primitive<dim, T> w{u[0], select(from_left, roe.left.velocity, roe.right.velocity), p};
    return detail::gas_flux(u, w, normal) + crossed * change;
  }
};

}  // namespace xdgfit
