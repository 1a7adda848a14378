// The seams that part the gas above a body in a subsonic stream from the gas below it.
//
// They lead from its ends, so that a cell at a thin trailing edge has a polynomial for each side.
#pragma once

#include <algorithm>

#include "xdgfit/geometry/curves/forebody.hpp"
#include "xdgfit/predict/first_front.hpp"
#include "xdgfit/predict/waves/boundaries.hpp"

namespace XDGFIT_DETAIL {

/// Where a line along an axis meets a side of the box.
inline JunctionPoint on_side(const Box<2>& box, Point<2> x, const Point<2>& way,
                             JunctionKind kind = JunctionKind::corner) {
  const BoxSide side = StreamAxes{way}.side({1, 0});
  x[side.axis] = side.coordinate(box);
  return {kind, x, false, side};
}

/// A seam ahead of a lone body in the open, and one behind it. A cell at a thin trailing edge then
/// has a polynomial for each side, and a shock on one side has a region to divide.
inline Sketch<2> seams_round(const Domain<2>& domain, const Point<2>& stream) {
  constexpr double slant = 0.031;  // keeps a seam off the grid's lines
  const Box<2> box = domain.cells.domain();
  const Curve parts = monotone_parts(domain.body);
  Sketch<2> sketch;
  if (parts.empty() || chains_of(parts).count() > 1 || !(parts[0].begin() == parts.back().end) ||
      !std::ranges::all_of(parts, [&](const Segment& part) {
        return contains(box, part.end, -1e-12 * diagonal(box));
      })) {
    return sketch;
  }
  for (const double sign : {-1.0, 1.0}) {
    const Point<2> way = sign * StreamAxes::nearest_to(stream).along;
    const Point<2> x =
        std::ranges::max(parts, {}, [&](const Segment& part) { return dot(part.end, way); }).end;
    const int j = sketch.junctions.count();
    sketch.junctions.push_back(
        {sign > 0 ? JunctionKind::trailing_edge : JunctionKind::tip, x, true});
    const Point<2> aside = slant * norm(on_side(box, x, way).x - x) * right_of(way);
    sketch.junctions.push_back(on_side(box, clamped(box, x + aside), way));
    sketch.push_back(
        {{straight_segment(x, sketch.junctions.back().x)},
         {},
         Role::seam,
         sign > 0 ? Flanks{1, 2} : Flanks{2, 1},
         {SplineEnd{EndKind::leaving, {}, j}, SplineEnd{EndKind::leaving, {}, j + 1}}});
  }
  return sketch;
}

}  // namespace XDGFIT_DETAIL
