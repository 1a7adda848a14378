// Airfoils and other bodies in a subsonic stream, near Mach 1, and behind each other.
#include <doctest/doctest.h>

#include <filesystem>

#include "support/networks.hpp"

namespace stream_tests {

using namespace flows;

const Plane air;

/// A section of chord 1 with a parabolic camber line. `gap` is the thickness of its trailing edge.
Body section(double thickness, double camber, double gap = 0) {
  constexpr int n = 100;
  std::vector<Point<2>> points;
  for (int i = -n; i <= n; ++i) {
    const double root = std::sin(std::numbers::pi / 2 * i / n);
    const double x = root * root;
    const double half = std::abs(i) == n ? 0 : 1.3 * thickness * root * (1 - x);
    points.emplace_back(x, 4 * camber * x * (1 - x) + half + root * x * gap / 2);
  }
  return Body::contour(points);
}

Problem<Plane> pitched_in(const Body& body, double mach, double degrees) {
  return body_in_stream(air, body, air.state(1.4, {mach, 0}, 1), {.incidence = degrees * radians});
}

TEST_CASE("streams: a subsonic sphere has the pressure of potential flow, and no drag" *
          doctest::test_suite("slow")) {
  const auto result = fit_at(3, in_stream(Body::circle({0, 0}, 1), 0.15, true));
  CHECK(std::abs(loads(result).drag) < 1e-3);
  const double suction = (air.pressure(result.solution({0, 1})) - 1) / (0.7 * 0.15 * 0.15);
  CHECK(suction == doctest::Approx(-1.25).epsilon(0.01));
}

TEST_CASE("streams: the upper half of a cone has the fairing of the whole") {
  const auto outline = [](double bottom) {
    const Problem<Plane> problem = in_stream(polygon({{0, 0}, {1, 0.2}, {1, bottom}}), 0.5, true);
    return detail::Access::data(problem.body).given;
  };
  for (const double x : {1.2, 1.5, 1.79, 1.81}) {
    CHECK(detail::signed_distance(outline(0), {x, 0.2}) ==
          doctest::Approx(detail::signed_distance(outline(-0.2), {x, 0.2})));
  }
}

TEST_CASE("streams: capture does not take the cells of an unbounded stream") {
  const Problem<Plane> problem = in_stream(Body::circle({0, 0}, 1), 0.3, false);
  CHECK(mentions(refusal([&] { return Steady<1, Plane>{}.capture(problem); }), "use fit()"));
}

TEST_CASE("streams: a thin section has the lift of Prandtl and Glauert, with a base too" *
          doctest::test_suite("slow")) {
  const double thin = 2 * std::numbers::pi * 0.02 / std::sqrt(1 - 0.4 * 0.4);
  for (const double gap : {0.0, 0.002}) {
    const auto result = fit_at(3, pitched_in(section(0.03, 0.01, gap), 0.4, 0));
    REQUIRE_MESSAGE(result.summary.succeeded(), result.summary.message);
    // The theory is of first order. Thickness adds about its share, and the fairing twice its own.
    const double gain = aerodynamics(result.solution, {.area = 1}).lift / thin - 1;
    CHECK(gain > 0);
    CHECK(gain < 2 * (0.03 + 8 * gap));
    CHECK(result.solution.fronts().empty());
    CHECK(result.solution.level_set({0.5, 1}) == HUGE_VAL);
    save_checkpoint("section.xdg", result.solution);
    CHECK(aerodynamics(load_checkpoint("section.xdg", air)).lift == loads(result).lift);
    std::filesystem::remove("section.xdg");
  }
}

TEST_CASE("streams: a transonic section has a shock on each side" * doctest::test_suite("slow")) {
  const auto result = fit_at(2, pitched_in(section(0.12, 0), 0.82, 0.5));
  const Aerodynamics on_wall = loads(result);
  const auto junctions = result.solution.junctions();
  REQUIRE(count_of(junctions, JunctionKind::foot) == 2);
  CHECK(junctions[0].position[1] * junctions[2].position[1] < 0);
  // The drag is the momentum that any loop round the body and its shocks loses.
  const State<Plane> out =
      flux_through(result.solution, {{-3, -4}, {4, -4}, {4, 4}, {-3, 4}, {-3, -4}});
  const double drag = aerodynamics(result.solution, {.area = 1}).drag;
  CHECK(on_wall.lift > 0);
  CHECK(-(out[1] - 0.82 * out[0]) / (0.7 * 0.82 * 0.82) == doctest::Approx(drag).epsilon(1e-3));
}

TEST_CASE("streams: a thin cambered section above Mach 1" * doctest::test_suite("slow")) {
  const Problem<Plane> problem = pitched_in(section(0.04, 0.03), 2, 1);
  CHECK(pitot_error(problem, fit_at(3, problem)) < 2e-3);
}

TEST_CASE("streams: a cylinder at Mach 1.2" * doctest::test_suite("slow")) {
  const Problem<Plane> problem = in_stream(Body::circle({0, 0}, 1), 1.2, false);
  CHECK(pitot_error(problem, fit_at(3, problem)) < 1e-3);
}

TEST_CASE("streams: a body in a wake is left out, and the summary says so") {
  const Body pair = Body::group({Body::circle({0, 0}, 1), Body::circle({4, 0}, 1)});
  const auto result = fit_at(2, in_stream(pair, 4, false));
  CHECK(std::abs(loads(result).standoff.value_or(0) - 0.5429385808) < 2e-3);
  REQUIRE(result.summary.caveats.size() == 1);
  CHECK(to_string(result.summary.caveats[0].kind) == "hidden_body");
  CHECK(mentions(result.summary.message, "(3, 0)"));
}

TEST_CASE("streams: a level set's slight corners start shocks that cross exactly") {
  for (const double inset : {0.0, 0.013}) {
    const auto walls = [=](const Point<2>& x) {
      const double run = std::max(x[0] - 0.2, 0.0);
      return std::min(x[1] - run * tangent(16), 1 - run * tangent(8) - x[1]) - inset;
    };
    const auto [solution, summary] = fit_at(1, over_floor(walls, 3.8, {{0, 1.6, 16}, {0, 1, 10}}));
    CHECK(solution.fronts().size() == 5);
    CHECK(summary.fallbacks.empty());
    CHECK(summary.error_estimate < 1e-10);
  }
}

TEST_CASE("streams: one vertex of many makes a body asymmetric") {
  constexpr int n = 200;
  const auto holds_half = [](int moved) {
    std::vector<Point<2>> points;
    for (int i = -n; i <= n; ++i) {
      const double x = 1.0 * std::abs(i) / n;
      points.emplace_back(x, (i < 0 ? -0.3 : 0.3) * std::sqrt(x) + (i == moved ? 1e-3 : 0));
    }
    return pitched_in(Body::contour(points, 0), 3, 0).grid.domain().lower[1] == 0;
  };
  CHECK(holds_half(2 * n));
  for (const int moved : {-171, -100, -33, 20, 77, 148}) {
    CHECK(!holds_half(moved));
  }
}

TEST_CASE("streams: level sides carry the lift of an asymmetric body" *
          doctest::test_suite("slow")) {
  const auto lift = [](double rise) {
    const Body body = Body::contour({{0, 0}, {0.4, -0.1}, {2, -0.1}, {2, 0.5 + rise}, {1, 0.5}}, 0);
    const auto [flow, summary] = Steady<2, Plane>{}.fit(pitched_in(body, 8, 0));
    REQUIRE_MESSAGE(summary.succeeded(), summary.message);
    return aerodynamics(flow).lift;
  };
  // The loads depend continuously on the shape.
  CHECK(std::abs(lift(0) / lift(1e-6) - 1) < 5e-3);
}

TEST_CASE("streams: a cowl's frontal area is that of its ring" * doctest::test_suite("slow")) {
  const Body cowl = Body::contour({{0, 1}, {1, 1}, {1, 1.25}}, 0);
  const auto [flow, summary] =
      Steady<2, Plane>{}.fit(body_in_stream(air, cowl, air.state(1.4, {3, 0}, 1), {true}));
  REQUIRE_MESSAGE(summary.succeeded(), summary.message);
  const double ring = std::numbers::pi * (1.25 * 1.25 - 1);
  CHECK(aerodynamics(flow).drag == doctest::Approx(aerodynamics(flow, {.area = ring}).drag));
  CHECK(aerodynamics(flow).base_area == doctest::Approx(1));
}

TEST_CASE("streams: subsonic gas comes to rest at a tip" * doctest::test_suite("slow")) {
  for (const bool cone : {false, true}) {
    const auto [flow, summary] = Steady<2, Plane>{}.fit(body_in_stream(
        air, Body::wedge({0, 0}, 10 * radians, 1), air.state(1.4, {0.5, 0}, 1), {cone}));
    REQUIRE_MESSAGE(summary.succeeded(), summary.message);
    CHECK(std::abs(aerodynamics(flow).stagnation_pressure / std::pow(1.05, 3.5) - 1) < 2e-3);
  }
}

}  // namespace stream_tests
