// Bounds what fronts cost in 1D, in steps.
//
// Thin elements shorten the step. Each step adds 1 to a debt, and the time that passes pays it off
// at a few times the rate at which capturing would take steps. As the debt grows, thin elements are
// followed less exactly and weak waves get no front. Beyond a limit, crowded fronts are released.
#pragma once

#include <algorithm>
#include <cmath>

namespace XDGFIT_DETAIL {

struct StepBudget {
  /// The steps that a run may take for each one of capturing, before its debt grows.
  static constexpr double allowance = 4;

  double crossing;  // the steps in which capturing takes a wave through the grid
  double debt;

  /// After a step of `share` times that of capturing.
  void charge(double share) {
    constexpr double most_savings = 3;  // in crossings; a calm past should not pay for any storm
    debt = std::max(debt + 1 - allowance * share, -most_savings * crossing);
  }

  /// The relative error, times its extent in cells, that freezing an element may cause in a step.
  [[nodiscard]] double tolerance() const {
    constexpr double finest = 1e-10;
    constexpr double coarsest = 1e-4;
    return finest * std::pow(coarsest / finest, std::clamp(debt / limit(), 0.0, 1.0));
  }

  /// Whether fronts must go. A long run may borrow from the steps that capturing has yet to take.
  [[nodiscard]] bool exhausted(double steps_to_come) const {
    constexpr double most_borrowed = 20;  // in crossings
    return debt > limit() + std::min(1.5 * steps_to_come, most_borrowed * crossing);
  }

 private:
  // A shock tube runs for a third of a crossing, so this keeps it within 10 times capturing.
  [[nodiscard]] double limit() const { return 0.75 * crossing; }
};

}  // namespace XDGFIT_DETAIL
