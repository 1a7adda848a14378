// Loops on OpenMP threads, where the user's build has them.
#pragma once

#include <algorithm>
#include <concepts>
#include <exception>

#include "xdgfit/core/config.hpp"

#ifdef _OPENMP
#include <omp.h>
#endif

namespace XDGFIT_DETAIL {

/// Calls body(i, thread) for i in [0, n). No two calls may write the same place, so the result
/// does not depend on the thread count. The exception of the lowest i reaches the caller.
template <std::invocable<int, int> Body>
void parallel_for(int n, [[maybe_unused]] int threads, const Body& body) {
#ifdef _OPENMP
  if (threads > 1 && n >= 4 * threads) {
    std::exception_ptr failure;
    int failed_at = n;
    const int chunk = std::max(1, n / (16 * threads));
#pragma omp parallel for num_threads(threads) schedule(dynamic, chunk)
    for (int i = 0; i < n; ++i) {
      try {
        body(i, omp_get_thread_num());
      } catch (...) {
#pragma omp critical(xdgfit_failure)
        if (i < failed_at) {
          failed_at = i;
          failure = std::current_exception();
        }
      }
    }
    if (failure) {
      std::rethrow_exception(failure);
    }
    return;
  }
#endif
  for (int i = 0; i < n; ++i) {
    body(i, 0);
  }
}

/// The length of the runs into which loops over all unknowns are cut. It does not depend on the
/// thread count, so neither does the round-off of sums.
inline constexpr int run_length = 2048;

/// Calls body(first, count) for runs that cover [0, n).
template <std::invocable<int, int> Body>
void parallel_runs(int n, int threads, const Body& body) {
  parallel_for((n + run_length - 1) / run_length, threads,
               [&](int k, int) { body(k * run_length, std::min(run_length, n - k * run_length)); });
}

}  // namespace XDGFIT_DETAIL
