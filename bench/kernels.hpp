// Benchmarks of single kernels, for any pack. Operation counts are those of the matrix products
// alone, so the rates are lower bounds.
#pragma once

#include "support.hpp"

namespace bench {

using detail::List;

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

// With `coupled`, the derivatives by the front's position too.
template <detail::Pack T>
void jacobian(benchmark::State& state, double spacing, int threads, bool exact, bool coupled) {
  const Fixture flow = fitted_cylinder(spacing, threads);
  const auto kernels = detail::make_kernels<3, true, T>(Godunov<Gas>{});
  detail::System<Gas, T> system(
      flow.model, kernels,
      {.law = coupled ? detail::law_of<Gas>(ShockSpeedIndicator{}) : detail::FrontLaw<Gas>{},
       .jacobian = exact ? JacobianMethod::exact : JacobianMethod::finite_differences});
  for ([[maybe_unused]] auto iteration : state) {
    system.linearise(flow.field, 0);
  }
}

}  // namespace bench
