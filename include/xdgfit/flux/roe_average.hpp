// Roe's average of two gas states, which the Roe and HLLC fluxes share.
#pragma once

#include "xdgfit/physics/euler.hpp"

namespace xdgfit::detail {

template <int D, Number T>
struct RoeAverage {
  Primitive<D, T> left;
  Primitive<D, T> right;
  T left_sound;
  T right_sound;
  T density;
  Vector<T, D> velocity;
  T sound;

  RoeAverage(const Euler<D>& gas, const Vector<T, D + 2>& l, const Vector<T, D + 2>& r)
      : left(gas.primitive(l)),
        right(gas.primitive(r)),
        left_sound(gas.sound_speed(l)),
        right_sound(gas.sound_speed(r)),
        density(math::sqrt(l[0] * r[0])) {
    const T share = l[0] / (l[0] + density);
    const T rest = 1.0 - share;
    const Vector<T, D> jump = right.velocity - left.velocity;
    velocity = left.velocity + rest * jump;
    // A sum of positive terms: the usual difference of enthalpy and kinetic energy cancels.
    sound = math::sqrt(share * left_sound * left_sound + rest * right_sound * right_sound +
                       (0.5 * (gas.gamma - 1)) * share * rest * dot(jump, jump));
  }
};

}  // namespace xdgfit::detail
