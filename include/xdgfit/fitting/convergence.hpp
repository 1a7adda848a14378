// A convergence study, for users' own verification.
#pragma once

#include <cmath>
#include <functional>
#include <optional>
#include <vector>

#include "xdgfit/core/errors.hpp"

namespace xdgfit {

/// One grid of a convergence study.
struct ConvergenceRow {
  int n_cells = 0;                ///< Per direction.
  double error = 0;               ///< As the study's function measured it.
  std::optional<double> order{};  ///< Observed from the grid before; none if an error is 0.
};

/// Calls `error_on(n_cells)` for each grid, and reports the observed orders. Throws InputError
/// unless the counts ascend and the errors are finite and not negative.
inline std::vector<ConvergenceRow> convergence_study(const std::vector<int>& cell_counts,
                                                     const std::function<double(int)>& error_on) {
  std::vector<ConvergenceRow> rows;
  for (const int n : cell_counts) {
    const ConvergenceRow before = rows.empty() ? ConvergenceRow{} : rows.back();
    detail::require(n > before.n_cells, "the study has ", n, " cells after ", before.n_cells,
                    "; give ascending counts");
    ConvergenceRow row{n, error_on(n)};
    detail::require(row.error >= 0 && std::isfinite(row.error), "the error on ", n, " cells is ",
                    row.error, "; return a norm");
    if (before.error > 0 && row.error > 0) {
      row.order =
          std::log(before.error / row.error) / std::log(static_cast<double>(n) / before.n_cells);
    }
    rows.push_back(row);
  }
  return rows;
}

}  // namespace xdgfit
