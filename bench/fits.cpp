// Whole runs, set-up included.
#include <optional>

#include "support.hpp"

namespace bench {

Fixture fitted_cylinder(double spacing, int threads) {
  const Problem<Gas> problem = cylinder(spacing);
  const auto solution =
      ShockFitter<2, Godunov<Gas>>{.options = {.tolerance = 1e-3}}.fit(problem).solution;
  Fixture result{
      detail::make_model(problem, {.threads = threads}, detail::initial_profile(problem)), {}};
  const detail::Iterate<2>& field = detail::Access::data(solution)->field;
  result.field = detail::carried(result.model, field, field.mesh().domain, 3);
  return result;
}

namespace {

double enthalpy_error(const Problem<Gas>& problem, const Solution<Gas>& solution) {
  const Gas gas;
  const double exact = gas.total_enthalpy(solution(problem.grid.domain().lower));
  const Point<2> sums = solution.integrate(
      [&](const Point<2>&, const State<Gas>& u) {
        return Point<2>{std::pow(gas.total_enthalpy(u) / exact - 1, 2), 1};
      },
      Side::downstream);
  return std::sqrt(sums[0] / sums[1]);
}

// The stand-off, or where a Mach stem meets the floor.
double shock_place(const Solution<Gas>& solution) {
  for (const Junction& junction : solution.junctions()) {
    if (junction.kind == JunctionKind::foot) {
      return junction.position[0];
    }
  }
  return aerodynamics(solution).standoff.value_or(0);
}

template <int P>
void fit(benchmark::State& state, const Problem<Gas>& problem, const Options& options) {
  std::optional<Result<Gas>> result;
  for ([[maybe_unused]] auto iteration : state) {
    result = ShockFitter<P, Godunov<Gas>>{.options = options}.fit(problem);
  }
  if (!result || !result->summary.succeeded()) {
    state.SkipWithError(result ? result->summary.message.c_str() : "no fit was run");
    return;
  }
  state.counters = {{"enthalpy_error", enthalpy_error(problem, result->solution)},
                    {"place", shock_place(result->solution)},
                    {"unknowns", result->solution.n_unknowns()},
                    {"steps", result->summary.iterations}};
}

// The argument is the spacing in thousandths. Steps beyond this tolerance change no error here.
template <int P>
void fit_cylinder(benchmark::State& state) {
  fit<P>(state, cylinder(static_cast<double>(state.range(0)) / 1000), {.tolerance = 3e-9});
}

void spacings(benchmark::internal::Benchmark* entry) {
  entry->ArgsProduct({{400, 300, 200, 140, 120, 95, 80, 50}})->Unit(benchmark::kMillisecond);
}
BENCHMARK(fit_cylinder<1>)->Name("fit/cylinder/1")->Apply(spacings);
BENCHMARK(fit_cylinder<2>)->Name("fit/cylinder/2")->Apply(spacings);
BENCHMARK(fit_cylinder<3>)->Name("fit/cylinder/3")->Apply(spacings);
BENCHMARK(fit_cylinder<4>)->Name("fit/cylinder/4")->Apply(spacings);
BENCHMARK(fit_cylinder<7>)->Name("fit/cylinder/7")->Apply(spacings);

// An error depends on how the shock cuts the cells, so a figure is the median of nine spacings.
void nine(benchmark::internal::Benchmark* entry, int first, int step) {
  entry->DenseRange(first, first + 8 * step, step)->Unit(benchmark::kMillisecond);
}
BENCHMARK(fit_cylinder<2>)->Name("fit/nine_cylinders/2")->Apply([](auto* b) { nine(b, 240, 10); });
BENCHMARK(fit_cylinder<4>)->Name("fit/nine_cylinders/4")->Apply([](auto* b) { nine(b, 120, 5); });
BENCHMARK(fit_cylinder<7>)->Name("fit/nine_cylinders/7")->Apply([](auto* b) { nine(b, 90, 3); });

// The argument is the accuracy's number of digits.
void fit_to_digits(benchmark::State& state, const Problem<Gas>& problem) {
  fit<3>(state, problem, {.accuracy = std::pow(10.0, static_cast<double>(-state.range(0)))});
}

void digits(benchmark::internal::Benchmark* entry) {
  entry->DenseRange(2, 5)->Unit(benchmark::kMillisecond);
}
BENCHMARK_CAPTURE(fit_to_digits, , capsule())->Name("fit/capsule/3")->Apply(digits);
BENCHMARK_CAPTURE(fit_to_digits, , mach_reflection())->Name("fit/reflection/3")->Apply(digits);

// The argument is the number of cells. The error is against the exact solution.
void sod(benchmark::State& state) {
  using Tube = Euler<1>;
  const Tube gas;
  const State<Tube> left = gas.state(1, 0, 1);
  const State<Tube> right = gas.state(0.125, 0, 0.1);
  const Problem<Tube> problem{
      gas, {0, 1, static_cast<int>(state.range(0))}, {left, right}, sharp_jump(left, right, 0.5)};
  std::optional<Result<Tube>> result;
  for ([[maybe_unused]] auto iteration : state) {
    result = ShockFitter<3, Godunov<Tube>, ShockSpeedIndicator, Rk4>{}.advance(problem, 0.2);
  }
  if (result) {
    const auto exact = gas.riemann(left, right, Point<1>(1));
    state.counters["density_error"] =
        result->solution.integrate([&](double x, const State<Tube>& u) {
          return std::abs(u[0] - exact.state((x - 0.5) / 0.2)[0]);
        });
  }
}
BENCHMARK(sod)->Name("advance/sod/3")->Arg(5)->Arg(10)->Arg(100)->Unit(benchmark::kMillisecond);

}  // namespace
}  // namespace bench
