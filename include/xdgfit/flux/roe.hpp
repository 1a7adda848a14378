// Roe's flux.
#pragma once

#include "xdgfit/flux/numerical_flux.hpp"
#include "xdgfit/flux/roe_average.hpp"

namespace xdgfit {

/// Roe's flux for the Euler equations. The entropy fix of Harten and Hyman acts only in sonic
/// fans, so standing shocks stay exact.
template <detail::IdealGas E>
struct Roe {
  using Equations = E;  ///< The equations.

  /// The flux from `left` to `right`.
  template <Number T>
  State<E, T> operator()(const E& gas, const State<E, T>& left, const State<E, T>& right,
                         const Vector<T, E::dimension>& normal) const {
    constexpr int dim = E::dimension;
    const detail::RoeAverage<dim, T> roe(gas, left, right);
    const T ul = dot(roe.left.velocity, normal);
    const T ur = dot(roe.right.velocity, normal);
    const T u = dot(roe.velocity, normal);
    const T& a = roe.sound;
    const T enthalpy = (1 / (gas.gamma - 1)) * a * a + 0.5 * dot(roe.velocity, roe.velocity);

    // All waves at the speed of the flow, then what the two acoustic waves add to that.
    State<E, T> dissipation = math::abs(u) * (right - left);
    for (const double sign : {-1.0, 1.0}) {
      const T strength =
          (roe.right.pressure - roe.left.pressure + sign * roe.density * a * (ur - ul)) /
          (2.0 * a * a);
      const T spread = ur - ul + sign * (roe.right_sound - roe.left_sound);
      const T amount = (fixed_speed(u + sign * a, spread) - math::abs(u)) * strength;
      dissipation[0] += amount;
      for (int d = 0; d < dim; ++d) {
        dissipation[1 + d] += amount * (roe.velocity[d] + sign * a * normal[d]);
      }
      dissipation[dim + 1] += amount * (enthalpy + sign * a * u);
    }
    return 0.5 * (gas.flux(left, normal) + gas.flux(right, normal) - dissipation);
  }

 private:
  template <Number T>
  static T fixed_speed(const T& speed, const T& spread) {
    const auto sonic = math::abs(speed) < spread;
    const T width = math::select(sonic, spread, T(1.0));
    return math::select(sonic, 0.5 * (speed * speed / width + width), math::abs(speed));
  }
};

}  // namespace xdgfit
