// Pseudo-transient continuation to a steady state, raising the degree step by step.
#pragma once

#include <functional>
#include <optional>
#include <utility>

#include "xdgfit/fitting/start/first_front.hpp"
#include "xdgfit/fitting/steady/pseudo_time_step.hpp"

namespace XDGFIT_DETAIL {

template <Equations E>
NewtonRules newton_rules(const Run<E>& run) {
  return {run.request.options.jacobian == JacobianMethod::exact,
          run.request.options.linear_solver == LinearSolver::sparse_lu};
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

/// Holds the present flow and steps it to a steady state: it raises the degree, and then lowers the
/// damping. What it needs to resume is in Run::progress.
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

  /// Asked after each step. It gives other cells if the flow now needs them, else null.
  std::function<DomainPtr<dim>(const Iterate<dim>&, const Trouble&)> remedy;

  [[nodiscard]] const Evaluated<dim>& current() const { return current_; }

  /// Goes back to an earlier state.
  void restore(Evaluated<dim> earlier) { accept(std::move(earlier)); }

  /// The present flow on other cells or at another degree.
  [[nodiscard]] Iterate<dim> carried(const DomainPtr<dim>& domain, int degree) const {
    return refit(run_.model, current_, domain,
                 reseed(run_.model, domain->cells, current_.space->mesh().fronts, degree), degree);
  }

  struct RicherStep {
    Iterate<dim> at;
    List<double> direction;
  };

  /// Newton's step from the present flow at the next degree, with less damping, if there is one.
  std::optional<RicherStep> richer_step() {
    try {
      const Evaluated<dim> at =
          newton_.evaluate(carried(faded(current_.space->mesh().domain), run_.degree() + 1));
      newton_.find_direction(at, at.r, 1 / (Boldness::hot * first_step(run_, rule_)),
                             StepControl::loosest_solve);
      return RicherStep{at.field(), newton_.direction()};
    } catch (const Failure&) {
      return std::nullopt;
    }
  }

  /// Goes on from where a march with an accuracy has stopped, to the run's own tolerance.
  void polish() {
    apply_rules(run_.progress.phase);
    run_.progress.least = std::max(run_.progress.least, current_.size);
    march(run_.request.options.tolerance, true);
    run_.summary.conservation_error = newton_.imbalance(current_);
  }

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

  /// Captures the flow roughly. A march that stalls still shows where the shock is.
  Iterate<dim> capture_roughly(const DomainPtr<dim>& domain) {
    try {
      if (auto at = interrupted(Phase::searching, domain)) {
        resume(std::move(*at));
      } else {
        solve(run_.projected(run_.profile, domain, {}, 0), Phase::searching);
      }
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
    march_from(std::move(start));
  }

  /// The same, with the step control of the run's start.
  void resume(Iterate<dim> start) {
    run_.progress = run_.request.start->progress;
    march_from(std::move(start));
  }

 private:
  void march_from(Iterate<dim> start) {
    apply_rules(run_.progress.phase);
    accept(newton_.evaluate(std::move(start)));
    while (current_.space->degree() < run_.progress.target_degree) {
      march(StepControl::loose_tolerance, false);
      raise_degree();
    }
    if (run_.progress.phase == Phase::searching) {
      return march(StepControl::loose_tolerance, true);
    }
    march_while_fading();
  }

  void raise_degree() {
    Progress& progress = run_.progress;
    const int degree = current_.space->degree();
    restart(carried(faded(current_.space->mesh().domain), degree + 1));
    // A smooth flow that one more degree leaves nearly steady is in reach of all the others.
    if (const Mesh<dim>& mesh = current_.space->mesh();
        degree + 1 < progress.target_degree && current_.size < StepControl::loose_tolerance &&
        degree >= StepControl::leaping_degree && mesh.domain->damping.nodes.empty() &&
        !mesh.fronts.empty()) {
      restart(carried(mesh.domain, progress.target_degree));
    }
    // A captured shock is far from the next degree's.
    if (current_.space->mesh().fronts.empty()) {
      progress.step = std::min(progress.step, first_step(run_, rule_));
    }
  }

  [[nodiscard]] bool may_fade() const {
    return !current_.space->mesh().domain->damping.nodes.empty() &&
           run_.progress.fadings < n_fadings();
  }

  // Marches to the tolerance, and lowers the damping on the way. A flow that was steady before a
  // lowering, and finds no steady state after it, needs its damping and gets it back.
  void march_while_fading() {
    Progress& progress = run_.progress;
    std::optional<std::pair<Evaluated<dim>, Progress>> steady;
    try {
      while (true) {
        if (!progress.finishing) {
          march(std::max(round_tolerance(), StepControl::fading_residual), true);
          progress.finishing = !may_fade();
        }
        if (progress.finishing) {
          march(round_tolerance(), true);
        }
        if (!may_fade()) {
          return;
        }
        if (std::exchange(progress.finishing, false)) {  // the damping came on in that last march
          steady = {current_, progress};
        }
        ++progress.fadings;
        restart(refit(run_.model, current_, faded(current_.space->mesh().domain),
                      current_.space->mesh().fronts, current_.space->degree()));
      }
    } catch (const Failure& failure) {
      if (!steady || run_.interrupted(failure.status())) {
        throw;
      }
      progress = steady->second;
      accept(std::move(steady->first));
    }
  }

  // A network has fronts in place of what needed damping on the way, so all of that can go.
  [[nodiscard]] int n_fadings() const {
    if constexpr (dim == 2) {
      if (!current_.space->mesh().fronts.junctions.empty()) {
        return Grades<2>::highest;
      }
    }
    return StepControl::n_fadings;
  }

  void restart(Iterate<dim> start) {
    accept(newton_.evaluate(std::move(start)));
    run_.progress.idle_steps = 0;
    run_.progress.visited.clear();
    run_.progress.least = HUGE_VAL;
  }

  // A round of refinement needs the flow only well within the accuracy.
  [[nodiscard]] double round_tolerance() const {
    const Options& options = run_.request.options;
    return std::max(options.tolerance, StepControl::round_share * options.accuracy.value_or(0));
  }

  void apply_rules(Phase phase) {
    newton_.rules().viscosity = run_.request.options.viscosity;
    newton_.rules().sensed_degree = phase == Phase::fitting ? none : run_.degree();
    newton_.rules().total = run_.progress.total;
  }

  void accept(Evaluated<dim> next) {
    current_ = std::move(next);
    run_.summary.residual = run_.progress.residual = current_.size;
    run_.last_good = [this] { return current_.field(); };
  }

  [[nodiscard]] double round_off() const {
    return round_off_of(*current_.space, run_.model.length);
  }

  void march(double tolerance, bool last) {
    Progress& progress = run_.progress;
    while (current_.size > tolerance && !(progress.idle_steps > 0 && current_.size < round_off())) {
      const bool rough = dim == 2 && progress.phase == Phase::searching;
      if (progress.idle_steps >= (rough ? StepControl::search_patience : StepControl::patience)) {
        if (!last && current_.size < StepControl::usable_stall * tolerance) {
          return;
        }
        const Fault& cause = step_.failure();
        fail(cause ? cause->status() : Status::not_converged, "the residual stalls at ",
             current_.size, " at degree ", current_.space->degree(), ": ",
             cause ? cause->what()
                   : "there may be no steady state; refine the grid, or check the boundary "
                     "conditions");
      }
      run_.begin_step();
      const double before = current_.size;
      const double least = progress.least = std::min(progress.least, before);
      if (auto next = step_.take(current_, tolerance, static_cast<bool>(remedy))) {
        accept(std::move(*next));
      }
      ++run_.summary.iterations;
      progress.idle_steps += front_reached_new_place() ? 0 : 1;
      if (current_.size < (current_.size < round_off() ? StepControl::progress_at_round_off
                                                       : StepControl::progress) *
                              progress.least) {
        progress.least = current_.size;
        progress.idle_steps = 0;
      }
      if (progress.idle_steps % StepControl::cycle == StepControl::cycle - 1 &&
          current_.size > 100 * round_off() &&
          progress.step > StepControl::newton_like * first_step(run_, rule_)) {
        progress.step = first_step(run_, rule_);
      }
      if constexpr (dim == 2) {
        fail_on(step_.drifting() ? check_arcs(current_.space->mesh()) : Fault());
      }
      if (current_.size > tolerance || progress.idle_steps == 0) {
        adapt(before, least);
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

  // The residual need not fall while a shock is on its way along a duct, to places where it has not
  // been yet.
  bool front_reached_new_place() {
    if constexpr (dim == 1) {
      const Mesh<1>& mesh = current_.space->mesh();
      List<double>& visited = run_.progress.visited;
      const bool known = visited.count() == 2 * mesh.fronts.count();
      visited.resize(2 * mesh.fronts.count());
      bool further = false;
      for (int i = 0; i < mesh.fronts.count(); ++i) {
        const double x = mesh.fronts[i].position;
        const double stride = StepControl::least_stride * spacing_along<1>(mesh.cells(), x, 1);
        if (!known || x < visited[2 * i] - stride || x > visited[2 * i + 1] + stride) {
          visited[2 * i] = known ? std::min(visited[2 * i], x) : x;
          visited[2 * i + 1] = known ? std::max(visited[2 * i + 1], x) : x;
          further = known;
        }
      }
      return further;
    }
    return false;
  }

  // Markers that were seeded on a lower degree's front ripple. At a high degree that would be most
  // of the error, and seeding them anew now saves the step that it would take after convergence.
  // `least` is the least residual before the last step, so this holds only once.
  [[nodiscard]] bool has_settled(double least) const
    requires(dim == 2)
  {
    const Mesh<2>& mesh = current_.space->mesh();
    return current_.space->degree() >= StepControl::rippling_degree &&
           least > StepControl::settled && current_.size <= StepControl::settled &&
           current_.size > round_tolerance() && mesh.fronts.arcs.count() == 1 &&
           mesh.domain->damping.empty();
  }

  // Gives the flow the cells and the markers that it now needs.
  void adapt(double before, double least) {
    if constexpr (dim == 2) {
      try {
        const Mesh<2>& mesh = current_.space->mesh();
        const int degree = current_.space->degree();
        if (const DomainPtr<2> other =
                remedy ? remedy(current_, step_.trouble(current_, before)) : nullptr) {
          const bool finer = other->cells.n_cells() > mesh.cells().n_cells();
          accept(newton_.evaluate(
              finer ? carried(other, degree)
                    : refit(run_.model, current_, other, current_.space->mesh().fronts, degree)));
          run_.progress.least = finer ? HUGE_VAL : run_.progress.least;
        } else if (needs_seeding(mesh) || has_settled(least)) {
          accept(newton_.evaluate(carried(mesh.domain, degree)));
        }
      } catch (const Failure& failure) {
        step_.failure() = failure;
      }
    }
  }

  Run<E>& run_;
  StepRule rule_;
  Newton<E> newton_;
  PseudoTimeStep<E> step_{run_, rule_, newton_};
  Evaluated<dim> current_;
};

}  // namespace XDGFIT_DETAIL
