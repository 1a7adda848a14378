// Two ways to the same answer, timed in turn: with and without threads, and with and without
// refinement.
#include <algorithm>
#include <functional>

#include "support.hpp"

namespace bench {
namespace {

using Fitter = ShockFitter<3, Godunov<Gas>>;

// Reports the least seconds of each, and the first over the second.
void time_in_turn(benchmark::State& state, int rounds, const std::function<Summary()>& first,
                  const std::function<Summary()>& second) {
  Point<2> least{HUGE_VAL, HUGE_VAL};
  for ([[maybe_unused]] auto iteration : state) {
    for (int k = 0; k < 2 * rounds; ++k) {
      const Summary summary = k % 2 == 0 ? first() : second();
      if (!summary.succeeded()) {
        state.SkipWithError(summary.message.c_str());
        return;
      }
      least[k % 2] = std::min(least[k % 2], summary.seconds);
    }
  }
  state.counters["first_s"] = least[0];
  state.counters["second_s"] = least[1];
  state.counters["ratio"] = least[0] / least[1];
}

// A whole fit of 50,000 unknowns, on one thread and on two.
void threads(benchmark::State& state) {
  const Problem<Gas> problem = cylinder(0.042);
  detail::List<double> coefficients[2];
  const auto on = [&](int count) {
    const auto [solution, summary] = Fitter{.options = {.threads = count}}.fit(problem);
    coefficients[count - 1] = detail::Access::data(solution)->field.u;
    return summary;
  };
  time_in_turn(state, 7, [&] { return on(1); }, [&] { return on(2); });
  state.counters["unknowns"] = coefficients[0].count();
  state.counters["identical"] = coefficients[0] == coefficients[1] ? 1 : 0;
}
BENCHMARK(threads)->Name("ratio/threads")->Iterations(1)->Unit(benchmark::kSecond);

// Asking for so many digits, against the coarsest uniform grid whose estimate has them. The search
// for that grid and its estimate are not timed.
void refinement(benchmark::State& state, const Problem<Gas>& problem) {
  constexpr double finer = 1.12;
  constexpr int most_grids = 24;
  const double accuracy = std::pow(10.0, static_cast<double>(-state.range(0)));
  Problem<Gas> uniform = problem;
  for (int k = 0; k < most_grids; ++k) {
    const auto axis = [&](int d) {
      const Axis& own = problem.grid.axis(d);
      return Axis(own[0], own[own.n_cells()],
                  static_cast<int>(std::lround(own.n_cells() * std::pow(finer, k))));
    };
    uniform.grid = {axis(0), axis(1)};
    const auto [solution, summary] =
        Fitter{.options = {.accuracy = accuracy, .hold_grid = true}}.fit(uniform);
    state.counters["uniform_unknowns"] = solution.n_unknowns();
    state.counters["uniform_estimate"] = summary.error_estimate;
    if (summary.succeeded()) {
      break;
    }
  }
  time_in_turn(
      state, 3, [&] { return Fitter{.options = {.accuracy = accuracy}}.fit(problem).summary; },
      [&] { return Fitter{.options = {.hold_grid = true}}.fit(uniform).summary; });
}
BENCHMARK_CAPTURE(refinement, ,
                  body_in_stream(Gas{}, Body::circle({0, 0}, 1), Gas{}.state(1.4, {4, 0}, 1)))
    ->Name("ratio/accuracy/cylinder")
    ->DenseRange(4, 7)
    ->Iterations(1)
    ->Unit(benchmark::kSecond);
BENCHMARK_CAPTURE(refinement, , capsule())
    ->Name("ratio/accuracy/capsule")
    ->DenseRange(3, 4)
    ->Iterations(1)
    ->Unit(benchmark::kSecond);

}  // namespace
}  // namespace bench
