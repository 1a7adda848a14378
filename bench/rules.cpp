// Cut-cell rules for a circle.
#include <benchmark/benchmark.h>

#include <algorithm>
#include <numbers>
#include <xdgfit/geometry/cut_cell_quadrature.hpp>

namespace {

using namespace xdgfit;

void circle_rules(benchmark::State& state) {
  const auto circle = [](const Point<2>& x) { return norm(x - Point<2>{0.51, 0.52}) - 0.3; };
  const Grid<2> grid{{0, 1, 64}, {0, 1, 64}};
  CutCellQuadrature quadrature(4);
  std::vector<Box<2>> cut;
  double area = -0.09 * std::numbers::pi;
  double length = -0.6 * std::numbers::pi;
  for (int cell = 0; cell < grid.n_cells(); ++cell) {
    const CutCellRule& rule = quadrature(circle, grid.cell(cell));
    std::ranges::for_each(rule.inside, [&](const AreaPoint& point) { area += point.weight; });
    std::ranges::for_each(rule.surface, [&](const SurfacePoint& point) { length += point.weight; });
    if (!rule.surface.empty()) {
      cut.push_back(grid.cell(cell));
    }
  }
  for ([[maybe_unused]] auto iteration : state) {
    for (const Box<2>& cell : cut) {
      benchmark::DoNotOptimize(quadrature(circle, cell).inside.data());
    }
  }
  state.counters = {{"cells", static_cast<double>(cut.size())},
                    {"area_error", std::abs(area)},
                    {"length_error", std::abs(length)}};
}
BENCHMARK(circle_rules)->Name("rules/circle");

}  // namespace
