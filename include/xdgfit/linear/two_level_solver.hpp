// The back end of GMRES, with the complete LU of the coarse level.
#pragma once

#include "xdgfit/linear/direct_solver.hpp"
#include "xdgfit/linear/gmres.hpp"
#include "xdgfit/linear/two_levels.hpp"

namespace XDGFIT_DETAIL {

template <int N>
class TwoLevelSolver final : public LinearBackEnd<N> {
 public:
  bool factor(const SystemMatrix<N>& matrix) override {
    matrix_ = &matrix;
    const BlockMatrix& coarse = levels_.coarse();
    const auto plan = [&] {
      complete_.plan(coarse, sparse_order<double>(coarse, matrix.n_elements));
    };
    return levels_.factor(matrix, plan) &&
           complete_.factor(coarse, matrix.threads, matrix.deadline);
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
    const auto step = [&](const float* v, float* z, float* w) {
      a.deadline.check();
      levels_.precondition(v, z, form,
                           [&](List<double>& means) { complete_.solve(means.data(), form); });
      levels_.multiply(z, w, form);
    };
    const double left = gmres_.solve(step, std::move(unit_defect), x, length > 0 ? tolerance : 1,
                                     TwoLevels<N>::most_iterations, a.threads);
    iterations_ += gmres_.iterations();
    transform_run(a.size(), x.data(), a.units_of(form).data(), x.data(),
                  [=](double part, double unit) { return length * part * unit; });
    if (!std::isfinite(inner_product(a.size(), x.data(), x.data()))) {
      return HUGE_VAL;
    }
    return length > 0 ? left : 0;
  }

  [[nodiscard]] int iterations() const override { return iterations_; }

 private:
  const SystemMatrix<N>* matrix_ = nullptr;
  TwoLevels<N> levels_;
  BlockLu<double, N> complete_;
  Gmres gmres_;
  int iterations_ = 0;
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

  [[nodiscard]] int iterations() const override { return iterative_.iterations(); }

 private:
  [[nodiscard]] bool is_small() const { return matrix_->size() < most_direct_unknowns; }
  bool factor_directly() { return is_direct_ = direct_.factor(*matrix_); }

  const SystemMatrix<N>* matrix_ = nullptr;
  TwoLevelSolver<N> iterative_;
  DirectSolver<N, false> direct_;
  bool is_direct_ = false;
};

}  // namespace XDGFIT_DETAIL
