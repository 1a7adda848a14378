// Build configuration. Every header includes this one before it opens `detail`.
#pragma once

#if defined(__FAST_MATH__) || (defined(__FINITE_MATH_ONLY__) && __FINITE_MATH_ONLY__)
#error \
    "xdgfit detects failed solves through NaN, which -ffast-math and -ffinite-math-only \
remove. Compile the files that include xdgfit without these flags."
#endif

#if defined(__AVX512F__)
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

/// Shock fitting with an extended discontinuous Galerkin method.
namespace xdgfit {
// Every later `namespace xdgfit::detail` reopens this one. Files built for different instruction
// sets therefore never share a kernel at link time.
inline namespace XDGFIT_ARCH {
namespace detail {}
}  // namespace XDGFIT_ARCH
}  // namespace xdgfit
