// The exact solution of an ideal gas's Riemann problem, along a normal.
#pragma once

#include <array>

#include "xdgfit/physics/equations.hpp"
#include "xdgfit/physics/waves/star_state.hpp"

namespace xdgfit {

/// A gas state in primitive variables.
template <int D, Number T = double>
struct Primitive {
  T density;              ///< Mass per volume.
  Vector<T, D> velocity;  ///< A plain number in 1D.
  T pressure;             ///< Static pressure.
};

}  // namespace xdgfit

namespace XDGFIT_DETAIL {

template <int D, Number T>
XDGFIT_INLINE Vector<T, D + 2> conserved(double gamma, const Primitive<D, T>& w) {
  Vector<T, D + 2> u;
  u[0] = w.density;
  XDGFIT_UNROLL
  for (int d = 0; d < D; ++d) {
    u[1 + d] = w.density * w.velocity[d];
  }
  u[D + 1] = (1 / (gamma - 1)) * w.pressure + 0.5 * w.density * dot(w.velocity, w.velocity);
  return u;
}

/// The mirror image of a gas's state in a wall with the given unit normal.
template <int D, int N>
Vector<double, N> reflected(Vector<double, N> u, const Point<D>& normal) {
  double along = 0;
  for (int d = 0; d < D; ++d) {
    along += u[1 + d] * normal[d];
  }
  for (int d = 0; d < D; ++d) {
    u[1 + d] -= 2 * along * normal[d];
  }
  return u;
}

/// The density, times the speed once for momentum and twice for energy.
template <int D, int N>
Vector<double, N> gas_scale(double density, double speed) {
  Vector<double, N> result;
  for (int v = 0; v < N; ++v) {
    result[v] = v >= 1 && v <= D + 1 ? density * speed : density;
  }
  result[D + 1] *= speed;
  return result;
}

/// The flux of the state u through a surface that moves along its normal at `speed`.
template <int D, Number T, int N>
XDGFIT_INLINE Vector<T, N> gas_flux(const Vector<T, N>& u, const Primitive<D, T>& w,
                                    const Vector<T, D>& normal, double speed = 0) {
  const T along = dot(w.velocity, normal);
  Vector<T, N> flux = (along - speed) * u;
  XDGFIT_UNROLL
  for (int d = 0; d < D; ++d) {
    flux[1 + d] += w.pressure * normal[d];
  }
  flux[D + 1] += w.pressure * along;
  return flux;
}

}  // namespace XDGFIT_DETAIL

namespace xdgfit {

/// The self-similar flow that two gas states open into, vacuum included. Euler::riemann makes one.
template <int D, Number T = double>
class RiemannSolution {
 public:
  /// Solves the problem with `left` behind the unit normal and `right` ahead of it.
  XDGFIT_INLINE RiemannSolution(double gamma, const Primitive<D, T>& left,
                                const Primitive<D, T>& right, const Vector<T, D>& normal,
                                int max_iterations)
      : gamma_(gamma),
        normal_(normal),
        left_velocity_(left.velocity),
        right_velocity_(right.velocity),
        left_(side(left)),
        right_(side(right)),
        star_(detail::star_state(gamma, left_, right_, max_iterations)) {}

  /// False if the iteration was cut short or a state was not admissible. All results are then NaN.
  [[nodiscard]] bool converged() const { return !math::any(!(star_.pressure >= T(0.0))); }

  /// Pressure between the outer waves; 0 for a vacuum.
  [[nodiscard]] T star_pressure() const { return star_.pressure; }

  /// Normal velocity of the contact.
  [[nodiscard]] T star_velocity() const {
    return 0.5 * (star_.left_velocity + star_.right_velocity);
  }

  /// The conserved state at x / t = speed.
  [[nodiscard]] Vector<T, D + 2> state(double speed) const {
    return detail::conserved(gamma_, sample(speed));
  }

  /// The flux through a surface that moves at `speed`.
  [[nodiscard]] XDGFIT_INLINE Vector<T, D + 2> flux(double speed) const {
    const Primitive<D, T> w = sample(speed);
    return detail::gas_flux(detail::conserved(gamma_, w), w, normal_, speed);
  }

  /// The wave that runs into the left state. For a fan, the speed is that of its head.
  [[nodiscard]] Shock<T, D + 2> left_wave() const {
    const Edges wave = edges(left_, star_.left_velocity);
    const Vector<T, D> velocity = left_velocity_ + (star_.left_velocity - left_.velocity) * normal_;
    return {wave.head,
            detail::conserved(gamma_, Primitive<D, T>{wave.density, velocity, star_.pressure})};
  }

  /// The three waves, from left to right.
  [[nodiscard]] std::array<Wave, 3> waves() const
    requires std::same_as<T, double>
  {
    const Edges l = edges(left_, star_.left_velocity);
    const Edges r = edges({right_.density, -right_.velocity, right_.pressure, right_.sound},
                          -star_.right_velocity);
    const double fault = 0.0 * star_.pressure;  // a fan's head would not show a failure's NaN
    return {Wave{l.head + fault, l.tail, false},
            Wave{star_.left_velocity, star_.right_velocity, true},
            Wave{-r.tail, fault - r.head, false}};
  }

 private:
  struct Edges {
    T head;
    T tail;
    T density;  // behind the wave
  };

  [[nodiscard]] XDGFIT_INLINE detail::GasSide<T> side(const Primitive<D, T>& w) const {
    return {w.density, dot(w.velocity, normal_), w.pressure,
            math::sqrt(gamma_ * w.pressure / w.density)};
  }

  // A left wave. Inside a fan a / a_side = (p / p_side)^((gamma - 1) / (2 gamma)), so no power
  // is needed once the velocity is known.
  [[nodiscard]] XDGFIT_INLINE Edges edges(const detail::GasSide<T>& s, const T& u) const {
    const double g = gamma_;
    const T& p = star_.pressure;
    const auto shock = p > s.pressure;
    const T a = s.sound + (0.5 * (g - 1)) * (s.velocity - u);
    const T push = (0.5 * (g + 1)) * p + (0.5 * (g - 1)) * s.pressure;
    const T pull = (0.5 * (g - 1)) * p + (0.5 * (g + 1)) * s.pressure;
    const T speed = s.velocity - math::sqrt(push / s.density);
    const T divisor = math::select(p > T(0.0), math::select(shock, pull, a * a), T(1.0));
    return {math::select(shock, speed, s.velocity - s.sound), math::select(shock, speed, u - a),
            math::select(shock, s.density * push, g * p) / divisor};
  }

  // The right half is the mirror image of the left, so one formula serves both.
  [[nodiscard]] XDGFIT_INLINE Primitive<D, T> sample(double speed) const {
    using math::select;
    const auto left = star_.left_velocity + star_.right_velocity >= T(2 * speed);
    const T sign = select(left, T(1.0), T(-1.0));
    const detail::GasSide<T> s{
        select(left, left_.density, right_.density), select(left, left_.velocity, -right_.velocity),
        select(left, left_.pressure, right_.pressure), select(left, left_.sound, right_.sound)};
    const T star_velocity = select(left, star_.left_velocity, -star_.right_velocity);
    const Edges wave = edges(s, star_velocity);
    const T xi = speed * sign;
    const auto outside = xi <= wave.head;
    detail::GasSide<T> at{select(outside, s.density, wave.density),
                          select(outside, s.velocity, star_velocity),
                          select(outside, s.pressure, star_.pressure), s.sound};
    if (const auto in_fan = !outside && xi < wave.tail; math::any(in_fan)) {
      sample_fan(s, xi, in_fan, at);
    }
    // The last term carries a failure's NaN past the selects.
    const T change = sign * (at.velocity - s.velocity) + 0.0 * star_.pressure;
    return {at.density, select(left, left_velocity_, right_velocity_) + change * normal_,
            at.pressure};
  }

  [[gnu::noinline]] void sample_fan(const detail::GasSide<T>& s, const T& xi,
                                    const math::Mask<T>& in_fan, detail::GasSide<T>& at) const {
    const double g = gamma_;
    const T a = (2 / (g + 1)) * (s.sound + (0.5 * (g - 1)) * (s.velocity - xi));
    const T ratio = math::select(in_fan && a > T(0.0), a / s.sound, T(1.0));
    const T density = s.density * math::pow(ratio, 2 / (g - 1));
    at.density = math::select(in_fan, density, at.density);
    at.velocity = math::select(in_fan, xi + a, at.velocity);
    at.pressure = math::select(in_fan, (1 / g) * density * a * a, at.pressure);
  }

  double gamma_;
  Vector<T, D> normal_;
  Vector<T, D> left_velocity_;
  Vector<T, D> right_velocity_;
  detail::GasSide<T> left_;
  detail::GasSide<T> right_;
  detail::StarState<T> star_;
};

}  // namespace xdgfit
