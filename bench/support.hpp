// The flows that the benchmarks run on.
#pragma once

#include <benchmark/benchmark.h>

#include <cmath>
#include <numbers>
#include <xdgfit/three_d.hpp>
#include <xdgfit/xdgfit.hpp>

#ifdef __GLIBC__
#include <malloc.h>
#endif

namespace bench {

using namespace xdgfit;
using Gas = Euler<2>;
using Air = Euler<3>;

/// The Mach 4 cylinder.
inline Problem<Gas> cylinder(double spacing) {
  const Gas gas;
  const auto cells = [&](double length) {
    return static_cast<int>(std::ceil(length / spacing - 1e-9));
  };
  return {
      .equations = gas,
      .grid = {{-cells(2) * spacing, 0, cells(2)}, {0, cells(3.6) * spacing, cells(3.6)}},
      .boundaries = {.right = Boundary<Gas>::supersonic_outflow(), .bottom = Boundary<Gas>::wall()},
      .upstream = gas.state(1.4, {4, 0}, 1),
      .body = Body::circle({0, 0}, 1)};
}

/// The forebody of a capsule in Apollo's proportions, at Mach 6.
inline Problem<Gas> capsule() {
  return body_in_stream(Gas{}, Body::capsule({0, 0}, 2.4, 0, 1, 0.1), Gas{}.state(1.4, {6, 0}, 1),
                        {.axisymmetric = true});
}

/// The Mach reflection of the example shock_network.
inline Problem<Gas> mach_reflection() {
  const auto roof = [slope = std::tan(0.15 * std::numbers::pi)](const Point<2>& x) {
    const double bend = x[0] < 0
                            ? -0.7 * x[0]
                            : 0.112 * std::log(std::cosh((x[0] - 1) / 0.16) / std::cosh(1 / 0.16));
    return 1 - slope * (0.3 * x[0] - bend) - x[1];
  };
  return {.equations = {},
          .grid = {{-0.1, 1.62, 35}, {0, 1, 20}},
          .boundaries = {.right = Boundary<Gas>::supersonic_outflow(),
                         .bottom = Boundary<Gas>::wall(),
                         .top = Boundary<Gas>::wall()},
          .upstream = Gas{}.state(1.4, {4, 0}, 1),
          .body = roof};
}

/// A quarter of the Mach 8 sphere.
inline Problem<Air> sphere(double spacing) {
  Problem<Air> problem =
      body_in_stream(Air{}, Body3::sphere({}, 1), Air{}.state(1.4, {8, 0, 0}, 1));
  const auto count = [&](double length) { return static_cast<int>(std::ceil(length / spacing)); };
  const Axis across(0, count(2.75) * spacing, count(2.75));
  problem.grid = {{1 - count(1.75) * spacing, 1, count(1.75)}, across, across};
  return problem;
}

/// The isentropic vortex that deal.II's step-67 computes, with the free stream on the boundary.
inline Problem<Gas> vortex(int n_cells) {
  const Gas gas;
  const auto flow = [gas](const Point<2>& x) {
    const Point<2> r = x - Point<2>{5, 0};
    const double swirl = 5 / (2 * std::numbers::pi) * std::exp(1 - dot(r, r));
    const double temperature = 1 - (gas.gamma - 1) / (4 * gas.gamma) * swirl * swirl;
    const double density = std::pow(temperature, 1 / (gas.gamma - 1));
    return gas.state(density, {1 - swirl * r[1], swirl * r[0]}, density * temperature);
  };
  const State<Gas> far = gas.state(1, {1, 0}, 1);
  return {gas, {{0, 10, n_cells}, {-5, 5, n_cells}}, {far, far, far, far}, flow};
}

/// A model and a field on it, for timing single kernels.
struct Fixture {
  detail::Model<Gas> model;
  detail::Iterate<2> field;
};

inline Fixture fixture(const Problem<Gas>& problem, int degree, int threads = 1) {
  const auto profile = detail::initial_profile(problem);
  Fixture result{detail::make_model(problem, {.threads = threads}, profile), {}};
  result.field.space = detail::make_space(result.model, result.model.domain, {}, degree);
  result.field.u = detail::project(*result.field.space, profile, result.model.scale);
  return result;
}

/// The cylinder, where Newton's method starts on degree 3.
Fixture fitted_cylinder(double spacing, int threads = 1);

/// Bytes that malloc has handed out; 0 where that is not known.
inline double heap_in_use() {
#ifdef __GLIBC__
  const auto heap = mallinfo2();
  return static_cast<double>(heap.uordblks + heap.hblkhd);
#else
  return 0;
#endif
}

/// Reports a rate from the floating-point operations of one iteration.
inline void count_flops(benchmark::State& state, double operations) {
  state.counters["GFLOPS"] =
      benchmark::Counter(operations / 1e9, benchmark::Counter::kIsIterationInvariantRate);
}

}  // namespace bench
