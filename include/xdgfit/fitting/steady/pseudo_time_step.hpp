// One step of a march to a steady state.
#pragma once

#include <functional>
#include <limits>
#include <optional>

#include "xdgfit/fitting/run.hpp"
#include "xdgfit/fitting/steady/step_control.hpp"
#include "xdgfit/fitting/steady/trouble.hpp"

namespace XDGFIT_DETAIL {

/// An implicit integrator, with its type erased.
struct StepRule {
  std::function<double(double)> first;
  std::function<double(double, double)> next;
};

template <Equations E>
double first_step(const Run<E>& run, const StepRule& rule) {
  const double step = rule.first(run.model.length / run.model.speed);
  require_positive("the integrator's time step", step);
  return step;
}

/// What round-off leaves of the residual: that of the fluxes, and in cut cells that of the
/// coordinates, which may be far larger than the cell.
template <int D>
double round_off_of(const Space<D>& space, double length) {
  double sum = 0;
  double extent = 0;
  for (int e = 0; e < space.n_elements(); ++e) {
    const Element& element = space.mesh().elements[e];
    const Box<D> cell = space.mesh().cells().cell(element.cell);
    const double h = shortest_side(cell);
    const double digits = element.whole ? 1 : std::max(1.0, norm(cell.lower) / h);
    sum += space.extent(e) * std::pow(D * digits * length / h, 2);
    extent += space.extent(e);
  }
  return 2 * std::numeric_limits<double>::epsilon() * std::pow(space.degree() + 1, 2) *
         std::sqrt(sum / extent);
}

/// Takes a linearised implicit Euler step, shortened until it is acceptable, and remembers what
/// shortened it.
template <Equations E>
class PseudoTimeStep {
  static constexpr int dim = E::dimension;

 public:
  PseudoTimeStep(Run<E>& run, const StepRule& rule, Newton<E>& newton)
      : run_(run), rule_(rule), newton_(newton) {}

  /// Nothing if no share of the step is acceptable. Either way it sets the length of the next one.
  /// With `keep_room`, it stays clear of the edge of the admissible set.
  std::optional<Evaluated<dim>> take(const Evaluated<dim>& from, double tolerance, bool keep_room) {
    double& time_step = run_.progress.step;
    const double before = from.size;
    failure_.reset();
    cramped_.clear();
    try {
      // The linear solve follows the residual, for quadratic convergence, but need not beat a
      // fifth of the tolerance.
      const double forcing = std::clamp(std::max(0.3 * before, 0.2 * tolerance / before),
                                        StepControl::tightest_solve, StepControl::loosest_solve);
      newton_.find_direction(from, from.r, 1 / time_step, forcing);
    } catch (const Failure& failure) {
      failure_ = failure;
      time_step = std::min(time_step, StepControl::newton_like * first_step(run_, rule_)) / 4;
      return std::nullopt;
    }
    double share = newton_.safe_share(from);
    drifting_ = share < 1;
    share = keep_room ? roomy_share(from, share) : share;
    const double first = first_step(run_, rule_);
    const bool high_order = from.space->degree() > 0;
    const double base = drifting_ || !high_order
                            ? before
                            : std::clamp(StepControl::above_least * run_.progress.least,
                                         StepControl::tightened * before, before);
    for (int attempt = 0; attempt < StepControl::n_halvings; ++attempt, share /= 2) {
      try {
        Evaluated<dim> next = newton_.evaluate(newton_.stepped(from, share));
        const bool remerged = next.space->mesh().merges != from.space->mesh().merges;
        // At degree 0 in a steep duct that rise has no useful bound.
        const bool excused = remerged && attempt > 0 && dim == 1 && !high_order;
        if (excused || next.size < StepControl::tolerated_rise * base +
                                       (remerged && attempt > 0 ? StepControl::remerge_rise : 0)) {
          const double cut =
              (attempt == 0 ? 1 : 0.25) *
              (high_order && drifting_ && time_step > first ? StepControl::behind_drift : 1);
          time_step = share == 1 ? rule_.next(time_step, before / next.size)
                                 : cut * std::min(time_step, StepControl::newton_like * first);
          time_step =
              std::min(time_step, StepControl::longest * run_.model.length / run_.model.speed);
          return next;
        }
      } catch (const Failure& failure) {
        failure_ = failure;
      }
    }
    time_step = std::min(time_step, 10 * first) / 8;
    return std::nullopt;
  }

  /// The cells that hold up the march, if any do. The step took the residual from `before` to
  /// `now`.
  [[nodiscard]] Trouble trouble(const Evaluated<dim>& now, double before) {
    const int idle = run_.progress.idle_steps;
    Trouble found = cramped_;
    const bool stuck =
        now.space->degree() > 0 && !drifting_ && idle % StepControl::next_damping == 0 &&
        idle >= (now.space->mesh().domain->damping.empty() ? StepControl::first_damping
                                                           : StepControl::next_damping) &&
        now.size > StepControl::converging * before &&
        now.size > 100 * round_off_of(*now.space, run_.model.length);
    if (stuck && found.empty()) {
      newton_.evaluate(now.field());
      add_restless_elements<E::n_variables>(*now.space, now.r, newton_.system().weights(), found);
    }
    return found;
  }

  /// Whether a front's travel cut the last step short.
  [[nodiscard]] bool drifting() const { return drifting_; }

  /// What else cut it short, or went wrong after it.
  Fault& failure() { return failure_; }

 private:
  // Shortens a step that would bring elements to the edge of the admissible set, and notes their
  // cells.
  double roomy_share(const Evaluated<dim>& from, double share) {
    if (dim == 1 || from.space->degree() == 0 || run_.progress.phase != Phase::fitting) {
      return share;
    }
    const auto cramped = [&] {
      return cramped_cells(run_.model, from, newton_.direction(), share);
    };
    cramped_ = cramped();
    for (int k = 1; k < StepControl::n_halvings && !(k == 1 ? cramped_ : cramped()).empty(); ++k) {
      share /= 2;
    }
    return share;
  }

  Run<E>& run_;
  const StepRule& rule_;
  Newton<E>& newton_;
  Trouble cramped_;
  bool drifting_ = false;
  Fault failure_;
};

}  // namespace XDGFIT_DETAIL
