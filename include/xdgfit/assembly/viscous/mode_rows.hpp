// An element's modes at some points, with their gradients, and the integrals that those test.
#pragma once

#include "xdgfit/assembly/matrices/point_matrix.hpp"
#include "xdgfit/physics/viscous/viscous_law.hpp"
#include "xdgfit/space/space.hpp"

namespace XDGFIT_DETAIL {

template <Equations E>
class ModeRows {
  static constexpr int dim = E::dimension;
  static constexpr int n = E::n_variables;
  static constexpr int n_parts = Jet<E>::n_parts;

 public:
  ModeRows() = default;

  /// At the element's own quadrature points.
  ModeRows(const Space<dim>& space, int e) : ModeRows(space.n_modes(), space.table(e).n_points) {
    for (int row = 0; row < n_parts * n_modes_; ++row) {
      std::copy_n(space.table(e).value(row), n_points_, &rows_[row * n_points_]);
    }
    to_global(space.element(e).frame);
  }

  ModeRows(const Space<dim>& space, int e, const List<FacePoint<dim>>& points)
      : ModeRows(space.n_modes(), points.count()) {
    space.tabulate_at(e, points, rows_.data());
    to_global(space.element(e).frame);
  }

  /// Part k of mode m: its value, or a slope.
  [[nodiscard]] double at(int k, int m, int q) const { return part(k)[m * n_points_ + q]; }

  /// Without the modes whose degree along the first axis is below `least`.
  [[nodiscard]] ModeRows from_degree(int least) const {
    ModeRows rest = *this;
    for (int row = 0; row < n_parts * n_modes_; ++row) {
      if (mode_degrees<dim>[static_cast<std::size_t>(row % n_modes_)][0] < least) {
        std::fill_n(&rest.rows_[row * n_points_], n_points_, 0.0);
      }
    }
    return rest;
  }

  /// `u` is the element's own.
  [[nodiscard]] List<Jet<E>> jets(const double* u) const {
    List<Jet<E>> result(n_points_);
    List<double> states(n_points_ * n);
    for (int k = 0; k < n_parts; ++k) {
      mix<n, false, double>({part(k), 1, n_points_}, n_modes_, u, n_points_, states.data());
      for (int q = 0; q < n_points_; ++q) {
        result[q].part(k) = load_vector<n>(&states[q * n]);
      }
    }
    return result;
  }

  /// Adds the sum of the tested terms, one at each point.
  void add_tested(double factor, const List<Jet<E>>& terms, double* r) const {
    List<double> states(n_points_ * n);
    for (int k = 0; k < n_parts; ++k) {
      for (int q = 0; q < n_points_; ++q) {
        store_vector(&states[q * n], factor * terms[q].part(k));
      }
      mix<n, true, double>({part(k), n_points_, 1}, n_points_, states.data(), n_modes_, r);
    }
  }

  /// Adds the derivative of that sum by the coefficients of `trial`. For each point, `columns` has
  /// the terms' derivative by each number of the trial jet.
  void add_block(double factor, const List<Jet<E>>& columns, const ModeRows& trial,
                 Matrix block) const {
    List<double> slopes(n_points_ * n_parts * n * n);
    Arena<double> tested;
    tested.ensure(Offset{n_points_} * n_modes_ * n * n);
    const int height = n_modes_ * n * n;
    for (int l = 0; l < n_parts; ++l) {
      double* next = slopes.data();
      for (int q = 0; q < n_points_; ++q) {
        for (int i = 0; i < n_parts * n; ++i, next += n) {
          store_vector(next, columns[(q * n_parts + l) * n + i % n].part(i / n));
        }
      }
      TermAlgebra<n, double>{rows_.data(), slopes.data(), n_modes_}.write_tested(
          {.n_points = n_points_, .n_tests = n_parts, .stride = n_points_}, 0, n_points_, n_modes_,
          tested.data());
      add_product<NativePack>(height, n_modes_, n_points_, factor, {tested.data(), height},
                              {trial.part(l), n_points_}, {block.data, height});
    }
  }

 private:
  ModeRows(int n_modes, int n_points)
      : n_modes_(n_modes), n_points_(n_points), rows_(n_parts * n_modes * n_points) {}

  [[nodiscard]] const double* part(int k) const { return &rows_[k * n_modes_ * n_points_]; }

  void to_global(const Frame<dim>& frame) {
    const int size = n_modes_ * n_points_;
    for (int i = size; i < 2 * size; ++i) {
      Point<dim> slope;
      for (int d = 0; d < dim; ++d) {
        slope += rows_[i + d * size] * frame.gradient[d];
      }
      store_vector(&rows_[i], slope, size);
    }
  }

  int n_modes_ = 0;
  int n_points_ = 0;
  List<double> rows_;
};

/// How much larger a polynomial's mean square can be on an element's boundary than inside: the
/// greatest eigenvalue of the boundary's Gram matrix, per volume. It holds for any shape.
template <int D>
double trace_constant(const Space<D>& space, int e, int degree) {
  constexpr int n_powers = 8;  // the greatest eigenvalues lie close together, and any will do
  const int size = count_modes<D>(std::min(degree, space.degree()));
  List<double> vector(size, 1.0);
  List<double> image(size);
  double growth = std::sqrt(size);
  for (int k = 0; k < n_powers; ++k) {
    std::ranges::fill(image, 0.0);
    for (const FaceSide entry : space.faces_of(e)) {
      const int n_points = space.face(entry.face).n_points;
      const ConstMatrix values{space.face_values(entry.face, entry.side), n_points};
      double traces[max_gauss_points]{};
      add_image(n_points, size, 1 / growth, values, vector.data(), traces);
      for (int q = 0; q < n_points; ++q) {
        traces[q] *= space.face_weight(entry.face, q);
      }
      add_transposed_image(n_points, size, 1 / space.element(e).measure(), values, traces,
                           image.data());
    }
    std::swap(vector, image);
    growth = std::sqrt(inner_product(size, vector.data(), vector.data()));
  }
  return growth;
}

}  // namespace XDGFIT_DETAIL
