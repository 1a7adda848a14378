// 2D runs that go on by capturing, and periodic sides.
#include <doctest/doctest.h>

#include "support/flows.hpp"
#include "support/unsteady_planes.hpp"

namespace moving_handover_tests {

using namespace unsteady_planes;
using flows::Moving;

TEST_CASE("handover: a Mach 2 shock passes a cylinder" * doctest::test_suite("slow")) {
  for (const int cells : {14, 20, 27}) {
    const auto [flow, summary] = Moving<2, Plane>{}.advance(past_cylinder(cells), 0.4);
    REQUIRE_MESSAGE(summary.status == Status::finished, summary.message);
    REQUIRE(summary.handovers.size() == 1);
    CHECK(std::abs(summary.handovers[0].time - 0.1) < 0.01);
    CHECK(norm(summary.handovers[0].position - Point<2>{-0.3, 0}) < 0.1);
    CHECK(summary.conservation_error < 1e-6);
    // Between the pressures of the stream at rest, 8.1, and of the reflected shock, 15.
    CHECK(std::abs(Plane{}.pressure(flow({-0.31, 0})) - 11.5) < 3.5);
  }
}

TEST_CASE("handover: double Mach reflection" * doctest::test_suite("slow")) {
  for (const int cells : {8, 10, 12}) {
    const auto [flow, summary] = Moving<1, Plane>{}.advance(double_mach(cells), 0.2);
    REQUIRE_MESSAGE(summary.status == Status::finished, summary.message);
    CHECK(summary.handovers.size() == 1);
    // Woodward and Colella have the stem's foot near 2.78.
    CHECK(flow({2.55, 0.05})[0] > 5);
    CHECK(flow({3.1, 0.05})[0] < 2);
  }
}

TEST_CASE("handover: a blast from a small circle expands" * doctest::test_suite("slow")) {
  const auto [flow, summary] = Moving<2, Plane>{}.advance(blast(24), 0.25);
  REQUIRE_MESSAGE(summary.status == Status::finished, summary.message);
  const auto fronts = flow.fronts();
  for (const Point<2>& x : fronts.at(0).points) {
    CHECK(std::abs(norm(x) - 0.5) < 0.03);
  }
}

TEST_CASE("handover: a captured shock along the grid stays planar" * doctest::test_suite("slow")) {
  const auto check = [](const Result<Plane>& result) {
    REQUIRE(result.summary.succeeded());
    for (const auto& [x, u] : result.solution.probe_line({0, 1.3}, {120, 1.3}, 500)) {
      CHECK(std::abs(u[2] / u[0]) < 1e-5);
    }
  };
  check(Moving<0, Plane>{}.capture(odd_even(120, 4), 18));
  check(Moving<1, Plane>{}.capture(odd_even(120, 4), 18));
}

TEST_CASE("handover: a wave comes round a periodic square") {
  const Edge round = Edge::periodic();
  const auto wave = [](const Point<2>& x, double t) {
    return Plane{}.state(1 + 0.2 * std::sin(2 * std::numbers::pi * (x[0] + x[1] - 1.5 * t)),
                         {1, 0.5}, 1);
  };
  const auto [flow, summary] = Moving<3, Plane>{}.advance(
      {{}, {{0, 1, 6}, {0, 1, 6}}, {round, round, round, round}, wave}, 0.1);
  CHECK(summary.conservation_error < 1e-13);
  CHECK(norm(flow({0.03, 0.02}) - wave({0.03, 0.02}, 0.1)) < 3e-3);
}

}  // namespace moving_handover_tests
