// Finds Mach lines that crowd a network.
//
// Where three fronts nearly meet in a point, a small move would change the order of their
// junctions, and Newton's method cannot do that. Without one of the Mach lines there is no order to
// change.
#pragma once

#include <algorithm>
#include <optional>

#include "xdgfit/fitting/start/first_front.hpp"
#include "xdgfit/fitting/waves/spokes.hpp"

namespace XDGFIT_DETAIL {

/// Two junctions this close, in cells, count as one point.
inline constexpr double crowded = 0.1;

/// For each arc that is so short, the Mach line that begins last of those that lead into it.
inline List<Omission> crowding_lines(const Sketch& fronts, const CellTree<2>& cells,
                                     const Point<2>& along) {
  List<Omission> found;
  for (const FrontCurve& arc : fronts) {
    const Point<2>& x = arc.curve.front().begin();
    if (!arc.ends[0].joined() || !arc.ends[1].joined() ||
        norm(arc.curve.back().end - x) > crowded * spacing_at(cells, x)) {
      continue;
    }
    std::optional<Omission> last;
    for (const FrontCurve& line : fronts) {
      const bool forward = line.ends[0].leaves();
      const int end = (forward ? line.ends[1] : line.ends[0]).junction;
      const Point<2>& start = forward ? line.curve.front().begin() : line.curve.back().end;
      const bool leads_in = end == arc.ends[0].junction || end == arc.ends[1].junction;
      if (is_mach_line(line.role) && leads_in &&
          norm(start - x) > 2 * crowded * spacing_at(cells, x) &&
          (!last || dot(start - last->start, along) > 0)) {
        last = {start, spacing_at(cells, start), line.role, forward ? 1 : -1};
      }
    }
    if (last) {
      found.push_back(*last);
    }
  }
  return found;
}

}  // namespace XDGFIT_DETAIL
