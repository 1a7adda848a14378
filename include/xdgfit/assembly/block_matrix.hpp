// A sparse matrix of dense blocks. A node is an element, or a few unknowns of the front.
#pragma once

#include <algorithm>
#include <memory>

#include "xdgfit/core/buckets.hpp"
#include "xdgfit/core/dense.hpp"

#ifdef __linux__
#include <sys/mman.h>
#endif

namespace XDGFIT_DETAIL {

/// Storage that grows without being copied or cleared, since matrices are rebuilt at each step.
template <std::floating_point Real>
class Arena {
 public:
  void ensure(Offset size) {
    if (size > capacity_) {
      data_.reset();
      capacity_ = size + size / 8;
      data_ = std::make_unique_for_overwrite<Real[]>(static_cast<std::size_t>(capacity_) + 16);
#ifdef MADV_HUGEPAGE
      // A large matrix is read whole in every iteration, and huge pages
      // spare the TLB. It is only advice, so a failure does not matter.
      void* start = data_.get();
      std::size_t room = static_cast<std::size_t>(capacity_) * sizeof(Real);
      if (constexpr std::size_t page = 1U << 21U;
          room > 8 * page && std::align(page, 1, start, room) != nullptr) {
        madvise(start, room / page * page, MADV_HUGEPAGE);
      }
#endif
    }
  }
  [[nodiscard]] Real* data() const {
    // Blocks start on a cache line if their sizes allow it.
    void* start = data_.get();
    std::size_t room = 128;
    return static_cast<Real*>(std::align(64, 1, start, room));
  }

 private:
  std::unique_ptr<Real[]> data_;
  Offset capacity_ = 0;
};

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
    Entry& entry =
        *std::partition_point(entries_.begin() + first_[i], entries_.begin() + first_[i + 1],
                              [&](const Entry& e) { return e.column < j; });
    if (!std::exchange(entry.used, true)) {
      std::fill_n(data_ + entry.offset, size(i) * size(j), 0.0);
    }
    return {data_ + entry.offset, size(i)};
  }

  void add_to_diagonal(int node, double value) {
    const Matrix diagonal = touch(node, node);
    for (int k = 0; k < size(node); ++k) {
      diagonal(k, k) += value;
    }
  }

  /// y = A x, for the rows of one node.
  void multiply_row(int i, const double* x, double* y) const {
    std::fill_n(y + start(i), size(i), 0.0);
    for (const Entry& entry : row(i)) {
      if (entry.used) {
        add_image(size(i), size(entry.column), 1, block(i, entry), x + start(entry.column),
                  y + start(i));
      }
    }
  }

 private:
  List<int> sizes_;
  List<int> start_;
  List<int> first_;
  List<Entry> entries_;
  Arena<double> arena_;
  double* data_ = nullptr;
};

}  // namespace XDGFIT_DETAIL
