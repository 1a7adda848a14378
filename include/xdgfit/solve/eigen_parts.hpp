// The definitions that need Eigen, which a program that links xdgfit::compiled never parses.
#pragma once

#include <Eigen/OrderingMethods>
#include <Eigen/SparseLU>
#include <algorithm>
#include <concepts>
#include <iterator>

#include "xdgfit/solve/linear_solver.hpp"

namespace xdgfit::detail {

template <std::floating_point Real>
List<int> sparse_order(const BlockMatrix& matrix, int n_elements) {
  Eigen::SparseMatrix<Real> graph(matrix.n_nodes(), matrix.n_nodes());
  for (int i = 0; i < matrix.n_nodes(); ++i) {
    graph.startVec(i);
    for (const BlockMatrix::Entry& entry : matrix.row(i)) {
      graph.insertBack(entry.column, i) = 1;
    }
  }
  graph.finalize();
  using Ordering = Eigen::AMDOrdering<typename Eigen::SparseMatrix<Real>::StorageIndex>;
  typename Ordering::PermutationType permutation;
  Ordering()(graph, permutation);
  List<int> order;
  for (const bool elements : {true, false}) {
    std::copy_if(permutation.indices().data(), permutation.indices().data() + matrix.n_nodes(),
                 std::back_inserter(order),
                 [&](int node) { return (node < n_elements) == elements; });
  }
  return order;
}

template <std::floating_point Real>
bool SparseSolver<Real>::solve(const LinearSystem& system, List<double>& x) {
  const BlockMatrix& a = system.matrix;
  const int n = a.n_unknowns();
  Eigen::SparseMatrix<Real, Eigen::RowMajor> rows(n, n);
  for (int node = 0; node < a.n_nodes(); ++node) {
    for (int i = 0; i < a.size(node); ++i) {
      const int row = a.start(node) + i;
      rows.startVec(row);
      for (const BlockMatrix::Entry& entry : a.row(node)) {
        for (int j = 0; entry.used && j < a.size(entry.column); ++j) {
          rows.insertBack(row, a.start(entry.column) + j) =
              system.weights[row] * a.block(node, entry)(i, j);
        }
      }
    }
  }
  rows.finalize();
  Eigen::SparseLU<Eigen::SparseMatrix<Real>> lu;
  lu.compute(Eigen::SparseMatrix<Real>(rows));
  if (lu.info() != Eigen::Success) {
    return false;
  }
  Eigen::Matrix<Real, Eigen::Dynamic, 1> b(n);
  for (int i = 0; i < n; ++i) {
    b[i] = system.weights[i] * system.right_side[i];
  }
  const Eigen::Matrix<Real, Eigen::Dynamic, 1> solution = lu.solve(b);
  x.resize(n);
  std::copy_n(solution.data(), n, x.begin());
  // SparseLU reports success even on a NaN or a vanishing pivot.
  List<double> image(n);
  for (int node = 0; node < a.n_nodes(); ++node) {
    a.multiply_row(node, x.data(), image.data());
  }
  for (int i = 0; i < n; ++i) {
    image[i] = system.weights[i] * image[i] - b[i];
  }
  return inner_product(n, image.data(), image.data()) <=
         1e-2 * inner_product(n, b.data(), b.data());
}

}  // namespace xdgfit::detail
