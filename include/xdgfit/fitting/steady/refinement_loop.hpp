// From one start to a result: the loop of the stages march, judge, estimate and refine.
#pragma once

#include <optional>

#include "xdgfit/fitting/steady/judge.hpp"
#include "xdgfit/fitting/steady/levels.hpp"
#include "xdgfit/fitting/steady/refiner.hpp"
#include "xdgfit/fitting/steady/start.hpp"

namespace XDGFIT_DETAIL {

/// How an attempt ended, and the flow that it leaves.
template <int D>
struct Outcome {
  Fault fault{};
  Evaluated<D> flow{};
  double error = HUGE_VAL;  // finite if the flow is steady
  Phase phase = Phase::fitting;
};

/// Takes one start through march, judge, estimate and refine, and keeps the best steady flow.
template <Equations E>
class RefinementLoop {
  static constexpr int dim = E::dimension;

 public:
  /// Gives the cells for the present fronts on the next finer grid; null on the problem's own.
  using NextGrid = std::function<DomainPtr<dim>(const Space<dim>&)>;

  /// With `guarded` it also refines where the flow is not resolved; else only for an accuracy.
  RefinementLoop(Run<E>& run, Marcher<E>& marcher, List<NoseZone<dim>> zones, Phase phase,
                 bool guarded)
      : run_(run),
        marcher_(marcher),
        refiner_(run, {run.model, std::move(zones), run.time}, guarded),
        phase_(phase) {}

  Outcome<dim> follow(const Launch<dim>& launch, const NextGrid& next_grid,
                      List<Extension<dim>> extensions = {}) {
    Fault fault = march(launch);
    while (!fault) {
      DomainPtr<dim> next = next_grid(*marcher_.current().space);
      if (!next) {
        refiner_.estimate(marcher_);
        keep_if_best();
        next = refiner_.satisfied() ? nullptr : refiner_.refine(marcher_.current());
        if (((!next || refiner_.error() < readable) && extend(extensions)) ||
            (refiner_.satisfied() && reseed_if_rippled())) {
          continue;
        }
      }
      if (!next) {
        return finish();
      }
      fault = move_to(next);
    }
    if (!best_.flow.space || voids_coarser(*fault)) {
      return {fault, marcher_.current(), HUGE_VAL, phase_};
    }
    refiner_.give_up(message("on finer cells ", fault->what()));
    return finish();
  }

 private:
  // Waves can be traced through a flow with less error than this.
  static constexpr double readable = 7e-3;

  // Whether a fault on finer cells also stands for the flow on the coarser ones.
  [[nodiscard]] bool voids_coarser(const Failure& fault) const {
    return run_.interrupted(fault.status()) || needs_room(fault.status()) ||
           fault.status() == Status::unresolved;
  }

  // Runs a march, and judges where it ends.
  Fault judged(const Iterate<dim>& start, const std::function<void()>& steps) {
    const auto before = marcher_.current().space;
    try {
      steps();
    } catch (const Failure& failure) {
      const Iterate<dim>& end = marcher_.current().space == before ? start : marcher_.current();
      return run_.interrupted(failure.status()) ? failure
                                                : true_cause(run_.model, failure, start, end);
    }
    const Iterate<dim>& end = marcher_.current();
    return phase_ == Phase::capturing ? check_outflow(run_.model, *end.space, end.u)
                                      : judge(run_.model, end, run_.time);
  }

  Fault march(const Launch<dim>& launch) {
    return judged(launch.at, [&] {
      launch.resumes ? marcher_.resume(launch.at)
                     : marcher_.solve(launch.at, phase_, launch.boldness);
    });
  }

  // Uses up extensions until one succeeds. If none does, the flow is as it was.
  bool extend(List<Extension<dim>>& extensions) {
    const Evaluated<dim> plain = marcher_.current();
    while (!extensions.empty()) {
      const Extension<dim> next = extensions.front();
      const int steps_before = run_.summary.iterations;
      extensions.erase(extensions.begin());
      Fault fault;
      try {
        const auto launch = next.make(plain, refiner_.satisfied());
        if (!launch || !refiner_.fits(launch->at, 0)) {
          continue;
        }
        fault = march(*launch);
      } catch (const Failure& failure) {
        fault = failure;
      }
      if (!fault) {
        std::erase_if(extensions,
                      [&](const Extension<dim>& other) { return other.group == next.group; });
        best_ = refiner_.satisfied() ? best_ : Outcome<dim>{};
        refiner_.restart();
        return true;
      }
      // A flow that was good enough is not lost to the step limit.
      if (fault->status() == Status::stopped ||
          (run_.interrupted(fault->status()) && !refiner_.satisfied())) {
        throw Failure(*fault);
      }
      run_.summary.attempts.push_back({std::string(next.name), fault->status(), fault->what(),
                                       run_.summary.iterations - steps_before});
      marcher_.restore(plain);
    }
    return false;
  }

  // Once on each set of cells, seeds the fronts anew if their ripple is a part of the error. If
  // that fails, the flow is as it was.
  bool reseed_if_rippled() {
    if constexpr (dim == 2) {
      constexpr double noticeable = 0.1;  // of the error
      constexpr double round_off = 1e-12;
      const Evaluated<2> plain = marcher_.current();
      const Mesh<2>& mesh = plain.space->mesh();
      const auto rippled = [&](const FrontArc& arc) {
        return arc.role != Role::seam &&
               ripple_of(arc.spline) > std::max(noticeable * refiner_.error(), round_off);
      };
      if (reseeded_cells_ == mesh.cells().n_cells() || !mesh.domain->damping.empty() ||
          std::none_of(mesh.fronts.arcs.begin(), mesh.fronts.arcs.end(), rippled)) {
        return false;
      }
      reseeded_cells_ = mesh.cells().n_cells();
      Fault fault;
      try {
        fault = march({marcher_.carried(mesh.domain, run_.degree()), Boldness::hot});
      } catch (const Failure& failure) {
        fault = failure;
      }
      if (!fault) {
        return true;
      }
      if (fault->status() == Status::stopped) {
        throw Failure(*fault);
      }
      marcher_.restore(plain);
    }
    return false;
  }

  // Goes straight on at the full degree. If that fails, the degree rises anew.
  Fault move_to(const DomainPtr<dim>& domain) {
    const Evaluated<dim> coarse = marcher_.current();
    Fault fault;
    for (const int degree : {run_.degree(), 0}) {
      try {
        fault = march({marcher_.carried(domain, degree), fault ? Boldness::cold : Boldness::hot});
      } catch (const Failure& failure) {
        fault = failure;
      }
      if (!fault || voids_coarser(*fault)) {
        break;
      }
      marcher_.restore(coarse);
    }
    return fault;
  }

  void keep_if_best() {
    if (!best_.flow.space || refiner_.error() <= best_.error || refiner_.satisfied()) {
      best_ = {{}, marcher_.current(), refiner_.error()};
      best_progress_ = run_.progress;
    }
  }

  Outcome<dim> finish() {
    run_.progress = best_progress_;  // a later march may have stalled, and left no patience
    marcher_.restore(best_.flow);
    Fault fault = judged(best_.flow, [&] { marcher_.polish(); });
    fault =
        fault ? fault : check_range(run_.model, *marcher_.current().space, marcher_.current().u);
    return {fault ? fault : refiner_.shortfall(best_.error), marcher_.current(),
            fault ? HUGE_VAL : best_.error, phase_};
  }

  Run<E>& run_;
  Marcher<E>& marcher_;
  Refiner<E> refiner_;
  Phase phase_;
  Outcome<dim> best_;
  Progress best_progress_;
  int reseeded_cells_ = none;
};

/// Makes an outcome the run's result.
template <Equations E>
void report(Run<E>& run, Marcher<E>& marcher, const Outcome<E::dimension>& outcome) {
  const Phase phase = outcome.phase;
  Summary& summary = run.summary;
  summary.error_estimate = outcome.error;
  if (outcome.flow.space) {
    marcher.restore(outcome.flow);
    summary.viscous_cells = viscous_cells(run.model, outcome.flow, run.request.options.viscosity,
                                          phase == Phase::fitting ? none : max_degree);
  }
  summary.conservation_error = outcome.fault ? 0 : summary.conservation_error;
  fail_on(outcome.fault);
  const bool shockless = outcome.flow.space->mesh().fronts.empty() && summary.viscous_cells.empty();
  const std::string_view remark = phase == Phase::capturing
                                      ? ", with shocks captured"
                                      : (shockless ? "; the flow has no shock" : "");
  const int depth = outcome.flow.space->mesh().cells().depth();
  summary.message = message("converged in ", summary.iterations, " Newton steps", remark,
                            depth > 0 ? message("; cells were halved up to ", depth, " times") : "",
                            phase == Phase::fitting && !summary.viscous_cells.empty()
                                ? "; viscosity damps what the grid does not resolve"
                                : "");
}

}  // namespace XDGFIT_DETAIL
