// The definitions that need Eigen, which a program that links xdgfit::compiled never parses.
#pragma once

#include <algorithm>
#include <concepts>
#include <iterator>
#include <vector>

#include "xdgfit/solve/eigen_calls.hpp"
#include "xdgfit/solve/linear_solver.hpp"

namespace XDGFIT_DETAIL {

template <std::floating_point Real>
List<int> sparse_order(const BlockMatrix& matrix, int n_elements) {
  linked_once::detail::SparseRows<Real> graph;
  for (int i = 0; i < matrix.n_nodes(); ++i) {
    for (const BlockMatrix::Entry& entry : matrix.row(i)) {
      graph.add(entry.column, 1);
    }
    graph.end_row();
  }
  const std::vector<int> all = minimum_degree_order(graph);
  List<int> order;
  for (const bool elements : {true, false}) {
    std::copy_if(all.begin(), all.end(), std::back_inserter(order),
                 [&](int node) { return (node < n_elements) == elements; });
  }
  return order;
}

template <std::floating_point Real>
bool SparseSolver<Real>::solve(const LinearSystem& system, List<double>& x) {
  const BlockMatrix& a = system.matrix;
  const int n = a.n_unknowns();
  linked_once::detail::SparseRows<Real> rows;
  List<Real> b(n);
  for (int node = 0; node < a.n_nodes(); ++node) {
    for (int i = 0; i < a.size(node); ++i) {
      const int row = a.start(node) + i;
      for (const BlockMatrix::Entry& entry : a.row(node)) {
        for (int j = 0; entry.used && j < a.size(entry.column); ++j) {
          rows.add(a.start(entry.column) + j, system.weights[row] * a.block(node, entry)(i, j));
        }
      }
      rows.end_row();
      b[row] = system.weights[row] * system.right_side[row];
    }
  }
  x.resize(n);
  if (!solve_by_sparse_lu(rows, b.data(), x.data())) {
    return false;
  }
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

}  // namespace XDGFIT_DETAIL
