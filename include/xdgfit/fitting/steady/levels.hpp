// Coarser copies of a fine grid. A front moves half a cell a step, so it is placed on them first.
#pragma once

#include <algorithm>
#include <vector>

#include "xdgfit/assembly/model.hpp"

namespace xdgfit::detail {

/// Every few nodes of an axis.
inline Axis thinned(const Axis& fine, int n_cells) {
  std::vector<double> nodes;
  for (int i = 0; i <= n_cells; ++i) {
    nodes.push_back(fine[static_cast<int>(Offset{i} * fine.n_cells() / n_cells)]);
  }
  return Axis::from_nodes(std::move(nodes));
}

/// A domain and coarser ones, down to 40 cells in 1D and to a tenth of `length` in 2D.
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

}  // namespace xdgfit::detail
