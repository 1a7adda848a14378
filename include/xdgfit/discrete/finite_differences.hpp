// The paper's Jacobian: finite differences, with many columns for each residual.
#pragma once

#include <algorithm>
#include <concepts>

#include "xdgfit/assembly/matrices/block_matrix.hpp"

namespace XDGFIT_DETAIL {

/// Groups the nodes so that no row depends on two of one group. The row `free_row` is ignored.
inline List<List<int>> colour_nodes(const BlockMatrix& matrix, int free_row) {
  List<List<int>> groups;
  List<int> colour(matrix.n_nodes(), none);
  List<int> taken_by(matrix.n_nodes() + 1, none);
  for (int j = 0; j < matrix.n_nodes(); ++j) {
    for (int i = 0; i < static_cast<int>(matrix.row(j).size()); ++i) {
      const int row =
          matrix.row(j)[static_cast<std::size_t>(i)].column;  // the pattern is symmetric
      for (const BlockMatrix::Entry& other :
           matrix.row(row).first(row == free_row ? 0 : matrix.row(row).size())) {
        taken_by[colour[other.column] + 1] = j;
      }
    }
    colour[j] = static_cast<int>(std::find_if(taken_by.begin() + 1, taken_by.end(),
                                              [&](int by) { return by != j; }) -
                                 taken_by.begin()) -
                1;
    groups.resize(std::max(groups.count(), colour[j] + 1));
    groups[colour[j]].push_back(j);
  }
  return groups;
}

/// Fills the matrix's pattern. `residual(change, r)` evaluates at the base point plus `change`;
/// `steps` holds each unknown's perturbation.
template <std::invocable<const List<double>&, List<double>&> Residual>
void difference_jacobian(const Residual& residual, const List<double>& steps, BlockMatrix& matrix,
                         int free_row) {
  List<double> change(matrix.n_unknowns());
  List<double> base;
  List<double> shifted;
  residual(change, base);
  for (const List<int>& group : colour_nodes(matrix, free_row)) {
    const int widest = *std::max_element(
        group.begin(), group.end(), [&](int a, int b) { return matrix.size(a) < matrix.size(b); });
    for (int k = 0; k < matrix.size(widest); ++k) {
      for (const int j : group) {
        if (k < matrix.size(j)) {
          change[matrix.start(j) + k] = steps[matrix.start(j) + k];
        }
      }
      residual(change, shifted);
      for (const int j : group) {
        if (k >= matrix.size(j)) {
          continue;
        }
        const double step = std::exchange(change[matrix.start(j) + k], 0.0);
        for (const BlockMatrix::Entry& entry : matrix.row(j)) {
          const int i = entry.column;
          const Matrix block = matrix.touch(i, j);
          for (int l = 0; l < matrix.size(i); ++l) {
            block(l, k) = (shifted[matrix.start(i) + l] - base[matrix.start(i) + l]) / step;
          }
        }
      }
    }
  }
}

}  // namespace XDGFIT_DETAIL
