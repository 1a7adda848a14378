// The upper outlines of the usual noses, from a nose at the origin towards +x.
#pragma once

#include <cmath>
#include <numbers>

#include "xdgfit/geometry/curves/curve.hpp"

namespace XDGFIT_DETAIL {

/// Draws an outline that turns only to the right, as a pen would.
class ProfilePen {
 public:
  /// `heading` is the wall's first angle to the x axis.
  explicit ProfilePen(double heading) : heading_(heading) {}

  [[nodiscard]] Point<2> place() const { return curve_.empty() ? Point<2>{} : curve_.back().end; }
  [[nodiscard]] const Curve& curve() const { return curve_; }

  void go(double length) {
    if (length > 0) {
      curve_.push_back(straight_segment(place(), place() + length * direction(heading_)));
    }
  }

  /// Along a circle until the wall has the given angle. Ten segments a quarter turn are exact to
  /// round-off.
  void turn(double radius, double heading) {
    const double angle = heading_ - heading;
    if (radius > 0 && angle > 0) {
      const Point<2> start = place();
      append_path(
          curve_, static_cast<int>(std::ceil(20 * angle / std::numbers::pi)), [&](double s) {
            return start +
                   2 * radius * std::sin(s * angle / 2) * direction(heading_ - s * angle / 2);
          });
    }
    heading_ = heading;
  }

 private:
  static Point<2> direction(double angle) { return {std::cos(angle), std::sin(angle)}; }

  double heading_;
  Curve curve_;
};

inline Curve sphere_cone_profile(double nose_radius, double half_angle, double length) {
  const double joint = nose_radius * (1 - std::sin(half_angle));
  ProfilePen pen(std::numbers::pi / 2);
  pen.turn(nose_radius, length > joint ? half_angle : std::asin(1 - length / nose_radius));
  pen.go(length > joint ? (length - joint) / std::cos(half_angle) : 0);
  return pen.curve();
}

inline Curve capsule_profile(double nose_radius, double half_angle, double base_radius,
                             double shoulder_radius) {
  constexpr double aft_angle = std::numbers::pi / 6;
  // The nose's circle touches the shoulder's at this angle, if the cone does not come between.
  const double touching =
      std::acos(std::min((base_radius - shoulder_radius) / (nose_radius - shoulder_radius), 1.0));
  const bool has_cone = nose_radius <= base_radius || half_angle > touching;
  const double angle = has_cone ? half_angle : touching;
  ProfilePen pen(std::numbers::pi / 2);
  pen.turn(nose_radius, angle);
  const double rise = base_radius - shoulder_radius * (1 - std::cos(angle)) - pen.place()[1];
  pen.go(has_cone ? rise / std::sin(angle) : 0);
  pen.turn(shoulder_radius, 0);
  pen.turn(shoulder_radius, -aft_angle);
  pen.go((pen.place()[1] - base_radius / 2) / std::sin(aft_angle));
  return pen.curve();
}

inline Curve ogive_profile(double length, double base_radius) {
  ProfilePen pen(2 * std::atan(base_radius / length));
  pen.turn((length * length + base_radius * base_radius) / (2 * base_radius), 0);
  return pen.curve();
}

/// The segments shrink geometrically towards the tip, where the curvature is unbounded.
inline Curve power_law_profile(double length, double base_radius, double exponent) {
  constexpr int n_segments = 72;
  constexpr double octaves = 24;
  const auto point = [&](double s) {
    const double share = std::exp2(octaves * (s - 1));
    return Point<2>{length * std::pow(share, 1 / exponent), base_radius * share};
  };
  Curve curve{straight_segment({}, point(0))};
  append_path(curve, n_segments, point);
  return curve;
}

/// The closed outline of an upper one and its mirror image.
inline Curve closed_profile(Curve upper) {
  const Curve lower = mirrored(upper);
  if (upper.back().end[1] != 0) {
    upper.push_back(straight_segment(upper.back().end, lower.front().begin()));
  }
  extend(upper, lower);
  return upper;
}

}  // namespace XDGFIT_DETAIL
