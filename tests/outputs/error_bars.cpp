// Outputs and their error bars, against exact flows and a Chebyshev collocation solver.
#include "support/exact_outputs.hpp"
#include "support/networks.hpp"

namespace error_bar_tests {

using namespace flows;
using Out = Output<Plane>;

// `doubt` is that of the exact value.
void check_bar(const Measurement& found, double exact, double widest, double doubt = 0) {
  CAPTURE(found.name);
  CAPTURE(found.value);
  CHECK(std::abs(found.value - exact) <= found.error + doubt);
  CHECK(found.error <= widest);
}

TEST_CASE("error bars: a seeded sweep of exact flows" * doctest::test_suite("slow")) {
  const int n_flows = sweep_size(20);
  int n_succeeded = 0;
  int n_short = 0;
  std::vector<double> excesses;
  int n_bars = 0;
  for (int seed = 0; seed < n_flows; ++seed) {
    const ExactOutputs flow = ExactFlow(seed, sweep_seconds(30)).solve();
    INFO("seed ", seed, ": ", flow.text, "; ", flow.summary.message);
    n_succeeded += flow.summary.succeeded() ? 1 : 0;
    CHECK((!flow.summary.succeeded() || !flow.summary.outputs.empty()));
    for (const auto& [name, value, bar] : flow.summary.outputs) {
      if (const auto exact = flow.values.find(name); exact != flow.values.end()) {
        const double scale = flow.resultant > 0 ? flow.resultant : std::abs(exact->second);
        const double error = std::abs(value - exact->second);
        CHECK((!flow.summary.succeeded() || error <= flow.accuracy * scale));
        CHECK(error <= 3 * bar);
        ++n_bars;
        n_short += error > bar ? 1 : 0;
        if (error > 1e-11 * scale) {
          excesses.push_back(bar / error);
        }
      }
    }
  }
  REQUIRE(!excesses.empty());
  std::ranges::sort(excesses);
  MESSAGE(n_succeeded, " succeed; ", n_short, " of ", n_bars, " bars are short; the median is ",
          excesses[excesses.size() / 2], " times the error");
  CHECK(n_succeeded >= 0.95 * n_flows);
  CHECK(n_short <= 0.02 * n_bars);
  CHECK(excesses[excesses.size() / 2] <= 10);
}

TEST_CASE("error bars: a slender cone's drag" * doctest::test_suite("slow")) {
  const auto result =
      fit_at(3, in_stream(Body::wedge({0, 0}, 2 * radians, 1), 1.5, true), {.accuracy = 1e-4});
  CHECK(std::abs(loads(result).drag / 0.0084326 - 1) < 1e-4);
  CHECK(loads(result).base_area == doctest::Approx(1));
  CHECK(result.summary.outputs.at(0).value == doctest::Approx(loads(result).drag).epsilon(1e-12));
  CHECK(cone_drag(1.4, 3, 15 * radians) == doctest::Approx(0.17310783).epsilon(1e-8));
}

TEST_CASE("error bars: the stagnation pressure at a tip behind a detached shock" *
          doctest::test_suite("slow")) {
  const auto result =
      fit_at(3, in_stream(Body::wedge({0, 0}, 24 * radians, 1), 2, false), {.accuracy = 1e-3});
  CHECK(std::abs(loads(result).stagnation_pressure / 5.640441 - 1) < 1e-3);
  check_bar(result.summary.outputs.at(2), 5.640441, 5.7e-3, 1e-6);
}

TEST_CASE("error bars: the stagnation pressure of a cone with an attached shock is its wall's") {
  const Problem<Plane> problem = in_stream(Body::wedge({0, 0}, 15 * radians, 1), 5, true);
  const Steady<3, Plane> fitter;
  const auto result = fitter.fit(problem);
  const double exact = 1 + 0.7 * 25 * cone_drag(1.4, 5, 15 * radians);
  CHECK(loads(result).stagnation_pressure == doctest::Approx(exact).epsilon(1e-3));
  check_bar(fitter.measure(problem, result.solution, {Out::stagnation_pressure()}).at(0), exact,
            0.01);
}

TEST_CASE("error bars: every kind of output of a cylinder, after a fit without an accuracy") {
  const Problem<Plane> problem = blunt(4, 5);
  const Steady<2, Plane> fitter;
  const auto [solution, summary] = fitter.fit(problem);
  CHECK(summary.outputs.empty());
  const Plane gas;
  const auto enthalpy = [&](const State<Plane>& u) { return gas.total_enthalpy(u); };
  const auto found = fitter.measure(
      problem, solution,
      {Out::standoff(), Out::stagnation_pressure(), Out::front_distance({-3, 0}, {2, 0}),
       Out::flux(DomainSide::right), Out::flux(DomainSide::left, 3), Out::at({-1.2, 0.4}, enthalpy),
       Out::wall_integral([&](const WallPoint<Plane>& at) { return enthalpy(at.state); }),
       Out::flow_integral([&](const Point<2>&, const State<Plane>& u) { return enthalpy(u); }),
       Out::drag(), Out::force({2, 0}, 1).named("push"), Out::lift(), Out::wall_pressure({-2, 0})});
  const double total = 10.5;  // the stream's enthalpy, which the whole flow has
  check_bar(found[0], 0.5429385808, 1e-3);
  check_bar(found[1], 21.068081, 0.5);
  check_bar(found[2], 2 - 0.5429385808, 1e-3);
  check_bar(found[3], 5.6 * 4, 2e-3);
  check_bar(found[4], -5.6 * 4 * total, 1e-8);
  check_bar(found[5], total, 0.05);
  check_bar(found[6], total * std::numbers::pi / 2, 0.3);
  check_bar(found[7], total * (8 - std::numbers::pi / 4), 0.01);
  CHECK(found[8].value == doctest::Approx(aerodynamics(solution).drag).epsilon(1e-12));
  CHECK(found[9].name == "push");
  CHECK(found[9].value == doctest::Approx(solution.force(1)[0]).epsilon(1e-12));
  CHECK(found[9].error == doctest::Approx(11.2 * found[8].error).epsilon(1e-2));
  check_bar(found[10], 0, 1e-11);
  check_bar(found[11], 21.068081, 0.5);
  CHECK(fitter.measure(problem, solution).size() == 3);
}

TEST_CASE("error bars: a nozzle's shock, mass flow and exit") {
  const NozzleFlow exact({}, {nozzle_area, 5, 10, 1, 1, 0.75});
  Steady<2> fitter{.options = {.accuracy = 1e-6}};
  const auto usual = fitter.fit(nozzle(0.75, 10)).summary.outputs;
  REQUIRE(usual.size() == 4);
  check_bar(usual[0], exact(10)[1] * nozzle_area(10), 1e-6);
  check_bar(usual[1], exact(10)[0], 1e-6);
  check_bar(usual[2], exact(10)[1] / exact(10)[0], 1e-6);
  check_bar(usual[3], 0.75, 1e-6);
  fitter.outputs = {Output<Tube>::front_position().relative_to(1e-3)};
  check_bar(fitter.fit(nozzle(0.75, 10)).summary.outputs.at(0), 7.5622864007891, 1e-9);
}

TEST_CASE("error bars: a throat that just chokes, and those that the next degree has no better") {
  const auto check_mass_flow = [](const tube_cases::ThinDuct& duct, double accuracy) {
    const Summary summary = Steady<3>{.options = {.accuracy = accuracy}}.fit(duct.problem).summary;
    REQUIRE_MESSAGE(summary.succeeded(), summary.message);
    check_bar(summary.outputs.at(0), duct.exit[1] * duct.problem.area(1), accuracy);
  };
  check_mass_flow(tube_cases::throttled_duct(0.4918878, 0.5172515, 0.009044517, 0.934817), 1e-2);
  check_mass_flow(tube_cases::throttled_duct(0.442303, 0.5283193, 0.0875342, 0.6901835), 3e-3);
  check_mass_flow(tube_cases::throttled_duct(0.5435372, 0.5875588, 0.05916775, 0.9500992), 1.2e-3);
}

TEST_CASE("error bars: the paper's search ends short of the shock") {
  const Paper<P0Indicator> fitter;
  const Solution<Tube> flow = fitter.fit(paper_case()).solution;
  check_bar(fitter.measure(paper_case(), flow, {Output<Tube>::front_position()})[0], 0.55, 1e-5);
}

TEST_CASE("error bars: a named output is all that is paid for" * doctest::test_suite("slow")) {
  const auto problem = in_stream(Body::wedge({0, 0}, 15 * radians, 1), 3, true);
  Steady<3, Plane> fitter{.options = {.accuracy = 1e-5}};
  const int for_all = fitter.fit(problem).solution.n_unknowns();
  fitter.outputs = {Out::drag()};
  const auto [solution, summary] = fitter.fit(problem);
  CHECK(summary.succeeded());
  check_bar(summary.outputs.at(0), 0.17310783, 1.8e-6, 5e-9);
  CHECK(2 * solution.n_unknowns() < for_all);
}

TEST_CASE("error bars: a held grid names the output that misses the accuracy") {
  const auto problem = in_stream(Body::wedge({0, 0}, 5 * radians, 1), 2, true);
  const Summary summary = fit_at(2, problem, {.accuracy = 1e-3, .hold_grid = true}).summary;
  CHECK(summary.status == Status::accuracy_not_met);
  CHECK(mentions(summary.message, "drag"));
  check_bar(summary.outputs.at(0), cone_drag(1.4, 2, 5 * radians), 1);
}

TEST_CASE("error bars: what cannot be had is infinite, or refused") {
  const Problem<Tube> problem = nozzle(0.75, 20);
  Steady<2> fitter{.options = {.max_steps = 2}};
  const auto mass_flow = Output<Tube>::flux(DomainSide::right);
  CHECK(fitter.measure(problem, fitter.fit(problem).solution, {mass_flow})[0].error == HUGE_VAL);
  fitter.options = {.accuracy = 1e-3};
  const Solution<Tube> flow = fitter.fit(problem).solution;
  const auto why = [&](const Output<Tube>& output) {
    return refusal([&] { return fitter.measure(problem, flow, {output}); });
  };
  CHECK(mentions(why(Output<Tube>::front_position(1)), "no front 1"));
  CHECK(mentions(why(Output<Tube>::at(11, [](const State<Tube>& u) { return u[0]; })), "outside"));
  CHECK(mentions(why(Output<Tube>::at(1, [](const State<Tube>&) { return NAN; })), "finite"));
  CHECK(mentions(refusal([] { return Output<Tube>::flux(DomainSide::top); }), "left or right"));
  fitter.outputs = {Output<Tube>::front_position(1)};
  const Summary summary = fitter.fit(problem).summary;
  CHECK(summary.status == Status::accuracy_not_met);
  CHECK(mentions(summary.message, "no front 1"));
}

TEST_CASE("error bars: an output that the flow lacks is a failure, and spares the others") {
  const auto mass_flow = Output<Tube>::flux(DomainSide::right);
  const Steady<2> fitter{.outputs = {mass_flow, Output<Tube>::front_position(1), mass_flow}};
  const Summary summary = fitter.fit(nozzle(0.75, 20)).summary;
  CHECK(summary.status == Status::accuracy_not_met);
  CHECK(mentions(summary.message, "no front 1"));
  REQUIRE(summary.outputs.size() == 3);
  CHECK(summary.outputs[1].error == HUGE_VAL);
  const double exact = NozzleFlow({}, {nozzle_area, 5, 10, 1, 1, 0.75})(10)[1] * nozzle_area(10);
  check_bar(summary.outputs[0], exact, 1e-3);
  check_bar(summary.outputs[2], exact, 1e-3);
}

TEST_CASE("error bars: a point between the fitted shock and the true one") {
  const auto between = [](double a, double b) { return (a + b) / 2; };
  const auto density = [](const auto& u) { return u[0]; };
  const Problem<Tube> tube = nozzle(0.75, 10);
  const auto in_tube = Steady<1>{}.fit(tube);
  const auto in_doubt = Output<Tube>::at(between(position(in_tube), 7.5622864007891), density);
  CHECK(Steady<1>{}.measure(tube, in_tube.solution, {in_doubt.named("x")})[0].error == HUGE_VAL);
  const Problem<Plane> plane = blunt(4, 5);
  const auto ahead = Steady<1, Plane>{}.fit(plane);
  const auto found = Steady<1, Plane>{}.measure(
      plane, ahead.solution,
      {Out::at({-1 - between(standoff(ahead), 0.5429385808), 0}, density),
       Out::at({-1.7, 0}, density)});
  CHECK(found[0].error == HUGE_VAL);
  check_bar(found[1], 1.4, 1e-11);
}

TEST_CASE("error bars: they are infinite when the time is up") {
  const Problem<Tube> problem = duct(2, 0.55, 0.57);
  const Solution<Tube> flow = Steady<2>{}.fit(problem).solution;
  const Measurement found = Steady<2>{.options = {.max_seconds = 1e-9}}.measure(
      problem, flow, {Output<Tube>::front_position()})[0];
  CHECK(found.value == doctest::Approx(0.55));
  CHECK(found.error == HUGE_VAL);
}

TEST_CASE("loads: a stream that varies is taken at the nose, or as stated") {
  const Plane gas;
  Problem<Plane> problem = blunt(4, 3);
  problem.grid = {{-2, 0, 6}, {-4, 4, 25}};
  problem.boundaries.bottom = {};
  problem.upstream = [=](const Point<2>& x) {
    return gas.state(1.4, 4 * detail::unit(x - Point<2>{-12, 0}), 1);
  };
  const auto result = fit_at(2, problem);
  CHECK(std::abs(loads(result).lift) < 1e-3);
  CHECK(norm(loads(result).stream.velocity - Point<2>{4, 0}) < 1e-9);
  const Aerodynamics stated =
      aerodynamics(result.solution, {.stream = ReferenceStream{2.8, {4, 0}, 1}});
  CHECK(stated.drag == doctest::Approx(loads(result).drag / 2));
  CHECK(mentions(
      refusal([&] { return aerodynamics(result.solution, {.stream = ReferenceStream{}}); }),
      "density"));
}

// The high-order workshop's NACA 0012, pitched by `incidence` degrees.
Body naca0012(double incidence) {
  std::vector<Point<2>> points;
  for (int i = -60; i <= 60; ++i) {
    const double x = (1 - std::cos(i * std::numbers::pi / 60)) / 2;
    const double y = 0.2969 * std::sqrt(x) - x * (0.126 + x * (0.3516 - x * (0.2843 - 0.1036 * x)));
    points.push_back(pitched({x, x < 1 ? std::copysign(0.6 * y, i) : 0}, incidence));
  }
  return Body::contour(points);
}

// A far field at about the distance `size`.
Problem<Plane> in_box(const Body& body, double mach, double size) {
  const auto axis = [&](double middle) {
    std::vector<double> nodes;
    for (int i = -8; i <= 9; ++i) {
      nodes.push_back(middle + size * std::sinh(0.4 * (i - 0.4)) / std::sinh(3.4));
    }
    return Axis::from_nodes(nodes);
  };
  const State<Plane> stream = Plane{}.state(1.4, {mach, 0}, 1);
  return {.equations = {},
          .grid = {axis(0.5), axis(0)},
          .boundaries = {stream, stream, stream, stream},
          .initial = stream,
          .body = body};
}

TEST_CASE("error bars: the box of a subsonic stream is an error" * doctest::test_suite("slow")) {
  const Problem<Plane> problem = in_box(naca0012(2), 0.5, 5);
  const Steady<1, Plane> fitter;
  const auto [solution, summary] = fitter.fit(problem);
  REQUIRE_MESSAGE(summary.succeeded(), summary.message);
  // No drag acts in an unbounded stream. The lift is the workshop's, on the chord.
  const auto found =
      fitter.measure(problem, solution, {Out::drag({.area = 1}), Out::lift({.area = 1})});
  check_bar(found[0], 0, 0.02);
  check_bar(found[1], 0.2865, 0.25);
}

TEST_CASE("error bars: no accuracy is met that the box does not allow" *
          doctest::test_suite("slow")) {
  const Summary summary =
      fit_at(2, in_box(Body::ellipse({0.5, 0}, {0.5, 0.25}), 0.3, 4), {.accuracy = 1e-5}).summary;
  CHECK(summary.status == Status::accuracy_not_met);
  CHECK_MESSAGE(mentions(summary.message, "enlarge"), summary.message);
  CHECK(summary.error_estimate > 1e-4);
  check_bar(summary.outputs.at(0), 0, 1);
}

TEST_CASE("error bars: the box is an error for a stream along its diagonal too" *
          doctest::test_suite("slow")) {
  Problem<Plane> problem = in_box(Body::circle({0.5, 0}, 0.5), 0.2, 3);
  const State<Plane> stream = Plane{}.state(1.4, {0.15, 0.15}, 1);
  problem.boundaries = {stream, stream, stream, stream};
  problem.initial = stream;
  const Summary summary = fit_at(2, problem, {.accuracy = 1e-4}).summary;
  CHECK_MESSAGE(mentions(summary.message, "enlarge"), summary.message);
}

}  // namespace error_bar_tests
