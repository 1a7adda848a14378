// A std::vector with signed indices, so that -1 can stand for "none".
#pragma once

#include <cstddef>
#include <utility>
#include <vector>

#include "xdgfit/core/config.hpp"

namespace XDGFIT_DETAIL {

using Offset = std::ptrdiff_t;
inline constexpr int none = -1;

template <class T>
class List : public std::vector<T> {
  using Base = std::vector<T>;

 public:
  List() = default;
  List(std::initializer_list<T> values) : Base(values) {}
  explicit List(Base values) : Base(std::move(values)) {}
  explicit List(Offset n, const T& value = T{}) : Base(static_cast<std::size_t>(n), value) {}

  T& operator[](Offset i) { return Base::operator[](static_cast<std::size_t>(i)); }
  const T& operator[](Offset i) const { return Base::operator[](static_cast<std::size_t>(i)); }
  [[nodiscard]] int count() const { return static_cast<int>(this->size()); }
  void resize(Offset n) { Base::resize(static_cast<std::size_t>(n)); }
  void assign(Offset n, const T& value) { Base::assign(static_cast<std::size_t>(n), value); }
};

/// Half-open range of indices into a List.
struct Range {
  int begin = 0;
  int end = 0;
  [[nodiscard]] int count() const { return end - begin; }
  [[nodiscard]] bool holds(int i) const { return i >= begin && i < end; }
};

}  // namespace XDGFIT_DETAIL
