// The solid that a 2D outline sweeps as it turns about the x axis.
#pragma once

#include <memory>
#include <numbers>

#include "xdgfit/geometry/curves/forebody.hpp"
#include "xdgfit/geometry/solids/box_tree.hpp"
#include "xdgfit/geometry/solids/shape.hpp"

namespace XDGFIT_DETAIL {

/// The distance from monotone segments, negative on their right. Past an end the tangent goes on.
class ProfileDistance {
 public:
  explicit ProfileDistance(Curve parts) : parts_(std::move(parts)) {
    List<Box<2>> boxes;
    for (const Segment& part : parts_) {
      boxes.push_back(bounds_of({part}));
    }
    tree_ = BoxTree<2>(boxes);
  }

  double operator()(const Point<2>& x) const {
    NearestWall nearest;
    tree_.search(x, [&](int k) {
      const auto [foot, tangent] = foot_on(parts_[k], x);
      return nearest.offer(norm(x - foot), cross(tangent, x - foot) / norm(tangent));
    });
    return nearest.level;
  }

 private:
  // By Newton's method, from the foot on the chord.
  static std::pair<Point<2>, Point<2>> foot_on(const Segment& part, const Point<2>& x) {
    constexpr double last_step = 1e-7;  // the distance is then off by its square
    const Point<2> chord = part.end - part.begin();
    double t = std::clamp(dot(x - part.begin(), chord) / dot(chord, chord), 0.0, 1.0);
    auto at = part.with_tangent(t);
    for (int k = 0; k < 8 && part.degree > 1; ++k) {
      const double speed = dot(at.second, at.second);
      const double rate = std::max(speed + dot(at.first - x, part.bend(t)), speed / 8);
      const double next = std::clamp(t + dot(x - at.first, at.second) / rate, 0.0, 1.0);
      if (!(std::abs(next - t) > last_step)) {
        break;
      }
      at = part.with_tangent(t = next);
    }
    return {at.first, norm(at.second) > 0 ? at.second : chord};
  }

  Curve parts_;
  BoxTree<2> tree_;
};

inline Shape3 revolved_shape(const Curve& outline) {
  Curve parts = monotone_parts(outline);
  const double digits = 1e-12 * diagonal(bounds_of(parts));
  std::erase_if(parts, [&](const Segment& part) {
    return std::max(part.begin()[1], part.end[1]) <= digits || part.begin() == part.end;
  });
  require(!parts.empty(), "the profile lies below the axis; y is the radius");
  const Box<2> box = bounds_of(parts);
  require(box.lower[1] <= digits, "the profile begins at the radius ", box.lower[1],
          ", and a ring has no leading shock of one piece; give one that meets the axis");
  const double radius = box.upper[1];
  Shape3 shape{{}, {{box.lower[0], -radius, -radius}, {box.upper[0], radius, radius}}};
  const auto is_base = [&](const Segment& part) {
    return std::min(part.begin()[0], part.end[0]) >= box.upper[0] - digits;
  };
  if (std::erase_if(parts, is_base) > 0) {
    shape.base = box.upper[0];
  }
  shape.open = [distance =
                    std::make_shared<const ProfileDistance>(std::move(parts))](const Point<3>& x) {
    return (*distance)({x[0], std::sqrt(x[1] * x[1] + x[2] * x[2])});
  };
  shape.nose = {box.lower[0], 0, 0};
  shape.frontal_area = std::numbers::pi * radius * radius;
  shape.mirrored[0] = shape.mirrored[1] = shape.round = true;
  return shape;
}

}  // namespace XDGFIT_DETAIL
