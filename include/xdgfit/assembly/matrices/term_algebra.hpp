// The arithmetic of a Jacobian that is kept as flux derivatives at the quadrature points.
#pragma once

#include <algorithm>

#include "xdgfit/core/bundle.hpp"
#include "xdgfit/core/storage/arena.hpp"

namespace XDGFIT_DETAIL {

/// A term tests with the values, and with the slopes in up to three directions.
inline constexpr int most_tests = 4;

/// One integral's part in the rows of an element. Its entry for modes m and k is `factor` times
/// the sum over points q and tests d of test(d, m, q) slopes(q, d) trial(k, q).
struct Term {
  int column = none;  // the element whose modes are the trial functions
  int n_points = 0;   // 0 if the term vanishes
  int n_tests = 1;    // values alone, slopes alone, or both
  int stride = 0;     // between the modes of both tables
  Offset test = 0;
  Offset trial = 0;
  Offset slopes = 0;
  double factor = 1;
  Offset derivatives = none;  // see PackedTerms
};

/// Does the arithmetic of terms with N variables.
template <int N, std::floating_point Real>
struct TermAlgebra {
  using Part = Bundle<Real, N>;
  static constexpr int batch = 32;  // points at a time, which stay in the nearest cache

  const Real* tables = nullptr;
  const Real* slopes = nullptr;  // N by N for each point and test
  int n_modes = 0;

  /// y += sign times the image of x, which has `n_trial` modes.
  void add_image(const Term& term, Real sign, int n_trial, const Real* x, Real* y) const {
    const Real factor = sign * static_cast<Real>(term.factor);
    for (int first = 0; first < term.n_points; first += batch) {
      const int count = std::min(batch, term.n_points - first);
      Real states[batch * N];
      Real fluxes[batch * N];
      mix<N, false, Real>({tables + term.trial + first, 1, term.stride}, n_trial, x, count, states);
      for (int d = 0; d < term.n_tests; ++d) {
        const Real* matrix = slopes_at(term, first) + d * N * N;
        for (int q = 0; q < count; ++q, matrix += term.n_tests * N * N) {
          Part sum;
          XDGFIT_UNROLL
          for (int w = 0; w < N; ++w) {
            sum.add(states[q * N + w], Part::load(matrix + w * N));
          }
          Part scaled;
          scaled.add(factor, sum);
          scaled.store(fluxes + q * N);
        }
        mix<N, true, Real>({test_of(term, d) + first, term.stride, 1}, count, fluxes, n_modes, y);
      }
    }
  }

  /// y += sign times the image of x under the transpose, in the first `n_trial` modes.
  void add_transposed_image(const Term& term, Real sign, int n_trial, const Real* x,
                            Real* y) const {
    const Real factor = sign * static_cast<Real>(term.factor);
    for (int first = 0; first < term.n_points; first += batch) {
      const int count = std::min(batch, term.n_points - first);
      Real tested[batch * N];
      Real pulled[batch * N];
      std::fill_n(pulled, count * N, Real{0});
      for (int d = 0; d < term.n_tests; ++d) {
        mix<N, false, Real>({test_of(term, d) + first, 1, term.stride}, n_modes, x, count, tested);
        const Real* matrix = slopes_at(term, first) + d * N * N;
        for (int q = 0; q < count; ++q, matrix += term.n_tests * N * N) {
          XDGFIT_UNROLL
          for (int w = 0; w < N; ++w) {
            Real sum = 0;
            XDGFIT_UNROLL
            for (int v = 0; v < N; ++v) {
              sum += matrix[w * N + v] * tested[q * N + v];
            }
            pulled[q * N + w] += factor * sum;
          }
        }
      }
      mix<N, true, Real>({tables + term.trial + first, term.stride, 1}, count, pulled, n_trial, y);
    }
  }

  /// Adds the term's leading `n` modes to a block without gaps.
  void add_block(const Term& term, int n, Real* block, Arena<Real>& scratch) const {
    scratch.ensure(Offset{batch} * n * N * N);
    for (int first = 0; first < term.n_points; first += batch) {
      const int count = std::min(batch, term.n_points - first);
      write_tested(term, first, count, n, scratch.data());
      add_tested(term, first, count, n, scratch.data(), block);
    }
  }

  /// Writes what a unit change of each variable at each of these points does to the rows.
  void write_tested(const Term& term, int first, int count, int n, Real* tested) const {
    for (int q = first; q < first + count; ++q, tested += n * N * N) {
      test_point(term, q, n, tested);
    }
  }

  /// Adds such changes, times the trial functions at their points, to a block.
  void add_tested(const Term& term, int first, int count, int n, const Real* tested,
                  Real* block) const {
    const int height = n * N * N;
    add_product<PackOf<Real>>(height, n, count, static_cast<Real>(term.factor), {tested, height},
                              {tables + term.trial + first, term.stride}, {block, height});
  }

  [[nodiscard]] const Real* slopes_at(const Term& term, int q) const {
    return slopes + term.slopes + Offset{q} * term.n_tests * N * N;
  }
  [[nodiscard]] const Real* test_of(const Term& term, int d) const {
    return tables + term.test + Offset{d} * n_modes * term.stride;
  }

 private:
  // The number of tests is a constant here, so that their sum unrolls.
  template <int Tests = 1>
  XDGFIT_INLINE void test_point(const Term& term, int q, int n, Real* tested) const {
    if constexpr (Tests < most_tests) {
      if (term.n_tests > Tests) {
        return test_point<Tests + 1>(term, q, n, tested);
      }
    }
    Part parts[static_cast<unsigned>(Tests * N)];
    XDGFIT_UNROLL
    for (int k = 0; k < Tests * N; ++k) {
      parts[k] = Part::load(slopes_at(term, q) + k * N);
    }
    const Offset stride = term.stride;
    const Offset between_tests = n_modes * stride;
    const Real* test = test_of(term, 0) + q;
    for (int m = 0; m < n; ++m, test += stride) {
      Real values[static_cast<unsigned>(Tests)];
      XDGFIT_UNROLL
      for (int d = 0; d < Tests; ++d) {
        values[d] = test[d * between_tests];
      }
      XDGFIT_UNROLL
      for (int w = 0; w < N; ++w) {
        Part sum;
        XDGFIT_UNROLL
        for (int d = 0; d < Tests; ++d) {
          sum.add(values[d], parts[d * N + w]);
        }
        sum.store(tested + (w * n + m) * N);
      }
    }
  }
};

}  // namespace XDGFIT_DETAIL
