// The four kinds of run. They are templates on the equations alone, so all degrees, fluxes,
// indicators and integrators share one copy.
#pragma once

#include "xdgfit/fitting/moving/time_stepper.hpp"
#include "xdgfit/fitting/search/pseudo_time_search.hpp"
#include "xdgfit/fitting/steady/steady_fit.hpp"

namespace XDGFIT_DETAIL {

inline constexpr int default_steady_steps = 1000;
inline constexpr int default_time_steps = 10'000'000;

template <Equations E>
Result<E> fit_coupled(const Request<E>& request, const StepRule& rule, const FrontLaw<E>& law,
                      const Samples<E>* samples) {
  Run<E> run(request, default_steady_steps, samples);
  Marcher<E> marcher(run, rule, law);
  return run.conclude([&] { fit_steady(run, marcher, samples); }, Status::converged);
}

template <Equations E>
Result<E> fit_by_search(const Request<E>& request, const StepRule& rule,
                        const std::function<double(const CutCell<E>&)>& indicator,
                        const Samples<E>* samples) {
  Run<E> run(request, default_steady_steps, samples);
  require(E::dimension == 1 || samples == nullptr,
          "in 2D a start from samples needs a pointwise indicator; use ShockSpeedIndicator");
  PseudoTimeSearch<E> search(run, rule, indicator);
  return run.conclude([&] { search.run(); }, Status::converged);
}

template <Equations E>
Result<E> capture_steady(const Request<E>& request, const StepRule& rule) {
  Run<E> run(request, default_steady_steps);
  Marcher<E> marcher(run, rule, {});
  return run.conclude([&] { capture_flow(run, marcher); }, Status::converged);
}

template <Equations E>
Result<E> advance_in_time(const Request<E>& request, ButcherTableau tableau, double cfl, bool track,
                          double end_time) {
  Run<E> run(request, default_time_steps);
  TimeStepper<E> stepper(run, std::move(tableau), cfl, track);
  Result<E> result = run.conclude([&] { stepper.advance(end_time); }, Status::finished);
  result.summary.conservation_error = run.last_good ? stepper.conservation_error() : 0;
  return result;
}

}  // namespace XDGFIT_DETAIL
