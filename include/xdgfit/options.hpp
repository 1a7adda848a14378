// How to solve.
#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <vector>

#include "xdgfit/core/errors.hpp"
#include "xdgfit/core/ranks/ranks.hpp"

namespace xdgfit {

/// How a cut-cell indicator's root is found.
enum class Search : std::uint8_t {
  bisection,  ///< The paper's method.
  secant,     ///< Regula falsi with the Illinois rule: fewer steps where the indicator is smooth.
};

/// How Newton's matrix is made.
enum class JacobianMethod : std::uint8_t {
  exact,               ///< From dual numbers.
  finite_differences,  ///< The paper's method, with many columns for each residual.
};

/// How Newton's linear system is solved in 2D.
enum class LinearSolver : std::uint8_t {
  block,      ///< GMRES with block factors, and the sparse LU as the fallback.
  sparse_lu,  ///< A complete sparse block LU alone.
};

/// Settings of a run. None needs tuning.
struct Options {
  /// A steady run ends at this RMS time derivative, in units of the inflow and the body or duct.
  /// On grids so fine that round-off is larger, it ends at round-off. In 3D, where steps are dear,
  /// this default stands for a 30th of the accuracy, or 1e-6 without one.
  double tolerance = 1e-10;
  /// The most steps in this call: Newton steps, trial positions or time steps. By default 1,000
  /// in a steady run and ten million in a time-accurate one.
  std::optional<int> max_steps{};
  double agglomeration_threshold = 0.3;  ///< A smaller share of a cell merges with a neighbour.
  int near_band = 1;                     ///< Cells between a cut cell and its reference states.
  Search search = Search::bisection;     ///< For cut-cell indicators.
  double position_tolerance = 1e-6;      ///< The width, in cells, at which that search ends.
  JacobianMethod jacobian = JacobianMethod::exact;   ///< For implicit steps.
  LinearSolver linear_solver = LinearSolver::block;  ///< For implicit steps.
  double viscosity = 1;                ///< Strength where shocks are captured; 0 turns it off.
  std::vector<double> output_times{};  ///< A time-accurate run lands on each; see Step::output.
  int threads = 1;                     ///< With OpenMP. Results do not depend on it.
  /// A steady run refines its cells until this, such as 1e-4, bounds Summary::error_estimate and
  /// the relative errors of a body's loads or a duct's mass flow; or those of ShockFitter::outputs
  /// alone. Without it, a fit refines only where the answer would be about 1% off.
  std::optional<double> accuracy{};
  bool hold_grid = false;  ///< Never refine, as for a convergence study.
  /// In bytes. By default a grid may take all that the process can have, and refinement 4 GB.
  std::optional<double> memory_limit{};
  /// Time-accurate: the longest step. It also bounds how short a pulse in a boundary or a source is
  /// sure to be seen; without it, that is a 4000th of the run.
  std::optional<double> max_time_step{};
  /// The limit on wall time. The run then ends with Status::time_limit and its best flow.
  std::optional<double> max_seconds{};
  /// The processes that share a 3D run. All must make the same calls with the same input.
  Communicator communicator{};
};

}  // namespace xdgfit

namespace XDGFIT_DETAIL {

inline const Ranks& ranks_of(const Options& options) { return Access::data(options.communicator); }

/// The options with the tolerance that a steady run in D dimensions has.
template <int D>
Options with_own_tolerance(Options options) {
  if (D == 3 && options.tolerance == Options().tolerance) {
    options.tolerance = std::max(options.tolerance, options.accuracy.value_or(3e-5) / 30);
  }
  return options;
}

inline void validate(const Options& options) {
  require_positive("the tolerance", options.tolerance);
  require_positive("the position tolerance", options.position_tolerance);
  require(options.max_steps.value_or(0) >= 0, "max_steps is ", options.max_steps.value_or(0),
          "; give 0 or more");
  require(options.agglomeration_threshold >= 0.01 && options.agglomeration_threshold <= 0.7,
          "the agglomeration threshold is ", options.agglomeration_threshold, "; give 0.01 to 0.7");
  require(options.near_band >= 1, "the near band's width is ", options.near_band,
          "; give 1 or more");
  require(options.viscosity >= 0 && options.viscosity < 1e6, "the viscosity is ", options.viscosity,
          "; give 0, or a factor near 1");
  require(options.threads >= 1 && options.threads <= 1024, "the number of threads is ",
          options.threads, "; give 1 to 1024");
  if (options.accuracy) {
    require(*options.accuracy > 0 && *options.accuracy < 1, "the accuracy is ", *options.accuracy,
            "; give a relative error between 0 and 1, such as 1e-4");
  }
  if (options.max_time_step) {
    require_positive("max_time_step", *options.max_time_step);
  }
  if (options.max_seconds) {
    require_positive("max_seconds", *options.max_seconds);
  }
  if (options.memory_limit) {
    require_positive("the memory limit", *options.memory_limit);
  }
  for (const double time : options.output_times) {
    require(std::isfinite(time), "an output time is ", time, "; give finite times");
  }
}

}  // namespace XDGFIT_DETAIL
