// How much memory a run needs, and how much it may have.
#pragma once

#include <algorithm>
#include <cmath>
#include <string>

#include "xdgfit/options.hpp"
#include "xdgfit/space/basis.hpp"

#if __has_include(<sys/resource.h>) && __has_include(<unistd.h>)
#include <sys/resource.h>
#include <unistd.h>
#endif

namespace XDGFIT_DETAIL {

/// The least of a process's limits and its share of the machine's memory, where the system tells
/// them.
inline double available_memory([[maybe_unused]] int n_processes = 1) {
  double bytes = HUGE_VAL;
#if defined(RLIMIT_AS) && defined(_SC_PHYS_PAGES)
  if (const auto pages = sysconf(_SC_PHYS_PAGES); pages > 0) {
    bytes = static_cast<double>(pages) * static_cast<double>(sysconf(_SC_PAGESIZE)) / n_processes;
  }
  for (const auto resource : {RLIMIT_AS, RLIMIT_DATA}) {
    if (rlimit limit{}; getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY) {
      bytes = std::min(bytes, static_cast<double>(limit.rlim_cur));
    }
  }
#endif
  return bytes;
}

inline std::string bytes_text(double bytes) {
  return bytes < 1e9 ? message(std::ceil(bytes / 1e5) / 10, " MB")
                     : message(std::ceil(bytes / 1e8) / 10, " GB");
}

template <int D>
class MemoryBudget {
  // An accuracy that is out of reach should not take the whole machine.
  static constexpr double default_for_refinement = 4e9;
  // Unknowns are counted in an int, and so are a few arrays with several entries for each.
  static constexpr double most_unknowns = 4e8;
  static constexpr double most_on_all_ranks = 2e9;
  // The bytes of an element include its share of an outline of so many.
  static constexpr int usual_segments = 200;

 public:
  /// `n_segments` counts those of the body's outline that are in the domain.
  MemoryBudget(const Options& options, int n_variables, bool implicit, bool viscous, int n_segments)
      : limit_(limit_of(options)),
        refinement_limit_(refinement_limit_of(options, limit_)),
        unknowns_limit_(std::min(most_unknowns * ranks_of(options).size(), most_on_all_ranks)),
        n_variables_(n_variables),
        n_extra_segments_(std::max(n_segments - usual_segments, 0)),
        implicit_(implicit),
        in_blocks_(viscous || options.jacobian != JacobianMethod::exact ||
                   options.linear_solver != LinearSolver::block) {}

  [[nodiscard]] double refinement_limit() const { return refinement_limit_; }

  /// In bytes, from measured heaps: the geometry of cells and elements; for each unknown a few
  /// vectors; and in an implicit run its row of the matrix and of the factors, and GMRES's basis.
  [[nodiscard]] double need(double n_cells, double n_elements, int degree) const {
    const double block = block_size(degree);
    const double beyond_1d = (in_blocks_ ? 75 : (D == 3 ? 22 : 12)) * block + 1500;
    const double per_unknown = implicit_ ? (D == 1 ? 60 * block + 300 : beyond_1d) : 80;
    return (D == 3 ? 250 : 24) * n_cells + n_elements * (500 * D + block * per_unknown) +
           outline_need(degree);
  }

  /// Throws InputError if the user's own grid is too large.
  void require_memory(double n_cells, double n_elements, int degree) const {
    const double n_unknowns = std::round(n_elements * block_size(degree));
    const double bytes = need(n_cells, n_elements, degree);
    require(bytes <= limit_ || 2 * outline_need(degree) < bytes, "the body's outline has ",
            n_extra_segments_ + usual_segments, " segments, so the run needs about ",
            bytes_text(bytes), " of memory, but the limit is ", bytes_text(limit_),
            "; give fewer points, or round those of a smooth curve to the digits that are right");
    require(
        bytes <= limit_ && n_unknowns <= unknowns_limit_, "the grid has about ", n_unknowns,
        " unknowns at degree ", degree, " and needs about ", bytes_text(bytes), " of memory, but ",
        bytes > limit_ ? "the limit is " + bytes_text(limit_)
                       : message("the limit is ", unknowns_limit_, " unknowns"),
        "; give a coarser grid or a lower degree", implicit_ ? ", and ask for an accuracy" : "");
  }

 private:
  // Of all ranks together. They get equal shares of a run, so the poorest sets it.
  static double limit_of(const Options& options) {
    const Ranks& ranks = ranks_of(options);
    const double own = available_memory(ranks ? ranks.checked().n_on_this_machine() : 1);
    return -ranks.greatest(-std::min(options.memory_limit.value_or(HUGE_VAL), own * ranks.size()));
  }

  // Ranks are there for large runs. Theirs grows with the machines, and not with the ranks on one.
  static double refinement_limit_of(const Options& options, double limit) {
    if (ranks_of(options).any(options.memory_limit.has_value())) {
      return limit;
    }
    return ranks_of(options) ? limit / 2 : std::min(limit, default_for_refinement);
  }

  // Each segment cuts off a patch. Its table of modes and slopes is held for a few trial steps.
  [[nodiscard]] double outline_need(int degree) const {
    const double n_points = (degree + 2) * (degree + 4);
    return n_extra_segments_ * (12000 + 36 * n_points * (5 + 3 * count_modes<D>(degree)));
  }

  [[nodiscard]] double block_size(int degree) const {
    return n_variables_ * count_modes<D>(degree);
  }

  double limit_;
  double refinement_limit_;
  double unknowns_limit_;
  int n_variables_;
  int n_extra_segments_;
  bool implicit_;
  bool in_blocks_;  // whether the matrix is stored whole
};

}  // namespace XDGFIT_DETAIL
