// A user's indicators, flux, integrator and boundary condition.
#include <cstdio>
#include <xdgfit/xdgfit.hpp>

using namespace xdgfit;
using Gas = Euler<1>;

struct EnergyIndicator {
  double operator()(const CutCell<Gas>& cell) const {
    const double expected = cell.upstream.near_band[2] + cell.downstream.near_band[2];
    const double held = cell.upstream.mean[2] + cell.downstream.mean[2];
    return expected - held;
  }
};

struct MassSpeedIndicator {
  template <Number T>
  T operator()(const FrontTrace<Gas, T>& at) const {
    const auto& gas = at.equations;
    const T jump = gas.flux(at.downstream, at.normal)[0] - gas.flux(at.upstream, at.normal)[0];
    return jump / (at.downstream[0] - at.upstream[0]);
  }
};

struct Hll {
  using Equations = Gas;

  template <Number T>
  State<Gas, T> operator()(const Gas& gas, const State<Gas, T>& left, const State<Gas, T>& right,
                           const Vector<T, 1>& normal) const {
    const auto l = gas.wave_speeds(left, normal);
    const auto r = gas.wave_speeds(right, normal);
    const T slow = math::min(math::min(l.slowest, r.slowest), T(0.0));
    const T fast = math::max(math::max(l.fastest, r.fastest), T(0.0));
    return (1.0 / (fast - slow)) * (fast * gas.flux(left, normal) - slow * gas.flux(right, normal) +
                                    (slow * fast) * (right - left));
  }
};

struct Heun {
  double cfl = 0.5;
  static ButcherTableau tableau() { return {{{}, {1}}, {0.5, 0.5}}; }
};

int main() {
  const Gas gas;
  const auto shock = normal_shock(gas, 2.0);
  Problem<Gas> problem{.equations = gas,
                       .grid = {0.0, 1.0, 10},
                       .boundaries = {.left = shock.upstream},
                       .initial = sharp_jump(shock.upstream, shock.downstream, 0.44),
                       .front = 0.47};
  problem.boundaries.right = Boundary<Gas>::custom([&](const BoundaryPoint<Gas>& at) {
    Primitive<1> outside = at.equations.primitive(at.interior);
    outside.pressure = 4.5;
    return at.equations.conserved(outside);
  });
  int failures = 0;
  const auto check = [&](const Result<Gas>& result) {
    const double position = result.solution.fronts().at(0).position;
    std::printf("%s: %.8f\n", result.summary.message.c_str(), position);
    failures += result.summary.succeeded() && std::abs(position - 0.44) < 1e-6 ? 0 : 1;
  };
  check(ShockFitter<2, Godunov<Gas>, EnergyIndicator, ImplicitEuler>{}.fit(problem));
  check(ShockFitter<2, Hll, MassSpeedIndicator>{}.fit(problem));
  check(ShockFitter<2, Hll, ShockSpeedIndicator, Heun>{}.advance(problem, 0.1));
  return failures;
}
