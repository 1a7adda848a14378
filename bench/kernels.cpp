// Single kernels: SIMD against one lane, and one thread against two.
// Operation counts are those of the matrix products alone, so the rates are lower bounds.
#include "support.hpp"

namespace bench {
namespace {

using detail::List;
using detail::NativePack;

void peak(benchmark::State& state) {
  std::array<NativePack, 12> sums;
  for (std::size_t i = 0; i < sums.size(); ++i) {
    sums[i] = NativePack(static_cast<double>(i));
  }
  for ([[maybe_unused]] auto iteration : state) {
    auto local = sums;
    for (int i = 0; i < 1000; ++i) {
      XDGFIT_UNROLL
      for (NativePack& sum : local) {
        sum = detail::multiply_add(sum, NativePack(0.999), NativePack(1e-3));
      }
    }
    sums = local;
    benchmark::DoNotOptimize(sums);
  }
  count_flops(state, 2.0 * 12 * 1000 * detail::lanes<NativePack>);
}
BENCHMARK(peak);

// 1,024 faces, whose jumps are the argument in thousandths.
template <NumericalFlux Flux, detail::Pack T>
void riemann(benchmark::State& state) {
  using Kernel = detail::FluxKernel<Gas, T>;
  constexpr int lanes = detail::lanes<T>;
  const Gas gas;
  List<double> in(1024 / lanes * Kernel::input_size);
  List<double> out(in.count());
  for (int i = 0; i < 1024; ++i) {
    const double jump = static_cast<double>(state.range(0)) * 1e-3 * std::sin(i);
    double* target = &in[i / lanes * Kernel::input_size + i % lanes];
    detail::store_vector(target, gas.state(1, {0.5, 0.2}, 1), lanes);
    detail::store_vector(target + Kernel::state_size,
                         gas.state(1 + jump, {0.5 - jump, 0.2}, 1 + jump), lanes);
    target[2 * Kernel::state_size] = 1;
  }
  const auto kernel = Kernel::values_of(Flux{});
  for ([[maybe_unused]] auto iteration : state) {
    kernel(gas, in.data(), out.data(), 1024 / lanes);
    benchmark::ClobberMemory();
  }
}
BENCHMARK(riemann<Godunov<Gas>, NativePack>)->Name("riemann/godunov/simd")->Arg(1)->Arg(500);
BENCHMARK(riemann<Godunov<Gas>, double>)->Name("riemann/godunov/one_lane")->Arg(1)->Arg(500);
BENCHMARK(riemann<Rusanov<Gas>, NativePack>)->Name("riemann/rusanov/simd")->Arg(1);

// Sum-factorised products for one cell: the volume, then two faces with two sides each.
constexpr double residual_flops(int degree) {
  const double modes = detail::count_modes<2>(degree);
  const double line = (degree + 1.0) * (degree + 2);
  return 2 * 4 * (3 * (degree + 2) * (modes + line) + 2 * (4 * modes + 3 * line));
}

// The residual and the update of a low-storage Runge-Kutta stage.
template <int P, NumericalFlux Flux, detail::Pack T>
void stage(benchmark::State& state, int n_cells, int threads) {
  const Fixture flow = fixture(vortex(n_cells), P, threads);
  const auto kernels = detail::make_kernels<P, false, T>(Flux{});
  detail::Residual<Gas, T> residual(flow.model, kernels);
  residual.bind(*flow.field.space);
  List<double> u = flow.field.u;
  List<double> r(u.count());
  for ([[maybe_unused]] auto iteration : state) {
    residual.trace(u.data(), 0);
    residual.integrate(u.data(), 0, r.data());
    if (P != 3) {  // degree 3 times the residual alone
      detail::add_scaled<T>(u.count(), -1e-9, r.data(), u.data());
    }
  }
  count_flops(state, n_cells * n_cells * residual_flops(P));
}

// The volume terms of the cut elements alone.
template <detail::Pack T>
void cut_integration(benchmark::State& state) {
  const Fixture flow = fitted_cylinder(0.1);
  const auto& space = *flow.field.space;
  List<double> r(40);
  List<double> scratch(100'000);
  double flops = 0;
  for ([[maybe_unused]] auto iteration : state) {
    flops = 0;
    for (int e = 0; e < space.n_elements(); ++e) {
      if (!space.element(e).standard) {
        detail::VolumeKernel<Gas, T>::run(flow.model, space, e, &flow.field.u[40L * e], 0, r.data(),
                                          scratch.data());
        flops += 2.0 * 3 * 40 * space.element(e).n_points;
      }
    }
    benchmark::ClobberMemory();
  }
  count_flops(state, flops);
}
BENCHMARK(cut_integration<NativePack>)->Name("cut_integration/simd");
BENCHMARK(cut_integration<double>)->Name("cut_integration/one_lane");

// With `coupled`, the derivatives by the front's position too.
template <detail::Pack T>
void jacobian(benchmark::State& state, double spacing, int threads, bool exact, bool coupled) {
  const Fixture flow = fitted_cylinder(spacing, threads);
  const auto kernels = detail::make_kernels<3, true, T>(Godunov<Gas>{});
  detail::SteadySystem<Gas, T> system(flow.model, kernels);
  if (coupled) {
    system.rules.law = {ShockSpeedIndicator{}, ShockSpeedIndicator{}};
  }
  for ([[maybe_unused]] auto iteration : state) {
    system.linearise(flow.field, 0, exact);
  }
  if (exact) {
    count_flops(state, 2.0 * 1600 * (25 + 6 * 5) * flow.field.space->n_elements());
  }
}

template <detail::SystemSolver Solver>
void linear_solve(benchmark::State& state) {
  const Fixture flow = fitted_cylinder(0.05);
  const auto kernels = detail::make_kernels<3, true>(Godunov<Gas>{});
  detail::SteadySystem<Gas> system(flow.model, kernels);
  system.rules.law = {ShockSpeedIndicator{}, ShockSpeedIndicator{}};
  List<double> r;
  List<double> x;
  system.evaluate(flow.field, r);
  system.linearise(flow.field, 0, true);
  Solver solver;
  for ([[maybe_unused]] auto iteration : state) {
    if (!solver.solve(
            {system.matrix(), r, system.weights(), flow.field.space->n_elements(), 4, 1e-10, 1},
            x)) {
      state.SkipWithError("the solve failed");
    }
  }
}
BENCHMARK(linear_solve<detail::TwoLevelSolver<>>)
    ->Name("linear_solve/block")
    ->Unit(benchmark::kMillisecond);
BENCHMARK(linear_solve<detail::SparseSolver<double>>)
    ->Name("linear_solve/sparse_lu")
    ->Unit(benchmark::kMillisecond);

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

const bool kernels_registered = [] {
  const auto add = [](const char* name, auto function, auto... arguments) {
    benchmark::RegisterBenchmark(name, function, arguments...)->Unit(benchmark::kMicrosecond);
  };
  const auto add_threaded = [](const char* name, auto function, auto... arguments) {
    benchmark::RegisterBenchmark(name, function, arguments...)
        ->Unit(benchmark::kMicrosecond)
        ->UseRealTime();
  };
  add("stage/rusanov/2", stage<2, Rusanov<Gas>, NativePack>, 32, 1);
  add("stage/rusanov/4", stage<4, Rusanov<Gas>, NativePack>, 32, 1);
  add("stage/godunov/2", stage<2, Godunov<Gas>, NativePack>, 32, 1);
  add("stage/godunov/4", stage<4, Godunov<Gas>, NativePack>, 32, 1);
  add("residual/simd", stage<3, Godunov<Gas>, NativePack>, 32, 1);
  add("residual/one_lane", stage<3, Godunov<Gas>, double>, 32, 1);
  add_threaded("residual/one_thread", stage<3, Godunov<Gas>, NativePack>, 96, 1);
  add_threaded("residual/two_threads", stage<3, Godunov<Gas>, NativePack>, 96, 2);
  add_threaded("jacobian/simd", jacobian<NativePack>, 0.05, 1, true, true);
  add_threaded("jacobian/one_lane", jacobian<double>, 0.05, 1, true, true);
  add_threaded("jacobian/two_threads", jacobian<NativePack>, 0.05, 2, true, true);
  add_threaded("jacobian/held_front/exact", jacobian<NativePack>, 0.05, 1, true, false);
  add_threaded("jacobian/held_front/differences", jacobian<NativePack>, 0.05, 1, false, false);
  return true;
}();

}  // namespace
}  // namespace bench
