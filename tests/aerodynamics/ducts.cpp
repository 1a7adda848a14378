// 2D ducts with a terminal shock, against quasi-1D flow, and the conditions at their ends.
#include <doctest/doctest.h>

#include "support/networks.hpp"

namespace plane_duct_tests {

using namespace flows;
using End = Boundary<Plane>;

const Plane air;

State<Plane> stream(double mach) { return air.state(1.4, {mach, 0}, 1); }
double area_ratio(double mach) { return std::pow((2 + 0.4 * mach * mach) / 2.4, 3) / mach; }
double total_over_static(double mach) { return std::pow(1 + 0.2 * mach * mach, 3.5); }
double nozzle_wall(double x) { return 1 - 0.4 * std::exp(-(x - 2.2) * (x - 2.2) / 2); }

double mach_at(double ratio, bool supersonic) {
  return detail::find_root([&](double mach) { return area_ratio(mach) - ratio; }, 1,
                           supersonic ? 20 : 1e-3);
}

Solution<Plane> solved(int degree, const Problem<Plane>& problem) {
  const auto [solution, summary] = fit_at(degree, problem);
  REQUIRE_MESSAGE(summary.succeeded(), summary.message);
  return solution;
}

// By the numerical flux, which is what the scheme conserves.
Point<2> mass_flows(const Problem<Plane>& problem, const Solution<Plane>& solution) {
  const auto flows = Steady<1, Plane>{}.measure(
      problem, solution,
      {Output<Plane>::flux(DomainSide::left), Output<Plane>::flux(DomainSide::right)});
  return {-flows[0].value, flows[1].value};
}

/// A slender nozzle or diffuser, planar or round, and the back pressure for a chosen shock.
struct RandomDuct {
  explicit RandomDuct(int seed) : dice(7000 + seed) {
    round = dice.draw(0, 1) < 0.5;
    is_nozzle = dice.draw(0, 1) < 0.5;
    degree = 1 + static_cast<int>(dice.engine() % 3);
    length = dice.draw(6, 16);
    widening = dice.draw(1.2, is_nozzle ? 3 : 2) - 1;
    mach = dice.draw(1.3, 3);
    throat = dice.draw(0.2, 0.4);
    width = dice.draw(0.15, 0.3);
    const double share = dice.draw(0.2, 0.8);
    shock =
        length * (is_nozzle ? std::lerp(throat, 1.0, share) : 0.5 + 1.5 * width * (2 * share - 1));
  }

  [[nodiscard]] double area(double x) const {
    const double past = x / length - throat;
    const double angle = std::numbers::pi / 2 * past / (past < 0 ? throat : 1 - throat);
    return is_nozzle ? 1 + (past < 0 ? 0.8 : widening) * std::pow(std::sin(angle), 2)
                     : 1 + widening * (1 + std::tanh((x / length - 0.5) / width)) / 2;
  }

  [[nodiscard]] Problem<Plane> problem() const {
    const double sonic = is_nozzle ? 1 : area(0) / area_ratio(mach);
    const double m2 = std::pow(mach_at(area(shock) / sonic, true), 2);
    const double kept = std::pow(6 * m2 / (m2 + 5), 3.5) * std::pow(6 / (7 * m2 - 1), 2.5);
    const double back = (is_nozzle ? 1 : total_over_static(mach)) * kept /
                        total_over_static(mach_at(area(length) / sonic * kept, false));
    const auto wall = [own = *this](double x) {
      return (own.is_nozzle ? 0.5 : 1) * std::pow(own.area(x), own.round ? 0.5 : 1);
    };
    return flow_in_duct(air, {0, length, wall, round},
                        is_nozzle ? End::total_conditions(1, 1.4) : End(stream(mach)),
                        End::back_pressure(back));
  }

  RandomBody dice;
  bool round = false;
  bool is_nozzle = false;
  int degree = 0;
  double length = 0;
  double widening = 0;
  double mach = 0;
  double throat = 0;
  double width = 0;
  double shock = 0;
};

bool separates(const Summary& summary) {
  return std::ranges::any_of(summary.attempts, [](const Attempt& attempt) {
    return mentions(attempt.message, "separates");
  });
}

TEST_CASE("2D ducts: a sweep keeps its mass, and has its shock where quasi-1D flow has it" *
          doctest::test_suite("slow")) {
  int n_good = 0;
  int n_separated = 0;  // such a flow has no steady state
  const int count = sweep_size(8);
  for (int seed = 1; seed <= count; ++seed) {
    const RandomDuct duct(seed);
    const auto [solution, summary] =
        fit_at(duct.degree, duct.problem(), {.max_seconds = sweep_seconds(60)});
    const auto fronts = solution.fronts();
    if (!summary.succeeded() || fronts.size() != 1) {
      MESSAGE("seed ", seed, ": ", summary.message);
      n_separated += separates(summary) ? 1 : 0;
      continue;
    }
    const Point<2> flows = mass_flows(duct.problem(), solution);
    const double shift =
        (fronts[0].points[fronts[0].points.size() / 2][0] - duct.shock) / duct.length;
    MESSAGE("seed ", seed, ": shift ", shift, ", mass ", flows[0] / flows[1] - 1);
    n_good += std::abs(flows[0] / flows[1] - 1) < 1e-9 && std::abs(shift) < 0.02 ? 1 : 0;
  }
  CHECK(n_good >= 0.97 * (count - n_separated));
  CHECK(n_separated <= count / 20);
}

TEST_CASE("2D ducts: a diffuser that separates behind a strong shock says so" *
          doctest::test_suite("slow")) {
  const RandomDuct duct(40);
  const Summary summary = fit_at(duct.degree, duct.problem()).summary;
  CHECK(!summary.succeeded());
  CHECK(separates(summary));
}

TEST_CASE("2D ducts: a diffuser on the user's own grid, in either direction") {
  for (const double way : {1.0, -1.0}) {
    const End inlet = stream(2 * way);
    const End exit = End::back_pressure(4.45);
    const auto solution = solved(2, {.equations = air,
                                     .grid = {{3 * way - 3, 3 * way + 3, 24}, {0, 1.4, 5}},
                                     .boundaries = {way > 0 ? inlet : exit, way > 0 ? exit : inlet,
                                                    End::wall(), End::wall()},
                                     .initial = stream(2 * way),
                                     .body = [=](const Point<2>& x) {
                                       return 1.17 + 0.15 * std::tanh(way * x[0] - 3) - x[1];
                                     }});
    REQUIRE(solution.fronts().size() == 1);
    CHECK(std::abs(solution.standoff({0, 0}, {way, 0}).value_or(0) - 2.86) < 0.12);
  }
}

TEST_CASE("2D ducts: a terminal shock behind a ramp's shock and its reflection" *
          doctest::test_suite("slow")) {
  const auto floor = [](double x) {
    const double diffuser = std::sin(std::numbers::pi / 13 * std::max(x - 1.5, 0.0));
    return std::clamp(x - 0.3, 0.0, 1.2) * tangent(2) - diffuser * diffuser / 2;
  };
  double behind = HUGE_VAL;
  for (const double back : {4.0, 4.2}) {
    const auto solution =
        solved(3, flow_in_duct(air, {0, 8, [](double) { return 1.0; }, false, floor}, stream(1.8),
                               End::back_pressure(back)));
    const auto junctions = solution.junctions();
    CHECK(count_of(junctions, JunctionKind::triple_point) == 1);
    CHECK(count_of(solution.fronts(), FrontKind::contact) == 1);
    CHECK(flux_through(solution, DomainSide::right)[0] == doctest::Approx(1.4 * 1.8).epsilon(1e-4));
    const double foot =
        std::ranges::find(junctions, JunctionKind::foot, &Junction::kind)->position[0];
    CHECK(foot < behind);
    behind = foot;
  }
}

TEST_CASE("2D ducts: mass flows at both ends are refused") {
  const auto problem =
      flow_in_duct(air, {0, 6, nozzle_wall}, End::mass_inflow(0.3, air.state(1.4, {0, 0}, 1)),
                   End::mass_outflow(0.25));
  CHECK(mentions(refusal([&] { return fit_at(1, problem); }), "0.3 in and 0.25 out"));
}

TEST_CASE("2D ducts: a mass flow in or out is met exactly" * doctest::test_suite("slow")) {
  const Duct nozzle{0, 6, nozzle_wall, true};
  const auto fed = flow_in_duct(air, nozzle, End::mass_inflow(0.9, air.state(1.4, {0, 0}, 1)),
                                End::back_pressure(0.7));
  const auto solution = solved(2, fed);
  CHECK(solution.fronts().size() == 1);
  CHECK(norm(mass_flows(fed, solution) - Point<2>{0.9, 0.9}) < 1e-8);
  CHECK(air.total_enthalpy(solution({5, 0.3})) == doctest::Approx(2.5).epsilon(1e-3));
  const auto drained = [&](double rate) {
    return flow_in_duct(air, nozzle, End::total_conditions(1, 1.4), End::mass_outflow(rate));
  };
  CHECK(norm(mass_flows(drained(0.6), solved(2, drained(0.6))) - Point<2>{0.6, 0.6}) < 1e-8);
  CHECK(fit_at(1, drained(1.1)).summary.status == Status::choked);  // it chokes on 0.916
}

TEST_CASE("ducts: a mass flow sets the total pressure of a choked 1D nozzle") {
  using Tube = Euler<1>;
  const Tube gas;
  const auto [solution, summary] =
      ShockFitter<3>{}.fit({.equations = gas,
                            .grid = {0, 6, 40},
                            .boundaries = {Boundary<Tube>::mass_inflow(0.5, gas.state(1.4, 0, 1)),
                                           Boundary<Tube>::back_pressure(0.7)},
                            .initial = gas.state(1.4, 0, 1),
                            .area = nozzle_wall});
  REQUIRE_MESSAGE(summary.succeeded(), summary.message);
  const double sonic_flux = 1.4 * std::pow(1.2, -3);  // from the total pressure 1
  CHECK(total_pressure_of(gas, solution(1)) ==
        doctest::Approx(0.5 / (0.6 * sonic_flux)).epsilon(1e-5));
}

TEST_CASE("2D ducts: an inlet that cannot start says so" * doctest::test_suite("slow")) {
  const auto outcome = [](double mach, const End& exit) {
    return fit_at(1, flow_in_duct(air, {0, 6, nozzle_wall}, stream(mach), exit)).summary;
  };
  for (const Summary& summary :
       {outcome(1.5, End::supersonic_outflow()), outcome(2.5, End::back_pressure(15))}) {
    CHECK(summary.status == Status::choked);
    CHECK(mentions(summary.message, "cannot start"));
  }
}

TEST_CASE("2D ducts: a side has a condition for each of its parts") {
  // A roof that is open beyond x = 0.93 lets the wedge's shock out, and one that is not reflects
  // it.
  const auto pressure = [](const End& roof) {
    const auto solution = solved(
        1, over_floor(Body::wedge({0, 0}, 10 * radians, 3), 2, {{-0.2, 1.7, 12}, {0, 1, 6}}, roof));
    return air.pressure(solution({1.6, 0.95}));
  };
  CHECK(pressure(End::split(End::wall(), 0.93, End::open())) == doctest::Approx(1.7065786040));
  CHECK(pressure(End::split(End::open(), 0.93, End::wall())) == doctest::Approx(2.8031905443));
  CHECK(mentions(refusal([] { End::split(End::split({}, 2, {}), 1, {}); }), "ascend"));
  CHECK(
      mentions(refusal([&] { pressure(End::split(End::wall(), 5, End::open())); }), "split at 5"));
}

TEST_CASE("2D ducts: bad walls and inlets are refused") {
  const End exit = End::back_pressure(1);
  const auto closing = [](double x) { return 1 - x; };
  CHECK(mentions(refusal([&] { flow_in_duct(air, {0, 2, closing}, stream(2), exit); }),
                 "roof above"));
  CHECK(mentions(refusal([&] { flow_in_duct(air, {0, 2}, stream(2), exit); }), "no roof"));
  CHECK(mentions(refusal([&] { flow_in_duct(air, {0, 6, nozzle_wall}, exit, exit); }), "inlet"));
  CHECK(mentions(refusal([] { End::mass_outflow(-1); }), "mass flow"));
}

}  // namespace plane_duct_tests
