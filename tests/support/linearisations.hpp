// Checks of a discrete system's linearisation against its residual and its transpose.
#pragma once

#include <doctest/doctest.h>

#include <numeric>
#include <xdgfit/open/discrete_system.hpp>

#include "support/checks.hpp"

namespace flows {

using Numbers = std::vector<double>;

inline double inner(const Numbers& a, const Numbers& b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

inline double length(const Numbers& a) { return std::sqrt(inner(a, a)); }

inline Numbers plus(Numbers a, double factor, const Numbers& b) {
  for (std::size_t i = 0; i < a.size(); ++i) {
    a[i] += factor * b[i];
  }
  return a;
}

/// Random numbers for the unknowns from `first` to `end`. Those of the flow have the size of their
/// variable's largest coefficient.
template <class E>
Numbers direction(const xdgfit::DiscreteSystem<E>& system, std::size_t first, std::size_t end,
                  unsigned seed) {
  constexpr auto n = static_cast<std::size_t>(E::n_variables);
  Numbers sizes(n);
  for (std::size_t i = 0; i < system.n_flow_unknowns(); ++i) {
    sizes[i % n] = std::max(sizes[i % n], std::abs(system.unknowns()[i]));
  }
  Dice dice(seed);
  Numbers v(system.size());
  for (std::size_t i = first; i < end; ++i) {
    v[i] = dice(-1, 1) * (i < system.n_flow_unknowns() ? sizes[i % n] : 1);
  }
  return v;
}

/// A front's move changes the residual far less than round-off does, unless it is this long.
struct Steps {
  double flow = 2e-6;
  double fronts = 5e-4;
};

/// Against Richardson's extrapolation of central differences. Each of the four blocks, of the
/// flow's and the fronts' rows and columns, is measured by itself, or the largest would drown the
/// others. Only one that all but vanishes is measured against the whole.
template <class E>
double jacobian_error(const xdgfit::DiscreteSystem<E>& system, Steps steps) {
  const std::size_t ends[] = {0, system.n_flow_unknowns(), system.size()};
  double worst = 0;
  for (int columns = 0; columns < 2 && ends[columns] < ends[columns + 1]; ++columns) {
    const double step = columns == 0 ? steps.flow : steps.fronts;
    const Numbers v = direction(system, ends[columns], ends[columns + 1], 7);
    const Numbers image = system.linearise().apply(v);
    Numbers error = image;
    for (const auto& [share, weight] : {std::pair{0.5, 4.0 / 3}, {1.0, -1.0 / 3}}) {
      for (const double h : {share * step, -share * step}) {
        error = plus(error, -weight / (2 * h), system.residual(plus(system.unknowns(), h, v)));
      }
    }
    for (int rows = 0; rows < 2 && ends[rows] < ends[rows + 1]; ++rows) {
      const auto part = [&](const Numbers& all) {
        return length(Numbers(all.data() + ends[rows], all.data() + ends[rows + 1]));
      };
      worst = std::max(
          worst, part(error) / (part(image) > 1e-6 * length(image) ? part(image) : length(image)));
    }
  }
  return worst;
}

template <class E>
void check_linearisation(const xdgfit::DiscreteSystem<E>& system, Steps steps = {}) {
  const double error = jacobian_error(system, steps);
  CHECK(error < 1e-7);
  const xdgfit::Linearisation jacobian = system.linearise();
  const Numbers x = direction(system, 0, system.size(), 8);
  const Numbers y = direction(system, 0, system.size(), 9);
  const auto mismatch = [&](const Numbers& forward, const Numbers& backward) {
    return std::abs(inner(y, forward) / inner(backward, x) - 1);
  };
  const double products = mismatch(jacobian.apply(x), jacobian.transposed().apply(y));
  const double solves = mismatch(jacobian.solve(x).value(), jacobian.transposed().solve(y).value());
  MESSAGE("Richardson ", error, ", products ", products, ", solves ", solves);
  CHECK(products < 1e-10);
  CHECK(solves < 1e-10);
  CHECK(length(plus(jacobian.solve(jacobian.apply(x)).value(), -1, x)) < 1e-9 * length(x));
}

}  // namespace flows
