// Fluxes, streamlines, gradients and sonic lines, against the flows past a wedge and a cone, the
// isentropic nozzle, the pitot pressure and the conservation laws.
#include <fstream>

#include "io/scratch_files.hpp"
#include "support/exact_outputs.hpp"
#include "support/networks.hpp"
#include "support/nozzles.hpp"
#include "support/viscous.hpp"

namespace derived_tests {

using namespace flows;
using Out = Output<Plane>;

const Plane air;
const double ramp = 15 * radians;
const Uniform on_ramp = turned(1.4, {3, 1}, ramp);

Problem<Plane> wedge_at(double mach, double angle, bool round = false) {
  return on_grid(Body::wedge({0, 0}, angle, 3), mach, {{-0.25, 1, 10}, {0, 1, 8}}, round);
}

Solution<Plane> solved(const Problem<Plane>& problem, int degree = 3) {
  const Result<Plane> result = fit_at(degree, problem);
  REQUIRE_MESSAGE(result.summary.succeeded(), result.summary.message);
  return result.solution;
}

const Solution<Plane>& wedge() {
  static const Solution<Plane> flow = solved(wedge_at(3, ramp), 2);
  return flow;
}

const Solution<Plane>& cylinder() {
  static const Solution<Plane> flow = solved(blunt(4, 8), 4);
  return flow;
}

double pressure(const State<Plane>& u) { return air.pressure(u); }

TEST_CASE("derived: what flows through lines on a wedge") {
  const State<Plane> stream = air.state(1.4, {3, 0}, 1);
  const State<Plane> inflow = air.flux(stream, Point<2>{1, 0});
  CHECK(norm(flux_through(wedge(), DomainSide::left) + inflow) < 1e-12);
  // It begins in the body or below the domain, and ends above it. One lies on a grid line.
  for (const double x : {0.3, 0.5, 1.0}) {
    const State<Plane> push =
        (on_ramp.pressure * x) * State<Plane>{0, -std::tan(ramp), 1, 0} - State<Plane>{0, 0, x, 0};
    CHECK(norm(flux_through(wedge(), {{x, -1e5}, {x, 1e5}}) - inflow - push) < 1e-7);
  }
  CHECK(norm(flux_through(wedge(), DomainSide::right) - flux_through(wedge(), {{1, 0}, {1, 1}})) ==
        0);
  const State<Plane> loop = flux_through(
      wedge(), {{-0.1, 0.1}, {0.9, 0.3}, {0.9, 0.3}, {0.77, 0.95}, {0.2, 0.5}, {-0.1, 0.1}});
  CHECK(norm(loop) < 1e-7);
  const Point<2> on_wall{0.8, 0.8 * std::tan(ramp)};
  CHECK(flux_through(wedge(), {{0, 0}, on_wall})[1] ==
        doctest::Approx(on_ramp.pressure * on_wall[1]).epsilon(1e-7));

  const double kept = tube_cases::recovery(1.4, 3 * std::sin(on_ramp.shock));
  CHECK(std::abs(recovery_through(wedge(), {{0.9, 0}, {0.9, 0.5}}) - kept) < 1e-8);
  CHECK(std::abs(recovery_through(wedge(), DomainSide::right) -
                 std::lerp(1, kept, std::tan(on_ramp.shock))) < 1e-8);
}

TEST_CASE("derived: the derivatives of a flux and a recovery include the shock's motion") {
  const auto family = [](const std::vector<double>& p) { return wedge_at(p[0], p[1]); };
  // The second line ends behind the shock, and the fourth crosses it against its normal.
  const auto exact = [](double mach, double angle) {
    const Uniform behind = turned(1.4, {mach, 1}, angle);
    const double slope = std::tan(behind.shock);
    const double kept = tube_cases::recovery(1.4, mach * std::sin(behind.shock));
    const double below =
        1.4 * mach * slope * (0.4 - 0.9 * std::tan(angle)) / (slope - std::tan(angle));
    return Vector<double, 4>{1.4 * mach * 0.8, below - 1.4 * mach * 0.1, std::lerp(1, kept, slope),
                             1.4 * mach * 0.1 - below};
  };
  const std::vector outputs{Out::flux({{0.7, 0}, {0.7, 0.8}}), Out::flux({{-0.2, 0.1}, {0.9, 0.4}}),
                            Out::recovery(DomainSide::right), Out::flux({{0.9, 0.4}, {-0.2, 0.1}})};
  const Steady<2, Plane> fitter;
  const auto bars = fitter.measure(family({3, ramp}), wedge(), outputs);
  const auto slopes = fitter.sensitivities(family, {3, ramp}, wedge(), outputs);
  constexpr double step = 1e-5;
  const auto by_mach = (0.5 / step) * (exact(3 + step, ramp) - exact(3 - step, ramp));
  const auto by_angle = (0.5 / step) * (exact(3, ramp + step) - exact(3, ramp - step));
  for (int k = 0; k < 4; ++k) {
    CAPTURE(k);
    const auto i = static_cast<std::size_t>(k);
    CHECK(std::abs(bars[i].value - exact(3, ramp)[k]) <= bars[i].error);
    CHECK(bars[i].error < 1e-6);
    CHECK(std::abs(slopes[i][0] - by_mach[k]) < 1e-4);
    CHECK(std::abs(slopes[i][1] - by_angle[k]) < 1e-4);
  }
}

TEST_CASE("derived: a streamline turns at a wedge's shock") {
  const Streamline<Plane> line = streamline_from(wedge(), {-0.25, 0.3});
  const Point<2> kink{0.3 / std::tan(on_ramp.shock), 0.3};
  const Point<2> last{1, 0.3 + (1 - kink[0]) * std::tan(ramp)};
  CHECK(line.end == StreamlineEnd::boundary);
  CHECK(norm(line.points.back().position - last) < 1e-8);
  CHECK(std::abs(line.length - (0.25 + kink[0] + norm(last - kink))) < 1e-8);
  const auto ahead = std::ranges::adjacent_find(line.points, {}, &Probe<Plane>::position);
  REQUIRE(ahead != line.points.end());
  CHECK(norm(ahead->position - kink) < 1e-7);
  CHECK(pressure(ahead[1].state) / pressure(ahead[0].state) == doctest::Approx(on_ramp.pressure));

  const Streamline<Plane> back = streamline_from(wedge(), last, {.backward = true});
  CHECK(back.end == StreamlineEnd::boundary);
  CHECK(norm(back.points.back().position - Point<2>{-0.25, 0.3}) < 1e-8);
  const Streamline<Plane> cut = streamline_from(wedge(), {-0.25, 0.3}, {.max_length = 0.9});
  CHECK(cut.end == StreamlineEnd::length);
  CHECK(cut.length == doctest::Approx(0.9));
  const Streamline<Plane> tip = streamline_from(wedge(), {-0.25, 0});
  CHECK(tip.end == StreamlineEnd::boundary);
  CHECK(norm(tip.points.back().position - Point<2>{1, std::tan(ramp)}) < 1e-3);
  CHECK(streamline_from(wedge(), last).points.size() == 1);
  CHECK(sonic_lines(wedge()).empty());
}

TEST_CASE("derived: a cone's flow is conical, and conserves over the full turn") {
  const Solution<Plane> flow = fit_at(4, wedge_at(3, ramp, true), {.accuracy = 1e-5}).solution;
  const double inflow = 1.4 * 3 * std::numbers::pi;
  CHECK(off_by(flux_through(flow, {{0.6, 0}, {0.8, 0.7}})[0], inflow * 0.49) < 1e-5);
  const Point<2> x{0.8, 0.3};
  const Point<2> slope = gradient_at(flow, x, pressure);
  CHECK(std::abs(dot(slope, x)) < 1e-3 * norm(slope) * norm(x));
  const Point<2> inner =
      streamline_from(flow, {0, 0.1}, {.max_length = 0.45}).points.back().position;
  const Point<2> outer =
      streamline_from(flow, {0, 0.2}, {.max_length = 0.9}).points.back().position;
  CHECK(norm(outer - 2 * inner) < 1e-5);
  CHECK(off_by(flux_through(flow, {{outer[0], 0}, outer})[0], inflow * 0.04) < 1e-4);
}

TEST_CASE("derived: the manual's cylinder") {
  const Solution<Plane>& solution = cylinder();
  const State<Plane> stream = air.state(1.4, {4, 0}, 1);
  const scratch_files::Folder folder;
  const auto path = folder.path() / "wall.csv";

  const double mass_flow = flux_through(solution, {{-0.5, 0}, {-0.5, 3}})[0];
  const double recovery = recovery_through(solution, DomainSide::right);
  const auto line = streamline_from(solution, {-2, 0.5});
  const auto mach = [](const State<Plane>& u) { return air.mach(u); };
  const Point<2> slope = gradient_at(solution, {-1.2, 0.3}, mach);
  const auto sonic = sonic_lines(solution);
  const std::vector columns{Quantity<Plane>::pressure_coefficient(air, stream),
                            Quantity<Plane>::total_pressure(air)};
  write_wall_csv(path, solution, columns);

  CHECK(off_by(mass_flow, 1.4 * 4 * 3) < 1e-6);
  CHECK(recovery > tube_cases::recovery(1.4, 4));
  CHECK(recovery < 1);
  // Behind the shock a streamline keeps its total pressure, and the gas below it.
  const auto behind = std::ranges::adjacent_find(line.points, {}, &Probe<Plane>::position) + 1;
  REQUIRE(behind < line.points.end());
  CHECK(off_by(total_pressure_of(air, line.points.back().state),
               total_pressure_of(air, behind->state)) < 1e-4);
  CHECK(off_by(flux_through(solution, {{0, 0}, line.points.back().position})[0], 1.4 * 4 * 0.5) <
        1e-5);
  const double rise = mach(solution({-1.2, 0.30001})) - mach(solution({-1.2, 0.29999}));
  CHECK(off_by(slope[1], rise / 2e-5) < 1e-6);

  REQUIRE(sonic.size() == 1);
  CHECK(std::abs(norm(sonic[0].front()) - 1) < 1e-9);
  CHECK(std::abs(solution.level_set(sonic[0].back())) < 1e-9);
  for (const Point<2>& x : sonic[0]) {
    CHECK(std::abs(mach(solution(x, Side::downstream)) - 1) < 1e-3);
  }

  std::ifstream file(path);
  std::string header;
  Vector<double, 4> row;
  char comma = 0;
  file >> header >> row[0] >> comma >> row[1] >> comma >> row[2] >> comma >> row[3];
  CHECK(header == "x,y,pressure_coefficient,total_pressure");
  CHECK(off_by(row[2], (pitot_pressure(air, 4) - 1) / 11.2) < 1e-3);
  CHECK(off_by(row[3], pitot_pressure(air, 4)) < 1e-3);
}

TEST_CASE("derived: the stagnation line, and one along the wall") {
  const Streamline<Plane> axis = streamline_from(cylinder(), {-2, 0});
  CHECK(axis.end == StreamlineEnd::stagnation);
  CHECK(norm(axis.points.back().position - Point<2>{-1, 0}) < 1e-3);
  CHECK(off_by(pressure(axis.points.back().state), pitot_pressure(air, 4)) < 1e-4);
  const Streamline<Plane> wall = streamline_from(cylinder(), at_angle(10));
  CHECK(wall.end == StreamlineEnd::boundary);
  CHECK(std::abs(wall.length - 80 * radians) < 1e-3);
  CHECK(norm(wall.points.back().position - Point<2>{0, 1}) < 1e-3);
}

TEST_CASE("derived: gradients are one-sided at a front, and obey the equations") {
  const Point<2> x = cylinder().fronts()[0].points[40];
  CHECK(norm(gradient_at(cylinder(), x, pressure, Side::upstream)) == 0);
  const State<Plane> u = cylinder()(x, Side::downstream);
  const auto slopes = gradient_at(cylinder(), x, Side::downstream);
  CHECK(std::abs(slopes[0][1] + slopes[1][2]) < 1e-3 * norm(slopes[0]));
  Point<2> force = gradient_at(cylinder(), x, pressure, Side::downstream);
  const double size = norm(force);
  for (int d = 0; d < 2; ++d) {
    const auto velocity = [d](const State<Plane>& w) { return w[1 + d] / w[0]; };
    force[d] += dot(Point<2>{u[1], u[2]}, gradient_at(cylinder(), x, velocity, Side::downstream));
  }
  CHECK(norm(force) < 1e-2 * size);

  Problem<Plane> sheared = blunt(4, 4);
  sheared.upstream = [](const Point<2>& at) {
    return air.state(1.4 + 0.01 * at[1] * at[1], {4, 0}, 1);
  };
  const Solution<Plane> flow = solved(sheared, 2);
  CHECK(std::abs(gradient_at(flow, {-2, 3})[1][0] - 0.06) < 1e-8);
  CHECK(off_by(flux_through(flow, DomainSide::left)[0], -4 * (1.4 * 4 + 0.64 / 3)) < 1e-12);
}

TEST_CASE("derived: a nozzle's throat, shock and slopes") {
  const auto area = [](double x) { return 1 + x * x; };
  // The throat is on a node, and then inside a cell.
  for (const int cells : {40, 41}) {
    const Problem<Tube> problem = tube_cases::nozzle({}, {-1, 1, cells}, area, 1, 0.6);
    const Solution<Tube> flow = Steady<4>{}.fit(problem).solution;
    const std::vector<double> sonic = sonic_points(flow);
    REQUIRE(sonic.size() == 1);
    CHECK(std::abs(sonic[0]) < 1e-5);
    const double choked = std::sqrt(1.4) / std::pow(1.2, 3);
    CHECK(off_by(flux_through(flow, 0.8)[0], choked) < 1e-6);
    CHECK(off_by(flux_through(flow, DomainSide::left)[0], -choked) < 1e-6);
    const double mach = tube_cases::mach_at(1.4, area(0.6), true);
    const double kept = tube_cases::recovery(1.4, mach);
    CHECK(off_by(recovery_through(flow, DomainSide::right), kept) < 1e-6);
    const double shock = flow.fronts().at(0).position;
    const auto speed = [](const State<Tube>& u) { return std::log(u[1] / u[0]); };
    CHECK(off_by(gradient_at(flow, shock, speed, Side::upstream)[0],
                 1.2 / area(0.6) / (mach * mach - 1)) < 1e-3);
    const auto bars = Steady<4>{}.measure(
        problem, flow,
        {Output<Tube>::flux(0.33), Output<Tube>::recovery(0.9), Output<Tube>::recovery(shock)});
    CHECK(std::abs(bars[0].value - choked) <= bars[0].error);
    CHECK(std::abs(bars[1].value - kept) <= bars[1].error);
    CHECK(bars[1].error < 1e-5);
    CHECK(std::isinf(bars[2].error));
    CHECK(mentions(refusal([&] { return flux_through(flow, 1.5); }), "1.5 is not in the fluid"));
    CHECK(mentions(refusal([&] { return flux_through(flow, DomainSide::top); }), "left or right"));
  }
}

TEST_CASE("derived: the sonic point of a fan") {
  const Tube gas;
  const auto tube = shock_tube(gas.state(1, 0.75, 1), gas.state(0.125, 0, 0.1), 40);
  const std::vector<double> sonic = sonic_points(Moving<3>{}.advance(tube, 0.2).solution);
  REQUIRE(sonic.size() == 1);
  CHECK(std::abs(sonic[0] - 0.5) < 1e-6);
}

// Any field is a solution at its start.
Solution<Plane> given(const Grid<2>& grid, const Field<Plane>& field) {
  return Moving<4, Plane>{}.capture({{}, grid, {field, field, field, field}, field}, 0).solution;
}

TEST_CASE("derived: a vortex has closed lines, and a streamline on one ends") {
  const Solution<Plane> flow = given({{-1, 1, 5}, {-1, 1, 4}}, [](const Point<2>& x) {
    return air.state(1.4, {-2 * x[1], 2 * x[0]}, 1);
  });
  const auto sonic = sonic_lines(flow);
  REQUIRE(sonic.size() == 1);
  CHECK(sonic[0].front() == sonic[0].back());
  double turn = 0;
  for (std::size_t i = 1; i < sonic[0].size(); ++i) {
    CHECK(std::abs(norm(sonic[0][i]) - 0.5) < 1e-9);
    turn += detail::angle_between(sonic[0][i - 1], sonic[0][i]);
  }
  CHECK(turn == doctest::Approx(2 * std::numbers::pi));
  const auto once = streamline_from(flow, {0.5, 0}, {.max_length = std::numbers::pi});
  CHECK(norm(once.points.back().position - Point<2>{0.5, 0}) < 1e-7);
  CHECK(streamline_from(flow, {0.5, 0}).end == StreamlineEnd::length);
  CHECK(streamline_from(flow, {0, 0}).end == StreamlineEnd::stagnation);
}

TEST_CASE("derived: a sonic line in the jump between cells, and a saddle") {
  const auto sonic = sonic_lines(given({{-1, 1, 4}, {0, 1, 3}}, [](const Point<2>& x) {
    return air.state(1.4, {x[0] < 0 ? 0.999 : 1.001, 0}, 1);
  }));
  REQUIRE(sonic.size() == 1);
  CHECK(sonic[0].front() == Point<2>{0, 0});
  CHECK(sonic[0].back() == Point<2>{0, 1});
  // The cells shrink by a factor of a million towards it.
  std::vector<double> nodes{0};
  for (double x = 0.1; x < 2e5; x *= 4) {
    nodes.insert(nodes.begin(), -x);
    nodes.push_back(x);
  }
  const Solution<Plane> saddle =
      given({Axis::from_nodes(nodes), {-1, 1, 5}},
            [](const Point<2>& x) { return air.state(1.4, {-1e-5 * x[0], 1e-5 * x[1]}, 1); });
  const Streamline<Plane> line = streamline_from(saddle, {-1e5, 1e-6});
  CHECK(line.end == StreamlineEnd::boundary);
  CHECK(norm(line.points.back().position - Point<2>{-0.1, 1}) < 1e-4);
  const Streamline<Plane> middle = streamline_from(saddle, {-1e5, 0});
  CHECK(middle.end == StreamlineEnd::stagnation);
  CHECK(norm(middle.points.back().position) < 1e-3);
}

TEST_CASE("derived: a network of fronts" * doctest::test_suite("slow")) {
  const Solution<Plane> flow =
      solved(in_open(diamond(8, 4), 2.5, {{-0.2, 1.6, 18}, {-0.8, 0.8, 16}}));
  const double inflow = 1.4 * 2.5;
  for (const double x : {0.0, 0.5, 0.77, 1.0, 1.3}) {
    CHECK(off_by(flux_through(flow, {{x, -0.79}, {x, 0.79}})[0] +
                     flux_through(flow, {{x, 0.79}, {-0.1, 0.79}, {-0.1, 0}})[0] +
                     flux_through(flow, {{-0.1, -0.79}, {x, -0.79}})[0],
                 inflow * 0.79) < 1e-4);
  }
  // The first two pass the airfoil, and the last runs along the slip line.
  for (const Point<2>& from : {Point<2>{-0.2, 0.2}, {-0.2, -1e-3}, pitched({1, 0}, 4)}) {
    const Streamline<Plane> line = streamline_from(flow, from);
    CHECK(line.end == StreamlineEnd::boundary);
    CHECK(std::abs(flux_through(
              flow, {from, {from[0], 0.79}, {1.6, 0.79}, line.points.back().position})[0]) < 1e-3);
  }
}

TEST_CASE("derived: no fan or slip line holds a streamline" * doctest::test_suite("slow")) {
  for (const int seed : {3, 11}) {
    const RandomNetwork random(seed);
    const Solution<Plane> flow = solved(random.problem(), random.degree);
    const auto wall = flow.wall();
    for (std::size_t k = 0; k < wall.size(); k += wall.size() / 8) {
      CHECK(streamline_from(flow, wall[k].position, {.backward = true}).end ==
            StreamlineEnd::boundary);
    }
    for (const Junction& junction : flow.junctions()) {
      CHECK(streamline_from(flow, junction.position).end == StreamlineEnd::boundary);
    }
  }
}

TEST_CASE("derived: a boundary layer" * doctest::test_suite("slow")) {
  const Solution<Plane> flow = solved(heated_cylinder());
  const Streamline<Plane> line = streamline_from(flow, {flow.grid().domain().lower[0], 0.01});
  CHECK(line.end == StreamlineEnd::boundary);
  const Point<2> last = line.points.back().position;
  CHECK(off_by(flux_through(flow, {{0, 0}, last})[0], 1.4 * 4 * 0.01) < 1e-2);
  CHECK(streamline_from(flow, {-1.3, 0}).end == StreamlineEnd::stagnation);
  const Point<2> x = 1.004 * at_angle(40);
  const double rise = flow(x + Point<2>{1e-7, 0})[1] - flow(x - Point<2>{1e-7, 0})[1];
  CHECK(off_by(gradient_at(flow, x)[0][1], rise / 2e-7) < 1e-5);
  CHECK(sonic_lines(flow).size() == 1);
}

TEST_CASE("derived: bad input names its value") {
  const auto refused = [](const Transect<2>& line) {
    return refusal([&] { return flux_through(wedge(), line); });
  };
  CHECK(mentions(refused({{2, 0}, {2, 1}}), "from (2, 0) to (2, 1)"));
  CHECK(mentions(refused({{0.5, 0}, {0.9, 0.1}}), "outside the body"));
  CHECK(mentions(refused({{0.5, 0.5}, {0.5, 0.5}}), "no part"));
  CHECK(mentions(refusal([] { return Transect<2>(std::vector<Point<2>>(1)); }), "at least 2"));
  CHECK(mentions(refusal([] { return Transect<2>{{0, 0}, {1, HUGE_VAL}}; }), "(1, inf)"));
  CHECK(mentions(refusal([] { return Out::flux({{0, 0}, {0, 1}}, 4); }), "no variable 4"));
  CHECK(mentions(refusal([] { return recovery_through(wedge(), DomainSide::top); }), "too little"));
  CHECK(mentions(refusal([] { return streamline_from(wedge(), {0.9, 0.1}); }), "(0.9, 0.1)"));
  CHECK(mentions(refusal([] { return streamline_from(wedge(), {0, 0.5}, {.max_length = -1}); }),
                 "max_length is -1"));
  CHECK(mentions(refusal([] { return gradient_at(wedge(), {2, 0}); }), "(2, 0)"));
  const auto root = [](const State<Plane>& u) { return std::sqrt(-u[0]); };
  CHECK(mentions(refusal([&] { return gradient_at(wedge(), {0, 0.5}, root); }), "not finite"));
}

}  // namespace derived_tests
