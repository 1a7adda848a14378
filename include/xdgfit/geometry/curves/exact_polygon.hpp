// Tells the round numbers of a polygon from the rounded ones of a curve.
#pragma once

#include <algorithm>
#include <cmath>

#include "xdgfit/geometry/curves/breaks.hpp"

namespace XDGFIT_DETAIL {

/// Whether some of the chain's vertices are due to rounding. Rounded points of a curve or a
/// slanting side line up too, but between vertices that stand out by no more than a digit.
inline bool is_staircase(const Chain& chain, const List<GivenPoint>& rounded) {
  constexpr int most_faint = 4;       // a slight step or boat tail on either side of a body
  constexpr double slightest = 0.01;  // in radians
  const auto is_faint = [&](int v) {
    const Point<2> along = unit(chain.chord(v - 1).span + chain.chord(v).span);
    return !chain.is_end(v) && std::abs(cross(along, chain.chord(v).span)) <=
                                   (1 + 1e-6) * rounded[chain.chord(v).first].width(along);
  };
  const auto is_step = [&](int c) {
    return is_faint(c + 1) && chain.turn(c) * chain.turn(c + 1) < 0;
  };
  const auto is_level = [&](int c) { return chain.chord(c).span[1] == 0; };
  int n_faint = 0;
  for (int v = 0; v < chain.count(); ++v) {
    // Rounding makes kinks too slight to be drawn, and steps in slanting sides. A step in a
    // cylinder is meant.
    if (is_faint(v) && (std::abs(chain.turn(v)) < slightest ||
                        (is_step(v) && !is_level(v - 1) && !is_level(v + 1)))) {
      return true;
    }
    n_faint += is_faint(v) ? 1 : 0;
  }
  return n_faint > most_faint;
}

/// Whether the numbers are as round as those on a drawing, and the vertices too few and too
/// irregular for a curve: they turn both ways, or a slanting side has points on it.
inline bool is_drawn(const Chain& chain, const List<Point<2>>& points) {
  constexpr int most_vertices = 16;  // a curve's table has more than eight on each side
  constexpr double roundest = 2e-3;  // of the extent; the table has three digits or more
  bool left = false;
  bool right = false;
  bool lined = false;
  for (int v = 0; v < chain.count(); ++v) {
    const Chord& chord = chain.chord(v);
    left = left || chain.turn(v) > 0;
    right = right || chain.turn(v) < 0;
    lined = lined || (chord.n_inner() > 0 && chord.span[0] != 0 && chord.span[1] != 0);
  }
  return chain.count() <= most_vertices && (lined || (left && right)) &&
         finest_digit(points) >= roundest * extent_of(points);
}

/// Whether the points are a polygon's, to the last digit: each vertex is sharp or ends a row of
/// points on a line. If `typed`, a drawing's few corners need no such row.
inline bool is_exact_polygon(const List<Point<2>>& points, double corner_angle, bool typed) {
  const Chain chain(as_exact(points));
  bool shown = true;
  for (int v = 0; v < chain.count(); ++v) {
    shown = shown && (chain.is_end(v) || std::abs(chain.turn(v)) > corner_angle ||
                      chain.chord(v - 1).n_inner() + chain.chord(v).n_inner() > 0);
  }
  return (shown || (typed && is_drawn(chain, points))) && !is_staircase(chain, as_rounded(points));
}

}  // namespace XDGFIT_DETAIL
