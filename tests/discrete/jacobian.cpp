// The exact Jacobian against the paper's finite differences.
#include "support/linearisations.hpp"
#include "support/networks.hpp"

namespace jacobian_tests {

using namespace flows;
using namespace xdgfit::detail;

// The two matrices' images of a random vector differ by this much, relative to their size.
template <class Flux>
double mismatch(const Problem<typename Flux::Equations>& problem,
                const Solution<typename Flux::Equations>& solution, bool coupled,
                double viscosity = 0, std::optional<double> total = {}) {
  using E = typename Flux::Equations;
  const Model<E> model = make_model(problem, {}, initial_profile(problem));
  Iterate<E::dimension> at = Access::data(solution)->field;
  Dice dice(6);
  for (int i = 0; i < at.u.count(); ++i) {
    at.u[i] += 1e-4 * dice(-1, 1) * model.scale[i % E::n_variables];
  }
  const auto kernels = make_kernels<2, true>(Flux{});
  SystemRules<E> rules{coupled ? law_of<E>(ShockSpeedIndicator{}) : FrontLaw<E>{}, viscosity,
                       total};
  double worst = 0;
  // The front's columns are checked by themselves, or the coefficients' would drown them.
  for (const bool front_columns : {false, coupled}) {
    List<double> images[2];
    for (const bool exact : {false, true}) {
      rules.jacobian = exact ? JacobianMethod::exact : JacobianMethod::finite_differences;
      System<E> system(model, kernels, rules);
      const SystemMatrix<E::n_variables>& matrix = system.linearise(at, 0);
      List<double> x(matrix.size());
      Dice same(7);
      for (int i = 0; i < x.count(); ++i) {
        x[i] = (i >= at.u.count()) == front_columns ? same(-1, 1) : 0;
      }
      List<double>& image = images[exact ? 1 : 0] = x;
      matrix.multiply(x.data(), image.data());
      transform_run(x.count(), image.data(), matrix.weights.data(), image.data());
    }
    add_scaled(images[0].count(), -1, images[1].data(), images[0].data());
    worst = std::max(worst, length(images[0]) / length(images[1]));
  }
  return worst;
}

TEST_CASE("jacobian: 1D, with every flux, an area law, a source and a front") {
  Problem<Tube> problem = nozzle(0.75, 11);
  const auto solution = Steady<2>{}.fit(problem).solution;
  problem.source = [](const State<Tube>& u, double x, double) {
    return State<Tube>{0, -0.01 * u[1] * u[1] / u[0], 0.01 * x * u[0]};
  };
  for (const bool coupled : {false, true}) {
    CHECK(mismatch<Godunov<Tube>>(problem, solution, coupled) < 1e-5);
  }
  CHECK(mismatch<Hllc<Tube>>(problem, solution, true) < 1e-5);
  CHECK(mismatch<Roe<Tube>>(problem, solution, true) < 1e-5);
  CHECK(mismatch<Rusanov<Tube>>(problem, solution, true) < 1e-5);
  CHECK(mismatch<Godunov<Tube>>(problem, Steady<2>{}.capture(problem).solution, false, 1) < 1e-4);
  const Problem<Tube> mirrored = duct(3, 0.43, 0.47, 10, 1.4, true);
  CHECK(mismatch<Godunov<Tube>>(mirrored, Steady<2>{}.fit(mirrored).solution, true, 0, 1.0) < 1e-5);
}

TEST_CASE("jacobian: junctions on a wall and in the open, with a slip line") {
  const Body walls = Body::group(
      {Body::wedge({0.13, 0}, 12 * radians, 2), polygon({{0.11, 1}, {2.1, 0.8}, {2.1, 2}})});
  const Problem<Plane> problem = over_floor(walls, 2.5, {{0, 1.9, 7}, {0, 1, 4}});
  const auto solution = Steady<2, Plane>{}.fit(problem).solution;
  REQUIRE(count_of(solution.junctions(), JunctionKind::reflection) > 0);
  CHECK(mismatch<Godunov<Plane>>(problem, solution, true) < 1e-4);
}

TEST_CASE("jacobian: 2D, planar and axisymmetric, with the front's shape") {
  for (const bool axisymmetric : {false, true}) {
    Problem<Plane> problem = blunt(3, 4);
    problem.axisymmetric = axisymmetric;
    const auto solution = Steady<2, Plane>{}.fit(problem).solution;
    problem.upstream = [](const Point<2>& x) {
      return Plane{}.state(1.4 + 0.01 * x[1], {3, 0.01 * x[0]}, 1);
    };
    // One differentiates the integrals and the other their quadrature, on a coarse grid.
    CHECK(mismatch<Godunov<Plane>>(problem, solution, true) < 5e-4);
    CHECK(mismatch<Godunov<Plane>>(problem, solution, false) < 1e-5);
  }
}

TEST_CASE("newton: every Jacobian and linear solver gives the same shock") {
  const Problem<Plane> problem = blunt(4, 3);
  const double reference = standoff(Steady<2, Plane>{}.fit(problem));
  CHECK(std::abs(reference - 0.5429386) < 1e-3);
  CHECK(
      std::abs(standoff(Steady<2, Plane>{.options = {.linear_solver = LinearSolver::sparse_lu}}.fit(
                   problem)) -
               reference) < 1e-4);
  CHECK(std::abs(
            standoff(Steady<2, Plane>{.options = {.jacobian = JacobianMethod::finite_differences}}
                         .fit(problem)) -
            reference) < 1e-4);
}

}  // namespace jacobian_tests
