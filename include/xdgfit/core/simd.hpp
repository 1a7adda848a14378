// The one place that knows xsimd (versions 8 to 14). `double` is the pack of one lane.
#pragma once

#include <concepts>
#include <type_traits>
#include <xsimd/xsimd.hpp>

#include "xdgfit/core/config.hpp"

namespace xdgfit::detail {

#if defined(XSIMD_NO_SUPPORTED_ARCHITECTURE) || (defined(__arm__) && !defined(__aarch64__))
template <std::floating_point T>
using PackOf = T;
#else
template <std::floating_point T>
using PackOf = xsimd::batch<T>;
#endif

/// The widest pack of doubles that the compiler's target offers.
using NativePack = PackOf<double>;

template <class T>
concept Batch = xsimd::is_batch<T>::value;

template <class T>
concept Pack = std::floating_point<T> || Batch<T>;

template <Pack T>
inline constexpr int lanes = [] {
  if constexpr (Batch<T>) {
    return static_cast<int>(T::size);
  } else {
    return 1;
  }
}();

/// The smallest multiple of the lane count that holds n values.
template <Pack T>
constexpr int padded(int n) {
  return (n + lanes<T> - 1) / lanes<T> * lanes<T>;
}

template <Pack T, std::floating_point Real>
XDGFIT_INLINE T load(const Real* from) {
  if constexpr (Batch<T>) {
    return T::load_unaligned(from);
  } else {
    return *from;
  }
}

template <Pack T, std::floating_point Real>
XDGFIT_INLINE void store(Real* to, const T& value) {
  if constexpr (Batch<T>) {
    value.store_unaligned(to);
  } else {
    *to = value;
  }
}

template <Pack T>
XDGFIT_INLINE auto lane_sum(const T& value) {
  if constexpr (Batch<T>) {
#if XSIMD_VERSION_MAJOR < 9
    return xsimd::hadd(value);
#else
    return xsimd::reduce_add(value);
#endif
  } else {
    return value;
  }
}

/// a b + c, fused where the target can.
template <Pack T>
XDGFIT_INLINE T multiply_add(const T& a, const T& b, const T& c) {
  if constexpr (Batch<T>) {
    return xsimd::fma(a, b, c);
  } else {
    return a * b + c;
  }
}

}  // namespace xdgfit::detail
