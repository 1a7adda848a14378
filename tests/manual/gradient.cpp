// By Taylor and Maccoll the derivatives are -0.01746634 and 0.01972224.
// Prints: ^-0.01746.* 0.01972
#include <iostream>
#include <numbers>
#include <xdgfit/xdgfit.hpp>

int main() {
  using namespace xdgfit;
  using Gas = Euler<2>;
  const auto cone = [](const std::vector<double>& p) {  // the Mach number, and the angle in degrees
    const Gas air;
    return body_in_stream(air, Body::wedge({0, 0}, p[1] * std::numbers::pi / 180, 1),
                          air.state(1.4, {p[0], 0}, 1), {.axisymmetric = true});
  };
  const ShockFitter<3, Godunov<Gas>> fitter{.options = {.accuracy = 1e-5},
                                            .outputs = {Output<Gas>::drag()}};
  const auto [solution, summary] = fitter.fit(cone({3, 15}));
  const auto slopes = fitter.sensitivities(cone, {3, 15}, solution, fitter.outputs);
  std::cout << slopes[0][0] << " by the Mach number, " << slopes[0][1] << " by the angle\n";
  return summary.succeeded() ? 0 : 1;
}
