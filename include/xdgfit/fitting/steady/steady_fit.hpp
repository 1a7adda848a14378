// Steady runs with the front's position as an unknown: where they start, and what they try next.
#pragma once

#include <functional>
#include <optional>

#include "xdgfit/fitting/start/shock_zone.hpp"
#include "xdgfit/fitting/steady/marcher.hpp"

namespace xdgfit::detail {

/// Thrown by a plan that does not apply. It is never the last plan.
struct Unsuited : std::exception {};

/// Runs the plans until one succeeds. If none does, the first one's failure is the cause.
template <Equations E>
void first_success(const Run<E>& run, const List<std::function<void()>>& plans) {
  std::optional<Failure> cause;
  for (const auto& plan : plans) {
    try {
      plan();
      return;
    } catch (const Unsuited&) {
      continue;
    } catch (const Failure& failure) {
      if (run.interrupted(failure.status())) {
        throw;
      }
      cause = cause ? cause : failure;
    }
  }
  if (cause) {
    throw Failure(*cause);
  }
}

/// Every few nodes of an axis.
inline Axis thinned(const Axis& fine, int n_cells) {
  std::vector<double> nodes;
  for (int i = 0; i <= n_cells; ++i) {
    nodes.push_back(fine[static_cast<int>(Offset{i} * fine.n_cells() / n_cells)]);
  }
  return Axis::from_nodes(std::move(nodes));
}

/// The model's domain and coarser ones, down to 40 cells in 1D and to a tenth of the body in 2D.
template <Equations E>
List<std::shared_ptr<const Domain<E::dimension>>> coarser_levels(const Model<E>& model) {
  List<std::shared_ptr<const Domain<E::dimension>>> levels{model.domain};
  while (true) {
    Domain<E::dimension> next = *levels.back();
    const Axis& x = levels.back()->grid.axis(0);
    if constexpr (E::dimension == 1) {
      if (x.n_cells() <= 100) {
        return levels;
      }
      next.grid = thinned(x, std::max(40, x.n_cells() / 16));
    } else {
      const Axis& y = levels.back()->grid.axis(1);
      const double factor =
          model.length / 10 / std::sqrt(measure(next.grid.domain()) / next.grid.n_cells());
      if (next.body.empty() || factor < 2.2 || std::min(x.n_cells(), y.n_cells()) < 4 * factor) {
        return levels;
      }
      next.grid = {thinned(x, static_cast<int>(x.n_cells() / factor)),
                   thinned(y, static_cast<int>(y.n_cells() / factor))};
    }
    levels.push_back(std::make_shared<const Domain<E::dimension>>(std::move(next)));
  }
}

/// The parts of a steady run that are the same in 1D and 2D.
template <Equations E>
class SteadyBase {
 protected:
  static constexpr int dim = E::dimension;
  static constexpr int n = E::n_variables;

 public:
  SteadyBase(Run<E>& run, const StepRule& rule, const FrontLaw<E>& law)
      : run_(run), marcher_(run, rule, law) {}

  /// Shock capturing alone.
  void capture() {
    if (interrupted_in(Phase::capturing)) {
      resume();
    } else {
      marcher_.solve(run_.projected(run_.profile, {}, 0), Phase::capturing);
    }
    check_outflow(run_.model, *marcher_.current().space, marcher_.current().u);
    run_.summary.message =
        message("converged in ", run_.summary.iterations, " Newton steps, with shocks captured");
  }

 protected:
  /// Whether the start is this very run, interrupted in the given phase on the present grid.
  bool interrupted_in(Phase phase) {
    const Snapshot<E>* start = run_.request.start;
    if (start == nullptr || start->progress.target_degree != run_.degree() ||
        start->progress.phase != phase || !run_.same_domain()) {
      return false;
    }
    const auto own_total = std::exchange(run_.progress.total, start->progress.total);
    const double residual = marcher_.residual_of(run_.resumed(), phase);
    run_.progress.total = own_total;
    return std::abs(residual - start->progress.residual) <= 1e-6 * residual + 1e-12;
  }

  /// A front moves half a cell a step, so on a fine grid it is first placed on coarser ones.
  /// `warm_fit` fits from an earlier solution on the full grid, `first_fit` from nothing on the
  /// present one.
  void fit_on_ever_finer_grids(const std::function<void()>& warm_fit,
                               const std::function<void()>& first_fit) {
    run_.model.domain = full_;
    const List<std::shared_ptr<const Domain<dim>>> levels = coarser_levels(run_.model);
    conserve_in_plain_duct();
    const auto refine_from = [&](int level) {
      while (--level >= 0) {
        const Iterate<dim> coarse = marcher_.current().field();
        Fronts<dim> fronts = coarse.space->mesh().fronts;
        run_.model.domain = levels[level];
        if constexpr (dim == 2) {
          fronts = fronts.empty() ? fronts : seed(run_.model, curve_of(fronts), run_.degree());
        }
        fit_from(
            run_.projected(profile_of<n>(*coarse.space, coarse.u, true), fronts, run_.degree()),
            1e4);
      }
    };
    List<std::function<void()>> plans;
    if (run_.request.start != nullptr && !run_.request.start->field.space->mesh().fronts.empty()) {
      plans.push_back([&] {
        run_.model.domain = levels[0];
        warm_fit();
      });
    }
    for (int level = levels.count() - 1; level >= 0; --level) {
      const auto plan = [&, level](const std::function<void()>& begin) {
        return [&, level, begin] {
          run_.model.domain = levels[level];
          begin();
          refine_from(level);
        };
      };
      run_.model.domain = levels[level];
      if (interrupted_in(phase_)) {
        plans.insert(plans.begin(), plan([&] { fit([&] { resume(); }); }));
      }
      if (level + 2 >= levels.count()) {
        plans.push_back(plan(first_fit));
      }
    }
    first_success(run_, plans);
  }

  void resume() {
    run_.progress = run_.request.start->progress;
    marcher_.resume(run_.resumed());
  }

  /// Where nothing else fixes the shock's place, the total of the start does.
  void conserve_in_plain_duct() {
    const Model<E>& model = run_.model;
    bool plain = !model.source && model.domain->body.empty() && !model.upstream;
    for (const double x : model.domain->grid.axis(0).nodes()) {
      plain = plain && (!model.section.area ||
                        model.section.area(x) == model.section.area(model.domain->grid.axis(0)[0]));
    }
    if constexpr (dim == 2) {
      const auto wall = [&](int side) { return model.boundaries[side].kind == BoundaryKind::wall; };
      plain = plain && ((wall(0) && wall(1)) || (wall(2) && wall(3)));
    }
    if (plain) {
      const auto space = make_space(model, {}, std::max(run_.degree(), 2));
      run_.progress.total = total<n>(*space, project(*space, run_.profile, model.scale))[0];
    }
  }

  /// Marches, and accepts only a real shock inside a domain that holds it.
  void fit(const std::function<void()>& march) {
    std::optional<Failure> failure;
    const auto* const before = marcher_.current().space.get();
    try {
      march();
    } catch (const Failure& caught) {
      if (run_.interrupted(caught.status()) || marcher_.current().space.get() == before) {
        throw;
      }
      failure = caught;
    }
    // A domain that is too small is the likelier cause of a failure than what the failure says.
    const Iterate<dim>& at = marcher_.current();
    check_room(run_.model, at);
    if (!failure || failure->status() == Status::not_converged) {
      check_outflow(run_.model, *at.space, at.u);
    }
    if (failure) {
      throw Failure(*failure);
    }
    check_shock(run_.model, at, run_.time);
    if (shows_shock_ && shows_shock_(at)) {
      fail(Status::not_converged,
           "the flow has a shock that could not be fitted; refine the grid, or give a guess");
    }
    run_.summary.message =
        message("converged in ", run_.summary.iterations, " Newton steps",
                at.space->mesh().fronts.empty() ? "; the flow has no shock" : "",
                phase_ == Phase::damped ? "; viscosity damps what the grid does not resolve" : "");
  }

  void fit_from(const Iterate<dim>& start, double boldness = 1) {
    try {
      fit([&] { marcher_.solve(start, phase_, boldness); });
    } catch (const Failure& failure) {
      if (failure.status() == Status::invalid_state) {
        check_room(run_.model, start);
      }
      throw;
    }
  }

  /// Captures the flow roughly. A solve that stalls still shows where the shock is.
  Iterate<dim> search() {
    try {
      if (interrupted_in(Phase::searching)) {
        resume();
      } else {
        marcher_.solve(run_.projected(run_.profile, {}, 0), Phase::searching);
      }
    } catch (const Failure& failure) {
      if (run_.interrupted(failure.status()) || !marcher_.current().space) {
        throw;
      }
    }
    return marcher_.current().field();
  }

  Run<E>& run_;
  Marcher<E> marcher_;
  std::shared_ptr<const Domain<dim>> full_ = run_.model.domain;
  Phase phase_ = Phase::fitting;
  std::function<bool(const Iterate<dim>&)> shows_shock_;  // one that no front stands for
};

template <Equations E, int D = E::dimension>
class SteadyFit;

}  // namespace xdgfit::detail
