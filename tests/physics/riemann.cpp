#include <doctest/doctest.h>

#include <cmath>

#include "physics/gas_cases.hpp"

namespace riemann_test {
using namespace xdgfit;
using namespace gas_cases;

RiemannSolution<1> solve(const Primitive<1>& left, const Primitive<1>& right, int limit = 50) {
  return air.riemann(air.conserved(left), air.conserved(right), forward, limit);
}

TEST_CASE("the Riemann solver reproduces Toro's five tests") {
  // Toro, Riemann Solvers and Numerical Methods for Fluid Dynamics, chapter 4.
  struct Row {
    Primitive<1> left, right;
    double pressure, velocity, left_density, right_density;
  };
  const Row rows[] = {{{1, 0, 1}, {0.125, 0, 0.1}, 0.30313, 0.92745, 0.42632, 0.26557},
                      {{1, -2, 0.4}, {1, 2, 0.4}, 0.00189, 0, 0.02185, 0.02185},
                      {{1, 0, 1000}, {1, 0, 0.01}, 460.894, 19.5975, 0.57506, 5.99924},
                      {{1, 0, 0.01}, {1, 0, 100}, 46.0950, -6.19633, 5.99242, 0.57511},
                      {{5.99924, 19.5975, 460.894},
                       {5.99242, -6.19633, 46.0950},
                       1691.64,
                       8.68975,
                       14.2823,
                       31.0426}};
  const auto printed = [](double value) { return doctest::Approx(value).epsilon(5e-6); };
  for (const Row& row : rows) {
    const auto solution = solve(row.left, row.right);
    const double u = solution.star_velocity();
    CHECK(solution.converged());
    CHECK(solution.star_pressure() == printed(row.pressure));
    CHECK(u == printed(row.velocity));
    CHECK(solution.state(u - 1e-6)[0] == printed(row.left_density));
    CHECK(solution.state(u + 1e-6)[0] == printed(row.right_density));
  }
}

TEST_CASE("Sod's waves stand where they should at t = 0.2") {
  const auto waves = solve({1, 0, 1}, {0.125, 0, 0.1}).waves();
  CHECK(relative_error(waves[0].left_speed, -std::sqrt(1.4)) < 1e-14);
  CHECK(waves[0].left_speed < waves[0].right_speed);
  CHECK(waves[1].contact);
  CHECK(std::abs(0.5 + 0.2 * waves[1].left_speed - 0.685490524010) < 1e-12);
  CHECK(std::abs(0.5 + 0.2 * waves[2].left_speed - 0.850431146406) < 1e-12);
  CHECK(waves[2].left_speed == waves[2].right_speed);
}

TEST_CASE("two strong fans leave a vacuum with no flux") {
  const auto solution = solve({1, -4, 0.4}, {1, 4, 0.4});
  CHECK(solution.converged());
  CHECK(solution.star_pressure() == 0);
  CHECK(std::abs(solution.waves()[0].right_speed + 0.258342613226) < 1e-12);
  CHECK(std::abs(solution.waves()[2].left_speed - 0.258342613226) < 1e-12);
  for (const double speed : {-0.25, 0.0, 0.25}) {
    CHECK(solution.flux(speed) == GasState{});
  }
  CHECK(solution.state(0.27)[0] > 0);
}

TEST_CASE("extreme Riemann problems keep their digits") {
  CHECK(relative_error(solve({1, -3.7, 0.4}, {1, 3.7, 0.4}).star_pressure(), 8.48117499837e-15) <
        1e-11);
  const auto blast = solve({1, 0, 1000}, {1, 0, 0.01});
  CHECK(relative_error(blast.star_pressure(), 460.893787491) < 1e-11);
  CHECK(relative_error(blast.star_velocity(), 19.5974513887) < 1e-11);
  CHECK(relative_error(solve({1, 20, 1}, {1, -20, 1}).star_pressure(), 482.16384472) < 1e-10);
  CHECK(relative_error(solve({1, 1, 1e-6}, {1, -1, 1e-6}).state(0)[0], 5.99997083353) < 1e-11);
}

TEST_CASE("a Riemann solve that is cut short or given a bad state says so") {
  for (const auto& solution : {solve({1, 0, 1000}, {1, 0, 0.01}, 1), solve({1, 0, -1}, {1, 0, 1}),
                               solve({1, 5, 1}, {1, 5, -1}), solve({1, 5, 1}, {-1, 5, 1})}) {
    CHECK(!solution.converged());
    CHECK(!detail::finite(solution.flux(0)));
  }
}

TEST_CASE("Sod's problem has one answer in any units") {
  for (const double density : {1e-12, 1.0, 1.225, 1e12}) {
    for (const double pressure : {1e-12, 1.0, 101325.0, 1e12}) {
      const auto solution = solve({density, 0, pressure}, {0.125 * density, 0, 0.1 * pressure});
      CHECK(relative_error(solution.star_velocity() / std::sqrt(pressure / density),
                           0.927452620049) < 1e-12);
    }
  }
}

TEST_CASE("a sonic fan is sampled inside the fan") {
  const GasState exact{0.810952565024, 1.544535571074, 3.002999225512};
  CHECK(norm(solve({1, 0.75, 1}, {0.125, 0, 0.1}).flux(0) - exact) < 2e-12);
}

TEST_CASE("the pressure on a wall follows from the mirrored state") {
  const auto wall_pressure = [](double velocity) {
    const GasState u = air.state(1, velocity, 1);
    const GasState flux = air.riemann(u, air.reflect(u, forward), forward).flux(0);
    CHECK(std::abs(flux[0]) + std::abs(flux[2]) < 1e-15);
    return flux[1];
  };
  CHECK(wall_pressure(-6) == 0);
  CHECK(relative_error(wall_pressure(-1), 0.273586272171) < 1e-11);
  CHECK(relative_error(wall_pressure(1), 2.92664991614) < 1e-11);
}

// Toro's equations 4.6 and 4.7.
double velocity_drop(double gamma, double density, double pressure, double star) {
  if (star > pressure) {
    return (star - pressure) *
           std::sqrt(2 / (density * ((gamma + 1) * star + (gamma - 1) * pressure)));
  }
  return 2 / (gamma - 1) * std::sqrt(gamma * pressure / density) *
         std::expm1((gamma - 1) / (2 * gamma) * std::log(star / pressure));
}

TEST_CASE("the star state lies on both wave curves, from acoustic waves to strong ones") {
  Sampler random;
  for (int trial = 0; trial < 3000; ++trial) {
    CAPTURE(trial);
    const Gas gas{random.between(1.1, 5.0 / 3)};
    const double strength = std::pow(10, random.between(-7, 1));
    const double density = std::exp(random.between(-strength, strength));
    const double pressure = std::exp(random.between(-strength, strength));
    const double velocity = random.between(-strength, strength) * std::sqrt(pressure / density);
    const auto solution =
        gas.riemann(gas.state(1, 0, 1), gas.state(density, velocity, pressure), forward);
    REQUIRE(solution.converged());
    const double p = solution.star_pressure();
    const double u = solution.star_velocity();
    const double sound = std::sqrt(gas.gamma) * (1 + std::sqrt(pressure / density));
    if (p > 0) {
      CHECK(std::abs(u + velocity_drop(gas.gamma, 1, 1, p)) < 1e-13 * sound);
      CHECK(std::abs(u - velocity - velocity_drop(gas.gamma, density, pressure, p)) <
            1e-13 * sound);
    } else {
      CHECK(velocity > 0.999 * 2 * sound / (gas.gamma - 1));
    }
  }
}

TEST_CASE("the flux through a moving shock is the same on both sides") {
  const auto solution = solve({1, 20, 1}, {3, -5, 2});
  for (const Wave& wave : solution.waves()) {
    const GasState left = solution.flux(wave.left_speed - 1e-11);
    CHECK(norm(left - solution.flux(wave.left_speed + 1e-11)) < 1e-10 * norm(left));
  }
}

}  // namespace riemann_test
