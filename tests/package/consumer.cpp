// Needs both dependencies. With EVERYTHING it needs all headers too, which takes far longer.
#include <cmath>
#include <xdgfit/linear/eigen_calls.hpp>
#include <xdgfit/physics/euler.hpp>

#ifdef EVERYTHING
#include <xdgfit/gases.hpp>
#include <xdgfit/xdgfit.hpp>
#endif

int main() {
  const xdgfit::Euler<1> gas;
  const auto sod = gas.riemann(gas.state(1, 0, 1), gas.state(0.125, 0, 0.1), xdgfit::Point<1>(1));
  return std::abs(sod.star_pressure() - 0.30313) < 1e-5 ? 0 : 1;
}
