// One attempt: from a start to a steady flow, and on to better ones until the error is small
// enough.
#pragma once

#include "xdgfit/predict/entropy_layer.hpp"
#include "xdgfit/run/source_ahead.hpp"
#include "xdgfit/steady/continuation.hpp"
#include "xdgfit/steady/errors/refiner.hpp"
#include "xdgfit/steady/starts/start.hpp"

namespace XDGFIT_DETAIL {

/// How an attempt has ended, and its tries to go on from a steady flow.
template <int D>
struct Outcome : March<D> {
  std::vector<Attempt> sequels{};
};

inline Attempt attempt_of(std::string name, const Fault& fault, int steps) {
  return {std::move(name), fault ? fault->status() : Status::converged, fault ? fault->what() : "",
          steps};
}

/// Notes that a flow does without what a start had to offer, and why.
template <Equations E>
void forgo(const Start<E>& start, std::string_view cause, std::vector<Fallback>& fallbacks) {
  if (start.offers) {
    std::erase_if(fallbacks, [&](const Fallback& old) { return old.kind == start.offers; });
    fallbacks.push_back({*start.offers, message("with ", start.name, ", ", cause)});
  }
}

template <Equations E>
class RefinementLoop {
  static constexpr int dim = E::dimension;

 public:
  RefinementLoop(const Site<E>& site, List<Start<E>> extensions, Monitor<E>& monitor)
      : site_(site), monitor_(monitor), extensions_(std::move(extensions)), refiner_(site) {}

  /// Nothing if the start does not suit the problem. `forgone` is from the starts that have failed.
  std::optional<Outcome<dim>> follow(const Start<E>& start, Earlier<E> earlier,
                                     const std::vector<Fallback>& forgone = {}) && {
    const Made<E> first = solve(start, earlier, forgone);
    if (!first) {
      return std::nullopt;
    }
    now_ = *first;
    if (!now_.fault && now_.progress.phase != Phase::rough_capture) {
      const Fault fault = fault_of(ranks_, [&] {
        while (!now_.fault && improve()) {
        }
      });
      now_.fault = fault ? fault : now_.fault;
      finish();
    }
    return Outcome<dim>{std::move(now_), std::move(sequels_)};
  }

 private:
  // The result does without what has been `forgone`, unless this start offers that.
  Made<E> solve(const Start<E>& start, Earlier<E> earlier, const std::vector<Fallback>& forgone) {
    // A round of refinement needs the flow only well within the accuracy. In 3D the steps to the
    // run's own tolerance cost less than a second estimate after them.
    constexpr double round_share = dim == 3 ? 0 : 0.03;
    Made<E> march;
    const Fault fault = fault_of(ranks_, [&] {
      march = start.make(site_, earlier);
      if (march && !now_.flow.space) {
        site_.check_start(*march);
      } else if (march && !refiner_.fits(march->flow, 0)) {
        fail(Status::out_of_memory, "that would exceed the memory limit");
      }
    });
    if (!fault && !march) {
      return std::nullopt;
    }
    const double tolerance =
        std::max(options_.tolerance, round_share * options_.accuracy.value_or(0));
    march = fault ? March<dim>{.fault = fault}
                  : Continuation<E>::solve(site_, *march, tolerance, monitor_);
    std::ranges::copy_if(forgone, std::back_inserter(march->fallbacks), [&](const Fallback& old) {
      return old.kind != start.offers && old.kind != FallbackKind::no_estimate;
    });
    return march;
  }

  // Estimates the present flow's error, and goes on to the first better flow that can be had: with
  // more fronts, on finer cells, or with new markers. Returns whether there is one.
  bool improve() {
    constexpr double readable = 7e-3;  // waves can be traced through a flow with less error
    if (now_.flow.degree() < site_.setup.degree()) {
      return (awaits_collar(site_) && add_collar(*now_.flow.mesh().domain)) || extend(true) ||
             raise_degree();
    }
    if (refiner_.estimate(now_)) {
      calibrate();
    }
    keep_if_best();
    const DomainPtr<dim> finer = refiner_.satisfied() ? nullptr : refiner_.refine(now_.flow);
    if ((!finer || now_.errors.flow < readable) && now_.progress.phase == Phase::fitting &&
        extend()) {
      return true;
    }
    if (!finer) {
      return refiner_.satisfied() && reseed();
    }
    return (refiner_.sees_entropy_layer(*now_.flow.space) && add_collar(*finer)) || move_to(finer);
  }

  // From a scouting flow.
  bool raise_degree() {
    const DomainPtr<dim> cells = faded(now_.flow.mesh().domain);
    now_ = *go_on(carrying("the full degree", cells, now_.flow.degree() + 1), false);
    return true;
  }

  // Goes on to finer cells with a collar, for an entropy layer. It has one try. The degree
  // rises anew, since the present polynomials swing wildly at the wall.
  bool add_collar([[maybe_unused]] const Domain<dim>& finer) {
    if constexpr (dim == 2) {
      const DomainPtr<2> cells = may_add_collar_ && now_.progress.phase == Phase::fitting
                                     ? with_entropy_layer(site_.setup.model, *now_.flow.space,
                                                          finer, wall_tolerance(options_))
                                     : nullptr;
      if (cells) {
        may_add_collar_ = false;
        const Made<E> end = go_on(carrying("a collar", cells, 0), false);
        now_ = end->fault && needs_room(end->fault->status()) ? *end : now_;
        refiner_.restart();
        return !end->fault || now_.fault;
      }
    }
    return false;
  }

  // A flow that has met every goal gives way only to another that does.
  void keep_if_best() {
    const bool better = best_satisfies_
                            ? refiner_.satisfied()
                            : refiner_.flow_is_good() || now_.errors.flow <= best_.errors.flow;
    if (std::exchange(outdated_, false) || better) {
      best_ = now_;
      best_satisfies_ = refiner_.satisfied();
    }
  }

  // An output may be a small part of the state, as the drag of a slender body is. Then the round's
  // tolerance would be most of its error, so a flow that may be the last is converged first.
  void calibrate() {
    const bool early = !refiner_.may_be_last();
    if (early) {
      refiner_.calibrate(now_);
    }
    if ((refiner_.may_be_last() && converge_for_outputs()) || !early) {
      refiner_.calibrate(now_);
    }
  }

  // Returns whether the flow has changed.
  bool converge_for_outputs() {
    if (!refiner_.has_outputs() || now_.flow.size <= options_.tolerance) {
      return false;
    }
    March<dim> end = converged(now_);
    if (end.fault && is_interrupted(end.fault->status())) {
      now_ = end;
      throw Interruption{*end.fault};
    }
    if (end.fault) {
      return false;
    }
    now_ = std::move(end);
    refiner_.estimate(now_);
    return true;
  }

  March<dim> converged(March<dim> steady) {
    steady.progress.least = std::max(steady.progress.least, steady.flow.size);
    return steady.flow.size > options_.tolerance
               ? Continuation<E>::solve(site_, steady, options_.tolerance, monitor_)
               : steady;
  }

  // Tries the extensions until one succeeds. At the full degree one that fails is dropped, and so
  // is one that does not suit, unless it `repeats`.
  bool extend(bool scouting = false) {
    for (int k = 0; k < extensions_.count(); ++k) {
      const Start<E> next = extensions_[k];
      const Made<E> end = go_on(next, true);
      if (!scouting && (end ? end->fault.has_value() : !next.repeats)) {
        extensions_.erase(extensions_.begin() + k--);
      }
      if (!end || (scouting && end->fault && !now_.fault)) {
        continue;
      }
      // The best flow so far has none of these fronts. The note counts only if it remains the best.
      forgo(next, end->fault ? end->fault->what() : "the error was larger", best_.fallbacks);
      if (now_.fault) {
        return true;
      }
      if (!end->fault) {
        outdated_ = !refiner_.satisfied();
        refiner_.restart();
        return true;
      }
      forgo(next, end->fault->what(), now_.fallbacks);
    }
    return false;
  }

  // Goes straight on at the full degree. If that fails, the degree rises anew, unless the flow is
  // viscous: degree 0 has no gradient.
  bool move_to(const DomainPtr<dim>& cells) {
    // These faults also stand for the flow on the coarser cells.
    const auto is_telling = [](Status status) {
      return needs_room(status) || status == Status::unresolved;
    };
    const int degree = site_.setup.degree();
    Made<E> end = go_on(carrying("finer cells", cells, degree), false);
    if (end->fault && !now_.fault && !is_telling(end->fault->status()) && degree > 0 &&
        !site_.setup.model.viscous) {
      end = go_on(carrying("finer cells at degree 0", cells, 0), true);
    }
    if (end->fault && is_telling(end->fault->status())) {
      now_ = *end;
    } else if (end->fault) {
      refiner_.give_up(message("on finer cells ", end->fault->what()));
    }
    return !end->fault;
  }

  // Once on each set of cells, if the ripple of a front is a part of the error.
  bool reseed() {
    constexpr double noticeable = 0.1;  // of the error
    constexpr double round_off = 1e-12;
    const Mesh<dim>& mesh = now_.flow.mesh();
    return mesh.domain->damping.empty() &&
           largest_ripple(mesh.fronts) > std::max(noticeable * now_.errors.flow, round_off) &&
           std::exchange(reseeded_cells_, mesh.cells().n_cells()) != mesh.cells().n_cells() &&
           !go_on(carrying("new markers", mesh.domain, site_.setup.degree()), false)->fault;
  }

  static Start<E> carrying(std::string_view name, const DomainPtr<dim>& cells, int degree) {
    return {name, [=](const Site<E>& site, Earlier<E> steady) {
              return site.from(carried(site.setup.model, steady->flow, cells, degree),
                               degree < site.setup.degree() ? FirstStep::cold : FirstStep::hot,
                               steady->progress.phase);
            }};
  }

  // Tries to go on from the present flow, and returns where that ends. Unless it has failed, that
  // is the present flow now. A failure is always logged.
  Made<E> go_on(const Start<E>& start, bool logged) {
    const int steps_before = monitor_.n_steps();
    Made<E> end = solve(start, &now_, now_.fallbacks);
    if (!end) {
      return end;
    }
    const Status status = end->fault ? end->fault->status() : Status::converged;
    if (end->fault || logged) {
      sequels_.push_back(attempt_of(message("the steady flow, with ", start.name), end->fault,
                                    monitor_.n_steps() - steps_before));
    }
    end->flow = end->flow.space ? std::move(end->flow) : now_.flow;
    // An interruption ends the run, but a flow that was good enough is not lost to the step limit.
    if (!end->fault ||
        (is_interrupted(status) && !(status == Status::step_limit && refiner_.satisfied()))) {
      now_ = *end;
    }
    return end;
  }

  // Takes the best flow to the run's own tolerance. When time is up, that flow as it is is worth
  // more than one that could be resumed.
  void finish() {
    const auto out_of_time = [&] { return now_.fault->status() == Status::time_limit; };
    if (!now_.fault) {
      now_ = converged(best_);
      now_.fault =
          now_.fault ? now_.fault
                     : ranks_.first(check_range(site_.setup.model, *now_.flow.space, now_.flow.u));
    }
    if (!now_.fault) {
      require_no_source_ahead(site_.setup.model, now_.flow.mesh(), site_.setup.model.time,
                              options_);
      now_.errors = best_.errors;
      const Fault hidden = check_data(site_.setup.model, now_.flow.mesh().cells());
      now_.fault = hidden ? hidden : refiner_.shortfall(best_.errors);
    } else if (out_of_time() && best_.flow.space) {
      best_.fault = now_.fault;
      now_ = best_;
    } else {
      now_.errors = {};
    }
  }

  const Site<E>& site_;
  const Options& options_ = site_.setup.options;
  const Ranks& ranks_ = site_.setup.model.ranks;
  Monitor<E>& monitor_;
  List<Start<E>> extensions_;  // that have yet to be tried
  std::vector<Attempt> sequels_;
  Refiner<E> refiner_;
  March<dim> now_;
  March<dim> best_;  // of the steady flows
  bool best_satisfies_ = false;
  bool outdated_ = true;  // whether the next steady flow replaces it, whatever its error
  bool may_add_collar_ = true;
  int reseeded_cells_ = none;
};

}  // namespace XDGFIT_DETAIL
