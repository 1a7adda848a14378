// Small dense matrices of run-time size, stored by columns.
#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <utility>

#include "xdgfit/core/simd.hpp"
#include "xdgfit/core/storage/list.hpp"

namespace XDGFIT_DETAIL {

template <Pack T = NativePack>
XDGFIT_INLINE double inner_product(Offset n, const LaneOf<T>* a, const LaneOf<T>* b) {
  T sum(LaneOf<T>{0});
  Offset i = 0;
  for (; i + lanes<T> <= n; i += lanes<T>) {
    sum = multiply_add(load_pack<T>(a + i), load_pack<T>(b + i), sum);
  }
  LaneOf<T> total = lane_sum(sum);
  for (; i < n; ++i) {
    total += a[i] * b[i];
  }
  return total;
}

/// The next narrower pack, for the rows that do not fill a wide one.
template <Pack T>
using HalfPack =
    std::conditional_t<(sizeof(T) > 16), SizedPack<LaneOf<T>, sizeof(T) / 2>, LaneOf<T>>;

/// y += factor x.
template <Pack T = NativePack>
XDGFIT_INLINE void add_scaled(Offset n, LaneOf<T> factor, const LaneOf<T>* x, LaneOf<T>* y) {
  Offset i = 0;
  for (; i + lanes<T> <= n; i += lanes<T>) {
    store_pack(y + i, multiply_add(T(factor), load_pack<T>(x + i), load_pack<T>(y + i)));
  }
  if constexpr (Batch<T>) {
    if (i < n) {
      add_scaled<HalfPack<T>>(n - i, factor, x + i, y + i);
    }
  }
}

template <Pack T = NativePack>
XDGFIT_INLINE void scale_by(Offset n, LaneOf<T> factor, LaneOf<T>* x) {
  Offset i = 0;
  for (; i + lanes<T> <= n; i += lanes<T>) {
    store_pack(x + i, T(factor) * load_pack<T>(x + i));
  }
  if constexpr (Batch<T>) {
    if (i < n) {
      scale_by<HalfPack<T>>(n - i, factor, x + i);
    }
  }
}

/// to[i] = f(a[i], b[i]), rounded to its type. Pieces of fixed length make compilers vectorise it
/// at -O2 too.
template <std::floating_point A, std::floating_point B, std::floating_point To,
          std::invocable<A, B> F = std::multiplies<double>>
XDGFIT_INLINE void transform_run(Offset n, const A* a, const B* b, To* to, const F& f = {}) {
  constexpr int piece = 8;
  Offset i = 0;
  for (; i + piece <= n; i += piece) {
    To results[piece];
    XDGFIT_UNROLL
    for (int k = 0; k < piece; ++k) {
      results[k] = static_cast<To>(f(a[i + k], b[i + k]));
    }
    XDGFIT_UNROLL
    for (int k = 0; k < piece; ++k) {
      to[i + k] = results[k];
    }
  }
  for (; i < n; ++i) {
    to[i] = static_cast<To>(f(a[i], b[i]));
  }
}

/// A matrix inside an array: entry (i, j) is data[i + j * stride].
template <class Real>
  requires std::floating_point<std::remove_const_t<Real>>
struct MatrixView {
  Real* data;
  Offset stride;
  Real& operator()(Offset i, Offset j) const { return data[i + j * stride]; }
  [[nodiscard]] MatrixView from(Offset i, Offset j) const { return {&(*this)(i, j), stride}; }
  operator MatrixView<const Real>() const
    requires(!std::is_const_v<Real>)
  {
    return {data, stride};
  }
};
using Matrix = MatrixView<double>;
using ConstMatrix = MatrixView<const double>;

/// A tile of Rows packs by Columns, summed in registers.
template <Pack T, int Rows, int Columns>
XDGFIT_INLINE void add_product_tile(int k, LaneOf<T> factor, MatrixView<const LaneOf<T>> a,
                                    MatrixView<const LaneOf<T>> b, MatrixView<LaneOf<T>> c) {
  T sum[static_cast<unsigned>(Rows * Columns)];
  XDGFIT_UNROLL
  for (T& entry : sum) {
    entry = T(LaneOf<T>{0});
  }
  for (int l = 0; l < k; ++l) {
    XDGFIT_UNROLL
    for (int j = 0; j < Columns; ++j) {
      const T weight(b(l, j));
      XDGFIT_UNROLL
      for (int i = 0; i < Rows; ++i) {
        sum[j * Rows + i] =
            multiply_add(load_pack<T>(&a(i * lanes<T>, l)), weight, sum[j * Rows + i]);
      }
    }
  }
  XDGFIT_UNROLL
  for (int j = 0; j < Columns; ++j) {
    XDGFIT_UNROLL
    for (int i = 0; i < Rows; ++i) {
      LaneOf<T>* target = &c(i * lanes<T>, j);
      store_pack(target, multiply_add(T(factor), sum[j * Rows + i], load_pack<T>(target)));
    }
  }
}

template <Pack T, int Rows>
XDGFIT_INLINE void add_product_rows(int n, int k, LaneOf<T> factor, MatrixView<const LaneOf<T>> a,
                                    MatrixView<const LaneOf<T>> b, MatrixView<LaneOf<T>> c) {
  int j = 0;
  for (; n % 5 == 0 && j < n; j += 5) {  // as at degrees 3 and 4 in 2D
    add_product_tile<T, Rows, 5>(k, factor, a, b.from(0, j), c.from(0, j));
  }
  for (; j + 4 <= n; j += 4) {
    add_product_tile<T, Rows, 4>(k, factor, a, b.from(0, j), c.from(0, j));
  }
  for (; j + 2 <= n; j += 2) {
    add_product_tile<T, Rows, 2>(k, factor, a, b.from(0, j), c.from(0, j));
  }
  if (j < n) {
    add_product_tile<T, Rows, 1>(k, factor, a, b.from(0, j), c.from(0, j));
  }
}

/// c += factor a b, where a is m by k and b is k by n.
template <Pack T = NativePack>
void add_product(int m, int n, int k, LaneOf<T> factor, MatrixView<const LaneOf<T>> a,
                 MatrixView<const LaneOf<T>> b, MatrixView<LaneOf<T>> c) {
  int i = 0;
  if constexpr (sizeof(T) == 64) {  // AVX-512 has twice the registers
    for (; i + 3 * lanes<T> <= m && m - i != 4 * lanes<T>; i += 3 * lanes<T>) {
      add_product_rows<T, 3>(n, k, factor, a.from(i, 0), b, c.from(i, 0));
    }
  }
  for (; i + 2 * lanes<T> <= m; i += 2 * lanes<T>) {
    add_product_rows<T, 2>(n, k, factor, a.from(i, 0), b, c.from(i, 0));
  }
  if (i + lanes<T> <= m) {
    add_product_rows<T, 1>(n, k, factor, a.from(i, 0), b, c.from(i, 0));
    i += lanes<T>;
  }
  if constexpr (Batch<T>) {
    if (i < m) {
      add_product<HalfPack<T>>(m - i, n, k, factor, a.from(i, 0), b, c.from(i, 0));
    }
  }
}

/// y += factor a x, where a is m by n.
template <Pack T = NativePack>
void add_image(int m, int n, LaneOf<T> factor, MatrixView<const LaneOf<T>> a, const LaneOf<T>* x,
               LaneOf<T>* y) {
  int i = 0;
  for (; i + 10 * lanes<T> <= m; i += 10 * lanes<T>) {
    add_product_tile<T, 10, 1>(n, factor, a.from(i, 0), {x, 0}, {y + i, 0});
  }
  for (; i + 5 * lanes<T> <= m; i += 5 * lanes<T>) {
    add_product_tile<T, 5, 1>(n, factor, a.from(i, 0), {x, 0}, {y + i, 0});
  }
  for (; i + 3 * lanes<T> <= m; i += 3 * lanes<T>) {
    add_product_tile<T, 3, 1>(n, factor, a.from(i, 0), {x, 0}, {y + i, 0});
  }
  for (; i + lanes<T> <= m; i += lanes<T>) {
    add_product_tile<T, 1, 1>(n, factor, a.from(i, 0), {x, 0}, {y + i, 0});
  }
  if constexpr (Batch<T>) {
    if (i < m) {
      add_image<HalfPack<T>>(m - i, n, factor, a.from(i, 0), x, y + i);
    }
  }
}

/// y += factor times the transpose of a times x, where a is m by n.
template <Pack T = NativePack>
void add_transposed_image(int m, int n, LaneOf<T> factor, MatrixView<const LaneOf<T>> a,
                          const LaneOf<T>* x, LaneOf<T>* y) {
  constexpr int together = 4;  // columns, whose sums then do not wait for each other
  // The last pack overlaps the one before it, and has zeros where it does.
  const int last = m - lanes<T>;
  LaneOf<T> tail[lanes<T>]{};
  for (int i = (m - 1) / lanes<T> * lanes<T>; i < m && last >= 0; ++i) {
    tail[i - last] = x[i];
  }
  int j = 0;
  for (; last >= 0 && j + together <= n; j += together) {
    T sums[together];
    XDGFIT_UNROLL
    for (int k = 0; k < together; ++k) {
      sums[k] = load_pack<T>(&a(last, j + k)) * load_pack<T>(tail);
    }
    for (int i = 0; i < last; i += lanes<T>) {
      XDGFIT_UNROLL
      for (int k = 0; k < together; ++k) {
        sums[k] = multiply_add(load_pack<T>(&a(i, j + k)), load_pack<T>(x + i), sums[k]);
      }
    }
    XDGFIT_UNROLL
    for (int k = 0; k < together; ++k) {
      y[j + k] += factor * lane_sum(sums[k]);
    }
  }
  for (; j < n; ++j) {
    y[j] += factor * static_cast<LaneOf<T>>(inner_product<T>(m, &a(0, j), x));
  }
}

/// Gauss-Jordan elimination of the columns from `first` to `last`, among themselves.
template <Pack T>
bool eliminate_panel(int n, MatrixView<LaneOf<T>> a, int first, int last, int* pivots) {
  using Real = LaneOf<T>;
  for (int k = first; k < last; ++k) {
    Real* const column = &a(0, k);
    int pivot = k;
    Real largest = std::abs(column[k]);
    for (int i = k + 1; i < n; ++i) {
      if (std::abs(column[i]) > largest) {
        largest = std::abs(column[i]);
        pivot = i;
      }
    }
    const Real inverse = 1 / column[pivot];
    if (!std::isnormal(inverse)) {
      return false;
    }
    pivots[k] = pivot;
    for (int j = 0; j < n && pivot != k; ++j) {
      std::swap(a(k, j), a(pivot, j));
    }
    for (int j = first; j < last; ++j) {
      if (const Real entry = a(k, j) * inverse; j != k) {
        add_scaled<T>(n, -entry, column, &a(0, j));
        a(k, j) = entry;
      }
    }
    scale_by<T>(n, -inverse, column);
    column[k] = inverse;
  }
  return true;
}

/// The columns that `invert` eliminates at a time. The others then follow by a matrix product.
inline constexpr int panel_width = 16;

/// Inverts an n by n matrix in place, by Gauss-Jordan elimination with row pivoting. Returns false
/// if it is singular. `pivots` is work space for n numbers, and `rows` for n times `panel_width`.
/// In a copy for one small n, g++ would warn of the panels that such a matrix never has.
template <Pack T = NativePack>
XDGFIT_ONE_COPY bool invert(int n, MatrixView<LaneOf<T>> a, int* pivots, LaneOf<T>* rows) {
  for (int first = 0; first < n; first += panel_width) {
    const int last = std::min(first + panel_width, n);
    if (!eliminate_panel<T>(n, a, first, last, pivots)) {
      return false;
    }
    for (const Range others : {Range{0, first}, Range{last, n}}) {
      if (others.count() == 0) {
        continue;
      }
      for (int j = 0; j < others.count(); ++j) {
        for (int k = first; k < last; ++k) {
          rows[j * panel_width + k - first] = std::exchange(a(k, others.begin + j), LaneOf<T>{0});
        }
      }
      add_product<T>(n, others.count(), last - first, 1, a.from(0, first), {rows, panel_width},
                     a.from(0, others.begin));
    }
  }
  for (int k = n - 1; k >= 0; --k) {
    if (pivots[k] != k) {
      std::swap_ranges(&a(0, k), &a(0, k) + n, &a(0, pivots[k]));
    }
  }
  return true;
}

/// A square system that needs no pivoting, such as a spline's mass matrix. Elimination skips
/// zeros, so a band costs little.
class SmallSystem {
 public:
  explicit SmallSystem(int n) : n_(n), rows_(Offset{n} * (n + 1)) {}

  double& at(int i, int j) { return rows_[Offset{i} * (n_ + 1) + j]; }
  double& right_side(int i) { return at(i, n_); }

  /// The solution. It destroys the system.
  List<double> solve() {
    for (int k = 0; k < n_; ++k) {
      for (int i = k + 1; i < n_; ++i) {
        if (at(i, k) != 0) {
          add_scaled(n_ + 1 - k, -at(i, k) / at(k, k), &at(k, k), &at(i, k));
        }
      }
    }
    List<double> x(n_);
    for (int k = n_ - 1; k >= 0; --k) {
      x[k] =
          (right_side(k) - inner_product(n_ - k - 1, &at(k, k + 1), x.data() + k + 1)) / at(k, k);
    }
    return x;
  }

 private:
  int n_;
  List<double> rows_;
};

}  // namespace XDGFIT_DETAIL
