// 1D shocks that form, enter or are born during a run, and fronts that multiply.
#include <doctest/doctest.h>

#include <map>

#include "support/tubes.hpp"

namespace moving_birth_tests {

using namespace tube_cases;
using std::numbers::pi;

template <class E>
Solution<E> finished(const Result<E>& result) {
  REQUIRE_MESSAGE(result.summary.status == Status::finished, result.summary.message);
  CHECK(result.summary.conservation_error < 1e-9);
  return result.solution;
}

template <class E>
double only_shock(const Result<E>& result) {
  const std::vector<double> shocks = places(finished(result));
  REQUIRE(shocks.size() == 1);
  return shocks[0];
}

TEST_CASE("births: a periodic wave breaks, and its shock keeps its number round the domain") {
  const auto round = Boundary<Burgers>::periodic();
  const Problem<Burgers> wave{
      {}, {0, 2 * pi, 40}, {round, round}, [](double x, double) { return 0.5 + std::sin(x); }};
  CHECK(run(3, wave, 0.6).solution.fronts().empty());
  CHECK(std::abs(only_shock(run(3, wave, 2)) - pi - 1) < 1e-6);
  const auto late = run(3, wave, 7);
  CHECK(std::abs(only_shock(late) - (3.5 - pi)) < 1e-6);
  CHECK(late.summary.paths.front().id == late.solution.fronts()[0].id);
}

TEST_CASE("births: a periodic tube is the mirror image of one between walls") {
  const Tube gas;
  const State<Tube> high = gas.state(1, 0, 1);
  const State<Tube> low = gas.state(0.125, 0, 0.1);
  Problem<Tube> ring = layers(gas, 30, {low, high, low}, {0.25, 0.75});
  const auto walled = finished(run(2, ring, 0.2));
  ring.boundaries = {End::periodic(), End::periodic()};
  const auto joined = finished(run(2, ring, 0.2));
  REQUIRE(places(joined).size() == 2);
  CHECK(places(joined)[0] == doctest::Approx(places(walled).at(0)).epsilon(1e-5));
  ring.boundaries.right = End::wall();
  CHECK(flows::mentions(flows::refusal([&] { return run(2, ring, 0.1); }), "make both periodic"));
}

TEST_CASE("births: Noh's shocks from the origin" * doctest::test_suite("slow")) {
  for (const int dimension : {2, 3}) {
    CHECK(std::abs(only_shock(run(3, noh(dimension, 100), 0.6)) - 0.2) < 1e-4);
  }
}

TEST_CASE("births: Sedov's blasts" * doctest::test_suite("slow")) {
  CHECK(std::abs(only_shock(run(3, sedov(1, 50, 0.001), 1)) - 0.5) < 1e-3);
  CHECK(std::abs(only_shock(run(3, sedov(1, 100, 0.001), 1)) - 0.5) < 1e-3);
  CHECK(std::abs(only_shock(run(3, sedov(2, 100, 0.02), 1)) - 0.75) < 1e-3);
  CHECK(std::abs(only_shock(run(3, sedov(3, 100, 0.05), 1)) - 1) < 1e-3);
}

TEST_CASE("births: Woodward and Colella's blast waves" * doctest::test_suite("slow")) {
  const auto result = run(3, blast_waves(200), 0.038);
  const auto coarse = finished(result);
  CHECK(places(coarse).size() == 2);
  CHECK(places(coarse, FrontKind::contact).size() == 3);
  CHECK(result.summary.handovers.empty());
  const auto fine = finished(run(3, blast_waves(400), 0.038));
  CHECK(fine.integrate(
            [&](double x, const State<Tube>& u) { return std::abs(u[0] - coarse(x)[0]); }) < 2e-3);

  // A tube that goes on to the left is the reference for its end.
  Problem<Tube> open = blast_waves(100);
  open.boundaries.left = End::non_reflecting();
  const auto cut = finished(run(2, open, 0.038));
  open.grid = {-1.5, 1, 250};
  const auto whole = finished(run(2, open, 0.038));
  CHECK(places(cut).at(0) == doctest::Approx(places(whole).at(0)).epsilon(1e-3));
}

TEST_CASE("births: an accelerating piston's shock converges" * doctest::test_suite("slow")) {
  const double fine = only_shock(run(3, piston(200), 1.4));
  for (const int cells : {25, 50, 100}) {
    CHECK(std::abs(only_shock(run(3, piston(cells), 1.4)) - fine) < 0.1 / (cells * cells));
  }
}

TEST_CASE("births: a piston that starts at once, withdraws, or outruns the gas") {
  const Tube gas;
  const State<Tube> rest = gas.state(1.4, 0, 1);
  const auto driven = [&](double speed, double time) {
    return run(
        2,
        Problem<Tube>{gas,
                      {0, 1, 20},
                      {rest, End::piston([=](double t) { return t < 0.05 ? 0 : speed; }, 0.6)},
                      rest},
        0.05 + time);
  };
  const auto pushed = driven(-1.25, 0.2);  // a Mach 2 shock
  CHECK(only_shock(pushed) == doctest::Approx(0.2).epsilon(1e-9));
  CHECK(places(pushed.solution, FrontKind::piston).at(0) == doctest::Approx(0.35).epsilon(1e-12));
  CHECK(!pushed.solution.contains(0.4));
  CHECK(gas.pressure(finished(driven(1, 0.3))(0.85)) ==
        doctest::Approx(std::pow(0.8, 7)).epsilon(1e-4));
  CHECK(places(finished(driven(7, 0.05)), FrontKind::vacuum_edge).at(0) == doctest::Approx(0.85));
  CHECK(driven(1, 1).summary.status == Status::front_left_domain);
}

TEST_CASE("births: a vacuum's edges are fronts") {
  const Tube gas{2.78};
  const State<Tube> left = gas.state(1, -14.7, 1);
  const State<Tube> right = gas.state(101, 0.0853, 0.0103);
  const Problem<Tube> problem{gas, {0, 1, 47}, {left, right}, sharp_jump(left, right, 0.5)};
  const auto solution = finished(run(3, problem, 0.0244));
  CHECK(places(solution, FrontKind::vacuum_edge).at(0) ==
        doctest::Approx(0.5 + 0.0244 * (std::sqrt(2.78) / 0.89 - 14.7)));
  CHECK(riemann_error(solution, problem) < 1e-6);
  CHECK(positive(solution));
  CHECK(solution(0.4)[0] < 1e-20);
}

TEST_CASE("births: a vacuum reaches an outflow, or is fed through a valve") {
  const Tube gas;
  Problem<Tube> problem = layers(gas, 10, {gas.state(1, 0, 1), gas.state(1, 20, 1)}, {0.5});
  problem.boundaries.right = End::supersonic_outflow();
  finished(run(2, problem, 0.06));
  problem = layers(gas, 10, {gas.state(1, 20, 1)}, {});
  problem.boundaries = {End::custom([&](const BoundaryPoint<Tube>& at) {
                          return at.time < 0.01 ? gas.reflect(at.interior, at.normal)
                                                : gas.state(1, 2, 1);
                        }),
                        End::supersonic_outflow()};
  CHECK(finished(run(2, problem, 0.03))(0.005)[0] == doctest::Approx(1).epsilon(1e-3));
}

TEST_CASE("births: fronts meet at a time so late that it has few digits left") {
  Problem<Tube> problem =
      layers({}, 10, {Tube{}.state(1, 0, 1), Tube{}.state(0.125, 0, 0.1)}, {0.5});
  const double early = only_shock(run(2, problem, 0.35));
  problem.start_time = 1e7;
  CHECK(only_shock(run(2, problem, 1e7 + 0.35)) == doctest::Approx(early).epsilon(1e-5));
}

TEST_CASE("births: a captured shock in the initial data gives one front") {
  const State<Tube> rest = Tube{}.state(1, 0, 1);
  const State<Tube> behind = Tube{}.state(27.0 / 7, 20.0 / 9 * std::sqrt(1.4), 31.0 / 3);
  Problem<Tube> problem{{}, {0, 1, 50}, {behind, rest}, sharp_jump(behind, rest, 0.1)};
  problem.initial = run(3, problem, 0.1, false).solution;
  const auto result = run(3, problem, 0.05);
  CHECK(result.solution.fronts().size() == 1);
  CHECK(std::abs(only_shock(result) - 0.1 - 0.45 * std::sqrt(1.4)) < 1e-3);
}

void check_trial(const Trial& trial, bool riemann) {
  const auto result = run(trial.degree, trial.problem, trial.time);
  CHECK(positive(finished(result)));
  CHECK(result.summary.iterations <=
        10 * run(trial.degree, trial.problem, trial.time, false).summary.iterations);
  if (riemann && trial.degree > 1) {
    CHECK(riemann_error(result.solution, trial.problem) < 1e-2);
  }
}

TEST_CASE("births: crowded fronts are released, and the steps stay bounded" *
          doctest::test_suite("slow")) {
  const Tube gas;
  const Problem<Tube> thin =
      layers(gas, 20, {gas.state(1, -0.9, 1), gas.state(1e-4, -3, 2e-4)}, {0.5});
  check_trial({thin, 4, 0.7}, false);
  const Tube soft{1.3};
  check_trial({layers(soft, 86,
                      {soft.state(0.0101, -5.25, 0.0559), soft.state(55.7, -4.44, 113),
                       soft.state(0.145, -0.0932, 0.029)},
                      {0.43, 0.568}),
               4, 0.0728},
              false);

  const Summary summary = run(4, thin, 0.7).summary;
  REQUIRE(!summary.handovers.empty());
  CHECK(flows::mentions(summary.message, "left to capturing"));
  std::map<int, PathPoint> last;
  for (const PathPoint& point : summary.paths) {
    const PathPoint& before = last.try_emplace(point.id, point).first->second;
    const bool steepens = before.kind == FrontKind::fan_edge && point.kind == FrontKind::shock;
    CHECK((before.kind == point.kind || steepens));
    CHECK(std::abs(before.position - point.position) < 0.05);
    last[point.id] = point;
  }
}

TEST_CASE("births: random Riemann problems and layers between walls" *
          doctest::test_suite("slow")) {
  const int count = flows::sweep_size(15);
  for (int seed = 0; seed < count; ++seed) {
    CAPTURE(seed);
    check_trial(random_riemann(seed), true);
    if (seed < count * 2 / 5) {
      check_trial(random_layers(seed), false);
    }
  }
}

TEST_CASE("births: a vacuum that opens in sloped gas is conserved" * doctest::test_suite("slow")) {
  for (const int seed : {52, 70}) {
    CAPTURE(seed);
    check_trial(random_layers(seed), false);
  }
}

// In these a step goes wrong in an element that is frozen beside a wall.
TEST_CASE("births: violent layers between walls keep their energy" * doctest::test_suite("slow")) {
  const auto energy = [](const Result<Tube>& result) {
    return finished(result).integrate([](double, const State<Tube>& u) { return u[2]; });
  };
  for (const int seed : {31, 237, 293, 322}) {
    CAPTURE(seed);
    Trial trial = random_layers(seed);
    trial.problem.grid = {0, 1, 12};
    const int degree = 3 + seed % 2;
    CHECK(std::abs(energy(run(degree, trial.problem, 3 * trial.time)) /
                       energy(run(degree, trial.problem, 0)) -
                   1) < 1e-10);
  }
}

}  // namespace moving_birth_tests
