// The damped Newton method: linearised implicit Euler steps, which grow as the residual falls.
#pragma once

#include <functional>
#include <limits>

#include "xdgfit/discrete/system.hpp"
#include "xdgfit/run/setup.hpp"
#include "xdgfit/steady/damping.hpp"

namespace XDGFIT_DETAIL {

/// The constants of pseudo-time stepping. Steps are in units of the integrator's first.
struct StepControl {
  /// Steps without progress before a march gives up. A front may drift for this long.
  static constexpr int patience = 40;
  /// In 1D a step is not idle if it takes a shock this many cells onto new ground.
  static constexpr double least_stride = 0.05;
  /// The residual must fall below this share of its least value to count as progress.
  static constexpr double progress = 0.98;
  /// The same at round-off, where it jitters by more than that.
  static constexpr double progress_at_round_off = 0.5;
  /// A step may raise the residual by this factor, since the way to a steady state is not downhill.
  static constexpr double tolerated_rise = 2;
  /// Once the residual is this far above its least, the tolerated rise is tightened by that share.
  static constexpr double above_least = 3;
  static constexpr double tightened = 0.9;
  /// Halvings of one direction; after that a shorter time step gives a better one.
  static constexpr int n_halvings = 4;
  /// Longer steps are Newton's in all but name, so a setback must first come down to this.
  static constexpr double newton_like = 100;
  /// The share of the time step that is left after a failed solve, or a direction that was halved.
  static constexpr double setback = 0.25;
  /// If no halving helps, the linearisation is far off. The step then comes down to so many first
  /// ones, and is cut to that share.
  static constexpr double trusted = 10;
  static constexpr double hard_setback = 0.125;
  /// A mean must stay admissible this share beyond its step, so that the next step has room.
  static constexpr double mean_margin = 0.1;
  /// Within this factor of round-off, idle steps are its jitter and no cycle.
  static constexpr double above_jitter = 100;
  /// Newton's method can circle round a kink of the flux for ever. After so many idle steps,
  /// pseudo-time takes over again.
  static constexpr int cycle = 8;
  /// A front whose travel cuts a step short is outrunning the flow, so the next step is this much
  /// shorter.
  static constexpr double behind_drift = 0.2;
  /// A new merge map raises the residual by the truncation error, however short the step.
  static constexpr double remerge_rise = 0.1;
  /// In 3D that has no useful bound, so a rise is never the fault of a step shorter than this. Nor
  /// is a cramped cell.
  static constexpr double blameless = 0.2;
  /// A 3D start is so rough that its linearisation has growing modes. If one of them leaves less
  /// than this share of a step, the next is shorter.
  static constexpr double crawling = 0.2;
  /// In 3D the Jacobian does not follow the error of the cut cells' rules, and at a tip Newton's
  /// method may stall for that. Within this factor of the tolerance, that ends the march.
  static constexpr double rule_noise = 10;
  /// In crossing times. It keeps the time term from vanishing in round-off.
  static constexpr double longest = 1e13;
  /// The linear solver's tolerance over the residual, which keeps the convergence quadratic.
  static constexpr double forcing = 0.05;
  /// Its usual bounds: an exact solve is wasted far from the solution.
  static constexpr double loosest_solve = 1e-2;
  static constexpr double usual_solve = 1e-4;
  /// A step that may be the last aims at this share of the goal, if that takes no tighter a solve.
  static constexpr double last_aim = 0.2;
  static constexpr double last_solve = 1e-6;
  static constexpr double exact_solve = 1e-10;
  /// A front's knots and the merge map depend on the way to the steady flow. On a held grid this
  /// keeps that way the same for any number of ranks.
  static constexpr double repeatable_solve = 1e-5;
};

/// What a step has met with.
struct NewtonStep {
  double before;            // the residual
  double least;             // its least value until then
  bool drifting = false;    // whether a front's travel cut the step short
  List<CellKey> cramped{};  // the cells whose polynomials did
  Fault obstacle{};         // what else did
  int linear_iterations = 0;
};

/// What round-off leaves of the residual: that of the fluxes, and in cut cells that of the
/// coordinates, which may be far larger than the cell.
template <int D>
double round_off_of(const Space<D>& space, double length) {
  double sum = 0;
  double extent = 0;
  for (int e = 0; e < space.mesh().n_own(); ++e) {
    const Element& element = space.mesh().elements[e];
    const Box<D> cell = space.mesh().cells().cell(element.cell);
    const double h = shortest_side(cell);
    const double digits = element.whole ? 1 : std::max(1.0, norm(cell.lower) / h);
    sum += space.extent(e) * std::pow(D * digits * length / h, 2);
    extent += space.extent(e);
  }
  const Point<2> all = space.mesh().ranks().sum(Point<2>{sum, extent});
  return 2 * std::numeric_limits<double>::epsilon() * std::pow(space.degree() + 1, 2) *
         std::sqrt(all[0] / all[1]);
}

/// The residual need not fall while a shock is on its way along a duct, to places where it has not
/// been yet. `visited` holds the least and the greatest place of each front.
template <int D>
bool breaks_new_ground(const Mesh<D>& mesh, List<double>& visited) {
  bool further = false;
  if constexpr (D == 1) {
    const bool known = visited.count() == 2 * mesh.fronts.count();
    visited.resize(2 * mesh.fronts.count());
    for (int i = 0; i < mesh.fronts.count(); ++i) {
      const double x = mesh.fronts[i].position;
      const double stride = StepControl::least_stride * spacing_along<1>(mesh.cells(), x, 1);
      if (!known || x < visited[2 * i] - stride || x > visited[2 * i + 1] + stride) {
        visited[2 * i] = known ? std::min(visited[2 * i], x) : x;
        visited[2 * i + 1] = known ? std::max(visited[2 * i + 1], x) : x;
        further = known;
      }
    }
  }
  return further;
}

/// When a march ends.
struct Goal {
  double tolerance;
  int patience = StepControl::patience;
  bool conserving = false;  // whether each step must conserve, and so needs an exact linear solve
};

template <Equations E>
double first_step(const Setup<E>& setup) {
  const double step = setup.rule.first(setup.model.length / setup.model.speed);
  require_positive("the integrator's time step", step);
  return step;
}

/// The equations of a run in a phase. A fit holds its viscosity, and capturing has a sensor. The
/// paper's search, which has no phase, has none.
template <Equations E>
SystemRules<E> rules_of(const Setup<E>& setup, const Progress& progress) {
  FrontLaw<E> law = setup.law;
  law.keeps_enthalpy = static_cast<bool>(setup.model.viscous);
  return {law, progress.phase == Phase::done ? 0 : setup.options.viscosity, progress.total,
          progress.phase == Phase::fitting ? none : setup.degree(), setup.options.jacobian};
}

template <Equations E>
class Newton {
  static constexpr int dim = E::dimension;
  static constexpr int n = E::n_variables;

 public:
  /// What the caller of a march does around each step. `before` returns false to end the march.
  struct Hooks {
    std::function<bool()> before;
    std::function<void(NewtonStep&)> after;
  };

  Newton(const Setup<E>& setup, const Progress& progress)
      : system(setup.model, setup.kernels, rules_of(setup, progress)),
        setup_(setup),
        model_(setup.model),
        back_end_(make_back_end<E>(setup.options.linear_solver, setup.model.ranks)) {}

  System<E> system;

  /// Steps until the residual is below the tolerance, or at round-off. Returns the cause if it
  /// stalls before that.
  Fault march(Evaluated<dim>& flow, Progress& progress, const Goal& goal, const Hooks& hooks) {
    NewtonStep step{};
    while (flow.size > goal.tolerance && !(progress.idle_steps > 0 && flow.size < noise(flow))) {
      if (progress.idle_steps >= goal.patience) {
        const Failure cause = step.obstacle.value_or(
            Failure(Status::not_converged,
                    "there may be no steady state; refine the grid, or check the boundary "
                    "conditions"));
        return Failure(cause.status(),
                       message("the residual stalls at ", flow.size, " at degree ", flow.degree(),
                               ": ", cause.what()),
                       cause.is_users_own());
      }
      if (!hooks.before()) {
        break;
      }
      progress.least = std::min(progress.least, flow.size);
      step = take_step(flow, progress, goal);
      note_progress(flow, progress);
      hooks.after(step);
    }
    return {};
  }

  /// What an implicit Euler step of that length would take away from the unknowns.
  List<double> direction(const Evaluated<dim>& at, double time_step, double accuracy) {
    List<double> change;
    if (!back_end_->factor(system.linearise(at, 1 / time_step)) ||
        !(back_end_->solve(at.r, accuracy, Form::plain, change) <= usable_defect)) {
      fail(Status::not_converged, "Newton's linear system is singular");
    }
    return change;
  }

  [[nodiscard]] double round_off(const Iterate<dim>& at) const {
    return round_off_of(*at.space, model_.length);
  }

 private:
  // A residual that a step need not lower.
  [[nodiscard]] double noise(const Iterate<dim>& at) const {
    return std::max(round_off(at),
                    dim == 3 ? StepControl::rule_noise * setup_.options.tolerance : 0);
  }

  // Takes the longest acceptable share of a step, if there is one, and sets the next step's length.
  NewtonStep take_step(Evaluated<dim>& flow, Progress& progress, const Goal& goal) {
    const double first = first_step(setup_);
    const double capped = std::min(progress.step, StepControl::newton_like * first);
    NewtonStep step{flow.size, progress.least};
    List<double> change;
    const int iterations = back_end_->iterations();
    step.obstacle = failure_in(model_.ranks, [&] {
      change = direction(flow, progress.step, solve_tolerance(flow.size, goal));
    });
    step.linear_iterations = back_end_->iterations() - iterations;
    if (step.obstacle) {
      progress.step = StepControl::setback * capped;
      return step;
    }
    const bool blameless = dim == 3 && progress.step < StepControl::blameless * first;
    double share = safe_share(flow, change, progress.phase, blameless, step);
    for (int k = 0; k < StepControl::n_halvings; ++k, share /= 2) {
      Evaluated<dim> next;
      if (Fault fault = failure_in(model_.ranks, [&] {
            next = system.evaluate(stepped(flow, change, share, blameless));
          })) {
        step.obstacle = std::move(fault);
      } else if (is_acceptable(flow, next, step, k > 0) ||
                 (blameless && std::isfinite(next.size))) {
        const bool outrun = flow.degree() > 0 && step.drifting && progress.step > first;
        const bool crawls = dim == 3 && !outrun && share < StepControl::crawling;
        const double cut =
            (k > 0 || crawls ? StepControl::setback : 1) * (outrun ? StepControl::behind_drift : 1);
        progress.step = std::min(
            share == 1 ? setup_.rule.next(progress.step, flow.size / next.size) : cut * capped,
            StepControl::longest * model_.length / model_.speed);
        flow = std::move(next);
        return step;
      }
    }
    progress.step =
        StepControl::hard_setback * std::min(progress.step, StepControl::trusted * first);
    return step;
  }

  [[nodiscard]] double solve_tolerance(double residual, const Goal& goal) const {
    if (model_.ranks && setup_.options.hold_grid) {
      return StepControl::repeatable_solve;
    }
    const double needed = StepControl::last_aim * goal.tolerance / residual;
    const double least = needed > StepControl::last_solve ? needed : StepControl::usual_solve;
    return goal.conserving ? StepControl::exact_solve
                           : std::min(std::max(StepControl::forcing * residual, least),
                                      StepControl::loosest_solve);
  }

  // No front moves by more than half a cell. Where cells can be damped, the step also keeps clear
  // of the edge of the admissible set. No share helps cells that are there already, and a march
  // that waited for them would crawl.
  double safe_share(const Iterate<dim>& at, const List<double>& change, Phase phase, bool blameless,
                    NewtonStep& step) const {
    const double travel =
        system.shapes_of(at.mesh()).travel(at.mesh(), change.data() + at.u.count());
    double share = 0.5 / std::max(0.5, travel);
    step.drifting = share < 1;
    for (int k = 1; k < StepControl::n_halvings && is_damped<dim>(phase) && at.degree() > 0; ++k) {
      const List<CellKey> cramped = cramped_cells(model_, at, change, share);
      if (cramped.empty()) {
        break;
      }
      step.cramped = k == 1 ? cramped : step.cramped;
      if (blameless || cramped == cramped_cells(model_, at, change, 0.0)) {
        break;
      }
      share /= 2;
    }
    return share;
  }

  // Fails if the step empties an element of mass or heat. After a blameless one, that element waits
  // for its neighbours instead.
  [[nodiscard]] Iterate<dim> stepped(const Iterate<dim>& at, const List<double>& change,
                                     double share, bool blameless) const {
    Iterate<dim> next = at;
    add_scaled(at.u.count(), -share, change.data(), next.u.data());
    for (int e = 0; e < at.space->n_elements(); ++e) {
      if (safely_inside(model_.equations, mean_of<n>(at, e), mean_of<n>(next, e),
                        StepControl::mean_margin)) {
        continue;
      }
      if (!blameless) {
        fail(Status::invalid_state, "no step keeps the state near ",
             at.space->element(e).frame.centre,
             " admissible; refine the grid, or start closer to the solution");
      }
      const Offset size = Offset{at.space->n_modes()} * n;
      std::copy_n(&at.u[e * size], size, &next.u[e * size]);
    }
    if (const FrontShapes<dim> shapes = system.shapes_of(at.mesh()); shapes.count() > 0) {
      return refit(model_, next, shapes.moved(at.mesh().fronts, &change[at.u.count()], -share),
                   at.degree());
    }
    limit(model_, *next.space, steady_margin, next.u);
    return next;
  }

  static bool is_acceptable(const Evaluated<dim>& from, const Evaluated<dim>& to,
                            const NewtonStep& step, bool halved) {
    const double base = step.drifting || from.degree() == 0
                            ? from.size
                            : std::clamp(StepControl::above_least * step.least,
                                         StepControl::tightened * from.size, from.size);
    // At degree 0 on coarse cells, the rise from a new merge map has no useful bound.
    const double excused = from.degree() == 0 ? HUGE_VAL : StepControl::remerge_rise;
    const bool remerged = halved && to.mesh().merges != from.mesh().merges;
    return to.size < StepControl::tolerated_rise * base + (remerged ? excused : 0);
  }

  void note_progress(const Evaluated<dim>& flow, Progress& progress) const {
    const double jitter = round_off(flow);
    const double first = first_step(setup_);
    progress.idle_steps += breaks_new_ground(flow.mesh(), progress.visited) ? 0 : 1;
    if (flow.size < progress.least * (flow.size < jitter ? StepControl::progress_at_round_off
                                                         : StepControl::progress)) {
      progress.least = flow.size;
      progress.idle_steps = 0;
    }
    if (progress.idle_steps % StepControl::cycle == StepControl::cycle - 1 &&
        flow.size > StepControl::above_jitter * jitter &&
        progress.step > StepControl::newton_like * first) {
      progress.step = first;
    }
  }

  const Setup<E>& setup_;
  const Model<E>& model_;
  std::unique_ptr<LinearBackEnd<n>> back_end_;
};

}  // namespace XDGFIT_DETAIL
