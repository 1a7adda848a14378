// Data that fall between the quadrature points of a 2D grid, and sources ahead of the shock.
#include <doctest/doctest.h>

#include <xdgfit/run/data_defects.hpp>

#include "support/flows.hpp"

namespace thin_plane_tests {

using namespace flows;
using Edge = Boundary<Plane>;

const State<Plane> stream = Plane{}.state(1.4, {3, 0}, 1);
const double root_pi = std::sqrt(std::numbers::pi);

double bell(double x, double width) { return std::exp(-x * x / (width * width)); }

Problem<Plane> channel() {
  return {{},
          {{0, 1, 8}, {0, 0.5, 4}},
          {stream, Edge::supersonic_outflow(), Edge::wall(), Edge::wall()},
          stream};
}

/// It adds 0.1 in all.
State<Plane> spot(const State<Plane>& /*u*/, const Point<2>& x, double /*t*/) {
  return {0, 0, 0,
          0.1 * bell(norm(x - Point<2>{0.69, 0.31}), 0.008) / std::pow(0.008 * root_pi, 2)};
}

/// It brings 3 * 0.3 * 0.004 * sqrt(pi) more mass.
State<Plane> streak(const Point<2>& x) {
  return Plane{}.state(1.4 + 0.3 * bell(x[1] - 0.31, 0.004), {3, 0}, 1);
}

/// What leaves a channel, beyond the plain stream's flux.
State<Plane> gain(const Result<Plane>& result) {
  REQUIRE_MESSAGE(result.summary.succeeded(), result.summary.message);
  constexpr int n = 4096;
  State<Plane> sum = Plane{}.flux(stream, Point<2>{-0.5, 0});
  for (int k = 0; k < n; ++k) {
    sum += Plane{}.flux(result.solution({1, 0.5 * (k + 0.5) / n}), Point<2>{0.5 / n, 0});
  }
  return sum;
}

TEST_CASE("thin data: a hot spot, a slab and a streak in a channel" * doctest::test_suite("slow")) {
  Problem<Plane> heated = channel();
  heated.source = spot;
  CHECK(std::abs(gain(Steady<2, Plane>{}.capture(heated))[3] / 0.1 - 1) < 1e-2);
  const Summary held = Steady<2, Plane>{.options = {.hold_grid = true}}.capture(heated).summary;
  CHECK(held.status == Status::unresolved);
  CHECK(mentions(held.message, "does not resolve the source"));

  heated.source = [](const State<Plane>&, const Point<2>& x, double) {
    return State<Plane>{0, 0, 0, x[0] > 0.361 && x[0] < 0.541 ? 2.9 / 0.18 : 0};
  };
  CHECK(std::abs(gain(Steady<2, Plane>{}.capture(heated))[3] / 1.45 - 1) < 2e-2);

  Problem<Plane> streaked = channel();
  streaked.boundaries.left = streak;
  CHECK(std::abs(gain(Steady<2, Plane>{}.fit(streaked))[0] / (0.0036 * root_pi) - 1) < 1e-2);
}

TEST_CASE("thin data: a hot spot in a closed box" * doctest::test_suite("slow")) {
  Problem<Plane> box = channel();
  box.boundaries.left = box.boundaries.right = Edge::wall();
  box.initial = Plane{}.state(1.4, {}, 1);
  box.source = spot;
  const auto [solution, summary] = Moving<2, Plane>{}.advance(box, 0.02);
  REQUIRE_MESSAGE(summary.succeeded(), summary.message);
  const double energy =
      solution.integrate([](const Point<2>&, const State<Plane>& u) { return u[3]; });
  CHECK(std::abs((energy - 1.25) / (0.1 * 0.02) - 1) < 2e-2);
}

TEST_CASE("thin data: cells are split at a wall's bump, and at a streak in the stream" *
          doctest::test_suite("slow")) {
  const auto cell_at = [](const Problem<Plane>& problem, const Point<2>& x) {
    const auto start = detail::initial_profile(problem);
    auto model = detail::make_model(problem, {}, start, true);
    detail::resolve_data(model, start, {}, 0, 0);
    return detail::spacing_at(model.domain->cells, x);
  };
  Problem<Plane> problem = channel();
  problem.body = Body::contour({{-1, 0.1}, {-1, -1}, {2, -1}, {2, 0.1}}, 0);
  CHECK(cell_at(problem, {0.43, 0.1}) == 0.125);
  problem.body = Body::contour(
      {{-1, 0.1}, {-1, -1}, {2, -1}, {2, 0.1}, {0.44, 0.1}, {0.43, 0.103}, {0.42, 0.1}}, 0);
  CHECK(cell_at(problem, {0.43, 0.1}) < 0.04);

  problem = blunt(3, 4);
  problem.upstream = streak;
  CHECK(cell_at(problem, {-1.5, 0.31}) < 0.04);
  CHECK(cell_at(problem, {-1.5, 2.01}) == 0.25);
}

TEST_CASE("thin data: a step with a slope behind it is no bump") {
  Problem<Plane> problem = channel();
  problem.boundaries.left = [](const Point<2>& x, double t) {
    const double depth = x[1] - 0.2 - t;
    return Plane{}.state(depth < 0 ? 1.4 : 3 - depth, {3, 0}, 1);
  };
  const auto start = detail::initial_profile(problem);
  auto model = detail::make_model(problem, {}, start, false);
  detail::resolve_data(model, start, {}, 0, 0.2);
  CHECK(model.domain->cells.n_cells() == 32);
}

TEST_CASE("thin data: the defects of the rules show a step in a boundary's state") {
  Problem<Plane> problem = channel();
  problem.boundaries.left = [](const Point<2>& x) {
    return Plane{}.state(x[1] < 0.05 ? 2.4 : 1.4, {3, 0}, 1);
  };
  const auto start = detail::initial_profile(problem);
  const auto model = detail::make_model(problem, {}, start, true);
  const auto defects =
      detail::data_defects(model, detail::projected(model, start, model.domain, {}, 0));
  // Two points take half of the face for the dense gas, which has 0.4 of it.
  CHECK(defects[0][0] == doctest::Approx(0.1 * 3 / 0.125));
  CHECK(norm(defects[8]) < 1e-12);
}

TEST_CASE("sources: one that acts ahead of the shock is refused" * doctest::test_suite("slow")) {
  Problem<Plane> problem = blunt(4, 5);
  problem.source = [](const State<Plane>&, const Point<2>& x, double) {
    return State<Plane>{0, 0, 0, 5 * bell(norm(x - Point<2>{-1.8, 0.5}), 0.1)};
  };
  CHECK(mentions(refusal([&] { return Steady<2, Plane>{}.fit(problem); }), "ahead of the shock"));
  const Solution<Plane> plain = Steady<2, Plane>{}.fit(blunt(4, 5)).solution;
  CHECK(mentions(refusal([&] { return Moving<2, Plane>{}.advance(problem, plain, 0.01); }),
                 "ahead of the shock"));

  problem.source = [](const State<Plane>& u, const Point<2>&, double) {  // only hot gas radiates
    return State<Plane>{0, 0, 0, -0.1 * std::pow(Plane{}.pressure(u) / u[0] - 1 / 1.4, 2)};
  };
  CHECK(Steady<2, Plane>{}.fit(problem).summary.succeeded());

  problem.source = [](const State<Plane>& u, const Point<2>&, double) {  // gravity
    return State<Plane>{0, 0, -0.02 * u[0], -0.02 * u[2]};
  };
  problem.upstream = [](const Point<2>& x) {  // an atmosphere that follows it
    const double pressure = std::exp(-0.028 * x[1]);
    return Plane{}.state(1.4 * pressure, {4, 0}, pressure);
  };
  CHECK(Steady<2, Plane>{}.fit(problem).summary.succeeded());
}

}  // namespace thin_plane_tests
