// A smooth curve through given points, with its corners kept sharp and its sides straight.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <set>
#include <span>

#include "xdgfit/geometry/curves/exact_polygon.hpp"
#include "xdgfit/geometry/curves/interpolation.hpp"
#include "xdgfit/geometry/curves/smoothing.hpp"

namespace XDGFIT_DETAIL {

/// The points without repeats. Throws InputError if one is not finite or too few remain.
inline List<Point<2>> distinct_points(std::span<const Point<2>> points, int at_least) {
  double extent = 0;
  for (const Point<2>& x : points) {
    require(finite(x), "the point ", x, " is not finite; give finite coordinates");
    extent = std::max(extent, norm(x - points.front()));
  }
  List<Point<2>> kept;
  for (const Point<2>& x : points) {
    if (kept.empty() || norm(x - kept.back()) > 1e-12 * extent) {
      kept.push_back(x);
    }
  }
  if (kept.count() > 2 && norm(kept.back() - kept.front()) <= 1e-12 * extent) {
    kept.back() = kept.front();
  }
  require(kept.count() >= at_least, "the curve has ", kept.count(),
          " distinct points; give at least ", at_least);
  return kept;
}

/// Points in order, read round and round if the last repeats the first.
class Polyline {
  // Two curves through the same rounded points may be this many digits apart: each is off by one.
  static constexpr double apart = 2;

 public:
  /// If `typed`, points that are too few to describe a curve are corners. The points that are
  /// `kept` are not taken for the inside of a chord.
  Polyline(const List<GivenPoint>& points, double corner_angle, bool typed,
           const std::set<int>& kept)
      : points_(points),
        chain_(points, kept),
        breaks_(chain_, corner_angle, typed),
        through_(points, chain_, breaks_) {}

  Polyline(const Polyline&) = delete;  // its members refer to each other
  Polyline& operator=(const Polyline&) = delete;

  /// Of each chord whose arc bulges away from its points, the one that it misses most.
  [[nodiscard]] List<int> missed() const {
    List<int> found;
    for (int c = 0; c < chain_.count(); ++c) {
      const Chord& chord = chain_.chord(c);
      const Curve arc{through_.arc(c)};
      int worst = none;
      double most = apart * chord.width;
      for (int i = chord.first + 1; i < chord.last && arc[0].degree > 1; ++i) {
        if (const double gap = std::abs(signed_distance(arc, points_[i].x)); gap > most) {
          worst = i;
          most = gap;
        }
      }
      if (worst != none) {
        found.push_back(worst);
      }
    }
    return found;
  }

  /// Each run between two breaks is smoothed if its points are rounded, else interpolated.
  [[nodiscard]] Curve curve() const {
    const int n = chain_.count();
    int start = 0;
    while (start < n && !breaks_.at(start)) {
      ++start;
    }
    Curve result;
    for (int first = start, last = start + 1; first < start + n; ++last) {
      if (breaks_.at(last) || last == start + n) {
        extend(result, run(first, last));
        first = last;
      }
    }
    // A closed curve begins at its first point, unless that was smoothed away.
    const auto at_first = [&](const Segment& s) { return s.begin() == points_[0].x; };
    std::rotate(result.begin(), std::find_if(result.begin(), result.end(), at_first), result.end());
    return result;
  }

 private:
  [[nodiscard]] Curve run(int first, int last) const {
    Curve arcs;
    List<GivenPoint> points{points_[chain_.chord(first).first]};
    for (int c = first; c < last; ++c) {
      arcs.push_back(through_.arc(c));
      points.insert(points.end(), points_.begin() + chain_.chord(c).first + 1,
                    points_.begin() + chain_.chord(c).last + 1);
    }
    if (arcs.count() == 1 || points.count() < least_smoothed_points || points[0].digit[0] == 0) {
      return arcs;
    }
    const auto aim = [&](int v, const Point<2>& tangent) {
      return through_.is_tangent(v) ? std::optional(unit(tangent)) : std::nullopt;
    };
    const auto smooth =
        Smoother(points, !breaks_.at(first),
                 {aim(first, arcs.front().tangent(0)), aim(last, arcs.back().tangent(1))})
            .curve();
    return smooth && keeps_shape(*smooth, arcs, first, points) ? *smooth : arcs;
  }

  // Passing the points is not enough: in the gaps between them a spline may wander. It must stay
  // with the arcs there, and have no dent if the points have none.
  [[nodiscard]] bool keeps_shape(const Curve& smooth, const Curve& arcs, int first,
                                 const List<GivenPoint>& points) const {
    for (int k = 0; k < arcs.count(); ++k) {
      const Chord& chord = chain_.chord(first + k);
      if (chord.is_gap() &&
          std::abs(signed_distance(smooth, arcs[k].at(0.5))) > apart * chord.width) {
        return false;
      }
    }
    for (const double sense : {-1.0, 1.0}) {
      bool convex = true;
      for (int i = 1; i + 1 < points.count(); ++i) {
        const double turn =
            angle_between(points[i].x - points[i - 1].x, points[i + 1].x - points[i].x);
        convex = convex && sense * turn > -1e-9;
      }
      const auto dented = [&](const Segment& s) { return least_bend(s, sense) < 0; };
      if (convex && std::ranges::any_of(smooth, dented)) {
        return false;
      }
    }
    return true;
  }

  const List<GivenPoint>& points_;
  Chain chain_;
  Breaks breaks_;
  Interpolation through_;
};

/// The curve that passes each point within its digits.
inline Curve curve_through(const List<GivenPoint>& points, double corner_angle,
                           bool typed = false) {
  for (std::set<int> kept;;) {
    const Polyline line(points, corner_angle, typed, kept);
    const List<int> missed = line.missed();
    if (missed.empty()) {
      return line.curve();
    }
    kept.insert(missed.begin(), missed.end());
  }
}

/// The outline through a body's points. Without a corner angle it is judged from the points.
inline Curve outline_through(const List<Point<2>>& points, std::optional<double> corner_angle) {
  constexpr double usual_angle = 0.6;  // in radians: a circle of eleven points is still round
  const double angle = corner_angle.value_or(usual_angle);
  const bool typed = !corner_angle && finest_digit(points) > 0;
  return angle == 0 || is_exact_polygon(points, angle, typed)
             ? curve_through(as_exact(points), 0)
             : curve_through(as_rounded(points), angle, typed);
}

}  // namespace XDGFIT_DETAIL
