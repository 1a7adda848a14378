// What a run shows to its observer, and what it returns.
#pragma once

#include <functional>

#include "xdgfit/solution.hpp"
#include "xdgfit/summary.hpp"

namespace xdgfit {

/// What an observer sees after a step.
template <Equations E>
struct Step : Record {
  bool output = false;  ///< Whether the time is one of Options::output_times.
  /// Makes the present solution. Call it in the observer.
  std::function<Solution<E>()> solution{};
};

/// Called after each step. It returns false to stop the run.
template <Equations E>
using Observer = std::function<bool(const Step<E>&)>;

/// What a run returns.
template <Equations E>
struct Result {
  Solution<E> solution;  ///< After a failure, the last good state.
  Summary summary;       ///< Status and history.
};

}  // namespace xdgfit
