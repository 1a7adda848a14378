// The runs of one set of equations, at a degree that is chosen at run time.
#pragma once

#include <chrono>

#include "flow_of.hpp"

namespace binding {

template <Equations E>
class SolverOf final : public Solver {
  static constexpr int dim = E::dimension;
  static constexpr int highest_degree = 5;
  using Flux = std::conditional_t<detail::Real<E>, Hllc<E>, Godunov<E>>;

 public:
  [[nodiscard]] Numbers at_rest([[maybe_unused]] const Gas& spec, double pressure,
                                double temperature) const override {
    const E gas = equations_of<E>(spec);
    State<E> u;
    if constexpr (detail::Real<E>) {
      u = gas.state_at(pressure, temperature, {});
    } else {
      detail::require_positive("the pressure", pressure);
      detail::require_positive("the temperature", temperature);
      gas.validate();
      u = gas.state(pressure / (gas.gas_constant * temperature), {}, pressure);
    }
    return {u[0], gas.sound_speed(u)};
  }

  [[nodiscard]] Outcome fit(const Case& own, const Run& run, const Flow* start,
                            const Numbers& samples) const override {
    const Problem<E> problem = problem_of<E>(own);
    return outcome_of(with_fitter<PseudoTransient>(own, run, [&](const auto& fitter) {
      if (!samples.empty()) {
        return fitter.fit(problem, samples_of(problem.equations, samples));
      }
      return start != nullptr ? fitter.fit(problem, solution_of(*start)) : fitter.fit(problem);
    }));
  }

  [[nodiscard]] Outcome advance([[maybe_unused]] const Case& own, [[maybe_unused]] const Run& run,
                                [[maybe_unused]] const Flow* start,
                                [[maybe_unused]] double time) const override {
    if constexpr (dim == 3 || (dim == 2 && detail::Real<E>)) {
      refuse("a time-accurate run is for 1D, and for an ideal gas in 2D; use fit()");
    } else {
      const Problem<E> problem = problem_of<E>(own);
      return outcome_of(with_fitter<Rk4>(own, run, [&](const auto& fitter) {
        return start != nullptr ? fitter.advance(problem, solution_of(*start), time)
                                : fitter.advance(problem, time);
      }));
    }
  }

  [[nodiscard]] std::vector<Measurement> measure(const Case& own, const Run& run,
                                                 const Flow& flow) const override {
    return with_fitter<PseudoTransient>(own, run, [&](const auto& fitter) {
      return fitter.measure(problem_of<E>(own), solution_of(flow), fitter.outputs);
    });
  }

  [[nodiscard]] std::vector<Numbers> derivatives(const std::function<Case(const Numbers&)>& family,
                                                 const Numbers& parameters, const Run& run,
                                                 const Flow& flow) const override {
    const ProblemFamily<E> problems = [&](const Numbers& at) { return problem_of<E>(family(at)); };
    return with_fitter<PseudoTransient>(family(parameters), run, [&](const auto& fitter) {
      return fitter.sensitivities(problems, parameters, solution_of(flow), fitter.outputs);
    });
  }

  [[nodiscard]] FlowPtr sharpen([[maybe_unused]] const Gas& spec,
                                [[maybe_unused]] const Numbers& samples) const override {
    if constexpr (dim == 1) {
      const E gas = equations_of<E>(spec);
      return std::make_shared<FlowOf<E>>(xdgfit::sharpen(gas, samples_of(gas, samples)));
    } else {
      refuse("sharpen() takes a 1D profile; in 2D give the samples to fit() as its start");
    }
  }

  [[nodiscard]] FlowPtr restore(const Gas& gas, std::string_view checkpoint) const override {
    return std::make_shared<FlowOf<E>>(
        detail::solution_from(checkpoint, equations_of<E>(gas), "in a pickle"));
  }

  [[nodiscard]] FlowPtr load(const Gas& gas, const std::filesystem::path& path) const override {
    return std::make_shared<FlowOf<E>>(load_checkpoint(path, equations_of<E>(gas)));
  }

 private:
  static Outcome outcome_of(Result<E> result) {
    return {std::make_shared<FlowOf<E>>(std::move(result.solution)), std::move(result.summary)};
  }

  static const Solution<E>& solution_of(const Flow& flow) {
    const auto* own = dynamic_cast<const FlowOf<E>*>(&flow);
    require(own != nullptr, "the flow is of another gas or dimension than this ", dim,
            "D problem; give one like it");
    return own->solution;
  }

  static Samples<E> samples_of(const E& gas, std::span<const double> rows) {
    constexpr std::size_t width = 2 * dim + 2;
    return {rows.size() / width,
            [=](std::size_t i) { return point_of<dim>(rows.subspan(i * width, dim)); },
            [=](std::size_t i) { return state_of(gas, rows.subspan(i * width + dim, dim + 2)); }};
  }

  // The observer needs the interpreter's lock, which a run of short steps must not keep asking for.
  static Observer<E> observer_of(const Run& run) {
    using Clock = std::chrono::steady_clock;
    constexpr std::chrono::milliseconds pause{100};
    return [&run, pause, next = Clock::now()](const Step<E>& step) mutable {
      if (run.observer && Clock::now() >= next) {
        run.observer(step);
        next = Clock::now() + pause;
      }
      return true;
    };
  }

  template <std::default_initializable Integrator, int P = 1, std::copy_constructible Use>
  static auto with_fitter(const Case& own, const Run& run, const Use& use) {
    if constexpr (P < highest_degree) {
      if (run.degree != P) {
        return with_fitter<Integrator, P + 1>(own, run, use);
      }
    }
    require(run.degree == P, "the degree is ", run.degree, "; give 1 to ", highest_degree);
    ShockFitter<P, Flux, ShockSpeedIndicator, Integrator> fitter{.options = run.options,
                                                                 .observer = observer_of(run)};
    for (const Wanted& wanted : run.outputs) {
      fitter.outputs.push_back(output_of<E>(wanted, own));
    }
    return use(fitter);
  }
};

template <Equations E>
const Solver& solver_of() {
  static const SolverOf<E> solver;
  return solver;
}

}  // namespace binding
