// The terms of 3D elements, which have so many points that they are kept in a smaller form.
#pragma once

#include "xdgfit/assembly/matrices/term_algebra.hpp"

namespace XDGFIT_DETAIL {

/// Unlike in TermAlgebra, the slopes are entry by entry, each for all points and a term's `stride`
/// apart. A volume term has only the modes' values, and its `derivatives` make the tests from them,
/// as in VolumeTable.
template <int N, std::floating_point Real, std::floating_point Stored = Real>
struct PackedTerms {
  const Real* tables = nullptr;
  const Stored* slopes = nullptr;
  int n_modes = 0;
  const double* units = nullptr;  // if given, the N by N factors that the slopes hold

  /// Calls work(algebra, term) with a copy of the term in the plain form. Only its first `n_used`
  /// modes are right.
  template <std::invocable<const TermAlgebra<N, Real>&, const Term&> Work>
  void unpack(Term term, int n_used, const Work& work) const {
    const int n_entries = term.n_tests * N * N;
    List<Real> plain(Offset{n_entries} * term.n_points);
    for (int k = 0; k < n_entries; ++k) {
      const Stored* const from = slopes + term.slopes + Offset{k} * term.stride;
      const Real factor = units != nullptr ? static_cast<Real>(1 / units[k % (N * N)]) : 1;
      for (int q = 0; q < term.n_points; ++q) {
        plain[Offset{q} * n_entries + k] = factor * static_cast<Real>(from[q]);
      }
    }
    term.slopes = 0;
    if (term.derivatives == none) {
      work(TermAlgebra<N, Real>{tables, plain.data(), n_modes}, term);
      return;
    }
    const Offset set = Offset{n_used} * term.stride;
    List<Real> rows(most_tests * set);
    std::copy_n(tables + term.trial, set, rows.data());
    for (int d = 0; d < 3; ++d) {
      add_product<PackOf<Real>>(term.stride, n_used, n_modes, 1, {tables + term.trial, term.stride},
                                {tables + term.derivatives + d * n_modes, 3 * n_modes},
                                {&rows[(1 + d) * set], term.stride});
    }
    term.trial = 0;
    term.test = (most_tests - term.n_tests) * set;
    work(TermAlgebra<N, Real>{rows.data(), plain.data(), n_used}, term);
  }
};

}  // namespace XDGFIT_DETAIL
