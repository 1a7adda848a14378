// The program of the manual's page on viscous flow.
#include "support/viscous.hpp"

namespace viscous_manual_tests {

using namespace xdgfit;

TEST_CASE("viscous flow: the manual's sphere" * doctest::test_suite("slow")) {
  const Euler<2> air;  // in SI units
  const auto stream = air.state(0.1, {872, 0}, 2170);
  auto problem = body_in_stream(air, Body::circle({0, 0}, 0.0635), stream, {.axisymmetric = true});
  problem.transport = Sutherland{};
  problem.wall = WallCondition::isothermal(98.9);
  const auto [solution, summary] = ShockFitter<3, Godunov<Euler<2>>>{}.fit(problem);
  const double heating = solution.wall({-0.0635, 0}).heat_flux;  // in W/m²

  // Blottner's sphere, by Chebyshev collocation. The heating grows with the root of the density.
  const double reynolds = 0.1 * 872 * 0.0635 / Sutherland{}.viscosity(75.6);
  CHECK(summary.succeeded());
  CHECK(flows::off_by(heating / (0.05 * std::pow(872, 3)),
                      0.00367573 * std::sqrt(943750 / reynolds)) < 0.01);
}

}  // namespace viscous_manual_tests
