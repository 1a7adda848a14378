// The attached shock on a circular cone in an ideal gas, from Taylor and Maccoll's equation.
#pragma once

#include <cmath>
#include <numbers>

#include "xdgfit/physics/shock_relations.hpp"

namespace XDGFIT_DETAIL {

/// The velocity along a ray from the tip and across it, over the greatest possible speed.
using RayVelocity = Vector<double, 2>;

/// Its derivative by the ray's angle.
inline RayVelocity conical_slope(double gamma, double angle, const RayVelocity& v) {
  const double sound2 = (gamma - 1) / 2 * (1 - dot(v, v));
  return {v[1], (v[0] * v[1] * v[1] - sound2 * (2 * v[0] + v[1] / std::tan(angle))) /
                    (sound2 - v[1] * v[1])};
}

/// The half angle of the cone behind a conical shock.
inline double cone_behind(double gamma, double mach, double shock_angle) {
  constexpr int n_steps = 48;  // of the classical Runge-Kutta method, for about six digits
  const double normal_mach = mach * std::sin(shock_angle);
  if (normal_mach < 1 + 1e-9) {
    return 0;
  }
  const double speed = 1 / std::sqrt(1 + 2 / ((gamma - 1) * mach * mach));
  const double inward = speed * std::sin(shock_angle) / compression(gamma, normal_mach);
  // The cross velocity falls to zero on the cone, so it serves as the independent variable.
  const auto slope = [&](double across, const Point<2>& y) {
    const double rate = 1 / conical_slope(gamma, y[0], {y[1], across})[1];
    return Point<2>{rate, across * rate};
  };
  Point<2> y{shock_angle, speed * std::cos(shock_angle)};
  const double step = inward / n_steps;
  for (int k = 0; k < n_steps; ++k) {
    const double at = k * step - inward;
    const Point<2> a = slope(at, y);
    const Point<2> b = slope(at + step / 2, y + step / 2 * a);
    const Point<2> c = slope(at + step / 2, y + step / 2 * b);
    y += step / 6 * (a + 2 * b + 2 * c + slope(at + step, y + step * c));
  }
  return y[0];
}

/// The attached shocks of wedges or of cones in one stream.
class AttachedShocks {
 public:
  AttachedShocks(double gamma, double mach, bool conical)
      : gamma_(gamma),
        mach_(mach),
        conical_(conical),
        steepest_(find_minimum([this](double angle) { return -wall_behind(angle); }, mach_angle(),
                               std::numbers::pi / 2, 30)),
        limit_(wall_behind(steepest_)) {}

  [[nodiscard]] double gamma() const { return gamma_; }
  [[nodiscard]] double mach() const { return mach_; }
  [[nodiscard]] bool conical() const { return conical_; }
  [[nodiscard]] double mach_angle() const { return std::asin(1 / mach_); }

  /// The greatest half angle that has an attached shock, and the angle of that shock.
  [[nodiscard]] double limit() const { return limit_; }
  [[nodiscard]] double steepest() const { return steepest_; }

  /// The angle of the weak shock on a wall; beyond the limit, the steepest.
  [[nodiscard]] double angle(double wall) const {
    if (wall <= 0 || wall >= limit_) {
      return wall <= 0 ? mach_angle() : steepest_;
    }
    return find_root([&](double at) { return wall_behind(at) - wall; }, mach_angle(), -wall,
                     steepest_, limit_ - wall);
  }

 private:
  [[nodiscard]] double wall_behind(double angle) const {
    return conical_ ? cone_behind(gamma_, mach_, angle) : deflection(gamma_, mach_, angle);
  }

  double gamma_;
  double mach_;
  bool conical_;
  double steepest_;
  double limit_;
};

}  // namespace XDGFIT_DETAIL
