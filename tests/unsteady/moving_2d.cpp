// One moving front in 2D.
#include "support/flows.hpp"

namespace moving_2d_tests {

using namespace flows;

template <class F>
double front_error(const Result<Plane>& result, const F& distance) {
  REQUIRE_MESSAGE(result.summary.succeeded(), result.summary.message);
  double error = 0;
  const auto fronts = result.solution.fronts();
  for (const Point<2>& x : fronts.at(0).points) {
    error = std::max(error, std::abs(distance(x)));
  }
  return error;
}

// A Mach 3 shock that starts at `start` along a unit normal. Both sides are solved.
Problem<Plane> planar(const Point<2>& normal, double start) {
  const Field<Plane> exact = [=](const Point<2>& x, double t) {
    return dot(x, normal) < start + 3 * t ? behind(3, normal) : Plane{}.state(1.4, {}, 1);
  };
  return {{},
          {{-0.5, 0.5, 8}, {-0.5, 0.5, 8}},
          {exact, exact, exact, exact},
          exact,
          [=](const Point<2>& x) { return dot(x, normal) - start; }};
}

TEST_CASE("moving 2D: a planar shock stays exact, past a corner and out of the domain") {
  const Point<2> normal{std::cos(0.6), std::sin(0.6)};
  const auto result = Moving<2, Plane>{}.advance(planar(normal, -0.3), 0.17);
  CHECK(front_error(result, [&](const Point<2>& x) { return dot(x, normal) - 0.21; }) < 1e-10);
  CHECK(norm(result.solution({0, 0}) - behind(3, normal)) < 1e-9);
  const auto gone = Moving<2, Plane>{}.advance(planar(normal, -0.3), result.solution, 0.4);
  CHECK_MESSAGE(gone.summary.succeeded(), gone.summary.message);
  CHECK(gone.solution.fronts().empty());
}

TEST_CASE("moving 2D: degree 0 and a small threshold, where a step could sweep an element") {
  const auto distance = [](const Point<2>& x) { return x[0] - 0.3; };
  CHECK(front_error(Moving<0, Plane>{}.advance(planar({1, 0}, -0.3), 0.2), distance) < 1e-10);
  CHECK(front_error(Moving<1, Plane>{.options = {.agglomeration_threshold = 0.1}}.advance(
                        planar({1, 0}, -0.3), 0.2),
                    distance) < 1e-10);
}

TEST_CASE("moving 2D: the same flow towards +x, -x, +y and -y" * doctest::test_suite("slow")) {
  std::vector<double> densities;
  for (const Point<2>& normal :
       {Point<2>{1, 0}, Point<2>{-1, 0}, Point<2>{0, 1}, Point<2>{0, -1}}) {
    Problem<Plane> problem = planar(normal, -0.21);
    const auto wall = Boundary<Plane>::wall();
    (normal[0] == 0 ? problem.boundaries.left : problem.boundaries.bottom) = wall;
    (normal[0] == 0 ? problem.boundaries.right : problem.boundaries.top) = wall;
    problem.initial = [=](const Point<2>& x) {
      return dot(x, normal) < -0.21
                 ? behind(3, normal)
                 : Plane{}.state(1.4 + 0.1 * std::exp(-100 * std::pow(dot(x, normal) - 0.1, 2)), {},
                                 1);
    };
    const auto result = Moving<2, Plane>{}.advance(problem, 0.12);
    REQUIRE_MESSAGE(result.summary.succeeded(), result.summary.message);
    densities.push_back(result.solution(0.1 * normal)[0]);
    CHECK(std::abs(densities.back() - densities.front()) < 1e-8);
  }
  CHECK(std::abs(densities[0] - 5.4) > 0.01);
}

TEST_CASE("moving 2D: odd-even noise behind a Mach 6 shock does not grow" *
          doctest::test_suite("slow")) {
  const Point<2> normal{1, 0};
  const auto wall = Boundary<Plane>::wall();
  const auto noisy = [=](const Point<2>& x) {
    return (1 + (static_cast<int>(x[1] * 20) % 2 == 0 ? 1e-6 : -1e-6)) *
           (x[0] < 0.22 ? behind(6, normal) : Plane{}.state(1.4, {}, 1));
  };
  const Problem<Plane> problem{{},
                               {{0, 2, 40}, {0, 0.3, 6}},
                               {behind(6, normal), Plane{}.state(1.4, {}, 1), wall, wall},
                               noisy,
                               [](const Point<2>& x) { return x[0] - 0.22; }};
  const auto result = Moving<1, Plane>{}.advance(problem, 0.28);
  CHECK(front_error(result, [](const Point<2>& x) { return x[0] - 1.9; }) < 1e-6);
  for (const auto& [x, u] : result.solution.probe_line({1.85, 0}, {1.85, 0.3}, 50)) {
    CHECK(std::abs(u[2] / u[0]) < 6e-6);
  }
}

TEST_CASE("moving 2D: Noh's circle grows, is re-seeded, and is captured from the boundary on" *
          doctest::test_suite("slow")) {
  const auto result = Moving<2, Plane>{}.advance(noh(14), 2.4);
  CHECK(front_error(result, [](const Point<2>& x) { return norm(x) - 0.8; }) < 1e-3);
  CHECK(result.solution.fronts()[0].closed);
  CHECK(std::abs(result.solution.fronts()[0].speeds.at(5) + 1.0 / 3) < 1e-2);
  CHECK(result.summary.conservation_error < 1e-4);
  const auto beyond = Moving<2, Plane>{}.advance(noh(14), result.solution, 3.2);
  CHECK_MESSAGE(beyond.summary.succeeded(), beyond.summary.message);
  CHECK(std::abs(beyond.summary.handovers.at(0).time - 3) < 0.15);
}

TEST_CASE("moving 2D: a burst diaphragm's front is its shock, and agrees with the 1D run" *
          doctest::test_suite("slow")) {
  const auto wall = Boundary<Plane>::wall();
  const auto burst = [](const Point<2>& x) {
    return norm(x) < 0.4 ? Plane{}.state(1, {}, 1) : Plane{}.state(0.125, {}, 0.1);
  };
  const auto result = Moving<2, Plane>{}.advance({{},
                                                  {{0, 1, 16}, {0, 1, 16}},
                                                  {wall, wall, wall, wall},
                                                  burst,
                                                  [](const Point<2>& x) { return norm(x) - 0.4; }},
                                                 0.2);
  Problem<Tube> radial = sod(50);
  radial.initial = sharp_jump(radial.initial(0, 0), radial.initial(1, 0), 0.4);
  radial.area = [](double r) { return r; };
  const double radius = Moving<3>{}.advance(radial, 0.2).solution.fronts().back().position;
  CHECK(front_error(result, [&](const Point<2>& x) { return norm(x) - radius; }) < 1e-2);
}

TEST_CASE("moving 2D: a front that hits a body or focuses is left to capturing" *
          doctest::test_suite("slow")) {
  Problem<Plane> problem = planar({1, 0}, -0.3);
  problem.body = Body::circle({0.3, 0.02}, 0.3);
  const auto hit = Moving<1, Plane>{}.advance(problem, 0.12);
  CHECK_MESSAGE(hit.summary.succeeded(), hit.summary.message);
  CHECK(std::abs(hit.summary.handovers.at(0).time - 0.1) < 0.01);
  CHECK(hit.solution.fronts().empty());

  const Field<Plane> imploding = [](const Point<2>& x) {
    return norm(x) < 0.3 ? Plane{}.state(1.4, {}, 1) : behind(2, (-1 / norm(x)) * x);
  };
  const auto focused = Moving<1, Plane>{}.advance({{},
                                                   {{-0.5, 0.5, 14}, {-0.5, 0.5, 14}},
                                                   {imploding, imploding, imploding, imploding},
                                                   imploding,
                                                   [](const Point<2>& x) { return norm(x) - 0.3; }},
                                                  0.17);
  CHECK_MESSAGE(focused.summary.succeeded(), focused.summary.message);
  CHECK(focused.summary.handovers.at(0).time > 0.05);
}

// Gas at rest between walls, round a body.
Problem<Plane> still_round(const Body& body, const Grid<2>& grid) {
  const auto wall = Boundary<Plane>::wall();
  return {.equations = {},
          .grid = grid,
          .boundaries = {wall, wall, wall, wall},
          .initial = Plane{}.state(1.4, {}, 1),
          .body = body};
}

TEST_CASE("moving 2D: a corner may lie anywhere in a cell, but a thin plate may not") {
  const Grid<2> grid{{0, 1, 20}, {0, 1, 20}};
  Dice dice(5);
  for (int k = 0; k < 12; ++k) {
    // A dart: two sharp corners and a sharp notch, turned at random.
    const double angle = dice(0, 7);
    const Point<2> middle{dice(0.47, 0.53), dice(0.47, 0.53)};
    const auto at = [&](double x, double y) {
      return middle + x * Point<2>{std::cos(angle), std::sin(angle)} +
             y * Point<2>{-std::sin(angle), std::cos(angle)};
    };
    const Body body =
        k % 2 == 0 ? Body::contour({at(-0.4, 0), at(0.3, 0.12), at(0.3, -0.12)}, 0)
                   : Body::contour({at(-0.35, -0.2), at(0.3, -0.2), at(0.3, -0.08), at(-0.1, 0),
                                    at(0.3, 0.08), at(0.3, 0.2), at(-0.35, 0.2)},
                                   0);
    const auto result = Moving<1, Plane>{}.advance(still_round(body, grid), 0.01);
    REQUIRE_MESSAGE(result.summary.succeeded(), result.summary.message);
    CHECK(norm(result.solution(at(0.31, 0.12)) - Plane{}.state(1.4, {}, 1)) < 1e-10);
  }
  const Body plate = Body::contour({{0.2, 0.51}, {0.8, 0.52}, {0.8, 0.53}, {0.2, 0.52}}, 0);
  CHECK(
      mentions(refusal([&] { return Moving<1, Plane>{}.advance(still_round(plate, grid), 0.01); }),
               "both its sides"));
}

TEST_CASE("moving 2D: a shock passes a wedge whose base ends inside a cell" *
          doctest::test_suite("slow")) {
  const Body wedge = Body::wedge({0.35, 0}, std::numbers::pi / 6, 0.313);
  Problem<Plane> problem = still_round(wedge, {{0, 1, 40}, {0, 0.6, 24}});
  const State<Plane> driver = behind(1.3, Point<2>{1, 0});
  problem.boundaries.left = driver;
  problem.initial = [&](const Point<2>& x) {
    return x[0] < 0.3 ? driver : Plane{}.state(1.4, {}, 1);
  };
  const auto mass = [](const Point<2>&, const State<Plane>& u) { return u[0]; };
  const auto result = Moving<1, Plane>{}.advance(problem, 0.35);
  REQUIRE_MESSAGE(result.summary.succeeded(), result.summary.message);
  const double start = 0.18 * driver[0] + 1.4 * (0.42 - 0.313 * 0.313 / std::sqrt(12));
  CHECK(std::abs(result.solution.integrate(mass) - start - 0.35 * 0.6 * driver[1]) < 1e-6);
  CHECK(result.solution({0.68, 0.15})[0] > 1.45);
  problem.grid = {{0, 1, 160}, {0, 0.6, 96}};
  CHECK(Moving<1, Plane>{}.advance(problem, 1e-3).summary.succeeded());
}

}  // namespace moving_2d_tests
