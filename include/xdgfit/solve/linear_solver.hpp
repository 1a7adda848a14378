// Solvers for one Newton step's linear system.
#pragma once

#include <concepts>

#include "xdgfit/core/parallel.hpp"
#include "xdgfit/solve/block_lu.hpp"
#include "xdgfit/solve/gmres.hpp"
#include "xdgfit/solve/ordering.hpp"

namespace XDGFIT_DETAIL {

struct LinearSystem {
  const BlockMatrix& matrix;
  const List<double>& right_side;
  const List<double>& weights;  // make the rows' residuals comparable
  int n_elements;
  int n_variables;
  double tolerance;
  int threads;
  Scaling scaling{};  // takes the units out of the matrix, which a float's range needs
};

/// Returns whether it has written a usable solution.
template <class S>
concept SystemSolver = requires(S& solver, const LinearSystem& system, List<double>& x) {
  { solver.solve(system, x) } -> std::same_as<bool>;
};

/// The complete block LU in the order of the nodes: linear in time and memory in 1D.
class DirectSolver {
 public:
  bool solve(const LinearSystem& system, List<double>& x) {
    const BlockMatrix& a = system.matrix;
    if (!lu_.factor(a, a.sizes(), natural_order(a.n_nodes()), true)) {
      return false;
    }
    x = system.right_side;
    lu_.solve(x.data());
    return std::isfinite(inner_product(x.count(), x.data(), x.data()));
  }

 private:
  BlockLu<double> lu_;
};

/// GMRES for 2D. Its preconditioner is the complete LU of the degree-0 part with the front,
/// followed by incomplete factors of the whole, in the precision Real.
template <std::floating_point Real = float>
class TwoLevelSolver {
 public:
  bool solve(const LinearSystem& system, List<double>& x) {
    const BlockMatrix& a = system.matrix;
    if (!factor(system)) {
      return false;
    }
    const int n = a.n_unknowns();
    scaled_.resize(n);
    for (int i = 0; i < n; ++i) {
      scaled_[i] = system.right_side[i] * system.weights[i];
    }
    const auto step = [&](const double* v, double* z, double* w) {
      for (int i = 0; i < n; ++i) {
        z[i] = v[i] / system.weights[i];
      }
      two_levels_ ? precondition(system, z, w) : complete_.solve(z);
      parallel_for(a.n_nodes(), system.threads, [&](int i, int) { a.multiply_row(i, z, w); });
      for (int i = 0; i < n; ++i) {
        w[i] *= system.weights[i];
      }
    };
    const double residual = gmres_.solve(step, scaled_, x, system.tolerance, two_levels_ ? 120 : 4);
    return residual < std::max(0.1, system.tolerance) &&
           std::isfinite(inner_product(n, x.data(), x.data()));
  }

 private:
  bool factor(const LinearSystem& system) {
    const BlockMatrix& a = system.matrix;
    sizes_ = a.sizes();
    two_levels_ = a.size(0) > system.n_variables;
    if (two_levels_) {
      if (!incomplete_.factor(a, sizes_,
                              FlowOrder(a, system.n_elements, system.n_variables).order(), false,
                              system.scaling)) {
        return false;
      }
      std::fill_n(sizes_.begin(), system.n_elements, system.n_variables);
      copy_coarse_columns(a);
    }
    return complete_.factor(
        a, sizes_, sparse_order<std::common_type_t<Real, double>>(a, system.n_elements), true);
  }

  // Side by side they stream from memory much faster than from the head of each block.
  void copy_coarse_columns(const BlockMatrix& a) {
    coarse_columns_.clear();
    first_column_.resize(a.n_nodes());
    for (int i = 0; i < a.n_nodes(); ++i) {
      first_column_[i] = std::ssize(coarse_columns_);
      for (const BlockMatrix::Entry& entry : a.row(i)) {
        const double* block = a.block(i, entry).data;
        coarse_columns_.insert(coarse_columns_.end(), block,
                               block + (entry.used ? a.size(i) * sizes_[entry.column] : 0));
      }
    }
  }

  void precondition(const LinearSystem& system, double* z, double* coarse) {
    const BlockMatrix& a = system.matrix;
    std::copy_n(z, a.n_unknowns(), coarse);
    complete_.solve(coarse);
    parallel_for(a.n_nodes(), system.threads, [&](int i, int) {
      const double* columns = coarse_columns_.data() + first_column_[i];
      for (const BlockMatrix::Entry& entry : a.row(i)) {
        if (entry.used) {
          const int size = a.size(i) * sizes_[entry.column];
          add_image(a.size(i), sizes_[entry.column], -1, {columns, a.size(i)},
                    coarse + a.start(entry.column), z + a.start(i));
          columns += size;
        }
      }
    });
    const auto& [rows, columns] = system.scaling;
    rounded_.resize(a.n_unknowns());
    for (int i = 0; i < a.n_unknowns(); ++i) {
      rounded_[i] = static_cast<Real>(rows.empty() ? z[i] : z[i] * rows[i]);
    }
    incomplete_.solve(rounded_.data());
    for (int i = 0; i < a.n_unknowns(); ++i) {
      z[i] = columns.empty() ? rounded_[i] : rounded_[i] * columns[i];
    }
    for (int i = 0; i < a.n_nodes(); ++i) {
      add_scaled(sizes_[i], 1, coarse + a.start(i), z + a.start(i));
    }
  }

  bool two_levels_ = false;
  List<int> sizes_;  // that the complete factors cover
  BlockLu<double> complete_;
  BlockLu<Real> incomplete_;  // a preconditioner needs no more, and memory traffic limits it
  List<Real> rounded_;
  List<double> coarse_columns_;
  List<Offset> first_column_;
  Gmres gmres_;
  List<double> scaled_;
};

/// Eigen's SparseLU, which pivots across blocks. A template, so that only 2D programs compile it.
template <std::floating_point Real>
class SparseSolver {
 public:
  bool solve(const LinearSystem& system, List<double>& x);
};

}  // namespace XDGFIT_DETAIL
