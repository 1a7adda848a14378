// The limit on a run's wall time.
#pragma once

#include <chrono>
#include <optional>

#include "xdgfit/core/status.hpp"

namespace XDGFIT_DETAIL {

/// Called on its own thread at each check, if set. A binding to another language looks for Ctrl-C
/// there, and throws.
inline thread_local void (*heartbeat)() = nullptr;

/// Its clock starts when it is made. Whatever makes a pass over the whole grid checks it first.
class Deadline {
 public:
  Deadline() = default;
  explicit Deadline(std::optional<double> limit) : limit_(limit) {}

  [[nodiscard]] double seconds() const {
    return std::chrono::duration<double>(Clock::now() - began_).count();
  }

  [[nodiscard]] bool passed() const { return limit_ && seconds() > *limit_; }

  void check() const {
    if (heartbeat != nullptr) {
      heartbeat();
    }
    if (limit_ && passed()) {
      throw Interruption{failure_of(Status::time_limit, "the limit of ", *limit_,
                                    " s is reached; raise max_seconds, or resume from this "
                                    "solution")};
    }
  }

 private:
  using Clock = std::chrono::steady_clock;
  std::optional<double> limit_;
  Clock::time_point began_ = Clock::now();
};

}  // namespace XDGFIT_DETAIL
