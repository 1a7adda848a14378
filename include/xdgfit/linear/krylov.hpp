// A Krylov method whose vectors are spread over ranks, as petsc.hpp has one. Each rank has a
// stretch of the unknowns, and the stretches follow each other as the ranks do.
#pragma once

#include <functional>

#include "xdgfit/core/ranks/messenger.hpp"

namespace XDGFIT_DETAIL {

/// Entries of a matrix, in any rank's rows. Those in one place add up.
struct Entries {
  List<int> rows;
  List<int> columns;
  List<double> values;
};

class Krylov {
 public:
  using Map = std::function<void(const double* x, double* image)>;

  struct System {
    Map multiply;
    Map precondition;
    std::function<Entries()> entries;  // for a user who asks for another preconditioner
  };

  struct Outcome {
    double defect;  // relative to the right side
    int iterations;
  };

  virtual ~Krylov() = default;

  /// Prepares for solves with a coarse matrix, of which this rank has so many rows. Returns false
  /// if it is singular.
  virtual bool factor_coarse(int size, Entries entries) = 0;
  virtual void solve_coarse(List<double>& x, bool transposed) = 0;

  /// Overwrites the right side with the solution. What a map throws, it must throw on all ranks.
  virtual Outcome solve(const System& system, List<double>& x, double tolerance,
                        int most_iterations) = 0;
};

}  // namespace XDGFIT_DETAIL
