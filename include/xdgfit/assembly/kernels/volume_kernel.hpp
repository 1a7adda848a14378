// The volume term of any element, cut or not, with lanes across its quadrature points.
#pragma once

#include "xdgfit/assembly/model.hpp"
#include "xdgfit/core/bundle.hpp"

namespace XDGFIT_DETAIL {

template <int N, Pack T, int D>
XDGFIT_INLINE Vector<T, N> states_at(const VolumeTable<D>& table, const double* u, int q) {
  Vector<T, N> state(load_vector<N>(u));
  for (int m = 1; m < table.n_modes; ++m) {
    const T phi = load_pack<T>(table.value(m) + q);
    XDGFIT_UNROLL
    for (int v = 0; v < N; ++v) {
      state[v] = multiply_add(phi, T(u[m * N + v]), state[v]);
    }
  }
  return state;
}

template <Equations E, Pack T>
class VolumeKernel {
  static constexpr int dim = E::dimension;
  static constexpr int n = E::n_variables;

 public:
  /// Work space for a table with this stride.
  static constexpr Offset scratch_size(int stride) { return Offset{dim + 1} * n * stride; }

  /// Writes minus the mean of F . grad(phi) + S phi. `u` and `r` are the element's own.
  static void run(const Model<E>& model, const Space<dim>& space, int e, const double* u,
                  double time, double* r, double* scratch, bool with_source = true) {
    const VolumeTable<dim> table = space.table(e);
    const Frame<dim> frame = space.element(e).frame;
    const E equations = model.equations;
    const int n_points = padded<T>(table.n_points);
    const bool sourced = model.has_source() || model.section.varies();
    const auto term = [&](int d, int q) {
      return scratch + (Offset{q} * (dim + 1) + d * lanes<T>)*n;
    };
    for (int q = 0; q < n_points; q += lanes<T>) {
      const State<E, T> state = states_at<n, T>(table, u, q);
      const T weight = -load_pack<T>(table.weight() + q);
      XDGFIT_UNROLL
      for (int d = 0; d < dim; ++d) {
        store_vector(term(d, q), equations.flux(state, weight * Vector<T, dim>(frame.gradient[d])));
      }
      if (sourced) {
        State<E, T> source =
            wall_flux_of(equations, state, load_vector<dim, T>(table.flare(0) + q, table.stride));
        if constexpr (Reacting<E>) {
          source += with_source ? reaction_source(equations, state) : State<E, T>{};
        }
        if (model.source && with_source) {
          source += user_source(model, table, frame, state, q, time);
        }
        store_vector(term(dim, q), weight * source);
      }
    }
    // The sum over the points of a test function times a term.
    const auto add_tested = [&](const double* test, int d, State<E, T>& sum) {
      for (int q = 0; q < n_points; q += lanes<T>) {
        sum += load_pack<T>(test + q) * load_vector<n, T>(term(d, q));
      }
    };
    if constexpr (dim == 3) {
      double moments[dim * max_modes<dim> * n];
      std::fill_n(r, table.n_modes * n, 0.0);
      for (int d = 0; d < (sourced ? dim + 1 : dim); ++d) {
        for (int m = 0; m < table.n_modes; ++m) {
          State<E, T> sum;
          add_tested(table.value(m), d, sum);
          store_sums(sum, (d < dim ? moments + d * table.n_modes * n : r) + m * n);
        }
      }
      mix<n, true, double>({table.derivative(0, 0), dim * table.n_modes, 1}, dim * table.n_modes,
                           moments, table.n_modes, r);
    } else {
      for (int m = 0; m < table.n_modes; ++m) {
        State<E, T> sum;
        for (int d = m == 0 ? dim : 0; d < (sourced ? dim + 1 : dim); ++d) {
          add_tested(d < dim ? table.slope(d, m) : table.value(m), d, sum);
        }
        store_sums(sum, r + m * n);
      }
    }
  }

 private:
  XDGFIT_INLINE static void store_sums(const State<E, T>& sum, double* to) {
    XDGFIT_UNROLL
    for (int v = 0; v < n; ++v) {
      to[v] = lane_sum(sum[v]);
    }
  }

  static State<E, T> user_source(const Model<E>& model, const VolumeTable<dim>& table,
                                 const Frame<dim>& frame, const State<E, T>& state, int q,
                                 double time) {
    double values[n * lanes<T>];
    store_vector(values, state);
    for (int lane = 0; lane < lanes<T>; ++lane) {
      const State<E> source = model.source(load_vector<n>(values + lane, lanes<T>),
                                           frame.global(table.local(q + lane)), time);
      store_vector(values + lane, source, lanes<T>);
    }
    return load_vector<n, T>(values);
  }
};

}  // namespace XDGFIT_DETAIL
