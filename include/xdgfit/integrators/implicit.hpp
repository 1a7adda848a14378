// Integrators for steady runs. Both take implicit Euler steps; they differ in the step size.
#pragma once

#include <algorithm>
#include <concepts>

#include "xdgfit/core/errors.hpp"

namespace xdgfit {

/// A rule for pseudo-time steps. `first_step` is given the time in which the fastest wave crosses
/// the domain's or body's length; `next_step` the last step and the factor by which it reduced
/// the residual.
template <class I>
concept ImplicitIntegrator = requires(const I& integrator, double x) {
  { integrator.first_step(x) } -> std::convertible_to<double>;
  { integrator.next_step(x, x) } -> std::convertible_to<double>;
};

/// The paper's integrator: implicit Euler with a fixed step.
struct ImplicitEuler {
  double time_step = 0.1;  ///< In the problem's units of time.

  /// The fixed step.
  [[nodiscard]] double first_step(double /*crossing_time*/) const { return time_step; }

  /// Back towards the fixed step, if a failure has shortened it.
  [[nodiscard]] double next_step(double step, double /*reduction*/) const {
    return std::min(2 * step, time_step);
  }
};

/// Steps that grow as the residual falls, until the method is Newton's.
struct PseudoTransient {
  double first = 1;  ///< The first step, in crossing times.

  /// The first step.
  [[nodiscard]] double first_step(double crossing_time) const { return first * crossing_time; }

  /// Grows faster than the residual falls, and shrinks only if it rises much.
  [[nodiscard]] static double next_step(double step, double reduction) {
    return step * std::clamp(2 * reduction * std::max(reduction, 1.0), 0.25, 1000.0);
  }
};

}  // namespace xdgfit
