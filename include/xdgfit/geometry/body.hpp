// Immersed solid bodies.
#pragma once

#include <cmath>
#include <functional>
#include <numbers>
#include <optional>
#include <utility>
#include <vector>

#include "xdgfit/core/access.hpp"
#include "xdgfit/geometry/curves/condensing.hpp"
#include "xdgfit/geometry/curves/contour.hpp"
#include "xdgfit/geometry/curves/polyline.hpp"
#include "xdgfit/geometry/curves/profiles.hpp"

namespace XDGFIT_DETAIL {

inline List<Point<2>> nose_first(List<Point<2>> points) {
  if (std::pair{points.back()[0], std::abs(points.back()[1])} <
      std::pair{points[0][0], std::abs(points[0][1])}) {
    std::reverse(points.begin(), points.end());
  }
  return points;
}

/// Keeps one of the points at the end that lie on the axis: the first, unless they are the tip of a
/// tail whose radius has been rounded to 0.
inline void end_on_axis(List<Point<2>>& half) {
  int first = half.count() - 1;
  while (first > 1 && half[first][1] == 0 && half[first - 1][1] == 0) {
    --first;
  }
  const GivenPoint last = as_rounded(half)[first - 1];
  int stair = first - 1;
  while (stair > 0 && half[stair][1] == last.x[1]) {
    --stair;
  }
  const double spike = half.back()[0] - half[first][0];
  if (last.x[1] < 1.5 * last.digit[1] && spike > 0 && spike < half[first][0] - half[stair][0]) {
    half[first] = half.back();
  }
  half.resize(first + 1);
}

/// The whole outline, from the points on one side of the x axis.
inline List<Point<2>> mirrored_outline(std::span<const Point<2>> points) {
  List<Point<2>> half = nose_first(distinct_points(points, 2));
  const double margin = 1e-9 * norm(half.back() - half[0]);
  require(std::abs(half[0][1]) <= margin, "the half profile's nose is at ", half[0],
          "; put it on the axis, at y = 0");
  const double side = half[half.count() / 2][1] < 0 ? -1 : 1;
  List<Point<2>> outline;
  for (const Point<2>& x : half) {
    require(side * x[1] >= -margin, "the half profile crosses the axis at ", x,
            "; give the points of one side, or use contour()");
    outline.push_back({x[0], side * x[1] > margin ? side * x[1] : 0});
  }
  end_on_axis(outline);
  for (int i = outline.count() - 1; i >= 0; --i) {
    outline.push_back({outline[i][0], 0 - outline[i][1]});
  }
  return distinct_points(outline, 3);
}

/// Of a flat face it is the point nearest to the axis.
inline std::optional<Point<2>> point_facing(const Curve& wall, const Point<2>& direction) {
  constexpr int n_parts = 4;
  constexpr double parallel = 1e-9;
  std::optional<Point<2>> best;
  for (int i = 0; i < n_parts * wall.count(); ++i) {
    const Segment& segment = wall[i / n_parts];
    const auto off = [&](double t) {
      const double sine = cross(segment.normal(t), direction);
      return std::abs(sine) < parallel ? 0 : sine;
    };
    const Point<2> ends = (1.0 / n_parts) * Point<2>{i % n_parts, i % n_parts + 1};
    const double root =
        off(ends[0]) * off(ends[1]) < 0 ? find_root(off, ends[0], ends[1]) : ends[0];
    for (const double t : {root, ends[1]}) {
      const Point<2> x = segment.at(t);
      if (!segment.support && off(t) == 0 && dot(segment.normal(t), direction) > 0 &&
          (!best ||
           std::pair{x[0], std::abs(x[1])} < std::pair{(*best)[0], std::abs((*best)[1])})) {
        best = x;
      }
    }
  }
  return best;
}

/// Bodies as a level set, as given curves, or both.
struct Solid {
  std::function<double(const Point<2>&)> level_set;
  Curve given;
  List<Point<2>> hidden{};  // the noses of bodies that are left out, since they lie in a wake
  /// A problem gets its transport after its body. So if viscous flow needs more of the wall than
  /// `given` has, these are the outline and the grid for that.
  std::optional<std::pair<Curve, Grid<2>>> viscous{};
  bool halved = false;  // whether its shape alone has made the domain's bottom a mirror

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
    Curve ordered = given;
    int n_chained = 0;
    for (const Curve& chain : chains_of(curve)) {
      n_chained += chain.count();
      extend(ordered, with_sharp_corners(chain, 2e-5 * std::max(size[0] / n[0], size[1] / n[1])));
    }
    require(n_chained == curve.count(),
            "the body's level set has a contour that touches itself; part or join the bodies");
    return ordered;
  }
};

}  // namespace XDGFIT_DETAIL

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

  /// A sphere-cone, or in planar flow a blunt wedge, from its nose to a flat base. With a half
  /// angle of 0 it is a hemisphere-cylinder.
  static Body sphere_cone(const Point<2>& nose, double nose_radius, double half_angle,
                          double length) {
    check_nose(nose, nose_radius, half_angle);
    detail::require_positive("the body's length", length);
    return from_profile(nose, detail::sphere_cone_profile(nose_radius, half_angle, length));
  }

  /// A heat shield: a sphere-cone that is rounded off at its greatest radius, and then narrows at
  /// 30 degrees. If the nose's circle reaches the shoulder before the half angle, there is no cone.
  static Body capsule(const Point<2>& nose, double nose_radius, double half_angle,
                      double base_radius, double shoulder_radius) {
    check_nose(nose, nose_radius, half_angle);
    detail::require_positive("the base radius", base_radius);
    detail::require(shoulder_radius >= 0 && shoulder_radius < base_radius,
                    "the shoulder radius is ", shoulder_radius,
                    "; give 0 or more, and less than the base radius");
    detail::require(half_angle > 0 || nose_radius > base_radius, "the nose radius is ", nose_radius,
                    "; with a half angle of 0, give more than the base radius");
    return from_profile(
        nose, detail::capsule_profile(nose_radius, half_angle, base_radius, shoulder_radius));
  }

  /// A tangent ogive: a circular arc from a sharp tip to a flat base.
  static Body ogive(const Point<2>& tip, double length, double base_radius) {
    check(tip, {length, base_radius});
    detail::require(length >= base_radius, "the ogive's length is ", length,
                    "; give at least its base radius");
    return from_profile(tip, detail::ogive_profile(length, base_radius));
  }

  /// A nose whose radius grows as the distance from the tip to the power `exponent`, up to 1.
  static Body power_law(const Point<2>& tip, double length, double base_radius, double exponent) {
    check(tip, {length, base_radius});
    detail::require(exponent >= 0.1 && exponent <= 1, "the exponent is ", exponent,
                    "; give 0.1 to 1");
    return from_profile(tip, detail::power_law_profile(length, base_radius, exponent));
  }

  /// The outline through the points, in either direction. Points on a line are a straight side, and
  /// the rest is smooth. It has a corner between two sides, and where it turns by more than 0.6
  /// radians or by far more than at the neighbouring points. Points with few digits are smoothed
  /// within those digits; up to three of them between two corners are corners too.
  ///
  /// An open outline is closed by a straight line. But one that runs from a nose on the x axis to a
  /// base off it, without turning back, is a `half_profile`.
  static Body contour(const std::vector<Point<2>>& points) { return whole_or_half(points, {}); }

  /// The same with a corner where it turns by more than `corner_angle` radians, and with a curve
  /// through however few points. With 0 it is a polygon.
  static Body contour(const std::vector<Point<2>>& points, double corner_angle) {
    return whole_or_half(points, corner_angle);
  }

  /// The body that is symmetric about the x axis, from the points on one side of it. They begin or
  /// end with the nose, on the axis; a flat base closes the other end. Otherwise as `contour`.
  static Body half_profile(const std::vector<Point<2>>& points) {
    return through(detail::mirrored_outline(points), {});
  }

  /// The same with a corner angle, as for `contour`.
  static Body half_profile(const std::vector<Point<2>>& points, double corner_angle) {
    return through(detail::mirrored_outline(points), corner_angle);
  }

  /// Several bodies at once. Only those that are level sets may overlap.
  static Body group(const std::vector<Body>& bodies) {
    detail::Solid all;
    for (const Body& body : bodies) {
      extend(all.given, body.data_.given);
      if (const auto& own = body.data_.level_set; own && all.level_set) {
        all.level_set = [own, rest = all.level_set](const Point<2>& x) {
          return std::min(own(x), rest(x));
        };
      } else if (own) {
        all.level_set = own;
      }
    }
    return Body(std::move(all));
  }

  /// The body with the point `pivot` moved to the origin, then scaled, and then pitched nose up by
  /// `incidence` radians. Unlike points that are moved first, it keeps what their digits told.
  [[nodiscard]] Body placed(const Point<2>& pivot, double scale = 1, double incidence = 0) const {
    detail::require(detail::finite(pivot) && std::isfinite(incidence), "the pivot is ", pivot,
                    " and the incidence ", incidence, "; give finite numbers");
    detail::require_positive("the scale", scale);
    const Point<2> along{std::cos(incidence), -std::sin(incidence)};
    const Point<2> across = -detail::right_of(along);
    detail::Solid moved{{},
                        detail::mapped(detail::mapped(data_.given, {1, 0}, {0, 1}, -pivot),
                                       scale * along, scale * across)};
    if (data_.level_set) {
      moved.level_set = [=, own = data_.level_set](const Point<2>& x) {
        return scale * own(pivot + (1 / scale) * Point<2>{dot(x, along), dot(x, across)});
      };
    }
    return Body(std::move(moved));
  }

  /// The foremost point of the wall whose normal into the body has this direction, if there is one.
  /// With {1, 0} it is a blunt nose. A level set has its outline only in a problem of
  /// `body_in_stream`.
  [[nodiscard]] std::optional<Point<2>> point_facing(const Point<2>& direction) const {
    detail::require_positive("the direction's length", norm(direction));
    return detail::point_facing(data_.given, detail::unit(direction));
  }

  /// Whether there is a body.
  explicit operator bool() const { return data_.level_set || !data_.given.empty(); }

 private:
  friend struct detail::Access;

  explicit Body(detail::Curve curve) : data_{{}, std::move(curve)} {
    data_.given.back().end = data_.given.front().begin();
  }

  explicit Body(detail::Solid solid) : data_(std::move(solid)) {}

  static Body from_profile(const Point<2>& nose, const detail::Curve& upper) {
    return Body(detail::mapped(detail::closed_profile(upper), {1, 0}, {0, 1}, nose));
  }

  static Body whole_or_half(const std::vector<Point<2>>& points,
                            std::optional<double> corner_angle) {
    const detail::List<Point<2>> outline = detail::distinct_points(points, 3);
    return through(is_half(outline) ? detail::mirrored_outline(points) : outline, corner_angle);
  }

  static Body through(detail::List<Point<2>> outline, std::optional<double> corner_angle) {
    detail::require(corner_angle.value_or(0) >= 0, "the corner angle is ", corner_angle.value_or(0),
                    "; give 0 or more");
    double area = 0;
    for (int i = 2; i < outline.count(); ++i) {
      area += detail::cross(outline[i - 1] - outline[0], outline[i] - outline[0]);
    }
    detail::require(area != 0, "the contour from ", outline[0],
                    " encloses no area; give the outline's points in order");
    if (area > 0) {
      std::reverse(outline.begin(), outline.end());
    }
    detail::Curve curve = detail::condensed(detail::outline_through(outline, corner_angle));
    if (!(outline.front() == outline.back())) {
      curve.push_back(detail::straight_segment(outline.back(), outline.front()));
    }
    return Body(std::move(curve));
  }

  static bool is_half(const detail::List<Point<2>>& outline) {
    const detail::List<Point<2>> points = detail::nose_first(outline);
    const double margin = 1e-9 * norm(points.back() - points[0]);
    bool half = std::abs(points[0][1]) <= margin;
    for (int i = 1; i < points.count(); ++i) {
      half = half && std::copysign(1.0, points[1][1]) * points[i][1] > margin &&
             points[i][0] >= points[i - 1][0] - margin;
    }
    return half;
  }

  static void check_nose(const Point<2>& nose, double radius, double half_angle) {
    detail::require_positive("the nose radius", radius);
    check(nose, {radius, radius});
    detail::require(half_angle >= 0 && half_angle < std::numbers::pi / 2, "the half angle is ",
                    half_angle, " radians; give 0 or more, and less than a right angle");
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
