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
/// Threads wake only for `least_calls` each.
template <std::invocable<int, int> Body>
void parallel_for(int n, [[maybe_unused]] int threads, const Body& body,
                  [[maybe_unused]] int least_calls = 4) {
#ifdef _OPENMP
  if (threads > 1 && n >= least_calls * threads) {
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

/// Does two jobs that cannot be shared out, on a thread each.
template <std::invocable First, std::invocable Second>
void side_by_side(int threads, const First& first, const Second& second) {
  parallel_for(2, std::min(threads, 2), [&](int i, int) { i == 0 ? first() : second(); }, 1);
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
