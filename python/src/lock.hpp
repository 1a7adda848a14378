// Work without the interpreter's lock, which Ctrl-C and the interpreter's exit can still end.
#pragma once

#include <pybind11/pybind11.h>

#include <chrono>
#include <concepts>
#include <optional>
#include <thread>
#include <xdgfit/core/deadline.hpp>

namespace binding {

namespace py = pybind11;

/// Releases the interpreter's lock for its lifetime. That lock also guards the static members.
class Work {
 public:
  Work() {
    check();
    // The library's copy in this module serves nothing else, so the heartbeat may stay.
    xdgfit::detail::heartbeat = beat;
    ++n_running_;
    release_.emplace();
  }
  Work(const Work&) = delete;
  Work(Work&&) = delete;
  Work& operator=(const Work&) = delete;
  Work& operator=(Work&&) = delete;
  ~Work() {
    release_.reset();
    --n_running_;
  }

  /// At the exit. A daemon thread that asked for the lock any later would abort the process. One
  /// that is stuck in its callback never ends, and a forked child only inherits the count.
  static void end_all() {
    exiting_thread_ = std::this_thread::get_id();
    for (auto waited = 0 * pause; n_running_ > 0 && waited < longest_wait; waited += pause) {
      const py::gil_scoped_release release;
      std::this_thread::sleep_for(pause);
    }
  }

 private:
  static constexpr std::chrono::milliseconds pause{100};  // between two requests for the lock
  static constexpr std::chrono::seconds longest_wait{5};  // far above a run's time between those

  static void check() {
    if (exiting_thread_ && exiting_thread_ != std::this_thread::get_id()) {
      PyErr_SetNone(PyExc_SystemExit);
      throw py::error_already_set();
    }
    if (PyErr_CheckSignals() != 0) {
      throw py::error_already_set();
    }
  }

  static void beat() {
    using Clock = std::chrono::steady_clock;
    thread_local Clock::time_point next;
    if (Clock::now() >= next) {
      next = Clock::now() + pause;
      const py::gil_scoped_acquire lock;
      check();
    }
  }

  static inline int n_running_ = 0;
  static inline std::optional<std::thread::id> exiting_thread_;
  std::optional<py::gil_scoped_release> release_;
};

using Unlocked = py::call_guard<Work>;

template <std::invocable Task>
auto unlocked(const Task& task) {
  const Work work;
  return task();
}

}  // namespace binding
