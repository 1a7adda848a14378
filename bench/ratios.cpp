// Two ways to the same answer, timed in turn: with and without threads, refinement and a warm
// start. And a run's time against its limit.
#include <algorithm>
#include <functional>
#include <optional>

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

// Twenty Mach numbers from 4 to 8 on a sphere-cone, each from the one before, against twenty cold
// fits.
void warm_starts(benchmark::State& state, const Options& options) {
  const auto sweep = [&](bool warm) {
    const Body cone = Body::sphere_cone({0, 0}, 1, std::numbers::pi / 12, 4);
    const Fitter fitter{.options = options};
    std::optional<Result<Gas>> last;
    double seconds = 0;
    for (int k = 0; k < 20 && (!last || last->summary.succeeded()); ++k) {
      const auto problem = body_in_stream(Gas{}, cone, Gas{}.state(1.4, {4 + 4.0 * k / 19, 0}, 1),
                                          {.axisymmetric = true});
      last = warm && last ? fitter.fit(problem, last->solution) : fitter.fit(problem);
      seconds += last->summary.seconds;
    }
    last->summary.seconds = seconds;
    return last->summary;
  };
  time_in_turn(state, 5, [&] { return sweep(true); }, [&] { return sweep(false); });
}
BENCHMARK_CAPTURE(warm_starts, , {})->Name("ratio/warm/default")->Iterations(1);
BENCHMARK_CAPTURE(warm_starts, , {.hold_grid = true})->Name("ratio/warm/hold_grid")->Iterations(1);
BENCHMARK_CAPTURE(warm_starts, , {.accuracy = 1e-3})->Name("ratio/warm/accuracy")->Iterations(1);

// The seconds that each kind of run takes with a limit of one. The argument is the number of cells.
void time_limit(benchmark::State& state) {
  using Tube = Euler<1>;
  const int cells = static_cast<int>(state.range(0));
  const Options options{.accuracy = 1e-12, .max_seconds = 1};
  const auto [ahead, behind] = normal_shock(Tube{}, 1.5);
  const Problem<Tube> tube{.equations = {},
                           .grid = {0, 1, cells},
                           .boundaries = {ahead, behind},
                           .initial = smoothed_jump(ahead, behind, 0.55, 1.0 / cells, 2),
                           .area = [](double x) { return 1 + x * x / 100; }};
  const Problem<Gas> body = cylinder(std::sqrt(7.2 / cells));
  const Problem<Gas> swirl = vortex(static_cast<int>(std::sqrt(cells)));
  const ShockFitter<3, Godunov<Tube>, ShockSpeedIndicator, Rk4> line{.options = options};
  const ShockFitter<3, Godunov<Gas>, ShockSpeedIndicator, Rk4> plane{.options = options};
  for ([[maybe_unused]] auto iteration : state) {
    state.counters = {
        {"duct", ShockFitter<3>{.options = options}.fit(tube).summary.seconds},
        {"search", ShockFitter<2, Godunov<Tube>, P0Indicator, ImplicitEuler>{.options = options}
                       .fit(tube)
                       .summary.seconds},
        {"body", Fitter{.options = options}.fit(body).summary.seconds},
        {"network", Fitter{.options = options}.fit(mach_reflection()).summary.seconds},
        {"capture", Fitter{.options = options}.capture(body).summary.seconds},
        {"moving_1d", line.advance(tube, 1e6).summary.seconds},
        {"moving_2d", plane.advance(swirl, 1e6).summary.seconds}};
  }
}
BENCHMARK(time_limit)
    ->Name("ratio/time_limit")
    ->RangeMultiplier(10)
    ->Range(1000, 100'000)
    ->Iterations(1);

}  // namespace
}  // namespace bench
