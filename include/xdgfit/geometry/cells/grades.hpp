// Small whole numbers on a few cells, which fade as those are refined.
#pragma once

#include <algorithm>
#include <map>

#include "xdgfit/geometry/cells/cell_tree.hpp"

namespace XDGFIT_DETAIL {

template <int D>
struct Grades {
  static constexpr int highest = 5;

  /// A node's descendants have one less for each level between them.
  std::map<CellKey, int> nodes{};
  /// The cells at and next to these points have the grade `at_points` on every level.
  List<Point<D>> points{};
  static constexpr int at_points = 4;
  /// The least grade of all cells, while a 3D front is still far from its place.
  int everywhere = 0;

  [[nodiscard]] bool empty() const { return nodes.empty() && points.empty() && everywhere == 0; }

  [[nodiscard]] int of(const CellTree<D>& cells, const CellKey& key) const {
    int grade = everywhere;
    for (int up = 0; up <= std::min(key.level, highest) && !nodes.empty(); ++up) {
      if (const auto found = nodes.find(key.ancestor(key.level - up)); found != nodes.end()) {
        grade = std::max(grade, found->second - up);
      }
    }
    for (const Point<D>& x : points) {
      if (const Box<D> box = cells.box(key); contains(box, x, shortest_side(box))) {
        grade = std::max(grade, at_points);
      }
    }
    return grade;
  }
};

}  // namespace XDGFIT_DETAIL
