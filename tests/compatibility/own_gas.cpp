// A user's equation of state, in a nozzle with a shock.
#include <iostream>
#include <xdgfit/xdgfit.hpp>

using namespace xdgfit;

struct VanDerWaals {
  double gas_constant = 188.9;  // carbon dioxide, in SI units
  double heat_capacity = 657;
  double attraction = 188;
  double covolume = 9.7e-4;

  template <Number T>
  T temperature(const T& density, const T& energy) const {
    return (energy + attraction * density) / heat_capacity;
  }
  template <Number T>
  T pressure(const T& density, const T& energy) const {
    return gas_constant * temperature(density, energy) * density / (1.0 - covolume * density) -
           attraction * density * density;
  }
};

int main() {
  using Gas = RealGas<1, VanDerWaals>;
  const Gas gas;
  const auto tank = gas.state_at(8e6, 400, 0);
  const auto [solution, summary] = ShockFitter<3, Hllc<Gas>>{}.fit(
      {.equations = gas,
       .grid = {0, 3, 30},
       .boundaries = {Boundary<Gas>::total_conditions(tank), Boundary<Gas>::back_pressure(6e6)},
       .initial = tank,
       .area = [](double x) { return 1 + 0.4 * (x - 1.5) * (x - 1.5); }});
  std::cout << summary.message << '\n';
  if (!summary.succeeded() || solution.fronts().size() != 1) {
    return 1;
  }
  // The throat is sonic, the enthalpy is the tank's, and the exit has the back pressure.
  const double errors[] = {gas.mach(solution(1.5)) - 1,
                           gas.total_enthalpy(solution(3)) / gas.total_enthalpy(tank) - 1,
                           gas.pressure(solution(3)) / 6e6 - 1};
  return std::ranges::all_of(errors, [](double error) { return std::abs(error) < 1e-4; }) ? 0 : 1;
}
