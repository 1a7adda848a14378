// A sparse matrix of dense blocks. A node is an element, or a few unknowns of the front.
#pragma once

#include <algorithm>

#include "xdgfit/core/dense.hpp"
#include "xdgfit/core/storage/arena.hpp"
#include "xdgfit/core/storage/buckets.hpp"

namespace XDGFIT_DETAIL {

class BlockMatrix {
 public:
  struct Entry {
    int column = none;
    bool used = false;  // false for a block of zeros, whose storage is then undefined
    Offset offset = 0;
  };

  /// Lays out the blocks. `columns` lists each row's nodes in any order, repeats allowed.
  void reset(const List<int>& sizes, Buckets<int>& columns) {
    const int n = sizes.count();
    sizes_ = sizes;
    start_.assign(n + 1, 0);
    first_.assign(n + 1, 0);
    entries_.clear();
    Offset offset = 0;
    for (int i = 0; i < n; ++i) {
      start_[i + 1] = start_[i] + sizes[i];
      const std::span<int> row = columns[i];
      std::sort(row.begin(), row.end());
      for (const int j : row) {
        if (entries_.count() == first_[i] || entries_.back().column != j) {
          entries_.push_back({j, false, offset});
          offset += Offset{sizes[i]} * sizes[j];
        }
      }
      first_[i + 1] = entries_.count();
    }
    arena_.ensure(offset);
    data_ = arena_.data();
  }

  [[nodiscard]] int n_nodes() const { return start_.count() - 1; }
  [[nodiscard]] int n_unknowns() const { return start_.back(); }
  [[nodiscard]] int start(int node) const { return start_[node]; }
  [[nodiscard]] int size(int node) const { return sizes_[node]; }
  [[nodiscard]] const List<int>& sizes() const { return sizes_; }
  [[nodiscard]] std::span<const Entry> row(int i) const {
    return {entries_.data() + first_[i], entries_.data() + first_[i + 1]};
  }
  [[nodiscard]] ConstMatrix block(int i, const Entry& entry) const {
    return {data_ + entry.offset, size(i)};
  }

  /// The block to add to; it is cleared at its first use.
  Matrix touch(int i, int j) {
    Entry& entry = entries_[place_of(i, j)];
    if (!std::exchange(entry.used, true)) {
      std::fill_n(data_ + entry.offset, size(i) * size(j), 0.0);
    }
    return {data_ + entry.offset, size(i)};
  }

  /// Adds the image of x to y, which holds the rows of one node. x is laid out as the unknowns of
  /// `layout`, whose nodes may be the leading parts of these.
  void add_row_image(int i, const BlockMatrix& layout, const double* x, double* y) const {
    for (const Entry& entry : row(i)) {
      if (entry.used) {
        add_image(size(i), layout.size(entry.column), 1, block(i, entry),
                  x + layout.start(entry.column), y);
      }
    }
  }

  /// Adds to y the image of one node's part x under the transpose.
  void add_transposed_image(int i, const double* x, double* y) const {
    for (const Entry& entry : row(i)) {
      if (entry.used) {
        detail::add_transposed_image(size(i), size(entry.column), 1, block(i, entry), x,
                                     y + start(entry.column));
      }
    }
  }

  /// Adds the image of x under the transpose to y, which holds the first `width` unknowns of one
  /// node. The pattern must be symmetric.
  void add_column_image(int j, int width, const double* x, double* y) const {
    for (const Entry& mirrored : row(j)) {
      const int i = mirrored.column;
      if (const Entry& entry = entries_[place_of(i, j)]; entry.used) {
        detail::add_transposed_image(size(i), width, 1, block(i, entry), x + start(i), y);
      }
    }
  }

 private:
  [[nodiscard]] Offset place_of(int i, int j) const {
    return std::partition_point(entries_.begin() + first_[i], entries_.begin() + first_[i + 1],
                                [&](const Entry& e) { return e.column < j; }) -
           entries_.begin();
  }

  List<int> sizes_;
  List<int> start_;
  List<int> first_;
  List<Entry> entries_;
  Arena<double> arena_;
  double* data_ = nullptr;
};

}  // namespace XDGFIT_DETAIL
