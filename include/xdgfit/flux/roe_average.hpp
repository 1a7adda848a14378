// Roe's average of two gas states, which the Roe and HLLC fluxes share.
#pragma once

#include "xdgfit/physics/real_gas.hpp"

namespace XDGFIT_DETAIL {

template <int D, Number T>
struct RoeAverage {
  Primitive<D, T> left;
  Primitive<D, T> right;
  T left_sound;
  T right_sound;
  T density;
  Vector<T, D> velocity;
  T sound;

  template <Gasdynamic E>
  RoeAverage(const E& gas, const State<E, T>& l, const State<E, T>& r)
      : density(math::sqrt(l[0] * r[0])) {
    double heating = 1;  // Einfeldt's bound for any gas
    if constexpr (IdealGas<E>) {
      heating = gas.gamma - 1;
    }
    left = side(gas, l, left_sound);
    right = side(gas, r, right_sound);
    const T share = l[0] / (l[0] + density);
    const T rest = 1.0 - share;
    const Vector<T, D> jump = right.velocity - left.velocity;
    velocity = left.velocity + rest * jump;
    // A sum of positive terms: the usual difference of enthalpy and kinetic energy cancels.
    sound = math::sqrt(share * left_sound * left_sound + rest * right_sound * right_sound +
                       (0.5 * heating) * share * rest * dot(jump, jump));
  }

 private:
  template <Gasdynamic E>
  XDGFIT_INLINE static Primitive<D, T> side(const E& gas, const State<E, T>& u, T& own_sound) {
    if constexpr (IdealGas<E>) {
      own_sound = gas.sound_speed(u);
      return gas.primitive(u);
    } else {
      const Acoustics<T> acoustics = acoustics_at(gas.eos, matter_in<D>(u));
      own_sound = acoustics.sound;
      return {u[0], velocity_in<D>(u), acoustics.pressure};
    }
  }
};

}  // namespace XDGFIT_DETAIL
