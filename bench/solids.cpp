// 3D flow: the rules of cut cells, the parts of a Newton step and whole fits, on one thread and
// two.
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

using Air = Euler<3>;
using SolidFitter = ShockFitter<3, Godunov<Air>>;

// A quarter of the Mach 8 sphere.
Problem<Air> sphere(double spacing) {
  Problem<Air> problem =
      body_in_stream(Air{}, Body3::sphere({}, 1), Air{}.state(1.4, {8, 0, 0}, 1));
  const auto count = [&](double length) { return static_cast<int>(std::ceil(length / spacing)); };
  const Axis across(0, count(2.75) * spacing, count(2.75));
  problem.grid = {{1 - count(1.75) * spacing, 1, count(1.75)}, across, across};
  return problem;
}

// Its steady flow at degree 3, for timing single kernels.
struct SteadySphere {
  Problem<Air> problem = sphere(0.1);
  detail::Iterate<3> field =
      detail::Access::data(SolidFitter{.options = {.hold_grid = true}}.fit(problem).solution)
          ->field;
  detail::Kernels<Air> kernels = detail::make_kernels<3, true>(Godunov<Air>{});

  static const SteadySphere& get() {
    static const SteadySphere flow;
    return flow;
  }

  [[nodiscard]] detail::Model<Air> model(int threads) const {
    return detail::make_model(problem, {.threads = threads}, detail::initial_profile(problem));
  }
};

enum class Part : std::uint8_t { cutting, residual, jacobian, linear_solve };

void step_part(benchmark::State& state, Part part) {
  const SteadySphere& flow = SteadySphere::get();
  const detail::Model<Air> model = flow.model(static_cast<int>(state.range(0)));
  detail::System<Air> system(model, flow.kernels, {detail::law_of<Air>(ShockSpeedIndicator{})});
  detail::List<double> r = system.evaluate(flow.field).r;
  detail::List<double> x;
  const auto& matrix = system.linearise(flow.field, 0);
  const auto solver = detail::make_back_end<Air>(LinearSolver::block);
  const detail::Mesh<3>& mesh = flow.field.mesh();
  for ([[maybe_unused]] auto iteration : state) {
    if (part == Part::cutting) {
      benchmark::DoNotOptimize(detail::make_space(model, mesh.domain, mesh.fronts, 3));
    } else if (part == Part::residual) {
      system.write_residual(flow.field, r);
    } else if (part == Part::jacobian) {
      system.linearise(flow.field, 0);
    } else if (!solver->factor(matrix) ||
               !(solver->solve(r, 1e-3, detail::Form::plain, x) <= 1e-3)) {
      state.SkipWithError("the solve failed");
    }
  }
}

// The volume terms of the uncut cells, with sum factorisation or as if they were cut.
void uncut_cells(benchmark::State& state, bool factorised) {
  using detail::NativePack;
  const SteadySphere& flow = SteadySphere::get();
  const detail::Model<Air> model = flow.model(1);
  const detail::Space<3>& space = *flow.field.space;
  const detail::List<double>& u = flow.field.u;
  const detail::Offset size = u.count() / space.n_elements();
  detail::List<int> elements;
  for (int e = 0; e < space.n_elements(); ++e) {
    if (space.element(e).standard) {
      elements.push_back(e);
    }
  }
  using Dense = detail::VolumeKernel<Air, NativePack>;
  detail::List<double> r(u.count());
  detail::List<double> scratch(Dense::scratch_size(space.element(elements[0]).stride));
  for ([[maybe_unused]] auto iteration : state) {
    if (factorised) {
      detail::BoxKernel<Air, NativePack>::run(model, space, elements, u.data(), r.data());
    }
    for (int k = 0; k < elements.count() && !factorised; ++k) {
      const int e = elements[k];
      Dense::run(model, space, e, &u[e * size], 0, &r[e * size], scratch.data());
    }
    benchmark::DoNotOptimize(r.data());
  }
}

// A whole fit, on a held grid with so many cells to a radius, or with none to an accuracy. Also the
// heap at its fullest between two steps.
void sphere_fit(benchmark::State& state) {
  const bool held = state.range(0) > 0;
  const Problem<Air> problem = sphere(1 / static_cast<double>(held ? state.range(0) : 4));
  const double heap_before = heap_in_use();
  double heap = 0;
  SolidFitter fitter{.options = {.threads = static_cast<int>(state.range(1)), .hold_grid = held},
                     .observer = [&](const Step<Air>&) {
                       heap = std::max(heap, heap_in_use() - heap_before);
                       return true;
                     }};
  fitter.options.accuracy = held ? std::nullopt : std::optional(1e-4);
  for ([[maybe_unused]] auto iteration : state) {
    const auto [solution, summary] = fitter.fit(problem);
    if (!summary.succeeded()) {
      state.SkipWithError(summary.message.c_str());
    }
    state.counters["unknowns"] = solution.n_unknowns();
    state.counters["kB_per_unknown"] = heap / 1e3 / solution.n_unknowns();
  }
}
BENCHMARK(sphere_fit)
    ->Name("three_d/fit")
    ->ArgsProduct({{0, 10, 16}, {1, 2}})
    ->Iterations(1)
    ->Unit(benchmark::kSecond)
    ->UseRealTime();

const bool solids_registered = [] {
  for (const auto& [name, part] : {std::pair{"three_d/cutting", Part::cutting},
                                   {"three_d/residual", Part::residual},
                                   {"three_d/jacobian", Part::jacobian},
                                   {"three_d/linear_solve", Part::linear_solve}}) {
    benchmark::RegisterBenchmark(name, step_part, part)
        ->DenseRange(1, 2)
        ->Unit(benchmark::kMillisecond)
        ->UseRealTime();
  }
  benchmark::RegisterBenchmark("three_d/uncut/factorised", uncut_cells, true);
  benchmark::RegisterBenchmark("three_d/uncut/dense", uncut_cells, false);
  return true;
}();

}  // namespace
}  // namespace bench
