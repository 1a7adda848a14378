// The one place that knows xsimd (versions 8 to 14). `double` is the pack of one lane.
#pragma once

#include <concepts>
#include <type_traits>
#include <utility>

// g++ 12 warns about its own AVX-512 intrinsics wherever they are inlined.
#pragma GCC diagnostic push
#if defined(__GNUC__) && !defined(__clang__)
#pragma GCC diagnostic ignored "-Wuninitialized"
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#endif
#include <xsimd/xsimd.hpp>
#pragma GCC diagnostic pop

#include "xdgfit/core/config.hpp"

namespace xdgfit::detail {

/// The widest pack that the compiler's target offers.
#if defined(XSIMD_NO_SUPPORTED_ARCHITECTURE) || (defined(__arm__) && !defined(__aarch64__))
template <std::floating_point Real>
using PackOf = Real;
#else
template <std::floating_point Real>
using PackOf = xsimd::batch<Real>;
#endif

using NativePack = PackOf<double>;

/// A pack of so many bytes, where the target has one below its widest.
#if defined(__AVX__)
template <std::floating_point Real, unsigned Bytes>
using SizedPack = xsimd::batch<Real, std::conditional_t<Bytes == 32, xsimd::avx2, xsimd::sse2>>;
#else
template <std::floating_point Real, unsigned Bytes>
using SizedPack = Real;
#endif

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
XDGFIT_INLINE T load_pack(const Real* from) {
  if constexpr (Batch<T>) {
    return T::load_unaligned(from);
  } else {
    return *from;
  }
}

template <Pack T, std::floating_point Real>
XDGFIT_INLINE void store_pack(Real* to, const T& value) {
  if constexpr (Batch<T>) {
    value.store_unaligned(to);
  } else {
    *to = value;
  }
}

/// The pack of value(0), value(1) and so on, built in registers.
template <Pack T, std::invocable<int> F>
XDGFIT_INLINE T gather_pack(const F& value) {
  return [&]<int... Lane>(std::integer_sequence<int, Lane...>) {
    return T{value(Lane)...};
  }(std::make_integer_sequence<int, lanes<T>>{});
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

/// The type of one lane.
template <Pack T>
using LaneOf = decltype(lane_sum(std::declval<T>()));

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
