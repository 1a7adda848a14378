// expect: it needs `conductivity(temperature)` or a number `prandtl`
#include <xdgfit/problem.hpp>

struct Syrup {
  static double viscosity(double) { return 1; }
  static double thermal_conductivity(double) { return 1; }
};

void thicken(xdgfit::Problem<xdgfit::Euler<2>>& problem) { problem.transport = Syrup{}; }
