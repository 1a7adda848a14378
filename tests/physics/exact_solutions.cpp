// Normal shocks, wedges and the nozzle.
#include <doctest/doctest.h>

#include <cmath>
#include <limits>
#include <numbers>
#include <utility>

#include "physics/gas_cases.hpp"
#include "xdgfit/physics/nozzle_flow.hpp"

namespace exact_solutions_test {
using namespace xdgfit;
using namespace gas_cases;
using doctest::Contains;
constexpr double degree = std::numbers::pi / 180;

TEST_CASE("a normal shock at Mach 2 has the textbook state") {
  CHECK(norm(normal_shock(air, 2, 1.4, 1).downstream - air.state(56.0 / 15, 0.75, 4.5)) < 1e-14);
}

TEST_CASE("a normal shock conserves, stands still and leaves subsonic flow") {
  for (const double gamma : {1.1, 1.4, 5.0 / 3}) {
    for (const double mach : {1.001, 1.5, 3.0, 50.0}) {
      const Gas gas{gamma};
      const auto [up, down] = normal_shock(gas, mach);
      const GasState flux = gas.flux(up, forward);
      CHECK(relative_error(gas.mach(up), mach) < 1e-12);
      CHECK(gas.mach(down) < 1);
      CHECK(gap(gas.flux(down, forward), flux, flux) < 1e-13);
      CHECK(relative_error(gas.total_enthalpy(down), gas.total_enthalpy(up)) < 1e-13);
      CHECK(std::abs(gas.shock(up, down, forward).speed) < 1e-12 * mach);
      CHECK(gap(gas.shock(up, down, forward).behind, down, gas.scale(down)) < 1e-12);
    }
  }
}

TEST_CASE("wedges follow the theta-beta-Mach relation") {
  const ObliqueShock weak = oblique_shock({}, 2, 10 * degree);
  CHECK(std::abs(weak.angle / degree - 39.3139318448) < 1e-10);
  CHECK(std::abs(weak.pressure_ratio - 1.7065786040) < 1e-10);
  const ObliqueShock strong = oblique_shock({}, 5, 30 * degree);
  CHECK(std::abs(strong.angle / degree - 42.3442647980) < 1e-10);
  CHECK(std::abs(strong.pressure_ratio - 13.0666885790) < 1e-10);
}

TEST_CASE("the pitot pressure is Rayleigh's") {
  const std::pair<double, double> rows[] = {
      {2, 5.640441}, {3, 12.060965}, {4, 21.068081}, {10, 129.216968}, {20, 515.484025}};
  for (const auto& [mach, pressure] : rows) {
    CHECK(std::abs(pitot_pressure(air, mach) - pressure) < 1e-6);
  }
}

TEST_CASE("shocks that cannot exist are refused") {
  CHECK_THROWS_WITH_AS(normal_shock(air, 0.8), Contains("Mach number is 0.8"), InputError);
  CHECK_THROWS_WITH(normal_shock(air, std::numeric_limits<double>::quiet_NaN()), Contains("nan"));
  CHECK_THROWS_WITH(oblique_shock({}, 2, 23.5 * degree), Contains("detaches above 22.97 degrees"));
  CHECK_THROWS_WITH(oblique_shock({}, 2, -0.1), Contains("deflection is -0.1"));
}

// NASA's converging-diverging verification nozzle.
Nozzle nasa_nozzle(double back_pressure) {
  const auto area = [](double x) {
    const double wave = std::cos((0.2 * x - 1) * std::numbers::pi);
    return x < 5 ? 1.75 - 0.75 * wave : 1.25 - 0.25 * wave;
  };
  return {.area = area, .throat = 5, .exit = 10, .back_pressure = back_pressure};
}

TEST_CASE("the nozzle's shock stands where the area-Mach relation puts it") {
  const auto position = [](double p) { return NozzleFlow(air, nasa_nozzle(p)).shock_position(); };
  CHECK(std::abs(position(0.7).value() - 8.1411591689488) < 1e-12);
  CHECK(std::abs(position(0.75).value() - 7.5622864007891) < 1e-12);
  CHECK(std::abs(position(0.8).value() - 6.9944146713814) < 1e-12);
  CHECK(!position(0.89));
  CHECK(!position(0.16));
}

TEST_CASE("nozzle flow keeps its mass flow and total enthalpy, and meets the back pressure") {
  for (const double back_pressure : {0.16, 0.75, 0.89}) {
    CAPTURE(back_pressure);
    const Nozzle nozzle = nasa_nozzle(back_pressure);
    const NozzleFlow flow(air, nozzle);
    for (int i = 0; i <= 20; ++i) {
      const double x = 0.5 * i;
      CHECK(relative_error(flow(x)[1] * nozzle.area(x), flow(0)[1] * nozzle.area(0)) < 1e-13);
      CHECK(relative_error(air.total_enthalpy(flow(x)), 3.5) < 1e-13);
    }
    if (back_pressure > 0.5) {
      CHECK(relative_error(air.pressure(flow(10)), back_pressure) < 1e-13);
    } else {
      CHECK(air.mach(flow(10)) > 1);
    }
  }
}

TEST_CASE("a nozzle that cannot flow is refused") {
  CHECK_THROWS_WITH(NozzleFlow(air, nasa_nozzle(1.2)), Contains("back pressure is 1.2"));
  CHECK_THROWS_WITH(NozzleFlow(air, nasa_nozzle(0)), Contains("back pressure is 0"));
  CHECK_THROWS_WITH(NozzleFlow(air, Nozzle{}), Contains("no area"));
  Nozzle backwards = nasa_nozzle(0.75);
  backwards.throat = 11;
  CHECK_THROWS_WITH(NozzleFlow(air, backwards), Contains("throat is at 11"));
}

}  // namespace exact_solutions_test
