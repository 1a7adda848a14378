// Fits from the solution in another stream. Their time is measured in bench/.
#include "support/bodies.hpp"

namespace warm_start_tests {

using namespace flows;

TEST_CASE("warm start: a sphere-cone goes straight on at the full degree" *
          doctest::test_suite("slow")) {
  const Body cone = Body::sphere_cone({0, 0}, 1, 15 * radians, 4);
  for (const bool held : {false, true}) {
    const Steady<3, Plane> fitter{.options = {.hold_grid = held}};
    auto last = fitter.fit(in_stream(cone, 7, true));
    for (const double mach : {7.25, 7.5, 7.75, 8.0}) {
      last = fitter.fit(in_stream(cone, mach, true), last.solution);
      CHECK(last.summary.attempts.size() == 1);
      CHECK(last.summary.iterations <= 5);
    }
    // The nose is a sphere's, whose stand-off comes from a Chebyshev collocation solver.
    CHECK(std::abs(loads(last).standoff.value() - 0.1397900) < (held ? 1e-3 : 1e-4));
  }
}

TEST_CASE("warm start: a wall that the earlier fronts do not cover gets its shock") {
  const Plane gas;
  const Body wedge = Body::wedge({0, 0}, 10 * radians, 1);
  const auto half = Steady<1, Plane>{}.fit(in_stream(wedge, 3, false));
  for (const double degrees : {2.0, -5.0}) {
    const auto problem =
        body_in_stream(gas, wedge, gas.state(1.4, {3, 0}, 1), {.incidence = degrees * radians});
    const auto [flow, summary] = Steady<1, Plane>{}.fit(problem, half.solution);
    REQUIRE_MESSAGE(summary.succeeded(), summary.message);
    // Each flank has the pressure behind its own oblique shock.
    for (const double side : {1.0, -1.0}) {
      const double turn = (10 - side * degrees) * radians;
      const double normal_mach = 3 * std::sin(oblique_shock(gas, 3, turn).angle);
      CHECK(gas.pressure(flow({0.5, side * 0.5 * std::tan(turn + 0.01)})) ==
            doctest::Approx((7 * normal_mach * normal_mach - 1) / 6).epsilon(1e-6));
    }
  }
}

TEST_CASE("warm start: at another altitude the flow is the same but for its units") {
  const Steady<2, Plane> fitter;
  Problem<Plane> problem = blunt(4, 4);
  const auto low = fitter.fit(problem);
  problem.upstream = Plane{}.state(1.4e-3, {4 * 300, 0}, 90);
  const auto high = fitter.fit(problem, low.solution);
  CHECK(high.summary.iterations == 0);
  CHECK(standoff(high) == doctest::Approx(standoff(low)).epsilon(1e-12));
}

}  // namespace warm_start_tests
