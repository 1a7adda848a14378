// Level-set functions, and how their zero contour is followed between two of its points.
#pragma once

#include <algorithm>
#include <concepts>
#include <utility>

#include "xdgfit/geometry/curves/curve.hpp"

namespace xdgfit {

/// A function of position whose zero contour is a surface. It need not be a distance.
template <class F, int D>
concept LevelSet = requires(const F& f, const Point<D>& x) {
  { f(x) } -> std::convertible_to<double>;
};

}  // namespace xdgfit

namespace XDGFIT_DETAIL {

/// Follows the contour between two of its points, as a graph over their chord, and halves the
/// chord until degree 7 is accurate. Halving also closes in on a corner.
template <LevelSet<2> F>
class ChordFollower {
 public:
  ChordFollower(const F& f, double size, double tolerance, Curve& curve)
      : f_(f), size_(size), tolerance_(tolerance), curve_(curve) {}

  void follow(const Point<2>& from, const Point<2>& to, int depth = 0) {
    const Point<2> chord = to - from;
    if (norm(chord) < 1e-7 * size_) {
      if (!(from == to)) {
        curve_.push_back(straight_segment(from, to));
      }
      return;
    }
    // Shorter chords may be less accurate for the same error in area.
    const double allowed = tolerance_ * size_ * size_ / norm(chord) + 2e-15 * norm(from);
    if (!fit(from, to, allowed)) {
      require(depth < 60 && ++n_splits_ < 100'000, "the level set is too rough to follow near ",
              from, "; give a function that is smooth apart from corners");
      const Point<2> middle = bracketed_middle(from, to);
      follow(from, middle, depth + 1);
      follow(middle, to, depth + 1);
    }
  }

 private:
  // The secant method at the interior nodes and at one check point together.
  bool fit(const Point<2>& from, const Point<2>& to, double allowed) {
    constexpr int n = n_fit_nodes;
    constexpr double t[n] = {0.5,          fit_nodes[1], fit_nodes[2], fit_nodes[3],
                             fit_nodes[4], fit_nodes[5], fit_nodes[6], 0.28};
    const Point<2> chord = to - from;
    const Point<2> across = right_of(chord);
    const auto point = [&](double along, double off) {
      return from + along * chord + off * across;
    };
    const double enough = 0.1 * allowed / norm(chord);
    double offset[n]{};
    double value[n];
    double step[n];
    for (int i = 0; i < n; ++i) {
      value[i] = f_(point(t[i], 0));
    }
    const double slope = (f_(point(0.5, 1e-3)) - value[0]) * 1e3;
    for (int i = 0; i < n; ++i) {
      step[i] = -value[i] / slope;
    }
    double largest = 1;
    for (int iteration = 0; iteration < 10 && largest > enough && slope > 0; ++iteration) {
      largest = 0;
      for (int i = 0; i < n; ++i) {
        offset[i] += step[i];
        if (!(std::abs(offset[i]) < 0.5)) {
          return false;
        }
        const double next = f_(point(t[i], offset[i]));
        const double last = std::abs(step[i]);
        step[i] = last > enough && next != value[i] ? step[i] * next / (value[i] - next) : 0;
        value[i] = next;
        // What is left after this step, if the steps go on shrinking as they have.
        largest = std::max(
            largest,
            step[i] == 0 ? 0 : std::abs(step[i]) * std::min(1.0, std::abs(step[i]) / last));
      }
    }
    Point<2> points[n];
    for (int i = 0; i < n; ++i) {
      points[i] = point(t[i], offset[i] + step[i]);
    }
    const Point<2> middle = std::exchange(points[0], from);
    const Point<2> check = std::exchange(points[n - 1], to);
    const Segment segment = interpolating_segment(n, fit_nodes, points, from, to);
    const bool good = largest <= enough && norm(segment.at(t[0]) - middle) < allowed &&
                      norm(segment.at(t[n - 1]) - check) < allowed;
    if (good) {
      curve_.push_back(segment);
    }
    return good;
  }

  [[nodiscard]] Point<2> bracketed_middle(const Point<2>& from, const Point<2>& to) const {
    const auto point = [&](double off) { return 0.5 * (from + to) + off * right_of(to - from); };
    const auto value = [&](double off) -> double { return f_(point(off)); };
    const double start = value(0);
    double inner = 0;
    double outer = start < 0 ? 1e-3 : -1e-3;
    while (start != 0 && (value(outer) < 0) == (start < 0)) {
      require(std::abs(outer) < 100, "the level set's contour is lost near ", from,
              "; refine the grid, or give a continuous function");
      inner = std::exchange(outer, 1.5 * outer);
    }
    return point(find_root(value, inner, outer));
  }

  const F& f_;
  double size_;
  double tolerance_;
  Curve& curve_;
  int n_splits_ = 0;
};

}  // namespace XDGFIT_DETAIL
