// How fast a source acts, and its own effect on a state over a time.
//
// A steady run divides a variable's residual by its source's rate over that of the fluxes. A time
// step is shortened by up to 4 times to follow a source, which keeps the order. A faster one acts
// alone for half a step before and after the fluxes, through an L-stable Rosenbrock method at each
// point.
#pragma once

#include <algorithm>
#include <cmath>
#include <numbers>

#include "xdgfit/assembly/positivity.hpp"

namespace XDGFIT_DETAIL {

/// A point of an element that is in the fluid, as its centre need not be.
template <int D>
Point<D> inner_point(const Space<D>& space, int e) {
  return space.element(e).frame.global(space.table(e).local(space.table(e).n_points / 2));
}

/// The source's Jacobian at one state, with each variable in units of its scale.
template <Equations E>
struct SourceSlopes {
  static constexpr int n = E::n_variables;
  State<E> scale;
  State<E> columns[static_cast<unsigned>(n)];

  SourceSlopes(const Model<E>& model, const State<E>& u, const Point<E::dimension>& x, double time)
      : scale(scale_of(model.equations, u)) {
    difference_columns([&](const State<E>& at) { return model.source_at(at, x, time); }, u, scale,
                       columns);
    for (int i = 0; i < n * n; ++i) {
      columns[i / n][i % n] *= scale[i / n] / scale[i % n];
    }
  }

  /// The most that the source of variable v changes with any variable.
  [[nodiscard]] double row_size(int v) const {
    double size = 0;
    for (const State<E>& column : columns) {
      size = std::max(size, std::abs(column[v]));
    }
    return size;
  }

  /// About the largest eigenvalue, by the power method.
  [[nodiscard]] double rate() const {
    constexpr int n_powers = 6;  // to within a factor 2 or so, which is enough for a step size
    State<E> direction;
    for (int v = 0; v < n; ++v) {
      direction[v] = 1 / (1.5 + v);
    }
    double growth = norm(direction);
    double before = growth;
    for (int k = 0; k < n_powers && growth > 0; ++k) {
      State<E> image;
      for (int w = 0; w < n; ++w) {
        image += (direction[w] / growth) * columns[w];
      }
      direction = image;
      before = std::exchange(growth, norm(image));
    }
    return std::sqrt(before * growth);  // two steps, since an oscillation alternates
  }
};

/// The state after the source alone has acted for a while; NaN if it cannot be followed. The method
/// is ROS2, an L-stable Rosenbrock method of second order.
template <Equations E>
State<E> relaxed(const Model<E>& model, State<E> u, const Point<E::dimension>& x, double time,
                 double duration) {
  constexpr int n = E::n_variables;
  constexpr double gamma = 1 + 1 / std::numbers::sqrt2;
  constexpr double tolerance = 1e-4;  // of the embedded first-order step, over the state's scale
  constexpr int most_steps = 5000;
  double left = duration;
  double h = duration;
  for (int step = 0; step < most_steps && left > 0; ++step) {
    const double now = time + duration - left;
    const SourceSlopes<E> slopes(model, u, x, now);
    h = std::min(h, left);
    double inverse[n * n];
    int pivots[n];
    double rows[n * panel_width];
    for (int i = 0; i < n * n; ++i) {
      inverse[i] = (i / n == i % n ? 1 : 0) - gamma * h * slopes.columns[i / n][i % n];
    }
    const bool regular = invert<double>(n, {inverse, n}, pivots, rows);
    const auto solved = [&](const State<E>& rate) {
      State<E> result;
      for (int i = 0; i < n * n; ++i) {
        result[i % n] += inverse[i] * rate[i / n] * slopes.scale[i % n] / slopes.scale[i / n];
      }
      return result;
    };
    const State<E> first = solved(model.source_at(u, x, now));
    const State<E> second = solved(model.source_at(u + h * first, x, now + h) - 2.0 * first);
    const State<E> next = u + h * (1.5 * first + 0.5 * second);
    const double error = regular && usable(model.equations, next)
                             ? scaled_size(h / 2 * (first + second), slopes.scale) / tolerance
                             : HUGE_VAL;
    if (error <= 1) {
      u = next;
      left -= h;
    }
    h *= std::clamp(0.9 / std::sqrt(error), 0.1, 5.0);
  }
  return left > 0 ? std::numeric_limits<double>::quiet_NaN() * u : u;
}

/// The greatest rate of the source among the elements' means.
template <Equations E>
double source_rate(const Model<E>& model, const Space<E::dimension>& space, const List<double>& u,
                   double time) {
  double most = 0;
  for (int e = 0; e < space.n_elements() && model.has_source(); ++e) {
    const auto mean = load_vector<E::n_variables>(&u[Offset{e} * space.n_modes() * E::n_variables]);
    most = std::max(most, SourceSlopes<E>(model, mean, inner_point(space, e), time).rate());
  }
  return most;
}

/// The field after the source alone has acted at each quadrature point. Fails if that leaves an
/// element without an admissible mean.
template <Equations E>
List<double> relaxed(const Model<E>& model, const Space<E::dimension>& space, List<double> u,
                     double time, double duration, double margin) {
  constexpr int n = E::n_variables;
  limit(model, space, margin, u);
  List<double> result = u;
  parallel_for(space.n_elements(), model.threads, [&](int e, int) {
    const auto table = space.table(e);
    const Offset first = Offset{e} * space.n_modes() * n;
    for (int q = 0; q < table.n_points; ++q) {
      const State<E> state = states_at<n, double>(table, &u[first], q);
      const auto x = space.element(e).frame.global(table.local(q));
      spread(table.n_modes, table.weight()[q] * (relaxed(model, state, x, time, duration) - state),
             table.value(0) + q, table.stride, &result[first]);
    }
  });
  limit(model, space, margin, result);
  return result;
}

}  // namespace XDGFIT_DETAIL
