// The exact derivative of the residual by the coefficients, from dual numbers at each point.
#pragma once

#include "xdgfit/assembly/matrices/point_matrix.hpp"
#include "xdgfit/assembly/residual.hpp"

namespace XDGFIT_DETAIL {

/// Covers volumes and all faces but the fronts. In 3D it leaves room for the slopes of those.
template <Equations E, Pack T = NativePack>
class Jacobian {
  static constexpr int dim = E::dimension;
  static constexpr int n = E::n_variables;
  static constexpr Offset square = Offset{n} * n;
  static_assert(dim + 1 <= most_tests);

 public:
  /// The residual must hold all traces of u.
  Jacobian(const Residual<E, T>& residual, const double* u, double time, PointMatrix<n>& matrix)
      : residual_(residual),
        model_(residual.model()),
        space_(residual.space()),
        u_(u),
        time_(time),
        sourced_(model_.has_source() || model_.section.varies()),
        matrix_(matrix) {}

  void write() {
    lay_out();
    residual_.for_each_chunk(residual_.kernels().flux.derivatives, 2 * n,
                             [&](int i, const double* out) { write_face_point(i, out); });
    parallel_for(space_.n_elements(), model_.threads, [&](int e, int) {
      model_.deadline.check();  // the first writes to a large matrix wait for its pages
      Term* term = &matrix_.terms[matrix_.first[e]];
      write_volume(e, *term++);
      for (const FaceSide entry : space_.faces_of(e)) {
        *term++ = face_term(entry, entry.side);
        *term++ = face_term(entry, 1 - entry.side);
      }
    });
  }

 private:
  // The faces' slopes come first: for each face those by the left state, then those by the right.
  void lay_out() {
    matrix_.tables = space_.tables();
    matrix_.n_modes = space_.n_modes();
    matrix_.packed = dim == 3;
    matrix_.precise = dim < 3 || model_.has_source();
    matrix_.units.resize(square);
    for (int k = 0; k < square; ++k) {
      matrix_.units[k] = model_.length / model_.speed * model_.scale[k / n] / model_.scale[k % n];
    }
    matrix_.first.assign(1, 0);
    for (int e = 0; e < space_.n_elements(); ++e) {
      matrix_.first.push_back(matrix_.first[e] + 1 +
                              2 * static_cast<int>(space_.faces_of(e).size()));
    }
    matrix_.terms.resize(matrix_.first.back());
    Offset size = 2 * square * (dim == 3 ? residual_.traces().count() : residual_.n_ordinary());
    for (int e = 0; e < space_.n_elements(); ++e) {
      const VolumeTable<dim> table = space_.table(e);
      Term& term = matrix_.terms[matrix_.first[e]] = {
          .column = e,
          .n_points = table.n_modes > 1 || sourced_ ? table.n_points : 0,
          .n_tests = sourced_ ? dim + 1 : dim,
          .stride = table.stride,
          .test = place_of(table.value(0)),
          .trial = place_of(table.value(0)),
          .slopes = size};
      if constexpr (dim == 3) {
        term.derivatives = place_of(table.derivative(0, 0));
      } else if (!sourced_) {
        term.test = place_of(table.slope(0, 0));
      }
      size += square * (dim == 3 && term.n_points > 0 ? term.stride : term.n_points) * term.n_tests;
    }
    matrix_.slopes.ensure(matrix_.precise ? size : 0);
    matrix_.rounded_slopes.ensure(matrix_.precise ? 0 : size + lanes<PackOf<float>>);
    slopes_ = matrix_.slopes.data();
  }

  [[nodiscard]] Offset place_of(const double* table) const { return table - matrix_.tables.data(); }

  [[nodiscard]] Offset face_slopes(int f, int by) const {
    return square * (2 * Offset{residual_.first_trace(f)} + by * space_.face(f).n_points);
  }

  // A face's slopes are kept per volume, so that they and their factors stay in a float's range.
  [[nodiscard]] double unit_of(int f) const {
    return space_.element(space_.mesh().faces[f].left).measure();
  }

  void write_face_point(int i, const double* out) const {
    const Trace<E>& point = residual_.traces()[i];
    State<E> columns[2 * n];
    for (int k = 0; k < 2 * n; ++k) {
      columns[k] = load_vector<n>(out + k * n * lanes<T>, lanes<T>);
    }
    fold_in_ghost(point, columns);
    blend_layer_slopes(model_.equations, point.state, point.normal, point.layering, columns);
    const double weight = space_.face_weight(point.face, point.q) / unit_of(point.face);
    for (int by = 0; by < 2; ++by) {
      const Term term{.stride = space_.face(point.face).n_points,
                      .slopes = face_slopes(point.face, by)};
      for (int w = 0; w < n; ++w) {
        const State<E> column = weight * columns[by * n + w];
        if constexpr (dim == 3) {
          for (int v = 0; v < n; ++v) {
            matrix_.store(term, w * n + v, point.q, &column[v]);
          }
        } else {
          store_vector(slopes_ + term.slopes + square * point.q + w * n, column);
        }
      }
    }
  }

  void fold_in_ghost(const Trace<E>& point, State<E>* columns) const {
    const Face<dim>& face = space_.mesh().faces[point.face];
    if (face.right != none || face.kind == FaceKind::halo) {
      return;
    }
    // A given state depends on the flow only where that leaves faster than its signals.
    if (model_.boundary(face).given &&
        !(model_.equations.wave_speeds(point.state[0], point.normal).slowest > 0)) {
      return;
    }
    const Point<dim>& x = space_.point(point.face, point.q).x;
    State<E> ghost[n];
    difference_columns(
        [&](const State<E>& u) { return model_.ghost(face, u, x, point.normal, time_); },
        point.state[0], scale_of(model_.equations, point.state[0]), ghost);
    for (int w = 0; w < n; ++w) {
      for (int k = 0; k < n; ++k) {
        columns[w] += ghost[w][k] * columns[n + k];
      }
    }
  }

  // By the state on one side. Nothing travels against a supersonic flow, and such terms vanish.
  [[nodiscard]] Term face_term(FaceSide entry, int by) const {
    const Face<dim>& face = space_.mesh().faces[entry.face];
    const int own = face.element(entry.side);
    if ((dim < 3 && face.kind == FaceKind::front) || face.element(by) == none) {
      return {.column = own};
    }
    const int n_points = space_.face(entry.face).n_points;
    const Offset slopes = face_slopes(entry.face, by);
    const auto are_zeros = [&](const auto* all) {
      return std::all_of(all + slopes, all + slopes + square * n_points,
                         [](double x) { return x == 0; });
    };
    const bool vanishes =
        by != entry.side &&
        (matrix_.precise ? are_zeros(slopes_) : are_zeros(matrix_.rounded_slopes.data()));
    return {.column = face.element(by),
            .n_points = vanishes ? 0 : n_points,
            .stride = n_points,
            .test = place_of(space_.face_values(entry.face, entry.side)),
            .trial = place_of(space_.face_values(entry.face, by)),
            .slopes = slopes,
            .factor = face.kind == FaceKind::front
                          ? 1
                          : entry.sign() * unit_of(entry.face) / space_.element(own).measure()};
  }

  // The weighted derivatives of the source, if there is one, and of the flux in each local
  // direction.
  void write_volume(int e, const Term& term) const {
    using Active = Dual<T, n>;
    const VolumeTable<dim> table = space_.table(e);
    const Frame<dim>& frame = space_.element(e).frame;
    const double* u = u_ + e * residual_.block_size();
    const Offset per_point = square * term.n_tests;
    for (int q = 0; q < term.n_points; q += lanes<T>) {
      const State<E, T> values = states_at<n, T>(table, u, q);
      State<E, Active> state;
      for (int v = 0; v < n; ++v) {
        state[v] = Active::variable(values[v], v);
      }
      const T weight = -load_pack<T>(table.weight() + q);
      for (int test = 0; test < term.n_tests; ++test) {
        const int d = sourced_ ? test - 1 : test;
        State<E, Active> part;
        if (d >= 0) {
          part = model_.equations.flux(
              state, Vector<Active, dim>(weight * Vector<T, dim>(frame.gradient[d])));
        } else if (model_.section.varies()) {
          const Vector<T, dim> flare = load_vector<dim, T>(table.flare(0) + q, table.stride);
          part = wall_flux_of(model_.equations, state, Vector<Active, dim>(weight * flare));
        }
        if constexpr (Reacting<E>) {
          part += d < 0 ? Active(weight) * reaction_source(model_.equations, state)
                        : State<E, Active>{};
        }
        if constexpr (dim == 3) {
          for (int k = 0; k < square; ++k) {
            double entries[lanes<T>];
            store_pack(entries, part[k % n].slope[k / n]);
            matrix_.template store<lanes<T>>(term, test * n * n + k, q, entries);
          }
        } else {
          scatter(part, std::min(lanes<T>, term.n_points - q),
                  slopes_ + term.slopes + q * per_point + test * square, per_point);
        }
      }
    }
    for (int q = 0; q < table.n_points && model_.source; ++q) {
      const Point<dim> x = frame.global(table.local(q));
      const State<E> state = states_at<n, double>(table, u, q);
      State<E> columns[n];
      difference_columns([&](const State<E>& at) { return model_.source(at, x, time_); }, state,
                         scale_of(model_.equations, state), columns);
      for (int w = 0; w < n; ++w) {
        const Offset between = dim == 3 ? term.stride : 1;  // two entries
        double* target = slopes_ + term.slopes + q * (dim == 3 ? 1 : per_point) + w * n * between;
        for (int v = 0; v < n && dim == 3; ++v) {
          columns[w][v] *= matrix_.units[w * n + v];
        }
        store_vector(target, load_vector<n>(target, between) - table.weight()[q] * columns[w],
                     between);
      }
    }
  }

  // Writes the matrix of derivatives in each of the first lanes, `stride` apart.
  static void scatter(const State<E, Dual<T, n>>& part, int n_lanes, double* to, Offset stride) {
    double entries[square * lanes<T>];
    for (int i = 0; i < square; ++i) {
      store_pack(entries + i * lanes<T>, part[i % n].slope[i / n]);
    }
    for (int lane = 0; lane < n_lanes; ++lane) {
      store_vector(to + lane * stride, load_vector<square>(entries + lane, lanes<T>));
    }
  }

  const Residual<E, T>& residual_;
  const Model<E>& model_;
  const Space<dim>& space_;
  const double* u_;
  double time_;
  bool sourced_;
  PointMatrix<n>& matrix_;
  double* slopes_ = nullptr;
};

}  // namespace XDGFIT_DETAIL
