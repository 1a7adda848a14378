// Blottner's sphere takes 106.93 kW/m², by Chebyshev collocation.
// Prints: ^10[67]... [+]- [0-9.]+ W
#include <iostream>
#include <xdgfit/xdgfit.hpp>

int main() {
  using namespace xdgfit;
  using Gas = Euler<2>;
  const Gas air;  // in SI units
  const auto stream = air.state(0.08788, {871.6, 0}, 1907.3);
  auto problem = body_in_stream(air, Body::circle({0, 0}, 0.0635), stream, {.axisymmetric = true});
  problem.transport = Sutherland{};
  problem.wall = WallCondition::isothermal(98.9);
  const ShockFitter<3, Godunov<Gas>> fitter{.outputs = {Output<Gas>::stagnation_heat_flux()}};
  const auto [solution, summary] = fitter.fit(problem);
  const Measurement heating = summary.outputs.at(0);
  std::cout << heating.value << " +- " << heating.error << " W/m2\n";
  write_wall_csv("wall.csv", solution);
  return summary.succeeded() ? 0 : 1;
}
