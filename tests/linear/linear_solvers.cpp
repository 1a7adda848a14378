// The linear solvers, against residuals that are formed from dense blocks.
#include "support/networks.hpp"

namespace linear_solver_tests {

using namespace flows;
using namespace xdgfit::detail;

// Solves to a tolerance with the matrix kept at the points, and returns the iterations.
int check_solvers(const Problem<Plane>& problem, double tolerance) {
  const Model<Plane> model = make_model(problem, {}, initial_profile(problem));
  const Iterate<2> at = Access::data(Steady<2, Plane>{}.fit(problem).solution)->field;
  const auto kernels = make_kernels<2, true>(Godunov<Plane>{});
  System<Plane> system(model, kernels, {law_of<Plane>(ShockSpeedIndicator{})});
  const SystemMatrix<4>& matrix = system.linearise(at, 0);
  SystemMatrix<4> dense = matrix;
  matrix.expand(matrix.blocks.size(0), dense.blocks);
  dense.points = {};
  TwoLevelSolver<4> iterative;
  DirectSolver<4, false> direct;
  REQUIRE((iterative.factor(matrix) && direct.factor(matrix)));
  int iterations = 0;
  for (const Form form : {Form::transposed, Form::plain}) {
    List<double> b(matrix.size());
    Dice dice(3);
    for (int i = 0; i < b.count(); ++i) {
      b[i] = dice(-1, 1) / matrix.weights_of(form)[i];
    }
    List<double> x;
    const auto left = [&] {
      return dense.length_of(dense.defect(b, x, form), form) / dense.length_of(b, form);
    };
    CHECK(direct.solve(b, tolerance, form, x) < 1e-10);
    CHECK(left() < 1e-10);
    iterations = -iterative.iterations();
    iterative.solve(b, tolerance, form, x);
    iterations += iterative.iterations();
    CHECK(left() < 1.1 * tolerance);
  }
  return iterations;
}

TEST_CASE("linear solvers: a bow shock, also beyond the digits of a float") {
  Problem<Plane> problem = blunt(4, 4);
  CHECK(check_solvers(problem, 1e-3) <= 10);
  problem.axisymmetric = true;
  CHECK(check_solvers(problem, 1e-11) <= 40);
}

TEST_CASE("linear solvers: a network, whose fronts join elements by dense blocks") {
  const Body walls = Body::group(
      {Body::wedge({0.13, 0}, 12 * radians, 2), polygon({{0.11, 1}, {2.1, 0.8}, {2.1, 2}})});
  CHECK(check_solvers(over_floor(walls, 2.5, {{0, 1.9, 7}, {0, 1, 4}}), 1e-8) <= 40);
}

TEST_CASE("linear solvers: a NaN or a singular matrix is reported") {
  Buckets<int> pattern;
  pattern.add(0, 0);
  pattern.close(1);
  const List<double> ones(2, 1.0);
  for (const double corner : {3.0, 1.0, std::nan("")}) {
    SystemMatrix<2> matrix{.n_elements = 1, .weights = ones, .scaling = {ones, ones}};
    matrix.blocks.reset({2}, pattern);
    std::fill_n(matrix.blocks.touch(0, 0).data, 4, 1.0);
    matrix.blocks.touch(0, 0)(1, 1) = corner;
    const auto check = [&](LinearBackEnd<2>&& solver) {
      List<double> x;
      const bool solved =
          solver.factor(matrix) && solver.solve({1, 2}, 1e-12, Form::plain, x) < 1e-12;
      REQUIRE(solved == (corner == 3));
      CHECK((corner != 3 || std::hypot(x[0] - 0.5, x[1] - 0.5) < 1e-12));
    };
    check(TwoLevelSolver<2>{});
    check(DirectSolver<2, false>{});
  }
}

TEST_CASE("linear solvers: incomplete factors drop no fill among a front's unknowns") {
  // One element, and a surface whose unknowns are coupled to their neighbours in both directions.
  constexpr int side = 6;
  constexpr int count = 1 + side * side;
  const auto entry = [](int i, int j) {
    const int distance =
        std::abs((i - 1) % side - (j - 1) % side) + std::abs((i - 1) / side - (j - 1) / side);
    return i == j ? 4.5 : (i > 0 && j > 0 && distance == 1 ? -1.0 : 0.0);
  };
  Buckets<int> pattern;
  for (int k = 0; k < count * count; ++k) {
    if (entry(k / count, k % count) != 0) {
      pattern.add(k / count, k % count);
    }
  }
  pattern.close(count);
  const List<double> ones(2 * count, 1.0);
  SystemMatrix<2> matrix{.n_elements = 1, .weights = ones, .scaling = {ones, ones}};
  matrix.blocks.reset(List<int>(count, 2), pattern);
  List<float> x(2 * count);
  for (int i = 0; i < count; ++i) {
    for (const BlockMatrix::Entry& place : matrix.blocks.row(i)) {
      for (int v = 0; v < 2; ++v) {
        matrix.blocks.touch(i, place.column)(v, v) = entry(i, place.column);
        x[2 * i + v] += static_cast<float>(entry(i, place.column));
      }
    }
  }
  RoundedTerms<2> terms;
  terms.round(matrix);
  BlockLu<float, 2> factors;
  factors.plan(matrix, matrix.blocks, natural_order(count));
  REQUIRE(factors.factor(matrix, terms));
  factors.solve(x.data());
  for (const float value : x) {
    CHECK(std::abs(value - 1) < 1e-5F);
  }
}

TEST_CASE("invert: sizes around the panel's width, with a zero diagonal") {
  Dice dice(4);
  for (const int n : {2, 7, 8, 9, 16, 21}) {
    List<double> a(n * n);
    for (int i = 0; i < n * n; ++i) {
      a[i] = i % (n + 1) == 0 ? 0 : dice(-1, 1);
    }
    List<double> inverse = a;
    List<int> pivots(n);
    List<double> rows(n * panel_width);
    REQUIRE(invert(n, {inverse.data(), n}, pivots.data(), rows.data()));
    List<double> product(n * n);
    add_product(n, n, n, 1, {a.data(), n}, {inverse.data(), n}, {product.data(), n});
    for (int i = 0; i < n * n; ++i) {
      CHECK(std::abs(product[i] - (i % (n + 1) == 0 ? 1 : 0)) < 1e-11);
    }
  }
}

}  // namespace linear_solver_tests
