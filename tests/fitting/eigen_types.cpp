// Eigen's vectors as points and states, and its matrices as samples.
#include <Eigen/Core>

#include "support/flows.hpp"

namespace eigen_types_test {

using namespace flows;

static_assert(!std::is_convertible_v<Eigen::Vector3d, Point<2>>);
static_assert(!std::is_convertible_v<Point<2>, Eigen::Vector3d>);
static_assert(!std::is_convertible_v<Eigen::Matrix2d, State<Plane>>);
static_assert(!std::is_constructible_v<Samples<Tube>, Eigen::MatrixXd>, "it would dangle");

TEST_CASE("Eigen: points and states pass both ways") {
  const Plane gas;
  const Eigen::Vector2d velocity(3, 4);
  const Eigen::Vector4d state = gas.state(2, velocity, 0.4);
  const State<Plane> doubled = 2 * state;
  CHECK(norm(doubled - State<Plane>{4, 12, 16, 52}) < 1e-13);

  Eigen::MatrixXd columns = Eigen::MatrixXd::Zero(4, 3);
  columns.col(1) = Eigen::Vector4d(doubled);
  Eigen::VectorXd any = doubled;
  CHECK((State<Plane>(any) == State<Plane>(columns.col(1))));
  any = Point<2>{1, 2};
  const Eigen::Matrix2d turn{{0, -1}, {1, 0}};
  CHECK((Point<2>(turn * any) == Point<2>{-2, 1}));
  CHECK(mentions(refusal([&] { return State<Plane>(any); }), "2 components; give 4"));
}

TEST_CASE("Eigen: a problem takes its vectors, and functions of them") {
  const Eigen::Vector4d state(1, 0, 0, 2);
  const Problem<Plane> problem{
      .equations = {},
      .grid = {{0, 1, 2}, {0, 1, 2}},
      .boundaries = {state, state, state, state},
      .initial = [&](const Eigen::Vector2d& x) -> Eigen::Vector4d { return x.sum() * state; },
      .upstream = state};
  CHECK(problem.initial({1, 2}, 0)[3] == 6);
  CHECK(problem.upstream.constant().value()[3] == 2);
}

TEST_CASE("Eigen: samples view a matrix in any layout") {
  const Tube gas;
  const auto [ahead, behind] = normal_shock(gas, 2);
  Eigen::MatrixXd table(20, 4);
  for (int i = 0; i < 20; ++i) {
    table.row(i) << (i + 0.5) / 20, Eigen::RowVector3d(i < 12 ? ahead : behind);
  }
  const Solution<Tube> sharp = sharpen(gas, Samples<Tube>(table));
  CHECK(sharp.fronts().at(0).position == doctest::Approx(0.6));
  CHECK(sharp.fronts().at(0).mach == doctest::Approx(2));

  const Eigen::MatrixXd columns = table.transpose();
  const Samples<Tube> apart(table.col(0), table.rightCols(3));
  for (const Samples<Tube>& samples : {apart, Samples<Tube>(columns.transpose())}) {
    CHECK(samples.size() == 20);
    CHECK(samples.position(12)[0] == 0.625);
    CHECK((samples.state(12) == behind));
  }
  table(3, 1) = 7;
  CHECK(apart.state(3)[0] == 7);
  CHECK(mentions(refusal([&] { return Samples<Tube>(columns); }), "transpose()"));
  CHECK(mentions(refusal([&] { return Samples<Tube>(table.col(0), table.block(0, 1, 5, 3)); }),
                 "20 positions and 5 states"));
}

}  // namespace eigen_types_test
