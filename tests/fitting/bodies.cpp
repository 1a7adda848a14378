// Real bodies on the grids that users give. Stand-offs come from a Chebyshev collocation solver,
// and cone angles from Taylor and Maccoll's equation.
#include "support/bodies.hpp"

namespace bodies_tests {

using namespace flows;
constexpr double cylinder_standoff = 0.5429386;
constexpr double sphere_standoff = 0.1397900;  // at Mach 8

double standoff_of(int degree, const Problem<Plane>& problem) {
  return loads(fit_at(degree, problem)).standoff.value();
}

Body ball() { return Body::circle({0, 0}, 1); }

TEST_CASE("bodies: cells coarser than the shock layer are split" * doctest::test_suite("slow")) {
  CHECK(std::abs(standoff_of(4, on_grid(ball(), 10, {{-2, 0, 4}, {0, 3, 6}}, true)) - 0.1357102) <
        1e-4);
  const Body slender = Body::sphere_cone({0, 0}, 1, 7 * radians, 60);
  CHECK(std::abs(standoff_of(3, on_grid(slender, 8, {{-1, 50, 102}, {0, 12, 24}}, true)) -
                 sphere_standoff) < 2e-4);
  const auto problem = on_grid(Body::sphere_cone({0, 0}, 1, 17.2 * radians, 6), 5.02,
                               {{-0.662, 4.04, 15}, {0, 5.577, 18}}, true, 1.165);
  const auto result = fit_at(1, problem);
  CHECK(std::abs(loads(result).standoff.value() - 0.0890759) < 2e-3);
  CHECK(pitot_error(problem, result) < 0.02);
}

TEST_CASE("bodies: a held grid that is too coarse is no success") {
  const auto problem = on_grid(ball(), 10, {{-2, 0, 4}, {0, 3, 6}}, true);
  const auto [solution, summary] = fit_at(2, problem, {.hold_grid = true});
  CHECK(!summary.succeeded());
  CHECK(solution.cells().size() == 24);
}

TEST_CASE("bodies: a tip that is too steep has a detached shock" * doctest::test_suite("slow")) {
  const Grid<2> grid{{-1.5, 2, 35}, {0, 6, 60}};
  const auto ramp = [](double angle) -> Body {
    return
        [=](const Point<2>& x) { return x[1] - std::min(x[0], 1.0) * std::tan(angle * radians); };
  };
  CHECK(std::abs(standoff_of(2, on_grid(ramp(45), 2, grid, true)) - 0.027) < 2e-3);
  const auto wedge = on_grid(ramp(30), 2, grid, false);
  const auto result = fit_at(2, wedge);
  CHECK(loads(result).standoff.value() > 0.01);
  CHECK(loads(result).stagnation_pressure < 1.02 * pitot_pressure(Plane{}, 2));
}

TEST_CASE("bodies: sharp and nearly sharp noses" * doctest::test_suite("slow")) {
  const Body tip = Body::wedge({0, 0}, 10 * radians, 2);
  const Grid<2> from_tip{{0, 1, 20}, {0, 1, 20}};
  CHECK(std::abs(shock_angle(fit_at(2, on_grid(tip, 2.35, from_tip, true))) - 26.7367177) < 0.01);
  CHECK(std::abs(shock_angle(fit_at(2, on_grid(tip, 2.35, from_tip, false))) -
                 oblique_shock(Plane{}, 2.35, 10 * radians).angle / radians) < 1e-7);
  const auto steep =
      on_grid(Body::wedge({0, 0}, 35 * radians, 2), 2, {{-0.1, 1, 22}, {0, 2, 40}}, true);
  CHECK(std::abs(shock_angle(fit_at(3, steep)) - 54.7476951) < 1e-3);
  for (const double n : {0.667, 0.75}) {
    const Body nose = [=](const Point<2>& x) {
      return std::pow(std::abs(x[1]) / 0.25, 1 / n) - x[0];
    };
    CHECK(loads(fit_at(2, on_grid(nose, 6, {{-0.1, 1, 55}, {0, 0.6, 30}}, true))).standoff.value() <
          0.01);
  }
}

TEST_CASE("bodies: rounded points, shoulders and oblique outflow" * doctest::test_suite("slow")) {
  std::vector<Point<2>> points;
  for (int i = 0; i <= 180; ++i) {
    points.emplace_back(std::round(1000 * (1 - std::cos(i * radians))) / 1000,
                        std::round(1000 * std::sin(i * radians)) / 1000);
  }
  CHECK(std::abs(
            standoff_of(3, on_grid(Body::contour(points), 8, {{-0.5, 1, 12}, {0, 3, 24}}, true)) -
            sphere_standoff) < 5e-4);
  const auto shield = on_grid(Body::capsule({0, 0}, 0.876, 70 * radians, 1.7526, 0.0254), 6,
                              {{-0.8763, 0.5995, 30}, {0, 3.505, 70}}, true);
  CHECK(pitot_error(shield, fit_at(2, shield)) < 2e-3);
  const auto cone =
      on_grid(Body::sphere_cone({0, 0}, 1, 45 * radians, 6), 4, {{-1, 4, 25}, {0, 8, 40}}, true);
  CHECK(pitot_error(cone, fit_at(3, cone)) < 2e-3);
}

TEST_CASE("bodies: a half profile is closed on the axis") {
  std::vector<Point<2>> points;
  for (int i = 0; i <= 18; ++i) {
    points.emplace_back(-std::cos(5 * i * radians), std::sin(5 * i * radians));
  }
  points.emplace_back(1, 1);
  CHECK(std::abs(standoff_of(2, blunt(4, 4, Body::contour(points))) - cylinder_standoff) < 2e-3);
}

TEST_CASE("bodies: neither units nor the place matter" * doctest::test_suite("slow")) {
  CHECK(std::abs(1000 * standoff_of(3, on_grid(Body::circle({12.5, 0}, 0.001), 4,
                                               {{12.498, 12.5, 20}, {0, 0.004, 40}}, false)) -
                 cylinder_standoff) < 2e-6);
  auto huge = on_grid(Body::circle({0, 0}, 1e24), 4, {{-2e24, 0, 40}, {0, 4e24, 80}}, false);
  huge.upstream = Plane{}.state(1.4e-29, {4e7, 0}, 1e-15);
  CHECK(std::abs(standoff_of(3, huge) / 1e24 - cylinder_standoff) < 1e-6);
  auto tiny = on_grid(Body::wedge({0, 0}, 10 * radians, 2e-5), 2,
                      {{-2e-6, 1e-5, 12}, {0, 2e-5, 20}}, false);
  tiny.front = FrontGuess<2>::pinned({0, 0}, 45 * radians);
  CHECK(std::abs(shock_angle(fit_at(2, tiny)) - 39.3139318448) < 1e-7);
}

TEST_CASE("bodies: a shock leaves through an open side") {
  auto problem =
      on_grid(Body::wedge({0, 0}, 10 * radians, 3), 2, {{-0.2, 2, 22}, {0, 1, 10}}, false);
  problem.boundaries.top = Boundary<Plane>::open();
  CHECK(std::abs(shock_angle(fit_at(1, problem)) - 39.3139318448) < 1e-7);
}

TEST_CASE("bodies: what cannot work is refused at once") {
  auto problem = on_grid(ball(), 4, {{-2, 0, 10}, {0, 4, 20}}, true);
  problem.boundaries.bottom = {};
  CHECK(mentions(refusal([&] { return fit_at(2, problem); }), "axis"));
  problem = blunt(4, 5, [](const Point<2>& x) { return 1 - dot(x, x); });
  CHECK(mentions(refusal([&] { return fit_at(2, problem); }), "negative"));
  CHECK(mentions(refusal([] { return in_stream(ball(), 1, false); }), "Mach 1"));
  CHECK(mentions(refusal([] { return fit_at(1, blunt(4, 4), {.accuracy = -1}); }), "-1"));
}

TEST_CASE("bodies: a grid beyond the memory limit is refused with its need" *
          doctest::test_suite("slow")) {
  CHECK(mentions(refusal([] { return fit_at(3, blunt(4, 1500), {.memory_limit = 2e9}); }), "GB"));
}

TEST_CASE("bodies: the loads of a wedge, and of an ellipse at incidence") {
  // The wedge's faces have the oblique shock's pressure.
  const auto half = loads(fit_at(1, in_stream(Body::wedge({0, 0}, 10 * radians, 1), 2, false)));
  CHECK(half.drag == doctest::Approx(0.7065786040 / 2.8).epsilon(1e-8));
  CHECK(half.standoff == 0);
  const Plane gas;
  const auto ball = fit_at(2, body_in_stream(gas, Body::circle({0, 0}, 1),
                                             gas.state(1.4, {4, 0}, 1), {.axisymmetric = true}));
  const auto from_above = aerodynamics(ball.solution, {.length = 1, .centre = Point<2>{0.3, 0.5}});
  CHECK(from_above.moment == doctest::Approx(-0.5 * from_above.drag));
  const auto turned = fit_at(2, body_in_stream(gas, Body::ellipse({0, 0}, {1.3, 1}),
                                               gas.state(1.4, {4, 0}, 1), {.incidence = 0.2}));
  const auto about_nose = loads(turned);
  const auto shifted =
      aerodynamics(turned.solution, {.length = 1, .centre = about_nose.nose + Point<2>{1, 0}});
  CHECK(about_nose.nose[0] == doctest::Approx(-std::hypot(1.3 * std::cos(0.2), std::sin(0.2))));
  CHECK(about_nose.lift > 0.01);
  CHECK(about_nose.stagnation_pressure == doctest::Approx(21.068081).epsilon(5e-3));
  CHECK(shifted.moment - aerodynamics(turned.solution, {.length = 1}).moment ==
        doctest::Approx(about_nose.lift));
}

TEST_CASE("bodies: the library finds a box at Mach 1.5" * doctest::test_suite("slow")) {
  const auto problem = in_stream(ball(), 1.5, false);
  CHECK(pitot_error(problem, fit_at(3, problem)) < 1e-3);
}

TEST_CASE("bodies: a flat face has one stand-off on unrelated grids" *
          doctest::test_suite("slow")) {
  const Body flat = Body::rounded_box({{0, -1}, {3, 1}}, 0);
  const auto [low, high] =
      std::minmax({standoff_of(2, on_grid(flat, 4, {{-1, 1, 10}, {0, 3, 15}}, true)),
                   standoff_of(2, on_grid(flat, 4, {{-1.13, 0.77, 17}, {0, 3.1, 23}}, true)),
                   standoff_of(3, on_grid(flat, 4, {{-0.9, 1.3, 7}, {0, 3.7, 13}}, true))});
  CHECK(high - low < 1e-3 * low);
}

TEST_CASE("bodies: a rectangle by its corners is that by its half profile" *
          doctest::test_suite("slow")) {
  const Body whole = Body::contour({{3, 1}, {0, 1}, {0, -1}, {3, -1}}, 0);
  const Body half = Body::contour({{0, 0}, {0, 1}, {3, 1}, {3, -1}, {0, -1}}, 0);
  CHECK(standoff_of(1, in_stream(whole, 3, false)) ==
        doctest::Approx(standoff_of(1, in_stream(half, 3, false))).epsilon(1e-3));
}

TEST_CASE("bodies: a sweep to an accuracy of 1e-3" * doctest::test_suite("slow")) {
  // The first has a nose far smaller than its blunt part, at degree 1. The exit of the second would
  // choke its flow.
  std::vector<int> seeds{196, 210};
  for (int seed = 0; seed < sweep_size(4); ++seed) {
    seeds.push_back(seed);
  }
  for (const int seed : seeds) {
    CAPTURE(seed);
    RandomBody dice(seed);
    const auto problem = dice.problem();
    const auto result =
        fit_at(dice.degree, problem, {.accuracy = 1e-3, .max_seconds = sweep_seconds(40)});
    MESSAGE(result.summary.seconds, " s; the pitot pressure is off by ",
            result.summary.succeeded() ? pitot_error(problem, result) : NAN);
    CHECK_MESSAGE(result.summary.succeeded(), result.summary.message);
    CHECK((!result.summary.succeeded() || pitot_error(problem, result) < 0.01));
  }
}

TEST_CASE("bodies: cells are split where an error is made" * doctest::test_suite("slow")) {
  // The error of this cone is twenty times what its jumps show. Split by those, 80,000 unknowns
  // miss the accuracy.
  RandomBody dice(81);
  const auto problem = dice.problem();
  const auto result = fit_at(dice.degree, problem, {.accuracy = 1e-3});
  CHECK(pitot_error(problem, result) < 1e-3);
  CHECK(result.solution.n_unknowns() < 40'000);
}

TEST_CASE("bodies: a collar holds the entropy layer of a long cone" * doctest::test_suite("slow")) {
  RandomBody dice(77);
  const auto problem = dice.problem();
  const auto result = fit_at(dice.degree, problem, {.accuracy = 1e-3});
  CHECK(pitot_error(problem, result) < 1e-3);
  CHECK(!detail::Access::data(result.solution)->field.mesh().domain->collar.empty());
  // All gas on the wall has crossed the normal shock.
  const Plane& gas = problem.equations;
  const auto entropy = [&](const State<Plane>& u) {
    return gas.pressure(u) / std::pow(u[0], gas.gamma);
  };
  const double normal = entropy(gas.behind_shock(problem.upstream({}, 0), {1, 0}));
  CHECK(entropy(result.solution.wall().back().state) == doctest::Approx(normal).epsilon(0.02));
}

TEST_CASE("bodies: a sweep on coarse grids succeeds, and is right" * doctest::test_suite("slow")) {
  std::vector<int> seeds{61};  // a capsule with a small nose, at degree 1
  for (int seed = 0; seed < sweep_size(8); ++seed) {
    seeds.push_back(seed);
  }
  int n_too_small = 0;
  for (const int seed : seeds) {
    CAPTURE(seed);
    RandomBody dice(seed);
    auto problem = dice.problem();
    const auto [lower, upper] = problem.grid.domain();
    const double h = std::sqrt((upper[0] - lower[0]) * upper[1]) / dice.draw(6, 24);
    problem.grid = {
        {lower[0] - dice.draw(0, h), upper[0],
         std::max(3, static_cast<int>((upper[0] - lower[0]) / h * dice.draw(0.8, 1.3)))},
        {0, upper[1] + dice.draw(0, h), std::max(3, static_cast<int>(upper[1] / h))}};
    problem.growing = false;
    const auto result = fit_at(dice.degree, problem);
    // The box is held, and near Mach 1.5 it may end in subsonic flow.
    const bool too_small = result.summary.status == Status::subsonic_outflow;
    n_too_small += too_small ? 1 : 0;
    CHECK_MESSAGE((too_small || result.summary.succeeded()), result.summary.message);
    CHECK((!result.summary.succeeded() || pitot_error(problem, result) < 0.02));
  }
  CHECK(20 * n_too_small < static_cast<int>(seeds.size()));
}

}  // namespace bodies_tests
