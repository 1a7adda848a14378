// All calls of Eigen. How it allocates depends on the instruction set, and the linker shares its
// functions between files. So this one stands outside the namespace of the instruction set: the
// linker takes it from one file, together with all of Eigen that it calls.
#pragma once

#include <Eigen/OrderingMethods>
#include <algorithm>
#include <concepts>
#include <vector>

#include "xdgfit/core/config.hpp"

namespace xdgfit::linked_once::detail {

/// Row i of the graph has the columns from starts[i] to starts[i + 1].
template <std::floating_point Real>
XDGFIT_ONE_COPY std::vector<int> minimum_degree_order(const std::vector<int>& starts,
                                                      const std::vector<int>& columns) {
  using Sparse = Eigen::SparseMatrix<Real>;
  const auto n = static_cast<Eigen::Index>(starts.size()) - 1;
  Sparse graph(n, n);
  graph.resizeNonZeros(starts.back());
  std::copy(starts.begin(), starts.end(), graph.outerIndexPtr());
  std::copy(columns.begin(), columns.end(), graph.innerIndexPtr());
  std::fill_n(graph.valuePtr(), columns.size(), Real{1});
  Eigen::AMDOrdering<int>::PermutationType permutation;
  Eigen::AMDOrdering<int>()(graph, permutation);
  return {permutation.indices().data(), permutation.indices().data() + permutation.size()};
}

}  // namespace xdgfit::linked_once::detail
