// Needs all headers, and so both dependencies. mixed_targets builds a whole fit.
#include <xdgfit/xdgfit.hpp>

int main() {
  const xdgfit::Euler<1> gas;
  const auto sod = gas.riemann(gas.state(1, 0, 1), gas.state(0.125, 0, 0.1), xdgfit::Point<1>(1));
  return std::abs(sod.star_pressure() - 0.30313) < 1e-5 ? 0 : 1;
}
