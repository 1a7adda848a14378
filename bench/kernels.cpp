// Single kernels on SIMD packs, with one thread and with two.
#include "kernels.hpp"

namespace bench {
namespace {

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

BENCHMARK(riemann<Godunov<Gas>, NativePack>)->Name("riemann/godunov/simd")->Arg(1)->Arg(500);
BENCHMARK(riemann<Rusanov<Gas>, NativePack>)->Name("riemann/rusanov/simd")->Arg(1);

BENCHMARK(cut_integration<NativePack>)->Name("cut_integration/simd");

// To 1e-10, by GMRES or by the sparse LU.
void linear_solve(benchmark::State& state, LinearSolver choice) {
  const Fixture flow = fitted_cylinder(0.05);
  const auto kernels = detail::make_kernels<3, true>(Godunov<Gas>{});
  detail::System<Gas> system(flow.model, kernels, {detail::law_of<Gas>(ShockSpeedIndicator{})});
  const List<double> r = system.evaluate(flow.field).r;
  const auto& matrix = system.linearise(flow.field, 0);
  const auto solver = detail::make_back_end<Gas>(choice);
  List<double> x;
  for ([[maybe_unused]] auto iteration : state) {
    if (!solver->factor(matrix) || !(solver->solve(r, 1e-10, detail::Form::plain, x) < 1e-9)) {
      state.SkipWithError("the solve failed");
    }
  }
}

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
  add("residual/half_width", stage<3, Godunov<Gas>, detail::HalfPack<NativePack>>, 32, 1);
  add("linear_solve/block", linear_solve, LinearSolver::block);
  add("linear_solve/sparse_lu", linear_solve, LinearSolver::sparse_lu);
  add_threaded("residual/one_thread", stage<3, Godunov<Gas>, NativePack>, 96, 1);
  add_threaded("residual/two_threads", stage<3, Godunov<Gas>, NativePack>, 96, 2);
  add_threaded("jacobian/simd", jacobian<NativePack>, 0.05, 1, true, true);
  add_threaded("jacobian/two_threads", jacobian<NativePack>, 0.05, 2, true, true);
  add_threaded("jacobian/held_front/exact", jacobian<NativePack>, 0.05, 1, true, false);
  add_threaded("jacobian/held_front/differences", jacobian<NativePack>, 0.05, 1, false, false);
  return true;
}();

}  // namespace
}  // namespace bench
