// Legendre polynomials and Gauss rules, at compile time or run time.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>

#include "xdgfit/core/math.hpp"

namespace XDGFIT_DETAIL {

inline constexpr int max_degree = 8;
/// The error estimate takes one more.
inline constexpr int max_space_degree = max_degree + 1;
inline constexpr int max_gauss_points = 16;

constexpr double constant_sqrt(double x) {
  double root = x;
  for (int i = 0; i < 12; ++i) {
    root = (root + x / root) / 2;
  }
  return root;
}

/// Coefficients of the recurrence x L_k = b_(k+1) L_(k+1) + b_k L_(k-1).
struct LegendreRecurrence {
  double b[max_gauss_points + 1]{};
  double inverse[max_gauss_points + 1]{};
};

inline constexpr LegendreRecurrence legendre_recurrence = [] {
  LegendreRecurrence r;
  for (int k = 1; k <= max_gauss_points; ++k) {
    r.b[k] = k / constant_sqrt(4.0 * k * k - 1);
    r.inverse[k] = 1 / r.b[k];
  }
  return r;
}();

/// Legendre polynomials up to `degree` and their derivatives, with mean square 1 on [-1, 1].
template <Pack T>
XDGFIT_INLINE constexpr void legendre(int degree, const T& x, T* value, T* slope) {
  const auto& r = legendre_recurrence;
  value[0] = T(1.0);
  slope[0] = T(0.0);
  for (int k = 0; k < degree; ++k) {
    const int below = k > 0 ? k - 1 : 0;
    value[k + 1] = r.inverse[k + 1] * (x * value[k] - r.b[k] * value[below]);
    slope[k + 1] = r.inverse[k + 1] * (x * slope[k] + value[k] - r.b[k] * slope[below]);
  }
}

/// A Gauss rule on [0, 1], nodes ascending.
struct GaussRule {
  int n = 0;
  double node[max_gauss_points]{};
  double weight[max_gauss_points]{};
};

constexpr GaussRule make_gauss_rule(int n) {
  GaussRule rule{.n = n};
  for (int i = 0; i < n; ++i) {
    // Newton's method, from the cosine of the asymptotic angle.
    const double angle = 3.141592653589793 * (i + 0.75) / (n + 0.5);
    double x = 0;
    double term = -1;
    for (int k = 1; k < 12; ++k) {
      x += term;
      term *= -angle * angle / ((2 * k - 1) * 2 * k);
    }
    double value[max_gauss_points + 1]{};
    double slope[max_gauss_points + 1]{};
    for (int iteration = 0; iteration < 6; ++iteration) {
      legendre(n, x, value, slope);
      x -= value[n] / slope[n];
    }
    rule.node[i] = (1 + x) / 2;
    rule.weight[i] = (2 * n + 1) / ((1 - x * x) * slope[n] * slope[n]);
  }
  return rule;
}

inline constexpr auto gauss_rules = [] {
  std::array<GaussRule, max_gauss_points + 1> rules{};
  for (std::size_t n = 1; n < rules.size(); ++n) {
    rules[n] = make_gauss_rule(static_cast<int>(n));
  }
  return rules;
}();

constexpr const GaussRule& gauss_rule(int n) { return gauss_rules[static_cast<std::size_t>(n)]; }

/// An element's Gauss points per direction. In 1D points are cheap, and one more settles the P0
/// indicator. In 3D they take most of the time and the memory.
template <int D>
constexpr int count_gauss_points(int degree) {
  return D == 3 ? std::max(degree + 1, 2) : degree + (D == 1 ? 3 : 2);
}

}  // namespace XDGFIT_DETAIL
