// From a body and a stream to the drag, with no grid and no guess.
#include <iostream>
#include <xdgfit/xdgfit.hpp>

int main() {
  using namespace xdgfit;
  const Euler<2> air;
  const auto stream = air.state(1.4, {8, 0}, 1);
  const auto problem = body_in_stream(air, Body::circle({0, 0}, 1), stream, {.axisymmetric = true});
  const auto result = ShockFitter<3, Godunov<Euler<2>>>{.options = {.accuracy = 1e-4}}.fit(problem);
  std::cout << "drag " << aerodynamics(result.solution).drag << '\n';
  return result.summary.succeeded() ? 0 : 1;
}
