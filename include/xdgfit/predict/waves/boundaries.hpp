// The outline of the fluid as a sweep along the stream meets it.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>

#include "xdgfit/geometry/cutting/grid_walk.hpp"

namespace XDGFIT_DETAIL {

/// Coordinates whose x is the grid's axis that is nearest to the stream. The map is exact.
struct StreamAxes {
  Point<2> along;

  static StreamAxes nearest_to(const Point<2>& stream) {
    const int axis = std::abs(stream[1]) > std::abs(stream[0]) ? 1 : 0;
    return {axis_vector<2>(axis, stream[axis] < 0 ? -1 : 1)};
  }

  [[nodiscard]] Point<2> local(const Point<2>& x) const { return {dot(along, x), cross(along, x)}; }
  [[nodiscard]] Point<2> global(const Point<2>& x) const {
    return x[0] * along - x[1] * right_of(along);
  }
  [[nodiscard]] Box<2> local(const Box<2>& box) const {
    const Point<2> a = local(box.lower);
    const Point<2> b = local(box.upper);
    return {{std::min(a[0], b[0]), std::min(a[1], b[1])},
            {std::max(a[0], b[0]), std::max(a[1], b[1])}};
  }
  /// The side of the domain in a local direction.
  [[nodiscard]] BoxSide side(const Point<2>& outward) const {
    const Point<2> normal = global(outward);
    return {normal[0] == 0 ? 1 : 0, normal[0] + normal[1] > 0};
  }
};

/// A stretch of wall or of a side of the domain, in local coordinates, along which x rises.
struct BoundaryArc {
  Segment shape;
  int fluid;                      // 1 if it is above, -1 if below
  std::optional<BoxSide> side{};  // else it is on the body

  [[nodiscard]] const Point<2>& from() const { return shape.begin(); }
  [[nodiscard]] const Point<2>& to() const { return shape.end; }
  [[nodiscard]] double parameter(double x) const {
    return MonotonePart{none, 0, 1, from(), to()}.parameter_at(shape, 0, x);
  }
  [[nodiscard]] double height(double x) const { return shape.at(parameter(x))[1]; }
  [[nodiscard]] double angle(double x) const { return angle_at(parameter(x)); }

  /// At a parameter; positive if it bends towards the fluid.
  [[nodiscard]] double curvature(double at) const {
    constexpr double step = 1e-4;
    const double t = at * (1 - step);
    return fluid * (angle_at(t + step) - angle_at(t)) / norm(shape.at(t + step) - shape.at(t));
  }

 private:
  [[nodiscard]] double angle_at(double t) const { return angle_between({1, 0}, shape.tangent(t)); }
};

/// Lengths below this share of the domain count as nothing. Traced level sets are that exact.
inline constexpr double sweep_tolerance = 1e-8;

/// Makes one part of those around a tip, whose first were too short to count. Else the wall and its
/// shock would begin behind the tip, and off the axis.
inline void lead_to_tip(List<BoundaryArc>& walls, const Point<2>& tip, double tiny) {
  constexpr double reach = 1e3;  // in `tiny`, over which the slenderest tip rises by that much
  const auto is_close = [&](const BoundaryArc& wall) {
    return norm(wall.from() - tip) < reach * tiny;
  };
  const auto last = std::ranges::max_element(walls, {}, [&](const BoundaryArc& wall) {
    return is_close(wall) ? wall.to()[0] : -HUGE_VAL;
  });
  if (last != walls.end() && is_close(*last)) {
    BoundaryArc whole = *last;
    // Drawn out by (1 - t) cubed, it keeps its slope and curvature where the next part begins.
    Point<2>* c = whole.shape.coefficient;
    const Point<2> shift = tip - c[0];
    c[0] = tip;
    c[1] -= 3 * shift;
    c[2] += 3 * shift;
    c[3] -= shift;
    whole.shape.degree = std::max(whole.shape.degree, 3);
    std::erase_if(walls, is_close);
    walls.push_back(whole);
  }
}

/// Walls across the stream are left out. `breaks` are further x at which the sides are divided.
inline List<BoundaryArc> boundaries_of(const Curve& body, const Box<2>& domain,
                                       const StreamAxes& axes, List<double> breaks) {
  constexpr double slenderest = 1e-6;  // a tip's slope; a wall on a side rises by round-off
  const Box<2> box = axes.local(domain);
  const double tiny = sweep_tolerance * diagonal(box);
  const Curve outline = mapped(body, axes.local(Point<2>{1, 0}), axes.local(Point<2>{0, 1}));
  const Grid<2> one_cell{{box.lower[0], box.upper[0], 1}, {box.lower[1], box.upper[1], 1}};
  const auto height = [&](const Point<2>& x) {  // above the nearer side
    return std::min(x[1] - box.lower[1], box.upper[1] - x[1]);
  };
  List<BoundaryArc> boundaries;
  List<Point<2>> tips;  // on a side, at the ends of parts that count as nothing
  walk_grid(one_cell, outline, [&](const CellArc& arc, int) {
    const Segment part = part_of(outline[arc.segment], arc);
    const bool forward = arc.to[0] > arc.from[0];
    const Segment rising = forward ? part : reversed({part})[0];
    if (std::abs(arc.to[0] - arc.from[0]) > tiny && height(part.at(0.5)) > tiny) {
      boundaries.push_back({rising, forward ? 1 : -1});
    } else if (height(rising.begin()) <= 0 &&
               height(rising.end) > slenderest * norm(rising.end - rising.begin())) {
      tips.push_back(rising.begin());
    }
  });
  for (const Point<2>& tip : tips) {
    lead_to_tip(boundaries, tip, tiny);
  }
  for (const BoundaryArc& wall : boundaries) {
    for (const Point<2>& x : {wall.from(), wall.to()}) {
      breaks.push_back(height(x) < 5 * tiny ? x[0] : box.lower[0]);
    }
  }
  breaks.insert(breaks.end(), {box.lower[0], box.upper[0]});
  std::sort(breaks.begin(), breaks.end());
  for (const int fluid : {1, -1}) {
    const double y = fluid > 0 ? box.lower[1] : box.upper[1];
    for (int i = 1; i < breaks.count(); ++i) {
      const Point<2> probe{(breaks[i - 1] + breaks[i]) / 2, y + fluid * tiny};
      if (breaks[i] - breaks[i - 1] > tiny &&
          (outline.empty() || signed_distance(outline, probe) < 0)) {
        boundaries.push_back(
            {straight_segment({breaks[i - 1], y}, {breaks[i], y}), fluid, axes.side({0, -fluid})});
      }
    }
  }
  std::sort(boundaries.begin(), boundaries.end(),
            [](const BoundaryArc& a, const BoundaryArc& b) { return a.from()[0] < b.from()[0]; });
  return boundaries;
}

}  // namespace XDGFIT_DETAIL
