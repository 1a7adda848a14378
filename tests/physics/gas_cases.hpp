// Gas states and comparisons that the physics and flux tests share.
#pragma once

#include <cmath>
#include <random>
#include <vector>

#include "xdgfit/physics/euler.hpp"

namespace gas_cases {

using Gas = xdgfit::Euler<1>;
using GasState = xdgfit::State<Gas>;
inline constexpr Gas air{};
inline constexpr xdgfit::Point<1> forward{1.0};

struct Pair {
  GasState left;
  GasState right;
};

inline Pair pair(const xdgfit::Primitive<1>& left, const xdgfit::Primitive<1>& right) {
  return {air.conserved(left), air.conserved(right)};
}

/// Riemann problems that have broken other solvers.
inline std::vector<Pair> hard_pairs() {
  return {pair({1, -4, 0.4}, {1, 4, 0.4}),     pair({1, 0.5, 1}, {1, 0.5, 1}),
          pair({1, -3.7, 0.4}, {1, 3.7, 0.4}), pair({1, 0, 1000}, {1, 0, 0.01}),
          pair({1, 20, 1}, {1, -20, 1}),       pair({1e-12, 0, 1e-12}, {0.125e-12, 0, 0.1e-12}),
          pair({1, 0, 1e5}, {0.125, 0, 1e4}),  pair({1, 1, 1e-6}, {1, -1, 1e-6}),
          pair({1, 0.75, 1}, {0.125, 0, 0.1}), pair({1, 0, 1}, {1, 0, 1}),
          pair({1, 0, 1}, {0.125, 0, 1}),      pair({1.4, 2, 1}, {56.0 / 15, 0.75, 4.5}),
          pair({1, -6, 1}, {1, 6, 1})};
}

inline double relative_error(double value, double exact) { return std::abs(value / exact - 1); }

/// The length of a - b, each component in units of its scale. NaN stays NaN.
template <int N>
double gap(const xdgfit::Vector<double, N>& a, const xdgfit::Vector<double, N>& b,
           const xdgfit::Vector<double, N>& scale) {
  double sum = 0;
  for (int i = 0; i < N; ++i) {
    sum += std::pow((a[i] - b[i]) / scale[i], 2);
  }
  return std::sqrt(sum);
}

/// The size of the flux between two states.
template <class E>
xdgfit::State<E> flux_scale(const E& gas, const xdgfit::State<E>& l, const xdgfit::State<E>& r) {
  return (xdgfit::detail::signal_speed(gas, l) + xdgfit::detail::signal_speed(gas, r)) *
         (gas.scale(l) + gas.scale(r));
}

/// The same numbers with every standard library.
class Sampler {
 public:
  double between(double a, double b) {
    return a + (b - a) * std::ldexp(static_cast<double>(engine_()), -32);
  }

  xdgfit::Point<2> direction() {
    const double angle = between(0, 6.283185307179586);
    return {std::cos(angle), std::sin(angle)};
  }

  /// Density and pressure over `decades` either side of 1, at up to Mach 3.
  xdgfit::State<xdgfit::Euler<2>> state(const xdgfit::Euler<2>& gas, double decades) {
    const double density = std::pow(10, between(-decades, decades));
    const double pressure = std::pow(10, between(-decades, decades));
    const double speed = between(0, 3) * std::sqrt(gas.gamma * pressure / density);
    return gas.state(density, speed * direction(), pressure);
  }

 private:
  std::mt19937 engine_{2020};
};

}  // namespace gas_cases
