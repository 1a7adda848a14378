// Finds the kinks of a duct's area, and puts grid nodes on them.
//
// A kink is found by following the greatest second difference. An element has one Gauss rule for
// each smooth stretch.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>

#include "xdgfit/geometry/grid.hpp"
#include "xdgfit/space/cross_section.hpp"

namespace XDGFIT_DETAIL {

struct Kink {
  double position;
  double turn;  // the jump in the slope of the area's logarithm, within a factor 2
};

/// Follows the greatest second difference into ever smaller intervals. With each halving it falls
/// by 4 where the area is smooth and by 2 at a kink. At a step it stays, and the area is refused.
inline std::optional<Kink> kink_between(const CrossSection<1>& area, double a, double b) {
  constexpr double round_off = 2e-14;
  constexpr double least_step = 1e-6;  // above the round-off of an area in single precision
  constexpr int least_halvings = 8;    // fewer cannot tell a kink from a tight bend
  double turn = 0;
  for (int level = 0;; ++level) {
    std::array<double, 5> x{};
    std::array<double, 5> value{};
    for (std::size_t i = 0; i < x.size(); ++i) {
      x[i] = std::lerp(a, b, static_cast<double>(i) / 4);
      value[i] = area(x[i]);
    }
    const double size = *std::max_element(value.begin(), value.end());
    const auto bend = [&](std::size_t i) {
      return size > 0 ? std::abs(value[i - 1] - 2 * value[i] + value[i + 1]) / size : 0;
    };
    std::size_t most = bend(1) > bend(2) ? 1 : 2;
    most = bend(3) > bend(most) ? 3 : most;
    const bool exhausted =
        level > 60 || !(x[1] - x[0] > 4e-16 * std::max(std::abs(a), std::abs(b)));
    if (exhausted && bend(most) > least_step && std::min(value[0], value[4]) > 0) {
      refuse("the area steps from ", value[0], " to ", value[4], " at x = ", x[2],
             ", where a duct's equations do not hold; join the two by a ramp");
    }
    if (exhausted || bend(most) < round_off) {
      return level >= least_halvings && bend(most) < 1e3 * round_off
                 ? std::optional(Kink{x[2], turn})
                 : std::nullopt;
    }
    const double own = bend(most) / (x[1] - x[0]);
    turn = level == 0 ? own : turn;
    if (own < turn / 8) {
      return std::nullopt;
    }
    a = x[most - 1];
    b = x[most + 1];
  }
}

/// Appends the kinks between two places, ascending, by searching again on each side of one.
inline void add_kinks(const CrossSection<1>& area, double from, double to, int depth,
                      List<Kink>& kinks) {
  const double same = 1e-3 * (to - from);
  const auto kink = depth > 0 ? kink_between(area, from, to) : std::nullopt;
  if (kink && kink->position > from + same && kink->position < to - same) {
    add_kinks(area, from, kink->position - same, depth - 1, kinks);
    kinks.push_back(*kink);
    add_kinks(area, kink->position + same, to, depth - 1, kinks);
  }
}

/// The kinks inside a grid, ascending. It may miss those that are slight beside the area's bend.
inline List<Kink> find_kinks(const CrossSection<1>& area, const Axis& axis) {
  constexpr int depth = 2;  // up to a hundred kinks in a cell, each of which costs a Gauss rule
  constexpr int most_windows = 200'000;  // keeps the search short on a huge grid
  const int per_cell = std::clamp(most_windows / axis.n_cells(), 1, 32);
  const int n = per_cell * axis.n_cells();
  const auto place = [&](int k) {
    const int cell = std::min(k / per_cell, axis.n_cells() - 1);
    return std::lerp(axis[cell], axis[cell + 1],
                     static_cast<double>(k - cell * per_cell) / per_cell);
  };
  List<Kink> kinks;
  for (int k = 0; k < n; ++k) {  // the windows overlap, so that none misses a kink at its end
    add_kinks(area, place(std::max(k - 1, 0)), place(k + 1), depth, kinks);
  }
  std::sort(kinks.begin(), kinks.end(),
            [](const Kink& a, const Kink& b) { return a.position < b.position; });
  const auto same = [&](const Kink& a, const Kink& b) {
    const int cell = axis.cell_at(a.position);
    return b.position - a.position < 1e-5 * (axis[cell + 1] - axis[cell]);
  };
  kinks.erase(std::unique(kinks.begin(), kinks.end(), same), kinks.end());
  return kinks;
}

/// A place that a node all but hits is on it.
inline double snapped(const Axis& axis, double x) {
  const int cell = axis.cell_at(x);
  const double margin = 1e-9 * (axis[cell + 1] - axis[cell]);
  return x - axis[cell] <= margin ? axis[cell]
                                  : (axis[cell + 1] - x <= margin ? axis[cell + 1] : x);
}

/// The flow has a kink where the area has one, so the nearest node moves there, the sharpest kink
/// first. Nodes at the `held` places, which ascend, stay.
inline Axis fitted_to(const Axis& axis, List<Kink> kinks, const List<double>& held = {}) {
  constexpr double least_turn = 1e-3;  // in a cell; a table of a smooth area has less
  constexpr double least_width = 0.4;  // of a cell, for the sake of the time step
  std::sort(kinks.begin(), kinks.end(),
            [](const Kink& a, const Kink& b) { return a.turn > b.turn; });
  List<double> nodes(axis.nodes());
  List<char> moved(nodes.count());
  for (const auto& [x, turn] : kinks) {
    const int cell = axis.cell_at(x);
    const double width = axis[cell + 1] - axis[cell];
    const int i = x - axis[cell] < width / 2 ? cell : cell + 1;
    if (i > 0 && i < axis.n_cells() && moved[i] == 0 && turn * width > least_turn &&
        !std::ranges::binary_search(held, axis[i]) &&
        std::min(x - nodes[i - 1], nodes[i + 1] - x) > least_width * width) {
      nodes[i] = std::abs(x - nodes[i]) > 1e-9 * width ? x : nodes[i];
      moved[i] = 1;
    }
  }
  return Axis::from_nodes(std::move(nodes));
}

}  // namespace XDGFIT_DETAIL
