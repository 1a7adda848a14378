// The one place that knows xsimd (versions 8 to 14). `double` is the pack of one lane.
#pragma once

#include <concepts>
#include <numeric>
#include <type_traits>
#include <utility>
#include <xsimd/config/xsimd_config.hpp>

#include "xdgfit/core/config.hpp"

// 32-bit ARM has no packs of doubles.
#if defined(XDGFIT_NO_SIMD) || defined(XSIMD_NO_SUPPORTED_ARCHITECTURE) || \
    (defined(__arm__) && !defined(__aarch64__))

// Without packs xsimd lacks these names. They are declared for code that is then never used.
namespace XDGFIT_DETAIL::packs {
template <class T>
using is_batch = std::false_type;
template <class Real>
using batch = Real;
struct Absent {
  template <class... T>
    requires false
  void operator()(const T&...) const;
};
inline constexpr Absent abs, any, exp, fma, hadd, isnan, log, max, min, reduce_add, select, sqrt;
}  // namespace XDGFIT_DETAIL::packs

#else

// g++ 12 warns about its own AVX-512 intrinsics wherever they are inlined.
#pragma GCC diagnostic push
#if defined(__GNUC__) && !defined(__clang__)
#pragma GCC diagnostic ignored "-Wuninitialized"
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#endif
#include <xsimd/xsimd.hpp>
#pragma GCC diagnostic pop

namespace XDGFIT_DETAIL {
namespace packs = xsimd;
}  // namespace XDGFIT_DETAIL

#endif

namespace XDGFIT_DETAIL {

/// The widest pack that the compiler's target offers.
#if defined(__AVX512BW__) && defined(__AVX512DQ__) && !defined(XDGFIT_NO_SIMD)
// The default adds only bytes and words, and without optimisation g++ refuses xsimd 8's code for
// it.
template <std::floating_point Real>
using PackOf = xsimd::batch<Real, xsimd::avx512dq>;
#else
template <std::floating_point Real>
using PackOf = packs::batch<Real>;
#endif
using NativePack = PackOf<double>;

/// A pack of so many bytes, where the target has one below its widest.
#if defined(__AVX__) && !defined(XDGFIT_NO_SIMD)
template <std::floating_point Real, unsigned Bytes>
using SizedPack = xsimd::batch<Real, std::conditional_t<Bytes == 32, xsimd::avx2, xsimd::sse2>>;
#else
template <std::floating_point Real, unsigned Bytes>
using SizedPack = Real;
#endif

template <class T>
concept Batch = packs::is_batch<T>::value;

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

/// Transposes two neighbouring numbers of each lane's row into two packs.
template <Pack T>
XDGFIT_INLINE void load_pairs(const double* const* rows, int i, T& first, T& second) {
#if defined(__AVX__) && !defined(XDGFIT_NO_SIMD)
  if constexpr (lanes<T> >= 4) {
    const auto two = [&](int k) {
      return _mm256_insertf128_pd(_mm256_castpd128_pd256(_mm_loadu_pd(rows[k] + i)),
                                  _mm_loadu_pd(rows[k + 2] + i), 1);
    };
    if constexpr (lanes<T> == 4) {
      first = _mm256_unpacklo_pd(two(0), two(1));
      second = _mm256_unpackhi_pd(two(0), two(1));
    } else {
      const auto four = [&](int k) {
        return _mm512_insertf64x4(_mm512_castpd256_pd512(two(k)), two(k + 4), 1);
      };
      first = _mm512_unpacklo_pd(four(0), four(1));
      second = _mm512_unpackhi_pd(four(0), four(1));
    }
    return;
  }
#endif
  first = gather_pack<T>([&](int lane) { return rows[lane][i]; });
  second = gather_pack<T>([&](int lane) { return rows[lane][i + 1]; });
}

/// The reverse of `load_pairs`.
template <Pack T>
XDGFIT_INLINE void store_pairs(double* const* rows, int i, const T& first, const T& second) {
  double pairs[2][lanes<T>];
#if defined(__AVX__) && !defined(XDGFIT_NO_SIMD)
  if constexpr (lanes<T> >= 4) {
    if constexpr (lanes<T> == 4) {
      store_pack(pairs[0], T(_mm256_unpacklo_pd(first, second)));
      store_pack(pairs[1], T(_mm256_unpackhi_pd(first, second)));
    } else {
      store_pack(pairs[0], T(_mm512_unpacklo_pd(first, second)));
      store_pack(pairs[1], T(_mm512_unpackhi_pd(first, second)));
    }
    XDGFIT_UNROLL
    for (int lane = 0; lane < lanes<T>; ++lane) {
      _mm_storeu_pd(rows[lane] + i, _mm_loadu_pd(&pairs[lane % 2][lane - lane % 2]));
    }
    return;
  }
#endif
  store_pack(pairs[0], first);
  store_pack(pairs[1], second);
  for (int lane = 0; lane < lanes<T>; ++lane) {
    rows[lane][i] = pairs[0][lane];
    rows[lane][i + 1] = pairs[1][lane];
  }
}

template <Pack T>
XDGFIT_INLINE auto lane_sum(const T& value) {
  if constexpr (Batch<T>) {
#if XSIMD_VERSION_MAJOR < 10 && defined(__AVX512F__) && !defined(__AVX512DQ__)
    // These versions sum 16 floats with an instruction that such a target lacks.
    typename T::value_type parts[T::size];
    value.store_unaligned(parts);
    return std::reduce(parts, parts + T::size);
#elif XSIMD_VERSION_MAJOR < 9
    return packs::hadd(value);
#else
    return packs::reduce_add(value);
#endif
  } else {
    return value;
  }
}

/// Adds the sum of each of eight packs' lanes to a number. xsimd 8 has this in a wrong order.
template <Pack T>
XDGFIT_INLINE void add_lane_sums(const T* rows, float* to) {
#if defined(__AVX__) && !defined(XDGFIT_NO_SIMD)
  if constexpr (lanes<T> >= 8) {
    const auto folded = [&](int k) -> __m256 {
      if constexpr (lanes<T> == 8) {
        return rows[k];
      } else {
        const __m512d both = _mm512_castps_pd(rows[k]);
        return _mm256_add_ps(_mm256_castpd_ps(_mm512_castpd512_pd256(both)),
                             _mm256_castpd_ps(_mm512_extractf64x4_pd(both, 1)));
      }
    };
    const auto four = [&](int k) {
      return _mm256_hadd_ps(_mm256_hadd_ps(folded(k), folded(k + 1)),
                            _mm256_hadd_ps(folded(k + 2), folded(k + 3)));
    };
    const __m256 low = four(0);
    const __m256 high = four(4);
    const __m256 sums = _mm256_add_ps(_mm256_permute2f128_ps(low, high, 0x20),
                                      _mm256_permute2f128_ps(low, high, 0x31));
    _mm256_storeu_ps(to, _mm256_add_ps(_mm256_loadu_ps(to), sums));
    return;
  }
#endif
  for (int k = 0; k < 8; ++k) {
    to[k] += lane_sum(rows[k]);
  }
}

/// The type of one lane.
template <Pack T>
using LaneOf = decltype(lane_sum(std::declval<T>()));

/// a b + c, fused where the target can.
template <Pack T>
XDGFIT_INLINE T multiply_add(const T& a, const T& b, const T& c) {
  if constexpr (Batch<T>) {
    return packs::fma(a, b, c);
  } else {
    return a * b + c;
  }
}

}  // namespace XDGFIT_DETAIL
