// Steady shocks in kinked, steep and twice-choked ducts, against the area-Mach relation.
#include <doctest/doctest.h>

#include "support/nozzles.hpp"

namespace steady_duct_tests {

using namespace tube_cases;

std::vector<double> shocks(int degree, const Problem<Tube>& problem) {
  const auto result = fit(degree, problem);
  REQUIRE_MESSAGE(result.summary.succeeded(), result.summary.message);
  return places(result.solution);
}

TEST_CASE("ducts: a kinked throat, a steep nozzle, and a shock in the last cell" *
          doctest::test_suite("slow")) {
  const auto shock = [](double gamma, const Grid<1>& grid,
                        const std::function<double(double)>& area, double back) {
    const Tube gas{gamma};
    return shocks(3, {.equations = gas,
                      .grid = grid,
                      .boundaries = {End::total_conditions(1, 1), End::back_pressure(back)},
                      .initial = gas.state(1, 0, 1),
                      .area = area})
        .at(0);
  };
  CHECK(
      std::abs(shock(
                   1.4, {0, 3, 20}, [](double x) { return x < 1 ? 3 - 2 * x : (x + 1) / 2; }, 0.9) -
               1.19752) < 1e-5);
  CHECK(std::abs(shock(
                     1.35, {-1, 3, 92},
                     [](double x) { return 1 + (x < 0 ? 13.4 : 39.8 / 9) * x * x; }, 0.1335) -
                 1.526) < 1e-4);
  CHECK(std::abs(
            shock(
                1.4, {0, 3, 20}, [](double x) { return 1 + 2.2 * (x - 1.5) * (x - 1.5); }, 0.22) -
            2.96147) < 1e-5);
}

TEST_CASE("ducts: a second throat holds a second shock") {
  const auto area = [](double x) {
    return x < 1 ? 1 + 2 * x * x
                 : (x < 3 ? 3 - 1.5 * std::pow(std::sin((x - 1) * std::numbers::pi / 4), 2)
                          : 1.5 + (x - 3) * (x - 3));
  };
  const std::vector<double> found = shocks(3, nozzle({}, {-1, 5, 30}, area, 1.5, 4.2, 1 / 1.5));
  REQUIRE(found.size() == 2);
  // The first loses just so much total pressure that the wider throat chokes too.
  CHECK(recovery(1.4, mach_at(1.4, area(found[0]), true)) ==
        doctest::Approx(1 / 1.5).epsilon(1e-5));
  CHECK(found[1] == doctest::Approx(4.2).epsilon(1e-5));
}

TEST_CASE("ducts: with any flux, a supersonic exit ignores a back pressure" *
          doctest::test_suite("slow")) {
  const auto area = [](double x) { return 1 + x * x; };
  const double exact = std::pow(1 + 0.2 * std::pow(mach_at(1.4, 5, true), 2), -3.5);
  Problem<Tube> problem = nozzle({}, {-1, 2, 30}, area, 1, 2);
  for (const double back : {1e-3, 0.1, 0.24}) {  // 0.2433 holds a shock in the exit
    CAPTURE(back);
    problem.boundaries.right = End::back_pressure(back);
    for (const auto& [solution, summary] :
         {ShockFitter<2, Rusanov<Tube>>{}.fit(problem), ShockFitter<2, Hllc<Tube>>{}.fit(problem),
          ShockFitter<2, Roe<Tube>>{}.fit(problem)}) {
      REQUIRE_MESSAGE(summary.succeeded(), summary.message);
      CHECK(std::abs(Tube{}.pressure(solution(2.0)) / exact - 1) < 1e-3);
    }
  }
}

TEST_CASE("ducts: random nozzles" * doctest::test_suite("slow")) {
  // The captured shocks of two travel for long. The third's capture has a ripple at its throat.
  std::vector<int> seeds{252, 1070, 126};
  for (int seed = 0; seed < flows::sweep_size(12); ++seed) {
    seeds.push_back(seed);
  }
  for (const int seed : seeds) {
    CAPTURE(seed);
    const NozzleTrial trial = random_nozzle(seed);
    const std::vector<double> found = shocks(trial.degree, trial.problem);
    REQUIRE(found.size() == 1);
    CHECK(std::abs(found[0] - trial.shock) < 0.03);
  }
}

}  // namespace steady_duct_tests
