// Godunov's flux between nearly equal states of an ideal gas, with no iteration and no power.
#pragma once

#include "xdgfit/physics/euler.hpp"

namespace XDGFIT_DETAIL {

/// The exact solution to second order in the jumps of pressure and velocity, which is round-off
/// below `weak`. Returns false, and writes nothing, if a lane is stronger, sonic or not admissible.
template <int D, Pack T>
XDGFIT_INLINE bool acoustic_flux(const Euler<D>& gas, const Vector<T, D + 2>& left,
                                 const Vector<T, D + 2>& right, const Vector<T, D>& normal,
                                 Vector<T, D + 2>& flux) {
  using math::select;
  constexpr double weak = 1e-5;
  const double g = gas.gamma;
  const Primitive<D, T> l = gas.primitive(left);
  const Primitive<D, T> r = gas.primitive(right);
  const T dp = r.pressure - l.pressure;
  if (math::any(!(math::abs(dp) < weak * l.pressure))) {
    return false;
  }
  const T al = gas.sound_speed(left);
  const T ar = gas.sound_speed(right);
  const T ul = dot(l.velocity, normal);
  const T ur = dot(r.velocity, normal);
  const T du = ur - ul;
  const T margin = weak * math::min(al, ar);
  if (math::any(!(math::abs(du) < margin && math::abs(ul - al) > (8 * weak) * al &&
                  math::abs(ur + ar) > (8 * weak) * ar))) {
    return false;
  }
  // With x = p / p_side - 1, the velocity drops by (a / gamma) x (1 - bend x) across either wave.
  const double bend = (g + 1) / (4 * g);
  const T cl = (1 / g) * al;
  const T cr = (1 / g) * ar;
  const T inverse = T(1.0) / (cl * r.pressure + cr * l.pressure);
  T xl = (cr * dp - r.pressure * du) * inverse;
  T xr = -(cl * dp + l.pressure * du) * inverse;
  const T correction = bend * (cl * xl * xl + cr * xr * xr) * inverse;
  xl += r.pressure * correction;
  xr += l.pressure * correction;
  const T star = ul - cl * xl * (1.0 - bend * xl);

  const auto from_left = star >= T(0.0);
  const T x = select(from_left, select(ul > al, T(0.0), xl), select(ur < -ar, T(0.0), xr));
  const T change = select(from_left, -cl, cr) * x * (1.0 - bend * x);
  const Primitive<D, T> w{
      select(from_left, l.density, r.density) * (1.0 + x * (1 / g + ((1 - g) / (2 * g * g)) * x)),
      select(from_left, l.velocity, r.velocity) + change * normal,
      select(from_left, l.pressure, r.pressure) * (1.0 + x)};
  flux = gas_flux(gas.conserved(w), w, normal);
  return true;
}

}  // namespace XDGFIT_DETAIL
