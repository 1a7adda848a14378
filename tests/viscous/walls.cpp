// Wall conditions and transport models, what a run says of its model, and what it refuses.
#include "support/viscous.hpp"

namespace wall_tests {

using namespace flows;

double nose_heating(const Problem<Plane>& problem) {
  return fit_for<3>(problem, {}).solution.wall(at_angle(0)).heat_flux;
}

struct Linear {
  double slope = 0;

  [[nodiscard]] double viscosity(double temperature) const { return slope * temperature; }
  [[nodiscard]] double conductivity(double temperature) const {
    return viscosity(temperature) * 3.5 / (1.4 * 220) / 0.72;
  }
};

TEST_CASE("transport: a user's model does what a shipped one does" * doctest::test_suite("slow")) {
  const Stream stream{4, 2000};
  Problem<Plane> problem = heated_cylinder(stream);
  problem.transport = PowerLawViscosity{stream.viscosity(), 220, 1};
  const double shipped = nose_heating(problem);
  problem.transport = Linear{stream.viscosity() / 220};
  CHECK(off_by(nose_heating(problem), shipped) < 1e-6);
}

// The total enthalpy then solves the energy equation, as Busemann found, up to the terms that a
// boundary layer neglects.
TEST_CASE("walls: at Prandtl number 1 an adiabatic one has the total temperature" *
          doctest::test_suite("slow")) {
  const Stream stream{4, 1e5};
  Problem<Plane> problem = heated_cylinder(stream, 0);
  problem.transport = ConstantViscosity{stream.viscosity(), 1};
  const Solution<Plane> flow = fit_for<4>(problem, {.accuracy = 3e-3}).solution;
  for (const double angle : {0, 40, 80}) {
    CHECK(off_by(flow.wall(at_angle(angle)).temperature, 220 * 4.2) < 3e-3);
  }
}

TEST_CASE("walls: one that radiates, and one with that temperature" * doctest::test_suite("slow")) {
  const Plane air;
  const double density = 50 / (air.gas_constant * 220);
  Problem<Plane> problem =
      body_in_stream(air, Body::circle({0, 0}, 0.1), air.state(density, {2000, 0}, 50), {true});
  problem.transport = Sutherland{};
  problem.wall = WallCondition::radiative(0.8);
  const Solution<Plane> glowing = fit_for<4>(problem, {.accuracy = 1e-3}).solution;
  problem.wall =
      WallCondition::isothermal([&](const Point<2>& x) { return glowing.wall(x).temperature; });
  const Solution<Plane> held = fit_for<4>(problem, {.accuracy = 1e-3}).solution;
  for (const double angle : {0, 30, 60}) {
    const WallPoint<Plane> point = glowing.wall(0.1 * at_angle(angle));
    CHECK(off_by(point.heat_flux, 0.8 * 5.670374419e-8 * std::pow(point.temperature, 4)) < 1e-3);
    CHECK(off_by(held.wall(point.position).heat_flux, point.heat_flux) < 5e-3);
  }
}

TEST_CASE("caveats: a thick shock and a turbulent layer" * doctest::test_suite("slow")) {
  const Summary thin = fit_for<3>(heated_cylinder({4, 200}), {}).summary;
  REQUIRE(thin.caveats.size() == 1);
  CHECK(thin.caveats[0].kind == CaveatKind::thick_shock);
  CHECK(mentions(thin.message, "not thin"));
  const Summary dense = fit_for<3>(heated_cylinder({4, 5e6}), {}).summary;
  REQUIRE(dense.caveats.size() == 1);
  CHECK(to_string(dense.caveats[0].kind) == "turbulent");
}

TEST_CASE("viscous flow: the message shows a slip of units, also after a failure") {
  Problem<Plane> problem = in_stream(Body::circle({0, 0}, 1), 5, true);
  problem.equations.gas_constant = 2;
  problem.transport = ConstantViscosity{0.01};
  const Summary summary = Steady<2, Plane>{.options = {.max_steps = 1}}.fit(problem).summary;
  CHECK(summary.status == Status::step_limit);
  CHECK(mentions(summary.message, "Mach 5, the temperature 0.3571429 and Re 700 per unit"));
  CHECK(mentions(summary.message, "the wall is adiabatic"));
}

TEST_CASE("viscous flow: what it does not support is refused") {
  const Problem<Plane> problem = heated_cylinder();
  const Steady<2, Plane> fitter;
  CHECK(mentions(refusal([&] { return fitter.capture(problem); }), "use fit()"));
  CHECK(mentions(refusal([&] { return Moving<2, Plane>{}.advance(problem, 1); }), "steady"));
  Problem<Tube> pipe = nozzle(0.75, 10);
  pipe.transport = Sutherland{};
  CHECK(mentions(refusal([&] { return Steady<2>{}.fit(pipe); }), "no walls"));
  Problem<Plane> other = problem;
  other.transport = {};
  CHECK(mentions(refusal([&] { return fitter.fit(other); }), "no transport"));
  other.transport = ConstantViscosity{-1};
  CHECK(mentions(refusal([&] { return fitter.fit(other); }), "viscosity is -1"));
  other.transport = Sutherland{.prandtl = 0};
  CHECK(mentions(refusal([&] { return fitter.fit(other); }), "Prandtl"));
  CHECK(mentions(refusal([] { return WallCondition::isothermal(-5); }), "-5"));
  CHECK(mentions(refusal([] { return WallCondition::radiative(1.5); }), "1.5"));
  other = problem;
  other.wall = WallCondition::isothermal([](const Point<2>& x) { return 300 * x[0]; });
  CHECK(mentions(refusal([&] { return fitter.fit(other); }), "wall's temperature is -"));
}

TEST_CASE("walls: a temperature that is not symmetric needs the whole body" *
          doctest::test_suite("slow")) {
  const auto warmer_above = [](double rise, bool whole) {
    const Plane air;
    Problem<Plane> problem = made_viscous(
        body_in_stream(air, Body::circle({0, 0}, 1), air.state(1.4, {4, 0}, 1), {.whole = whole}),
        {4, 2000}, 300);
    problem.wall = WallCondition::isothermal([=](const Point<2>& x) { return 300 + rise * x[1]; });
    return problem;
  };
  CHECK(mentions(refusal([&] { return Steady<2, Plane>{}.fit(warmer_above(100, false)); }),
                 "set whole"));
  const Solution<Plane> flow = fit_for<3>(warmer_above(100, true), {}).solution;
  CHECK(flow.wall({-0.6, -0.8}).temperature == doctest::Approx(220).epsilon(1e-2));
  CHECK(flow.wall({-0.6, -0.8}).heat_flux > flow.wall({-0.6, 0.8}).heat_flux);
}

TEST_CASE("walls: a point on the lower half has the values of its image" *
          doctest::test_suite("slow")) {
  using Out = Output<Plane>;
  const Point<2> above{-0.6, 0.8};
  const Point<2> below{-0.6, -0.8};
  const auto [flow, summary] = fit_for<3>(
      heated_cylinder({4, 2000}), {},
      {Out::heat_flux(above), Out::heat_flux(below), Out::shear(above), Out::shear(below)});
  CHECK(summary.outputs[1].value == summary.outputs[0].value);
  CHECK(summary.outputs[2].value > 0);
  CHECK(summary.outputs[3].value == -summary.outputs[2].value);
  CHECK(norm(flow.wall(below).position - above) < 1e-3);
}

}  // namespace wall_tests
