// Small fixed-size vectors: points, normals and states.
#pragma once

#include <cmath>
#include <concepts>
#include <type_traits>

#include "xdgfit/core/eigen_types.hpp"
#include "xdgfit/core/errors.hpp"
#include "xdgfit/core/math.hpp"

namespace xdgfit {

/// N numbers with the arithmetic of a vector. A vector of one number converts to and from it, and a
/// vector of doubles converts to and from those of Eigen.
template <Number T, int N>
class Vector {
 public:
  /// The zero vector.
  XDGFIT_INLINE constexpr Vector() : data_{} {}

  /// From its N components.
  template <class... Components>
    requires(sizeof...(Components) == N && (((Number<Components> || std::integral<Components>) &&
                                             std::convertible_to<Components, T>) &&
                                            ...))
  XDGFIT_INLINE constexpr Vector(const Components&... components)
      : data_{static_cast<T>(components)...} {}

  /// From a vector of a narrower number type.
  template <Number U>
    requires(!std::same_as<U, T> && std::convertible_to<U, T>)
  XDGFIT_INLINE constexpr explicit Vector(const Vector<U, N>& other) : data_{} {
    for (int i = 0; i < N; ++i) {
      data_[i] = T(other[i]);
    }
  }

  /// From one of Eigen's rows or columns, or an expression that gives one. Throws InputError unless
  /// it has N components.
  template <detail::EigenVector<N> V>
    requires std::same_as<T, double>
  Vector(const V& other) : data_{} {
    detail::require(other.size() == N, "Eigen's vector has ", other.size(), " components; give ",
                    N);
    const auto& values = other.eval();
    for (int i = 0; i < N; ++i) {
      data_[i] = values(i);
    }
  }

  /// As one of Eigen's vectors or arrays, of this size or of any.
  template <detail::EigenVector<N> V>
    requires(std::same_as<T, double> && detail::EigenPlain<V>)
  operator V() const {
    return typename V::ConstMapType(data_, N);
  }

  /// The only component.
  constexpr operator T() const
    requires(N == 1)
  {
    return data_[0];
  }

  /// Component i.
  XDGFIT_INLINE constexpr T& operator[](int i) { return data_[i]; }
  /// Component i.
  XDGFIT_INLINE constexpr const T& operator[](int i) const { return data_[i]; }
  /// Start of the components.
  [[nodiscard]] constexpr const T* begin() const { return data_; }
  /// End of the components.
  [[nodiscard]] constexpr const T* end() const { return data_ + N; }

  /// Adds a vector.
  XDGFIT_INLINE constexpr Vector& operator+=(const Vector& other) {
    XDGFIT_UNROLL
    for (int i = 0; i < N; ++i) {
      data_[i] = data_[i] + other[i];
    }
    return *this;
  }

  /// Subtracts a vector.
  XDGFIT_INLINE constexpr Vector& operator-=(const Vector& other) {
    XDGFIT_UNROLL
    for (int i = 0; i < N; ++i) {
      data_[i] = data_[i] - other[i];
    }
    return *this;
  }

 private:
  T data_[static_cast<unsigned>(N)];
};

/// A position or direction in D dimensions. In 1D a plain double serves.
template <int D>
using Point = Vector<double, D>;

/// Sum.
template <Number T, int N>
XDGFIT_INLINE constexpr Vector<T, N> operator+(Vector<T, N> a, const Vector<T, N>& b) {
  return a += b;
}

/// Difference.
template <Number T, int N>
XDGFIT_INLINE constexpr Vector<T, N> operator-(Vector<T, N> a, const Vector<T, N>& b) {
  return a -= b;
}

/// Multiple.
template <Number T, int N, class Factor>
  requires std::same_as<Factor, T> || std::is_arithmetic_v<Factor>
XDGFIT_INLINE constexpr Vector<T, N> operator*(const Factor& factor, Vector<T, N> a) {
  XDGFIT_UNROLL
  for (int i = 0; i < N; ++i) {
    if constexpr (std::same_as<Factor, T>) {
      a[i] = factor * a[i];
    } else {
      a[i] = static_cast<double>(factor) * a[i];
    }
  }
  return a;
}

/// Opposite.
template <Number T, int N>
XDGFIT_INLINE constexpr Vector<T, N> operator-(const Vector<T, N>& a) {
  return -1.0 * a;
}

/// Whether all components are equal.
template <int N>
constexpr bool operator==(const Vector<double, N>& a, const Vector<double, N>& b) {
  for (int i = 0; i < N; ++i) {
    if (a[i] != b[i]) {
      return false;
    }
  }
  return true;
}

/// Scalar product.
template <Number T, int N>
XDGFIT_INLINE constexpr T dot(const Vector<T, N>& a, const Vector<T, N>& b) {
  T sum = a[0] * b[0];
  XDGFIT_UNROLL
  for (int i = 1; i < N; ++i) {
    sum = sum + a[i] * b[i];
  }
  return sum;
}

/// Euclidean length.
template <Number T, int N>
XDGFIT_INLINE T norm(const Vector<T, N>& a) {
  return math::sqrt(dot(a, a));
}

namespace math {

/// `a` where the condition holds, `b` elsewhere.
template <Number T, int N>
XDGFIT_INLINE Vector<T, N> select(const Mask<T>& condition, Vector<T, N> a, const Vector<T, N>& b) {
  XDGFIT_UNROLL
  for (int i = 0; i < N; ++i) {
    a[i] = math::select(condition, a[i], b[i]);
  }
  return a;
}

}  // namespace math
}  // namespace xdgfit

namespace XDGFIT_DETAIL {

template <int N>
bool finite(const Vector<double, N>& a) {
  double sum = 0;
  for (const double component : a) {
    sum += 0 * component;
  }
  return sum == 0;
}

template <int D, Number T = double>
XDGFIT_INLINE Vector<T, D> axis_vector(int axis, double sign = 1) {
  Vector<T, D> result;
  XDGFIT_UNROLL
  for (int d = 0; d < D; ++d) {
    result[d] = T(d == axis ? sign : 0.0);
  }
  return result;
}

template <int D>
Point<D> unit(const Point<D>& a) {
  return (1 / norm(a)) * a;
}

/// The largest component of a, each in units of its scale.
template <int N>
double scaled_size(const Vector<double, N>& a, const Vector<double, N>& scale) {
  double size = 0;
  for (int i = 0; i < N; ++i) {
    size = std::max(size, std::abs(a[i]) / scale[i]);
  }
  return size;
}

/// The second coordinate; 0 in 1D.
template <Number T, int D>
XDGFIT_INLINE T y_of(const Vector<T, D>& x) {
  if constexpr (D >= 2) {
    return x[1];
  } else {
    return T(0.0);
  }
}

inline double cross(const Point<2>& a, const Point<2>& b) { return a[0] * b[1] - a[1] * b[0]; }

/// Counter-clockwise.
inline double angle_between(const Point<2>& from, const Point<2>& to) {
  return std::atan2(cross(from, to), dot(from, to));
}

/// a, turned clockwise by a right angle.
inline Point<2> right_of(const Point<2>& a) { return {a[1], -a[0]}; }

}  // namespace XDGFIT_DETAIL
