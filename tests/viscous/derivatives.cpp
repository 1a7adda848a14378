// The Jacobian and the adjoint of viscous flow.
#include "support/sensitivities.hpp"
#include "support/viscous.hpp"

namespace viscous_derivative_tests {

using namespace flows;
using Out = Output<Plane>;

TEST_CASE("viscous flow: the linearisation, planar and axisymmetric" *
          doctest::test_suite("slow")) {
  for (const bool sphere : {false, true}) {
    const Problem<Plane> problem =
        heated(Body::circle({0, 0}, 1), sphere, {4, 1000}, sphere ? 0 : 300);
    check_linearisation(
        Steady<2, Plane>{}.discretise(problem, fit_for<2>(problem, {.accuracy = 5e-2}).solution));
  }
}

TEST_CASE("viscous flow: heating by the stream, the wall and the shape" *
          doctest::test_suite("slow")) {
  const auto by_flow = [](const Numbers& p) {
    return heated(Body::circle({0, 0}, 1), true, {p[0], p[1]}, p[2]);
  };
  Steady<4, Plane> fitter{
      .options = {.accuracy = 1e-3},
      .outputs = {Out::heat_load(), Out::friction_drag(), Out::heat_flux({-2, 0})}};
  check_against_fits(fitter, by_flow, {4, 2000, 300}, 1e-2, 2e-3);
  // Another shape has other cells, whose error would swamp the difference at a single point.
  fitter.outputs.pop_back();
  const auto by_shape = [](const Numbers& p) {
    return heated(Body::ellipse({0, 0}, {p[0], 1}), true, {4, 2000});
  };
  check_against_fits(fitter, by_shape, {1}, 1e-2, 2e-3);
}

}  // namespace viscous_derivative_tests
