// The solver, composed from four policies at compile time.
#pragma once

#include <concepts>
#include <stdexcept>

#include "xdgfit/fitting/compiled.hpp"
#include "xdgfit/flux/godunov.hpp"
#include "xdgfit/indicators/indicator.hpp"
#include "xdgfit/indicators/shock_speed.hpp"
#include "xdgfit/integrators/implicit.hpp"

namespace XDGFIT_DETAIL {

template <class E>
inline constexpr bool has_three_d = false;  // until three_d.hpp says otherwise

}  // namespace XDGFIT_DETAIL

namespace xdgfit {
inline namespace XDGFIT_ARCH {

/// Fits shocks with polynomials of degree P. It holds its policies and options and nothing else,
/// so one fitter may serve several threads at once. Every run throws InputError for bad input,
/// and reports any other failure in its Summary.
///
/// The policies are checked against NumericalFlux, Indicator, and ImplicitIntegrator or
/// ExplicitIntegrator, with a message that says what is missing.
template <int P, NumericalFlux FluxPolicy = Godunov<Euler<1>>,
          std::copy_constructible IndicatorPolicy = ShockSpeedIndicator,
          std::copy_constructible IntegratorPolicy = PseudoTransient>
struct ShockFitter {
  using Equations = typename FluxPolicy::Equations;  ///< Named by the flux.

  static_assert(P >= 0 && P <= detail::max_degree, "the degree P must be 0 to 8");
  static_assert(Equations::dimension < 3 || detail::has_three_d<Equations>,
                "3D flows need #include <xdgfit/three_d.hpp>");
  static_assert(Indicator<IndicatorPolicy, Equations>,
                "not an indicator: it needs `double operator()(const CutCell<E>&) const` or "
                "`template <Number T> T operator()(const FrontTrace<E, T>&) const`");
  static_assert(ImplicitIntegrator<IntegratorPolicy> || ExplicitIntegrator<IntegratorPolicy>,
                "not an integrator: it needs first_step() and next_step(), or tableau() and cfl");

  FluxPolicy flux{};               ///< For all faces but the fronts.
  IndicatorPolicy indicator{};     ///< Says which way a steady front must move.
  IntegratorPolicy integrator{};   ///< Steps in time or pseudo-time.
  Options options = Options();     ///< Run-time settings.
  Observer<Equations> observer{};  ///< Sees each step, and can stop the run.
  /// The outputs that matter. Options::accuracy then bounds these alone, and Summary::outputs has
  /// them with their error bars.
  std::vector<Output<Equations>> outputs{};

  /// Finds the steady flow and its shock.
  [[nodiscard]] Result<Equations> fit(const Problem<Equations>& problem) const {
    return fit_from(problem, nullptr, nullptr);
  }

  /// The same, from an earlier solution on any grid, degree or stream. With a pointwise indicator,
  /// a run that was stopped or ran out of steps takes the very steps that it would have taken.
  [[nodiscard]] Result<Equations> fit(const Problem<Equations>& problem,
                                      const Solution<Equations>& start) const {
    return fit_from(problem, detail::Access::data(start).get(), nullptr);
  }

  /// The same, from the shock in another solver's result.
  [[nodiscard]] Result<Equations> fit(const Problem<Equations>& problem,
                                      const Samples<Equations>& start) const {
    return fit_from(problem, nullptr, &start);
  }

  /// Tracks moving fronts from the problem's start time to `end_time`.
  [[nodiscard]] Result<Equations> advance(const Problem<Equations>& problem,
                                          double end_time) const {
    return advance_from(problem, nullptr, end_time, true);
  }

  /// The same, from an earlier solution and its time: exactly so on its own grid and degree.
  [[nodiscard]] Result<Equations> advance(const Problem<Equations>& problem,
                                          const Solution<Equations>& start, double end_time) const {
    return advance_from(problem, detail::Access::data(start).get(), end_time, true);
  }

  /// As `fit`, but with no front, smearing shocks by viscosity: the baseline to compare with.
  [[nodiscard]] Result<Equations> capture(const Problem<Equations>& problem) const {
    return capture_from(problem, nullptr);
  }

  /// The same, from an earlier solution.
  [[nodiscard]] Result<Equations> capture(const Problem<Equations>& problem,
                                          const Solution<Equations>& start) const {
    return capture_from(problem, detail::Access::data(start).get());
  }

  /// As `advance`, but with no front, smearing shocks by viscosity.
  [[nodiscard]] Result<Equations> capture(const Problem<Equations>& problem,
                                          double end_time) const {
    return advance_from(problem, nullptr, end_time, false);
  }

  /// The same, from an earlier solution and its time.
  [[nodiscard]] Result<Equations> capture(const Problem<Equations>& problem,
                                          const Solution<Equations>& start, double end_time) const {
    return advance_from(problem, detail::Access::data(start).get(), end_time, false);
  }

  /// The system that `fit` solves, on the cells and fronts of a solution of this problem. With a
  /// cut-cell indicator, the fronts' equation is that of ShockSpeedIndicator. Throws InputError if
  /// the solution is for another grid or body.
  [[nodiscard]] DiscreteSystem<Equations> discretise(const Problem<Equations>& problem,
                                                     const Solution<Equations>& solution) const {
    return detail::Access::make<DiscreteSystem<Equations>>(
        detail::open_system(after_fit(problem, {}), solution));
  }

  /// Outputs of a steady solution of this problem, each with its error bar. With none, those that
  /// an accuracy bounds. Throws InputError as `discretise` does, or if the flow lacks an output.
  [[nodiscard]] std::vector<Measurement> measure(
      const Problem<Equations>& problem, const Solution<Equations>& solution,
      const std::vector<Output<Equations>>& wanted = {}) const {
    return on_all_ranks(
        [&] { return detail::measure_outputs(after_fit(problem, wanted), solution); });
  }

  /// For each output its derivative by each parameter, with the motion of all fronts. The solution
  /// is the fit of `family(parameters)`. Throws InputError as `measure` does, or if a parameter
  /// changes the problem by a leap.
  [[nodiscard]] std::vector<std::vector<double>> sensitivities(
      const ProblemFamily<Equations>& family, const std::vector<double>& parameters,
      const Solution<Equations>& solution, const std::vector<Output<Equations>>& wanted) const {
    return on_all_ranks([&] {
      return detail::differentiate_outputs(after_fit(family(parameters), wanted), solution, family,
                                           parameters);
    });
  }

 private:
  using Start = const detail::Snapshot<Equations>*;

  template <std::invocable Work>
  [[nodiscard]] auto on_all_ranks(const Work& work) const {
    return detail::ranks_of(options).result_of(work);
  }

  [[nodiscard]] detail::Request<Equations> steady(
      const Problem<Equations>& problem, Start start,
      const Samples<Equations>* samples = nullptr) const {
    const detail::StepRule rule{
        [this](double crossing) { return integrator.first_step(crossing); },
        [this](double step, double reduction) { return integrator.next_step(step, reduction); }};
    return {problem, options, observer, detail::make_kernels<P, true>(flux), start, samples,
            rule,    {},      outputs};
  }

  [[nodiscard]] detail::Request<Equations> after_fit(
      const Problem<Equations>& problem, const std::vector<Output<Equations>>& wanted) const {
    return {problem, options, observer, detail::make_kernels<P, true>(flux), nullptr, nullptr,
            {},      law(),   wanted};
  }

  [[nodiscard]] detail::FrontLaw<Equations> law() const {
    if constexpr (PointwiseIndicator<IndicatorPolicy, Equations>) {
      return detail::law_of<Equations>(indicator);
    } else {
      return detail::law_of<Equations>(ShockSpeedIndicator{});
    }
  }

  // The `if constexpr` branches leave a failed assertion as the only error.
  [[nodiscard]] Result<Equations> fit_from(const Problem<Equations>& problem, Start start,
                                           const Samples<Equations>* samples) const {
    static_assert(ImplicitIntegrator<IntegratorPolicy>,
                  "fit() needs an implicit integrator, such as PseudoTransient or ImplicitEuler");
    if constexpr (!ImplicitIntegrator<IntegratorPolicy> || !Indicator<IndicatorPolicy, Equations>) {
      throw std::logic_error("unreachable");
    } else if constexpr (PointwiseIndicator<IndicatorPolicy, Equations>) {
      detail::Request<Equations> request = steady(problem, start, samples);
      request.law = law();
      return on_all_ranks([&] { return detail::fit_coupled(request); });
    } else if constexpr (Equations::dimension == 3) {
      detail::refuse("a cut-cell indicator moves a front as a whole; in 3D give a pointwise one");
    } else {
      return detail::fit_by_search<Equations>(steady(problem, start, samples), indicator);
    }
  }

  [[nodiscard]] Result<Equations> capture_from(const Problem<Equations>& problem,
                                               Start start) const {
    static_assert(ImplicitIntegrator<IntegratorPolicy>,
                  "a steady run needs an implicit integrator, such as PseudoTransient");
    return on_all_ranks([&] { return detail::capture_steady(steady(problem, start)); });
  }

  [[nodiscard]] Result<Equations> advance_from(const Problem<Equations>& problem, Start start,
                                               double end_time, bool track) const {
    static_assert(ExplicitIntegrator<IntegratorPolicy>,
                  "a time-accurate run needs an explicit integrator, such as Rk4 or SspRk3");
    static_assert(
        std::same_as<IndicatorPolicy, ShockSpeedIndicator>,
        "a front moves at the shock's speed, so a time-accurate run needs ShockSpeedIndicator");
    if constexpr (Equations::dimension == 3) {
      detail::refuse("time-accurate runs are for 1D and 2D; in 3D use fit(), for a steady flow");
    } else if constexpr (ExplicitIntegrator<IntegratorPolicy>) {
      return detail::advance_in_time<Equations>(
          {problem, options, observer, detail::make_kernels<P, false>(flux), start},
          integrator.tableau(), integrator.cfl, track, end_time);
    } else {
      throw std::logic_error("unreachable");
    }
  }
};

}  // namespace XDGFIT_ARCH
}  // namespace xdgfit
