// The paper's case: a standing Mach 1.5 shock at 0.55, fitted from a guess of 0.57.
#include <cstdio>
#include <xdgfit/xdgfit.hpp>

int main() {
  using namespace xdgfit;
  using Gas = Euler<1>;
  const Gas gas{.gamma = 1.4};
  const auto [before, after] = normal_shock(gas, 1.5);
  const Problem<Gas> problem{.equations = gas,
                             .grid = {0.0, 1.0, 10},
                             .boundaries = {.left = before, .right = after},
                             .initial = smoothed_jump(before, after, 0.55, 0.1, 2),
                             .front = 0.57};
  const ShockFitter<2, Godunov<Gas>, P0Indicator, ImplicitEuler> fitter;
  const auto [solution, summary] = fitter.fit(problem);
  const double position = solution.fronts().at(0).position;
  std::printf("%s: the shock is at %.7f\n", summary.message.c_str(), position);
  return summary.succeeded() && std::abs(position - 0.55) < 1e-6 ? 0 : 1;
}
