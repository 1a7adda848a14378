// LU factors of a block matrix: complete, or incomplete on the matrix's own pattern.
#pragma once

#include <algorithm>
#include <array>
#include <functional>
#include <span>

#include "xdgfit/assembly/block_matrix.hpp"

namespace XDGFIT_DETAIL {

/// Factors for the rows and the columns of a matrix. Empty lists stand for ones.
struct Scaling {
  List<double> rows{};
  List<double> columns{};
};

/// Pivots inside the diagonal blocks only. In the natural order of a 1D grid the complete factors
/// are those of a bordered block-tridiagonal matrix.
template <std::floating_point Real>
class BlockLu {
  using T = PackOf<Real>;

 public:
  /// Factors the leading `sizes[i]` unknowns of each node, eliminating nodes in the given order.
  /// The matrix is scaled first. Returns false if a pivot block is singular.
  bool factor(const BlockMatrix& matrix, const List<int>& sizes, const List<int>& order,
              bool complete, const Scaling& scaling = {}) {
    analyse(matrix, sizes, order, complete);
    const int largest = *std::max_element(sizes.begin(), sizes.end());
    scratch_.resize(Offset{largest} * largest);
    pivots_.resize(largest);
    ones_.assign(largest, 1.0);
    for (int i = 0; i < rows_.count(); ++i) {
      if (!factor_row(matrix, scaling, i)) {
        return false;
      }
    }
    return true;
  }

  /// Overwrites the factored unknowns of x with the solution.
  void solve(Real* x) {
    for (const Row& row : rows_) {
      std::copy_n(x + row.start, row.size, scratch_.data());
      for (int k = row.begin; k < row.diagonal; ++k) {
        apply(row, k, -1, x + rows_[blocks_[k].column].start, scratch_.data());
      }
      std::fill_n(x + row.start, row.size, Real{0});
      apply(row, row.diagonal, 1, scratch_.data(), x + row.start);
    }
    for (auto row = rows_.rbegin(); row != rows_.rend(); ++row) {
      for (int k = row->diagonal + 1; k < row->end; ++k) {
        apply(*row, k, -1, x + rows_[blocks_[k].column].start, x + row->start);
      }
    }
  }

 private:
  // Rows and columns are numbered in the order of elimination. The diagonal holds its inverse,
  // and the blocks right of it are multiplied by that.
  struct Row {
    int node;
    int start;
    int size;
    int begin;
    int diagonal;
    int end;
  };
  struct Block {
    int column;
    Offset offset;
  };

  [[nodiscard]] MatrixView<Real> block(const Row& row, int k) const {
    return {data_ + blocks_[k].offset, row.size};
  }
  [[nodiscard]] int width(int k) const { return rows_[blocks_[k].column].size; }

  void apply(const Row& row, int k, Real factor, const Real* x, Real* y) const {
    add_image<T>(row.size, width(k), factor, block(row, k), x, y);
  }

  void analyse(const BlockMatrix& matrix, const List<int>& sizes, const List<int>& order,
               bool complete) {
    const int n = order.count();
    rank_.resize(n);
    rows_.resize(n);
    for (int i = 0; i < n; ++i) {
      rank_[order[i]] = i;
      rows_[i] = {order[i], matrix.start(order[i]), sizes[order[i]], 0, 0, 0};
    }
    blocks_.clear();
    slot_.assign(n, none);
    Offset offset = 0;
    List<int> heap;
    for (int i = 0; i < n; ++i) {
      const auto add = [&](int column) {
        if (std::exchange(slot_[column], i) != i) {
          heap.push_back(column);
          std::push_heap(heap.begin(), heap.end(), std::greater<>());
        }
      };
      add(i);
      for (const BlockMatrix::Entry& entry : matrix.row(order[i])) {
        add(entry.used ? rank_[entry.column] : i);
      }
      rows_[i].begin = blocks_.count();
      while (!heap.empty()) {
        std::pop_heap(heap.begin(), heap.end(), std::greater<>());
        const int j = heap.back();
        heap.pop_back();
        rows_[i].diagonal = j == i ? blocks_.count() : rows_[i].diagonal;
        blocks_.push_back(
            {j, std::exchange(offset, offset + Offset{rows_[i].size} * rows_[j].size)});
        for (int k = rows_[j].diagonal + 1; complete && j < i && k < rows_[j].end; ++k) {
          add(blocks_[k].column);
        }
      }
      rows_[i].end = blocks_.count();
    }
    slot_.assign(n, none);
    arena_.ensure(offset);
    data_ = arena_.data();
  }

  static void copy_scaled(int n, const double* from, const double* factors, double common,
                          Real* to) {
    int l = 0;
    for (; l + 4 <= n; l += 4) {  // a fixed length, which compilers vectorise at -O2 too
      const std::array<double, 4> part{from[l] * factors[l], from[l + 1] * factors[l + 1],
                                       from[l + 2] * factors[l + 2], from[l + 3] * factors[l + 3]};
      std::transform(part.begin(), part.end(), to + l,
                     [=](double x) { return static_cast<Real>(x * common); });
    }
    for (; l < n; ++l) {
      to[l] = static_cast<Real>(from[l] * factors[l] * common);
    }
  }

  bool factor_row(const BlockMatrix& matrix, const Scaling& scaling, int i) {
    const Row& row = rows_[i];
    for (int k = row.begin; k < row.end; ++k) {
      slot_[blocks_[k].column] = k;
      std::fill_n(block(row, k).data, row.size * width(k), Real{0});
    }
    for (const BlockMatrix::Entry& entry : matrix.row(row.node)) {
      const int k = slot_[rank_[entry.column]];
      for (int j = 0; entry.used && j < width(k); ++j) {
        copy_scaled(row.size, &matrix.block(row.node, entry)(0, j),
                    scaling.rows.empty() ? ones_.data() : &scaling.rows[row.start],
                    scaling.columns.empty() ? 1 : scaling.columns[matrix.start(entry.column) + j],
                    &block(row, k)(0, j));
      }
    }
    for (int k = row.begin; k < row.diagonal; ++k) {
      const Row& pivot = rows_[blocks_[k].column];
      for (int l = pivot.diagonal + 1; l < pivot.end; ++l) {
        if (const int target = slot_[blocks_[l].column]; target >= row.begin) {
          add_product<T>(row.size, width(l), pivot.size, -1, block(row, k), block(pivot, l),
                         block(row, target));
        }
      }
    }
    if (!invert<T>(row.size, block(row, row.diagonal), pivots_.data())) {
      return false;
    }
    for (int k = row.diagonal + 1; k < row.end; ++k) {
      std::copy_n(block(row, k).data, row.size * width(k), scratch_.data());
      std::fill_n(block(row, k).data, row.size * width(k), Real{0});
      add_product<T>(row.size, width(k), row.size, 1, block(row, row.diagonal),
                     {scratch_.data(), row.size}, block(row, k));
    }
    return true;
  }

  List<Row> rows_;
  List<Block> blocks_;
  List<int> rank_;
  List<int> slot_;  // of each column in the current row
  List<int> pivots_;
  List<Real> scratch_;
  List<double> ones_;
  Arena<Real> arena_;
  Real* data_ = nullptr;
};

}  // namespace XDGFIT_DETAIL
