// Functions that work alike on doubles, SIMD packs and dual numbers.
#pragma once

#include <cmath>
#include <concepts>
#include <iterator>
#include <utility>

#include "xdgfit/core/dual.hpp"

namespace xdgfit {

/// A type that fluxes and equations are evaluated with: double, a SIMD pack or a dual number.
/// Each has the arithmetic operators, converts from double, and works with xdgfit::math.
template <class T>
concept Number = detail::Pack<T> || detail::is_dual<T>;

}  // namespace xdgfit

/// Functions on any Number. A comparison of packs gives one answer per lane, so branch with
/// `select`, not with `if`.
namespace xdgfit::math {

/// The result of comparing two numbers.
template <Number T>
using Mask = decltype(std::declval<T>() < std::declval<T>());

/// The result of comparing doubles or packs.
template <class M>
concept Condition = std::same_as<M, bool> || requires(const M& m) { detail::packs::any(m); };

/// Whether the condition holds in at least one lane.
template <Condition M>
XDGFIT_INLINE bool any(const M& condition) {
  if constexpr (std::same_as<M, bool>) {
    return condition;
  } else {
    return detail::packs::any(condition);
  }
}

/// `a` where the condition holds, `b` elsewhere.
template <Number T>
inline T select(const Mask<T>& condition, const T& a, const T& b) {
  if constexpr (std::same_as<Mask<T>, bool>) {
    return condition ? a : b;
  } else if constexpr (detail::is_dual<T>) {
    T result;
    result.value = detail::packs::select(condition, a.value, b.value);
    for (unsigned i = 0; i < std::size(a.slope); ++i) {
      result.slope[i] = detail::packs::select(condition, a.slope[i], b.slope[i]);
    }
    return result;
  } else {
    return detail::packs::select(condition, a, b);
  }
}

/// The smaller of two numbers.
template <Number T>
XDGFIT_INLINE T min(const T& a, const T& b) {
  return math::select(b < a, b, a);
}

/// The larger of two numbers.
template <Number T>
XDGFIT_INLINE T max(const T& a, const T& b) {
  return math::select(a < b, b, a);
}

/// Absolute value.
template <Number T>
XDGFIT_INLINE T abs(const T& x) {
  if constexpr (detail::is_dual<T>) {
    return math::select(x < T(0.0), -x, x);
  } else if constexpr (detail::Batch<T>) {
    return detail::packs::abs(x);
  } else {
    return std::abs(x);
  }
}

/// Square root.
template <Number T>
XDGFIT_INLINE T sqrt(const T& x) {
  if constexpr (detail::is_dual<T>) {
    const auto root = math::sqrt(x.value);
    return chain(root, decltype(root)(0.5) / root, x);
  } else if constexpr (detail::Batch<T>) {
    return detail::packs::sqrt(x);
  } else {
    return std::sqrt(x);
  }
}

/// Exponential function.
template <Number T>
T exp(const T& x) {
  if constexpr (detail::is_dual<T>) {
    const auto power = math::exp(x.value);
    return chain(power, power, x);
  } else if constexpr (detail::Batch<T>) {
    // xsimd converts its argument to an integer, which is undefined for a NaN or a huge number.
    const auto failed = detail::packs::isnan(x);
    const T bounded = detail::packs::min(
        detail::packs::max(detail::packs::select(failed, T(0.0), x), T(-800.0)), T(800.0));
    return detail::packs::select(failed, x, detail::packs::exp(bounded));
  } else {
    return std::exp(x);
  }
}

/// Natural logarithm.
template <Number T>
T log(const T& x) {
  if constexpr (detail::is_dual<T>) {
    return chain(math::log(x.value), decltype(x.value)(1.0) / x.value, x);
  } else if constexpr (detail::Batch<T>) {
    return detail::packs::log(x);
  } else {
    return std::log(x);
  }
}

/// A positive number to a fixed power.
template <Number T>
T pow(const T& x, double exponent) {
  if constexpr (std::floating_point<T>) {
    return std::pow(x, exponent);
  } else {
    return math::exp(exponent * math::log(x));
  }
}

}  // namespace xdgfit::math
