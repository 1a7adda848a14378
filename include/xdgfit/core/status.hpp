// How a run can end.
#pragma once

#include <array>
#include <concepts>
#include <cstdint>
#include <new>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>

#include "xdgfit/core/errors.hpp"

namespace xdgfit {

/// How a run ended. After a failure the solution is the last good state.
enum class Status : std::uint8_t {
  converged,          ///< A steady run met its tolerance.
  finished,           ///< A time-accurate run reached its end time.
  stopped,            ///< The observer asked to stop.
  step_limit,         ///< The steps ran out.
  not_converged,      ///< No step makes progress.
  invalid_state,      ///< A state is NaN or not admissible.
  wrong_position,     ///< The indicator's root is not the shock.
  front_left_domain,  ///< The domain does not hold the front.
  front_collision,    ///< The front crosses itself or hits a body.
  shock_detached,     ///< A pinned shock cannot stay attached.
  subsonic_outflow,   ///< The flow through a supersonic outflow is not supersonic.
  unresolved,         ///< The cells are too coarse for the result to be trusted.
  accuracy_not_met,   ///< The flow is steady, but its error is above Options::accuracy.
  out_of_memory,      ///< The run needs more memory than it may or can have.
  out_of_range,       ///< The flow leaves the range in which the gas's model holds.
  time_limit,         ///< Options::max_seconds have passed.
  choked,  ///< A duct cannot pass its gas: an inlet does not start, or a mass flow is too large.
};

/// The enumerator's name.
constexpr std::string_view to_string(Status status) {
  constexpr std::array<std::string_view, 17> names{"converged",
                                                   "finished",
                                                   "stopped",
                                                   "step_limit",
                                                   "not_converged",
                                                   "invalid_state",
                                                   "wrong_position",
                                                   "front_left_domain",
                                                   "front_collision",
                                                   "shock_detached",
                                                   "subsonic_outflow",
                                                   "unresolved",
                                                   "accuracy_not_met",
                                                   "out_of_memory",
                                                   "out_of_range",
                                                   "time_limit",
                                                   "choked"};
  return names.at(static_cast<std::size_t>(status));
}

}  // namespace xdgfit

namespace XDGFIT_DETAIL {

/// Unwinds a failed step. The drivers retry or turn it into a Status; it never reaches the user.
class Failure : public std::runtime_error {
 public:
  Failure(Status status, const std::string& text, bool users_own = false)
      : std::runtime_error(text), status_(status), users_own_(users_own) {}
  [[nodiscard]] Status status() const { return status_; }

  /// Whether a function of the user's is at fault, which another start would only hide.
  [[nodiscard]] bool is_users_own() const { return users_own_; }

 private:
  Status status_;
  bool users_own_;
};

template <Printable... Parts>
Failure failure_of(Status status, const Parts&... parts) {
  return {status, message(parts...)};
}

template <Printable... Parts>
[[noreturn]] void fail(Status status, const Parts&... parts) {
  throw failure_of(status, parts...);
}

/// Ends a run that has done nothing wrong: at a limit, or at its observer's wish. It is no Failure,
/// so that no retry can catch it.
struct Interruption {
  Failure cause;
};

/// Whether a run with this status can be resumed.
constexpr bool is_interrupted(Status status) {
  return status == Status::step_limit || status == Status::time_limit || status == Status::stopped;
}

/// What a check has found wrong, if anything.
using Fault = std::optional<Failure>;

inline void fail_on(const Fault& fault) {
  if (fault) {
    throw Failure(*fault);
  }
}

/// Runs some work, and returns its failure, if it has one. An interruption passes through.
template <std::invocable Work>
Fault failure_in(const Work& work) {
  try {
    work();
    return {};
  } catch (const Failure& failure) {
    return failure;
  }
}

/// Runs some work, and returns what has failed or interrupted it, if anything has.
template <std::invocable Work>
Fault fault_of(const Work& work) {
  try {
    return failure_in(work);
  } catch (const Interruption& interruption) {
    return interruption.cause;
  } catch (const std::bad_alloc&) {
    return Failure(
        Status::out_of_memory,
        "the memory ran out; lower the degree, or give a coarser grid or a memory_limit");
  }
}

}  // namespace XDGFIT_DETAIL
