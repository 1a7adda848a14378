// Pressure and velocity between the outer waves of an ideal gas's Riemann problem
// (Toro, Riemann Solvers and Numerical Methods for Fluid Dynamics, chapter 4).
#pragma once

#include <limits>
#include <type_traits>

#include "xdgfit/core/math.hpp"

namespace XDGFIT_DETAIL {

/// One side of a Riemann problem, seen along the normal.
template <Number T>
struct GasSide {
  T density;
  T velocity;
  T pressure;
  T sound;
};

/// The drop in velocity across a wave that leads to the pressure p, and its derivative by p.
template <Number T>
struct WaveCurve {
  T drop;
  T slope;
};

/// The wave curve through one state, with the divisions done once.
template <Pack T>
class WaveCurveOf {
 public:
  XDGFIT_INLINE WaveCurveOf(double gamma, const GasSide<T>& side)
      : z_((gamma - 1) / (2 * gamma)),
        inverse_pressure_(T(1.0) / side.pressure),
        speed_((1 / gamma) * side.sound) {}

  /// Velocity change per pressure change of an acoustic wave.
  [[nodiscard]] XDGFIT_INLINE T admittance() const { return speed_ * inverse_pressure_; }

  XDGFIT_INLINE WaveCurve<T> operator()(const T& p) const {
    const T ratio = p * inverse_pressure_;
    const T x = ratio - 1.0;
    const WaveCurve<T> curve = math::any(math::abs(x) > T(2e-3)) ? strong(ratio) : weak(x);
    return {speed_ * curve.drop, admittance() * curve.slope};
  }

 private:
  // Both branches as power series in x = p / p_side - 1. The first term left out is below 3e-17.
  [[nodiscard]] XDGFIT_INLINE WaveCurve<T> weak(const T& x) const {
    const double b = 1 - z_;
    const double fan3 = b * (b + 1) * (1.0 / 6);
    const double fan4 = -fan3 * (b + 2) * 0.25;
    const auto shock = x > T(0.0);
    const T c2(-0.5 * b);
    const T c3 = math::select(shock, T(0.375 * b * b), T(fan3));
    const T c4 = math::select(shock, T(-0.3125 * b * b * b), T(fan4));
    const T c5 = math::select(shock, T(0.2734375 * b * b * b * b), T(-fan4 * (b + 3) * 0.2));
    return {x * (1.0 + x * (c2 + x * (c3 + x * (c4 + x * c5)))),
            1.0 + x * (2.0 * c2 + x * (3.0 * c3 + x * (4.0 * c4 + x * (5.0 * c5))))};
  }

  [[nodiscard, gnu::noinline]] WaveCurve<T> strong(const T& ratio) const {
    const T x = ratio - 1.0;
    const T g = T(1.0) / math::sqrt(z_ + (1 - z_) * ratio);
    WaveCurve<T> curve{x * g, g * (1.0 - (0.5 * (1 - z_)) * x * g * g)};
    if (const auto fan = x < T(0.0); math::any(fan)) {
      const T power = math::pow(ratio, z_);
      curve = {math::select(fan, (1 / z_) * (power - 1.0), curve.drop),
               math::select(fan, power / ratio, curve.slope)};
    }
    return curve;
  }

  double z_;
  T inverse_pressure_;
  T speed_;
};

/// With a vacuum the pressure is 0 and the two velocities are those of its edges.
template <Number T>
struct StarState {
  T pressure;
  T left_velocity;
  T right_velocity;
};

/// The pressure if both waves are fans, or 0 for a vacuum.
template <Pack T>
[[gnu::noinline]] T two_fan_pressure(double gamma, const GasSide<T>& l, const GasSide<T>& r) {
  const double z = (gamma - 1) / (2 * gamma);
  const T gap = l.sound + r.sound - (0.5 * (gamma - 1)) * (r.velocity - l.velocity);
  const T base = gap / (l.sound + r.sound * math::pow(l.pressure / r.pressure, z));
  // Closer to a vacuum than this, the pressure is round-off or would underflow.
  const T least(std::max(1e-12, std::pow(1e-100, z)));
  const T clamped = math::min(math::max(base, least), T(std::pow(1e100, z)));
  return math::select(base < least, T(0.0), l.pressure * math::pow(clamped, 1 / z));
}

/// Newton's method on the pressure. The result is NaN in lanes that did not converge.
template <Pack T>
XDGFIT_INLINE StarState<T> star_state(double gamma, const GasSide<T>& l, const GasSide<T>& r,
                                      int max_iterations) {
  const WaveCurveOf<T> left(gamma, l);
  const WaveCurveOf<T> right(gamma, r);
  const T du = r.velocity - l.velocity;
  const T lower = math::min(l.pressure, r.pressure);
  T p = (left.admittance() * l.pressure + right.admittance() * r.pressure - du) /
        (left.admittance() + right.admittance());
  // The function is concave, so the acoustic estimate lies below the root and Newton's method
  // climbs to it without overshoot. Strong fans need their closed form instead.
  math::Mask<T> vacuum(false);
  if (const auto deep = p < 0.5 * lower; math::any(deep)) {
    const T fans = two_fan_pressure(gamma, l, r);
    vacuum = deep && fans <= T(0.0);
    p = math::select(deep, math::select(vacuum, lower, math::min(fans, lower)), p);
  }
  StarState<T> star{p, l.velocity, r.velocity};
  math::Mask<T> open(true);
  for (int iteration = 0; iteration < max_iterations && math::any(open); ++iteration) {
    const WaveCurve<T> fl = left(p);
    const WaveCurve<T> fr = right(p);
    const T step = math::select(vacuum, T(0.0), (fl.drop + fr.drop + du) / (fl.slope + fr.slope));
    // The error after a step is of the order of its square.
    open = math::abs(step) > 2e-8 * p && math::abs(fl.drop + fr.drop + du) > 1e-14 * l.sound;
    p = math::max(p - step, 0.1 * p);
    const T u = 0.5 * (l.velocity + r.velocity + fr.drop - fl.drop - step * (fr.slope - fl.slope));
    star = {p, u, u};
  }
  const double escape = 2 / (gamma - 1);
  const T failed(std::numeric_limits<double>::quiet_NaN());
  const auto result = [&](const T& in_vacuum, const T& value) {
    return math::select(open, failed, math::select(vacuum, in_vacuum, value));
  };
  return {result(T(0.0), star.pressure), result(l.velocity + escape * l.sound, star.left_velocity),
          result(r.velocity - escape * r.sound, star.right_velocity)};
}

/// Derivatives of the converged root, by the implicit function theorem.
template <Pack T, int N>
StarState<Dual<T, N>> star_state(double gamma, const GasSide<Dual<T, N>>& l,
                                 const GasSide<Dual<T, N>>& r, int max_iterations) {
  using D = Dual<T, N>;
  const auto values = [](const GasSide<D>& s) {
    return GasSide<T>{s.density.value, s.velocity.value, s.pressure.value, s.sound.value};
  };
  const StarState<T> star = star_state(gamma, values(l), values(r), max_iterations);
  const auto vacuum = star.pressure <= T(0.0);
  const T p = math::select(vacuum, l.pressure.value, star.pressure);
  // The drop is the sound speed times a function of p / p_side.
  const auto drop = [&](const GasSide<D>& s, T& slope) {
    const WaveCurve<T> f = WaveCurveOf<T>(gamma, values(s))(p);
    slope = f.slope;
    return chain(f.drop, f.drop / s.sound.value, s.sound, -f.slope * p / s.pressure.value,
                 s.pressure);
  };
  T left_slope;
  T right_slope;
  const D from_left = l.velocity - drop(l, left_slope);
  const D from_right = r.velocity + drop(r, right_slope);
  const T inverse = T(1.0) / (left_slope + right_slope);
  const D pressure = chain(star.pressure, inverse, from_left, -inverse, from_right);
  const D u =
      chain(star.left_velocity, right_slope * inverse, from_left, left_slope * inverse, from_right);
  if (!math::any(vacuum)) {
    return {pressure, u, u};
  }
  const double escape = 2 / (gamma - 1);
  return {math::select(vacuum, D(0.0), pressure),
          math::select(vacuum, l.velocity + escape * l.sound, u),
          math::select(vacuum, r.velocity - escape * r.sound, u)};
}

}  // namespace XDGFIT_DETAIL
