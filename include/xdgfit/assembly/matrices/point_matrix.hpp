// The Jacobian of volumes and faces, kept as flux derivatives at the quadrature points. That is a
// sixth of its dense blocks at degree 3, and a thirtieth at degree 6.
#pragma once

#include <algorithm>
#include <span>

#include "xdgfit/assembly/matrices/block_matrix.hpp"
#include "xdgfit/assembly/matrices/packed_terms.hpp"

namespace XDGFIT_DETAIL {

/// The terms of all elements, and a multiple of the identity for each.
template <int N>
struct PointMatrix {
  List<Term> terms;
  List<int> first;  // term of each element, and their end; empty if there are none
  List<double> shifts;
  List<double> diagonal;  // a further shift of each unknown, unless it is empty
  std::span<const double> tables;
  Arena<double> slopes;
  int n_modes = 0;
  /// Whether the terms are PackedTerms. Their slopes then hold the `units`, and unless they are
  /// `precise` they are floats.
  bool packed = false;
  bool precise = true;
  List<double> units;
  Arena<float> rounded_slopes;

  [[nodiscard]] int n_elements() const { return std::max(first.count() - 1, 0); }

  /// Writes entry k of a packed term's slopes at some points from q on.
  template <int Count = 1>
  XDGFIT_INLINE void store(const Term& term, int k, int q, const double* values) {
    const Offset place = term.slopes + Offset{k} * term.stride + q;
    const double unit = units[k % (N * N)];
    const auto write = [&]<class Real>(Real* to) {
      XDGFIT_UNROLL
      for (int i = 0; i < Count; ++i) {
        to[i] = static_cast<Real>(unit * values[i]);
      }
    };
    precise ? write(&slopes[place]) : write(&rounded_slopes[place]);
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
    const Offset size = Offset{n_modes} * N;
    for_each_term(node, n_modes, [&](const Algebra& algebra, const Term& term) {
      algebra.add_image(term, 1, n_modes, x + term.column * size, y);
    });
    if (node < n_elements()) {
      add_shifted(node, 1, size, x + node * size, y);
    }
  }

  /// Adds to y the image of one node's part x under the transpose.
  void add_transposed_image(int node, const double* x, double* y) const {
    const Offset size = Offset{n_modes} * N;
    for_each_term(node, n_modes, [&](const Algebra& algebra, const Term& term) {
      algebra.add_transposed_image(term, 1, n_modes, x, y + term.column * size);
    });
    if (node < n_elements()) {
      add_shifted(node, 1, size, x, y + node * size);
    }
  }

  /// y += factor times the shifts of an element's first unknowns, times x.
  template <std::floating_point Real>
  void add_shifted(int e, double factor, Offset count, const Real* x, Real* y) const {
    add_scaled<PackOf<Real>>(count, static_cast<Real>(factor * shifts[e]), x, y);
    for (int i = 0; i < count && !diagonal.empty(); ++i) {
      y[i] += static_cast<Real>(factor * diagonal[Offset{e} * n_modes * N + i]) * x[i];
    }
  }

  /// All that is added to the diagonal entry of an element's unknown.
  [[nodiscard]] double shift(int e, int i) const {
    return shifts[e] + (diagonal.empty() ? 0 : diagonal[Offset{e} * n_modes * N + i]);
  }

  /// Adds the rows of an element to a matrix whose blocks hold some or all of the modes.
  void expand_row(int e, BlockMatrix& matrix, Arena<double>& scratch) const {
    const int n_used = matrix.size(e) / N;
    const Matrix own = matrix.touch(e, e);
    for_each_term(e, n_used, [&](const Algebra& algebra, const Term& term) {
      algebra.add_block(term, n_used, matrix.touch(e, term.column).data, scratch);
    });
    for (int k = 0; k < matrix.size(e); ++k) {
      own(k, k) += shift(e, k);
    }
  }

 private:
  using Algebra = TermAlgebra<N, double>;

  // Those that do not vanish in the first modes.
  template <std::invocable<const Algebra&, const Term&> Work>
  void for_each_term(int node, int n_used, const Work& work) const {
    for (const Term& term : terms_of(node)) {
      if (term.n_points == 0 || (packed && n_used == 1 && term.n_tests == 3)) {
        continue;
      }
      if (!packed) {
        work(Algebra{tables.data(), slopes.data(), n_modes}, term);
      } else if (precise) {
        PackedTerms<N, double>{tables.data(), slopes.data(), n_modes, units.data()}.unpack(
            term, n_used, work);
      } else {
        PackedTerms<N, double, float>{tables.data(), rounded_slopes.data(), n_modes, units.data()}
            .unpack(term, n_used, work);
      }
    }
  }
};

}  // namespace XDGFIT_DETAIL
