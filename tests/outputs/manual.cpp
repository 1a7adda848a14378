// The programs of the manual's page on outputs.
#include "support/exact_outputs.hpp"

namespace output_manual_tests {

using namespace xdgfit;

TEST_CASE("outputs: the manual's cone" * doctest::test_suite("slow")) {
  using Gas = Euler<2>;
  const auto cone = [](const std::vector<double>& p) {  // the Mach number and the half angle
    const Gas air;
    return body_in_stream(air, Body::wedge({0, 0}, p[1], 1), air.state(1.4, {p[0], 0}, 1),
                          {.axisymmetric = true});
  };
  const ShockFitter<3, Godunov<Gas>> fitter{.options = {.accuracy = 1e-4},
                                            .outputs = {Output<Gas>::drag()}};
  const auto [solution, summary] = fitter.fit(cone({5, 0.2}));
  const Measurement drag = summary.outputs.at(0);  // drag.value is within drag.error

  const auto mach = [](const State<Gas>& u) { return Gas{}.mach(u); };
  const std::vector<Measurement> more =
      fitter.measure(cone({5, 0.2}), solution,
                     {Output<Gas>::at({0.5, 0.12}, mach), Output<Gas>::flux(DomainSide::right)});

  const auto slopes = fitter.sensitivities(cone, {5, 0.2}, solution, fitter.outputs);
  const double drag_by_angle = slopes[0][1];

  const auto exact = [](double angle) { return flows::cone_drag(1.4, 5, angle); };
  CHECK(summary.succeeded());
  CHECK(std::abs(drag.value - exact(0.2)) <= drag.error);
  CHECK(drag.error <= 1e-4 * drag.value);
  CHECK(drag_by_angle == doctest::Approx((exact(0.2001) - exact(0.1999)) / 2e-4).epsilon(1e-3));
  // No gas is lost, so all that comes in at the left leaves at the right.
  const double radius = solution.grid().domain().upper[1];
  CHECK(std::abs(more.at(1).value - 1.4 * 5 * std::numbers::pi * radius * radius) <= more[1].error);
}

}  // namespace output_manual_tests
