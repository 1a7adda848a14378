// Cut-cell rules for a circle, as the solver makes them for a front.
#include <benchmark/benchmark.h>

#include <algorithm>
#include <chrono>
#include <numbers>
#include <xdgfit/geometry/body.hpp>
#include <xdgfit/geometry/curves/seeding.hpp>
#include <xdgfit/geometry/cutting/mesh_2d.hpp>

namespace {

using namespace xdgfit;
using namespace xdgfit::detail;

struct Measures {
  double area = 0;  // inside
  double length = 0;
  int cut_cells = 0;
};

// Cuts and merges the cells, and visits the rules inside, outside and on the front.
Measures measures(const DomainPtr<2>& domain, const Spline& front) {
  constexpr int n_points = 4;
  const Mesh<2> mesh = make_mesh(domain, front);
  Measures result;
  double areas[2] = {0, 0};
  for (const Element& element : mesh.elements) {
    for (int p = element.patches.begin; p < element.patches.end; ++p) {
      if (element.whole) {
        areas[element.region] += measure(mesh.patches[p].box);
      } else {
        for_each_point(mesh.patches[p], mesh.segments, n_points, 1,
                       [&](const Point<2>&, double weight) { areas[element.region] += weight; });
      }
    }
  }
  for (const Face<2>& face : mesh.faces) {
    if (face.kind == FaceKind::front) {
      for_each_point(face, mesh.segments, n_points,
                     [&](const Point<2>&, double weight, const Point<2>&, double) {
                       result.length += weight;
                     });
    }
  }
  result.area = std::min(areas[0], areas[1]);
  result.cut_cells = front.empty() ? 0 : mesh.merges.count() - mesh.cells().n_cells();
  return result;
}

// The time is that of the whole grid. `uncut_seconds` is that of the same grid with no front.
void circle_rules(benchmark::State& state) {
  constexpr double radius = 0.3;
  constexpr int n_uncut = 200;
  const auto domain = std::make_shared<const Domain<2>>(Domain<2>{Grid<2>{{0, 1, 64}, {0, 1, 64}}});
  const Spline front = seed_spline(Access::data(Body::circle({0.51, 0.52}, radius)).given,
                                   domain->cells, {.degree = 5});
  Measures found;
  for ([[maybe_unused]] auto iteration : state) {
    found = measures(domain, front);
  }
  const auto start = std::chrono::steady_clock::now();
  for (int k = 0; k < n_uncut; ++k) {
    benchmark::DoNotOptimize(measures(domain, {}));
  }
  const std::chrono::duration<double> uncut = std::chrono::steady_clock::now() - start;
  state.counters = {{"cells", found.cut_cells},
                    {"uncut_seconds", uncut.count() / n_uncut},
                    {"area_error", std::abs(found.area - std::numbers::pi * radius * radius)},
                    {"length_error", std::abs(found.length - 2 * std::numbers::pi * radius)}};
}
BENCHMARK(circle_rules)->Name("rules/circle");

}  // namespace
