// Shocks that meet the leading shock of a body.
#include <doctest/doctest.h>

#include <filesystem>

#include "support/networks.hpp"

namespace junction_tests {

using namespace flows;

const Plane air;

Problem<Plane> double_cone(double second_angle) {
  const Point<2> knee = pitched({92.08, 0}, -25);
  return in_stream(Body::half_profile({{0, 0}, knee, knee + pitched({61.6, 0}, -second_angle)}, 0),
                   11.3, true);
}

// The shock of a 10 degree wedge at Mach 6, through the point (-1.5, impact), ahead of a cylinder.
Problem<Plane> incident_shock(double impact) {
  const auto [shock, pressure] = oblique_shock(air, 6, 10 * radians);
  const double behind = shock - 10 * radians;
  const State<Plane> turned =
      air.state(1.4 * std::tan(shock) / std::tan(behind),
                pitched({6 * std::cos(shock) / std::cos(behind), 0}, -10), pressure);
  return {.equations = air,
          .grid = {{-3, 0, 15}, {-3, 6, 45}},
          .boundaries = {.right = Boundary<Plane>::supersonic_outflow(),
                         .bottom = Boundary<Plane>::open()},
          .upstream =
              [=, slope = std::tan(shock)](const Point<2>& x) {
                return x[1] < impact + (x[0] + 1.5) * slope ? turned : air.state(1.4, {6, 0}, 1);
              },
          .body = Body::circle({0, 0}, 1)};
}

TEST_CASE("junctions: the shocks of cones of 25 and 45 degrees meet in a triple point" *
          doctest::test_suite("slow")) {
  Steady<3, Plane> fitter{.options = {.accuracy = 1e-4}};
  for (const double along : {20.0, 50.0, 90.0}) {
    fitter.outputs.push_back(Output<Plane>::at(
        pitched({along, 1e-6}, -25), [](const State<Plane>& u) { return air.pressure(u); }));
  }
  const auto [solution, summary] = fitter.fit(double_cone(45));
  REQUIRE_MESSAGE(summary.succeeded(), summary.message);
  CHECK(count_of(solution.junctions(), JunctionKind::triple_point) == 1);
  CHECK(count_of(solution.fronts(), FrontKind::shock) == 3);
  CHECK(count_of(solution.fronts(), FrontKind::contact) == 1);
  REQUIRE(summary.outputs.size() == 3);
  for (const Measurement& pressure : summary.outputs) {  // Taylor and Maccoll
    CHECK(std::abs(pressure.value / 34.7353834 - 1) < 1e-4);
  }
}

TEST_CASE("junctions: cones of 25 and 55 degrees find no steady flow, and say why" *
          doctest::test_suite("slow")) {
  const Summary summary = fit_at(2, double_cone(55)).summary;
  CHECK(summary.status == Status::not_converged);
  CHECK(mentions(summary.message, "no steady flow"));
  CHECK(mentions(summary.message, "fifth type"));
}

TEST_CASE("junctions: a triple point slides along an incident shock" *
          doctest::test_suite("slow")) {
  const Steady<3, Plane> fitter{.options = {.accuracy = 3e-4}};
  const double slope = std::tan(oblique_shock(air, 6, 10 * radians).angle);
  const auto check = [&](const Result<Plane>& result, double impact) {
    REQUIRE_MESSAGE(result.summary.succeeded(), result.summary.message);
    REQUIRE(result.solution.junctions().size() == 1);
    const Point<2> x = result.solution.junctions()[0].position;
    CHECK(std::abs(x[1] - impact - (x[0] + 1.5) * slope) < 1e-9);
    CHECK(count_of(result.solution.fronts(), FrontKind::contact) == 1);
    const Point<2> sums = result.solution.integrate(
        [](const Point<2>&, const State<Plane>& u) {
          return Point<2>{std::pow(air.total_enthalpy(u) / (2.5 + 18) - 1, 2), 1};
        },
        Side::downstream);
    CHECK(std::sqrt(sums[0] / sums[1]) < 1e-4);
  };
  const Result<Plane> first = fitter.fit(incident_shock(-1.5));
  check(first, -1.5);
  save_checkpoint("incident.xdg", first.solution);
  check(fitter.fit(incident_shock(-1.51), load_checkpoint("incident.xdg", air)), -1.51);
  std::filesystem::remove("incident.xdg");
}

}  // namespace junction_tests
