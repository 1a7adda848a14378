// The fewest chords that pass a row of points within their digits.
#pragma once

#include <algorithm>
#include <cmath>
#include <set>

#include "xdgfit/core/dense.hpp"
#include "xdgfit/geometry/curves/digits.hpp"

namespace XDGFIT_DETAIL {

/// The line from one given point to a later one, and what the points between tell of the curve.
struct Chord {
  int first = 0;
  int last = 0;
  Point<2> span{};
  double width = 0;  // of its ends' rounding, across it
  /// The most that the curve can stand off its middle. Infinite if no point lies between.
  double sag = HUGE_VAL;

  [[nodiscard]] double length() const { return norm(span); }
  [[nodiscard]] int n_inner() const { return last - first - 1; }
  /// Whether it has no point near its middle, which would bound the sag by a few digits.
  [[nodiscard]] bool is_gap() const { return sag > 4 * width; }
};

class ChordFinder {
  // Points with all their digits lie on a line if they miss it by this share of their extent, which
  // is the twelfth digit, or by the round-off of their coordinates.
  static constexpr double exact = 1e-11;
  static constexpr double round_off = 4e-15;

 public:
  explicit ChordFinder(const List<GivenPoint>& points) : points_(points) {
    for (const GivenPoint& point : points) {
      slack_ = std::max({slack_, exact * norm(point.x - points[0].x), round_off * norm(point.x)});
    }
  }

  /// From the first point to the last. Each side of a body is taken from its nose on, so that
  /// mirror images get the same chords. Those that are `kept` are vertices in any case.
  [[nodiscard]] List<Chord> chords(const std::set<int>& kept) const {
    const List<int> ends = extremes(kept);
    List<Chord> all;
    for (int k = 1; k < ends.count(); ++k) {
      const bool forward = points_[ends[k - 1]].x[0] <= points_[ends[k]].x[0];
      List<int> own = forward ? vertices(ends[k - 1], ends[k]) : vertices(ends[k], ends[k - 1]);
      std::ranges::sort(own);
      for (int i = 1; i < own.count(); ++i) {
        all.push_back(measured(own[i - 1], own[i]));
      }
    }
    return all;
  }

 private:
  // Those points, the first and the last, and the ends of the stretches with the least and the
  // greatest x.
  [[nodiscard]] List<int> extremes(const std::set<int>& kept) const {
    const auto [low, high] =
        std::ranges::minmax(points_, {}, [](const GivenPoint& point) { return point.x[0]; });
    const auto level = [&, least = low.x[0], most = high.x[0]](int i) {
      return (points_[i].x[0] >= most - slack_ ? 1 : 0) -
             (points_[i].x[0] <= least + slack_ ? 1 : 0);
    };
    List<int> ends;
    for (int i = 0; i < points_.count(); ++i) {
      if (i == 0 || i + 1 == points_.count() || kept.contains(i) ||
          (level(i) != 0 && (level(i - 1) != level(i) || level(i + 1) != level(i)))) {
        ends.push_back(i);
      }
    }
    return ends;
  }

  // The sum of the squared offsets of a chord's points from the best line through `to`. Infinite if
  // one is further from the chord than its own rounding and that of the ends explain.
  [[nodiscard]] double misfit(int from, int to) const {
    const Point<2> span = points_[to].x - points_[from].x;
    const double length = norm(span);
    const Point<2> along = unit(span);
    const double ends = std::max(points_[from].width(along), points_[to].width(along));
    double sum = 0;
    double tilt = 0;
    double lever = length * length;
    for (int i = std::min(from, to) + 1; i < std::max(from, to); ++i) {
      const Point<2> x = points_[i].x - points_[from].x;
      const double room = (points_[i].width(along) + ends) / 2 + slack_;
      const double offset = cross(along, x);
      if (!(std::abs(offset) <= room &&
            std::abs(dot(along, x) - length / 2) <= length / 2 + room)) {
        return HUGE_VAL;
      }
      const double arm = length - dot(along, x);
      sum += offset * offset;
      tilt += offset * arm;
      lever += arm * arm;
    }
    return sum - tilt * tilt / lever;
  }

  // The furthest point on the way to `to` that a chord reaches.
  [[nodiscard]] int reach(int from, int to) const {
    const int way = to > from ? 1 : -1;
    const auto fits = [&](int n) {
      return n <= way * (to - from) && misfit(from, from + way * n) < HUGE_VAL;
    };
    int n = 1;
    while (fits(2 * n)) {
      n *= 2;
    }
    for (int step = n / 2; step > 0; step /= 2) {
      n += fits(n + step) ? step : 0;
    }
    return from + way * n;
  }

  // A chord through rounded points runs a little past a corner. This finds the corner, as the
  // point between two others that fits both its chords best.
  [[nodiscard]] int settled(int before, int vertex, int after) const {
    constexpr int n_trials = 8;  // on each side, at each stride
    const int way = after > before ? 1 : -1;
    double least = misfit(before, vertex) + misfit(after, vertex);
    for (int stride = way * (after - before); stride > 1;) {
      stride = (stride + n_trials - 1) / n_trials;
      for (int k = -n_trials, middle = vertex; k <= n_trials; ++k) {
        const int trial = middle + way * k * stride;
        const bool between = way * (trial - before) > 0 && way * (after - trial) > 0;
        const double sum = between ? misfit(before, trial) + misfit(after, trial) : HUGE_VAL;
        if (sum < least - slack_ * slack_) {
          least = sum;
          vertex = trial;
        }
      }
    }
    return vertex;
  }

  [[nodiscard]] List<int> vertices(int from, int to) const {
    constexpr int most_sweeps = 6;  // a polygon has settled by then, and a curve need not
    List<int> found{from};
    while (found.back() != to) {
      found.push_back(reach(found.back(), to));
    }
    List<int> before;
    for (int sweep = 0; sweep < most_sweeps && found != before; ++sweep) {
      before = found;
      for (int k = found.count() - 2; k > 0; --k) {
        found[k] = settled(found[k - 1], found[k], found[k + 1]);
      }
    }
    return found;
  }

  // The sag is that of the least-squares parabola, plus what rounding may hide. Rounding errors
  // average out only as often as they change sign, which along a staircase is seldom.
  [[nodiscard]] Chord measured(int first, int last) const {
    constexpr double scatter = 2;  // of that sag, in digits: two standard deviations of one point
    Chord chord{first, last, points_[last].x - points_[first].x};
    const Point<2> along = unit(chord.span);
    chord.width = std::max(points_[first].width(along), points_[last].width(along)) + slack_;
    const auto offset = [&](int i) { return cross(along, points_[i].x - points_[first].x); };
    SmallSystem parabola(3);
    double arch = 0;  // at the point nearest to the middle
    for (int i = first; i <= last; ++i) {
      const double t = 2 * dot(along, points_[i].x - points_[first].x) / chord.length() - 1;
      const double shape[] = {1, t, 1 - t * t};
      for (int k = 0; k < 3; ++k) {
        parabola.right_side(k) += shape[k] * offset(i);
        add_scaled(3, shape[k], shape, &parabola.at(k, 0));
      }
      arch = i > first && i < last ? std::max(arch, shape[2]) : arch;
    }
    int n_swings = 1;
    for (int i = first + 1; i < last; ++i) {
      const double peak = offset(i) - std::max(offset(i - 1), offset(i + 1));
      const double dip = std::min(offset(i - 1), offset(i + 1)) - offset(i);
      n_swings += std::max(peak, dip) > slack_ ? 1 : 0;
    }
    if (constexpr double least_arch = 1e-4; arch > least_arch) {  // else the system is singular
      chord.sag = std::abs(parabola.solve()[2]) +
                  chord.width * std::min(1.0, scatter / std::sqrt(n_swings)) / arch;
    }
    return chord;
  }

  const List<GivenPoint>& points_;
  double slack_ = 0;
};

}  // namespace XDGFIT_DETAIL
