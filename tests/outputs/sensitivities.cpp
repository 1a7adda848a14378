// Derivatives by the adjoint, against exact ones and against differences of fits.
#include "support/sensitivities.hpp"

#include "support/exact_outputs.hpp"
#include "support/networks.hpp"

namespace sensitivity_tests {

using namespace flows;
using Out = Output<Plane>;

TEST_CASE("sensitivities: a nozzle, by its boundaries, gas and shape") {
  const auto family = [](const Numbers& p) {
    Problem<Tube> problem = nozzle(p[0], 40);
    problem.equations = {p[1]};
    problem.initial = problem.equations.state(1, 0, 1);
    problem.grid = {0, p[3], 40};
    problem.area = [p](double x) { return 1 + p[2] * (x - 5) * (x - 5); };
    return problem;
  };
  const auto density = [](const State<Tube>& u) { return u[0]; };
  const Steady<4> fitter{
      .outputs = {Output<Tube>::front_position(), Output<Tube>::flux(DomainSide::right),
                  Output<Tube>::at(9.1, density),
                  Output<Tube>::flow_integral([](double, const State<Tube>& u) { return u[0]; })}};
  check_against_fits(fitter, family, {0.75, 1.3, 0.03, 9.7}, 1e-4, 1e-4);
}

TEST_CASE("sensitivities: in a plain duct the shock stays with that of the initial state") {
  const auto family = [](const Numbers& p) { return duct(p[0], p[1], 0.57); };
  const Steady<2> fitter;
  const Numbers slopes =
      fitter.sensitivities(family, {2, 0.55}, fitter.fit(family({2, 0.55})).solution,
                           {Output<Tube>::front_position()})[0];
  CHECK(std::abs(slopes[0]) < 1e-5);
  CHECK(std::abs(slopes[1] - 1) < 1e-5);
}

TEST_CASE("sensitivities: a shock whose spans meet on grid lines") {
  const auto exact = [](double angle) { return turned(1.4, {3, 1}, angle).pressure; };
  const auto pressure = [](const State<Plane>& u) { return Plane{}.pressure(u); };
  const Steady<2, Plane> fitter{.outputs = {Out::at({0.7, 0.3}, pressure)}};
  for (const Grid<2>& grid : {Grid<2>{{-0.25, 1, 10}, {0, 1, 8}},
                              {{-0.5, 1, 12}, {0, 1, 9}},
                              {{-0.2, 1, 12}, {0, 1, 9}}}) {
    const auto family = [&](const Numbers& p) {
      return on_grid(Body::wedge({0, 0}, p[0], 3), 3, grid, false);
    };
    const double angle = 15 * radians;
    const Solution<Plane> flow = fitter.fit(family({angle})).solution;
    const double slope = fitter.sensitivities(family, {angle}, flow, fitter.outputs)[0][0];
    CHECK(std::abs(slope * 2e-5 / (exact(angle + 1e-5) - exact(angle - 1e-5)) - 1) < 1e-5);
  }
}

TEST_CASE("sensitivities: a cone's drag" * doctest::test_suite("slow")) {
  const auto family = [](const Numbers& p) {
    return in_stream(Body::wedge({p[2], 0}, p[1] * radians, p[3]), p[0], true);
  };
  const Numbers parameters{3, 15, 0, 1};
  const Steady<3, Plane> fitter{.options = {.accuracy = 1e-6}, .outputs = {Out::drag()}};
  const Solution<Plane> flow = fitter.fit(family(parameters)).solution;
  const Numbers slopes = fitter.sensitivities(family, parameters, flow, fitter.outputs)[0];
  // From Taylor and Maccoll's equation. Neither the cone's place nor its length matters.
  CHECK(std::abs(slopes[0] / -0.01746634 - 1) < 1e-4);
  CHECK(std::abs(slopes[1] / 0.01972224 - 1) < 1e-4);
  CHECK(std::abs(slopes[2]) + std::abs(slopes[3]) < 1e-5);
}

TEST_CASE("sensitivities: a sphere, by its stream, gas and shape" * doctest::test_suite("slow")) {
  const auto family = [](const Numbers& p) {
    return in_stream(Body::ellipse({0, 0}, {p[2], 1}), p[0], true, p[1]);
  };
  const auto energy = [](const Point<2>&, const State<Plane>& u) { return u[3]; };
  const Steady<4, Plane> fitter{
      .options = {.accuracy = 5e-7},
      .outputs = {Out::standoff(), Out::drag(), Out::flow_integral(energy, Side::downstream)}};
  check_against_fits(fitter, family, {4, 1.4, 1}, 2e-3, 1e-4);
}

TEST_CASE("sensitivities: a diamond, by its incidence and thickness" *
          doctest::test_suite("slow")) {
  const auto family = [](const Numbers& p) {
    return in_open(diamond(p[1], p[0]), p[2], {{-0.2, 1.2, 18}, {-1.1, 1.07, 18}});
  };
  const Steady<3, Plane> fitter{.outputs = {Out::lift({.area = 1}), Out::drag({.area = 1})}};
  check_against_fits(fitter, family, {2, 10, 2}, 5e-3, 1e-3);
}

TEST_CASE("sensitivities: a triple point's height" * doctest::test_suite("slow")) {
  const auto family = [](const Numbers& p) {
    const auto roof = [slope = tangent(p[1])](const Point<2>& x) {
      const double bend =
          x[0] < 0 ? -0.7 * x[0]
                   : 0.112 * std::log(std::cosh((x[0] - 1) / 0.16) / std::cosh(1 / 0.16));
      return 1 - slope * (0.3 * x[0] - bend) - x[1];
    };
    return over_floor(roof, p[0], {{-0.1, 1.62, 43}, {0, 1, 25}});
  };
  const Steady<3, Plane> fitter{.options = {.accuracy = 3e-6},
                                .outputs = {Out::junction_position(JunctionKind::triple_point, 1)}};
  check_against_fits(fitter, family, {4, 27}, 1e-3, 1e-4);
}

TEST_CASE("sensitivities: a parameter at the end of its range, and one of no effect") {
  const auto family = [](const Numbers& p) {
    if (p[0] < 0) {
      throw InputError("negative");
    }
    return nozzle(0.75 + p[0], 20);
  };
  const Steady<3> fitter;
  const auto slopes = fitter.sensitivities(family, {0, 1e-300}, fitter.fit(family({0})).solution,
                                           {Output<Tube>::front_position()});
  const auto exact = [](double p) { return NozzleFlow({}, {nozzle_area, 5, 10, 1, 1, p}); };
  const double expected =
      (exact(0.75001).shock_position().value() - exact(0.74999).shock_position().value()) / 2e-5;
  CHECK(slopes[0][0] == doctest::Approx(expected).epsilon(1e-4));
  CHECK(slopes[0][1] == 0);
}

TEST_CASE("sensitivities: what has none is refused") {
  const Steady<2> fitter;
  const Solution<Tube> flow = fitter.fit(nozzle(0.75, 20)).solution;
  const auto why = [&](const ProblemFamily<Tube>& family, double parameter) {
    return refusal([&] {
      return fitter.sensitivities(family, {parameter}, flow, {Output<Tube>::front_position()});
    });
  };
  CHECK(mentions(why([](const Numbers& p) { return nozzle(p[0], 20); }, 0.8), "converged fit"));
  CHECK(
      mentions(why([](const Numbers& p) { return nozzle(p[0] > 1 ? 0.8 : 0.75, 20); }, 1), "leap"));
  const auto pitched = [](const Numbers& p) {
    return body_in_stream(Plane{}, Body::wedge({0, 0}, 0.2, 1), Plane{}.state(1.4, {3, 0}, 1),
                          {.incidence = p[0]});
  };
  const Steady<1, Plane> plane;
  CHECK(mentions(refusal([&] {
                   return plane.sensitivities(pitched, {0}, plane.fit(pitched({0})).solution,
                                              {Out::drag()});
                 }),
                 "symmetr"));
  // In degrees, a difference's step leaves this body symmetric within its digits.
  const auto oval = [](const Numbers& p) {
    return body_in_stream(Plane{}, Body::ellipse({0, 0}, {1.3, 1}), Plane{}.state(1.4, {4, 0}, 1),
                          {.incidence = p[0] * radians});
  };
  const Solution<Plane> level = plane.fit(oval({0})).solution;
  CHECK(mentions(refusal([&] { return plane.sensitivities(oval, {0}, level, {Out::lift()}); }),
                 "symmetr"));
}

}  // namespace sensitivity_tests
