// A steady run with the fronts as unknowns: the list of plans, and which outcome counts.
#pragma once

#include <optional>

#include "xdgfit/fitting/steady/refinement_loop.hpp"
#include "xdgfit/fitting/steady/starts_1d.hpp"
#include "xdgfit/fitting/steady/starts_2d.hpp"

namespace XDGFIT_DETAIL {

/// The fit on one box.
template <Equations E>
class SteadyFit {
  static constexpr int dim = E::dimension;

 public:
  /// With `may_grow`, the first sign that the box is too small ends the fit.
  SteadyFit(Run<E>& run, Marcher<E>& marcher, const Samples<E>* samples,
            const DomainPtr<dim>& domain, bool may_grow)
      : run_(run),
        marcher_(marcher),
        starts_(run, marcher, samples, *domain),
        levels_(coarser_levels(domain, run.model.length)),
        may_grow_(may_grow) {}

  /// The first outcome that is final; else the one with the least error; else the first.
  Outcome<dim> run() {
    std::optional<Outcome<dim>> best;
    bool too_small = false;
    for (const Plan& plan : plans()) {
      const int steps_before = run_.summary.iterations;
      const std::optional<Outcome<dim>> outcome =
          plan.last_resort && too_small ? std::nullopt : attempt(plan);
      if (!outcome) {
        continue;
      }
      const Fault& fault = outcome->fault;
      run_.summary.attempts.push_back({name_of(plan), fault ? fault->status() : Status::converged,
                                       fault ? fault->what() : "",
                                       run_.summary.iterations - steps_before});
      if (is_final(*outcome)) {
        return *outcome;
      }
      const bool first_too_small = !too_small && fault && needs_room(fault->status());
      too_small = too_small || first_too_small;
      // What a sweep could not follow is a lesser cause than that.
      const bool truer = best && first_too_small && !best->flow.space;
      best = !best || outcome->error < best->error || truer ? outcome : best;
    }
    return best.value();
  }

 private:
  struct Plan {
    Start<dim> start;
    int level;  // of the grid that it starts on
    Fineness fineness;
    bool last_resort = false;  // it would hide that the domain is too small
  };

  [[nodiscard]] bool is_final(const Outcome<dim>& outcome) const {
    if (!outcome.fault) {
      return true;
    }
    const Status status = outcome.fault->status();
    return run_.interrupted(status) || outcome.fault->is_users_own() ||
           status == Status::shock_detached || status == Status::accuracy_not_met ||
           status == Status::out_of_memory || status == Status::out_of_range ||
           (may_grow_ && needs_room(status));
  }

  static std::string name_of(const Plan& plan) {
    return message(plan.start.name, plan.level > 0 ? ", on a coarser grid" : "",
                   plan.fineness == Fineness::always ? ", on cells fitted to the body" : "",
                   plan.fineness == Fineness::generously ? ", on finer cells" : "");
  }

  List<Plan> plans() {
    const Start<dim> resumed{"the interrupted run", [this](const Site<dim>& site) {
                               auto at = marcher_.interrupted(Phase::fitting, site.domain);
                               return at ? std::optional(Launch<dim>{.at = *at, .resumes = true})
                                         : std::nullopt;
                             }};
    const Start<dim> earlier{"the earlier solution",
                             [this](const Site<dim>& site) { return starts_.from_solution(site); }};
    const Snapshot<E>* start = run_.request.start;
    List<Plan> list;
    const List<Fineness> finenesses = starts_.finenesses();
    for (int level = 0; level < levels_.count(); ++level) {
      list.push_back({resumed, level, finenesses[0]});
    }
    if (start != nullptr && !start->field.space->mesh().fronts.empty()) {
      list.push_back({earlier, 0, finenesses[0]});
    }
    for (const Start<dim>& foreseen : starts_.from_waves()) {
      list.push_back({foreseen, 0, finenesses[0]});
    }
    for (const Fineness fineness : finenesses) {
      for (int level = levels_.count() - 1; level >= std::max(levels_.count() - 2, 0); --level) {
        for (const Start<dim>& fresh : starts_.from_scratch()) {
          list.push_back({fresh, level, fineness});
        }
      }
    }
    for (const Start<dim>& start_anew : starts_.last_resorts()) {
      list.push_back({start_anew, 0, finenesses[0], true});
    }
    return list;
  }

  // A coarser grid is only a start, so it may be refined even if the problem's is held.
  [[nodiscard]] Site<dim> site_of(const Plan& plan, int level) const {
    const Fineness least = level > 0 ? Fineness::if_unworkable : Fineness::held;
    return {levels_[level], std::max(plan.fineness, least)};
  }

  // Nothing if the plan's start does not suit the problem.
  std::optional<Outcome<dim>> attempt(const Plan& plan) {
    int level = plan.level;
    marcher_.remedy = [&](const Iterate<dim>& at, const Trouble& trouble) {
      return starts_.remedy(*at.space, trouble, site_of(plan, level).fineness);
    };
    const auto next_grid = [&](const Space<dim>& space) -> DomainPtr<dim> {
      if (level == 0) {
        return nullptr;
      }
      require_room(space);
      return starts_.for_start(site_of(plan, --level), space.mesh().fronts);
    };
    try {
      const std::optional<Launch<dim>> launch = plan.start.make(site_of(plan, level));
      if (!launch) {
        return std::nullopt;
      }
      check_start(*launch->at.space);
      return RefinementLoop<E>(run_, marcher_, starts_.nose_zones(), launch->phase, true)
          .follow(*launch, next_grid,
                  launch->phase == Phase::fitting ? starts_.extensions(plan.fineness)
                                                  : List<Extension<dim>>());
    } catch (const Failure& failure) {
      return Outcome<dim>{failure, marcher_.current()};
    }
  }

  void require_room(const Space<dim>& space) const {
    const CellTree<dim>& full = levels_[0]->cells;
    run_.memory.require_room(full.n_cells(), elements_on(space, full), run_.degree());
  }

  void check_start(const Space<dim>& space) const {
    require_room(space);
    if constexpr (dim == 2) {
      require_resolved(space.mesh());
    }
  }

  Run<E>& run_;
  Marcher<E>& marcher_;
  Starts<E> starts_;
  List<DomainPtr<dim>> levels_;  // the problem's grid, then coarser ones
  bool may_grow_;
};

/// A growing box goes on from the size that it had in the run's start.
template <Equations E>
DomainPtr<E::dimension> first_box(const Run<E>& run) {
  const DomainPtr<E::dimension>& own = run.model.domain;
  if (run.problem().growing && run.request.start != nullptr) {
    const auto& grid = run.request.start->field.space->mesh().cells().grid();
    const auto larger = with_cells<E::dimension>(*own, grid);
    const auto begins = [&](int d) {
      const auto& nodes = grid.axis(d).nodes();
      const auto& part = own->cells.grid().axis(d).nodes();
      return std::includes(nodes.begin(), nodes.end(), part.begin(), part.end());
    };
    const bool extends = begins(0) && begins(E::dimension - 1) &&
                         measure(grid.domain()) > measure(own->cells.domain());
    if (extends && run.start_cells(larger)) {
      return larger;
    }
  }
  return own;
}

template <Equations E>
void fit_steady(Run<E>& run, Marcher<E>& marcher, const Samples<E>* samples) {
  // Each time the box gains half its size, so this makes it ten times as large each way.
  constexpr int most_growths = 6;
  run.progress.total = total_in_plain_duct(run);
  DomainPtr<E::dimension> domain = first_box(run);
  for (int growths = 0;; ++growths) {
    const bool may_grow = E::dimension == 2 && run.problem().growing && growths < most_growths;
    const Outcome<E::dimension> outcome =
        SteadyFit<E>(run, marcher, samples, domain, may_grow).run();
    marcher.remedy = nullptr;

    if (!may_grow || !outcome.fault || !needs_room(outcome.fault->status())) {
      return report(run, marcher, outcome);
    }
    if constexpr (E::dimension == 2) {
      Domain<2> larger = *domain;
      larger.cells = grown(run.model, domain->cells.grid(),
                           outcome.fault->status() == Status::subsonic_outflow);
      larger.body = Access::data(run.problem().body).outline(larger.cells.grid());
      domain = std::make_shared<const Domain<2>>(std::move(larger));
    }
  }
}

/// Shock capturing alone.
template <Equations E>
void capture_flow(Run<E>& run, Marcher<E>& marcher) {
  constexpr int dim = E::dimension;
  const auto stopped = marcher.interrupted(Phase::capturing, run.model.domain);
  const Launch<dim> launch{.at = stopped ? *stopped : run.projected(run.profile, {}, 0),
                           .resumes = stopped.has_value()};
  run.memory.require_room(run.model.domain->cells.n_cells(), launch.at.space->n_elements(),
                          run.degree());
  const Outcome<dim> outcome = RefinementLoop<E>(run, marcher, {}, Phase::capturing, false)
                                   .follow(launch, [](const Space<dim>&) { return nullptr; });
  report(run, marcher, outcome);
}

}  // namespace XDGFIT_DETAIL
