// Evaluates a function of a few numbers for any Number, from its values and first derivatives.
//
// The function itself is then compiled for at most four types, however many inputs the duals
// around it have. One that is not `Wide` never sees a SIMD pack.
#pragma once

#include "xdgfit/core/vector.hpp"

namespace XDGFIT_DETAIL {

template <int K, Number T>
auto values_of(const Vector<T, K>& x) {
  Vector<std::remove_cvref_t<decltype(value_of(x[0]))>, K> values;
  for (int k = 0; k < K; ++k) {
    values[k] = value_of(x[k]);
  }
  return values;
}

/// The dual number that y, a function of x with the slopes by x's components, is.
template <Pack T, int K, int M>
Dual<T, M> composed(const Dual<T, K>& y, const Vector<Dual<T, M>, K>& x) {
  Dual<T, M> result = chain(y.value, y.slope[0], x[0]);
  for (int k = 1; k < K; ++k) {
    for (int i = 0; i < M; ++i) {
      result.slope[i] += y.slope[k] * x[k].slope[i];
    }
  }
  return result;
}

/// Applies a function from K doubles to R doubles to each lane.
template <int R, Batch T, int K, std::invocable<const Vector<double, K>&> F>
Vector<T, R> lane_by_lane(const F& f, const Vector<T, K>& x) {
  double in[static_cast<unsigned>(K)][lanes<T>];
  double out[static_cast<unsigned>(R)][lanes<T>];
  for (int k = 0; k < K; ++k) {
    store_pack(in[k], x[k]);
  }
  for (int lane = 0; lane < lanes<T>; ++lane) {
    Vector<double, K> own;
    for (int k = 0; k < K; ++k) {
      own[k] = in[k][lane];
    }
    const Vector<double, R> result = f(own);
    for (int r = 0; r < R; ++r) {
      out[r][lane] = result[r];
    }
  }
  Vector<T, R> result;
  for (int r = 0; r < R; ++r) {
    result[r] = load_pack<T>(out[r]);
  }
  return result;
}

/// The R results of f, with their slopes by the components of x.
template <int R, bool Wide, std::copy_constructible F, Pack T, int K>
[[gnu::noinline]] Vector<Dual<T, K>, R> gradients(const F& f, const Vector<T, K>& x) {
  if constexpr (Batch<T> && !Wide) {
    const auto flat = [&](const Vector<double, K>& own) {
      const auto duals = gradients<R, Wide>(f, own);
      Vector<double, R*(K + 1)> numbers;
      for (int i = 0; i < R * (K + 1); ++i) {
        numbers[i] = i < R ? duals[i].value : duals[i % R].slope[i / R - 1];
      }
      return numbers;
    };
    const auto packs = lane_by_lane<R*(K + 1)>(flat, x);
    Vector<Dual<T, K>, R> result;
    for (int i = 0; i < R * (K + 1); ++i) {
      (i < R ? result[i].value : result[i % R].slope[i / R - 1]) = packs[i];
    }
    return result;
  } else {
    Vector<Dual<T, K>, K> inputs;
    for (int k = 0; k < K; ++k) {
      inputs[k] = Dual<T, K>::variable(x[k], k);
    }
    return f(inputs);
  }
}

template <int R, bool Wide, std::copy_constructible F, Number T, int K>
Vector<T, R> lifted(const F& f, const Vector<T, K>& x) {
  if constexpr (is_dual<T>) {
    const auto local = gradients<R, Wide>(f, values_of(x));
    Vector<T, R> result;
    for (int r = 0; r < R; ++r) {
      result[r] = composed(local[r], x);
    }
    return result;
  } else if constexpr (Batch<T> && !Wide) {
    return lane_by_lane<R>(f, x);
  } else {
    return f(x);
  }
}

}  // namespace XDGFIT_DETAIL
