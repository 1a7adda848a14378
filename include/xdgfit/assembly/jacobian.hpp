// The exact derivative of the residual by the coefficients: pointwise flux derivatives from dual
// numbers, then dense block products.
#pragma once

#include "xdgfit/assembly/block_matrix.hpp"
#include "xdgfit/assembly/residual.hpp"

namespace XDGFIT_DETAIL {

/// A pointwise Jacobian, by columns.
template <Equations E>
struct Sensitivity {
  State<E> by[static_cast<unsigned>(E::n_variables)];

  XDGFIT_INLINE void add(double factor, const Sensitivity& other) {
    XDGFIT_UNROLL
    for (int w = 0; w < E::n_variables; ++w) {
      by[w] += factor * other.by[w];
    }
  }

  [[nodiscard]] XDGFIT_INLINE Sensitivity times(double factor) const {
    Sensitivity result;
    XDGFIT_UNROLL
    for (int w = 0; w < E::n_variables; ++w) {
      result.by[w] = factor * by[w];
    }
    return result;
  }
};

/// Covers volumes and all faces but the fronts.
template <Equations E, Pack T = NativePack>
class Jacobian {
  static constexpr int dim = E::dimension;
  static constexpr int n = E::n_variables;

 public:
  explicit Jacobian(const Model<E>& model) : model_(model), work_(model.threads) {}

  /// Adds to the element rows. The residual must hold all traces of u.
  void assemble(const Residual<E, T>& residual, const double* u, double time, BlockMatrix& matrix) {
    const Space<dim>& space = residual.space();
    face_points_.resize(2 * Offset{residual.n_ordinary()});
    residual.for_each_chunk(
        residual.kernels().flux.derivatives, 2 * n, [&](int i, const double* out) {
          for (int k = 0; k < 2 * n; ++k) {
            face_points_[2 * i + k / n].by[k % n] =
                load_vector<n>(out + k * n * lanes<T>, lanes<T>);
          }
          fold_in_ghost(space, residual.traces()[i], time, &face_points_[2 * i]);
        });
    parallel_for(space.n_elements(), model_.threads, [&](int e, int thread) {
      add_volume(space, e, u + e * residual.block_size(), time, matrix.touch(e, e), work_[thread]);
      for (const FaceSide entry : space.faces_of(e)) {
        if (space.mesh().faces[entry.face].kind != FaceKind::front) {
          add_face(space, entry.face, entry.side, residual.first_trace(entry.face), matrix,
                   work_[thread]);
        }
      }
    });
  }

 private:
  struct Work {
    List<Sensitivity<E>> points;
    List<double> tested;
  };

  void fold_in_ghost(const Space<dim>& space, const Trace<E>& point, double time,
                     Sensitivity<E>* sides) const {
    const Face<dim>& face = space.mesh().faces[point.face];
    if (face.right != none) {
      return;
    }
    // A given state depends on the flow only where that leaves faster than its signals.
    if (model_.boundary(face).given &&
        !(model_.equations.wave_speeds(point.state[0], point.normal).slowest > 0)) {
      return;
    }
    const Point<dim>& x = space.point(point.face, point.q).x;
    State<E> ghost[n];
    difference_columns(
        [&](const State<E>& u) { return model_.ghost(face, u, x, point.normal, time); },
        point.state[0], scale_of(model_.equations, point.state[0]), ghost);
    for (int w = 0; w < n; ++w) {
      for (int k = 0; k < n; ++k) {
        sides[0].by[w] += ghost[w][k] * sides[1].by[k];
      }
    }
  }

  // block(m v, k w) += the sum over points q of tested(q)(m).by[w][v] trial(q, k).
  template <std::invocable<int> Tested>
  static void add_block(int n_modes, int n_points, const Tested& tested, ConstMatrix trial,
                        Matrix block, Work& work) {
    const int rows = n_modes * n;
    work.tested.resize(std::max<Offset>(work.tested.count(), Offset{rows} * n_points * n));
    double* const columns = work.tested.data();
    for (int q = 0; q < n_points; ++q) {
      const auto at_point = tested(q);
      for (int m = 0; m < n_modes; ++m) {
        const Sensitivity<E> term = at_point(m);
        XDGFIT_UNROLL
        for (int w = 0; w < n; ++w) {
          store_vector(columns + Offset{w * n_points + q} * rows + m * n, term.by[w]);
        }
      }
    }
    for (int w = 0; w < n; ++w) {
      add_product<T>(rows, n_modes, n_points, 1, {columns + Offset{w} * n_points * rows, rows},
                     trial, {&block(0, w), n * block.stride});
    }
  }

  // For each point: the weighted derivatives of the flux in each local direction, then the
  // source's.
  void differentiate_points(const Space<dim>& space, int e, const double* u, double time,
                            Work& work) const {
    using Active = Dual<T, n>;
    const VolumeTable<dim> table = space.table(e);
    const Frame<dim>& frame = space.element(e).frame;
    work.points.resize(std::max(work.points.count(), table.stride * (dim + 1)));
    for (int q = 0; q < table.n_points; q += lanes<T>) {
      const State<E, T> values = states_at<n, T>(table, u, q);
      State<E, Active> state;
      for (int v = 0; v < n; ++v) {
        state[v] = Active::variable(values[v], v);
      }
      const T weight = -load_pack<T>(table.weight() + q);
      for (int d = 0; d <= dim; ++d) {
        State<E, Active> term;
        if (d < dim) {
          term = model_.equations.flux(
              state, Vector<Active, dim>(weight * Vector<T, dim>(frame.gradient[d])));
        } else if (model_.section.varies()) {
          const Vector<T, dim> flare = load_vector<dim, T>(table.flare(0) + q, table.stride);
          term = wall_flux_of(model_.equations, state, Vector<Active, dim>(weight * flare));
        } else if (!model_.has_source()) {
          break;
        }
        if constexpr (Reacting<E>) {
          term += d == dim ? Active(weight) * reaction_source(model_.equations, state)
                           : State<E, Active>{};
        }
        for (int i = 0; i < n * n; ++i) {
          double entries[lanes<T>];
          store_pack(entries, term[i % n].slope[i / n]);
          for (int lane = 0; lane < lanes<T>; ++lane) {
            work.points[(q + lane) * (dim + 1) + d].by[i / n][i % n] = entries[lane];
          }
        }
      }
    }
    for (int q = 0; q < table.n_points && model_.source; ++q) {
      const Point<dim> x = frame.global(table.local(q));
      const State<E> state = states_at<n, double>(table, u, q);
      State<E> columns[n];
      difference_columns([&](const State<E>& at) { return model_.source(at, x, time); }, state,
                         scale_of(model_.equations, state), columns);
      for (int w = 0; w < n; ++w) {
        work.points[q * (dim + 1) + dim].by[w] -= table.weight()[q] * columns[w];
      }
    }
  }

  void add_volume(const Space<dim>& space, int e, const double* u, double time, Matrix block,
                  Work& work) const {
    const VolumeTable<dim> table = space.table(e);
    const bool sourced = model_.has_source() || model_.section.varies();
    if (table.n_modes == 1 && !sourced) {
      return;
    }
    differentiate_points(space, e, u, time, work);
    const Sensitivity<E>* points = work.points.data();
    const auto tested = [=](int q) {
      const Sensitivity<E>* at = points + q * (dim + 1);
      return [=, x = at[0], y = at[dim - 1]](int m) {
        Sensitivity<E> sum = x.times(table.slope(0, m)[q]);
        if (dim == 2) {
          sum.add(table.slope(1, m)[q], y);
        }
        if (sourced) {
          sum.add(table.value(m)[q], at[dim]);
        }
        return sum;
      };
    };
    add_block(table.n_modes, table.n_points, tested, {table.value(0), table.stride}, block, work);
  }

  // The rows of the element on one side of a face. Nothing travels against a supersonic flow,
  // and those blocks stay unused.
  void add_face(const Space<dim>& space, int f, int side, int first, BlockMatrix& matrix,
                Work& work) const {
    const int elements[2] = {space.mesh().faces[f].left, space.mesh().faces[f].right};
    const int n_points = space.face(f).n_points;
    const double* test = space.face_values(f, side);
    const double factor = (side == 0 ? 1 : -1) / space.element(elements[side]).measure();
    work.points.resize(std::max(work.points.count(), n_points));
    for (int other = 0; other < 2 && elements[other] != none; ++other) {
      double size = 0;
      for (int q = 0; q < n_points; ++q) {
        const double weight = factor * space.face_weight(f, q);
        for (int w = 0; w < n; ++w) {
          const State<E>& column = face_points_[2 * (first + q) + other].by[w];
          work.points[q].by[w] = weight * column;
          size += dot(column, column);
        }
      }
      if (size != 0) {
        const Sensitivity<E>* points = work.points.data();
        add_block(
            space.n_modes(), n_points,
            [=](int q) {
              return [=, at = points[q]](int m) { return at.times(test[m * n_points + q]); };
            },
            {space.face_values(f, other), n_points}, matrix.touch(elements[side], elements[other]),
            work);
      }
    }
  }

  const Model<E>& model_;
  List<Sensitivity<E>> face_points_;  // by the left and by the right state, for each trace
  List<Work> work_;
};

}  // namespace XDGFIT_DETAIL
