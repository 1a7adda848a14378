// Integrators for time-accurate runs.
#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>
#include <numeric>
#include <vector>

#include "xdgfit/core/dense.hpp"
#include "xdgfit/core/errors.hpp"

namespace xdgfit {

/// The coefficients of an explicit Runge-Kutta method.
struct ButcherTableau {
  std::vector<std::vector<double>> a;  ///< Row i weighs the i stages before it; row 0 is empty.
  std::vector<double> b;               ///< The weights of the result.
};

/// A tableau and a Courant number. At `cfl` = 1 the step is the stability limit of SspRk3.
template <class I>
concept ExplicitIntegrator = requires(const I& integrator) {
  { integrator.tableau() } -> std::convertible_to<ButcherTableau>;
  { integrator.cfl } -> std::convertible_to<double>;
};

/// The strong-stability-preserving method of Shu and Osher: three stages, order 3.
struct SspRk3 {
  double cfl = 0.9;  ///< The step over its stability limit.

  /// The coefficients.
  [[nodiscard]] static ButcherTableau tableau() {
    return {{{}, {1}, {0.25, 0.25}}, {1.0 / 6, 1.0 / 6, 2.0 / 3}};
  }
};

/// The classical method: four stages, order 4.
struct Rk4 {
  double cfl = 0.9;  ///< The step over the stability limit of SspRk3, which is a little shorter.

  /// The coefficients.
  [[nodiscard]] static ButcherTableau tableau() {
    return {{{}, {0.5}, {0, 0.5}, {0, 0, 1}}, {1.0 / 6, 1.0 / 3, 1.0 / 3, 1.0 / 6}};
  }
};

}  // namespace xdgfit

namespace XDGFIT_DETAIL {

/// The stable step of SspRk3 for upwind DG, in times that a wave needs to cross an element.
inline double stable_courant_number(int degree) { return std::pow(degree + 1.0, -1.53); }

/// Steps a flat vector. It allocates only when the vector grows.
class RungeKutta {
 public:
  explicit RungeKutta(ButcherTableau tableau)
      : tableau_(std::move(tableau)), slopes_(std::ssize(tableau_.b)) {
    bool lower = !tableau_.b.empty() && tableau_.a.size() == tableau_.b.size();
    for (std::size_t i = 0; lower && i < tableau_.a.size(); ++i) {
      lower = tableau_.a[i].size() == i;
    }
    require(lower, "the Butcher tableau has ", tableau_.b.size(), " weights and ",
            tableau_.a.size(), " rows; give one row for each weight, with i entries in row i");
  }

  /// Where the caller puts the slope at the start, which it needs for the step size.
  List<double>& first_slope() { return slopes_[0]; }

  /// `slope(y, time, k)` writes the time derivative.
  template <std::invocable<const List<double>&, double, List<double>&> Slope>
  const List<double>& step(const Slope& slope, const List<double>& y, double time, double dt) {
    for (int i = 1; i < slopes_.count(); ++i) {
      const std::vector<double>& row = tableau_.a[static_cast<std::size_t>(i)];
      slope(combine(y, row, dt), time + dt * std::accumulate(row.begin(), row.end(), 0.0),
            slopes_[i]);
    }
    return combine(y, tableau_.b, dt);
  }

 private:
  const List<double>& combine(const List<double>& y, const std::vector<double>& weights,
                              double dt) {
    stage_.resize(y.count());
    const double* sum = y.data();
    int i = 0;
    for (const double weight : weights) {
      if (weight != 0) {
        transform_run(y.count(), std::exchange(sum, stage_.data()), slopes_[i].data(),
                      stage_.data(), [=](double a, double k) { return a + dt * weight * k; });
      }
      ++i;
    }
    if (sum == y.data()) {
      stage_ = y;
    }
    return stage_;
  }

  ButcherTableau tableau_;
  List<List<double>> slopes_;
  List<double> stage_;
};

}  // namespace XDGFIT_DETAIL
