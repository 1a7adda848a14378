// A few numbers held in SIMD registers, such as one state, and sums of multiples of them.
#pragma once

#include "xdgfit/core/dense.hpp"

namespace XDGFIT_DETAIL {

/// The widest pack of at most N lanes.
template <int N, Pack T>
constexpr auto pack_within() {
  if constexpr (lanes<T> <= N) {
    return std::type_identity<T>{};
  } else {
    return pack_within<N, HalfPack<T>>();
  }
}

/// N numbers: the widest pack that they fill, and the rest.
template <std::floating_point Real, int N>
struct Bundle {
  using Head = typename decltype(pack_within<N, PackOf<Real>>())::type;
  using Tail = Bundle<Real, N - lanes<Head>>;

  Head head = Head(Real{0});
  [[no_unique_address]] Tail tail{};

  XDGFIT_INLINE static Bundle load(const Real* from) {
    return {load_pack<Head>(from), Tail::load(from + lanes<Head>)};
  }
  XDGFIT_INLINE void store(Real* to) const {
    store_pack(to, head);
    tail.store(to + lanes<Head>);
  }
  XDGFIT_INLINE void add(Real factor, const Bundle& other) {
    head = multiply_add(Head(factor), other.head, head);
    tail.add(factor, other.tail);
  }
};

template <std::floating_point Real>
struct Bundle<Real, 0> {
  XDGFIT_INLINE static Bundle load(const Real* /*from*/) { return {}; }
  XDGFIT_INLINE void store(Real* /*to*/) const {}
  XDGFIT_INLINE void add(Real /*factor*/, const Bundle& /*other*/) {}
};

/// The weight of input k in output i is data[i * by_output + k * by_input].
template <std::floating_point Real>
struct MixWeights {
  const Real* data;
  Offset by_output;
  Offset by_input;
};

template <int N, bool Add, int Count, std::floating_point Real>
XDGFIT_INLINE void mix_some(const Real* weights, Offset by_output, Offset by_input, int n_inputs,
                            const Real* in, Real* out) {
  Bundle<Real, N> sums[static_cast<unsigned>(Count)];
  XDGFIT_UNROLL
  for (int i = 0; i < (Add ? Count : 0); ++i) {
    sums[i] = Bundle<Real, N>::load(out + i * N);
  }
  for (int k = 0; k < n_inputs; ++k, weights += by_input, in += N) {
    const auto bundle = Bundle<Real, N>::load(in);
    XDGFIT_UNROLL
    for (int i = 0; i < Count; ++i) {
      sums[i].add(weights[i * by_output], bundle);
    }
  }
  XDGFIT_UNROLL
  for (int i = 0; i < Count; ++i) {
    sums[i].store(out + i * N);
  }
}

/// Writes weighted sums of bundles of N numbers, or with `Add` adds them.
template <int N, bool Add, std::floating_point Real>
void mix(const MixWeights<Real>& weights, int n_inputs, const Real* in, int n_outputs, Real* out) {
  const auto [data, by_output, by_input] = weights;
  int i = 0;
  for (; i + 5 <= n_outputs; i += 5) {
    mix_some<N, Add, 5>(data + i * by_output, by_output, by_input, n_inputs, in, out + i * N);
  }
  if (i + 3 <= n_outputs) {
    mix_some<N, Add, 3>(data + i * by_output, by_output, by_input, n_inputs, in, out + i * N);
    i += 3;
  }
  for (; i < n_outputs; ++i) {
    mix_some<N, Add, 1>(data + i * by_output, by_output, by_input, n_inputs, in, out + i * N);
  }
}

}  // namespace XDGFIT_DETAIL
