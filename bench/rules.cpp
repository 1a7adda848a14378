// The rules inside, outside and on a circle or a sphere, for each cell that it cuts.
#include <benchmark/benchmark.h>

#include <array>
#include <memory>
#include <numbers>
#include <vector>
#include <xdgfit/geometry/body.hpp>
#include <xdgfit/geometry/cut_cell_quadrature.hpp>
#include <xdgfit/geometry/cutting/grid_walk.hpp>
#include <xdgfit/geometry/cutting/mesh.hpp>
#include <xdgfit/geometry/implicit/height_rules.hpp>

namespace {

using namespace xdgfit;

constexpr double radius = 0.3;
const Point<2> hub{0.51, 0.52};
const Grid<2> squares{{0, 1, 64}, {0, 1, 64}};
constexpr auto circle = [](const Point<2>& x) { return norm(x - hub) - radius; };

void count_errors(benchmark::State& state, double n_cells, double area, double length) {
  state.counters = {{"cells", n_cells},
                    {"measure_error", std::abs(area - std::numbers::pi * radius * radius)},
                    {"surface_error", std::abs(length - 2 * std::numbers::pi * radius)}};
}

// From the level set.
void circle_rules(benchmark::State& state) {
  CutCellQuadrature quadrature(4);
  std::vector<Box<2>> cut;
  double area = 0;
  double length = 0;
  for (int cell = 0; cell < squares.n_cells(); ++cell) {
    const CutCellRule& rule = quadrature(circle, squares.cell(cell));
    for (const AreaPoint& point : rule.inside) {
      area += point.weight;
    }
    for (const SurfacePoint& point : rule.surface) {
      length += point.weight;
    }
    if (!rule.surface.empty()) {
      cut.push_back(squares.cell(cell));
    }
  }
  for ([[maybe_unused]] auto iteration : state) {
    for (const Box<2>& cell : cut) {
      benchmark::DoNotOptimize(quadrature(circle, cell));
    }
  }
  count_errors(state, static_cast<double>(cut.size()), area, length);
}
BENCHMARK(circle_rules)->Name("rules/circle");

// The same as the solver makes them in each step: from a curve to its arcs in the cells, and on to
// their patches and points.
class CurveRules {
  static constexpr int n_points = 4;

 public:
  void make() {
    arcs.clear();
    surface.clear();
    detail::walk_grid(squares, curve_, [&](const detail::CellArc& arc, int cell) {
      arcs.add(cell, arc);
      const detail::Face<2> face{.arc = {arc.segment, arc.t0, arc.t1}};
      for_each_point(face, curve_, n_points,
                     [&](const Point<2>& x, double w, const Point<2>& normal, double) {
                       surface.push_back({x, w, normal});
                     });
    });
    arcs.close(squares.n_cells());
    counts = {};
    for (int cell = 0; cell < squares.n_cells(); ++cell) {
      if (!arcs[cell].empty()) {
        add_patches(cell);
      }
    }
  }

  detail::Buckets<detail::MonotonePart> arcs;
  std::vector<SurfacePoint> surface;
  std::array<std::array<AreaPoint, 20'000>, 2> points{};  // outside and inside
  std::array<std::size_t, 2> counts{};

 private:
  void add_patches(int cell) {
    strips_.cut(
        squares.cell(cell), arcs[cell], curve_, [&](const auto& patch, auto over, int below) {
          const auto side = detail::side_in_strip(over, below, [](int) { return true; });
          const bool inside =
              side.segment == detail::none ? circle(detail::centre(patch.box)) < 0 : side.right;
          const std::size_t k = inside ? 1 : 0;
          for_each_point(patch, curve_, n_points, 1,
                         [&](const Point<2>& x, double w) { points[k].at(counts[k]++) = {x, w}; });
        });
  }

  detail::Curve curve_ = detail::Access::data(Body::circle(hub, radius)).outline(squares);
  detail::StripCutter strips_;
};

void curve_rules(benchmark::State& state) {
  const auto rules = std::make_unique<CurveRules>();
  rules->make();
  double area = 0;
  double length = 0;
  int n_cut = 0;
  for (int cell = 0; cell < squares.n_cells(); ++cell) {
    const Box<2> box = squares.cell(cell);
    n_cut += rules->arcs[cell].empty() ? 0 : 1;
    area += rules->arcs[cell].empty() && circle(detail::centre(box)) < 0 ? detail::measure(box) : 0;
  }
  for (const AreaPoint& point : std::span(rules->points[1]).first(rules->counts[1])) {
    area += point.weight;
  }
  for (const SurfacePoint& point : rules->surface) {
    length += point.weight;
  }
  for ([[maybe_unused]] auto iteration : state) {
    rules->make();
    benchmark::DoNotOptimize(rules->points);
  }
  count_errors(state, n_cut, area, length);
}
BENCHMARK(curve_rules)->Name("rules/curve");

// The rules of the cells that a sphere cuts, as the solver makes them: from the level set to its
// polynomial, and on to the points. The arguments are the Gauss points and the polynomial's degree.
void sphere_rules(benchmark::State& state) {
  const Point<3> middle{0.51, 0.52, 0.53};
  const Grid<3> grid{{0, 1, 32}, {0, 1, 32}, {0, 1, 32}};
  const detail::HeightSettings settings{static_cast<int>(state.range(0)), 0.25, 3};
  const auto rule_of = [&](const Box<3>& box) {
    const auto level =
        detail::Bernstein<3>::through([&](const Point<3>& x) { return norm(x - middle) - radius; },
                                      box, static_cast<int>(state.range(1)));
    detail::HeightRule<3> rule;
    detail::HeightQuadrature<3>(settings, true, rule).add({{level, 1}}, box);
    return rule;
  };
  std::vector<Box<3>> cut;
  double volume = 0;
  double area = 0;
  for (int cell = 0; cell < grid.n_cells(); ++cell) {
    const Box<3> box = grid.cell(cell);
    Point<3> furthest;
    for (int d = 0; d < 3; ++d) {
      furthest[d] = std::max(middle[d] - box.lower[d], box.upper[d] - middle[d]);
    }
    if (norm(furthest) <= radius) {
      volume += detail::measure(box);
    } else if (norm(detail::clamped(box, middle) - middle) < radius) {
      const detail::HeightRule<3> rule = rule_of(cut.emplace_back(box));
      for (const auto& point : rule.inner) {
        volume += point.signs * point.weight;
      }
      for (const auto& point : rule.zeros) {
        area += norm(point.area);
      }
    }
  }
  for ([[maybe_unused]] auto iteration : state) {
    for (const Box<3>& box : cut) {
      benchmark::DoNotOptimize(rule_of(box));
    }
  }
  const double surface = 4 * std::numbers::pi * radius * radius;
  state.counters = {{"cells", static_cast<double>(cut.size())},
                    {"measure_error", std::abs(volume - surface * radius / 3)},
                    {"surface_error", std::abs(area - surface)}};
}
BENCHMARK(sphere_rules)
    ->Name("rules/sphere")
    ->ArgsProduct({{4, 5}, {4, 5}})
    ->Unit(benchmark::kMillisecond);

}  // namespace
