// The heating of a blunted biconic at Mach 6, checked against Fay and Riddell. SI units.
#include <cmath>
#include <cstdio>
#include <numbers>
#include <vector>
#include <xdgfit/xdgfit.hpp>

int main() {
  using namespace xdgfit;
  using Gas = Euler<2>;
  const double degree = std::numbers::pi / 180, radius = 0.02;

  // A spherical nose, a cone of 25 degrees and one of 10 degrees.
  std::vector<Point<2>> points;
  for (int i = 0; i <= 26; ++i) {
    const double angle = 2.5 * i * degree;
    points.push_back({radius * (1 - std::cos(angle)), radius * std::sin(angle)});
  }
  for (const double angle : {25 * degree, 10 * degree}) {
    const Point<2> last = points.back();
    points.push_back({last[0] + 0.02, last[1] + 0.02 * std::tan(angle)});
  }

  const Gas air;
  const double gas_constant = air.gas_constant, mach = 6, p = 200, t = 60, t_wall = 200;
  const double speed = mach * std::sqrt(1.4 * gas_constant * t);
  const auto stream = air.state(p / (gas_constant * t), {speed, 0}, p);
  auto problem = body_in_stream(air, Body::half_profile(points), stream, {.axisymmetric = true});
  problem.transport = Sutherland{};
  problem.wall = WallCondition::isothermal(t_wall);
  const ShockFitter<3, Godunov<Gas>> fitter{.outputs = {Output<Gas>::stagnation_heat_flux()}};
  const auto [solution, summary] = fitter.fit(problem);
  std::printf("%s\n", summary.message.c_str());
  if (!summary.succeeded()) {
    return 1;
  }

  const Measurement heating = summary.outputs.at(0);
  std::printf("stagnation heat flux %.0f +- %.0f W/m2\n", heating.value, heating.error);
  for (const auto& at : solution.wall()) {
    std::printf("x %.4f  r %.4f  q %.0f\n", at.position[0], at.position[1], at.heat_flux);
  }

  // Fay and Riddell, with the pitot pressure and the Newtonian velocity gradient.
  const double m2 = mach * mach, t0 = t * (1 + 0.2 * m2);
  const double p0 = p * std::pow(1.2 * m2, 3.5) * std::pow(6 / (7 * m2 - 1), 2.5);
  const auto rho_mu = [&](double at) {
    return p0 / (gas_constant * at) * 1.458e-6 * std::pow(at, 1.5) / (at + 110.4);
  };
  const double gradient = std::sqrt(2 * (1 - p / p0) * gas_constant * t0) / radius;
  const double expected = 0.763 * std::pow(0.72, -0.6) * std::pow(rho_mu(t0), 0.4) *
                          std::pow(rho_mu(t_wall), 0.1) * std::sqrt(gradient) * 3.5 * gas_constant *
                          (t0 - t_wall);
  std::printf("Fay and Riddell %.0f W/m2\n", expected);
  return std::abs(heating.value / expected - 1) < 0.1 ? 0 : 1;
}
