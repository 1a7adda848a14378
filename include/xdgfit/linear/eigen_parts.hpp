// The definitions that need Eigen, which a program that links xdgfit::compiled never parses.
#pragma once

#include <algorithm>
#include <concepts>
#include <iterator>
#include <vector>

#include "xdgfit/linear/eigen_calls.hpp"
#include "xdgfit/linear/ordering.hpp"

namespace XDGFIT_DETAIL {

template <std::floating_point Real>
List<int> sparse_order(const BlockMatrix& matrix, int n_elements) {
  std::vector<int> starts{0};
  List<int> columns;
  for (int i = 0; i < matrix.n_nodes(); ++i) {
    for (const BlockMatrix::Entry& entry : matrix.row(i)) {
      columns.push_back(entry.column);
    }
    starts.push_back(columns.count());
  }
  const std::vector<int> all = linked_once::detail::minimum_degree_order<Real>(starts, columns);
  List<int> order;
  for (const bool elements : {true, false}) {
    std::copy_if(all.begin(), all.end(), std::back_inserter(order),
                 [&](int node) { return (node < n_elements) == elements; });
  }
  return order;
}

}  // namespace XDGFIT_DETAIL
