// What a file cannot say about itself.
#pragma once

#include <string>
#include <vector>

#include "xdgfit/core/config.hpp"

namespace xdgfit {

/// Options of read_flow, read_columns, read_body and read_contours.
struct ReadOptions {
  /// A name for every column, where there is no header or to override it. A name that means
  /// nothing, such as "-", skips its column. For Clawpack and VTK, all but the coordinates.
  std::vector<std::string> columns{};
  /// R in p = rho R T, in the file's units. It is needed where T stands in for density or pressure.
  double gas_constant = 0;
  /// '.' or ','; the other one may then group thousands. With 0 the file's numbers decide.
  char decimal_mark = 0;
};

}  // namespace xdgfit
