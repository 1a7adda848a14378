// The back end of the complete block LU.
#pragma once

#include "xdgfit/linear/back_end.hpp"
#include "xdgfit/linear/block_lu.hpp"
#include "xdgfit/linear/ordering.hpp"

#ifndef XDGFIT_COMPILED
#include "xdgfit/linear/eigen_parts.hpp"
#endif

namespace XDGFIT_DETAIL {

/// A `Banded` matrix, as that of a 1D grid is, keeps its order, and takes linear time and memory.
template <int N, bool Banded>
class DirectSolver final : public LinearBackEnd<N> {
 public:
  bool factor(const SystemMatrix<N>& matrix) override {
    matrix_ = &matrix;
    matrix.expand(matrix.blocks.size(0), whole_);
    List<int> order;
    if constexpr (Banded) {
      order = natural_order(whole_.n_nodes());
    } else {
      order = sparse_order<double>(whole_, matrix.n_elements);
    }
    lu_.plan(whole_, order);
    return lu_.factor(whole_, matrix.threads, matrix.deadline);
  }

  /// It measures the defect, since a pivot may nearly vanish.
  double solve(const List<double>& b, double /*tolerance*/, Form form, List<double>& x) override {
    x = b;
    lu_.solve(x.data(), form);
    const double left = matrix_->length_of(matrix_->defect(b, x, form), form);
    return left == 0 ? 0 : left / matrix_->length_of(b, form);
  }

 private:
  const SystemMatrix<N>* matrix_ = nullptr;
  BlockMatrix whole_;
  BlockLu<double, N> lu_;
};

}  // namespace XDGFIT_DETAIL
