// Bow shocks and oblique shocks. Stand-offs, shock radii and wall pressures come from a Chebyshev
// collocation solver on a shock-fitted polar domain, and are good to 1e-7.
#include "support/flows.hpp"

namespace steady_2d_tests {

using namespace flows;
constexpr double degree = std::numbers::pi / 180;
constexpr double cylinder_standoff = 0.5429386;

TEST_CASE("bow shock: the Mach 4 cylinder's shape, wall and force") {
  const auto result = Steady<3, Plane>{}.fit(blunt(4, 5));
  const Solution<Plane>& solution = result.solution;
  CHECK(std::abs(standoff(result) - cylinder_standoff) < 1e-5);
  CHECK(result.summary.conservation_error < 1e-7);
  for (const auto& [angle, radius, pressure] : {std::array{0.0, 1.5429386, 21.06808},
                                                {30.0, 1.6331977, 16.18871},
                                                {60.0, 1.9773248, 7.266932}}) {
    const Point<2> ray{-std::cos(angle * degree), std::sin(angle * degree)};
    CHECK(std::abs(solution.standoff({0, 0}, ray).value() - radius) < 5e-5);
    CHECK(std::abs(solution.level_set(radius * ray)) < 5e-5);
    CHECK(Plane{}.pressure(solution(ray)) == doctest::Approx(pressure).epsilon(1e-3));
  }
  CHECK(solution({-1.5, 0}, Side::upstream)[0] == 1.4);
  CHECK(solution({-1 - cylinder_standoff, 0}, Side::downstream)[0] ==
        doctest::Approx(6.4).epsilon(1e-4));
  CHECK(solution.probe_line({-2, 0.05}, {0, 0.05}, 21).size() == 11);
  CHECK(solution.integrate([](const Point<2>&, const State<Plane>&) { return 1.0; }) ==
        doctest::Approx(8 - std::numbers::pi / 4).epsilon(1e-12));
  CHECK(mentions(refusal([&] { return solution({-0.5, 0.2}); }), "(-0.5, 0.2)"));

  // The drag balances the momentum that flows in and out.
  double momentum = 4 * (1.4 * 16 + 1);
  const double shock = solution.standoff({0, 1}, {0, 1}).value();
  for (int i = 0; i < 2000; ++i) {
    momentum -=
        shock / 2000 * Plane{}.flux(solution({0, 1 + shock * (i + 0.5) / 2000}), Point<2>{1, 0})[1];
  }
  CHECK(solution.force()[0] ==
        doctest::Approx(momentum - (3 - shock) * (1.4 * 16 + 1)).epsilon(1e-4));
}

TEST_CASE("bow shock: a sphere") {
  Problem<Plane> problem = blunt(3, 5);
  problem.axisymmetric = true;
  const auto result = Steady<3, Plane>{}.fit(problem);
  CHECK(std::abs(standoff(result) - 0.2149267) < 1e-4);
  double area = 0;
  for (const auto& point : result.solution.wall()) {
    area += point.weight;
  }
  CHECK(area == doctest::Approx(2 * std::numbers::pi).epsilon(1e-9));
}

TEST_CASE("bow shock: every way to give the body, the guess and the stream" *
          doctest::test_suite("slow")) {
  const auto check = [](const Problem<Plane>& problem) {
    CHECK(std::abs(standoff(Steady<2, Plane>{}.fit(problem)) - cylinder_standoff) < 5e-4);
  };
  check(blunt(4, 4, [](const Point<2>& x) { return dot(x, x) - 1; }));
  std::vector<Point<2>> points;
  for (int i = 0; i <= 30; ++i) {
    points.emplace_back(-std::cos(i * 6 * degree), std::sin(i * 6 * degree));
  }
  check(blunt(4, 4, Body::contour(points)));
  Problem<Plane> problem = blunt(4, 4);
  problem.front = [](const Point<2>& x) { return -(x[0] + 1.9 - 0.14 * x[1] * x[1]); };
  check(problem);
  problem.front = FrontGuess<2>::through({{-0.1, 2}, {-1, 1}, {-1.3, 0}});
  check(problem);
  problem.front = {};
  problem.grid = {
      Axis::from_nodes({-2, -1.7, -1.5, -1.35, -1.2, -1.05, -0.9, -0.7, -0.5, -0.25, 0}),
      {0, 4, 20}};
  check(problem);
  problem.initial = problem.upstream;  // now both sides are solved
  problem.boundaries.left = Boundary<Plane>::supersonic_inflow(problem.upstream);
  problem.boundaries.top = problem.upstream;
  problem.upstream = {};
  check(problem);
}

TEST_CASE("bow shock: units and a mirror image give the same shock") {
  const auto plain = Steady<2, Plane>{}.fit(blunt(4, 4));
  const auto outflow = Boundary<Plane>::supersonic_outflow();
  const Problem<Plane> turned{.equations = {},
                              .grid = {{-0.04, 0, 16}, {0, 0.02, 8}},
                              .boundaries = {.right = Boundary<Plane>::wall(), .bottom = outflow},
                              .upstream = Plane{}.state(1.4, {0, -4 * 300}, 9e4),
                              .body = Body::circle({0, 0}, 0.01)};
  const auto result = Steady<2, Plane>{}.fit(turned);
  REQUIRE(result.summary.succeeded());
  CHECK(std::abs(100 * result.solution.standoff({0, 0.01}, {0, 1}).value() - standoff(plain)) <
        1e-4);
  CHECK(std::abs(result.summary.iterations - plain.summary.iterations) <= 2);
}

TEST_CASE("bow shock: a stream that is not uniform keeps its total enthalpy") {
  Problem<Plane> problem = blunt(4, 5);
  problem.upstream = [](const Point<2>& x) {  // a shear layer of total enthalpy 10.5
    const double speed = 4 - 0.1 * std::tanh(x[1] * x[1]);
    return Plane{}.state(3.5 / (10.5 - speed * speed / 2), {speed, 0}, 1);
  };
  const auto result = Steady<3, Plane>{}.fit(problem);
  CHECK(std::abs(standoff(result) - cylinder_standoff) > 1e-3);
  CHECK(result.solution.integrate([](const Point<2>&, const State<Plane>& u) {
    return std::abs(Plane{}.total_enthalpy(u) / 10.5 - 1);
  }) < 1e-3);
}

TEST_CASE("bow shock: a flat-faced cylinder, whose corner needs viscosity" *
          doctest::test_suite("slow")) {
  for (const Body& body : {Body::rounded_box({{-1, -1}, {3, 1}}, 0), Body([](const Point<2>& x) {
                             return std::max(-x[0], std::abs(x[1])) - 1;
                           })}) {
    Problem<Plane> problem = blunt(4, 5, body);
    problem.axisymmetric = true;
    const auto [solution, summary] = Steady<2, Plane>{}.fit(problem);
    CHECK(summary.succeeded());
    CHECK(mentions(summary.message, "viscosity"));
    CHECK(!summary.viscous_cells.empty());
    for (const Box<2>& cell : summary.viscous_cells) {
      CHECK(norm(cell.lower - Point<2>{-1, 1}) < 0.5);
    }
    CHECK(Plane{}.pressure(solution({-1, 0})) == doctest::Approx(21.068081).epsilon(3e-3));
  }
}

Problem<Plane> wedge(double mach, double angle) {
  Problem<Plane> problem = blunt(mach, 4, Body::wedge({-1.4, 0}, angle * degree, 3));
  return problem;
}

TEST_CASE("oblique shock: found in smeared samples, and led to the tip") {
  const Problem<Plane> problem = wedge(2, 10);
  const double slope = std::tan(39.3139318448 * degree);
  const State<Plane> ahead = problem.upstream({-2, 1}, 0);
  const State<Plane> behind = Plane{}.state(1.4 * 1.4584256, {1.7748, 0.3129}, 1.7065786);
  const auto place = [](std::size_t i) {
    return Point<2>{-2 + 0.04 * static_cast<int>(i % 50), 0.04 * static_cast<int>(i / 50)};
  };
  const Samples<Plane> samples(2500, place, [&](std::size_t i) {
    const double depth = place(i)[0] + 1.4 - place(i)[1] / slope;
    return ahead + (0.5 + std::tanh(depth / 0.05) / 2) * (behind - ahead);
  });
  const auto [solution, summary] = Steady<1, Plane>{}.fit(problem, samples);
  REQUIRE(solution.fronts().size() == 1);
  CHECK(summary.attempts.size() == 1);
  CHECK(std::abs(solution.fronts()[0].points.back()[1] / 1.4 - slope) < 1e-9);
}

TEST_CASE("oblique shock: pinned, found by itself, and detached") {
  for (const bool guessed : {true, false}) {
    Problem<Plane> problem = wedge(2, 10);
    problem.front = guessed ? FrontGuess<2>::pinned({-1.4, 0}, 46 * degree) : FrontGuess<2>();
    const auto result = Steady<1, Plane>{}.fit(problem);
    REQUIRE(result.summary.succeeded());
    CHECK(std::abs(std::atan(result.solution.fronts().at(0).points.back()[1] / 1.4) / degree -
                   39.3139318448) < 1e-8);
  }
  Problem<Plane> steep = wedge(2, 23.5);
  steep.front = FrontGuess<2>::pinned({-1.4, 0}, 60 * degree);
  const Summary summary = Steady<1, Plane>{}.fit(steep).summary;
  CHECK(summary.status == Status::shock_detached);
  CHECK(mentions(summary.message, "22.97"));
}

TEST_CASE("oblique shock: a cone") {
  // Taylor and Maccoll's equation gives 37.80 degrees for a 20-degree cone at Mach 2.
  Problem<Plane> problem = wedge(2, 20);
  problem.axisymmetric = true;
  const auto result = Steady<2, Plane>{}.fit(problem);
  REQUIRE_MESSAGE(result.summary.succeeded(), result.summary.message);
  CHECK(std::abs(std::atan(result.solution.fronts().at(0).points.back()[1] / 1.4) / degree -
                 37.80) < 0.1);
}

TEST_CASE("bow shock: what cannot work names its cause" * doctest::test_suite("slow")) {
  const Steady<1, Plane> fitter;
  CHECK(mentions(refusal([&] { return fitter.fit(blunt(0.8, 4)); }), "Mach 0.8"));
  CHECK(mentions(refusal([&] {
                   return Steady<1, Plane>{.options = {.hold_grid = true}}.fit(
                       blunt(4, 2, Body::circle({-0.7, 0}, 0.1)));
                 }),
                 "unresolved"));
  Problem<Plane> problem = blunt(4, 4);
  problem.upstream = Plane{}.state(1.4, {4, 0.5}, 1);
  CHECK(mentions(refusal([&] { return fitter.fit(problem); }), "crosses the wall"));
  CHECK(fitter.fit(wedge(2, 25)).summary.status == Status::shock_detached);
  problem = blunt(4, 4);
  for (const Grid<2>& small : {Grid<2>{{-1.3, 0, 6}, {0, 4, 16}}, Grid<2>{{-2, 0, 8}, {0, 2, 8}}}) {
    problem.grid = small;
    CHECK(mentions(fitter.fit(problem).summary.message, "too small"));
  }
  Problem<Plane> walled = problem;  // no side can grow, so `growing` must not end the attempts
  walled.boundaries.left = walled.boundaries.top = problem.upstream({}, 0);
  const Summary held = fitter.fit(walled).summary;
  walled.growing = true;
  CHECK(held.status == Status::front_left_domain);
  CHECK(held.attempts.size() > 1);
  CHECK(fitter.fit(walled).summary.attempts.size() == held.attempts.size());
  problem.grid = {{-2, -0.75, 10}, {0, 4, 32}};
  const Summary subsonic = fitter.fit(problem).summary;
  CHECK(subsonic.status == Status::subsonic_outflow);
  CHECK(mentions(subsonic.message, "not supersonic"));
}

TEST_CASE("bow shock: starts from samples, a captured flow and other solutions" *
          doctest::test_suite("slow")) {
  const auto captured = Steady<1, Plane>{.options = {.tolerance = 1e-6}}.capture(blunt(4, 6));
  CHECK(captured.summary.succeeded());
  CHECK(captured.solution.fronts().empty());
  Dice dice(8);
  std::vector<Probe<Plane>> probes;
  while (probes.size() < 1500) {
    if (const Point<2> x{dice(-2, 0), dice(0, 4)};
        captured.solution.contains(x) && Plane{}.admissible(captured.solution(x))) {
      probes.push_back({x, captured.solution(x)});
    }
  }
  const Samples<Plane> samples(
      probes.size(), [&](std::size_t i) { return probes[i].position; },
      [&](std::size_t i) { return probes[i].state; });
  const auto sampled = Steady<2, Plane>{}.fit(blunt(4, 4), samples);
  CHECK(std::abs(standoff(sampled) - cylinder_standoff) < 5e-4);
  const auto finer = Steady<3, Plane>{}.fit(blunt(4, 5), sampled.solution);
  CHECK(std::abs(standoff(finer) - cylinder_standoff) < 2e-5);
  CHECK(finer.summary.iterations <= 5);
  CHECK(Steady<3, Plane>{}.fit(blunt(4, 5), finer.solution).summary.iterations == 0);
  CHECK(std::abs(standoff(Steady<2, Plane>{}.fit(blunt(10, 5), finer.solution)) - 0.4012867) <
        5e-4);
}

TEST_CASE("bow shock: a fine grid starts from a coarse one, with any number of threads" *
          doctest::test_suite("slow")) {
  const auto one = Steady<2, Plane>{}.fit(blunt(4, 24));
  CHECK(std::abs(standoff(one) - cylinder_standoff) < 2e-6);
  CHECK(coefficients(one.solution) ==
        coefficients(Steady<2, Plane>{.options = {.threads = 2}}.fit(blunt(4, 24)).solution));
}

}  // namespace steady_2d_tests
