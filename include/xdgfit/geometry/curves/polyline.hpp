// A smooth curve through given points, with its corners kept sharp.
#pragma once

#include <algorithm>
#include <cmath>
#include <span>

#include "xdgfit/geometry/curves/curve.hpp"

namespace xdgfit::detail {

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
 public:
  Polyline(List<Point<2>> points, double corner_angle)
      : points_(std::move(points)),
        n_(points_.count() - 1),
        closed_(points_.front() == points_.back()),
        corner_angle_(corner_angle) {}

  /// Each interval takes the polynomial through up to six points on its own side of the corners.
  [[nodiscard]] Curve curve() const {
    constexpr int most = 6;
    Curve result;
    for (int i = 0; i < n_; ++i) {
      int first = i;
      int last = i + 1;
      for (int k = 0; k < 2 * most && last - first + 1 < most; ++k) {
        if (k % 2 == 0 && !breaks_at(first)) {
          --first;
        } else if (k % 2 == 1 && !breaks_at(last)) {
          ++last;
        }
      }
      double t[most] = {0};
      Point<2> stencil[most];
      for (int k = 0; k <= last - first; ++k) {
        stencil[k] = at(first + k);
        t[k] = k == 0 ? 0 : t[k - 1] + norm(chord(first + k - 1)) / norm(chord(i));
      }
      std::transform(t, t + most, t, [start = t[i - first]](double s) { return s - start; });
      result.push_back(interpolating_segment(last - first + 1, t, stencil, at(i), at(i + 1)));
    }
    return result;
  }

 private:
  [[nodiscard]] const Point<2>& at(int i) const {
    return points_[closed_ ? (i % n_ + n_) % n_ : i];
  }
  [[nodiscard]] Point<2> chord(int i) const { return at(i + 1) - at(i); }

  [[nodiscard]] double turn(int i) const {
    if (!closed_ && (i <= 0 || i >= n_)) {
      return 0;
    }
    return std::abs(std::atan2(cross(chord(i - 1), chord(i)), dot(chord(i - 1), chord(i))));
  }

  // A corner turns sharply, or far more than its neighbours. A leap in spacing marks the end of
  // a straight side, across which a polynomial would overshoot.
  [[nodiscard]] bool breaks_at(int i) const {
    if (!closed_ && (i == 0 || i == n_)) {
      return true;
    }
    const double leap = norm(chord(i)) / norm(chord(i - 1));
    return turn(i) > corner_angle_ || turn(i) > 1e-3 + 8 * std::max(turn(i - 1), turn(i + 1)) ||
           leap > 5 || leap < 0.2;
  }

  List<Point<2>> points_;
  int n_;
  bool closed_;
  double corner_angle_;
};

}  // namespace xdgfit::detail
