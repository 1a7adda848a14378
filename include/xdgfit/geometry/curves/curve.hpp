// Piecewise polynomial curves. Fronts, bodies and traced level sets all become one.
#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>
#include <limits>
#include <optional>
#include <span>
#include <utility>

#include "xdgfit/core/gauss.hpp"
#include "xdgfit/core/roots.hpp"
#include "xdgfit/geometry/grid.hpp"

namespace XDGFIT_DETAIL {

inline constexpr int max_curve_degree = max_space_degree + 1;

/// A wall has a corner where it turns by ten degrees at once.
inline constexpr double corner_turn = 0.17;

/// A polynomial of t in [0, 1]. Its positive side is on the right. Consecutive segments share
/// their end points bit for bit, which keeps the cut grid watertight.
struct Segment {
  int degree = 1;
  Point<2> coefficient[max_curve_degree + 1];
  Point<2> end;
  bool support = false;  // of a wall: it only holds the body, like the sting in a wind tunnel

  [[nodiscard]] const Point<2>& begin() const { return coefficient[0]; }

  [[nodiscard]] Point<2> at(double t) const {
    if (t == 1) {
      return end;
    }
    Point<2> x = coefficient[degree];
    for (int k = degree - 1; k >= 0; --k) {
      x = t * x + coefficient[k];
    }
    return x;
  }

  [[nodiscard]] Point<2> tangent(double t) const {
    Point<2> x;
    for (int k = degree; k >= 1; --k) {
      x = t * x + k * coefficient[k];
    }
    return x;
  }

  /// The second derivative.
  [[nodiscard]] Point<2> bend(double t) const {
    Point<2> x;
    for (int k = degree; k >= 2; --k) {
      x = t * x + (k * (k - 1)) * coefficient[k];
    }
    return x;
  }

  /// Positive where it turns left.
  [[nodiscard]] double curvature(double t) const {
    return cross(tangent(t), bend(t)) / std::pow(norm(tangent(t)), 3);
  }

  /// The point and the tangent in one pass.
  [[nodiscard]] XDGFIT_INLINE std::pair<Point<2>, Point<2>> with_tangent(double t) const {
    Point<2> x = coefficient[degree];
    Point<2> slope;
    for (int k = degree - 1; k >= 0; --k) {
      slope = t * slope + x;
      x = t * x + coefficient[k];
    }
    return {x, slope};
  }

  [[nodiscard]] Point<2> normal(double t) const { return unit(right_of(tangent(t))); }
};

using Curve = List<Segment>;

inline Segment straight_segment(const Point<2>& from, const Point<2>& to) {
  return {.degree = 1, .coefficient = {from, to - from}, .end = to};
}

/// The polynomial through n points at the parameters t, between the points `from` and `to`.
XDGFIT_INLINE Segment interpolating_segment(int n, const double* t, const Point<2>* points,
                                            const Point<2>& from, const Point<2>& to) {
  Segment segment{.degree = n - 1, .coefficient = {}, .end = to};
  Point<2>* c = segment.coefficient;
  for (int i = 0; i < n; ++i) {
    c[i] = points[i] - from;
  }
  for (int level = 1; level < n; ++level) {  // divided differences
    for (int i = n - 1; i >= level; --i) {
      c[i] = (1 / (t[i] - t[i - level])) * (c[i] - c[i - 1]);
    }
  }
  for (int level = n - 2; level >= 0; --level) {  // from Newton's form to powers of t
    for (int i = level; i < n - 1; ++i) {
      c[i] -= t[level] * c[i + 1];
    }
  }
  c[0] = from;
  return segment;
}

/// Chebyshev-Lobatto nodes of degree 7 on [0, 1].
inline constexpr int n_fit_nodes = 8;
inline constexpr double fit_nodes[n_fit_nodes] = {0,
                                                  0.04951556604879043,
                                                  0.18825509907063323,
                                                  0.3887395330218428,
                                                  0.6112604669781572,
                                                  0.8117449009293667,
                                                  0.9504844339512095,
                                                  1};

/// Appends n segments that follow path(s) for s in [0, 1].
template <std::invocable<double> Path>
void append_path(Curve& curve, int n, const Path& path) {
  for (int i = 0; i < n; ++i) {
    Point<2> points[n_fit_nodes];
    for (int k = 0; k < n_fit_nodes; ++k) {
      points[k] = path((i + fit_nodes[k]) / n);
    }
    curve.push_back(interpolating_segment(n_fit_nodes, fit_nodes, points,
                                          curve.empty() ? points[0] : curve.back().end,
                                          points[n_fit_nodes - 1]));
  }
}

/// A part of a segment that is monotone in both x and y.
struct MonotonePart {
  int segment = none;
  double t0 = 0;
  double t1 = 1;
  Point<2> from;
  Point<2> to;

  /// The parameter at which the coordinate `axis` takes a value.
  [[nodiscard]] double parameter_at(const Segment& s, int axis, double value) const {
    const double a = from[axis] - value;
    const double b = to[axis] - value;
    if ((a < 0) == (b < 0)) {
      return std::abs(a) <= std::abs(b) ? t0 : t1;
    }
    return find_root([&](double t) { return s.at(t)[axis] - value; }, t0, a, t1, b);
  }
};

/// The arc as a segment of its own.
inline Segment part_of(Segment segment, const MonotonePart& arc) {
  Point<2>* c = segment.coefficient;
  for (int level = 0; level < segment.degree; ++level) {  // Taylor shift to t0
    for (int k = segment.degree - 1; k >= level; --k) {
      c[k] += arc.t0 * c[k + 1];
    }
  }
  for (int k = 1; k <= segment.degree; ++k) {
    c[k] = std::pow(arc.t1 - arc.t0, k) * c[k];
  }
  c[0] = arc.from;
  segment.end = arc.to;
  return segment;
}

/// The same curve, run the other way.
inline Curve reversed(Curve curve) {
  std::reverse(curve.begin(), curve.end());
  for (Segment& segment : curve) {
    segment = part_of(segment, {none, 1, 0, segment.end, segment.begin()});
  }
  return curve;
}

inline Curve polygon_through(const List<Point<2>>& points) {
  Curve curve;
  for (int i = 1; i < points.count(); ++i) {
    curve.push_back(straight_segment(points[i - 1], points[i]));
  }
  return curve;
}

/// The curve under the map x -> shift + x[0] first + x[1] second.
inline Curve mapped(Curve curve, const Point<2>& first, const Point<2>& second,
                    const Point<2>& shift = {}) {
  // Fused by hand, so that a point shared by two segments gets the same bits in both.
  const auto turn = [&](const Point<2>& x) {
    return Point<2>{std::fma(x[0], first[0], x[1] * second[0]),
                    std::fma(x[0], first[1], x[1] * second[1])};
  };
  for (Segment& segment : curve) {
    std::transform(segment.coefficient, segment.coefficient + segment.degree + 1,
                   segment.coefficient, turn);
    segment.coefficient[0] += shift;
    segment.end = turn(segment.end) + shift;
  }
  return curve;
}

/// The mirror image in the x axis, run the other way, so that its sides are the same.
inline Curve mirrored(const Curve& curve) { return reversed(mapped(curve, {1, 0}, {0, -1})); }

inline void extend(Curve& curve, const Curve& more) {
  curve.insert(curve.end(), more.begin(), more.end());
}

/// Calls emit(arc) for the monotone parts of a segment, in order.
template <std::invocable<const MonotonePart&> Emit>
void split_monotone(const Segment& segment, int index, const Emit& emit) {
  constexpr int n_probes = 6;
  double turns[2 * n_probes];
  int n_turns = 0;
  for (int axis = 0; axis < 2; ++axis) {
    double bend = 0;
    for (int k = 2; k <= segment.degree; ++k) {
      bend += k * std::abs(segment.coefficient[k][axis]);
    }
    if (bend <= std::abs(segment.coefficient[1][axis])) {
      continue;
    }
    const auto slope = [&](double t) { return segment.tangent(t)[axis]; };
    for (int i = 0; i < n_probes; ++i) {
      const double a = static_cast<double>(i) / n_probes;
      const double b = static_cast<double>(i + 1) / n_probes;
      if ((slope(a) < 0) != (slope(b) < 0)) {
        turns[n_turns++] = find_root(slope, a, b);
      }
    }
  }
  MonotonePart arc{
      .segment = index, .t0 = 0, .t1 = 0, .from = segment.begin(), .to = segment.begin()};
  while (arc.t1 < 1) {
    // A turn this close to an end bulges by round-off only.
    double next = 1;
    for (int i = 0; i < n_turns; ++i) {
      next = turns[i] > arc.t1 + 1e-8 && turns[i] < std::min(next, 1 - 1e-8) ? turns[i] : next;
    }
    arc = {index, arc.t1, next, arc.to, segment.at(next)};
    emit(arc);
  }
}

/// A place on a curve.
struct CurvePoint {
  int segment = none;
  double t = 0;
};

inline CurvePoint closest_point(std::span<const Segment> curve, const Point<2>& x) {
  CurvePoint best;
  double least = std::numeric_limits<double>::infinity();
  double reach = least;
  for (const Segment& s : curve) {
    reach = std::min(reach, norm(s.begin() - x));
  }
  for (const Segment& s : curve) {
    const Point<2> chord = s.end - s.begin();
    if (norm(s.begin() - x) > reach + 1.5 * norm(chord)) {
      continue;
    }
    const auto approach = [&](double t) { return dot(s.at(t) - x, s.tangent(t)); };
    const double a = approach(0);
    const double b = approach(1);
    const double nearer_end = norm(s.begin() - x) < norm(s.end - x) ? 0 : 1;
    const double t = a < 0 && b > 0 ? find_root(approach, 0, a, 1, b) : nearer_end;
    // Of the two segments at a corner, the one that faces x tells the side.
    const Point<2> gap = x - s.at(t);
    if (const double distance = norm(gap) - 1e-6 * std::abs(dot(gap, s.normal(t)));
        distance < least) {
      least = distance;
      best = {static_cast<int>(&s - curve.data()), t};
    }
  }
  return best;
}

inline double distance_to(std::span<const Segment> curve, const Point<2>& x) {
  const CurvePoint foot = closest_point(curve, x);
  return norm(x - curve[static_cast<std::size_t>(foot.segment)].at(foot.t));
}

/// Distance to a curve, positive on its right. Past a corner or an end the tangent continues it.
inline double signed_distance(std::span<const Segment> curve, const Point<2>& x) {
  const CurvePoint foot = closest_point(curve, x);
  const Segment& segment = curve[static_cast<std::size_t>(foot.segment)];
  return dot(x - segment.at(foot.t), segment.normal(foot.t));
}

/// The distance along a ray with a unit direction to where it first meets the curve.
inline std::optional<double> first_hit(std::span<const Segment> curve, const Point<2>& from,
                                       const Point<2>& direction) {
  std::optional<double> nearest;
  for (const Segment& s : curve) {
    const double slack = 1e-12 * norm(s.end - s.begin());  // an end may lie on the ray
    const auto aside = [&](double t) {
      const double offset = cross(direction, s.at(t) - from);
      return std::abs(offset) < slack && (t == 0 || t == 1) ? 0 : offset;
    };
    for (const double t : {0.0, 0.25, 0.5, 0.75}) {
      if (aside(t) * aside(t + 0.25) <= 0) {
        const double distance = dot(direction, s.at(find_root(aside, t, t + 0.25)) - from);
        nearest = distance >= 0 && distance < nearest.value_or(HUGE_VAL) ? distance : nearest;
      }
    }
  }
  return nearest;
}

}  // namespace XDGFIT_DETAIL
