// Splits cells, and keeps the tree balanced: cells that touch differ by one level at most.
#pragma once

#include <algorithm>
#include <set>

#include "xdgfit/geometry/cells/cell_tree.hpp"

namespace XDGFIT_DETAIL {

/// From the box of a subsonic stream down to a trailing edge.
inline constexpr int max_level = 44;

/// A double holds every index below this.
inline constexpr std::int64_t max_index = std::int64_t{1} << 52;

/// A cell smaller than this share of its coordinates has too few digits left for cutting.
inline constexpr double least_relative_cell = 1e-9;

/// The splits that a tree is to get. The tree must outlive it.
template <int D>
class Refinement {
 public:
  explicit Refinement(const CellTree<D>& cells) : cells_(cells), splits_(cells.splits()) {}

  [[nodiscard]] bool changed() const { return splits_.size() > cells_.splits().size(); }
  [[nodiscard]] int n_splits() const { return static_cast<int>(splits_.size()); }
  [[nodiscard]] CellTree<D> tree() const { return {cells_.grid(), splits_}; }

  /// Splits a node unless it is too small for that. Returns whether it has children now.
  bool split(const CellKey& key) {
    const Box<D> box = cells_.box(key);
    if (key.level >= max_level || std::max({key.i, key.j, key.k}) >= max_index ||
        shortest_side(box) < least_relative_cell * norm(box.lower)) {
      return false;
    }
    insert(key);
    return true;
  }

  /// Splits each cell that is larger than `size`, and nearer to x than `reach` times its own size.
  void split_near(const Point<D>& x, double size, double reach = 0) {
    const double root = longest_side(cells_.grid().cell(cells_.grid().cell_at(x)));
    cells_.for_each_root(widened(Box<D>{x, x}, reach * root),
                         [&](const CellKey& key) { descend(key, x, size, reach); });
  }

 private:
  void descend(const CellKey& key, const Point<D>& x, double size, double reach) {
    const Box<D> box = cells_.box(key);
    const double own = longest_side(box);
    if (own > size && norm(x - clamped(box, x)) <= reach * own && split(key)) {
      for (int k = 0; k < CellTree<D>::n_children; ++k) {
        descend(key.child(k), x, size, reach);
      }
    }
  }

  // A node may have children once all nodes around it exist.
  void insert(const CellKey& key) {
    if (!splits_.insert(key).second || key.level == 0) {
      return;
    }
    for (int n = 0; n < (D == 3 ? 27 : 9); ++n) {
      const CellKey other{key.level, key.i + n % 3 - 1, key.j + n / 3 % 3 - 1,
                          D == 3 ? key.k + n / 9 - 1 : 0};
      if (cells_.inside(other)) {
        insert(other.ancestor(key.level - 1));
      }
    }
  }

  const CellTree<D>& cells_;
  std::set<CellKey> splits_;
};

}  // namespace XDGFIT_DETAIL
