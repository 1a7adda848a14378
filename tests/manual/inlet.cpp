// The inflow brings 2.8 (1.17 - 0.15 tanh 3) = 2.85808, and quasi-1D flow has its shock at 2.86.
// Prints: mass flow 2.858.*foot at 2.[78]
#include <cmath>
#include <iostream>
#include <xdgfit/xdgfit.hpp>

int main() {
  using namespace xdgfit;
  using Gas = Euler<2>;
  const Gas air;
  const auto roof = [](double x) { return 1.17 + 0.15 * std::tanh(x - 3); };
  const auto problem = flow_in_duct(air, {0, 6, roof}, air.state(1.4, {2, 0}, 1),
                                    Boundary<Gas>::back_pressure(4.45));
  const auto [solution, summary] = ShockFitter<2, Godunov<Gas>>{}.fit(problem);
  std::cout << "mass flow " << flux_through(solution, DomainSide::right)[0] << ", recovery "
            << recovery_through(solution, DomainSide::right) << '\n';
  for (const Junction& junction : solution.junctions()) {
    std::cout << to_string(junction.kind) << " at " << junction.position[0] << '\n';
  }
  return summary.succeeded() ? 0 : 1;
}
