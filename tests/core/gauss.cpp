#include "xdgfit/core/gauss.hpp"

#include <doctest/doctest.h>

#include <cmath>

namespace gauss_test {
using namespace xdgfit::detail;

TEST_CASE("an n-point Gauss rule is exact to degree 2n - 1") {
  for (int n = 1; n <= max_gauss_points; ++n) {
    CAPTURE(n);
    const GaussRule& rule = gauss_rule(n);
    REQUIRE(rule.n == n);
    for (int degree = 0; degree < 2 * n; ++degree) {
      double integral = 0;
      for (int i = 0; i < n; ++i) {
        integral += rule.weight[i] * std::pow(rule.node[i], degree);
      }
      CHECK(std::abs(integral - 1.0 / (degree + 1)) < 4e-15);
    }
    for (int i = 0; i < n; ++i) {
      CHECK(rule.weight[i] > 0);
      CHECK(rule.node[i] > (i > 0 ? rule.node[i - 1] : 0.0));
      CHECK(std::abs(rule.node[i] + rule.node[n - 1 - i] - 1) < 1e-15);
    }
  }
}

TEST_CASE("the Legendre polynomials are orthonormal") {
  const GaussRule& rule = gauss_rule(max_degree + 1);
  double value[max_degree + 1][max_degree + 1];
  double slope[max_degree + 1];
  for (int q = 0; q < rule.n; ++q) {
    legendre(max_degree, 2 * rule.node[q] - 1, value[q], slope);
  }
  for (int i = 0; i <= max_degree; ++i) {
    for (int j = 0; j <= i; ++j) {
      double product = 0;
      for (int q = 0; q < rule.n; ++q) {
        product += rule.weight[q] * value[q][i] * value[q][j];
      }
      CHECK(std::abs(product - (i == j ? 1 : 0)) < 1e-14);
    }
  }
}

TEST_CASE("the Legendre polynomials have the known values and slopes at 1") {
  double value[max_degree + 1];
  double slope[max_degree + 1];
  legendre(max_degree, 1.0, value, slope);
  for (int k = 0; k <= max_degree; ++k) {
    const double scale = std::sqrt(2.0 * k + 1);
    CHECK(value[k] == doctest::Approx(scale).epsilon(1e-14));
    CHECK(slope[k] == doctest::Approx(scale * k * (k + 1) / 2).epsilon(1e-14));
  }
}

}  // namespace gauss_test
