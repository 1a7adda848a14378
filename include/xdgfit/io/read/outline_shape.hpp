// From points in the order of a file to an outline that goes once round the body.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <string>
#include <utility>

#include "xdgfit/geometry/body.hpp"

namespace XDGFIT_DETAIL {

inline Box<2> bounds_of_points(const List<Point<2>>& points) {
  Box<2> box{points[0], points[0]};
  for (const Point<2>& x : points) {
    for (int d = 0; d < 2; ++d) {
      box.lower[d] = std::min(box.lower[d], x[d]);
      box.upper[d] = std::max(box.upper[d], x[d]);
    }
  }
  return box;
}

/// Whether the points run from one end of the body to the other, and do not come back.
inline bool is_one_surface(const List<Point<2>>& points) {
  const Box<2> box = bounds_of_points(points);
  return std::abs(points.back()[0] - points[0][0]) > 0.51 * (box.upper[0] - box.lower[0]);
}

/// Lednicer lists the upper and then the lower surface, each from the nose. Turns the first round.
inline void unfold_surfaces(List<Point<2>>& points) {
  constexpr double nearly_all = 0.9;  // of the chord
  const Box<2> box = bounds_of_points(points);
  const double chord = box.upper[0] - box.lower[0];
  const double way = points.back()[0] > points[0][0] ? 1 : -1;
  int leap = none;
  for (int i = 1; i < points.count(); ++i) {
    if (way * (points[i - 1][0] - points[i][0]) > nearly_all * chord) {
      leap = leap == none ? i : 0;
    }
  }
  if (leap >= 2 && leap + 2 <= points.count() &&
      std::abs(points.back()[0] - points[0][0]) > nearly_all * chord) {
    std::reverse(way > 0 ? points.begin() : points.begin() + leap,
                 way > 0 ? points.begin() + leap : points.end());
  }
}

/// A point at which the closed polygon crosses itself. Edges are swept along an oblique direction,
/// so that few overlap.
inline std::optional<Point<2>> self_crossing(const List<Point<2>>& points) {
  struct Edge {
    Point<2> from;
    Point<2> to;
    double begin;
    double end;
  };
  const Box<2> box = bounds_of_points(points);
  const double size = norm(box.upper - box.lower);
  const Point<2> along{0.9, 0.4};
  List<Edge> edges;
  for (int i = 0; i < points.count(); ++i) {
    const Point<2> a = (1 / size) * (points[i] - box.lower);
    const Point<2> b = (1 / size) * (points[(i + 1) % points.count()] - box.lower);
    edges.push_back(
        {a, b, std::min(dot(a, along), dot(b, along)), std::max(dot(a, along), dot(b, along))});
  }
  std::sort(edges.begin(), edges.end(),
            [](const Edge& a, const Edge& b) { return a.begin < b.begin; });
  const auto parts = [](const Edge& line, const Edge& e) {
    constexpr double round_off = 1e-15;
    const double a = cross(line.to - line.from, e.from - line.from);
    const double b = cross(line.to - line.from, e.to - line.from);
    return std::min(a, b) < -round_off && std::max(a, b) > round_off;
  };
  for (int i = 0; i < edges.count(); ++i) {
    for (int j = i + 1; j < edges.count() && edges[j].begin < edges[i].end; ++j) {
      if (parts(edges[i], edges[j]) && parts(edges[j], edges[i])) {
        return box.lower + size * edges[j].from;
      }
    }
  }
  return std::nullopt;
}

/// A surface on one side of the x axis is half a body, if its nose lies on that axis.
inline std::optional<List<Point<2>>> as_half(List<Point<2>> points) {
  constexpr double rounded = 1e-4;  // of the height: a nose so near the axis is on it
  constexpr double astray = 0.01;   // of the height: so far across the axis is still one side
  const Box<2> box = bounds_of_points(points);
  const double height = std::max(box.upper[1], -box.lower[1]);
  if (!is_one_surface(points) || std::min(box.upper[1], -box.lower[1]) > astray * height) {
    return std::nullopt;
  }
  points = nose_first(std::move(points));
  for (Point<2>* end : {&points[0], &points.back()}) {
    (*end)[1] = std::abs((*end)[1]) <= rounded * height ? 0 : (*end)[1];
  }
  require(
      points[0][1] == 0, "the points cover one side of a body, but its nose at ", points[0],
      " is off the x axis; put it on the axis, or close the outline by repeating its first point");
  return mirrored_outline(points);
}

/// An open outline is closed by a straight base. One whose ends lie apart along x is cut short.
inline void require_closure(const List<Point<2>>& points) {
  constexpr double slant = 0.05;  // of the chord, for a base
  constexpr double like_the_others = 1.5;
  const Box<2> box = bounds_of_points(points);
  double longest = 0;
  for (int i = 1; i < points.count(); ++i) {
    longest = std::max(longest, norm(points[i] - points[i - 1]));
  }
  require(std::abs(points.back()[0] - points[0][0]) <=
              std::max(slant * (box.upper[0] - box.lower[0]), like_the_others * longest),
          "the outline begins at ", points[0], " and ends at ", points.back(),
          ", so points seem to be missing; add them, or close it by repeating its first point");
}

/// Throws InputError, whose message starts with `where`.
inline List<Point<2>> whole_outline(const std::string& where, List<Point<2>> points) {
  try {
    const Box<2> box = bounds_of_points(points);
    require(std::isnormal(dot(box.upper - box.lower, box.upper - box.lower)),
            "the points reach from ", box.lower, " to ", box.upper,
            "; give an outline of an ordinary size");
    unfold_surfaces(points);
    points = distinct_points(points, 2);
    std::optional<List<Point<2>>> mirrored = as_half(points);
    points = mirrored ? std::move(*mirrored) : distinct_points(points, 3);
    require_closure(points);
    if (const std::optional<Point<2>> place = self_crossing(points)) {
      refuse("the outline crosses itself near ", *place, "; give its points in order, once round");
    }
    return points;
  } catch (const InputError& error) {
    refuse(where, error.what());
  }
}

}  // namespace XDGFIT_DETAIL
