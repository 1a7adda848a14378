// The cells of a run: each cell of the user's grid is the root of a tree with 2, 4 or 8 branches.
#pragma once

#include <array>
#include <cmath>
#include <compare>
#include <concepts>
#include <cstdint>
#include <optional>
#include <set>
#include <utility>

#include "xdgfit/geometry/cells/box_side.hpp"

namespace XDGFIT_DETAIL {

/// A node of the tree: its place in the grid whose cells are all halved `level` times.
struct CellKey {
  int level = 0;
  std::int64_t i = 0;
  std::int64_t j = 0;
  std::int64_t k = 0;

  [[nodiscard]] std::int64_t at(int axis) const { return axis == 0 ? i : (axis == 1 ? j : k); }
  [[nodiscard]] CellKey ancestor(int at_level) const {
    const int up = level - at_level;
    return {at_level, i >> up, j >> up, k >> up};
  }
  /// Children are numbered along x first.
  [[nodiscard]] CellKey child(int n) const {
    return {level + 1, 2 * i + n % 2, 2 * j + n / 2 % 2, 2 * k + n / 4};
  }
  [[nodiscard]] CellKey beyond(BoxSide side) const {
    const auto step = [&](int axis) { return side.axis != axis ? 0 : (side.high ? 1 : -1); };
    return {level, i + step(0), j + step(1), k + step(2)};
  }

  friend auto operator<=>(const CellKey&, const CellKey&) = default;
};

/// The cells are the leaves, root by root and depth first. A plain grid is a tree of depth 0: it
/// keeps its numbers, and nothing is stored for it.
template <int D>
class CellTree {
 public:
  static constexpr int n_children = 1 << D;

  /// `splits` are the nodes that have children, with all their ancestors.
  CellTree(Grid<D> grid, std::set<CellKey> splits = {})
      : grid_(std::move(grid)), splits_(std::move(splits)) {
    if (splits_.empty()) {
      return;
    }
    links_.resize(grid_.n_cells());
    for (int root = 0; root < grid_.n_cells(); ++root) {
      grow(root, root_key(root));
    }
    if constexpr (D == 1) {
      std::vector<double> nodes{grid_.axis(0)[0]};
      for (const Leaf& leaf : leaves_) {
        nodes.push_back(leaf.box.upper[0]);
      }
      line_ = Axis::from_nodes(std::move(nodes));
    }
  }

  /// The roots.
  [[nodiscard]] const Grid<D>& grid() const { return grid_; }
  [[nodiscard]] const std::set<CellKey>& splits() const { return splits_; }
  [[nodiscard]] int depth() const { return splits_.empty() ? 0 : splits_.rbegin()->level + 1; }
  [[nodiscard]] Box<D> domain() const { return grid_.domain(); }
  [[nodiscard]] int n_cells() const { return splits_.empty() ? grid_.n_cells() : leaves_.count(); }
  [[nodiscard]] Box<D> cell(int c) const {
    return splits_.empty() ? grid_.cell(c) : leaves_[c].box;
  }
  [[nodiscard]] CellKey key(int c) const { return splits_.empty() ? root_key(c) : leaves_[c].key; }

  /// The faces of all cells.
  [[nodiscard]] const Axis& line() const
    requires(D == 1)
  {
    return line_ ? *line_ : grid_.axis(0);
  }

  [[nodiscard]] CellKey root_key(int root) const {
    const int row = root / count_along(0);
    return {0, root % count_along(0), D == 3 ? row % count_along(1) : row,
            D == 3 ? row / count_along(1) : 0};
  }

  [[nodiscard]] bool inside(const CellKey& key) const {
    for (int d = 0; d < D; ++d) {
      if (key.at(d) < 0 || (key.at(d) >> key.level) >= grid_.axis(d).n_cells()) {
        return false;
      }
    }
    return (D > 1 || key.j == 0) && (D > 2 || key.k == 0);
  }

  /// Nodes that share a face get the same bits for it, whatever their levels.
  [[nodiscard]] Box<D> box(const CellKey& key) const {
    Box<D> result;
    for (int d = 0; d < D; ++d) {
      result.lower[d] = coordinate(d, key.level, key.at(d));
      result.upper[d] = coordinate(d, key.level, key.at(d) + 1);
    }
    return result;
  }

  /// The cell that holds x, or the nearest one.
  [[nodiscard]] int cell_at(const Point<D>& x) const {
    int node = grid_.cell_at(x);
    if (splits_.empty()) {
      return node;
    }
    for (CellKey key = root_key(node); links_[node] >= 0;) {
      const int k = child_at(key, x);
      node = links_[node] + k;
      key = key.child(k);
    }
    return leaf_of(links_[node]);
  }

  /// The largest node at x that is no longer than `size`, whether the tree has it or not.
  [[nodiscard]] CellKey node_at(const Point<D>& x, double size) const {
    CellKey key = root_key(grid_.cell_at(x));
    while (longest_side(box(key)) > size) {
      key = key.child(child_at(key, x));
    }
    return key;
  }

  /// The cell that is or holds a node inside the grid; `none` if the node is split.
  [[nodiscard]] int cell_of(const CellKey& key) const {
    const CellKey root = key.ancestor(0);
    int node = static_cast<int>(root.i + (root.j + root.k * count_along(1)) * count_along(0));
    if (splits_.empty()) {
      return node;
    }
    for (int level = 1; level <= key.level && links_[node] >= 0; ++level) {
      const CellKey next = key.ancestor(level);
      node = links_[node] + static_cast<int>(next.i % 2 + 2 * (next.j % 2) + 4 * (next.k % 2));
    }
    return links_[node] >= 0 ? none : leaf_of(links_[node]);
  }

  /// Calls visit(key) for the roots that a box touches, or the nearest ones.
  template <std::invocable<const CellKey&> Visit>
  void for_each_root(const Box<D>& reach, const Visit& visit) const {
    const CellKey first = root_key(grid_.cell_at(reach.lower));
    const CellKey last = root_key(grid_.cell_at(reach.upper));
    for (std::int64_t k = first.k; k <= last.k; ++k) {
      for (std::int64_t j = first.j; j <= last.j; ++j) {
        for (std::int64_t i = first.i; i <= last.i; ++i) {
          visit(CellKey{0, i, j, k});
        }
      }
    }
  }

  friend bool operator==(const CellTree& a, const CellTree& b) {
    return same_lines(a.grid_, b.grid_) && a.splits_ == b.splits_;
  }

 private:
  struct Leaf {
    CellKey key;
    Box<D> box;
  };

  static int leaf_of(int link) { return -1 - link; }

  [[nodiscard]] int count_along(int d) const { return d < D ? grid_.axis(d).n_cells() : 1; }

  [[nodiscard]] double coordinate(int d, int level, std::int64_t index) const {
    const Axis& axis = grid_.axis(d);
    const auto root = static_cast<int>(index >> level);
    const auto rest = static_cast<double>(index - (std::int64_t{root} << level));
    const auto count = static_cast<double>(std::int64_t{1} << level);
    return rest == 0 ? axis[root] : axis[root] + rest / count * (axis[root + 1] - axis[root]);
  }

  [[nodiscard]] int child_at(const CellKey& key, const Point<D>& x) const {
    int k = 0;
    for (int d = 0; d < D; ++d) {
      k += x[d] >= coordinate(d, key.level + 1, 2 * key.at(d) + 1) ? 1 << d : 0;
    }
    return k;
  }

  void grow(int node, const CellKey& key) {
    if (!splits_.contains(key)) {
      links_[node] = leaf_of(leaves_.count());
      leaves_.push_back({key, box(key)});
      return;
    }
    const int first = links_[node] = links_.count();
    links_.resize(first + n_children);
    for (int k = 0; k < n_children; ++k) {
      grow(first + k, key.child(k));
    }
  }

  Grid<D> grid_;
  std::set<CellKey> splits_;
  List<int> links_;  // of each node: its first child, or -1 - its number as a cell
  List<Leaf> leaves_;
  std::optional<Axis> line_;
};

/// The width of the cell at x, measured along a unit direction.
template <int D>
double spacing_along(const CellTree<D>& cells, const Point<D>& x, const Point<D>& direction) {
  const Box<D> cell = cells.cell(cells.cell_at(x));
  Point<D> in_cells;
  for (int d = 0; d < D; ++d) {
    in_cells[d] = direction[d] / (cell.upper[d] - cell.lower[d]);
  }
  return 1 / norm(in_cells);
}

/// The shortest side of the cell at x.
template <int D>
double spacing_at(const CellTree<D>& cells, const Point<D>& x) {
  return shortest_side(cells.cell(cells.cell_at(x)));
}

}  // namespace XDGFIT_DETAIL
