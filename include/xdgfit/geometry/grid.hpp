// Cartesian background grids.
#pragma once

#include <algorithm>
#include <array>
#include <functional>
#include <numeric>
#include <utility>
#include <vector>

#include "xdgfit/core/errors.hpp"
#include "xdgfit/core/storage/list.hpp"
#include "xdgfit/core/vector.hpp"

namespace xdgfit {

/// An interval, or a rectangle or a cuboid along the axes.
template <int D>
struct Box {
  Point<D> lower;  ///< Least coordinates.
  Point<D> upper;  ///< Greatest coordinates.
};

/// The faces of the cells along one direction.
class Axis {
 public:
  /// Equal cells. Throws InputError unless begin < end and there is a cell.
  Axis(double begin, double end, int n_cells) {
    detail::require(n_cells >= 1 && n_cells <= max_cells, "the number of cells is ", n_cells,
                    "; give 1 to ", max_cells);
    for (int i = 0; i < n_cells; ++i) {
      nodes_.push_back(begin + (end - begin) * i / n_cells);
    }
    nodes_.push_back(end);
    validate();
  }

  /// Cells between the given nodes. Throws InputError unless they are finite and ascending.
  static Axis from_nodes(std::vector<double> nodes) { return Axis(std::move(nodes)); }

  /// Number of cells.
  [[nodiscard]] int n_cells() const { return nodes_.count() - 1; }

  /// Node i, for i from 0 to n_cells().
  [[nodiscard]] double operator[](int i) const { return nodes_[i]; }

  /// All nodes.
  [[nodiscard]] const std::vector<double>& nodes() const { return nodes_; }

  /// The cell that holds x, or the nearest one. A node belongs to the cell on its right.
  [[nodiscard]] int cell_at(double x) const {
    const auto above = std::upper_bound(nodes_.begin() + 1, nodes_.end() - 1, x);
    return static_cast<int>(above - nodes_.begin()) - 1;
  }

  /// The most cells that a grid may have.
  static constexpr int max_cells = 20'000'000;

 private:
  explicit Axis(std::vector<double> nodes) : nodes_(std::move(nodes)) {
    detail::require(nodes_.size() >= 2, "the grid has ", nodes_.size(),
                    " nodes and so no cells; give at least 2");
    validate();
  }

  void validate() const {
    for (int i = 0; i <= n_cells(); ++i) {
      detail::require(std::isfinite(nodes_[i]), "grid node ", i, " is ", nodes_[i],
                      "; give finite numbers");
      detail::require(i == 0 || nodes_[i] > nodes_[i - 1], "grid node ", i, " is ", nodes_[i],
                      " and follows ", nodes_[std::max(i - 1, 0)], "; give ascending nodes");
    }
  }

  detail::List<double> nodes_;
};

/// A uniform or stretched Cartesian grid. Cells are numbered along x first.
template <int D>
  requires(D >= 1 && D <= 3)
class Grid {
 public:
  /// A 1D grid.
  Grid(Axis x)
    requires(D == 1)
      : axes_{std::move(x)} {}

  /// A uniform 1D grid.
  Grid(double begin, double end, int n_cells)
    requires(D == 1)
      : axes_{Axis(begin, end, n_cells)} {}

  /// A 2D grid.
  Grid(Axis x, Axis y)
    requires(D == 2)
      : axes_{std::move(x), std::move(y)} {
    detail::require(axis(0).n_cells() <= Axis::max_cells / axis(1).n_cells(), "the grid has ",
                    axis(0).n_cells(), " by ", axis(1).n_cells(), " cells; give at most ",
                    Axis::max_cells, " in all");
  }

  /// A 3D grid.
  Grid(Axis x, Axis y, Axis z)
    requires(D == 3)
      : axes_{std::move(x), std::move(y), std::move(z)} {
    detail::require(axis(0).n_cells() <= Axis::max_cells / axis(1).n_cells() / axis(2).n_cells(),
                    "the grid has ", axis(0).n_cells(), " by ", axis(1).n_cells(), " by ",
                    axis(2).n_cells(), " cells; give at most ", Axis::max_cells, " in all");
  }

  /// The axis x (0), y (1) or z (2).
  [[nodiscard]] const Axis& axis(int d) const { return axes_[static_cast<std::size_t>(d)]; }

  /// Number of cells.
  [[nodiscard]] int n_cells() const {
    int count = 1;
    for (const Axis& lines : axes_) {
      count *= lines.n_cells();
    }
    return count;
  }

  /// The whole domain.
  [[nodiscard]] Box<D> domain() const {
    Box<D> box;
    for (int d = 0; d < D; ++d) {
      box.lower[d] = axis(d).nodes().front();
      box.upper[d] = axis(d).nodes().back();
    }
    return box;
  }

  /// One cell.
  [[nodiscard]] Box<D> cell(int index) const {
    Box<D> box;
    for (int d = 0; d < D; ++d) {
      const int i = index % axis(d).n_cells();
      index /= axis(d).n_cells();
      box.lower[d] = axis(d)[i];
      box.upper[d] = axis(d)[i + 1];
    }
    return box;
  }

  /// The cell that holds x, or the nearest one.
  [[nodiscard]] int cell_at(const Point<D>& x) const {
    int index = 0;
    for (int d = D; d-- > 0;) {
      index = index * axis(d).n_cells() + axis(d).cell_at(x[d]);
    }
    return index;
  }

 private:
  std::array<Axis, static_cast<std::size_t>(D)> axes_;
};

}  // namespace xdgfit

namespace XDGFIT_DETAIL {

template <int D>
double measure(const Box<D>& box) {
  const Point<D> size = box.upper - box.lower;
  return std::accumulate(size.begin(), size.end(), 1.0, std::multiplies<>());
}

template <int D>
double shortest_side(const Box<D>& box) {
  const Point<D> size = box.upper - box.lower;
  return *std::min_element(size.begin(), size.end());
}

template <int D>
double longest_side(const Box<D>& box) {
  const Point<D> size = box.upper - box.lower;
  return *std::max_element(size.begin(), size.end());
}

template <int D>
double diagonal(const Box<D>& box) {
  return norm(box.upper - box.lower);
}

template <int D>
Point<D> centre(const Box<D>& box) {
  return 0.5 * (box.lower + box.upper);
}

template <int D>
bool contains(const Box<D>& box, const Point<D>& x, double margin = 0) {
  for (int d = 0; d < D; ++d) {
    if (!(x[d] >= box.lower[d] - margin && x[d] <= box.upper[d] + margin)) {
      return false;
    }
  }
  return true;
}

template <int D>
Point<D> clamped(const Box<D>& box, Point<D> x) {
  for (int d = 0; d < D; ++d) {
    x[d] = std::clamp(x[d], box.lower[d], box.upper[d]);
  }
  return x;
}

template <int D>
Box<D> widened(Box<D> box, double margin) {
  for (int d = 0; d < D; ++d) {
    box.lower[d] -= margin;
    box.upper[d] += margin;
  }
  return box;
}

/// The other coordinates, in their order.
template <int D>
Point<D - 1> without_axis(const Point<D>& x, int axis) {
  Point<D - 1> rest;
  for (int d = 0; d < D - 1; ++d) {
    rest[d] = x[d < axis ? d : d + 1];
  }
  return rest;
}

template <int D>
Box<D - 1> without_axis(const Box<D>& box, int axis) {
  return {without_axis(box.lower, axis), without_axis(box.upper, axis)};
}

/// The reverse of `without_axis`.
template <int D>
Point<D + 1> with_axis(const Point<D>& rest, int axis, double value) {
  Point<D + 1> x;
  x[axis] = value;
  for (int d = 0; d < D; ++d) {
    x[d < axis ? d : d + 1] = rest[d];
  }
  return x;
}

/// The grid whose axis d is change(d, its present one).
template <int D, std::invocable<int, const Axis&> Change>
Grid<D> with_axes(const Grid<D>& grid, const Change& change) {
  return [&]<int... Axes>(std::integer_sequence<int, Axes...>) {
    return Grid<D>{change(Axes, grid.axis(Axes))...};
  }(std::make_integer_sequence<int, D>{});
}

/// The grid with every few of its lines. `count` gives an axis's new number of cells from its own.
template <int D, std::invocable<int> Count>
Grid<D> thinned(const Grid<D>& grid, const Count& count) {
  return with_axes(grid, [&](int, const Axis& fine) {
    const int n_cells = count(fine.n_cells());
    std::vector<double> nodes;
    for (int i = 0; i <= n_cells; ++i) {
      nodes.push_back(fine[static_cast<int>(Offset{i} * fine.n_cells() / n_cells)]);
    }
    return Axis::from_nodes(std::move(nodes));
  });
}

template <int D>
bool same_lines(const Grid<D>& a, const Grid<D>& b) {
  for (int d = 0; d < D; ++d) {
    if (a.axis(d).nodes() != b.axis(d).nodes()) {
      return false;
    }
  }
  return true;
}

}  // namespace XDGFIT_DETAIL
