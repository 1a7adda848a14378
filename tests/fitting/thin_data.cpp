// Heaters and throats that fall between the quadrature points, against Rayleigh's flow and the
// area-Mach relation.
#include <doctest/doctest.h>

#include <xdgfit/run/data_defects.hpp>

#include "io/scratch_files.hpp"
#include "support/thin_ducts.hpp"

namespace thin_data_tests {

using namespace tube_cases;
using flows::mentions;

const double bell_heat = 420.006 * 0.0038 * std::sqrt(std::numbers::pi);

Solution<Tube> solved(const Problem<Tube>& problem, const Options& options = {}) {
  const auto result = fit(3, problem, options);
  REQUIRE_MESSAGE(result.summary.succeeded(), result.summary.message);
  return result.solution;
}

TEST_CASE("thin data: a steady heater adds all its heat, on a held grid too") {
  for (const Options& options : {Options{}, {.accuracy = 1e-5}, {.hold_grid = true}}) {
    const auto even = solved(heated_duct(2.7, 2.9, top_hat(2.9, 0.361, 0.541)).problem, options);
    CHECK(std::abs(Tube{}.pressure(even(1.0)) - 1.537269) < 1e-6);
    const ThinDuct thin = heated_duct(2.19, bell_heat, bell(bell_heat, 0.664, 0.0038));
    CHECK(std::abs(Tube{}.pressure(thin.exit) - 1.7958) < 1e-4);
    CHECK(thin.error(solved(thin.problem, options)) < 1e-6);
  }
}

TEST_CASE("thin data: a thin throat chokes" * doctest::test_suite("slow")) {
  const Problem<Tube> thin = throttled_duct(0.52, 0.312, 0.0065, 0.7).problem;
  const Solution<Tube> flow = solved(thin);
  CHECK(std::abs(flow(0.0)[1] - 0.38889) < 1e-5);
  CHECK(places(flow).size() == 1);
  const Problem<Tube> wider = throttled_duct(0.45, 0.317, 0.024, 0.7).problem;
  CHECK(std::abs(solved(wider, {.accuracy = 1e-3})(0.0)[1] - 0.44560) < 1e-5);

  // The cells of an earlier solution do not serve a throat in another place.
  const ThinDuct moved = throttled_duct(0.52, 0.662, 0.002, 0.7);
  const auto warm = ShockFitter<3>{}.fit(moved.problem, flow);
  CHECK(warm.summary.succeeded());
  CHECK(moved.error(warm.solution) < 1e-4);
}

TEST_CASE("thin data: a shock that just fails to stand behind a throat leaves the duct") {
  // It would stand at the back pressure 0.629.
  for (const int degree : {2, 3}) {
    const ThinDuct duct = throttled_duct(0.3136, 0.384, 0.033, 0.61);
    const auto result = fit(degree, duct.problem, {.accuracy = 1e-3});
    REQUIRE_MESSAGE(result.summary.succeeded(), result.summary.message);
    CHECK(duct.error(result.solution) < 1e-3);
  }
}

TEST_CASE("thin data: a held grid that hides a throat is no success") {
  const Problem<Tube> problem = throttled_duct(0.3, 0.3214, 0.001, 0.7).problem;
  const Options held{.hold_grid = true};
  for (const Summary& summary :
       {fit(3, problem, held).summary, run(2, problem, 0.1, true, held).summary}) {
    CHECK(summary.status == Status::unresolved);
    CHECK(mentions(summary.message, "does not resolve the area"));
  }
}

TEST_CASE("thin data: seeded heaters and throats" * doctest::test_suite("slow")) {
  const int n = flows::sweep_size(144);
  int n_failed = 0;
  for (int seed = 0; seed < n; ++seed) {
    CAPTURE(seed);
    const ThinDuct duct = random_thin_duct(seed);
    const int digits = seed / 4 % 6 + 1;
    const auto accuracy = digits > 1 ? std::optional(std::pow(10, -digits)) : std::nullopt;
    const auto [solution, summary] = fit(2 + seed / 24 % 3, duct.problem, {.accuracy = accuracy});
    n_failed += summary.succeeded() ? 0 : 1;
    CHECK((!summary.succeeded() || duct.error(solution) < accuracy.value_or(1e-2)));
  }
  CHECK(n_failed <= 0.03 * n);
}

TEST_CASE("thin data: the defects of the rules show a source that they miss") {
  Problem<Tube> problem = heated_duct(2.7, 2.9, {}).problem;
  const auto defects = [&] {
    const auto start = detail::initial_profile(problem);
    const auto model = detail::make_model(problem, {}, start, true);
    return detail::data_defects(model, detail::projected(model, start, model.domain, {}, 1));
  };
  CHECK(defects()[6] == State<Tube>{});
  // Between the two middle points of the cell's four.
  problem.source = bell(1, 0.325, 0.002);
  CHECK(defects()[6][2] == doctest::Approx(1 / 0.05).epsilon(0.2));
  CHECK(defects()[5][2] < 1e-12);
}

double energy(const Solution<Tube>& solution) {
  return solution.integrate([](double, const State<Tube>& u) { return u[2]; });
}

TEST_CASE("thin data: a heater in a closed tube adds all its heat" * doctest::test_suite("slow")) {
  Problem<Tube> tube = layers({}, 20, {Tube{}.state(1.4, 0, 1)}, {});
  const int plain_steps = run(2, tube, 0.2).summary.iterations;
  const auto added = [&](const Source<Tube>& source) {
    tube.source = source;
    const auto [solution, summary] = run(2, tube, 0.2, false);
    REQUIRE_MESSAGE(summary.succeeded(), summary.message);
    CHECK(summary.iterations < 5 * plain_steps);
    return (energy(solution) - 2.5) / 0.2;
  };
  CHECK(std::abs(added(top_hat(0.3, 0.361, 0.541)) / 0.3 - 1) < 1e-10);
  CHECK(std::abs(added(top_hat(0.1, 0.3211, 0.3221)) / 0.1 - 1) < 1e-10);
  CHECK(std::abs(added(bell(0.1, 0.664, 0.001)) / 0.1 - 1) < 1e-7);
  const auto moving = [](const State<Tube>& u, double x, double t) {
    return top_hat(0.3, 0.161 + t, 0.341 + t)(u, x, t);
  };
  CHECK(std::abs(added(moving) / 0.3 - 1) < 1e-3);
  const auto late = [](const State<Tube>& u, double x, double t) {
    return t > 0.1 ? bell(0.2, 0.664, 0.001)(u, x, t) : State<Tube>{};
  };
  CHECK(std::abs(added(late) / 0.1 - 1) < 1e-7);
}

TEST_CASE("thin data: a time-accurate run settles on the steady flow" *
          doctest::test_suite("slow")) {
  const ThinDuct heater = heated_duct(2.19, bell_heat, bell(bell_heat, 0.664, 0.0038));
  CHECK(heater.error(run(3, heater.problem, 4.0).solution) < 1e-4);

  ThinDuct throat = throttled_duct(0.52, 0.312, 0.0065, 0.7);
  throat.problem.initial = throat.exit;
  throat.problem.grid = {0.2, 0.45, 5};
  const auto [solution, summary] = run(2, throat.problem, 1.5);
  REQUIRE_MESSAGE(summary.succeeded(), summary.message);
  CHECK(solution(0.2)[1] == doctest::Approx(0.38889).scale(0).epsilon(2e-2));
}

TEST_CASE("thin data: a heated run is stored, and goes on as if unbroken") {
  const Problem<Tube> problem = heated_duct(2.7, 1, top_hat(1, 0.361, 0.541)).problem;
  const ShockFitter<2, Godunov<Tube>, ShockSpeedIndicator, Rk4> fitter{
      .options = {.output_times = {0.05}}};
  const scratch_files::Folder folder;
  const auto path = folder.path() / "heated.xdg";
  save_checkpoint(path, fitter.advance(problem, 0.05).solution);
  const auto resumed = fitter.advance(problem, load_checkpoint(path, Tube{}), 0.1);
  CHECK(norm(resumed.solution(0.55) - fitter.advance(problem, 0.1).solution(0.55)) < 1e-11);
}

}  // namespace thin_data_tests
