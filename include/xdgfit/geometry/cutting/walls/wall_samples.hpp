// Points along the walls inside a box, for all that must know a body's shape before there are
// cells.
#pragma once

#include <algorithm>
#include <cmath>

#include "xdgfit/geometry/curves/contour.hpp"
#include "xdgfit/geometry/cutting/grid_walk.hpp"

namespace XDGFIT_DETAIL {

struct WallSample {
  Point<2> x;
  Point<2> normal;  // into the body
  bool joined;      // to the sample before it; both sides of a corner have one
};

/// One body's samples, in order along its outline.
using Wall = List<WallSample>;

/// A wall for each body that reaches into the box.
inline List<Wall> sample_walls(const Curve& outline, const Box<2>& box) {
  constexpr int per_arc = 8;
  const Grid<2> one_cell{{box.lower[0], box.upper[0], 1}, {box.lower[1], box.upper[1], 1}};
  List<Wall> walls;
  for (const Curve& chain : chains_of(outline)) {
    Wall wall;
    walk_grid(one_cell, chain, [&](const CellArc& arc, int) {
      const Segment& segment = chain[arc.segment];
      for (int k = 0; k <= per_arc && !(arc.from == arc.to); ++k) {
        const double t = std::lerp(arc.t0, arc.t1, static_cast<double>(k) / per_arc);
        const Point<2> x = k == 0 || k == per_arc ? (k == 0 ? arc.from : arc.to) : segment.at(t);
        wall.push_back({x, segment.normal(t), k > 0 || (!wall.empty() && wall.back().x == x)});
      }
    });
    if (!wall.empty()) {
      wall[0].joined = wall[0].x == wall.back().x;
      walls.push_back(std::move(wall));
    }
  }
  return walls;
}

/// A stretch of wall.
struct Bend {
  Point<2> middle;
  double length;
  double turn;
};

/// From each sample on, the shortest stretch that turns by more than `angle`. A corner has length
/// 0.
inline List<Bend> bends_of(const Wall& wall, double angle) {
  const int n = wall.count();
  List<double> along(2 * Offset{n});
  List<double> turned(2 * Offset{n});  // in either direction
  for (int i = 1; i < 2 * n; ++i) {    // twice round, for a bend across the start
    const WallSample& here = wall[i % n];
    const WallSample& before = wall[(i - 1) % n];
    along[i] = along[i - 1] + norm(here.x - before.x);
    turned[i] = turned[i - 1] + std::abs(angle_between(before.normal, here.normal));
  }
  List<Bend> bends;
  for (int first = 0, last = 0; first < n; ++first) {
    last = std::max(last, first);
    while (last + 1 < first + n && wall[(last + 1) % n].joined &&
           turned[last] - turned[first] <= angle) {
      ++last;
    }
    if (turned[last] - turned[first] > angle && turned[last] - turned[first + 1] <= angle) {
      bends.push_back({wall[(first + last) / 2 % n].x, along[last] - along[first],
                       turned[last] - turned[first]});
    }
  }
  return bends;
}

}  // namespace XDGFIT_DETAIL
