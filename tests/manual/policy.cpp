// In a plain duct the shock stays where the initial state's mass puts it.
// Prints: at 0.55[^0-9]
#include <iostream>
#include <xdgfit/xdgfit.hpp>

using namespace xdgfit;
using Gas = Euler<1>;

struct MassSpeedIndicator {
  template <Number T>
  T operator()(const FrontTrace<Gas, T>& at) const {
    const auto& gas = at.equations;
    const T jump = gas.flux(at.downstream, at.normal)[0] - gas.flux(at.upstream, at.normal)[0];
    return jump / (at.downstream[0] - at.upstream[0]);
  }
};

int main() {
  const Gas gas;
  const auto [before, after] = normal_shock(gas, 1.5);
  const Problem<Gas> problem{gas, {0.0, 1.0, 10}, {before, after}, sharp_jump(before, after, 0.55)};
  const auto result = ShockFitter<2, Godunov<Gas>, MassSpeedIndicator>{}.fit(problem);
  std::cout << "the shock is at " << result.solution.fronts().at(0).position << '\n';
  return result.summary.succeeded() ? 0 : 1;
}
