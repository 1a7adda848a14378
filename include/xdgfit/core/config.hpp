// Build configuration. Every header includes this one before it opens `detail`.
#pragma once

#include <version>

#if defined(__FAST_MATH__) || (defined(__FINITE_MATH_ONLY__) && __FINITE_MATH_ONLY__)
#error \
    "xdgfit detects failed solves through NaN, which -ffast-math and -ffinite-math-only \
remove. Compile the files that include xdgfit without these flags."
#endif

#if defined(min) || defined(max)
#error "min and max are macros here. Define NOMINMAX before you include windows.h."
#endif

#if defined(XDGFIT_NO_SIMD)
#define XDGFIT_ARCH scalar
#elif defined(__AVX512F__)
#define XDGFIT_ARCH avx512
#elif defined(__AVX2__) && defined(__FMA__)
#define XDGFIT_ARCH avx2_fma
#elif defined(__AVX2__)
#define XDGFIT_ARCH avx2
#elif defined(__AVX__)
#define XDGFIT_ARCH avx
#else
#define XDGFIT_ARCH baseline
#endif

// The kernels' component loops must unroll and their small helpers inline at -O2 as well.
#if defined(__GNUC__) && defined(__OPTIMIZE__) && !defined(XDGFIT_NO_FORCED_INLINING)
#define XDGFIT_INLINE [[gnu::always_inline]] inline
#define XDGFIT_UNROLL _Pragma("GCC unroll 16")
#else
#define XDGFIT_INLINE inline
#define XDGFIT_UNROLL
#endif

// For a function that the program must hold once, with no copy inlined or specialised elsewhere.
#if defined(_MSC_VER) && !defined(__clang__)
#define XDGFIT_ONE_COPY __declspec(noinline)
#elif defined(__clang__)
#define XDGFIT_ONE_COPY [[gnu::noinline]]
#else
#define XDGFIT_ONE_COPY [[gnu::noipa]]
#endif

// Every header opens xdgfit::detail by this name, so files built for different instruction sets
// never share a kernel at link time. With clang the short name would lose the inline namespace.
// The public types stay outside it, so that such files can hand them to each other; what they hold
// must not depend on the width of a pack.
#define XDGFIT_DETAIL xdgfit::inline XDGFIT_ARCH::detail

/// Shock fitting with an extended discontinuous Galerkin method.
namespace xdgfit {
inline namespace XDGFIT_ARCH {
namespace detail {}
}  // namespace XDGFIT_ARCH
}  // namespace xdgfit
