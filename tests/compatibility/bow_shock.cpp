// The bow shock ahead of a Mach 4 cylinder. The grid knows nothing of the body or the shock.
#include <cstdio>
#include <xdgfit/xdgfit.hpp>

int main() {
  using namespace xdgfit;
  using Gas = Euler<2>;
  const Gas gas{.gamma = 1.4};
  const Problem<Gas> problem{
      .equations = gas,
      .grid = {{-2.0, 0.0, 20}, {0.0, 4.0, 40}},
      .boundaries = {.right = Boundary<Gas>::supersonic_outflow(), .bottom = Boundary<Gas>::wall()},
      .upstream = gas.state(1.4, {4.0, 0.0}, 1.0),
      .body = Body::circle({0.0, 0.0}, 1.0)};
  const auto [solution, summary] = ShockFitter<3, Godunov<Gas>>{}.fit(problem);
  const double standoff = solution.standoff({-1.0, 0.0}, {-1.0, 0.0}).value_or(0);
  std::printf("%s: the stand-off is %.7f\n", summary.message.c_str(), standoff);
  write_vtu("bow_shock.vtu", solution);
  return summary.succeeded() && std::abs(standoff - 0.5429386) < 1e-6 ? 0 : 1;
}
