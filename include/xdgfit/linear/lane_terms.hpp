// Products with PackedTerms: SIMD lanes across the points, where TermAlgebra has them across the
// variables.
#pragma once

#include "xdgfit/assembly/matrices/packed_terms.hpp"
#include "xdgfit/core/math.hpp"
#include "xdgfit/space/basis.hpp"

namespace XDGFIT_DETAIL {

/// The tables and the slopes may be read a pack past their ends.
template <int N>
class LaneTerms {
  using T = PackOf<float>;
  static constexpr int width = lanes<T>;
  static constexpr int most_packs = 16;  // at a time

 public:
  explicit LaneTerms(const PackedTerms<N, float>& terms) : terms_(terms) {}

  /// As in TermAlgebra.
  template <bool Transposed>
  void add_image(const Term& term, float sign, int n_trial, const float* x, float* y) const {
    if (term.derivatives == none) {
      add_moments<Transposed>(term, sign, n_trial, x, y);
      return;
    }
    // A factor for each test and mode, which the derivatives turn into one for each row.
    const int n = terms_.n_modes;
    const int n_plain = (term.n_tests - 3) * n * N;  // those that test with the values
    const float* const derivatives = terms_.tables + term.derivatives;
    float moments[most_tests * max_modes<3> * N];
    if constexpr (Transposed) {
      std::copy_n(x, n_plain, moments);
      mix<N, false, float>({derivatives, 1, 3 * n}, n, x, 3 * n, moments + n_plain);
      add_moments<true>(term, sign, n_trial, moments, y);
    } else {
      std::fill_n(moments, term.n_tests * n * N, 0.0F);
      add_moments<false>(term, sign, n_trial, x, moments);
      add_scaled<T>(n_plain, 1, moments, y);
      mix<N, true, float>({derivatives, 3 * n, 1}, 3 * n, moments + n_plain, n, y);
    }
  }

 private:
  struct Table {
    const float* rows;
    int n_modes;
  };

  XDGFIT_INLINE static T indices() {
    return gather_pack<T>([](int lane) { return static_cast<float>(lane); });
  }

  // The image, where each test has rows of its own.
  template <bool Transposed>
  void add_moments(const Term& term, float sign, int n_trial, const float* x, float* y) const {
    const Table trial{terms_.tables + term.trial, n_trial};
    const Table test{terms_.tables + term.test, terms_.n_modes};
    const int n_sets = Transposed ? 1 : term.n_tests;
    const T factor(sign * static_cast<float>(term.factor));
    for (int first = 0; first < term.n_points; first += most_packs * width) {
      const int count = std::min(most_packs * width, term.n_points - first);
      T parts[most_packs * most_tests * N];
      for (int q = 0; q < count; q += width) {
        const auto real = indices() < T(static_cast<float>(count - q));
        T* const own = parts + q / width * n_sets * N;
        at_points<Transposed>(term, Transposed ? test : trial, first + q, x, own);
        for (int k = 0; k < n_sets * N; ++k) {
          own[k] = math::select(real, factor * own[k], T(0.0F));
        }
      }
      for (int d = 0; d < n_sets; ++d) {
        to_modes(Transposed ? trial : test, term.stride, first, count, {parts + d * N, n_sets * N},
                 y + d * test.n_modes * N);
      }
    }
  }

  // Evaluates x at a pack of points, and applies the slopes there.
  template <bool Transposed>
  XDGFIT_INLINE void at_points(const Term& term, const Table& table, int q, const float* x,
                               T* out) const {
    T state[N];
    for (int d = 0; d < term.n_tests; ++d, x += Transposed ? table.n_modes * N : 0) {
      if (Transposed || d == 0) {
        std::fill_n(state, N, T(0.0F));
        const float* row = table.rows + q;
        for (int m = 0; m < table.n_modes; ++m, row += term.stride) {
          const T mode = load_pack<T>(row);
          XDGFIT_UNROLL
          for (int v = 0; v < N; ++v) {
            state[v] = multiply_add(mode, T(x[m * N + v]), state[v]);
          }
        }
      }
      const float* slopes = terms_.slopes + term.slopes + Offset{d} * N * N * term.stride + q;
      XDGFIT_UNROLL
      for (int i = 0; i < N; ++i) {
        T sum = Transposed && d > 0 ? out[i] : T(0.0F);
        XDGFIT_UNROLL
        for (int k = 0; k < N; ++k) {
          sum = multiply_add(
              load_pack<T>(slopes + (Transposed ? i * N + k : k * N + i) * term.stride), state[k],
              sum);
        }
        out[Transposed ? i : d * N + i] = sum;
      }
    }
  }

  // Adds the sums over the points of each mode times the parts, whose packs of points are so far
  // apart.
  static void to_modes(const Table& table, int stride, int first, int count,
                       std::pair<const T*, int> parts, float* y) {
    const int last = (count - 1) / width * width;
    const auto real = indices() < T(static_cast<float>(count - last));
    constexpr int group = 8;  // of modes
    T sums[group * N];
    for (int m = 0; m < table.n_modes; ++m) {
      T own[N];
      std::fill_n(own, N, T(0.0F));
      const T* part = parts.first;
      for (int q = 0; q < count; q += width, part += parts.second) {
        T mode = load_pack<T>(table.rows + Offset{m} * stride + first + q);
        mode = q == last ? math::select(real, mode, T(0.0F)) : mode;
        XDGFIT_UNROLL
        for (int v = 0; v < N; ++v) {
          own[v] = multiply_add(mode, part[v], own[v]);
        }
      }
      XDGFIT_UNROLL
      for (int v = 0; v < N; ++v) {
        sums[m % group * N + v] = own[v];
      }
      if (m % group == group - 1 || m + 1 == table.n_modes) {
        const int n_sums = (m % group + 1) * N;
        int k = 0;
        for (; k + 8 <= n_sums; k += 8) {
          add_lane_sums(sums + k, y + k);
        }
        for (; k < n_sums; ++k) {
          y[k] += lane_sum(sums[k]);
        }
        y += n_sums;
      }
    }
  }

  PackedTerms<N, float> terms_;
};

}  // namespace XDGFIT_DETAIL
