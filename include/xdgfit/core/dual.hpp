// Forward-mode dual numbers over doubles or SIMD packs.
#pragma once

#include <concepts>

#include "xdgfit/core/simd.hpp"

namespace XDGFIT_DETAIL {

/// A value and its derivatives by N inputs. Comparisons look at the value alone.
template <Pack T, int N>
struct Dual {
  T value;
  T slope[static_cast<unsigned>(N)];

  Dual() = default;
  Dual(double constant) : value(constant) { clear(); }
  Dual(const T& constant)
    requires Batch<T>
      : value(constant) {
    clear();
  }

  /// The i-th input.
  static Dual variable(const T& at, int i) {
    Dual result(at);
    result.slope[i] = T(1.0);
    return result;
  }

  /// f(x), given the value and the derivative of f.
  friend Dual chain(const T& f, const T& df, const Dual& x) {
    Dual result;
    result.value = f;
    for (int i = 0; i < N; ++i) {
      result.slope[i] = df * x.slope[i];
    }
    return result;
  }

  /// f(x, y), given the value and both partial derivatives of f.
  friend Dual chain(const T& f, const T& dx, const Dual& x, const T& dy, const Dual& y) {
    Dual result;
    result.value = f;
    for (int i = 0; i < N; ++i) {
      result.slope[i] = dx * x.slope[i] + dy * y.slope[i];
    }
    return result;
  }

  friend Dual operator+(const Dual& a, const Dual& b) {
    return chain(a.value + b.value, T(1.0), a, T(1.0), b);
  }
  friend Dual operator-(const Dual& a, const Dual& b) {
    return chain(a.value - b.value, T(1.0), a, T(-1.0), b);
  }
  friend Dual operator*(const Dual& a, const Dual& b) {
    return chain(a.value * b.value, b.value, a, a.value, b);
  }
  friend Dual operator/(const Dual& a, const Dual& b) {
    const T inverse = T(1.0) / b.value;
    const T quotient = a.value * inverse;
    return chain(quotient, inverse, a, -quotient * inverse, b);
  }
  friend Dual operator-(const Dual& a) { return chain(-a.value, T(-1.0), a); }
  friend Dual operator*(double a, const Dual& b) { return chain(T(a) * b.value, T(a), b); }
  friend Dual operator*(const Dual& a, double b) { return b * a; }
  friend Dual operator/(const Dual& a, double b) { return (1 / b) * a; }
  Dual& operator+=(const Dual& b) { return *this = *this + b; }
  Dual& operator-=(const Dual& b) { return *this = *this - b; }
  Dual& operator*=(const Dual& b) { return *this = *this * b; }
  Dual& operator/=(const Dual& b) { return *this = *this / b; }

  friend auto operator<(const Dual& a, const Dual& b) { return a.value < b.value; }
  friend auto operator>(const Dual& a, const Dual& b) { return a.value > b.value; }
  friend auto operator<=(const Dual& a, const Dual& b) { return a.value <= b.value; }
  friend auto operator>=(const Dual& a, const Dual& b) { return a.value >= b.value; }

 private:
  void clear() {
    for (int i = 0; i < N; ++i) {
      slope[i] = T(0.0);
    }
  }
};

template <class T>
inline constexpr bool is_dual = false;
template <Pack T, int N>
inline constexpr bool is_dual<Dual<T, N>> = true;

/// x without its derivatives.
template <class T>
  requires Pack<T> || is_dual<T>
XDGFIT_INLINE const auto& value_of(const T& x) {
  if constexpr (is_dual<T>) {
    return x.value;
  } else {
    return x;
  }
}

}  // namespace XDGFIT_DETAIL
