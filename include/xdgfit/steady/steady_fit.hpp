// A steady run with the fronts as unknowns: the attempts in their order, and which outcome counts.
#pragma once

#include <set>

#include "xdgfit/steady/attempt.hpp"
#include "xdgfit/steady/box.hpp"
#include "xdgfit/steady/caveats.hpp"
#include "xdgfit/steady/starts/starts.hpp"

namespace XDGFIT_DETAIL {

/// The fit on one box. The first outcome that is final counts; else the one with the least error;
/// else the first. A time limit keeps an earlier outcome's flow, if that is the better one.
template <Equations E>
class SteadyFit {
  static constexpr int dim = E::dimension;

 public:
  /// A status that a larger box will answer is final.
  SteadyFit(Starts<E> starts, std::function<bool(Status)> grows_after, Monitor<E>& monitor,
            std::vector<Attempt>& log)
      : starts_(std::move(starts)),
        grows_after_(std::move(grows_after)),
        monitor_(monitor),
        log_(log) {}

  Outcome<dim> run(const Site<E>& own) && {
    try_each(starts_.close, own, "");
    Site<E> site = own;
    site.level = own.grids.count() - 1;
    try_each(starts_.distant, site, site.level > 0 ? ", on a coarser grid" : "");
    // Then again on the next grid, if there is one, and with each finer resolution.
    const int next_level = std::max(site.level - 1, 0);
    while (site.level != next_level || site.resolver.after(site.resolution) != site.resolution) {
      site.level = next_level;
      site.resolution = site.resolver.after(site.resolution);
      try_each(starts_.distant, site, ", on finer cells");
    }
    if (!too_small_) {
      try_each(starts_.last, own, "");
    }
    if (!best_) {
      return {
          {.fault = failure_of(Status::not_converged, "no start suits the problem; give a guess")}};
    }
    best_->flow = best_->flow.space ? best_->flow : last_flow_;
    return std::move(*best_);
  }

 private:
  void try_each(const List<Start<E>>& starts, const Site<E>& site, std::string_view where) {
    std::optional<March<dim>> captured;
    for (int k = 0; k < starts.count() && !done_; ++k) {
      const int steps_before = monitor_.n_steps();
      const auto outcome = RefinementLoop<E>(site, starts_.extensions, monitor_)
                               .follow(starts[k], captured ? &*captured : nullptr, forgone_);
      if (!outcome) {
        continue;
      }
      int steps = monitor_.n_steps() - steps_before;
      for (const Attempt& sequel : outcome->sequels) {
        steps -= log_.emplace_back(sequel).iterations;
      }
      log_.push_back(attempt_of(message(starts[k].name, where), outcome->fault, steps));
      forgo(starts[k], log_.back().message, forgone_);
      last_flow_ = outcome->flow.space ? outcome->flow : last_flow_;
      if (outcome->flow.space && !has_fronts(outcome->flow.mesh().fronts)) {
        captured = *outcome;
      }
      weigh(*outcome);
    }
  }

  // A rough capture is only a start for others, and shows the shock even if it has stalled.
  void weigh(const Outcome<dim>& outcome) {
    const Status status = outcome.fault ? outcome.fault->status() : Status::converged;
    if (outcome.progress.phase == Phase::rough_capture && !is_interrupted(status)) {
      return;
    }
    done_ = !outcome.fault || is_interrupted(status) || outcome.fault->is_users_own() ||
            status == Status::shock_detached || status == Status::accuracy_not_met ||
            status == Status::out_of_memory || status == Status::out_of_range ||
            (status == Status::choked && outcome.progress.finishing &&
             !has_fronts(outcome.flow.mesh().fronts)) ||
            grows_after_(status);
    // Lack of room is a truer cause than what a start could not predict.
    const bool truer = best_ && !best_->flow.space && !too_small_ && needs_room(status);
    if (status == Status::time_limit && best_ && best_->errors.flow < outcome.errors.flow) {
      best_->fault = outcome.fault;
    } else if (done_ || !best_ || outcome.errors.flow < best_->errors.flow || truer) {
      best_ = outcome;
    }
    too_small_ = too_small_ || needs_room(status);
  }

  const Starts<E> starts_;
  std::function<bool(Status)> grows_after_;
  Monitor<E>& monitor_;
  std::vector<Attempt>& log_;
  std::vector<Fallback> forgone_;  // by the starts that have failed
  std::optional<Outcome<dim>> best_;
  Evaluated<dim> last_flow_;
  bool too_small_ = false;
  bool done_ = false;
};

/// The cells of the elements in which the viscosity is on.
template <Equations E, int D = E::dimension>
std::vector<Box<2>> viscous_cells(const Setup<E>& setup, const March<D>& end) {
  const Space<D>& space = *end.flow.space;
  const SystemRules<E> rules = rules_of(setup, end.progress);
  const Viscosity<E> viscosity(setup.model, space, rules.viscosity, rules.sensed_degree);
  List<CellKey> cells;
  for (int e = 0; e < space.mesh().n_own(); ++e) {
    if (viscosity.rate(e, &end.flow.u[Offset{e} * space.n_modes() * E::n_variables]) > 0) {
      add_cells(space.mesh(), e, cells);
    }
  }
  cells = setup.model.ranks.joined(std::move(cells));
  std::vector<Box<2>> boxes;
  for (const CellKey& cell : std::set<CellKey>(cells.begin(), cells.end())) {
    const auto [lower, upper] = space.mesh().cells().box(cell);
    boxes.push_back({{lower[0], y_of(lower)}, {upper[0], y_of(upper)}});
  }
  return boxes;
}

/// The result of a steady run that has ended so. `summary` has its attempts and its iterations.
template <Equations E>
Result<E> steady_result(const Setup<E>& setup, const Monitor<E>& monitor,
                        const Outcome<E::dimension>& end, Summary summary) {
  summary.error_estimate = std::max(end.errors.flow, end.errors.box);
  summary.outputs = end.errors.outputs;
  summary.residual = end.flow.r.empty() ? HUGE_VAL : end.flow.size;
  summary.fallbacks = end.fallbacks;
  if (!end.flow.space) {
    return monitor.result(std::move(summary), end.fault, std::nullopt);
  }
  summary.viscous_cells = viscous_cells(setup, end);
  const bool damped = end.progress.phase == Phase::fitting && !summary.viscous_cells.empty();
  if (damped) {
    summary.fallbacks.push_back(
        {FallbackKind::viscosity, message("viscosity damps ", summary.viscous_cells.size(),
                                          " cells that do not resolve the flow")});
  }
  Model<E> model = setup.model;
  model.deadline = {};
  if (!end.fault) {
    summary.conservation_error =
        System<E>(model, setup.kernels, rules_of(setup, end.progress)).imbalance(end.flow);
  }
  const int depth = end.flow.mesh().cells().depth();
  const bool shockless = !model.viscous && !has_fronts(end.flow.mesh().fronts) &&
                         summary.viscous_cells.empty() && summary.fallbacks.empty();
  summary.message =
      message("converged in ", summary.iterations, " Newton steps",
              end.progress.phase == Phase::capturing ? ", with shocks captured"
                                                     : (shockless ? "; the flow has no shock" : ""),
              depth > 0 ? message("; cells were refined to level ", depth) : "",
              damped ? "; viscosity damps what the grid does not resolve" : "");
  if (end.errors.flow < HUGE_VAL) {
    summary.caveats = caveats_of(model, end.flow);
  }
  std::ranges::move(hidden_bodies(setup.problem), std::back_inserter(summary.caveats));
  for (const Caveat& caveat : summary.caveats) {
    summary.message += "; " + caveat.message;
  }
  const bool resumable =
      end.fault && is_interrupted(end.fault->status()) && end.errors.flow == HUGE_VAL;
  return monitor.result(
      std::move(summary), end.fault,
      solution_of(model, end.flow.field(), model.time, resumable ? end.progress : Progress{}));
}

inline constexpr int default_steady_steps = 1000;

/// Fits on one box after another, for as long as the problem lets its box grow and that is too
/// small.
template <Equations E>
Result<E> fit_coupled(const Request<E>& request) {
  // A side gains half the box's size each time, so this makes it at least ten times as large.
  constexpr int most_growths = 6;
  constexpr double growth = 0.5;
  // A slow exit mostly lies at a shoulder. The gas is fast just behind that, and costly further on.
  constexpr double past_shoulder = 0.1;
  // The flow's mean error says nothing of a thin boundary layer, so that always has an accuracy.
  constexpr double viscous_accuracy = 1e-2;
  Options options = with_own_tolerance<E::dimension>(request.options);
  if (is_viscous(request.problem) && !options.hold_grid) {
    options.accuracy = options.accuracy.value_or(viscous_accuracy);
  }
  const Setup<E> setup(request.with(options));
  Monitor<E> monitor(setup, default_steady_steps);
  Summary summary;
  Outcome<E::dimension> end;
  const Fault fault = fault_of(setup.model.ranks, [&] {
    auto box = first_box(setup);
    for (int growths = 0; box; ++growths) {
      const auto grows_after = [&](Status status) {
        return E::dimension > 1 && setup.problem.growing && growths < most_growths &&
               needs_room(status) &&
               std::ranges::any_of(
                   box_sides<E::dimension>,
                   [&](BoxSide side) {
                     return side_grows(setup, side, status == Status::subsonic_outflow);
                   });
      };
      end = SteadyFit<E>(all_starts(setup.model), grows_after, monitor, summary.attempts)
                .run(site_of(setup, box));
      const bool slow = end.fault && end.fault->status() == Status::subsonic_outflow;
      box = end.fault && grows_after(end.fault->status())
                ? grown(setup, *box, slow && growths == 0 ? past_shoulder : growth, slow)
                : nullptr;
    }
  });
  end.fault = fault ? fault : end.fault;
  summary.iterations = monitor.n_steps();
  Result<E> result = steady_result(setup, monitor, end, std::move(summary));
  result.summary.message += viscous_conditions(setup.model);
  return result;
}

/// Shock capturing alone.
template <Equations E>
Result<E> capture_steady(const Request<E>& request) {
  require(!is_viscous(request.problem),
          "capture() would smear the boundary layer of viscous flow with its artificial viscosity; "
          "use fit(), which captures the shocks that it cannot fit");
  const Setup<E> setup(request);
  if (const auto& body = setup.model.core) {
    const double cell = spacing_at(setup.model.domain->cells, centre(*body));
    require(cell < diagonal(*body), "the body lies in a cell of size ", cell,
            ", which capture() does not split for it; use fit(), or give a finer grid");
  }
  Monitor<E> monitor(setup, default_steady_steps);
  const Site<E> site{setup, {setup.model.domain}};
  const auto end = RefinementLoop<E>(site, {}, monitor).follow({"", shock_capturing<E>}, nullptr);
  return steady_result(setup, monitor, end.value(),
                       {.iterations = monitor.n_steps(), .attempts = end->sequels});
}

}  // namespace XDGFIT_DETAIL
