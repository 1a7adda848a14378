// Immersed solid bodies.
#pragma once

#include <cmath>
#include <functional>
#include <numbers>
#include <utility>
#include <vector>

#include "xdgfit/core/access.hpp"
#include "xdgfit/geometry/curves/contour.hpp"
#include "xdgfit/geometry/curves/polyline.hpp"

namespace xdgfit::detail {

/// A body as a level set or as a given curve.
struct Solid {
  std::function<double(const Point<2>&)> level_set;
  Curve given;

  /// The wall, with the solid on its right. A level set is traced a little beyond the domain.
  [[nodiscard]] Curve outline(const Grid<2>& grid) const {
    if (!level_set) {
      return given;
    }
    Box<2> box = grid.domain();
    const Point<2> size = box.upper - box.lower;
    const std::array<int, 2> n{grid.axis(0).n_cells(), grid.axis(1).n_cells()};
    const Point<2> margin{0.0137 * size[0] / n[0], 0.0119 * size[1] / n[1]};
    box = {box.lower - margin, box.upper + 2 * margin};
    Curve curve;
    ContourTracer().trace([&](const Point<2>& x) { return -level_set(x); }, box,
                          {n[0] + 3, n[1] + 3}, 1e-13, curve);
    require(!curve.empty(), "the body's level set has no zero between ", box.lower, " and ",
            box.upper, "; move the body into the domain");
    return curve;
  }
};

}  // namespace xdgfit::detail

namespace xdgfit {

/// A solid with slip walls, immersed in a 2D grid. It may reach beyond the domain.
/// The factories throw InputError for sizes that are not positive.
class Body {
 public:
  /// No body.
  Body() = default;

  /// The region where a level set is negative. Corners are found and kept sharp.
  template <LevelSet<2> F>
  Body(F level_set) : data_{std::move(level_set), {}} {}

  /// A circle: a cylinder, or in axisymmetric flow a sphere.
  static Body circle(const Point<2>& centre, double radius) {
    return ellipse(centre, {radius, radius});
  }

  /// An ellipse with the given semi-axes along x and y.
  static Body ellipse(const Point<2>& centre, const Point<2>& semi_axes) {
    check(centre, semi_axes);
    detail::Curve curve;
    for (int quadrant = 0; quadrant < 4; ++quadrant) {
      append_quadrant(curve, centre, semi_axes, quadrant);
    }
    return Body(std::move(curve));
  }

  /// A rectangle whose corners are quarter circles. The radius may be 0.
  static Body rounded_box(const Box<2>& box, double radius) {
    check(box.lower, box.upper - box.lower);
    detail::require(radius >= 0 && 2 * radius <= detail::shortest_side(box),
                    "the corner radius is ", radius, "; give 0 to half the box's shorter side");
    detail::Curve curve;
    const Point<2> start{box.lower[0], box.lower[1] + radius};
    for (int quadrant = 0; quadrant < 4; ++quadrant) {
      const Point<2> centre{quadrant % 3 == 0 ? box.lower[0] + radius : box.upper[0] - radius,
                            quadrant < 2 ? box.upper[1] - radius : box.lower[1] + radius};
      const Point<2> from = curve.empty() ? start : curve.back().end;
      if (const Point<2> to = centre + radius * compass(quadrant); !(from == to)) {
        curve.push_back(detail::straight_segment(from, to));
      }
      if (radius > 0) {
        append_quadrant(curve, centre, {radius, radius}, quadrant);
      }
    }
    return Body(std::move(curve));
  }

  /// A wedge, or in axisymmetric flow a cone, that opens towards +x by `half_angle` radians.
  static Body wedge(const Point<2>& tip, double half_angle, double length) {
    detail::require(half_angle > 0 && half_angle < std::numbers::pi / 2,
                    "the wedge's half angle is ", half_angle,
                    " radians; give an angle between 0 and a right angle");
    const double height = length * std::tan(half_angle);
    check(tip, {length, height});
    return contour({tip, tip + Point<2>{length, height}, tip + Point<2>{length, -height}}, 0);
  }

  /// A smooth outline through the points, in either direction, closed by a straight line if it is
  /// open. It has a corner where it turns by more than `corner_angle` radians, or by far more than
  /// at the neighbouring points. With 0 it is a polygon.
  static Body contour(const std::vector<Point<2>>& points, double corner_angle = 0.6) {
    detail::require(corner_angle >= 0, "the corner angle is ", corner_angle, "; give 0 or more");
    detail::List<Point<2>> outline = detail::distinct_points(points, 3);
    double area = 0;
    for (int i = 2; i < outline.count(); ++i) {
      area += detail::cross(outline[i - 1] - outline[0], outline[i] - outline[0]);
    }
    detail::require(area != 0, "the contour from ", outline[0],
                    " encloses no area; give the outline's points in order");
    if (area > 0) {
      std::reverse(outline.begin(), outline.end());
    }
    detail::Curve curve = detail::Polyline(outline, corner_angle).curve();
    if (!(outline.front() == outline.back())) {
      curve.push_back(detail::straight_segment(outline.back(), outline.front()));
    }
    return Body(std::move(curve));
  }

  /// Whether there is a body.
  explicit operator bool() const { return data_.level_set || !data_.given.empty(); }

 private:
  friend struct detail::Access;

  explicit Body(detail::Curve curve) : data_{{}, std::move(curve)} {
    data_.given.back().end = data_.given.front().begin();
  }

  static void check(const Point<2>& place, const Point<2>& size) {
    detail::require(detail::finite(place), "the body is at ", place, "; give finite coordinates");
    detail::require_positive("the body's size along x", size[0]);
    detail::require_positive("the body's size along y", size[1]);
  }

  // West, north, east, south: clockwise, so that the solid is on the right.
  static Point<2> compass(int quadrant) {
    return detail::axis_vector<2>(quadrant % 2, quadrant % 4 == 1 || quadrant % 4 == 2 ? 1 : -1);
  }

  // Ten segments of degree 7 follow a quarter turn to round-off.
  static void append_quadrant(detail::Curve& curve, const Point<2>& centre,
                              const Point<2>& semi_axes, int quadrant) {
    detail::append_path(curve, 10, [&](double s) {
      const Point<2> on_circle = std::sin((1 - s) * std::numbers::pi / 2) * compass(quadrant) +
                                 std::sin(s * std::numbers::pi / 2) * compass(quadrant + 1);
      return centre + Point<2>{semi_axes[0] * on_circle[0], semi_axes[1] * on_circle[1]};
    });
  }

  detail::Solid data_;
};

}  // namespace xdgfit
