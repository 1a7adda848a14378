// The Jacobian of volumes and faces, kept as flux derivatives at the quadrature points. That is a
// sixth of its dense blocks at degree 3, and a thirtieth at degree 6.
#pragma once

#include <algorithm>
#include <span>

#include "xdgfit/assembly/block_matrix.hpp"
#include "xdgfit/core/bundle.hpp"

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
};

/// Does the arithmetic of terms with N variables.
template <int N, std::floating_point Real>
struct TermAlgebra {
  using Part = Bundle<Real, N>;
  static constexpr int batch = 32;  // points at a time, which stay in the nearest cache

  const Real* tables = nullptr;
  const Real* slopes = nullptr;  // N by N for each point and test
  int n_modes = 0;
  /// If so, a term's slopes are instead entry by entry, each for all points. The two images are
  /// then those of LaneTerms.
  bool by_points = false;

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
  void add_block(const Term& term, int n, Real* block, List<Real>& scratch) const {
    scratch.resize(std::max<Offset>(scratch.count(), Offset{batch} * n * N * N));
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
  /// The same in either layout. It may use the buffer.
  XDGFIT_INLINE const Real* slopes_at(const Term& term, int q, Real* buffer) const {
    for (int k = 0; by_points && k < term.n_tests * N * N; ++k) {
      buffer[k] = slopes[term.slopes + Offset{k} * term.n_points + q];
    }
    return by_points ? buffer : slopes_at(term, q);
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
    Real buffer[most_tests * N * N];
    const Real* const own = slopes_at(term, q, buffer);
    XDGFIT_UNROLL
    for (int k = 0; k < Tests * N; ++k) {
      parts[k] = Part::load(own + k * N);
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

/// The terms of all elements, and a multiple of the identity for each.
template <int N>
struct PointMatrix {
  List<Term> terms;
  List<int> first;  // term of each element, and their end; empty if there are none
  List<double> shifts;
  std::span<const double> tables;
  Arena<double> slopes;
  int n_modes = 0;
  bool many_points = false;  // whether the terms fill SIMD packs with their points

  [[nodiscard]] int n_elements() const { return std::max(first.count() - 1, 0); }
  [[nodiscard]] TermAlgebra<N, double> algebra() const {
    return {tables.data(), slopes.data(), n_modes};
  }

  /// The volume's, then for each face that by the element's own state and that by the other's.
  [[nodiscard]] std::span<const Term> terms_of(int node) const {
    if (node >= n_elements()) {
      return {};
    }
    return {terms.data() + first[node], terms.data() + first[node + 1]};
  }

  /// Adds the image of x to y, which holds the rows of one node.
  void add_row_image(int node, const double* x, double* y) const {
    const TermAlgebra<N, double> own = algebra();
    const Offset size = Offset{n_modes} * N;
    for (const Term& term : terms_of(node)) {
      own.add_image(term, 1, n_modes, x + term.column * size, y);
    }
    if (node < n_elements()) {
      add_scaled(size, shifts[node], x + node * size, y);
    }
  }

  /// Adds to y the image of one node's part x under the transpose.
  void add_transposed_image(int node, const double* x, double* y) const {
    const Offset size = Offset{n_modes} * N;
    for (const Term& term : terms_of(node)) {
      algebra().add_transposed_image(term, 1, n_modes, x, y + term.column * size);
    }
    if (node < n_elements()) {
      add_scaled(size, shifts[node], x, y + node * size);
    }
  }

  /// Adds the rows of an element to a matrix whose blocks hold some or all of the modes.
  void expand_row(int e, BlockMatrix& matrix, List<double>& scratch) const {
    const TermAlgebra<N, double> own = algebra();
    const Matrix diagonal = matrix.touch(e, e);
    for (const Term& term : terms_of(e)) {
      if (term.n_points > 0) {
        own.add_block(term, matrix.size(e) / N, matrix.touch(e, term.column).data, scratch);
      }
    }
    for (int k = 0; k < matrix.size(e); ++k) {
      diagonal(k, k) += shifts[e];
    }
  }
};

}  // namespace XDGFIT_DETAIL
