// Small dense matrices of run-time size, stored by columns.
#pragma once

#include <algorithm>
#include <cmath>
#include <utility>

#include "xdgfit/core/list.hpp"
#include "xdgfit/core/simd.hpp"

namespace XDGFIT_DETAIL {

template <Pack T = NativePack>
XDGFIT_INLINE double inner_product(Offset n, const double* a, const double* b) {
  T sum(0.0);
  Offset i = 0;
  for (; i + lanes<T> <= n; i += lanes<T>) {
    sum = multiply_add(load_pack<T>(a + i), load_pack<T>(b + i), sum);
  }
  double total = lane_sum(sum);
  for (; i < n; ++i) {
    total += a[i] * b[i];
  }
  return total;
}

/// y += factor x.
template <Pack T = NativePack>
XDGFIT_INLINE void add_scaled(Offset n, LaneOf<T> factor, const LaneOf<T>* x, LaneOf<T>* y) {
  Offset i = 0;
  for (; i + lanes<T> <= n; i += lanes<T>) {
    store_pack(y + i, multiply_add(T(factor), load_pack<T>(x + i), load_pack<T>(y + i)));
  }
  for (; i < n; ++i) {
    y[i] += factor * x[i];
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

/// The next narrower pack, for the rows that do not fill a wide one.
template <Pack T>
using HalfPack =
    std::conditional_t<(sizeof(T) > 16), SizedPack<LaneOf<T>, sizeof(T) / 2>, LaneOf<T>>;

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

/// Inverts an n by n matrix in place, by Gauss-Jordan elimination on columns with pivoting.
/// Returns false if it is singular or holds a NaN. `pivots` is work space for n numbers.
template <Pack T = NativePack>
bool invert(int n, MatrixView<LaneOf<T>> a, int* pivots) {
  for (int k = 0; k < n; ++k) {
    int pivot = k;
    for (int j = k + 1; j < n; ++j) {
      pivot = std::abs(a(k, j)) > std::abs(a(k, pivot)) ? j : pivot;
    }
    const LaneOf<T> inverse = 1 / a(k, pivot);
    if (!std::isnormal(inverse)) {
      return false;
    }
    pivots[k] = pivot;
    if (pivot != k) {
      std::swap_ranges(&a(0, k), &a(0, k) + n, &a(0, pivot));
    }
    a(k, k) = 1;
    for (int i = 0; i < n; ++i) {
      a(i, k) *= inverse;
    }
    for (int j = 0; j < n; ++j) {
      if (j != k && a(k, j) != 0) {
        add_scaled<T>(n, -std::exchange(a(k, j), LaneOf<T>{0}), &a(0, k), &a(0, j));
      }
    }
  }
  for (int k = n - 1; k >= 0; --k) {
    for (int j = 0; j < n && pivots[k] != k; ++j) {
      std::swap(a(k, j), a(pivots[k], j));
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
