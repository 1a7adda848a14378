// What a Krylov method needs of a matrix, in floats: its products, and a preconditioner. That
// solves for the lowest modes with the fronts, and follows with incomplete factors of the whole.
//
// The incomplete factors take no fill between elements, so they need one dense inverse for each.
// Newton's residual is in doubles, so the result does not feel the floats.
//
// The iterations grow with the grid: a high degree carries short waves across the whole flow, which
// the coarse level cannot hold and the factors damp within some tens of cells. These do not stop
// that: a coarse degree of 1 or 2, anywhere or in the subsonic gas; a second smoothing stage; one
// level of fill; lumped fill; an order along the streamlines; exact solves of supersonic lines. A
// complete LU of the subsonic gas with those lines leaves a third of them, at five times the cost.
#pragma once

#include <concepts>
#include <functional>

#include "xdgfit/linear/block_lu.hpp"
#include "xdgfit/linear/ordering.hpp"

namespace XDGFIT_DETAIL {

/// It takes consistent vectors. Those that it gives need not be right on ghosts.
template <int N>
class TwoLevels {
 public:
  /// Overwrites a right side of the coarse matrix, or of its transpose, with the solution.
  using CoarseSolve = std::function<void(List<double>&)>;

  /// A shorter pseudo-time step is cheaper than more.
  static constexpr int most_iterations = 120;

  /// The matrix must outlive the calls that follow. Returns false if a pivot is singular.
  /// `plan_coarse` may read the coarse matrix, and runs while the other level is being ordered.
  bool factor(const SystemMatrix<N>& matrix, const std::function<void()>& plan_coarse = [] {}) {
    matrix_ = &matrix;
    matrix.expand(std::min(N * matrix.coarse_modes, matrix.blocks.size(0)), coarse_);
    terms_.round(matrix);
    to_scaled_.resize(matrix.size());
    transform_run(matrix.size(), matrix.scaling.rows.data(), matrix.weights.data(),
                  to_scaled_.data(), std::divides<>());
    means_.resize(coarse_.n_unknowns());
    scaled_means_.resize(coarse_.n_unknowns());
    change_.resize(matrix.size());
    image_.resize(matrix.size());
    side_by_side(
        matrix.threads,
        [&] {
          incomplete_.plan(matrix, coarse_, FlowOrder(coarse_, matrix.n_elements, N).order());
        },
        plan_coarse);
    return incomplete_.factor(matrix, terms_);
  }

  [[nodiscard]] const BlockMatrix& coarse() const { return coarse_; }

  /// The entries of a vector that the coarse matrix has.
  [[nodiscard]] List<double> of_means(const List<double>& all) const {
    List<double> own(coarse_.n_unknowns());
    for_each_mean([&](int c, int i) { own[c] = all[i]; });
    return own;
  }

  /// From a weighted defect to a scaled change.
  void precondition(const float* v, float* z, Form form, const CoarseSolve& solve_coarse) {
    form == Form::plain ? precondition_plain(v, z, solve_coarse)
                        : precondition_transposed(v, z, solve_coarse);
  }

  /// From a scaled change to its weighted image.
  void multiply(const float* z, float* w, Form form) {
    if (matrix_->stiff) {
      multiply_exactly(z, w, form);
    } else {
      form == Form::plain ? multiply_rounded(z, w) : multiply_transposed(z, matrix_->blocks, w);
    }
  }

 private:
  [[nodiscard]] int first_ghost() const {
    return matrix_->blocks.start(matrix_->part.n_own(matrix_->n_elements));
  }
  [[nodiscard]] int first_of_front() const { return matrix_->blocks.start(matrix_->n_elements); }

  // Calls visit(index in the coarse matrix, index in the whole) for the means and the fronts.
  template <std::invocable<int, int> Visit>
  void for_each_mean(const Visit& visit) const {
    for (int i = 0; i < coarse_.n_nodes(); ++i) {
      for (int k = 0; k < coarse_.size(i); ++k) {
        visit(coarse_.start(i) + k, matrix_->blocks.start(i) + k);
      }
    }
  }

  void precondition_plain(const float* v, float* z, const CoarseSolve& solve_coarse) {
    const SystemMatrix<N>& a = *matrix_;
    for_each_mean([&](int c, int i) { means_[c] = v[i] / a.weights[i]; });
    solve_coarse(means_);
    for_each_mean([&](int c, int i) {
      scaled_means_[c] = static_cast<float>(means_[c] / a.scaling.columns[i]);
    });
    const bool is_first = a.part.ranks.is_first();
    parallel_for(a.blocks.n_nodes(), a.threads, [&](int i, int) {
      const int first = a.blocks.start(i);
      transform_run(a.blocks.size(i), v + first, &to_scaled_[first], z + first,
                    std::multiplies<>());
      std::fill_n(z + first, i < a.n_elements || is_first ? 0 : a.blocks.size(i), 0.0F);
      add_scaled_image(i, -1, coarse_, scaled_means_.data(), means_.data(), z + first);
    });
    a.part.refresh(a.blocks.size(0), z);  // a ghost lacks some of its neighbours
    incomplete_.solve(z);
    for_each_mean([&](int c, int i) { z[i] += scaled_means_[c]; });
  }

  // The same two levels, transposed and so in the other order.
  void precondition_transposed(const float* v, float* z, const CoarseSolve& solve_coarse) {
    const SystemMatrix<N>& a = *matrix_;
    std::copy_n(v, a.size(), z);
    std::fill(z + first_ghost(), z + (a.part.ranks.is_first() ? first_of_front() : a.size()), 0.0F);
    incomplete_.solve(z, Form::transposed);
    std::fill(z + first_of_front(), z + (a.part.ranks.is_first() ? first_of_front() : a.size()),
              0.0F);
    a.join(z, Form::transposed);
    scratch_.resize(a.size());
    multiply_transposed(z, coarse_, scratch_.data());
    for_each_mean([&](int c, int i) { means_[c] = (v[i] - scratch_[i]) / a.scaling.columns[i]; });
    solve_coarse(means_);
    for_each_mean([&](int c, int i) { z[i] += static_cast<float>(means_[c] / a.scaling.rows[i]); });
  }

  void multiply_exactly(const float* z, float* w, Form form) {
    const SystemMatrix<N>& a = *matrix_;
    parallel_runs(a.size(), a.threads, [&](int first, int count) {
      transform_run(count, z + first, &a.units_of(form)[first], &change_[first]);
    });
    a.multiply(change_.data(), image_.data(), form);
    parallel_runs(a.size(), a.threads, [&](int first, int count) {
      transform_run(count, &image_[first], &a.weights_of(form)[first], w + first);
    });
  }

  // The same with half the memory traffic.
  void multiply_rounded(const float* z, float* w) {
    const BlockMatrix& a = matrix_->blocks;
    for (int i = 0; i < a.n_nodes(); ++i) {  // the blocks' pattern is symmetric
      transform_run(a.row(i).empty() ? 0 : a.size(i), z + a.start(i),
                    &matrix_->scaling.columns[a.start(i)], &change_[a.start(i)]);
    }
    parallel_for(a.n_nodes(), matrix_->threads, [&](int i, int) {
      float* const own = w + a.start(i);
      std::fill_n(own, a.size(i), 0.0F);
      if (matrix_->counts(i)) {
        add_scaled_image(i, 1, a, z, change_.data(), own);
        transform_run(a.size(i), own, &to_scaled_[a.start(i)], own, std::divides<>());
      }
    });
    matrix_->part.ranks.add_up(std::span(w + first_of_front(), w + a.n_unknowns()));
  }

  // That for the transpose. Only the unknowns that `layout` has are right.
  void multiply_transposed(const float* z, const BlockMatrix& layout, float* w) {
    const SystemMatrix<N>& a = *matrix_;
    transform_run(a.size(), z, a.scaling.rows.data(), change_.data());
    std::fill(change_.begin() + first_ghost(), change_.begin() + first_of_front(), 0.0);
    parallel_for(a.blocks.n_nodes(), a.threads, [&](int node, int) {
      const int first = a.blocks.start(node);
      std::fill_n(&image_[first], a.blocks.size(node), 0.0);
      a.blocks.add_column_image(node, layout.size(node), change_.data(), &image_[first]);
      transform_run(a.blocks.size(node), &image_[first], &a.scaling.columns[first], w + first);
      for (const BlockMatrix::Entry& entry : coarse_.row(node)) {
        if (a.counts(entry.column)) {
          terms_.add_transposed_part(entry.column, node, layout.size(0),
                                     z + a.blocks.start(entry.column), w + first);
        }
      }
    });
    a.join(w, Form::transposed);
  }

  // y += sign times the scaled rows of a node, times a field that is laid out as `layout`. It is
  // given both scaled and with its units.
  void add_scaled_image(int node, float sign, const BlockMatrix& layout, const float* scaled,
                        const double* x, float* y) {
    const BlockMatrix& a = matrix_->blocks;
    terms_.add_row_image(node, sign, layout.size(0), scaled, y);
    if (!a.row(node).empty()) {
      double* const image = &image_[a.start(node)];
      std::fill_n(image, a.size(node), 0.0);
      a.add_row_image(node, layout, x, image);
      for (int i = 0; i < a.size(node); ++i) {
        y[i] += sign * static_cast<float>(image[i] * matrix_->scaling.rows[a.start(node) + i]);
      }
    }
  }

  const SystemMatrix<N>* matrix_ = nullptr;
  BlockMatrix coarse_;
  RoundedTerms<N> terms_;
  BlockLu<float, N> incomplete_;
  List<float> to_scaled_;  // from a weighted row
  List<double> means_;
  List<float> scaled_means_;
  List<double> change_;
  List<double> image_;
  List<float> scratch_;
};

}  // namespace XDGFIT_DETAIL
