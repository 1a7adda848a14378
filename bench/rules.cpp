// The rules inside, outside and on a circle, from its level set, for each cell that it cuts.
#include <benchmark/benchmark.h>

#include <numbers>
#include <vector>
#include <xdgfit/geometry/cut_cell_quadrature.hpp>

namespace {

using namespace xdgfit;

void circle_rules(benchmark::State& state) {
  constexpr double radius = 0.3;
  const Point<2> centre{0.51, 0.52};
  const auto circle = [&](const Point<2>& x) { return norm(x - centre) - radius; };
  const Grid<2> grid{{0, 1, 64}, {0, 1, 64}};
  CutCellQuadrature quadrature(4);
  std::vector<Box<2>> cut;
  double area = 0;
  double length = 0;
  for (int cell = 0; cell < grid.n_cells(); ++cell) {
    const CutCellRule& rule = quadrature(circle, grid.cell(cell));
    for (const AreaPoint& point : rule.inside) {
      area += point.weight;
    }
    for (const SurfacePoint& point : rule.surface) {
      length += point.weight;
    }
    if (!rule.surface.empty()) {
      cut.push_back(grid.cell(cell));
    }
  }
  for ([[maybe_unused]] auto iteration : state) {
    for (const Box<2>& cell : cut) {
      benchmark::DoNotOptimize(quadrature(circle, cell));
    }
  }
  state.counters = {{"cells", static_cast<double>(cut.size())},
                    {"measure_error", std::abs(area - std::numbers::pi * radius * radius)},
                    {"surface_error", std::abs(length - 2 * std::numbers::pi * radius)}};
}
BENCHMARK(circle_rules)->Name("rules/circle");

}  // namespace
