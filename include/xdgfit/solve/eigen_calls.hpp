// All calls of Eigen. How it allocates depends on the instruction set, and the linker shares its
// functions between files. So these two stand outside the namespace of the instruction set: the
// linker takes them from one file, together with all of Eigen that they call.
#pragma once

#include <Eigen/OrderingMethods>
#include <Eigen/SparseLU>
#include <algorithm>
#include <concepts>
#include <vector>

#include "xdgfit/core/config.hpp"

namespace xdgfit::linked_once::detail {

/// A square sparse matrix. Row i has the entries from starts[i] to starts[i + 1].
template <std::floating_point Real>
struct SparseRows {
  std::vector<int> starts{0};
  std::vector<int> columns;
  std::vector<Real> values;

  void add(int column, Real value) {
    columns.push_back(column);
    values.push_back(value);
  }
  void end_row() { starts.push_back(static_cast<int>(columns.size())); }
};

template <int Order, std::floating_point Real>
auto eigen_view(const SparseRows<Real>& rows) {
  const auto n = static_cast<Eigen::Index>(rows.starts.size()) - 1;
  return Eigen::Map<const Eigen::SparseMatrix<Real, Order>>(
      n, n, rows.starts.back(), rows.starts.data(), rows.columns.data(), rows.values.data());
}

template <std::floating_point Real>
XDGFIT_ONE_COPY std::vector<int> minimum_degree_order(const SparseRows<Real>& graph) {
  Eigen::AMDOrdering<int>::PermutationType permutation;
  Eigen::AMDOrdering<int>()(Eigen::SparseMatrix<Real>(eigen_view<Eigen::ColMajor>(graph)),
                            permutation);
  return {permutation.indices().data(), permutation.indices().data() + permutation.size()};
}

/// Returns whether SparseLU reports success.
template <std::floating_point Real>
XDGFIT_ONE_COPY bool solve_by_sparse_lu(const SparseRows<Real>& matrix, const Real* b, Real* x) {
  using Column = Eigen::Matrix<Real, Eigen::Dynamic, 1>;
  Eigen::SparseLU<Eigen::SparseMatrix<Real>> lu;
  lu.compute(Eigen::SparseMatrix<Real>(eigen_view<Eigen::RowMajor>(matrix)));
  if (lu.info() != Eigen::Success) {
    return false;
  }
  Column right_side(lu.rows());
  std::copy_n(b, lu.rows(), right_side.data());
  const Column solution = lu.solve(right_side);
  std::copy_n(solution.data(), lu.rows(), x);
  return true;
}

}  // namespace xdgfit::linked_once::detail
