// The cells on which a steady fit in a duct starts.
#pragma once

#include <cmath>

#include "xdgfit/fitting/start/resolution.hpp"
#include "xdgfit/geometry/cells/refinement.hpp"
#include "xdgfit/space/cross_section.hpp"

namespace XDGFIT_DETAIL {

/// At a throat with a kink the flow has an infinite slope, and the mass flux an error of first
/// order, so the cells shrink towards it. With `generously`, all cells are finer too.
inline DomainPtr<1> duct_cells(const DomainPtr<1>& domain, const CrossSection<1>& section,
                               Fineness fineness) {
  constexpr double throat_cell = 1e-5;  // over the duct's length
  constexpr double grading = 1;      // a cell is split within so many of its widths of the throat
  constexpr double widening = 0.05;  // of the area in a cell, up to which degree 0 is a fair start
  constexpr int least_halvings = 2;
  constexpr int most_halvings = 6;
  if (fineness == Fineness::held) {
    return domain;
  }
  const Axis& axis = domain->cells.line();
  Refinement<1> cells(domain->cells);
  for (const double x : section.kinks) {
    const double size = throat_cell * measure(domain->cells.domain());
    if (section(x) <= std::min(section(x - size), section(x + size))) {
      cells.split_near(x, size, grading);
    }
  }
  for (int i = 0; i < axis.n_cells() && fineness == Fineness::generously; ++i) {
    const double change = std::abs(std::log(section(axis[i + 1]) / section(axis[i])));
    const double parts = std::clamp(change / widening, std::ldexp(1.0, least_halvings),
                                    std::ldexp(1.0, most_halvings));
    const double width = axis[i + 1] - axis[i];
    for (int k = 0; k < parts; ++k) {
      cells.split_near(axis[i] + width * (k + 0.5) / std::ceil(parts), 1.01 * width / parts, 0);
    }
  }
  return cells.changed() ? with_cells(*domain, cells.tree()) : domain;
}

}  // namespace XDGFIT_DETAIL
