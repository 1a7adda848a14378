// Sod's contact and shock move at 0.927453 and 1.752156.
// Prints: at 0.685491.*at 0.850431
#include <iostream>
#include <xdgfit/xdgfit.hpp>

int main() {
  using namespace xdgfit;
  using Gas = Euler<1>;
  const Gas gas;
  const Problem<Gas> tube{
      .equations = gas,
      .grid = {0.0, 1.0, 50},
      .boundaries = {Boundary<Gas>::wall(), Boundary<Gas>::wall()},
      .initial = sharp_jump(gas.state(1.0, 0.0, 1.0), gas.state(0.125, 0.0, 0.1), 0.5)};
  const ShockFitter<3, Godunov<Gas>, ShockSpeedIndicator, Rk4> tracker;
  const auto [solution, summary] = tracker.advance(tube, 0.2);
  for (const Front<1>& front : solution.fronts()) {
    std::cout << "a front at " << front.position << '\n';
  }
  return summary.succeeded() ? 0 : 1;
}
