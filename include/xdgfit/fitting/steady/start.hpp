// What a way to start a steady fit is.
#pragma once

#include <functional>
#include <optional>
#include <string_view>

#include "xdgfit/fitting/steady/marcher.hpp"

namespace xdgfit::detail {

/// How much longer than the integrator's first step a march begins with.
struct Boldness {
  static constexpr double cold = 1;
  static constexpr double warm = 100;  // from a flow that is nearly steady
  static constexpr double hot = 1e4;   // from this very flow on other cells
};

/// What a march begins with.
template <int D>
struct Launch {
  Iterate<D> at;
  double boldness = Boldness::cold;
  bool resumes = false;  // with the step control of the run's start
};

/// Where and how an attempt runs.
template <int D>
struct Site {
  DomainPtr<D> domain;
  Phase phase = Phase::fitting;
};

/// `make` gives nothing if this start does not suit the problem.
template <int D>
struct Start {
  std::string_view name;
  std::function<std::optional<Launch<D>>(const Site<D>&)> make;
};

/// Has `from_solution()`, for an earlier solution with fronts, and the list `from_scratch()`.
template <Equations E, int D = E::dimension>
class Starts;

}  // namespace xdgfit::detail
