// The limit on wall time. An observer waits it out at a chosen step, so no test races the clock.
#include <algorithm>
#include <chrono>
#include <thread>

#include "support/networks.hpp"

namespace time_limit_tests {

using namespace flows;

// Runs with ever longer limits until one lets the run reach the step at which it `waits`.
template <class Fitter, class Waits, class Run>
auto waited_out(Fitter fitter, const Waits& waits, const Run& run) {
  for (double limit = 0.05;; limit *= 4) {
    REQUIRE(limit < 1000);
    int waited = 0;
    int last = 0;
    fitter.options.max_seconds = limit;
    fitter.observer = [&](const auto& step) {
      last = step.step;
      if (waited == 0 && waits(step)) {
        waited = step.step;
        std::this_thread::sleep_for(std::chrono::duration<double>(limit));
      }
      return true;
    };
    auto result = run(fitter);
    REQUIRE(result.summary.status == Status::time_limit);
    if (waited > 0) {
      CHECK(last == waited);
      CHECK(mentions(result.summary.message, "max_seconds"));
      return result;
    }
  }
}

const auto third = [](const Record& step) { return step.step == 3; };

TEST_CASE("time limit: every kind of run takes no further step, and resumes as if unbroken") {
  const auto check = [](const auto& fitter, const auto& run, double round_off = 0) {
    const auto cut = waited_out(fitter, third, [&](const auto& limited) { return run(limited); });
    const auto rest = run(fitter, cut.solution);
    CAPTURE(rest.summary.message);
    CHECK(rest.summary.succeeded());
    CHECK(std::ranges::equal(coefficients(rest.solution), coefficients(run(fitter).solution),
                             [&](double a, double b) { return std::abs(a - b) <= round_off; }));
  };
  check(Steady<2>{},
        [](const auto& f, const auto&... from) { return f.fit(nozzle(0.75, 20), from...); });
  check(Steady<2>{},
        [](const auto& f, const auto&... from) { return f.capture(nozzle(0.75, 20), from...); });
  check(Steady<1, Plane>{},
        [](const auto& f, const auto&... from) { return f.fit(blunt(4, 4), from...); });
  // With moving fronts in 1D, the last bit may differ.
  check(
      Moving<2>{},
      [](const auto& f, const auto&... from) { return f.advance(sod(20), from..., 0.2); }, 1e-12);
  check(Moving<2>{},
        [](const auto& f, const auto&... from) { return f.capture(sod(20), from..., 0.2); });
  check(Moving<1, Plane>{},
        [](const auto& f, const auto&... from) { return f.advance(noh(10), from..., 1.1); });
  const auto searched =
      waited_out(Paper<P0Indicator>{}, third, [](const auto& f) { return f.fit(paper_case()); });
  CHECK(searched.solution.fronts().at(0).position == doctest::Approx(0.5525));
}

TEST_CASE("time limit: during refinement, the best steady flow and its estimate are kept") {
  const Problem<Tube> problem = nozzle(0.75, 10);
  const auto refined = [](const Step<Tube>& step) { return step.solution().cells().size() > 10; };
  const auto [solution, summary] = waited_out(Steady<2>{.options = {.accuracy = 1e-9}}, refined,
                                              [&](const auto& f) { return f.fit(problem); });
  CHECK(solution.cells().size() == 10);
  CHECK(summary.residual < 1e-9);
  CHECK(std::abs(solution.fronts().at(0).position - 7.5622864007891) < 50 * summary.error_estimate);
  CHECK(summary.error_estimate < 1e-2);
}

TEST_CASE("time limit: one that ends before the first step leaves the start") {
  const Options options{.max_seconds = 1e-9};
  const auto steady = Steady<2, Plane>{.options = options}.fit(blunt(4, 100));
  CHECK(steady.summary.status == Status::time_limit);
  CHECK(steady.solution({-1.5, 1})[0] == 1.4);
  const auto moving = Moving<2>{.options = options}.advance(sod(20), 0.2);
  CHECK(moving.summary.status == Status::time_limit);
  CHECK(moving.solution(0.9)[0] == 0.125);
  const auto fitted = Steady<2>{}.fit(nozzle(0.75, 20)).solution;
  CHECK(coefficients(Steady<2>{.options = options}.fit(nozzle(0.7, 20), fitted).solution) ==
        coefficients(fitted));
  const auto speck =
      blunt(4, 100, Body::circle({-1.015, 0.035}, 0.011));  // within a 64th of the grid
  CHECK(Steady<2, Plane>{.options = options}.fit(speck).summary.status == Status::time_limit);
  CHECK(mentions(refusal([] { return Steady<2>{.options = {.max_seconds = -2}}.fit(sod(9)); }),
                 "max_seconds is -2"));
}

}  // namespace time_limit_tests
