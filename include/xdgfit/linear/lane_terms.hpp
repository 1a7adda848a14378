// Products with terms that have many points, as those of 3D elements do: SIMD lanes across the
// points, where TermAlgebra has them across the variables.
#pragma once

#include "xdgfit/assembly/point_matrix.hpp"
#include "xdgfit/core/math.hpp"

namespace XDGFIT_DETAIL {

/// Its algebra has the slopes `by_points`. Both arrays may be read a pack past their ends.
template <int N>
class LaneTerms {
  using T = PackOf<float>;
  static constexpr int width = lanes<T>;
  static constexpr int most_packs = 16;  // at a time

 public:
  explicit LaneTerms(const TermAlgebra<N, float>& algebra) : algebra_(algebra) {}

  /// As in TermAlgebra.
  template <bool Transposed>
  void add_image(const Term& term, float sign, int n_trial, const float* x, float* y) const {
    const Table trial{algebra_.tables + term.trial, 1, n_trial};
    const Table test{algebra_.tables + term.test, term.n_tests, algebra_.n_modes};
    const T factor(sign * static_cast<float>(term.factor));
    for (int first = 0; first < term.n_points; first += most_packs * width) {
      const int count = std::min(most_packs * width, term.n_points - first);
      T parts[most_packs * most_tests * N];
      for (int q = 0; q < count; q += width) {
        const auto real = indices() < T(static_cast<float>(count - q));
        T* const own = parts + q / width * (Transposed ? 1 : term.n_tests) * N;
        at_points<Transposed>(term, Transposed ? test : trial, first + q, x, own);
        for (int k = 0; k < (Transposed ? 1 : term.n_tests) * N; ++k) {
          own[k] = math::select(real, factor * own[k], T(0.0F));
        }
      }
      to_modes(Transposed ? trial : test, term.stride, first, count, parts, y);
    }
  }

 private:
  struct Table {
    const float* rows;
    int n_sets;  // of modes, one after another
    int n_modes;
  };

  XDGFIT_INLINE static T indices() {
    return gather_pack<T>([](int lane) { return static_cast<float>(lane); });
  }

  // Evaluates x at a pack of points, and applies the slopes there.
  template <bool Transposed>
  XDGFIT_INLINE void at_points(const Term& term, const Table& table, int q, const float* x,
                               T* out) const {
    T state[N];
    for (int d = 0; d < term.n_tests; ++d) {
      if (Transposed || d == 0) {
        std::fill_n(state, N, T(0.0F));
        const float* row = table.rows + Offset{d} * table.n_modes * term.stride + q;
        for (int m = 0; m < table.n_modes; ++m, row += term.stride) {
          const T mode = load_pack<T>(row);
          XDGFIT_UNROLL
          for (int v = 0; v < N; ++v) {
            state[v] = multiply_add(mode, T(x[m * N + v]), state[v]);
          }
        }
      }
      const float* slopes = algebra_.slopes + term.slopes + Offset{d} * N * N * term.n_points + q;
      XDGFIT_UNROLL
      for (int i = 0; i < N; ++i) {
        T sum = Transposed && d > 0 ? out[i] : T(0.0F);
        XDGFIT_UNROLL
        for (int k = 0; k < N; ++k) {
          sum = multiply_add(
              load_pack<T>(slopes + (Transposed ? i * N + k : k * N + i) * term.n_points), state[k],
              sum);
        }
        out[Transposed ? i : d * N + i] = sum;
      }
    }
  }

  // Adds the sums over the points of each mode times the parts.
  static void to_modes(const Table& table, int stride, int first, int count, const T* parts,
                       float* y) {
    const int last = (count - 1) / width * width;
    const auto real = indices() < T(static_cast<float>(count - last));
    constexpr int group = 8;  // of modes
    T sums[group * N];
    for (int m = 0; m < table.n_modes; ++m) {
      T own[N];
      std::fill_n(own, N, T(0.0F));
      const T* part = parts;
      for (int q = 0; q < count; q += width) {
        for (int d = 0; d < table.n_sets; ++d, part += N) {
          T mode = load_pack<T>(table.rows + Offset{d * table.n_modes + m} * stride + first + q);
          mode = q == last ? math::select(real, mode, T(0.0F)) : mode;
          XDGFIT_UNROLL
          for (int v = 0; v < N; ++v) {
            own[v] = multiply_add(mode, part[v], own[v]);
          }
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

  const TermAlgebra<N, float>& algebra_;
};

}  // namespace XDGFIT_DETAIL
