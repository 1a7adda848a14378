// Grouping by counting sort.
#pragma once

#include <concepts>
#include <span>
#include <utility>

#include "xdgfit/core/storage/list.hpp"

namespace XDGFIT_DETAIL {

/// Items grouped by an integer key, each group in the order of insertion.
template <std::copyable T>
class Buckets {
 public:
  void clear() { pending_.clear(); }
  void add(int key, const T& item) { pending_.push_back({key, item}); }

  void close(int n_keys) {
    first_.assign(n_keys + 2, 0);
    for (const auto& entry : pending_) {
      ++first_[entry.first + 2];
    }
    for (int key = 0; key < n_keys; ++key) {
      first_[key + 2] += first_[key + 1];
    }
    items_.resize(pending_.count());
    for (const auto& entry : pending_) {
      items_[first_[entry.first + 1]++] = entry.second;
    }
  }

  [[nodiscard]] Range range(int key) const { return {first_[key], first_[key + 1]}; }
  [[nodiscard]] const List<T>& items() const { return items_; }
  std::span<T> operator[](int key) {
    return {items_.data() + first_[key], items_.data() + first_[key + 1]};
  }
  std::span<const T> operator[](int key) const {
    return {items_.data() + first_[key], items_.data() + first_[key + 1]};
  }

 private:
  List<std::pair<int, T>> pending_;
  List<int> first_;
  List<T> items_;
};

}  // namespace XDGFIT_DETAIL
