// Small helpers for assertions.
#pragma once

#include <cstdlib>
#include <optional>
#include <random>
#include <string>
#include <string_view>
#include <xdgfit/core/errors.hpp>

namespace flows {

/// The message of the InputError that `action` throws, or "" if it throws none.
template <class F>
std::string refusal(const F& action) {
  try {
    static_cast<void>(action());
  } catch (const xdgfit::InputError& error) {
    return error.what();
  }
  return "";
}

inline bool mentions(const std::string& text, std::string_view part) {
  return text.find(part) != std::string::npos;
}

/// XDGFIT_SWEEP overrides the number of cases.
inline int sweep_size(int sample) {
  const char* text = std::getenv("XDGFIT_SWEEP");  // NOLINT(concurrency-mt-unsafe): no test sets it
  return text != nullptr ? std::stoi(text) : sample;
}

/// The time that each case of a whole sweep gets. A sample has no limit, so no test is timed.
inline std::optional<double> sweep_seconds(double limit) {
  return sweep_size(0) > 0 ? std::optional(limit) : std::nullopt;
}

/// Seeded numbers that are the same with every standard library.
class Dice {
 public:
  explicit Dice(unsigned seed) : engine_(seed) {}
  double operator()(double low, double high) {
    return low + (high - low) * static_cast<double>(engine_()) / 4294967296.0;
  }
  int pick(int low, int high) { return low + static_cast<int>((*this)(0, high - low + 1)); }

 private:
  std::mt19937 engine_;
};

}  // namespace flows
