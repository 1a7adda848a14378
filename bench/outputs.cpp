// What outputs cost: their derivatives against a fit, and refining for one against refining the
// whole flow.
#include <algorithm>
#include <chrono>

#include "support.hpp"

namespace bench {
namespace {

using Numbers = std::vector<double>;

// A nose at Mach 3 with a smooth bump for each parameter: an ogive, or else half an ellipsoid.
Problem<Gas> bumpy_nose(bool pointed, const Numbers& heights) {
  constexpr int n_points = 200;
  const auto count = static_cast<double>(heights.size());
  std::vector<Point<2>> points;
  for (int i = 0; i <= n_points; ++i) {
    const double s = static_cast<double>(i) / n_points;
    double swell = 1;
    for (std::size_t k = 0; k < heights.size(); ++k) {
      swell += heights[k] * std::exp(-std::pow(s * count - static_cast<double>(k), 2) / 9);
    }
    const double angle = s * std::numbers::pi / 2;
    points.emplace_back(pointed ? std::numbers::pi * s : 2 - 2 * std::cos(angle),
                        swell * std::sin(0.9 * angle));
  }
  return body_in_stream(Gas{}, Body::half_profile(points), Gas{}.state(1.4, {3, 0}, 1), {true});
}

// The drag's derivatives by 50 parameters, over the fit to so many digits of the drag.
void gradient(benchmark::State& state, bool pointed) {
  constexpr int rounds = 3;
  const Numbers heights(50, 0.0);
  const auto family = [=](const Numbers& p) { return bumpy_nose(pointed, p); };
  const ShockFitter<3, Godunov<Gas>> fitter{
      .options = {.accuracy = std::pow(10.0, static_cast<double>(-state.range(0)))},
      .outputs = {Output<Gas>::drag()}};
  Point<2> least{HUGE_VAL, HUGE_VAL};
  for ([[maybe_unused]] auto iteration : state) {
    for (int k = 0; k < rounds; ++k) {
      const auto [solution, summary] = fitter.fit(family(heights));
      const auto begin = std::chrono::steady_clock::now();
      benchmark::DoNotOptimize(fitter.sensitivities(family, heights, solution, fitter.outputs));
      const std::chrono::duration<double> taken = std::chrono::steady_clock::now() - begin;
      least = {std::min(least[0], taken.count()), std::min(least[1], summary.seconds)};
      state.counters["unknowns"] = solution.n_unknowns();
    }
  }
  state.counters["fit_s"] = least[1];
  state.counters["ratio"] = least[0] / least[1];
}
BENCHMARK_CAPTURE(gradient, , true)->Name("ratio/gradient/ogive")->DenseRange(3, 6)->Iterations(1);
BENCHMARK_CAPTURE(gradient, , false)->Name("ratio/gradient/blunt")->DenseRange(3, 6)->Iterations(1);

// The unknowns for a sphere-cone's drag to 1e-5: if that is named, and in the first of ever more
// accurate whole flows whose drag has that error bar. The argument is the Mach number.
void named_output(benchmark::State& state) {
  constexpr double accuracy = 1e-5;
  const auto problem =
      body_in_stream(Gas{}, Body::sphere_cone({0, 0}, 1, std::numbers::pi / 18, 20),
                     Gas{}.state(1.4, {static_cast<double>(state.range(0)), 0}, 1), {true});
  const ShockFitter<3, Godunov<Gas>> named{.options = {.accuracy = accuracy},
                                           .outputs = {Output<Gas>::drag()}};
  for ([[maybe_unused]] auto iteration : state) {
    const double own = named.fit(problem).solution.n_unknowns();
    for (int k = 0; k < 10; ++k) {
      const auto [solution, summary] =
          ShockFitter<3, Godunov<Gas>>{.options = {.accuracy = std::ldexp(2e-3, -k)}}.fit(problem);
      state.counters = {{"named", own}, {"ratio", own / solution.n_unknowns()}};
      if (!summary.succeeded() || summary.outputs[0].error <= accuracy * summary.outputs[0].value) {
        break;
      }
    }
  }
}
BENCHMARK(named_output)->Name("ratio/named")->Arg(3)->Arg(5)->Arg(8)->Arg(15)->Iterations(1);

}  // namespace
}  // namespace bench
