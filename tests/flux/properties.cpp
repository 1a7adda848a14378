// What each numerical flux must give, whatever its formula.
#include <doctest/doctest.h>

#include <cmath>
#include <limits>

#include "flux/all_fluxes.hpp"
#include "physics/gas_cases.hpp"
#include "xdgfit/physics/burgers.hpp"

namespace flux_properties_test {
using namespace xdgfit;
using namespace gas_cases;
using Plane = Euler<2>;
using PlaneState = State<Plane>;

static_assert(NumericalFlux<Godunov<Burgers>> && NumericalFlux<Rusanov<Burgers>> &&
              NumericalFlux<Hllc<Plane>> && NumericalFlux<Roe<Gas>> && !NumericalFlux<Gas>);

Point<2> turned(const Point<2>& a, const Point<2>& by) {
  return {by[0] * a[0] - by[1] * a[1], by[1] * a[0] + by[0] * a[1]};
}

PlaneState turned(const PlaneState& u, const Point<2>& by) {
  const Point<2> momentum = turned(Point<2>{u[1], u[2]}, by);
  return {u[0], momentum[0], momentum[1], u[3]};
}

PlaneState in_units(const PlaneState& u, double density, double speed) {
  return density * PlaneState{u[0], speed * u[1], speed * u[2], speed * speed * u[3]};
}

TEST_CASE("fluxes are consistent, conservative, and blind to mirrors, turns and units") {
  for_each_flux<Plane>([](const auto& flux) {
    Sampler random;
    for (int trial = 0; trial < 500; ++trial) {
      CAPTURE(trial);
      const Plane gas{random.between(1.1, 5.0 / 3)};
      const PlaneState l = random.state(gas, 2);
      const PlaneState r = random.state(gas, 2);
      const Point<2> n = random.direction();
      const PlaneState f = flux(gas, l, r, n);
      const PlaneState scale = flux_scale(gas, l, r);
      CHECK(gap(flux(gas, l, l, n), gas.flux(l, n), flux_scale(gas, l, l)) < 1e-14);
      CHECK(gap(flux(gas, r, l, -n), -f, scale) < 1e-13);

      const Point<2> a = random.direction();
      CHECK(gap(flux(gas, turned(l, a), turned(r, a), turned(n, a)), turned(f, a), scale) < 1e-13);
      CHECK(gap(flux(gas, gas.reflect(l, a), gas.reflect(r, a), n - 2 * dot(n, a) * a),
                gas.reflect(f, a), scale) < 1e-13);

      const double density = std::pow(10, random.between(-12, 12));
      const double speed = std::pow(10, random.between(-6, 6));
      const PlaneState g = flux(gas, in_units(l, density, speed), in_units(r, density, speed), n);
      CHECK(gap(in_units(g, 1 / (density * speed), 1 / speed), f, scale) < 1e-13);
    }
  });
}

TEST_CASE("a hard pair, mirrored, gives the mirrored flux") {
  for_each_flux<Gas>([](const auto& flux) {
    for (const auto& [l, r] : hard_pairs()) {
      const GasState mirrored =
          flux(air, air.reflect(r, forward), air.reflect(l, forward), forward);
      CHECK(gap(mirrored, -air.reflect(flux(air, l, r, forward), forward), flux_scale(air, l, r)) <
            1e-14);
    }
  });
}

TEST_CASE("a state that is not admissible gives a flux that is not finite") {
  for_each_flux<Gas>([](const auto& flux) {
    const double nan = std::numeric_limits<double>::quiet_NaN();
    for (const double velocity : {-5.0, 0.0, 5.0}) {
      const GasState good = air.state(1, velocity, 1);
      for (const double pressure : {-0.1, nan}) {
        CAPTURE(velocity);
        CAPTURE(pressure);
        const GasState bad = air.conserved(Primitive<1>{1, velocity, pressure});
        CHECK(!detail::finite(flux(air, good, bad, forward)));
        CHECK(!detail::finite(flux(air, bad, good, forward)));
      }
    }
  });
}

TEST_CASE("Godunov, HLLC and Roe keep standing shocks and contacts, and upwind a supersonic flow") {
  const auto test = [](const auto& flux) {
    const auto miss = [&](const Pair& states, const GasState& exact) {
      return norm(flux(air, states.left, states.right, forward) - exact);
    };
    CHECK(miss(pair({1.4, 2, 1}, {56.0 / 15, 0.75, 4.5}), {2.8, 6.6, 12.6}) < 1e-13);
    CHECK(miss(pair({1, 0, 1}, {0.125, 0, 1}), {0, 1, 0}) < 1e-15);
    CHECK(miss(pair({1, 1, 1}, {0.125, 1, 1}), {1, 2, 4}) < 1e-14);
    CHECK(miss(pair({1, 4, 1}, {0.8, 4.2, 0.7}), {4, 17, 46}) < 1e-13);
  };
  SUBCASE("Godunov") { test(Godunov<Gas>{}); }
  SUBCASE("HLLC") { test(Hllc<Gas>{}); }
  SUBCASE("Roe") { test(Roe<Gas>{}); }
}

TEST_CASE("no flux lets an expansion shock stand") {
  for_each_flux<Gas>([](const auto& flux) {
    const auto [l, r] = pair({56.0 / 15, 0.75, 4.5}, {1.4, 2, 1});
    CHECK(flux(air, l, r, forward)[0] > 1.05 * 2.8);
  });
}

TEST_CASE("the fluxes for any equations work on Burgers' equation") {
  const State<Burgers> l(-1);
  const State<Burgers> r(2);
  CHECK(Godunov<Burgers>{}({}, l, r, forward)[0] == 0);
  CHECK(Godunov<Burgers>{}({}, r, l, forward)[0] == 2);
  CHECK(Rusanov<Burgers>{}({}, l, r, forward)[0] == (0.5 + 2) / 2 - 2 * 3.0 / 2);
}

}  // namespace flux_properties_test
