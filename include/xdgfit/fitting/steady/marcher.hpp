// Pseudo-transient continuation to a steady state, raising the degree step by step.
#pragma once

#include <functional>
#include <limits>

#include "xdgfit/fitting/start/first_front.hpp"

namespace xdgfit::detail {

/// An implicit integrator, with its type erased.
struct StepRule {
  std::function<double(double)> first;
  std::function<double(double, double)> next;
};

template <Equations E>
NewtonRules newton_rules(const Run<E>& run) {
  return {run.request.options.jacobian == JacobianMethod::exact,
          run.request.options.linear_solver == LinearSolver::sparse_lu};
}

template <Equations E>
double first_step(const Run<E>& run, const StepRule& rule) {
  const double step = rule.first(run.model.length / run.model.speed);
  require_positive("the integrator's time step", step);
  return step;
}

/// The x of the first front or marker, for the history.
template <int D>
double leading_position(const Fronts<D>& fronts) {
  if constexpr (D == 1) {
    return fronts.empty() ? 0 : fronts[0].position;
  } else {
    return fronts.empty() ? 0 : fronts.arcs[0].spline.markers[0][0];
  }
}

/// The constants of pseudo-time stepping. Steps are in units of the integrator's first.
struct StepControl {
  /// Lower degrees only have to bring the next one into reach of Newton's method.
  static constexpr double loose_tolerance = 3e-3;
  /// A lower degree that stalls within this factor of that is still a usable start.
  static constexpr double usable_stall = 30;
  /// Steps without progress before a march gives up. A front may drift for this long.
  static constexpr int patience = 40;
  /// The same for a rough capture, which shows the shock even if it stalls.
  static constexpr int search_patience = 15;
  /// The residual must fall below this share of its least value to count as progress.
  static constexpr double progress = 0.98;
  /// The same at round-off, where it jitters by more than that.
  static constexpr double progress_at_round_off = 0.5;
  /// A step may raise the residual by this factor, since the way to a steady state is not downhill.
  static constexpr double tolerated_rise = 3;
  /// Halvings of one direction; after that a shorter time step gives a better one.
  static constexpr int n_halvings = 4;
  /// Longer steps are Newton's in all but name, so a setback must first come down to this.
  static constexpr double newton_like = 100;
  /// In crossing times. It keeps the time term from vanishing in round-off.
  static constexpr double longest = 1e13;
  /// The bounds of the linear solver's tolerance. An exact solve is wasted far from the solution.
  static constexpr double tightest_solve = 1e-3;
  static constexpr double loosest_solve = 1e-2;
};

template <Equations E>
class Marcher {
  static constexpr int dim = E::dimension;

 public:
  Marcher(Run<E>& run, StepRule rule, const FrontLaw<E>& law)
      : run_(run),
        rule_(std::move(rule)),
        newton_(run.model, run.request.kernels, newton_rules(run)) {
    newton_.rules().law = law;
    newton_.rules().time = run.time;
  }

  [[nodiscard]] const Evaluated<dim>& current() const { return current_; }

  /// The size of the residual of a candidate for a start.
  double residual_of(const Iterate<dim>& start, Phase phase) {
    apply_rules(phase);
    return newton_.evaluate(start).size;
  }

  /// The run's start, if it is this very run, interrupted in the given phase on the grid of
  /// `roots`.
  std::optional<Iterate<dim>> interrupted(Phase phase, const DomainPtr<dim>& roots) {
    const Snapshot<E>* start = run_.request.start;
    const DomainPtr<dim> cells = run_.start_cells(roots);
    if (!cells || start->progress.target_degree != run_.degree() ||
        start->progress.phase != phase) {
      return std::nullopt;
    }
    Iterate<dim> at = run_.resumed(cells);
    const auto own_total = std::exchange(run_.progress.total, start->progress.total);
    const double residual = residual_of(at, phase);
    run_.progress.total = own_total;
    const bool same = std::abs(residual - start->progress.residual) <= 1e-6 * residual + 1e-12;
    return same ? std::optional(std::move(at)) : std::nullopt;
  }

  /// Marches with no front from the run's start, or goes on where that was interrupted.
  void capture(Phase phase, const DomainPtr<dim>& domain) {
    if (auto at = interrupted(phase, domain)) {
      resume(std::move(*at));
    } else {
      solve(run_.projected(run_.profile, domain, {}, 0), phase);
    }
  }

  /// Captures the flow roughly. A march that stalls still shows where the shock is.
  Iterate<dim> capture_roughly(const DomainPtr<dim>& domain) {
    try {
      capture(Phase::searching, domain);
    } catch (const Failure& failure) {
      if (run_.interrupted(failure.status()) || !current_.space) {
        throw;
      }
    }
    return current_.field();
  }

  /// Marches from a start to the steady state at the run's degree. `boldness` lengthens the first
  /// step.
  void solve(Iterate<dim> start, Phase phase, double boldness = 1) {
    run_.progress = {phase, run_.degree(),      0, HUGE_VAL, boldness * first_step(run_, rule_),
                     0,     run_.progress.total};
    run_.progress.step = std::min(run_.progress.step, rule_.next(run_.progress.step, 1));
    raise_degree(std::move(start));
  }

  /// The same, with the step control of the run's start.
  void resume(Iterate<dim> start) {
    run_.progress = run_.request.start->progress;
    raise_degree(std::move(start));
  }

 private:
  void raise_degree(Iterate<dim> start) {
    Progress& progress = run_.progress;
    apply_rules(progress.phase);
    accept(newton_.evaluate(std::move(start)));
    while (true) {
      const int degree = current_.space->degree();
      const bool last = degree == progress.target_degree;
      march(last && progress.phase != Phase::searching ? run_.request.options.tolerance
                                                       : StepControl::loose_tolerance,
            last);
      if (last) {
        break;
      }
      accept(newton_.evaluate(reseeded(degree + 1)));
      progress.idle_steps = 0;
      progress.least = HUGE_VAL;
      if (current_.space->mesh()
              .fronts.empty()) {  // a captured shock is far from the next degree's
        progress.step = std::min(progress.step, first_step(run_, rule_));
      }
    }
    run_.summary.conservation_error = newton_.imbalance(current_);
  }

  void apply_rules(Phase phase) {
    newton_.rules().viscosity = phase == Phase::fitting ? 0 : run_.request.options.viscosity;
    newton_.rules().total = run_.progress.total;
  }

  void accept(Evaluated<dim> next) {
    current_ = std::move(next);
    run_.summary.residual = run_.progress.residual = current_.size;
    run_.last_good = [this] { return current_.field(); };
  }

  [[nodiscard]] Iterate<dim> reseeded(int degree) const {
    const Mesh<dim>& mesh = current_.space->mesh();
    return refit(run_.model, current_, reseed(run_.model, mesh.cells(), mesh.fronts, degree),
                 degree);
  }

  // What round-off in the fluxes leaves of the residual.
  [[nodiscard]] double round_off() const {
    const Space<dim>& space = *current_.space;
    double sum = 0;
    for (int e = 0; e < space.n_elements(); ++e) {
      sum += dim / shortest_side(space.mesh().cells().cell(space.mesh().elements[e].cell));
    }
    return 2 * std::numeric_limits<double>::epsilon() * (space.degree() + 1) *
           (space.degree() + 1) * run_.model.length * sum / space.n_elements();
  }

  void march(double tolerance, bool last) {
    Progress& progress = run_.progress;
    while (current_.size > tolerance && !(progress.idle_steps > 0 && current_.size < round_off())) {
      if (progress.idle_steps >= (progress.phase == Phase::searching ? StepControl::search_patience
                                                                     : StepControl::patience)) {
        if (!last && current_.size < StepControl::usable_stall * tolerance) {
          return;
        }
        fail(obstacle_ ? obstacle_->status() : Status::not_converged, "the residual stalls at ",
             current_.size, " at degree ", current_.space->degree(), ": ",
             obstacle_ ? obstacle_->what()
                       : "there may be no steady state; refine the grid, or check the boundary "
                         "conditions");
      }
      run_.begin_step();
      step(tolerance);
      ++run_.summary.iterations;
      ++progress.idle_steps;
      if (current_.size < (current_.size < round_off() ? StepControl::progress_at_round_off
                                                       : StepControl::progress) *
                              progress.least) {
        progress.least = current_.size;
        progress.idle_steps = 0;
      }
      const double* equations = current_.r.data() + current_.u.count();
      const int n_fronts = current_.r.count() - current_.u.count();
      run_.end_step({.degree = current_.space->degree(),
                     .residual = current_.size,
                     .position = leading_position<dim>(current_.space->mesh().fronts),
                     .indicator = -std::accumulate(equations, equations + n_fronts, 0.0) /
                                  std::max(n_fronts, 1)});
    }
  }

  // One linearised implicit Euler step, shortened until it is acceptable.
  void step(double tolerance) {
    double& time_step = run_.progress.step;
    const double before = current_.size;
    obstacle_.reset();
    try {
      const double forcing = std::clamp(std::max(0.3 * before, 0.2 * tolerance / before),
                                        StepControl::tightest_solve, StepControl::loosest_solve);
      newton_.find_direction(current_, current_.r, 1 / time_step, forcing);
    } catch (const Failure& failure) {
      obstacle_ = failure;
      time_step = std::min(time_step, StepControl::newton_like * first_step(run_, rule_)) / 4;
      return;
    }
    double share = newton_.safe_share(current_);
    for (int attempt = 0; attempt < StepControl::n_halvings; ++attempt, share /= 2) {
      try {
        Evaluated<dim> next = newton_.evaluate(newton_.stepped(current_, share));
        // A new merge map raises the residual by the truncation error, however short the step.
        const bool remerged = next.space->mesh().merges != current_.space->mesh().merges;
        if (next.size < StepControl::tolerated_rise * before + (remerged && attempt > 0 ? 1 : 0)) {
          accept(std::move(next));
          const double expected = attempt == 0 ? 1 : 0.25;
          time_step = share == 1 ? rule_.next(time_step, before / current_.size)
                                 : expected * std::min(time_step, StepControl::newton_like *
                                                                      first_step(run_, rule_));
          time_step =
              std::min(time_step, StepControl::longest * run_.model.length / run_.model.speed);
          even_out_markers();
          return;
        }
      } catch (const Failure& failure) {
        obstacle_ = failure;
      }
    }
    time_step = std::min(time_step, 10 * first_step(run_, rule_)) / 8;
  }

  void even_out_markers() {
    if constexpr (dim == 2) {
      if (needs_seeding(current_.space->mesh())) {
        try {
          accept(newton_.evaluate(reseeded(current_.space->degree())));
        } catch (const Failure& failure) {
          obstacle_ = failure;
        }
      }
    }
  }

  Run<E>& run_;
  StepRule rule_;
  Newton<E> newton_;
  Evaluated<dim> current_;
  std::optional<Failure> obstacle_;  // what cut the last step short
};

}  // namespace xdgfit::detail
