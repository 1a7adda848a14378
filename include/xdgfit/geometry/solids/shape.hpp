// A solid in space, as a level set with what is known of it.
#pragma once

#include <functional>
#include <optional>

#include "xdgfit/core/roots.hpp"
#include "xdgfit/geometry/solids/axes.hpp"

namespace XDGFIT_DETAIL {

using Field3 = std::function<double(const Point<3>&)>;

/// The gradient of f, by central differences.
template <std::invocable<const Point<3>&> F>
Point<3> gradient_of(const F& f, const Point<3>& x, double step) {
  Point<3> gradient;
  for (int d = 0; d < 3; ++d) {
    gradient[d] = (f(x + axis_vector<3>(d, step)) - f(x - axis_vector<3>(d, step))) / (2 * step);
  }
  return gradient;
}

/// What a level set does along a line.
struct Sounding {
  struct Low {
    double t;
    double value;
  };

  List<Low> lows;  // each lower than those before it

  /// Of f between two places. A dip that is narrower than the probes are apart shows in them as
  /// long as f is about a distance.
  template <std::invocable<double> F>
  static Sounding of(const F& f, double from, double to) {
    constexpr int n_probes = 16;
    constexpr int n_sections = 32;  // golden ones, which leave 3e-8 of the way
    Sounding column;
    const auto place = [&](int k) { return std::lerp(from, to, 1.0 * k / n_probes); };
    double before = HUGE_VAL;
    double own = f(from);
    for (int k = 0; k <= n_probes; ++k) {
      const double next = k < n_probes ? f(place(k + 1)) : HUGE_VAL;
      if (own < before && own <= next) {
        const double t = find_minimum(f, place(std::max(k - 1, 0)),
                                      place(std::min(k + 1, n_probes)), n_sections);
        const double value = f(t);
        const Low low = value <= own ? Low{t, value} : Low{place(k), own};
        if (column.lows.empty() || low.value < column.lows.back().value) {
          column.lows.push_back(low);
        }
      }
      before = std::exchange(own, next);
    }
    return column;
  }

  [[nodiscard]] double least() const { return lows.empty() ? HUGE_VAL : lows.back().value; }

  /// Where f first becomes negative, if it does.
  template <std::invocable<double> F>
  [[nodiscard]] std::optional<double> entry(const F& f, double from) const {
    for (const Low& low : lows) {
      if (low.value < 0) {
        return f(from) > 0 ? find_root(f, from, low.t) : from;
      }
      from = low.t;
    }
    return std::nullopt;
  }
};

/// In the body's own axes.
struct Shape3 {
  Field3 open;  // negative inside, and about a distance near the wall; it goes on past a base
  Box<3> bounds;
  std::optional<double> base{};  // the x of a flat rear face
  Point<3> nose{};               // the foremost point
  double frontal_area = 0;       // seen along x
  double precision = 0;          // the distance within which it stands for the true surface
  // Its symmetries about the line along x through the nose: in the planes across y and z, and in
  // all.
  bool mirrored[2] = {false, false};
  bool round = false;

  double operator()(const Point<3>& x) const {
    return base ? std::max(open(x), x[0] - *base) : open(x);
  }

  [[nodiscard]] double size() const { return diagonal(bounds); }

  /// The greater of its extents across x.
  [[nodiscard]] double width() const {
    return std::max(bounds.upper[1] - bounds.lower[1], bounds.upper[2] - bounds.lower[2]);
  }

  /// The distance along a ray with a unit direction to where it enters.
  [[nodiscard]] std::optional<double> first_hit(const Point<3>& from,
                                                const Point<3>& direction) const {
    const Box<3> reach = widened(box_in(Axes::along(direction, from), bounds), 1e-3 * size());
    const double begin = std::max(reach.lower[0], 0.0);
    const auto f = [&](double t) { return (*this)(from + t * direction); };
    return reach.upper[0] > begin ? Sounding::of(f, begin, reach.upper[0]).entry(f, begin)
                                  : std::nullopt;
  }
};

/// Where f is least in a plane, by a pattern search from x with that first step.
template <std::invocable<const Point<2>&> F>
Point<2> least_near(const F& f, Point<2> x, double step, double last_step) {
  constexpr int most_moves = 400;
  double least = f(x);
  for (int move = 0; move < most_moves && step > last_step; ++move) {
    const Point<2> from = x;
    for (int k = 0; k < 9; ++k) {
      const Point<2> other = from + step * Point<2>{k % 3 - 1, k / 3 - 1};
      if (const double value = k != 4 ? f(other) : least; value < least) {
        least = value;
        x = other;
      }
    }
    step *= x == from ? 0.4 : 1;
  }
  return x;
}

}  // namespace XDGFIT_DETAIL
