// Steady 2D flows of real gases.
#include <doctest/doctest.h>

#include <xdgfit/gases.hpp>

#include "gases/flows/plane_flows.hpp"
#include "support/linearisations.hpp"
#include "support/sensitivities.hpp"

namespace plane_tests {

using namespace plane_flows;

template <int P>
double detonation_order() {
  const ObliqueDetonation flow;
  const auto error = [&](int n) {
    const auto [solution, summary] = ShockFitter<P, Hllc<ObliqueDetonation::Gas>>{
        .options = {.hold_grid = true}}.fit(flow.problem(n));
    CHECK_MESSAGE(summary.succeeded(), summary.message);
    return flow.error(solution);
  };
  return std::log2(error(12) / error(24));
}

TEST_CASE("real gas: the oblique detonation converges at full order") {
  CHECK(detonation_order<1>() > 1.5);
  CHECK(detonation_order<2>() > 2.5);
  CHECK(detonation_order<3>() > 3.5);
}

TEST_CASE("real gas: the linearisation of a reacting flow") {
  const Problem<ObliqueDetonation::Gas> problem = ObliqueDetonation().problem(12);
  const ShockFitter<2, Hllc<ObliqueDetonation::Gas>> fitter;
  // The residual has a kink within 3e-6 of this flow, and a difference must not reach across it.
  flows::check_linearisation(fitter.discretise(problem, fitter.fit(problem).solution),
                             {.flow = 5e-7});
}

TEST_CASE("real gas: the derivatives of a reacting sphere's drag") {
  using Gas = ObliqueDetonation::Gas;
  const auto family = [](const std::vector<double>& p) {
    const Gas gas{{.gamma = 1.3, .heat_release = 3, .rate = p[1]}};
    return body_in_stream(gas, Body::circle({0, 0}, 1), gas.state(1.3, {p[0], 0}, 1), {true});
  };
  const ShockFitter<3, Hllc<Gas>> fitter{.options = {.accuracy = 1e-5},
                                         .outputs = {Output<Gas>::drag()}};
  flows::check_against_fits(fitter, family, {5, 2}, 1e-3, 1e-4);
}

TEST_CASE("real gas: a shock crosses the slip line between two materials") {
  const TwoStreams flow;
  const auto [solution, summary] = ShockFitter<2, Hllc<TwoStreams::Gas>>{}.fit(flow.problem());
  REQUIRE_MESSAGE(summary.succeeded(), summary.message);
  const auto fronts = solution.fronts();
  const auto slip = std::find_if(fronts.begin(), fronts.end(), [](const Front<2>& front) {
    return front.kind == FrontKind::contact && front.points.back()[0] > 0.99;
  });
  REQUIRE(slip != fronts.end());
  const Point<2> end = slip->points.back();
  const double turn = detail::angle_between({1, 0}, end - slip->points.front());
  const auto above = solution(end + Point<2>{-0.001, 0.01});
  const auto below = solution(end + Point<2>{-0.001, -0.01});
  CHECK(flow.gas.mass_fractions(above)[1] == doctest::Approx(1).epsilon(1e-9));
  CHECK(flow.gas.mass_fractions(below)[0] == doctest::Approx(1).epsilon(1e-9));
  // Helium's polar gives the pressure above, and air's two polars the same below.
  const double pressure = oblique_shock(Euler<2>{5.0 / 3}, 3, turn).pressure_ratio;
  CHECK(flow.gas.pressure(above) == doctest::Approx(pressure).epsilon(1e-8));
  const double ramp = 10 * std::numbers::pi / 180;
  const double mach = flow.gas.mach(solution({0.6, 0.15}));
  CHECK(1.7065786040 * oblique_shock({}, mach, ramp - turn).pressure_ratio ==
        doctest::Approx(pressure).epsilon(1e-8));
}

}  // namespace plane_tests
