// The user's own indicator, from the pressure ratio, steers a shock and its reflection at Mach 2.9.
#include <cmath>
#include <cstdio>
#include <numbers>
#include <xdgfit/xdgfit.hpp>

using namespace xdgfit;
using Gas = Euler<2>;

// The speed of a shock with this pressure ratio. It is finite where the shock has no strength.
struct PressureIndicator {
  bool* called;

  template <Number T>
  T operator()(const FrontTrace<Gas, T>& at) const {
    *called = true;
    const Gas& gas = at.equations;
    const T density = at.upstream[0];
    const T along = (at.upstream[1] * at.normal[0] + at.upstream[2] * at.normal[1]) / density;
    const T sum =
        (gas.gamma + 1) * gas.pressure(at.downstream) + (gas.gamma - 1) * gas.pressure(at.upstream);
    return along - math::sqrt(0.5 * sum / density);
  }
};

int main() {
  // The reflection of Yee, Warming and Harten: a shock at 29 degrees, and its known states.
  const Gas air;
  const auto stream = air.state(1.0, {2.9, 0.0}, 1 / 1.4);
  const auto behind = air.state(1.69997, {2.61934, -0.50632}, 1.52819);
  const Problem<Gas> problem{.equations = air,
                             .grid = {{0.0, 4.0, 32}, {0.0, 1.0, 8}},
                             .boundaries = {.left = stream,
                                            .right = Boundary<Gas>::supersonic_outflow(),
                                            .bottom = Boundary<Gas>::wall(),
                                            .top = behind},
                             .upstream = stream};
  bool called = false;
  const ShockFitter<2, Godunov<Gas>, PressureIndicator> fitter{.indicator = {&called}};
  const auto [solution, summary] = fitter.fit(problem);
  std::printf("%s\n", summary.message.c_str());
  double foot = 0;
  for (const Junction& junction : solution.junctions()) {
    if (junction.kind == JunctionKind::reflection) {
      foot = junction.position[0];
    }
  }
  const double exact = 1 / std::tan(29 * std::numbers::pi / 180);
  const double pressure = air.pressure(solution({3.5, 0.2}));
  std::printf("%zu fronts, reflection at %.5f (exact: %.5f), pressure %.5f (exact: 2.93398)\n",
              solution.fronts().size(), foot, exact, pressure);
  const bool right = std::abs(foot - exact) < 1e-3 && std::abs(pressure - 2.93398) < 1e-3;
  return summary.succeeded() && called && solution.fronts().size() == 2 && right ? 0 : 1;
}
