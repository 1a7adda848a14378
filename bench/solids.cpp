// 3D flow: the rules of cut cells, and whole fits with one thread and with two.
#include <xdgfit/three_d.hpp>

#include "support.hpp"

namespace bench {
namespace {

void sphere_rules(benchmark::State& state) {
  const Grid<3> grid{{-1.2, 1.2, 12}, {-1.2, 1.2, 12}, {-1.2, 1.2, 12}};
  CutCellQuadrature3 quadrature(static_cast<int>(state.range(0)));
  const auto sphere = [](const Point<3>& x) { return dot(x, x) - 1.1; };
  for ([[maybe_unused]] auto iteration : state) {
    for (int cell = 0; cell < grid.n_cells(); ++cell) {
      benchmark::DoNotOptimize(quadrature(sphere, grid.cell(cell)).surface.size());
    }
  }
}
BENCHMARK(sphere_rules)->Name("three_d/rules")->Arg(4)->Unit(benchmark::kMillisecond);

void sphere_fit(benchmark::State& state) {
  const Euler<3> gas;
  const auto problem =
      body_in_stream(gas, Body3::sphere({}, 1), gas.state(1.4, {8, 0, 0}, 1), {.whole = true});
  const ShockFitter<3, Godunov<Euler<3>>> fitter{
      .options = {.threads = static_cast<int>(state.range(0)), .accuracy = 1e-3}};
  for ([[maybe_unused]] auto iteration : state) {
    if (!fitter.fit(problem).summary.succeeded()) {
      state.SkipWithError("the fit failed");
    }
  }
}
BENCHMARK(sphere_fit)
    ->Name("three_d/fit/threads")
    ->Arg(1)
    ->Arg(2)
    ->Unit(benchmark::kSecond)
    ->UseRealTime();

}  // namespace
}  // namespace bench
