// The Euler equations, Burgers' equation, and the defaults of the optional members.
#include <doctest/doctest.h>

#include <limits>

#include "physics/gas_cases.hpp"
#include "xdgfit/physics/burgers.hpp"

namespace equations_test {
using namespace xdgfit;
using namespace gas_cases;
using doctest::Contains;
using Scalar = State<Burgers>;

static_assert(RiemannSolvable<Euler<1>> && RiemannSolvable<Euler<2>> && RiemannSolvable<Burgers>);
static_assert(!Equations<int>);

TEST_CASE("a gas state has the energy, flux and speeds of its primitives") {
  const Euler<2> gas;
  const auto u = gas.state(1.4, {3, 4}, 1);
  const Point<2> up{0, 1};
  CHECK(norm(u - State<Euler<2>>{1.4, 4.2, 5.6, 20}) < 1e-14);
  CHECK(norm(gas.flux(u, up) - State<Euler<2>>{5.6, 16.8, 23.4, 84}) < 1e-13);
  CHECK(norm(detail::wall_flux_of(gas, u, up) - State<Euler<2>>{0, 0, 1, 0}) < 1e-14);
  CHECK(norm(gas.reflect(u, up) - gas.state(1.4, {3, -4}, 1)) < 1e-14);
  CHECK(relative_error(gas.mach(u), 5) < 1e-14);
  CHECK(relative_error(gas.total_enthalpy(u), 15) < 1e-14);
  CHECK(relative_error(gas.wave_speeds(u, up).slowest, 3) < 1e-14);
  CHECK(relative_error(detail::signal_speed(gas, u), 5) < 1e-14);
  CHECK(norm(detail::scale_of(gas, u) - State<Euler<2>>{1.4, 8.4, 8.4, 50.4}) < 1e-12);
  CHECK(detail::describe(gas, u) == "density 1.4, velocity (3, 4), pressure 1");
}

TEST_CASE("bad gas states are refused by name") {
  const double infinity = std::numeric_limits<double>::infinity();
  CHECK_THROWS_WITH_AS(detail::validate_equations(Gas{1}), Contains("gamma is 1"), InputError);
  CHECK_THROWS_WITH((void)air.state(0, 0, 1), Contains("density is 0"));
  CHECK_THROWS_WITH((void)air.state(1, 0, -2), Contains("pressure is -2"));
  CHECK_THROWS_WITH((void)air.state(1, infinity, 1), Contains("velocity is (inf)"));
  CHECK(detail::usable(air, {1e-300, 0, 1e-300}));
  CHECK(!detail::usable(air, {-1, 0, 1}));
  CHECK(!detail::usable(air, {1, 2, 1}));
  CHECK(!detail::usable(air, {1, 0, infinity}));
}

TEST_CASE("Burgers' Riemann problem is a shock at the mean speed, or a fan") {
  const Burgers burgers;
  const auto shock = burgers.riemann(Scalar(3), Scalar(-1), forward);
  CHECK(shock.waves()[0].left_speed == 1);
  CHECK(shock.state(0.9)[0] == 3);
  CHECK(shock.state(1.1)[0] == -1);
  CHECK(shock.flux(1)[0] == 1.5);
  CHECK(burgers.shock(Scalar(3), Scalar(-1), forward).speed == 1);
  CHECK(burgers.riemann(Scalar(-1), Scalar(3), -forward).flux(0)[0] == -4.5);

  const auto fan = burgers.riemann(Scalar(-1), Scalar(2), forward);
  CHECK(fan.waves()[0].left_speed == -1);
  CHECK(fan.waves()[0].right_speed == 2);
  CHECK(fan.state(-2)[0] == -1);
  CHECK(fan.state(0.5)[0] == 0.5);
  CHECK(fan.state(3)[0] == 2);
  CHECK(fan.flux(0)[0] == 0);
}

TEST_CASE("equations without the optional members get the defaults") {
  const Burgers burgers;
  CHECK_NOTHROW(detail::validate_equations(burgers));
  CHECK(detail::scale_of(burgers, Scalar(-3))[0] == 3);
  CHECK(detail::scale_of(burgers, Scalar(0))[0] == 1);
  CHECK(detail::wall_flux_of(burgers, Scalar(2), forward)[0] == 0);
  CHECK(detail::describe(burgers, Scalar(2)) == "state (2)");
  CHECK(detail::usable(burgers, Scalar(-3)));
}

TEST_CASE("kinds of front have names") {
  CHECK(to_string(FrontKind::shock).compare("shock") == 0);
  CHECK(to_string(FrontKind::contact).compare("contact") == 0);
  CHECK(to_string(FrontKind::fan_edge).compare("fan_edge") == 0);
}

}  // namespace equations_test
