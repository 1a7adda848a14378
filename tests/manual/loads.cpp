// By Taylor and Maccoll the drag is 0.17310783.
// Prints: drag 0.1731[01]
#include <iostream>
#include <numbers>
#include <xdgfit/xdgfit.hpp>

int main() {
  using namespace xdgfit;
  const Euler<2> air;
  const Body cone = Body::wedge({0, 0}, 15 * std::numbers::pi / 180, 1);
  const auto problem = body_in_stream(air, cone, air.state(1.4, {3, 0}, 1), {.axisymmetric = true});
  const ShockFitter<3, Godunov<Euler<2>>> fitter{.options = {.accuracy = 1e-4}};
  const auto [solution, summary] = fitter.fit(problem);
  for (const Measurement& load : summary.outputs) {
    std::cout << load.name << ' ' << load.value << " +- " << load.error << '\n';
  }
  std::cout << summary.message << '\n';
  return summary.succeeded() ? 0 : 1;
}
