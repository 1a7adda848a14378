// The exact derivative of the residual by the coefficients, from dual numbers at each point.
#pragma once

#include "xdgfit/assembly/point_matrix.hpp"
#include "xdgfit/assembly/residual.hpp"

namespace XDGFIT_DETAIL {

/// Covers volumes and all faces but the fronts.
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
    matrix_.many_points = dim == 3 && space_.degree() > 1;
    matrix_.first.assign(1, 0);
    for (int e = 0; e < space_.n_elements(); ++e) {
      matrix_.first.push_back(matrix_.first[e] + 1 +
                              2 * static_cast<int>(space_.faces_of(e).size()));
    }
    matrix_.terms.resize(matrix_.first.back());
    Offset size = 2 * square * residual_.n_ordinary();
    for (int e = 0; e < space_.n_elements(); ++e) {
      const VolumeTable<dim> table = space_.table(e);
      const Term& term = matrix_.terms[matrix_.first[e]] = {
          .column = e,
          .n_points = table.n_modes > 1 || sourced_ ? table.n_points : 0,
          .n_tests = sourced_ ? dim + 1 : dim,
          .stride = table.stride,
          .test = place_of(sourced_ ? table.value(0) : table.slope(0, 0)),
          .trial = place_of(table.value(0)),
          .slopes = size};
      size += square * term.n_points * term.n_tests;
    }
    matrix_.slopes.ensure(size);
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
      double* target = slopes_ + face_slopes(point.face, by) + square * point.q;
      for (int w = 0; w < n; ++w) {
        store_vector(target + w * n, weight * columns[by * n + w]);
      }
    }
  }

  void fold_in_ghost(const Trace<E>& point, State<E>* columns) const {
    const Face<dim>& face = space_.mesh().faces[point.face];
    if (face.right != none) {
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
    if (face.kind == FaceKind::front || face.element(by) == none) {
      return {.column = own};
    }
    const int n_points = space_.face(entry.face).n_points;
    const Offset slopes = face_slopes(entry.face, by);
    const bool vanishes = std::all_of(slopes_ + slopes, slopes_ + slopes + square * n_points,
                                      [](double x) { return x == 0; });
    return {.column = face.element(by),
            .n_points = vanishes && by != entry.side ? 0 : n_points,
            .stride = n_points,
            .test = place_of(space_.face_values(entry.face, entry.side)),
            .trial = place_of(space_.face_values(entry.face, by)),
            .slopes = slopes,
            .factor = entry.sign() * unit_of(entry.face) / space_.element(own).measure()};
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
        scatter(part, std::min(lanes<T>, term.n_points - q),
                slopes_ + term.slopes + q * per_point + test * square, per_point);
      }
    }
    for (int q = 0; q < table.n_points && model_.source; ++q) {
      const Point<dim> x = frame.global(table.local(q));
      const State<E> state = states_at<n, double>(table, u, q);
      State<E> columns[n];
      difference_columns([&](const State<E>& at) { return model_.source(at, x, time_); }, state,
                         scale_of(model_.equations, state), columns);
      for (int w = 0; w < n; ++w) {
        double* target = slopes_ + term.slopes + q * per_point + w * n;
        store_vector(target, load_vector<n>(target) - table.weight()[q] * columns[w]);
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
