// The back end of GMRES. Its preconditioner is the complete LU of the degree-0 part with the
// fronts, followed by incomplete factors of the whole.
#pragma once

#include <concepts>
#include <functional>

#include "xdgfit/linear/direct_solver.hpp"
#include "xdgfit/linear/gmres.hpp"

namespace XDGFIT_DETAIL {

template <int N>
class TwoLevelSolver final : public LinearBackEnd<N> {
  // A shorter pseudo-time step is cheaper than more.
  static constexpr int most_iterations = 120;

 public:
  bool factor(const SystemMatrix<N>& matrix) override {
    matrix_ = &matrix;
    matrix.expand(std::min(N * matrix.coarse_modes, matrix.blocks.size(0)), coarse_);
    terms_.round(matrix);
    to_scaled_.resize(matrix.size());
    transform_run(matrix.size(), matrix.scaling.rows.data(), matrix.weights.data(),
                  to_scaled_.data(), std::divides<>());
    means_.resize(coarse_.n_unknowns());
    scaled_means_.resize(coarse_.n_unknowns());
    return incomplete_.factor(matrix, terms_, coarse_,
                              FlowOrder(coarse_, matrix.n_elements, N).order()) &&
           complete_.factor(coarse_, sparse_order<double>(coarse_, matrix.n_elements),
                            matrix.threads, matrix.deadline);
  }

  double solve(const List<double>& b, double tolerance, Form form, List<double>& x) override {
    const SystemMatrix<N>& a = *matrix_;
    if (tolerance < Gmres::finest) {
      return solve_refined(*this, a, b, tolerance, form, x);
    }
    const double length = a.length_of(b, form);
    List<float> unit_defect(a.size());
    transform_run(
        a.size(), b.data(), a.weights_of(form).data(), unit_defect.data(),
        [=](double part, double weight) { return length > 0 ? part * weight / length : 0; });
    change_.resize(a.size());
    image_.resize(a.size());
    const auto step = [&](const float* v, float* z, float* w) {
      a.deadline.check();
      form == Form::plain ? precondition(v, z) : precondition_transposed(v, z, w);
      if (a.stiff) {
        multiply_exactly(z, w, form);
      } else {
        form == Form::plain ? multiply_rounded(z, w) : multiply_transposed(z, a.blocks, w);
      }
    };
    const double left = gmres_.solve(step, std::move(unit_defect), x, length > 0 ? tolerance : 1,
                                     most_iterations, a.threads);
    iterations_ += gmres_.iterations();
    transform_run(a.size(), x.data(), units_of(form).data(), x.data(),
                  [=](double part, double unit) { return length * part * unit; });
    if (!std::isfinite(inner_product(a.size(), x.data(), x.data()))) {
      return HUGE_VAL;
    }
    return length > 0 ? left : 0;
  }

  /// Of all solves so far.
  [[nodiscard]] int iterations() const { return iterations_; }

 private:
  // Of a solution.
  [[nodiscard]] const List<double>& units_of(Form form) const {
    return form == Form::plain ? matrix_->scaling.columns : matrix_->scaling.rows;
  }

  // Calls visit(index in the coarse matrix, index in the whole) for the means and the fronts.
  template <std::invocable<int, int> Visit>
  void for_each_mean(const Visit& visit) const {
    for (int i = 0; i < coarse_.n_nodes(); ++i) {
      for (int k = 0; k < coarse_.size(i); ++k) {
        visit(coarse_.start(i) + k, matrix_->blocks.start(i) + k);
      }
    }
  }

  // From a weighted defect to a scaled change.
  void precondition(const float* v, float* z) {
    const SystemMatrix<N>& a = *matrix_;
    for_each_mean([&](int c, int i) { means_[c] = v[i] / a.weights[i]; });
    complete_.solve(means_.data());
    for_each_mean([&](int c, int i) {
      scaled_means_[c] = static_cast<float>(means_[c] / a.scaling.columns[i]);
    });
    parallel_for(a.blocks.n_nodes(), a.threads, [&](int i, int) {
      const int first = a.blocks.start(i);
      transform_run(a.blocks.size(i), v + first, &to_scaled_[first], z + first,
                    std::multiplies<>());
      add_scaled_image(i, -1, coarse_, scaled_means_.data(), means_.data(), z + first);
    });
    incomplete_.solve(z);
    for_each_mean([&](int c, int i) { z[i] += scaled_means_[c]; });
  }

  // The same two levels, transposed and so in the other order.
  void precondition_transposed(const float* v, float* z, float* scratch) {
    const SystemMatrix<N>& a = *matrix_;
    std::copy_n(v, a.size(), z);
    incomplete_.solve(z, Form::transposed);
    multiply_transposed(z, coarse_, scratch);
    for_each_mean([&](int c, int i) { means_[c] = (v[i] - scratch[i]) / a.scaling.columns[i]; });
    complete_.solve(means_.data(), Form::transposed);
    for_each_mean([&](int c, int i) { z[i] += static_cast<float>(means_[c] / a.scaling.rows[i]); });
  }

  // From a scaled change to its weighted image.
  void multiply_exactly(const float* z, float* w, Form form) {
    const SystemMatrix<N>& a = *matrix_;
    parallel_runs(a.size(), a.threads, [&](int first, int count) {
      transform_run(count, z + first, &units_of(form)[first], &change_[first]);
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
      add_scaled_image(i, 1, a, z, change_.data(), own);
      transform_run(a.size(i), own, &to_scaled_[a.start(i)], own, std::divides<>());
    });
  }

  // That for the transpose. Only the unknowns that `layout` has are right.
  void multiply_transposed(const float* z, const BlockMatrix& layout, float* w) {
    const SystemMatrix<N>& a = *matrix_;
    transform_run(a.size(), z, a.scaling.rows.data(), change_.data());
    parallel_for(a.blocks.n_nodes(), a.threads, [&](int node, int) {
      const int first = a.blocks.start(node);
      std::fill_n(&image_[first], a.blocks.size(node), 0.0);
      a.blocks.add_column_image(node, layout.size(node), change_.data(), &image_[first]);
      transform_run(a.blocks.size(node), &image_[first], &a.scaling.columns[first], w + first);
      for (const BlockMatrix::Entry& entry : coarse_.row(node)) {
        terms_.add_transposed_part(entry.column, node, layout.size(0),
                                   z + a.blocks.start(entry.column), w + first);
      }
    });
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
  BlockLu<double, N> complete_;
  RoundedTerms<N> terms_;
  BlockLu<float, N> incomplete_;
  Gmres gmres_;
  int iterations_ = 0;
  List<float> to_scaled_;  // from a weighted row
  List<double> means_;
  List<float> scaled_means_;
  List<double> change_;
  List<double> image_;
};

/// The default beyond 1D: GMRES, and the complete LU for what that cannot solve. At degree 0 the
/// complete LU is all that there is to the preconditioner.
template <int N>
class BlockSolver final : public LinearBackEnd<N> {
  // Beyond this size the complete factors of a higher degree would exhaust the memory.
  static constexpr int most_direct_unknowns = 30'000;

 public:
  bool factor(const SystemMatrix<N>& matrix) override {
    matrix_ = &matrix;
    is_direct_ = false;
    return matrix.blocks.size(0) <= N * matrix.coarse_modes
               ? factor_directly()
               : iterative_.factor(matrix) || (is_small() && factor_directly());
  }

  double solve(const List<double>& b, double tolerance, Form form, List<double>& x) override {
    if (!is_direct_) {
      const double left = iterative_.solve(b, tolerance, form, x);
      if (left <= std::max(usable_defect, tolerance) || !is_small() || !factor_directly()) {
        return left;
      }
    }
    return direct_.solve(b, tolerance, form, x);
  }

 private:
  [[nodiscard]] bool is_small() const { return matrix_->size() < most_direct_unknowns; }
  bool factor_directly() { return is_direct_ = direct_.factor(*matrix_); }

  const SystemMatrix<N>* matrix_ = nullptr;
  TwoLevelSolver<N> iterative_;
  DirectSolver<N, false> direct_;
  bool is_direct_ = false;
};

}  // namespace XDGFIT_DETAIL
