// 3D flow: the parts of a Newton step and whole fits, on one thread and two.
#include "support.hpp"

namespace bench {
namespace {

using SolidFitter = ShockFitter<3, Godunov<Air>>;

// The sphere's steady flow at degree 3, for timing single kernels.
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

// The volume terms of the cut cells, or of the others, with sum factorisation or without. The
// operations are those of the products without it.
void volume_terms(benchmark::State& state, bool cut, bool factorised) {
  using detail::NativePack;
  const SteadySphere& flow = SteadySphere::get();
  const detail::Model<Air> model = flow.model(1);
  const detail::Space<3>& space = *flow.field.space;
  const detail::List<double>& u = flow.field.u;
  const detail::Offset size = u.count() / space.n_elements();
  detail::List<int> elements;
  int stride = 0;
  double flops = 0;
  for (int e = 0; e < space.n_elements(); ++e) {
    if (space.element(e).standard != cut) {
      elements.push_back(e);
      stride = std::max(stride, space.element(e).stride);
      flops +=
          2.0 * static_cast<double>(size) * (4 * space.element(e).n_points + 3 * space.n_modes());
    }
  }
  using Dense = detail::VolumeKernel<Air, NativePack>;
  detail::List<double> r(u.count());
  detail::List<double> scratch(Dense::scratch_size(stride));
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
  count_flops(state, flops);
}

// One of GMRES's products with the Jacobian, in floats.
void jacobian_product(benchmark::State& state) {
  const SteadySphere& flow = SteadySphere::get();
  const detail::Model<Air> model = flow.model(1);
  detail::System<Air> system(model, flow.kernels, {detail::law_of<Air>(ShockSpeedIndicator{})});
  const auto& matrix = system.linearise(flow.field, 0);
  detail::TwoLevels<5> levels;
  levels.factor(matrix);
  const detail::List<float> x(matrix.size(), 1);
  detail::List<float> image(matrix.size());
  for ([[maybe_unused]] auto iteration : state) {
    levels.multiply(x.data(), image.data(), detail::Form::plain);
    benchmark::DoNotOptimize(image.data());
  }
  double flops = 0;
  for (const detail::Term& term : matrix.points.terms) {
    flops +=
        2.0 * 5 * term.n_points * (matrix.points.n_modes * (1 + term.n_tests) + 5 * term.n_tests);
  }
  count_flops(state, flops);
}
BENCHMARK(jacobian_product)->Name("three_d/product")->Unit(benchmark::kMillisecond);

// For the comparison with a peer. The argument is the spacing in thousandths.
void sphere_error(benchmark::State& state) {
  const Problem<Air> problem = sphere(static_cast<double>(state.range(0)) / 1000);
  for ([[maybe_unused]] auto iteration : state) {
    const auto [solution, summary] =
        ShockFitter<5, Godunov<Air>>{.options = {.hold_grid = true}}.fit(problem);
    state.PauseTiming();
    if (!summary.succeeded()) {
      state.SkipWithError(summary.message.c_str());
      break;
    }
    const double exact = Air{}.total_enthalpy(problem.upstream({}, 0));
    const Point<2> sums = solution.integrate(
        [&](const Point<3>&, const State<Air>& u) {
          return Point<2>{std::pow(Air{}.total_enthalpy(u) / exact - 1, 2), 1};
        },
        Side::downstream);
    state.counters = {{"enthalpy_error", std::sqrt(sums[0] / sums[1])},
                      {"place", aerodynamics(solution).standoff.value_or(0)},
                      {"unknowns", solution.n_unknowns()}};
    state.ResumeTiming();
  }
}
BENCHMARK(sphere_error)
    ->Name("fit/sphere/5")
    ->DenseRange(180, 220, 5)
    ->Iterations(1)
    ->Unit(benchmark::kSecond);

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
  benchmark::RegisterBenchmark("three_d/uncut/factorised", volume_terms, false, true);
  benchmark::RegisterBenchmark("three_d/uncut/dense", volume_terms, false, false);
  benchmark::RegisterBenchmark("three_d/cut", volume_terms, true, false);
  return true;
}();

}  // namespace
}  // namespace bench
