// The kernels at one lane. This file is compiled without automatic vectorisation.
#include "kernels.hpp"

namespace bench {
namespace {

void residual(benchmark::State& state) { stage<3, Godunov<Gas>, double>(state, 32, 1); }
void coupled_jacobian(benchmark::State& state) { jacobian<double>(state, 0.05, 1, true, true); }

BENCHMARK(riemann<Godunov<Gas>, double>)->Name("riemann/godunov/one_lane")->Arg(1)->Arg(500);
BENCHMARK(residual)->Name("residual/one_lane")->Unit(benchmark::kMicrosecond);
BENCHMARK(cut_integration<double>)->Name("cut_integration/one_lane");
BENCHMARK(coupled_jacobian)
    ->Name("jacobian/one_lane")
    ->Unit(benchmark::kMicrosecond)
    ->UseRealTime();

}  // namespace
}  // namespace bench
