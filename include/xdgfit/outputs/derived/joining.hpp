// Joins the loose pieces of a contour into polylines. Between elements they do not quite meet.
#pragma once

#include <algorithm>
#include <array>
#include <functional>
#include <tuple>
#include <vector>

#include "xdgfit/core/storage/list.hpp"
#include "xdgfit/core/vector.hpp"

namespace XDGFIT_DETAIL {

/// A straight piece of a contour.
struct Dash {
  Point<2> from;
  Point<2> to;
};

/// The size of the cell at a point.
using SizeAt = std::function<double(const Point<2>&)>;

struct JoiningRules {
  /// In cells. A shorter dash is a point, and so is a shorter gap.
  static constexpr double negligible = 1e-6;
  /// The widest gap that is bridged, in cells,
  static constexpr double reach = 0.35;
  /// or in lengths of the dash before it, for a stretched cell.
  static constexpr double reach_in_dashes = 2.5;
  /// A line is closed only if that gap is below this share of its length.
  static constexpr double closing = 0.1;
};

/// The dash that follows each, or `none`. The narrowest gaps are bridged first. `dashes` ascend by
/// the x of their starts.
inline List<int> successors(const List<Dash>& dashes, const SizeAt& size_at) {
  List<std::tuple<double, int, int>> gaps;
  List<double> lengths;  // of the line that a dash begins
  List<int> far_end;     // of the line that a dash begins or ends
  for (int i = 0; i < dashes.count(); ++i) {
    const Point<2>& x = dashes[i].to;
    lengths.push_back(norm(x - dashes[i].from));
    far_end.push_back(i);
    const double reach =
        std::max(JoiningRules::reach * size_at(x), JoiningRules::reach_in_dashes * lengths[i]);
    const auto first = std::ranges::partition_point(
        dashes, [&](const Dash& dash) { return dash.from[0] < x[0] - reach; });
    for (auto dash = first; dash != dashes.end() && dash->from[0] < x[0] + reach; ++dash) {
      if (const double gap = norm(dash->from - x); gap < reach) {
        gaps.emplace_back(gap, i, static_cast<int>(dash - dashes.begin()));
      }
    }
  }
  std::ranges::sort(gaps);
  List<int> next(dashes.count(), none);
  List<int> previous(dashes.count(), none);
  for (const auto& [gap, i, j] : gaps) {
    const int first = far_end[i];
    const int last = far_end[j];
    if (next[i] == none && previous[j] == none &&
        (first != j || gap < JoiningRules::closing * lengths[j])) {
      next[i] = j;
      previous[j] = i;
      lengths[first] += lengths[j];
      far_end[first] = last;
      far_end[last] = first;
    }
  }
  return next;
}

inline std::vector<std::vector<Point<2>>> joined(List<Dash> dashes, const SizeAt& size_at) {
  const auto are_one = [&](const Point<2>& a, const Point<2>& b) {
    return norm(a - b) < JoiningRules::negligible * size_at(a);
  };
  std::erase_if(dashes, [&](const Dash& dash) { return are_one(dash.from, dash.to); });
  std::ranges::sort(dashes, {}, [](const Dash& dash) {
    return std::array{dash.from[0], dash.from[1], dash.to[0], dash.to[1]};
  });
  const List<int> next = successors(dashes, size_at);
  List<int> n_before(dashes.count());  // `none` once a dash is in a line
  for (const int j : next) {
    if (j != none) {
      n_before[j] = 1;
    }
  }
  std::vector<std::vector<Point<2>>> lines;
  for (const int closed : {0, 1}) {
    for (int first = 0; first < dashes.count(); ++first) {
      if (n_before[first] != closed) {
        continue;
      }
      std::vector<Point<2>>& line = lines.emplace_back();
      for (int i = first; i != none && n_before[i] != none; i = next[i]) {
        n_before[i] = none;
        line.push_back(dashes[i].from);
        if (next[i] == none || !are_one(dashes[i].to, dashes[next[i]].from)) {
          line.push_back(dashes[i].to);
        }
      }
      if (closed == 1) {
        line.push_back(dashes[first].from);
      }
    }
  }
  return lines;
}

}  // namespace XDGFIT_DETAIL
