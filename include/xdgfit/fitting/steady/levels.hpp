// Grids made from the problem's: coarser ones, and larger ones.
#pragma once

#include <algorithm>
#include <vector>

#include "xdgfit/assembly/model.hpp"

namespace XDGFIT_DETAIL {

/// Every few nodes of an axis.
inline Axis thinned(const Axis& fine, int n_cells) {
  std::vector<double> nodes;
  for (int i = 0; i <= n_cells; ++i) {
    nodes.push_back(fine[static_cast<int>(Offset{i} * fine.n_cells() / n_cells)]);
  }
  return Axis::from_nodes(std::move(nodes));
}

/// A front moves half a cell a step, so it is placed on a coarse grid first. These are a domain and
/// coarser ones, down to 40 cells in 1D and to a tenth of `length` in 2D.
template <int D>
List<DomainPtr<D>> coarser_levels(const DomainPtr<D>& full, double length) {
  List<DomainPtr<D>> levels{full};
  while (true) {
    const Grid<D>& grid = levels.back()->cells.grid();
    const Axis& x = grid.axis(0);
    if constexpr (D == 1) {
      if (x.n_cells() <= 100) {
        return levels;
      }
      levels.push_back(with_cells<1>(*full, Grid<1>(thinned(x, std::max(40, x.n_cells() / 16)))));
    } else {
      const Axis& y = grid.axis(1);
      const double factor = length / 10 / std::sqrt(measure(grid.domain()) / grid.n_cells());
      if (full->body.empty() || factor < 2.2 || std::min(x.n_cells(), y.n_cells()) < 4 * factor) {
        return levels;
      }
      levels.push_back(
          with_cells<2>(*full, Grid<2>{thinned(x, static_cast<int>(x.n_cells() / factor)),
                                       thinned(y, static_cast<int>(y.n_cells() / factor))}));
    }
  }
}

/// The axis with more cells like its last, for half its length again at the given end.
inline Axis lengthened(const Axis& axis, bool high) {
  const int n = axis.n_cells();
  const double step = high ? axis[n] - axis[n - 1] : axis[0] - axis[1];
  const double width = std::max(std::abs(step), (axis[n] - axis[0]) / n);
  std::vector<double> nodes = axis.nodes();
  for (int k = 1; 2 * (k - 1) * width < axis[n] - axis[0]; ++k) {
    nodes.push_back(high ? axis[n] + k * width : axis[0] - k * width);
  }
  std::sort(nodes.begin(), nodes.end());
  return Axis::from_nodes(std::move(nodes));
}

/// The grid with more room on the sides that have no condition; if `downstream`, also on those that
/// let the flow out.
template <Equations E>
Grid<2> grown(const Model<E>& model, const Grid<2>& grid, bool downstream) {
  std::array axes{grid.axis(0), grid.axis(1)};
  for (const BoxSide side : box_sides<2>) {
    const bool is_axis = model.section.axisymmetric && side == box_bottom;
    if (!is_axis && (model.boundary(side).kind == BoundaryKind::upstream ||
                     (downstream && model.lets_out(side)))) {
      Axis& axis = axes.at(static_cast<std::size_t>(side.axis));
      axis = lengthened(axis, side.high);
    }
  }
  return {axes[0], axes[1]};
}

/// About how many elements a flow has on the cells of another grid.
template <int D>
double elements_on(const Space<D>& space, const CellTree<D>& cells) {
  double count = 0;
  for (int e = 0; e < space.n_elements(); ++e) {
    count += space.extent(e) / measure(cells.cell(cells.cell_at(space.element(e).frame.centre)));
  }
  return count;
}

}  // namespace XDGFIT_DETAIL
