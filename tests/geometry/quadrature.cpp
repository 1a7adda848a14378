// Cut-cell rules against areas, lengths and moments known in closed form.
#include <doctest/doctest.h>

#include <functional>
#include <numbers>
#include <xdgfit/geometry/cut_cell_quadrature.hpp>

#include "support/checks.hpp"

namespace quadrature_tests {

using namespace xdgfit;
using namespace flows;
using Function = std::function<double(const Point<2>&)>;
constexpr double pi = std::numbers::pi;

struct Sums {
  double inside = 0;
  double outside = 0;
  double length = 0;
};

Sums integrate(const Function& level_set, int nx, int ny, int n_points = 6) {
  const Grid<2> grid{{0, 1, nx}, {0, 1, ny}};
  CutCellQuadrature quadrature(n_points);
  Sums sums;
  double least = 1;
  const auto add = [&](double& sum, const auto& points) {
    for (const auto& point : points) {
      sum += point.weight;
      least = std::min(least, point.weight);
    }
  };
  for (int cell = 0; cell < grid.n_cells(); ++cell) {
    const CutCellRule& rule = quadrature(level_set, grid.cell(cell));
    add(sums.inside, rule.inside);
    add(sums.outside, rule.outside);
    add(sums.length, rule.surface);
  }
  CHECK(least > 0);
  return sums;
}

void expect(const Sums& sums, double area, double length, double tolerance = 1e-12) {
  CHECK(std::abs(sums.inside - area) < tolerance);
  CHECK(std::abs(sums.outside - (1 - area)) < tolerance);
  CHECK(std::abs(sums.length - length) < tolerance);
}

Function circle(double x, double y, double radius) {
  return [=](const Point<2>& p) { return std::hypot(p[0] - x, p[1] - y) - radius; };
}

TEST_CASE("quadrature: lines on faces and through vertices count once") {
  expect(integrate([](const Point<2>& x) { return x[0] - 0.5; }, 4, 4), 0.5, 1);
  expect(integrate([](const Point<2>& x) { return 0.5 - x[0]; }, 4, 4), 0.5, 1);
  expect(integrate([](const Point<2>& x) { return x[0] - 0.3; }, 10, 10), 0.3, 1);
  expect(integrate([](const Point<2>& x) { return x[0] + x[1] - 1; }, 4, 4), 0.5, std::sqrt(2));
  expect(integrate([](const Point<2>& x) { return x[0] + x[1] - 1 - 1e-9; }, 4, 4), 0.5 + 1e-9,
         std::sqrt(2) * (1 - 1e-9));
}

TEST_CASE("quadrature: tangent and tiny circles" * doctest::test_suite("slow")) {
  expect(integrate(circle(0.5, 0.5, 0.25), 4, 4), pi / 16, pi / 2);
  expect(integrate(circle(0.5, 0.5, 0.25), 4, 5), pi / 16, pi / 2);
  expect(integrate(circle(0.375, 0.375, 0.02), 4, 4), pi * 4e-4, pi * 0.04);
  Dice dice(1);
  for (int trial = 0; trial < 2000; ++trial) {
    const double radius = std::exp(dice(std::log(0.003), std::log(0.3)));
    expect(integrate(circle(dice(0.31, 0.69), dice(0.31, 0.69), radius), dice.pick(1, 9),
                     dice.pick(1, 9), 8),
           pi * radius * radius, 2 * pi * radius, 1e-10);
  }
}

TEST_CASE("quadrature: corners stay sharp, and a saddle is refused with its place") {
  expect(integrate(
             [](const Point<2>& x) {
               return std::max(std::abs(x[0] - 0.5), std::abs(x[1] - 0.47)) - 0.2;
             },
             7, 7),
         0.16, 1.6, 1e-7);
  const std::string message = refusal([] {
    return integrate([](const Point<2>& x) { return (x[0] - 0.5) * (x[1] - 0.5); }, 7, 7);
  });
  CHECK(mentions(message, "0.5"));
  CHECK(mentions(
      refusal([] { return integrate([](const Point<2>&) { return std::nan(""); }, 2, 2); }),
      "nan"));
  CHECK(mentions(refusal([] { return CutCellQuadrature(17); }), "17"));
  CHECK(mentions(refusal([] { return CutCellQuadrature(2)(circle(0, 0, 1), {{1, 0}, {0, 1}}); }),
                 "(1, 0)"));
}

TEST_CASE("quadrature: polynomials are exact on random straight cuts") {
  Dice dice(2);
  CutCellQuadrature quadrature(4);
  for (int trial = 0; trial < 200; ++trial) {
    // Below the line from (0, a) to (1, b), the integral of y^k is known.
    const double a = dice(0.01, 0.99);
    const double b = dice(0.01, 0.99);
    const int k = dice.pick(0, 6);
    const int axis = trial % 2;
    double sum = 0;
    for (const auto& [x, weight] :
         quadrature([&](const Point<2>& p) { return p[1 - axis] - a - (b - a) * p[axis]; },
                    {{0, 0}, {1, 1}})
             .inside) {
      sum += weight * std::pow(x[1 - axis], k);
    }
    CHECK(std::abs(sum - (std::pow(b, k + 2) - std::pow(a, k + 2)) /
                             ((k + 1) * (k + 2) * (b - a))) < 1e-12);
  }
}

TEST_CASE("quadrature: normals satisfy the divergence theorem on an ellipse") {
  const Grid<2> grid{{-1, 1, 9}, {-1, 1, 8}};
  CutCellQuadrature quadrature(7);
  double flux = 0;
  for (int cell = 0; cell < grid.n_cells(); ++cell) {
    for (const auto& point :
         quadrature([](const Point<2>& x) { return x[0] * x[0] / 0.64 + x[1] * x[1] / 0.09 - 1; },
                    grid.cell(cell))
             .surface) {
      flux += point.weight * dot(point.position, point.normal);
    }
  }
  CHECK(std::abs(flux - 2 * pi * 0.8 * 0.3) < 1e-11);
}

}  // namespace quadrature_tests
