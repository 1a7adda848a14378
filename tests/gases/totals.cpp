// Total pressure and temperature, against the isentropes that have a closed form.
#include <doctest/doctest.h>

#include <xdgfit/gases/atmospheres.hpp>
#include <xdgfit/gases/mixture.hpp>
#include <xdgfit/gases/simple_gases.hpp>
#include <xdgfit/io/quantity.hpp>

#include "support/checks.hpp"

namespace total_tests {

using namespace xdgfit;
using doctest::Approx;
using flows::mentions;
using flows::refusal;

TEST_CASE("totals: an ideal gas") {
  const Euler<3> gas{.gamma = 1.4, .gas_constant = 2};
  const auto stream = gas.state(1.4, {2, 2, 1}, 1);
  CHECK(total_pressure_of(gas, stream) == Approx(std::pow(2.8, 3.5)).epsilon(1e-13));
  CHECK(total_temperature_of(gas, stream) == Approx(1).epsilon(1e-13));
  CHECK(pressure_coefficient_of(gas, gas.state(1, {}, 7.3), stream) == Approx(1).epsilon(1e-13));
  // From NACA Report 1135, at Mach 3.
  const auto behind = gas.behind_shock(stream, {2.0 / 3, 2.0 / 3, 1.0 / 3});
  CHECK(std::abs(Quantity<Euler<3>>::recovery(gas, stream).value(behind) - 0.3283) < 5e-5);
  CHECK(Quantity<Euler<3>>::total_temperature(gas).value(behind) == Approx(1).epsilon(1e-13));
}

TEST_CASE("totals: a stiffened gas is an ideal one in the pressure plus its stiffening") {
  const RealGas<2, StiffenedGas> water{{.gamma = 4.4, .stiffening = 6e8}};
  const auto u = water.state(1000, {900, 1200}, 1e5);
  const double heating = 1 + 1.7 * 1500 * 1500 / (4.4 * (6e8 + 1e5) / 1000);
  CHECK(total_pressure_of(water, u) ==
        Approx((6e8 + 1e5) * std::pow(heating, 4.4 / 3.4) - 6e8).epsilon(1e-8));
  CHECK(total_temperature_of(water, u) == Approx(heating * water.temperature(u)).epsilon(1e-8));
}

TEST_CASE("totals: hot air keeps its total enthalpy, and has a range") {
  const RealGas<1, Mixture> air{Mixture::equilibrium(air5())};
  const auto u = air.behind_shock(air.state_at(666, 293, 4825), 1);
  const auto rest = air.state_at(total_pressure_of(air, u), total_temperature_of(air, u), 0);
  CHECK(air.total_enthalpy(rest) == Approx(air.total_enthalpy(u)).epsilon(1e-6));
  // So slow a gas is nearly incompressible.
  const double dynamic = u[1] * u[1] / u[0] / 2 * (1 + std::pow(air.mach(u), 2) / 4);
  CHECK(total_pressure_of(air, u) - air.pressure(u) == Approx(dynamic).epsilon(1e-3));
  const RealGas<1, Mixture> frozen{Mixture::frozen(air5())};
  CHECK(mentions(refusal([&] { return total_pressure_of(frozen, frozen.state_at(10, 250, 12e3)); }),
                 "cannot be brought to rest"));
}

TEST_CASE("totals: bad states are refused") {
  const Euler<1> gas;
  const auto still = gas.state(1, 0, 1);
  CHECK(mentions(refusal([&] { return total_pressure_of(gas, {1, 3, 1}); }), "(1, 3, 1)"));
  CHECK(mentions(refusal([&] { return Quantity<Euler<1>>::pressure_coefficient(gas, still); }),
                 "one that moves"));
}

}  // namespace total_tests
