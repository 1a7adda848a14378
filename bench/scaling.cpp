// How the time of a Newton step grows with the cells.
#include <algorithm>
#include <chrono>
#include <functional>
#include <vector>

#include "support.hpp"

namespace bench {
namespace {

struct StepCost {
  double unknowns = 0;
  double seconds = 0;
  double iterations = 0;
  double heap = 0;
};

// The mean over the Newton steps at degree 3 on the full grid, but for the first, which holds the
// set-up; and the heap at its fullest.
template <Equations E>
StepCost step_cost(benchmark::State& state, const Problem<E>& problem) {
  using Clock = std::chrono::steady_clock;
  const double heap_before = heap_in_use();
  StepCost sum;
  int steps = 0;
  auto last = Clock::now();
  bool set_up = false;
  ShockFitter<3, Godunov<E>> fitter{.observer = [&](const Step<E>& step) {
    const double elapsed = std::chrono::duration<double>(Clock::now() - last).count();
    sum.heap = std::max(sum.heap, heap_in_use() - heap_before);
    const bool at_size =
        step.degree == 3 && step.solution().grid().n_cells() == problem.grid.n_cells();
    if (std::exchange(set_up, at_size) && at_size) {
      sum.seconds += elapsed;
      sum.iterations += step.linear_iterations;
      ++steps;
    }
    last = Clock::now();
    return true;
  }};
  // So that a start from a coarser grid does not already count as converged.
  fitter.options.tolerance = E::dimension == 1 ? 1e-15 : fitter.options.tolerance;
  fitter.options.hold_grid = E::dimension == 3;
  const Result<E> result = fitter.fit(problem);
  if (!result.summary.succeeded() || steps == 0) {
    state.SkipWithError(steps == 0 ? "no step was timed" : result.summary.message.c_str());
  }
  return {static_cast<double>(result.solution.n_unknowns()), sum.seconds / steps,
          sum.iterations / steps, sum.heap};
}

double median_of(std::vector<double> values) {
  std::ranges::sort(values);
  return values[values.size() / 2];
}

// Medians over nine pairs of spacings, from the two that are given up to 8% more. `tenfold` is the
// ratio of their times, for exactly ten times the unknowns.
template <Equations E>
void scaling(benchmark::State& state, Problem<E> (*problem)(double), double coarse, double fine) {
  std::vector<std::pair<StepCost, StepCost>> pairs;
  for ([[maybe_unused]] auto iteration : state) {
    for (int k = 0; k < 9; ++k) {
      pairs.emplace_back(step_cost(state, problem(coarse * (1 + 0.01 * k))),
                         step_cost(state, problem(fine * (1 + 0.01 * k))));
    }
  }
  const auto report = [&](const char* name,
                          const std::function<double(const StepCost&, const StepCost&)>& figure) {
    std::vector<double> values;
    values.reserve(pairs.size());
    for (const auto& [few, many] : pairs) {
      values.push_back(figure(few, many));
    }
    state.counters[name] = median_of(values);
  };
  report("tenfold", [](const StepCost& few, const StepCost& many) {
    return 10 * many.seconds / many.unknowns * few.unknowns / few.seconds;
  });
  report("iterations_before", [](const StepCost& few, const StepCost&) { return few.iterations; });
  report("iterations", [](const StepCost&, const StepCost& many) { return many.iterations; });
  report("ms_per_step", [](const StepCost&, const StepCost& many) { return 1e3 * many.seconds; });
  report("kB_per_unknown",
         [](const StepCost&, const StepCost& many) { return many.heap / 1e3 / many.unknowns; });
  state.counters["most_unknowns"] = pairs.at(0).second.unknowns;
}

Problem<Euler<1>> nozzle(double spacing) {
  using Duct = Euler<1>;
  const auto area = [](double x) {
    return x < 5 ? 1.75 + 0.75 * std::cos(0.2 * x * std::numbers::pi)
                 : 1.25 + 0.25 * std::cos(0.2 * x * std::numbers::pi);
  };
  return {
      .equations = {},
      .grid = {0, 10, static_cast<int>(10 / spacing)},
      .boundaries = {Boundary<Duct>::total_conditions(1, 1), Boundary<Duct>::back_pressure(0.75)},
      .initial = Duct{}.state(1, 0, 1),
      .area = area};
}

template <Equations E>
void add_scaling(const char* name, Problem<E> (*problem)(double), double coarse, double fine) {
  benchmark::RegisterBenchmark(name, scaling<E>, problem, coarse, fine)
      ->Iterations(1)
      ->Unit(benchmark::kSecond);
}

const bool scalings_registered = [] {
  add_scaling("scaling/nozzle", nozzle, 1e-3, 1e-4);
  add_scaling("scaling/cylinder/coarse", cylinder, 0.125, 0.0395);
  add_scaling("scaling/cylinder/fine", cylinder, 0.0395, 0.0125);
  add_scaling("scaling/sphere/coarse", sphere, 0.19, 0.078);
  add_scaling("scaling/sphere/fine", sphere, 0.078, 0.0342);
  return true;
}();

}  // namespace
}  // namespace bench
