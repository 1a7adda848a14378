// What a linear solver is to the rest of the library.
#pragma once

#include <cmath>

#include "xdgfit/linear/gmres.hpp"
#include "xdgfit/linear/system_matrix.hpp"

namespace XDGFIT_DETAIL {

/// A relative defect that still gives Newton's method a direction.
inline constexpr double usable_defect = 0.1;

template <int N>
class LinearBackEnd {
 public:
  LinearBackEnd() = default;
  LinearBackEnd(const LinearBackEnd&) = delete;
  LinearBackEnd(LinearBackEnd&&) = delete;
  LinearBackEnd& operator=(const LinearBackEnd&) = delete;
  LinearBackEnd& operator=(LinearBackEnd&&) = delete;
  virtual ~LinearBackEnd() = default;

  /// Prepares for solves with a matrix, which must outlive them. Returns false if it is singular.
  virtual bool factor(const SystemMatrix<N>& matrix) = 0;

  /// Solves until the weighted defect is that share of b, or as far as it can. Returns the share
  /// that is left, which is not finite if x is not.
  virtual double solve(const List<double>& b, double tolerance, Form form, List<double>& x) = 0;

  /// Of all solves so far.
  [[nodiscard]] virtual int iterations() const { return 0; }
};

/// Solves again for the true defect, until that meets the tolerance or no longer halves. Returns
/// the share that is left. A back end may work in floats, and then gains only their digits at a
/// time.
template <int N>
double solve_refined(LinearBackEnd<N>& back_end, const SystemMatrix<N>& matrix,
                     const List<double>& b, double tolerance, Form form, List<double>& x) {
  const double initial = matrix.length_of(b, form);
  x.assign(b.count(), 0.0);
  List<double> defect = b;
  List<double> change;
  double left = initial;
  for (double before = HUGE_VAL; left > tolerance * initial && left < before / 2;) {
    back_end.solve(defect, std::max(0.9 * tolerance * initial / left, Gmres::finest), form, change);
    add_scaled(x.count(), 1, change.data(), x.data());
    defect = matrix.defect(b, x, form);
    before = std::exchange(left, matrix.length_of(defect, form));
  }
  return initial > 0 ? left / initial : initial;
}

}  // namespace XDGFIT_DETAIL
