// A hemisphere-cylinder probe from a typed file of points: its stand-off and loads at Mach 3.
#include <cmath>
#include <cstdio>
#include <fstream>
#include <xdgfit/xdgfit.hpp>

int main() {
  using namespace xdgfit;
  std::ofstream("probe.txt") << "Probe no. 2, nose radius 50 mm\n"
                                "x (mm)  r (mm)\n"
                                "0       0\n"
                                "0.76    8.68\n"
                                "3.02    17.1\n"
                                "6.7     25\n"
                                "11.7    32.14\n"
                                "17.86   38.3\n"
                                "25      43.3\n"
                                "32.9    46.98\n"
                                "41.32   49.24\n"
                                "50      50\n"
                                "60      50\n"
                                "80      50\n";
  const Euler<2> air;
  const auto stream = air.state(1.4, {3, 0}, 1);
  const auto problem = body_in_stream(air, read_body("probe.txt"), stream, {.axisymmetric = true});
  const auto [solution, summary] =
      ShockFitter<3, Godunov<Euler<2>>>{.options = {.accuracy = 1e-3}}.fit(problem);
  std::printf("%s\n", summary.message.c_str());
  if (!summary.succeeded()) {
    return 1;
  }
  const auto loads = aerodynamics(solution);
  const double standoff = loads.standoff.value_or(0) / 50;
  std::printf("stand-off %.5f radii, stagnation pressure %.4f, drag %.4f, lift %.4f\n", standoff,
              loads.stagnation_pressure, loads.drag, loads.lift);

  // Rayleigh's pitot formula, and two estimates for a sphere: Billig's and the modified Newtonian.
  const double pitot = std::pow(1.2 * 9, 3.5) * std::pow(6 / (7 * 9.0 - 1), 2.5);
  const double billig = 0.143 * std::exp(3.24 / 9);
  const double newton = (pitot - 1) / (0.7 * 9) / 2;
  std::printf("Billig %.5f, Rayleigh %.4f, Newton %.4f\n", billig, pitot, newton);
  const bool right = std::abs(loads.stagnation_pressure / pitot - 1) < 5e-3 &&
                     std::abs(standoff / billig - 1) < 0.1 &&
                     std::abs(loads.drag / newton - 1) < 0.15 && std::abs(loads.lift) < 1e-6;
  return right ? 0 : 1;
}
