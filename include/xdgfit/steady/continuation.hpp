// The way from a first iterate to a steady flow. Newton's method solves one stage after another:
//   1. each degree up to the run's own;
//   2. less and less damping;
//   3. the same to the full tolerance;
//   4. the next finer grid, and from 2 again, until the grid is the problem's;
//   5. in viscous flow, which has been inviscid until here, the boundary layer at the full
//      degree, and from 2 again.
// If a flow that was steady fails with less damping, it goes back to that, and keeps its damping.
#pragma once

#include <numeric>

#include "xdgfit/predict/boundary_layer.hpp"
#include "xdgfit/predict/network_mending.hpp"
#include "xdgfit/predict/rough_flow.hpp"
#include "xdgfit/run/monitor.hpp"
#include "xdgfit/steady/judge.hpp"
#include "xdgfit/steady/site.hpp"

namespace XDGFIT_DETAIL {

struct StageControl {
  /// Lower degrees only have to bring the next one into reach of Newton's method.
  static constexpr double loose_tolerance = 3e-3;
  static constexpr double loose_tolerance_3d = 5e-2;
  /// A lower degree that stalls within this factor of that is still a usable start.
  static constexpr double usable_stall = 30;
  /// A viscous flow starts from an inviscid one of this degree. A higher one would struggle with
  /// the entropy layer, which the boundary layer is about to swallow.
  static constexpr int inviscid_degree = 1;
  /// From this degree on, the next ones may be skipped. Below it they cost little.
  static constexpr int leaping_degree = 3;
  /// The patience of a rough capture beyond 1D, which shows the shock even if it stalls. In a duct
  /// it would end with the shock still on its way, and steps are cheap there.
  static constexpr int rough_patience = 15;
  /// How often the damping is lowered at the last degree, once the residual is below
  /// `fading_residual`. What is still needed comes back. In 3D only refinement lowers it, since
  /// nearly all comes back, and takes many steps for that.
  static constexpr int n_fadings = 2;
  static constexpr double fading_residual = 0.03;
  /// Steps without progress before cells are first damped, and between two rounds of damping.
  static constexpr int first_damping = 4;
  static constexpr int next_damping = 2;
  /// A step that lowers the residual to this share is on its way, and needs no damping.
  static constexpr double converging = 0.5;
  /// From this degree on, a front's ripple may exceed the flow's error. Below this residual its
  /// shape is good enough to seed it without one.
  static constexpr int rippling_degree = 5;
  static constexpr double settled = 1e-5;
  /// Gas that leaves at a slant, and above Mach 1 by less than this, may be choked by the exit
  /// itself. No refinement lowers that error, so a box that may grow does.
  static constexpr double exit_margin = 0.15;
  /// A junction at the exit may come and go for ever.
  static constexpr int most_mendings = 10;
};

template <Equations E>
class Continuation {
  static constexpr int dim = E::dimension;
  static constexpr int all_fadings = Grades<dim>::highest;  // each takes off one grade

 public:
  /// Solves and judges. After a fault, the flow is the last that the march has reached.
  static March<dim> solve(const Site<E>& site, const March<dim>& first, double tolerance,
                          Monitor<E>& monitor) {
    Continuation way(site, first, tolerance, monitor);
    Fault fault = fault_of(site.setup.model.ranks, [&] { way.run(); });
    way.progress_.residual = way.flow_.size;
    if (fault && fault->status() == Status::time_limit && way.shown_) {
      return {way.shown_->flow, way.shown_->progress, fault, first.fallbacks};
    }
    if (fault && !is_interrupted(fault->status())) {
      // A flow that was steady before a fading, and is not after it, needs its damping.
      if (way.damped_) {
        way.damped_->progress.fadings = all_fadings;
        way.damped_->fallbacks = first.fallbacks;
        return solve(site, *way.damped_, tolerance, monitor);
      }
      fault = true_cause(site.setup.model, *fault, first.flow, way.flow_);
    }
    return {std::move(way.flow_), std::move(way.progress_), fault, first.fallbacks};
  }

 private:
  Continuation(const Site<E>& site, const March<dim>& first, double tolerance, Monitor<E>& monitor)
      : site_(site),
        model_(site.setup.model),
        monitor_(monitor),
        tolerance_(tolerance),
        flow_(first.flow),
        progress_(first.progress),
        newton_(site.setup, progress_) {}

  void run() {
    if (flow_.r.empty()) {
      accept(flow_.field());
    }
    do {
      solve_stage();
    } while (next_stage());
  }

  void solve_stage() {
    const bool low =
        flow_.degree() < site_.setup.degree() || model_.awaits_viscosity(*flow_.mesh().domain);
    const bool rough = progress_.phase == Phase::rough_capture;
    const double tolerance =
        low || rough
            ? (dim == 3 ? StageControl::loose_tolerance_3d : StageControl::loose_tolerance)
            : std::max(tolerance_, progress_.finishing ? 0 : StageControl::fading_residual);
    const int patience = rough && dim > 1 ? StageControl::rough_patience : StepControl::patience;
    const auto before = [&] {
      monitor_.begin_step();
      return true;
    };
    const Fault stall =
        newton_.march(flow_, progress_, {tolerance, patience},
                      {before, [&](NewtonStep& step) { end_step(step, tolerance); }});
    // A duct's capture stalls with its shock on the way, which a higher degree only hinders.
    const bool usable =
        low && !(rough && dim == 1) && flow_.size < StageControl::usable_stall * tolerance;
    fail_on(usable ? Fault() : stall);
    progress_.step =
        stall ? first_step(site_.setup) : progress_.step;  // a stall leaves next to none
  }

  // Puts the next stage's first iterate in place. Returns false if there is no further stage.
  bool next_stage() {
    const DomainPtr<dim> cells = flow_.mesh().domain;
    if (flow_.degree() < progress_.target_degree &&
        !(model_.awaits_viscosity(*cells) && flow_.degree() >= StageControl::inviscid_degree)) {
      raise_degree();
      return true;
    }
    if (progress_.phase == Phase::rough_capture || progress_.target_degree < site_.setup.degree()) {
      return false;
    }
    // A network has fronts in place of what needed damping on the way, so all of that can go.
    const int n_fadings = n_junctions(flow_.mesh()) > 0 && !model_.in_open_air()
                              ? all_fadings
                              : (dim == 3 ? 0 : StageControl::n_fadings);
    if (cells->damping.everywhere > 0 ||
        (!cells->damping.nodes.empty() && progress_.fadings < n_fadings)) {
      damped_ = progress_.finishing ? March<dim>{flow_, progress_} : damped_;
      progress_.finishing = false;
      ++progress_.fadings;
      begin_stage(refit(model_, flow_, faded(cells), flow_.mesh().fronts, flow_.degree()));
      return true;
    }
    if (!std::exchange(progress_.finishing, true)) {
      return true;
    }
    damped_.reset();
    fail_on(judge(model_, flow_, progress_.phase));
    if (site_.setup.problem.growing && site_.setup.options.accuracy && !model_.viscous) {
      fail_on(model_.ranks.first(
          check_outflow(model_, *flow_.space, flow_.u, true, StageControl::exit_margin)));
    }
    const int level = site_.level_of(*cells);
    if (level > 0) {
      site_.require_memory(*flow_.space);
      const auto finer = site_.cells_for(sketch_of(flow_.mesh().fronts), site_.grids[level - 1]);
      begin_stage(carried(model_, flow_, finer, flow_.degree()));
      progress_ = site_.from({}, FirstStep::hot, progress_.phase).progress;
    }
    return level > 0 || add_boundary_layer();
  }

  // Returns false unless the flow has been waiting for one.
  bool add_boundary_layer() {
    if constexpr (dim == 2) {
      if (model_.awaits_viscosity(*flow_.mesh().domain)) {
        begin_stage(with_boundary_layer(model_, flow_, std::max(progress_.target_degree, 1),
                                        site_.setup.options));
        progress_ = site_.from({}, FirstStep::cold, progress_.phase).progress;
        return true;
      }
    }
    return false;
  }

  void raise_degree() {
    const int degree = flow_.degree();
    begin_stage(carried(model_, flow_, faded(flow_.mesh().domain), degree + 1));
    const DomainPtr<dim> cells = flow_.mesh().domain;
    // A captured shock is far from the next degree's, and so is a 3D front that has been held.
    if (!has_fronts(flow_.mesh().fronts) || (dim == 3 && degree == 0)) {
      progress_.step = std::min(progress_.step, first_step(site_.setup));
    } else if (degree >= StageControl::leaping_degree && degree + 1 < progress_.target_degree &&
               flow_.size < StageControl::loose_tolerance && cells->damping.nodes.empty()) {
      // A smooth flow that one more degree leaves nearly steady is in reach of all the others.
      begin_stage(carried(model_, flow_, cells, progress_.target_degree));
    }
  }

  void accept(Iterate<dim> at) { flow_ = newton_.system.evaluate(std::move(at)); }

  void begin_stage(Iterate<dim> at) {
    accept(std::move(at));
    progress_.idle_steps = 0;
    progress_.visited.clear();
    progress_.least = HUGE_VAL;
  }

  void end_step(NewtonStep& step, double tolerance) {
    if constexpr (dim > 1) {
      if (is_damped<dim>(progress_.phase) &&
          (flow_.size > tolerance || progress_.idle_steps == 0)) {
        const Fault fault = failure_in(model_.ranks, [&] { adapt(step); });
        step.obstacle = fault ? fault : step.obstacle;
      }
    }
    progress_.residual = flow_.size;
    if (model_.ranks.any(site_.setup.options.max_seconds.has_value())) {
      shown_ = {flow_, progress_};
    }
    const int n_fronts = flow_.r.count() - flow_.u.count();
    const double speeds = std::accumulate(flow_.r.end() - n_fronts, flow_.r.end(), 0.0);
    monitor_.end_step({.degree = flow_.degree(),
                       .time = model_.time,
                       .residual = flow_.size,
                       .position = leading_position(flow_.mesh().fronts),
                       .indicator = -speeds / std::max(n_fronts, 1),
                       .linear_iterations = step.linear_iterations},
                      [&] { return solution_of(model_, flow_.field(), model_.time, progress_); });
  }

  // Gives the flow what it now needs: other junctions, else finer cells, else damping, else new
  // markers.
  void adapt(const NewtonStep& step)
    requires(dim > 1)
  {
    const Mesh<dim>& mesh = flow_.mesh();
    if (auto mended = with_other_junctions(step)) {
      ++n_mendings_;
      begin_stage(std::move(*mended));
      progress_.step = std::max(progress_.step, first_step(site_.setup));
    } else if (const auto finer =
                   site_.resolver.for_march(mesh, site_.resolution_on(*mesh.domain))) {
      accept(carried(model_, flow_, finer, flow_.degree()));
      progress_.least = HUGE_VAL;
    } else if (const auto viscous = damped(mesh, troubled_cells(step))) {
      accept(refit(model_, flow_, viscous, mesh.fronts, flow_.degree()));
    } else if (needs_seeding(mesh) || has_settled(step)) {
      accept(carried(model_, flow_, mesh.domain, flow_.degree()));
    }
  }

  // Nothing unless an arc has shrunk away, or the step was blocked by a junction that is to come.
  [[nodiscard]] std::optional<Iterate<dim>> with_other_junctions(
      [[maybe_unused]] const NewtonStep& step) const {
    if constexpr (dim == 2) {
      constexpr double vanished = 1e-2;  // in cells; each step at most halves an arc
      const Mesh<2>& mesh = flow_.mesh();
      std::optional<Sketch<2>> sketch;
      if (step.obstacle && step.obstacle->status() == Status::front_collision) {
        sketch = EnteringJunction(mesh).sketch();
      }
      if (!sketch && step.drifting && n_junctions(mesh) > 1) {
        sketch = contracted(sketch_of(mesh.fronts), [&](const Point<2>& x) {
          return vanished * spacing_at(mesh.cells(), x);
        });
      }
      if (sketch && sketch->junctions.count() != n_junctions(mesh) &&
          n_mendings_ < StageControl::most_mendings) {
        const auto state = [&](const Point<2>& x, int region) {
          const int own = region < mesh.fronts.n_regions() ? region : none;
          return trusted_state(model_.equations, flow_, x, own);
        };
        return projected(model_, {state, true}, mesh.domain,
                         seed(model_, mesh.cells(), *sketch, flow_.degree()), flow_.degree());
      }
    }
    return std::nullopt;
  }

  // The cells that have cut the step short, or else those in which a march is stuck.
  [[nodiscard]] List<CellKey> troubled_cells(const NewtonStep& step) const {
    const int idle = progress_.idle_steps;
    const bool stuck =
        flow_.degree() > 0 && !step.drifting && idle % StageControl::next_damping == 0 &&
        idle >= (flow_.mesh().domain->damping.empty() ? StageControl::first_damping
                                                      : StageControl::next_damping) &&
        flow_.size > StageControl::converging * step.before &&
        flow_.size > 100 * newton_.round_off(flow_);
    if (site_.setup.options.viscosity == 0) {
      return {};
    }
    return stuck && step.cramped.empty()
               ? restless_cells(flow_, newton_.system.weights_at(flow_, 0))
               : step.cramped;
  }

  // Markers that were seeded on a lower degree's front ripple. At a high degree that would be most
  // of the error, and seeding them anew now saves the step that it would take after convergence.
  [[nodiscard]] bool has_settled([[maybe_unused]] const NewtonStep& step) const {
    if constexpr (dim == 2) {
      return flow_.degree() >= StageControl::rippling_degree &&
             step.least > StageControl::settled && flow_.size <= StageControl::settled &&
             flow_.size > tolerance_ && flow_.mesh().fronts.arcs.count() == 1 &&
             flow_.mesh().domain->damping.empty();
    }
    return false;
  }

  const Site<E>& site_;
  const Model<E>& model_;
  Monitor<E>& monitor_;
  double tolerance_;
  Evaluated<dim> flow_;
  Progress progress_;
  Newton<E> newton_;
  int n_mendings_ = 0;
  std::optional<March<dim>> shown_;   // after the last whole step, since time may end at any point
  std::optional<March<dim>> damped_;  // the last that was steady before a fading
};

}  // namespace XDGFIT_DETAIL
