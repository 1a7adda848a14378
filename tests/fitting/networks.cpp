// Steady flows with several fronts. The values come from shock polars and the Prandtl-Meyer
// function.
#include "support/networks.hpp"

namespace network_tests {

using namespace flows;

const Boundary<Plane> open_side = Boundary<Plane>::open();

Solution<Plane> solved(int degree, const Problem<Plane>& problem, const Options& options = {}) {
  auto [solution, summary] = fit_at(degree, problem, options);
  REQUIRE_MESSAGE(summary.succeeded(), summary.message);
  return solution;
}

double pressure(const Solution<Plane>& solution, const Point<2>& x) {
  return Plane{}.pressure(solution(x));
}

// In degrees from the x axis, between -90 and 90.
double angle_of(const Front<2>& front) {
  const Point<2> chord = front.points.back() - front.points.front();
  return std::atan(chord[1] / chord[0]) / radians;
}

Front<2> first_of(const Solution<Plane>& solution, FrontKind kind) {
  const auto fronts = solution.fronts();
  REQUIRE(count_of(fronts, kind) > 0);
  return *std::find_if(fronts.begin(), fronts.end(),
                       [&](const Front<2>& front) { return front.kind == kind; });
}

Junction first_of(const Solution<Plane>& solution, JunctionKind kind) {
  const auto all = solution.junctions();
  REQUIRE(count_of(all, kind) > 0);
  return *std::find_if(all.begin(), all.end(),
                       [&](const Junction& junction) { return junction.kind == kind; });
}

Problem<Plane> reflection(double mach, const Grid<2>& grid) {
  return over_floor(Body::wedge({0.5, 0}, 10 * radians, 4), mach, grid);
}

void check_reflection(const Solution<Plane>& solution) {
  CHECK(std::abs(pressure(solution, {1.5, 0.5}) - 1.7065786040) < 1e-8);
  CHECK(std::abs(pressure(solution, {2, 0.95}) - 2.8031905443) < 1e-8);
  CHECK(std::abs(angle_of(solution.fronts().at(0)) - 39.3139318448) < 1e-7);
  CHECK(std::abs(angle_of(solution.fronts().at(1)) + 39.3840416828) < 1e-7);
  CHECK(std::abs(first_of(solution, JunctionKind::reflection).position[0] - 1.7211553) < 1e-7);
}

TEST_CASE("networks: a regular reflection, on a side and on a body") {
  const auto solution = solved(2, reflection(2, {{0, 2.1, 14}, {0, 1, 7}}));
  check_reflection(solution);
  const Junction junction = first_of(solution, JunctionKind::reflection);
  CHECK(junction.fronts == std::vector{0, 1});
  CHECK(std::abs(Plane{}.pressure(solution(junction.position, Side::upstream, 1)) - 1.7065786040) <
        1e-8);
  CHECK(std::abs(Plane{}.pressure(solution(junction.position, Side::downstream, 1)) -
                 2.8031905443) < 1e-8);
  CHECK(std::abs(pressure(solution, {1.6, 0.999}) - 1) < 1e-14);
  CHECK_THROWS_AS(solution(junction.position, Side::upstream, 2), InputError);

  Problem<Plane> roofed = reflection(2, {{0, 2.1, 13}, {0, 1.2, 7}});
  roofed.body = Body::group({roofed.body, polygon({{-1, 1}, {3, 1}, {3, 2}, {-1, 2}})});
  check_reflection(solved(1, roofed));
  // From another flow, Newton's method has to move the junction.
  Problem<Plane> faster = roofed;
  faster.upstream = Plane{}.state(1.4, {2.1, 0}, 1);
  const auto [moved, summary] = Steady<1, Plane>{}.fit(roofed, solved(1, faster));
  CHECK(summary.attempts.back().start == "the earlier solution");
  check_reflection(moved);
}

TEST_CASE("networks: a junction that leaves the domain is dropped") {
  // At Mach 2.1 the shock would reach the roof at x = 1.83.
  const Grid<2> grid{{0, 1.76, 12}, {0, 1, 7}};
  Problem<Plane> problem = reflection(2, grid);
  problem.body = Body::group({problem.body, polygon({{-1, 0.99}, {3, 0.99}, {3, 2}, {-1, 2}})});
  const auto start = solved(1, problem);
  REQUIRE(count_of(start.junctions(), JunctionKind::reflection) == 1);
  problem.upstream = Plane{}.state(1.4, {2.1, 0}, 1);
  const auto [solution, summary] = Steady<1, Plane>{}.fit(problem, start);
  REQUIRE_MESSAGE(summary.succeeded(), summary.message);
  CHECK(summary.attempts.size() == 1);
  REQUIRE(solution.fronts().size() == 1);
  CHECK(std::abs(angle_of(solution.fronts()[0]) * radians -
                 oblique_shock(Plane{}, 2.1, 10 * radians).angle) < 1e-8);
}

TEST_CASE("networks: a start from other walls does not keep its junctions") {
  const auto start = solved(1, reflection(2, {{0, 2.1, 14}, {0, 1, 7}}));
  const auto [solution, summary] =
      Steady<1, Plane>{}.fit(reflection(2, {{0, 2.1, 14}, {0, 1.2, 8}}), start);
  REQUIRE_MESSAGE(summary.succeeded(), summary.message);
  CHECK(std::abs(first_of(solution, JunctionKind::reflection).position[0] - 0.5 - 1.2 * 1.2211553) <
        1e-6);
}

TEST_CASE("networks: gas at rest beside a jet is left to the other starts") {
  Problem<Plane> problem = over_floor({}, 2, {{0, 1, 4}, {0, 1, 4}});
  problem.upstream = {};
  problem.initial = [](const Point<2>& x) {
    return Plane{}.state(1.4, {x[1] < 0.75 ? 2 : 0, 0}, 1);
  };
  problem.boundaries.left = problem.boundaries.right = problem.initial;
  const Summary summary = fit_at(1, problem, {.max_steps = 3}).summary;
  REQUIRE(!summary.attempts.empty());
  CHECK(mentions(summary.attempts[0].message, "at rest"));
}

TEST_CASE("networks: the same flow towards -y") {
  using Condition = Boundary<Plane>;
  const Problem<Plane> problem{
      .equations = {},
      .grid = {{0, 1, 6}, {-2.1, 0, 13}},
      .boundaries = {Condition::wall(), Condition::wall(), Condition::supersonic_outflow()},
      .upstream = Plane{}.state(1.4, {0, -2}, 1),
      .body = polygon({{0, -0.5}, {3 * tangent(10), -3.5}, {-1, -3.5}})};
  CHECK(std::abs(pressure(solved(1, problem), {0.95, -2}) - 2.8031905443) < 1e-8);
}

TEST_CASE("networks: a tip inside the domain, at incidence") {
  const Plane gas;
  const auto problem = body_in_stream(gas, Body::wedge({0, 0}, 15 * radians, 1),
                                      gas.state(1.4, {2, 0}, 1), {.incidence = -5 * radians});
  const auto solution = solved(1, problem);
  CHECK(first_of(solution, JunctionKind::tip).fronts.size() == 2);
  CHECK(std::abs(pressure(solution, {0.3, -0.1}) - 1.7065786040) < 1e-8);
}

TEST_CASE("networks: three reflections in a duct") {
  const auto solution =
      solved(3, over_floor(Body::wedge({0.2, 0}, 8 * radians, 9), 3, {{0, 4.7, 23}, {0, 1, 5}}));
  const std::array exact{1.7952852045, 3.0231579997, 4.8283442062, 7.3909893518};
  const auto fronts = solution.fronts();
  for (std::size_t k = 0; k < exact.size(); ++k) {
    const Point<2> x = fronts.at(k).points[fronts[k].points.size() / 2];
    CHECK(std::abs(Plane{}.pressure(solution(x, Side::downstream)) - exact.at(k)) < 1e-8);
  }
}

TEST_CASE("networks: shocks cross and merge") {
  const Body walls = Body::group({Body::wedge({0.1, 0}, 20 * radians, 1.2),
                                  polygon({{0.1, 1}, {1.3, 1 - 1.2 * tangent(15)}, {1.3, 2}})});
  const auto crossed = solved(2, over_floor(walls, 3, {{0, 1.1, 9}, {0, 1, 8}}));
  const Front<2> slip = first_of(crossed, FrontKind::contact);
  CHECK(std::abs(angle_of(slip) - 4.7959589317) < 1e-7);
  CHECK(std::abs(pressure(crossed, slip.points.back()) - 8.3525519134) < 1e-8);
  CHECK(first_of(crossed, JunctionKind::crossing).fronts.size() == 5);

  const Point<2> bend{0.5, 0.5 * tangent(10)};
  const Body ramps = polygon({{0, 0}, bend, bend + Point<2>{2, 2 * tangent(20)}, {2.5, -1}});
  const auto merged = solved(2, over_floor(ramps, 2, {{-0.1, 1.5, 12}, {0, 2, 15}}, {}));
  const Junction junction = first_of(merged, JunctionKind::merging);
  CHECK(std::abs(angle_of(merged.fronts().at(static_cast<std::size_t>(junction.fronts.back()))) -
                 53.15417007) < 1e-5);
  CHECK(std::abs(angle_of(first_of(merged, FrontKind::contact)) - 19.86722466) < 1e-5);
  CHECK(std::abs(pressure(merged, first_of(merged, FrontKind::contact).points.back()) -
                 2.82188164) < 1e-5);
}

TEST_CASE("networks: a shock comes in through a boundary") {
  Problem<Plane> problem = over_floor({}, 2, {{0, 2, 11}, {0, 1, 5}});
  const double beta = 39.3139318448 * radians;
  problem.boundaries.left = problem.initial = std::exchange(problem.upstream, {});
  problem.boundaries.top =
      Plane{}.behind_shock(problem.initial({}, 0), {std::sin(beta), std::cos(beta)});
  const auto solution = solved(1, problem);
  CHECK(std::abs(pressure(solution, {1.9, 0.1}) - 2.8031905443) < 1e-8);
  CHECK(std::abs(pressure(solution, {0.5, 0.1}) - 1) < 1e-8);
}

TEST_CASE("networks: a checkpoint holds the junctions") {
  const Problem<Plane> problem = reflection(2, {{0, 2.1, 14}, {0, 1, 7}});
  const auto solution = solved(2, problem);
  const auto loaded =
      detail::solution_from(detail::encode(*detail::Access::data(solution)), Plane{}, "memory");
  check_reflection(loaded);
  CHECK(coefficients(loaded) == coefficients(solution));
  // A run in time captures the network.
  const auto [later, summary] = Moving<1, Plane>{}.advance(problem, loaded, 0.01);
  CHECK_MESSAGE(summary.succeeded(), summary.message);
  CHECK(later.fronts().empty());
  CHECK(count_of(summary.fallbacks, FallbackKind::captured_shocks) == 1);
  CHECK(Moving<2, Plane>{}.advance(problem, loaded, 1e-3).summary.succeeded());
}

TEST_CASE("networks: fans" * doctest::test_suite("slow")) {
  for (const auto& [angle, exact] : {std::pair{10.0, 0.5479687313}, {20.0, 0.2751776501}}) {
    const auto floor = [slope = tangent(angle)](const Point<2>& x) {
      return x[1] + std::max(0.0, slope * x[0]);
    };
    const auto solution = solved(3, over_floor(floor, 2, {{-0.5, 1, 30}, {-0.41, 1, 26}}, {}));
    CHECK(count_of(solution.fronts(), FrontKind::fan_edge) == 2);
    CHECK(std::abs(pressure(solution, {0.9, -0.7 * tangent(angle)}) - exact) < 1e-5);
  }
}

TEST_CASE("networks: a diamond" * doctest::test_suite("slow")) {
  const std::array<std::array<double, 3>, 2> cases{
      {{0, 0, 0.0727848881}, {2, 0.0854535931, 0.0760393471}}};
  for (const auto& [incidence, lift, drag] : cases) {
    const auto solution =
        solved(3, in_open(diamond(10, incidence), 2, {{-0.2, 1.2, 18}, {-1.1, 1.07, 18}}));
    CHECK(std::abs(aerodynamics(solution, {.area = 1}).lift - lift) < 1e-5);
    CHECK(std::abs(aerodynamics(solution, {.area = 1}).drag - drag) < 1e-5);
    CHECK(first_of(solution, JunctionKind::trailing_edge).fronts.size() == 3);
    CHECK(count_of(solution.fronts(), FrontKind::shock) == 4);
  }
}

double enthalpy_error(const Solution<Plane>& solution, const State<Plane>& stream) {
  const Point<2> sums = solution.integrate(
      [&](const Point<2>&, const State<Plane>& u) {
        return Point<2>{std::pow(Plane{}.total_enthalpy(u) / Plane{}.total_enthalpy(stream) - 1, 2),
                        1};
      },
      Side::downstream);
  return std::sqrt(sums[0] / sums[1]);
}

TEST_CASE("networks: a curved shock reflects at full order" * doctest::test_suite("slow")) {
  const auto floor = [](const Point<2>& x) { return x[1] - (tangent(10) + 0.03 * x[0]) * x[0]; };
  for (const int degree : {1, 2, 3}) {
    const auto error = [&](int n) {
      const Problem<Plane> problem = over_floor(floor, 3, {{-0.1, 2.4, 5 * n / 2}, {0, 1, n}});
      return enthalpy_error(solved(degree, problem, {.hold_grid = true}), problem.upstream({}, 0));
    };
    const double order = std::log2(error(6) / error(24)) / 2;
    MESSAGE("degree ", degree, ": order ", order);
    CHECK(order > degree + 0.5);
  }
}

TEST_CASE("networks: a guess chooses the Mach reflection" * doctest::test_suite("slow")) {
  // At Mach 4 both reflections exist on wedges of 20.9 to 25.6 degrees.
  const Point<2> shoulder{1, 1 - tangent(24)};
  Problem<Plane> problem = over_floor(polygon({{0, 1}, shoulder, {3, shoulder[1]}, {3, 2}}), 4,
                                      {{-0.1, 2.2, 35}, {0, 1, 15}});
  CHECK(count_of(solved(2, problem).junctions(), JunctionKind::triple_point) == 0);
  problem.front = FrontGuess<2>::through({{1.15, 0}, {1.15, 0.1}});
  const auto stemmed = solved(2, problem);
  CHECK(first_of(stemmed, JunctionKind::triple_point).fronts.size() == 4);
  CHECK(first_of(stemmed, JunctionKind::foot).position[1] == 0);
}

TEST_CASE("networks: a stem between two shocks is that on a wall, mirrored" *
          doctest::test_suite("slow")) {
  const auto wall = [](double side) {
    const double y = side * (0.7 - 0.5 * tangent(24));
    return polygon({{0, 0.7 * side}, {0.5, y}, {3, y}, {3, 2 * side}});
  };
  const auto half = solved(2, over_floor(wall(1), 3, {{-0.1, 1.5, 24}, {0, 0.7, 10}}));
  const auto whole = solved(
      2, over_floor(Body::group({wall(1), wall(-1)}), 3, {{-0.1, 1.5, 23}, {-0.7, 0.7, 21}}));
  REQUIRE(count_of(whole.junctions(), JunctionKind::triple_point) == 2);
  CHECK(norm(first_of(whole, JunctionKind::triple_point).position -
             first_of(half, JunctionKind::triple_point).position) < 2e-3);
}

TEST_CASE("networks: what cannot be fitted is captured" * doctest::test_suite("slow")) {
  // This nose is blunt only on a scale far below any cell.
  const Problem<Plane> problem = in_stream(Body::power_law({0, 0}, 1, 0.25, 0.95), 6, true);
  const auto [solution, summary] = fit_at(2, problem);
  REQUIRE_MESSAGE(summary.succeeded(), summary.message);
  CHECK(mentions(summary.message, "captured"));
  CHECK(count_of(summary.fallbacks, FallbackKind::captured_shocks) == 1);
  CHECK(!summary.viscous_cells.empty());
  CHECK(enthalpy_error(solution, problem.upstream({}, 0)) < 5 * summary.error_estimate);
}

TEST_CASE("networks: a shock makes a Mach disc on the axis" * doctest::test_suite("slow")) {
  const double y = 1 - 0.6 * tangent(12);
  Problem<Plane> problem =
      over_floor(polygon({{0, 1}, {0.6, y}, {4, y}, {4, 2}}), 3, {{-0.1, 2.4, 29}, {0, 1, 10}});
  problem.axisymmetric = true;
  const auto solution = solved(2, problem);
  CHECK(first_of(solution, JunctionKind::foot).position[1] == 0);
  CHECK(enthalpy_error(solution, problem.upstream({}, 0)) < 5e-4);
}

TEST_CASE("networks: a double wedge, a flare and a hollow wall need no viscosity" *
          doctest::test_suite("slow")) {
  const auto two_angles = [](double first, double second) {
    return polygon(
        {{0, 0}, {1, tangent(first)}, {3, tangent(first) + 2 * tangent(second)}, {3, -1}});
  };
  Problem<Plane> flare = over_floor(two_angles(10, 25), 4, {{-0.1, 2, 42}, {0, 1.4, 28}}, {});
  flare.axisymmetric = true;
  const auto hollow = [](const Point<2>& x) {
    return x[1] - 0.047 * std::log1p(std::exp(8 * (x[0] - 0.6)));
  };
  for (const auto& problem :
       {over_floor(two_angles(15, 35), 9, {{-0.1, 2, 63}, {0, 1.6, 48}}, {}), flare,
        over_floor(hollow, 2.5, {{-0.5, 2.5, 36}, {-0.1, 2, 24}}, open_side)}) {
    const auto [solution, summary] = fit_at(3, problem);
    REQUIRE_MESSAGE(summary.succeeded(), summary.message);
    CHECK(summary.viscous_cells.empty());
    CHECK(count_of(solution.junctions(), JunctionKind::merging) > 0);
    CHECK(enthalpy_error(solution, problem.upstream({}, 0)) < 2e-4);
  }
}

TEST_CASE("networks: waves behind a bow shock" * doctest::test_suite("slow")) {
  const auto cone = solved(3, in_stream(Body::sphere_cone({0, 0}, 1, 15 * radians, 4), 8, true),
                           {.accuracy = 1e-4});
  const Point<2> joint{1 - std::sin(15 * radians), std::cos(15 * radians)};
  CHECK(norm(first_of(cone, FrontKind::mach_line).points[0] - joint) < 1e-12);
  CHECK(std::abs(aerodynamics(cone).standoff.value_or(0) - 0.1397899793) < 1e-5);

  const auto flared = [](const Point<2>& x) {
    return x[0] < 0 ? norm(x) - 1 : x[1] - 1 - std::max(0.0, (x[0] - 2) * tangent(20));
  };
  const auto solution = solved(2, on_grid(flared, 5, {{-1.5, 4, 28}, {0, 4, 20}}, true));
  CHECK(count_of(solution.fronts(), FrontKind::shock) == 2);
  CHECK(norm(first_of(solution, JunctionKind::corner).position - Point<2>{2, 1}) < 1e-6);
}

TEST_CASE("networks: a sweep is fitted, and right within its estimate" *
          doctest::test_suite("slow")) {
  for (int seed = 1; seed <= sweep_size(4); ++seed) {
    const RandomNetwork dice(seed);
    const auto [solution, summary] = fit_at(dice.degree, dice.problem());
    const auto finer = fit_at(dice.degree + 1, dice.problem(true));
    const Point<2> sums = solution.integrate(
        [&](const Point<2>& x, const State<Plane>& u) {
          return Point<2>{
              finer.solution.contains(x) ? std::abs(u[0] / finer.solution(x)[0] - 1) : 0, 1};
        },
        Side::downstream);
    const double error = sums[0] / sums[1];
    MESSAGE("seed ", seed, ": ", summary.attempts.back().start, "; ", summary.viscous_cells.size(),
            " viscous cells; estimate ", summary.error_estimate, ", error ", error);
    CHECK_MESSAGE(summary.succeeded(), summary.message);
    CHECK_MESSAGE(finer.summary.succeeded(), finer.summary.message);
    CHECK(summary.fallbacks.empty());
    CHECK(error < 5 * summary.error_estimate + 1e-10);
  }
}

TEST_CASE("networks: a reflection that comes in through the exit is added" *
          doctest::test_suite("slow")) {
  const auto [solution, summary] = fit_at(1, RandomNetwork(99).problem());
  CHECK_MESSAGE(summary.succeeded(), summary.message);
  CHECK(summary.fallbacks.empty());
  CHECK(count_of(solution.junctions(), JunctionKind::reflection) == 2);
}

TEST_CASE("networks: rays divide a strong fan, which then needs no viscosity") {
  const auto [solution, summary] = fit_at(3, RandomNetwork(46).problem());
  CHECK(summary.fallbacks.empty());
  CHECK(count_of(solution.fronts(), FrontKind::mach_line) == 1);
}

struct BrokenIndicator {
  template <Number T>
  T operator()(const FrontTrace<Plane, T>& at) const {
    return math::sqrt(-at.upstream[0]);
  }
};

TEST_CASE("networks: capturing does not hide an indicator that is not finite") {
  const auto problem = over_floor(Body::wedge({0.3, 0}, 0.2, 6), 3, {{0, 2.8, 11}, {0, 1, 5}});
  const Summary summary = ShockFitter<1, Godunov<Plane>, BrokenIndicator>{}.fit(problem).summary;
  CHECK(summary.status == Status::invalid_state);
  CHECK(mentions(summary.message, "the indicator is"));
}

}  // namespace network_tests
