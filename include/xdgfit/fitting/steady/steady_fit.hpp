// A steady run with the fronts as unknowns. It works through a list of plans; each is a loop of
// the stages start, march, judge and move to finer cells.
#pragma once

#include <optional>

#include "xdgfit/fitting/steady/judge.hpp"
#include "xdgfit/fitting/steady/levels.hpp"
#include "xdgfit/fitting/steady/starts_1d.hpp"
#include "xdgfit/fitting/steady/starts_2d.hpp"

namespace xdgfit::detail {

/// Where nothing else fixes the shock's place, the start's total of the first variable does.
template <Equations E>
std::optional<double> total_in_plain_duct(const Run<E>& run) {
  const Model<E>& model = run.model;
  const Axis& axis = model.domain->cells.grid().axis(0);
  bool plain = !model.source && model.domain->body.empty() && !model.upstream;
  for (const double x : axis.nodes()) {
    plain = plain && (!model.section.area || model.section.area(x) == model.section.area(axis[0]));
  }
  if constexpr (E::dimension == 2) {
    plain = plain && ((model.is_wall(box_left) && model.is_wall(box_right)) ||
                      (model.is_wall(box_bottom) && model.is_wall(box_top)));
  }
  if (!plain) {
    return std::nullopt;
  }
  const auto space = make_space(model, model.domain, {}, std::max(run.degree(), 2));
  return total<E::n_variables>(*space, project(*space, run.profile, model.scale))[0];
}

template <Equations E>
class SteadyFit {
  static constexpr int dim = E::dimension;

 public:
  SteadyFit(Run<E>& run, const StepRule& rule, const FrontLaw<E>& law, const Samples<E>* samples)
      : run_(run),
        marcher_(run, rule, law),
        starts_(run, marcher_, samples),
        levels_(coarser_levels(run.model.domain, run.model.length)) {}

  void run() {
    run_.progress.total = total_in_plain_duct(run_);
    Fault first;
    for (const Plan& plan : plans()) {
      const Outcome outcome = attempt(plan);
      if (outcome.suited && (!outcome.fault || is_final(outcome.fault->status()))) {
        return conclude(plan, outcome.fault);
      }
      first = first ? first : outcome.fault;
    }
    fail_on(first);
  }

 private:
  struct Plan {
    Start<dim> start;
    int level;  // of the grid that it starts on
    Phase phase;
  };

  struct Outcome {
    bool suited = true;
    Fault fault{};
  };

  // No other start can help.
  static bool is_final(Status status) {
    return Run<E>::interrupted(status) || status == Status::shock_detached;
  }

  List<Plan> plans() {
    const Start<dim> resumed{"the interrupted run", [this](const Site<dim>& site) {
                               auto at = marcher_.interrupted(site.phase, site.domain);
                               return at ? std::optional(Launch<dim>{.at = *at, .resumes = true})
                                         : std::nullopt;
                             }};
    const Start<dim> earlier{"the earlier solution",
                             [this](const Site<dim>& site) { return starts_.from_solution(site); }};
    const Snapshot<E>* start = run_.request.start;
    List<Plan> list;
    for (const Phase phase : starts_.phases()) {
      for (int level = 0; level < levels_.count(); ++level) {
        list.push_back({resumed, level, phase});
      }
      if (start != nullptr && !start->field.space->mesh().fronts.empty()) {
        list.push_back({earlier, 0, phase});
      }
      for (int level = levels_.count() - 1; level >= std::max(levels_.count() - 2, 0); --level) {
        for (const Start<dim>& fresh : starts_.from_scratch()) {
          list.push_back({fresh, level, phase});
        }
      }
    }
    return list;
  }

  Outcome attempt(const Plan& plan) {
    try {
      std::optional<Launch<dim>> launch = plan.start.make({levels_[plan.level], plan.phase});
      if (!launch) {
        return {.suited = false};
      }
      for (int level = plan.level;; --level) {
        Fault fault = march(*launch, plan.phase);
        fault = fault ? fault : judge(run_.model, marcher_.current(), run_.time);
        if (fault || level == 0) {
          return {.fault = fault};
        }
        launch = moved_to(levels_[level - 1]);
      }
    } catch (const Failure& failure) {
      return {.fault = failure};
    }
  }

  Fault march(const Launch<dim>& launch, Phase phase) {
    const auto before = marcher_.current().space;
    try {
      launch.resumes ? marcher_.resume(launch.at)
                     : marcher_.solve(launch.at, phase, launch.boldness);
      return {};
    } catch (const Failure& failure) {
      const Iterate<dim>& end = marcher_.current().space == before ? launch.at : marcher_.current();
      return run_.interrupted(failure.status()) ? failure
                                                : true_cause(run_.model, failure, launch.at, end);
    }
  }

  [[nodiscard]] Launch<dim> moved_to(const DomainPtr<dim>& domain) const {
    const Iterate<dim>& at = marcher_.current();
    return {
        run_.projected(profile_of<E::n_variables>(*at.space, at.u, true), domain,
                       reseed(run_.model, domain->cells, at.space->mesh().fronts, run_.degree()),
                       run_.degree()),
        Boldness::hot};
  }

  void conclude(const Plan& plan, const Fault& fault) {
    fail_on(fault);
    run_.summary.message = message(
        "converged in ", run_.summary.iterations, " Newton steps",
        marcher_.current().space->mesh().fronts.empty() ? "; the flow has no shock" : "",
        plan.phase == Phase::damped ? "; viscosity damps what the grid does not resolve" : "");
  }

  Run<E>& run_;
  Marcher<E> marcher_;
  Starts<E> starts_;
  List<DomainPtr<dim>> levels_;  // the problem's grid, then coarser ones
};

}  // namespace xdgfit::detail
