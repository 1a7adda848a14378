// The public system: its linearisation, and what a user can build on it.
#include <Eigen/SparseCore>

#include "support/linearisations.hpp"
#include "support/networks.hpp"

namespace discrete_system_tests {

using namespace flows;

template <class Fitter, class E>
DiscreteSystem<E> fitted(const Fitter& fitter, const Problem<E>& problem) {
  const auto [solution, summary] = fitter.fit(problem);
  REQUIRE_MESSAGE(summary.succeeded(), summary.message);
  DiscreteSystem<E> system = fitter.discretise(problem, solution);
  CHECK(length(system.residual(system.unknowns())) < 1e-5);
  return system;
}

TEST_CASE("system: a nozzle, with every flux, and a plain duct") {
  const Problem<Tube> problem = nozzle(0.75, 11);
  const auto system = fitted(Steady<3>{}, problem);
  CHECK(system.size() == system.n_flow_unknowns() + 1);
  check_linearisation(system);
  check_linearisation(fitted(ShockFitter<2, Hllc<Tube>>{}, problem));
  check_linearisation(fitted(ShockFitter<2, Roe<Tube>>{}, problem));
  check_linearisation(fitted(ShockFitter<2, Rusanov<Tube>>{}, problem));
  check_linearisation(fitted(Steady<2>{}, duct(3, 0.43, 0.47, 10, 1.4, true)));
}

TEST_CASE("system: a captured flow keeps its sensor") {
  const Problem<Tube> problem = nozzle(0.75, 20);
  const auto system = Steady<2>{}.discretise(problem, Steady<2>{}.capture(problem).solution);
  CHECK(system.size() == system.n_flow_unknowns());
  CHECK(length(system.residual(system.unknowns())) < 1e-7);
  check_linearisation(system);
}

TEST_CASE("system: a bow shock, planar and axisymmetric, with both linear solvers") {
  Problem<Plane> problem = blunt(3, 4);
  check_linearisation(fitted(Steady<2, Plane>{}, problem));
  problem.axisymmetric = true;
  problem.upstream = [](const Point<2>& x) {
    return Plane{}.state(1.4 + 0.01 * x[1] * x[1], {3, 0}, 1);
  };
  check_linearisation(
      fitted(Steady<2, Plane>{.options = {.linear_solver = LinearSolver::sparse_lu}}, problem));
}

TEST_CASE("system: junctions on a wall and in the open, with a slip line") {
  const Body walls = Body::group(
      {Body::wedge({0.13, 0}, 12 * radians, 2), polygon({{0.11, 1}, {2.1, 0.8}, {2.1, 2}})});
  check_linearisation(fitted(Steady<2, Plane>{}, over_floor(walls, 2.5, {{0, 1.9, 7}, {0, 1, 4}})));
}

TEST_CASE("system: a Mach reflection, and a damped corner" * doctest::test_suite("slow")) {
  const auto roof = [](const Point<2>& x) {
    const double bend = 0.112 * std::log(std::cosh((x[0] - 1) / 0.16) / std::cosh(1 / 0.16));
    return 1 - tangent(27) * (0.3 * x[0] - (x[0] < 0 ? -0.7 * x[0] : bend)) - x[1];
  };
  const Steady<2, Plane> fitter;
  check_linearisation(fitted(fitter, over_floor(roof, 4, {{-0.1, 1.62, 23}, {0, 1, 13}})),
                      {.fronts = 1e-5});
  // Longer steps would cross a kink of the flux at the sonic corner, or a line of the grid.
  check_linearisation(fitted(fitter, in_stream(Body::rounded_box({{0, -1}, {3, 1}}, 0), 4, true)),
                      {1e-6, 1e-5});
}

TEST_CASE("system: a user's own Newton method finds the shock at another back pressure") {
  const Steady<3> fitter;
  const Problem<Tube> problem = nozzle(0.745, 20);
  Solution<Tube> solution = fitter.fit(nozzle(0.75, 20)).solution;
  for (int k = 0; k < 5; ++k) {
    const DiscreteSystem<Tube> system = fitter.discretise(problem, solution);
    const Numbers& z = system.unknowns();
    solution = system.solution(plus(z, -1, system.linearise().solve(system.residual(z)).value()));
  }
  const NozzleFlow exact({}, {nozzle_area, 5, 10, 1, 1, 0.745});
  CHECK(std::abs(solution.fronts().at(0).position - exact.shock_position().value()) < 1e-7);
}

TEST_CASE("system: Eigen's matrix and vectors, after the problem has gone") {
  const Linearisation jacobian = fitted(Steady<1, Plane>{}, blunt(4, 4)).linearise();
  const auto matrix = jacobian.to_sparse<Eigen::SparseMatrix<double>>();
  const auto transpose =
      jacobian.transposed().to_sparse<Eigen::SparseMatrix<double, Eigen::RowMajor>>();
  const Eigen::VectorXd x = Eigen::VectorXd::LinSpaced(matrix.rows(), -1, 2).array().sin();
  const Eigen::VectorXd image = jacobian.apply(2 * x);
  CHECK((2 * (matrix * x) - image).norm() < 1e-13 * image.norm());
  CHECK((transpose * x - jacobian.transposed().apply(x)).norm() < 1e-13 * image.norm());
}

TEST_CASE("system: what does not fit is refused") {
  const Steady<2> fitter;
  const auto solution = fitter.fit(nozzle(0.75, 20)).solution;
  CHECK(mentions(refusal([&] { return fitter.discretise(nozzle(0.75, 21), solution); }), "grid"));
  const auto moving = Moving<2>{}.advance(sod(20), 0.1).solution;
  CHECK(mentions(refusal([&] { return fitter.discretise(sod(20), moving); }), "no shocks"));
  const auto system = fitter.discretise(nozzle(0.75, 20), solution);
  CHECK(mentions(refusal([&] { return system.residual(Numbers(3)); }), "3 entries"));
  Numbers z = system.unknowns();
  z[4] = std::nan("");
  CHECK(mentions(refusal([&] { return system.linearise().solve(z); }),
                 "entry 4 of the vector is nan"));
  z = system.unknowns();
  z.back() = 5;
  CHECK(mentions(refusal([&] { return system.residual(z); }), "closer"));
  z = plus(system.unknowns(), -2, system.unknowns());
  CHECK(mentions(refusal([&] { return system.solution(z); }), "closer"));
  CHECK(mentions(refusal([&] { return system.residual(z); }), "closer"));
}

}  // namespace discrete_system_tests
