// What a run has tried and given up, as the summary tells it.
#include "support/networks.hpp"

namespace fallback_tests {

using namespace flows;

Summary converged(const Result<Plane>& result) {
  const Summary& summary = result.summary;
  REQUIRE_MESSAGE(summary.succeeded(), summary.message);
  int steps = 0;
  for (const Attempt& attempt : summary.attempts) {
    steps += attempt.iterations;
  }
  CHECK(steps == summary.iterations);
  CHECK(summary.attempts.back().status == Status::converged);
  return summary;
}

TEST_CASE("fallbacks: a clean fit has none") {
  CHECK(converged(fit_at(2, blunt(4, 4))).fallbacks.empty());
  CHECK(Steady<2>{}.fit(nozzle(0.75, 20)).summary.fallbacks.empty());
  CHECK(Steady<2>{}.capture(nozzle(0.75, 20)).summary.fallbacks.empty());
}

TEST_CASE("fallbacks: viscosity at a corner" * doctest::test_suite("slow")) {
  const Summary summary =
      converged(fit_at(1, in_stream(Body::rounded_box({{0, -1}, {3, 1}}, 0), 4, true)));
  CHECK(count_of(summary.fallbacks, FallbackKind::viscosity) == 1);
  CHECK(!summary.viscous_cells.empty());
}

TEST_CASE("fallbacks: waves that cannot be predicted, with the cause") {
  Problem<Plane> problem = over_floor({}, 2, {{0, 1, 4}, {0, 1, 4}});
  problem.upstream = {};
  problem.initial = [](const Point<2>& x) {
    return Plane{}.state(1.4, {x[1] < 0.75 ? 2 : 0, 0}, 1);
  };
  problem.boundaries.left = problem.boundaries.right = problem.initial;
  const Summary summary = converged(fit_at(1, problem));
  REQUIRE(summary.fallbacks.size() == 1);
  CHECK(to_string(summary.fallbacks[0].kind) == "dropped_waves");
  CHECK(mentions(summary.fallbacks[0].message, "at rest"));
}

TEST_CASE("fallbacks: an estimate that does not fit in memory") {
  const Problem<Tube> problem = nozzle(0.75, 20);
  const auto fallbacks = [&](double bytes) {
    const Summary summary = Steady<3>{.options = {.memory_limit = bytes}}.fit(problem).summary;
    CHECK_MESSAGE(summary.succeeded(), summary.message);
    return count_of(summary.fallbacks, FallbackKind::no_estimate);
  };
  CHECK(fallbacks(3e5) == 1);  // degree 3 needs 260 kB, and the estimate at degree 5 needs 510
  CHECK(fallbacks(6e5) == 0);
}

TEST_CASE("fallbacks: an extension that succeeds is an attempt" * doctest::test_suite("slow")) {
  const auto flared = [](const Point<2>& x) {
    return x[0] < 0 ? norm(x) - 1 : x[1] - 1 - std::max(0.0, (x[0] - 2) * tangent(20));
  };
  const Summary summary =
      converged(fit_at(2, on_grid(flared, 5, {{-1.5, 4, 28}, {0, 4, 20}}, true)));
  REQUIRE(summary.attempts.size() == 2);
  CHECK(mentions(summary.attempts[0].start, "the walls' waves"));
  CHECK(summary.attempts[0].status == Status::converged);
  CHECK(count_of(summary.fallbacks, FallbackKind::dropped_waves) == 0);
}

}  // namespace fallback_tests
