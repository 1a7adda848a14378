// Moving 1D fronts against exact solutions.
#include "support/flows.hpp"

namespace moving_1d_tests {

using namespace flows;

void check_run(const Summary& summary) {
  REQUIRE_MESSAGE(summary.status == Status::finished, summary.message);
  CHECK(summary.conservation_error < 1e-12);
}

double riemann_error(const Solution<Tube>& solution, const Problem<Tube>& problem) {
  const auto exact = Tube{}.riemann(problem.initial(0, 0), problem.initial(1, 0), Point<1>(1));
  return solution.integrate([&](double x, const State<Tube>& u) {
    return std::abs(u[0] - exact.state((x - 0.5) / solution.time())[0]);
  });
}

TEST_CASE("moving: Sod's shock and contact are true jumps") {
  const auto result = Moving<2>{}.advance(sod(100), 0.2);
  check_run(result.summary);
  const auto fronts = result.solution.fronts();
  REQUIRE(fronts.size() == 4);
  CHECK(fronts[0].kind == FrontKind::fan_edge);
  CHECK(fronts[2].kind == FrontKind::contact);
  CHECK(std::abs(fronts[2].position - 0.685490524010) < 1e-6);
  CHECK(std::abs(fronts[3].position - 0.850431146406) < 1e-6);
  CHECK(fronts[3].mach == doctest::Approx(1.752156 / std::sqrt(1.4 * 0.1 / 0.125)));
  CHECK(result.solution(fronts[2].position, Side::upstream)[0] ==
        doctest::Approx(0.42632).epsilon(1e-5));
  CHECK(result.solution(fronts[2].position, Side::downstream)[0] ==
        doctest::Approx(0.26557).epsilon(1e-5));
  CHECK(riemann_error(result.solution, sod(100)) < 1e-4);
  CHECK(result.summary.paths.back().position == fronts[3].position);
}

TEST_CASE("moving: Toro's five tests, and a vacuum" * doctest::test_suite("slow")) {
  const double cases[6][7] = {{1, 0, 1, 0.125, 0, 0.1, 0.25},
                              {1, -2, 0.4, 1, 2, 0.4, 0.15},
                              {1, 0, 1000, 1, 0, 0.01, 0.012},
                              {1, 0, 0.01, 1, 0, 100, 0.035},
                              {5.99924, 19.5975, 460.894, 5.99242, -6.19633, 46.095, 0.035},
                              {1, -4, 0.4, 1, 4, 0.4, 0.1}};
  for (const auto& c : cases) {
    const auto problem =
        shock_tube(Tube{}.state(c[0], c[1], c[2]), Tube{}.state(c[3], c[4], c[5]), 40);
    const auto result = Moving<3>{}.advance(problem, c[6]);
    check_run(result.summary);
    CHECK(riemann_error(result.solution, problem) < 1e-4);
    for (const auto& probe : result.solution.probe_line(0, 1, 501)) {
      CHECK(Tube{}.admissible(probe.state));
    }
  }
}

TEST_CASE("moving: shocks collide, overtake, reflect and leave") {
  const Tube gas;
  const State<Tube> rest = gas.state(1.4, 0, 1);
  const State<Tube> left = behind<1>(3, 1);
  const State<Tube> right = behind<1>(2, -1);
  const auto check_fronts = [&](const Problem<Tube>& problem, double x, double t, double end,
                                const State<Tube>& a, const State<Tube>& b) {
    const auto result = Moving<2>{}.advance(problem, end);
    check_run(result.summary);
    const auto waves = gas.riemann(a, b, Point<1>(1)).waves();
    CHECK(std::abs(position(result) - (x + waves[0].left_speed * (end - t))) < 1e-9);
    return std::abs(result.solution.fronts().back().position -
                    (x + waves[2].right_speed * (end - t)));
  };
  Problem<Tube> problem{gas, {0, 1, 30}, {left, right}, [=](double x) {
                          return x < 0.2 ? left : (x < 0.8 ? rest : right);
                        }};
  CHECK(check_fronts(problem, 0.56, 0.12, 0.22, left, right) < 1e-9);

  // A Mach 1.5 shock in the gas behind the Mach 3 one.
  const auto [ahead, shocked] = normal_shock(gas, 1.5, left[0], gas.pressure(left));
  const double speed = left[1] / left[0] + ahead[1] / ahead[0];
  const State<Tube> far =
      gas.state(shocked[0], speed - shocked[1] / shocked[0], gas.pressure(shocked));
  const double meeting = 0.1 / (speed - 3);
  problem = {gas, {0, 1, 30}, {far, rest}, [=](double x) {
               return x < 0.1 ? far : (x < 0.2 ? left : rest);
             }};
  CHECK(check_fronts(problem, 0.2 + 3 * meeting, meeting, 0.14, far, rest) < 1e-9);

  problem = shock_tube(left, rest, 30);
  const auto gone = Moving<2>{}.advance(problem, 0.3);
  check_run(gone.summary);
  CHECK(gone.solution.fronts().empty());
  CHECK(norm(gone.solution(1) - left) < 1e-10);
  problem.boundaries.right = Boundary<Tube>::wall();
  check_fronts(problem, 1, 0.5 / 3, 0.4, left, gas.reflect(left, 1));
}

TEST_CASE("moving: a closed tube conserves through many reflections" *
          doctest::test_suite("slow")) {
  Problem<Tube> problem = sod(50);
  problem.boundaries = {Boundary<Tube>::wall(), Boundary<Tube>::wall()};
  const auto result = Moving<3>{}.advance(problem, 2);
  check_run(result.summary);
  const auto totals = result.solution.integrate([](double, const State<Tube>& u) { return u; });
  CHECK(totals[0] == doctest::Approx(0.5625).epsilon(1e-12));
  CHECK(totals[2] == doctest::Approx(1.375).epsilon(1e-12));
}

TEST_CASE("moving: a blast much thinner than a cell" * doctest::test_suite("slow")) {
  const auto wall = Boundary<Tube>::wall();
  const auto blast = [](double x) {
    return Tube{}.state(1, 0, std::abs(x - 0.5) < 0.005 ? 1000 : 1);
  };
  const auto result = Moving<2>{}.advance({{}, {0, 1, 40}, {wall, wall}, blast}, 0.01);
  check_run(result.summary);
  CHECK(std::abs(position(result) + result.solution.fronts().back().position - 1) < 1e-3);
}

TEST_CASE("moving: Burgers' accelerating shock, and a fan") {
  const auto exact = [](double x, double t) {
    return x < 4 * t + 7.0 / 3 * (1 - std::sqrt(1 + 3 * t)) ? 4 : 3 * (x - 1) / (1 + 3 * t);
  };
  const auto result = Moving<3, Burgers>{}.advance({{}, {-0.2, 1, 40}, {exact, exact}, exact}, 0.5);
  check_run(result.summary);
  CHECK(std::abs(position(result) - (2 + 7.0 / 3 * (1 - std::sqrt(2.5)))) < 1e-9);
  const State<Burgers> slow(-1);
  const State<Burgers> fast(2);
  const auto fan = Moving<3, Burgers>{}.advance(
      {{}, {-1, 1, 10}, {slow, fast}, sharp_jump(slow, fast, 0.03)}, 0.4);
  CHECK(std::abs(fan.solution(0.43)[0] - 1) < 1e-5);
}

TEST_CASE("moving: a boundary sets a state at rest in motion") {
  const auto inflow = [](double, double t) {
    return t < 0.5 ? std::sin(2 * std::numbers::pi * t) : 0;
  };
  const auto result = Moving<3, Burgers>{}.advance(
      {{}, {0, 1, 40}, {inflow, State<Burgers>(0)}, State<Burgers>(0)}, 1);
  check_run(result.summary);
  CHECK(std::abs(result.solution.integrate([](double, const State<Burgers>& u) { return u[0]; }) -
                 0.125) < 1e-3);
}

TEST_CASE("moving: a standing shock forms, and smooth flow gets no viscosity") {
  const auto wave = [](double x, double) { return -std::sin(std::numbers::pi * x); };
  const Problem<Burgers> problem{{}, {-1, 1, 41}, {State<Burgers>(0), State<Burgers>(0)}, wave};
  CHECK(
      coefficients(Moving<3, Burgers>{}.advance(problem, 0.1).solution) ==
      coefficients(Moving<3, Burgers>{.options = {.viscosity = 0}}.advance(problem, 0.1).solution));
  const auto late = Moving<3, Burgers>{}.advance(problem, 1);
  check_run(late.summary);
  const double u = late.solution(0.5)[0];  // on its characteristic
  CHECK(std::abs(u - wave(0.5 - u, 0)) < 1e-5);
  CHECK(std::abs(late.solution(0.01)[0]) < 1);
}

TEST_CASE("moving: capturing limits a jump at a cell's centre") {
  const auto result =
      ShockFitter<1, Godunov<Tube>, ShockSpeedIndicator, SspRk3>{}.capture(sod(101), 0.2);
  check_run(result.summary);
  CHECK(result.solution.fronts().empty());
  CHECK(riemann_error(result.solution, sod(101)) < 1e-2);
}

TEST_CASE("moving: Noh's cylindrical and spherical shocks" * doctest::test_suite("slow")) {
  const Tube gas{5.0 / 3};
  for (const int power : {1, 2}) {
    const double density = std::pow(4, power + 1);
    const Field<Tube> exact = [=](double r, double t) {
      return r < t / 3 ? gas.state(density, 0, density / 3)
                       : gas.state(std::pow(1 + t / r, power), -1,
                                   1e-6 * std::pow(1 + t / r, power * gas.gamma));
    };
    const auto result = Moving<4>{}.advance({.equations = gas,
                                             .grid = {0, 1, 30},
                                             .boundaries = {Boundary<Tube>::wall(), exact},
                                             .initial = exact,
                                             .area = [=](double r) { return std::pow(r, power); },
                                             .start_time = 0.9},
                                            1.5);
    check_run(result.summary);
    CHECK(std::abs(result.solution.fronts().back().position - 0.5) < 1e-5);
  }
}

TEST_CASE("moving: a subsonic stream stays constant, and is no supersonic outflow") {
  const State<Tube> stream = Tube{}.state(1.4, 0.5, 1);
  Problem<Tube> problem{{}, {0, 1, 10}, {stream, Boundary<Tube>::back_pressure(1)}, stream};
  const auto result = Moving<3>{}.advance(problem, 20);
  check_run(result.summary);
  CHECK(norm(result.solution(0.97) - stream) < 1e-12);
  problem.boundaries.right = Boundary<Tube>::supersonic_outflow();
  CHECK(Moving<3>{}.advance(problem, 20).summary.status == Status::subsonic_outflow);
}

TEST_CASE("moving: observers see the chosen times and can stop the run") {
  std::vector<double> times;
  const Moving<2> fitter{.options = {.output_times = {0.1, 0, 0.05, 0.15}},
                         .observer = [&](const Step<Tube>& step) {
                           if (step.output) {
                             times.push_back(step.solution().time());
                           }
                           return step.time < 0.1;
                         }};
  const auto result = fitter.advance(sod(20), 0.2);
  CHECK(result.summary.status == Status::stopped);
  CHECK(times == std::vector{0.0, 0.05, 0.1});
  CHECK(std::abs(position(Moving<3>{}.advance(sod(33), result.solution, 0.2), 3) - 0.850431146406) <
        1e-6);
}

TEST_CASE("moving: a sharpened profile has true jumps, and can be advanced") {
  const auto captured = Moving<1>{}.capture(sod(200), 0.15).solution;
  const auto at = [](std::size_t i) { return (static_cast<double>(i) + 0.5) / 200; };
  const auto sharp =
      sharpen(Tube{}, {200, at, [&](std::size_t i) { return captured(at(i)); }}, {.time = 0.15});
  REQUIRE(sharp.fronts().size() == 2);
  CHECK(std::abs(sharp.level_set(0.5 + 0.15 * 1.752156)) < 1e-3);
  CHECK(sharp(sharp.fronts()[1].position + 1e-9)[0] == doctest::Approx(0.125).epsilon(1e-3));
  CHECK(sharp(sharp.fronts()[1].position - 1e-9)[0] == doctest::Approx(0.26557).epsilon(1e-2));
  CHECK(std::abs(position(Moving<2>{}.advance(sod(100), sharp, 0.2), 1) - 0.850431) < 1e-3);
}

}  // namespace moving_1d_tests
