// A user's program: a bow shock on a level-set body, and a planar shock that crosses the grid.
#include <cmath>
#include <cstdio>
#include <xdgfit/xdgfit.hpp>

using namespace xdgfit;
using Gas = Euler<2>;
constexpr Gas gas{.gamma = 1.4};

static bool check(const char* name, double value, double exact, double tolerance) {
  std::printf("%s: %.9g, exact %.9g\n", name, value, exact);
  return std::abs(value / exact - 1) < tolerance;
}

// A paraboloid of revolution at Mach 5, in SI units.
static bool bow_shock() {
  const double density = 0.02, pressure = 1200, speed = 5 * std::sqrt(1.4 * pressure / density);
  const auto [flow, summary] = ShockFitter<3, Godunov<Gas>>{}.fit(
      {.equations = gas,
       .grid = {{-0.1, 0.3, 16}, {0.0, 0.6, 24}},
       .boundaries = {.right = Boundary<Gas>::supersonic_outflow(),
                      .bottom = Boundary<Gas>::wall()},
       .upstream = gas.state(density, {speed, 0.0}, pressure),
       .body = [](const Point<2>& x) { return x[1] * x[1] / 0.3 - x[0]; },
       .axisymmetric = true});
  write_vtu("own_body.vtu", flow);
  const double pitot = 29 * pressure * std::pow(144 / 139.2, 3.5);  // Rayleigh's formula
  const State<Gas> u = flow({0.1, 0.2});
  return summary.succeeded() && flow.level_set({0.1, 0.2}) > 0 &&
         check("pitot pressure", gas.pressure(flow({0.0, 0.0})), pitot, 1e-3) &&
         check("total enthalpy", (u[3] + gas.pressure(u)) / u[0],
               3.5 * pressure / density + speed * speed / 2, 1e-4);
}

// A Mach 3 shock runs at an angle into gas at rest whose speed of sound is 1.
static bool moving_shock() {
  const Point<2> normal{0.8, 0.6};
  const auto ahead = [=](const Point<2>& x, double t) { return dot(x, normal) - 0.4 - 3 * t; };
  const auto exact = [=](const Point<2>& x, double t) {
    return ahead(x, t) > 0 ? gas.state(1.4, {0.0, 0.0}, 1.0)
                           : gas.state(5.4, (20.0 / 9) * normal, 31.0 / 3);
  };
  const auto [flow, summary] = ShockFitter<2, Godunov<Gas>, ShockSpeedIndicator, Rk4>{}.advance(
      {.equations = gas,
       .grid = {{0.0, 1.0, 12}, {0.0, 1.0, 12}},
       .boundaries = {exact, exact, exact, exact},
       .initial = exact,
       .front = [=](const Point<2>& x) { return -ahead(x, 0); }},
      0.15);
  const double travelled = flow.standoff(0.4 * normal, normal).value_or(0);
  return summary.succeeded() && check("shock speed", travelled / 0.15, 3, 1e-8);
}

int main() { return bow_shock() && moving_shock() ? 0 : 1; }
