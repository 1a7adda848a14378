// A smooth curve through given points, with its corners kept sharp.
#pragma once

#include <algorithm>
#include <cmath>
#include <span>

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
 public:
  /// `rounding` is the last digit of each point; empty if they are exact.
  Polyline(List<Point<2>> points, double corner_angle, List<double> rounding = {})
      : points_(std::move(points)),
        rounding_(std::move(rounding)),
        n_(points_.count() - 1),
        closed_(points_.front() == points_.back()),
        corner_angle_(corner_angle) {
    rounding_.resize(points_.count());
    for (int i = 0; i <= n_; ++i) {
      const bool end = !closed_ && (i == 0 || i == n_);
      breaks_.push_back(end || is_corner(i) || is_joint(i) ? 1 : 0);
    }
  }

  /// Each run between two breaks is smoothed if its points are rounded, else interpolated.
  [[nodiscard]] Curve curve() const {
    const int start =
        static_cast<int>(std::find(breaks_.begin(), breaks_.end(), 1) - breaks_.begin()) % (n_ + 1);
    Curve result;
    for (int first = start, last = start + 1; first < start + n_; ++last) {
      if (breaks_at(last) || last == start + n_) {
        extend(result, run(first, last));
        first = last;
      }
    }
    // A closed curve begins at its first point, unless that was smoothed away.
    const auto at_first = [&](const Segment& s) { return s.begin() == points_[0]; };
    std::rotate(result.begin(), std::find_if(result.begin(), result.end(), at_first), result.end());
    return result;
  }

 private:
  // The angle at a point, and how much of it may be due to rounding.
  struct Turn {
    double angle = 0;
    double doubt = 0;
    double length = 1;  // between the middles of its two chords
  };

  [[nodiscard]] int wrapped(int i) const { return closed_ ? (i % n_ + n_) % n_ : i; }
  [[nodiscard]] const Point<2>& at(int i) const { return points_[wrapped(i)]; }
  [[nodiscard]] Point<2> chord(int i) const { return at(i + 1) - at(i); }
  [[nodiscard]] bool breaks_at(int i) const { return breaks_[wrapped(i)] != 0; }

  // The next point in a direction that is far enough away for its digits to show a direction.
  [[nodiscard]] int beyond(int i, int step) const {
    int k = i + step;
    while (norm(at(k) - at(i)) < 8 * rounding_[wrapped(i)] &&
           (closed_ ? 4 * std::abs(k - i) < n_ : k > 0 && k < n_)) {
      k += step;
    }
    return k;
  }

  [[nodiscard]] Turn turn(int i) const {
    if (!closed_ && (i <= 0 || i >= n_)) {
      return {};
    }
    const Point<2> in = at(i) - at(beyond(i, -1));
    const Point<2> out = at(beyond(i, 1)) - at(i);
    return {angle_between(in, out), 1.5 * rounding_[wrapped(i)] * (1 / norm(in) + 1 / norm(out)),
            (norm(in) + norm(out)) / 2};
  }

  // A corner turns sharply, or far more than its neighbours. A leap in spacing marks the end of
  // a straight side, across which a polynomial would overshoot.
  [[nodiscard]] bool is_corner(int i) const {
    const auto size = [&](int k) { return std::abs(turn(k).angle); };
    const int before = beyond(i, -1);
    const int after = beyond(i, 1);
    for (int k = before + 1; k < after; ++k) {
      if (size(k) > size(i) || (size(k) == size(i) && k < i)) {
        return false;
      }
    }
    const double leap = norm(at(after) - at(i)) / norm(at(i) - at(before));
    const double doubt = turn(i).doubt;
    return size(i) - doubt > corner_angle_ ||
           size(i) - 2 * doubt > 1e-3 + 8 * std::max(size(before), size(after)) || leap > 5 ||
           leap < 0.2;
  }

  // At a joint the curvature steps from one level to another, as from a nose to a shoulder.
  [[nodiscard]] bool is_joint(int i) const {
    if (closed_ ? n_ < 8 : i < 3 || i > n_ - 3) {
      return false;
    }
    const auto curvature = [&](int k) { return turn(i + k).angle / turn(i + k).length; };
    const double step = curvature(1) - curvature(-1);
    const double doubt =
        turn(i - 1).doubt / turn(i - 1).length + turn(i + 1).doubt / turn(i + 1).length;
    const double drift =
        std::abs(curvature(2) - curvature(1)) + std::abs(curvature(-1) - curvature(-2));
    const double share = (curvature(0) - curvature(-1)) / step;
    return std::abs(step) > 10 * drift + 4 * doubt && std::abs(step) * turn(i).length > 1e-3 &&
           share > 0.1 && share < 0.9;
  }

  [[nodiscard]] Curve run(int first, int last) const {
    List<Point<2>> points;
    List<double> rounding;
    for (int i = first; i <= last; ++i) {
      points.push_back(at(i));
      rounding.push_back(rounding_[wrapped(i)]);
    }
    if (points.count() >= least_smoothed_points && rounding[1] > 0) {
      if (auto smooth = Smoother(points, rounding, !breaks_at(first)).curve()) {
        return std::move(*smooth);
      }
    }
    Curve result;
    for (int i = first; i < last; ++i) {
      result.push_back(interpolated(i));
    }
    return result;
  }

  // The polynomial through up to six points on the interval's own side of the breaks.
  [[nodiscard]] Segment interpolated(int i) const {
    constexpr int most = 6;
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
    return interpolating_segment(last - first + 1, t, stencil, at(i), at(i + 1));
  }

  List<Point<2>> points_;
  List<double> rounding_;
  int n_;
  bool closed_;
  double corner_angle_;
  List<char> breaks_;
};

}  // namespace XDGFIT_DETAIL
