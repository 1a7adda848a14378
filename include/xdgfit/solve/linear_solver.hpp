// Solvers for one Newton step's linear system.
#pragma once

#include <concepts>

#include "xdgfit/solve/block_lu.hpp"
#include "xdgfit/solve/gmres.hpp"
#include "xdgfit/solve/ordering.hpp"

namespace XDGFIT_DETAIL {

/// The matrix is the sum of `blocks` and `points`. Direct solvers need all of it in the blocks.
template <int N>
struct LinearSystem {
  const BlockMatrix& blocks;
  const PointMatrix<N>& points;
  const List<double>& right_side;
  const List<double>& weights;  // make the rows' residuals comparable
  int n_elements;
  double tolerance;
  int threads;
  Scaling scaling{};  // takes the units out of the matrix, which a float's range needs
  bool stiff =
      false;  // it may have a source whose large entries must cancel beyond a float's digits

  /// y = A x.
  void multiply(const double* x, double* y) const {
    parallel_for(blocks.n_nodes(), threads, [&](int node, int) {
      std::fill_n(y + blocks.start(node), blocks.size(node), 0.0);
      blocks.add_row_image(node, blocks, x, y + blocks.start(node));
      points.add_row_image(node, x, y + blocks.start(node));
    });
  }

  /// Turns the image of a solution into its weighted defect, and returns that one's length.
  double to_defect(List<double>& image) const {
    for (int i = 0; i < image.count(); ++i) {
      image[i] = (right_side[i] - image[i]) * weights[i];
    }
    return std::sqrt(inner_product(image.count(), image.data(), image.data()));
  }
};

/// A relative residual that still gives Newton's method a direction.
inline constexpr double usable_residual = 0.1;

/// The complete block LU. In the natural order of a 1D grid it is linear in time and memory.
template <int N>
class DirectSolver {
 public:
  /// Returns whether it has written a finite solution.
  bool solve(const LinearSystem<N>& system, const List<int>& order, List<double>& x) {
    if (!lu_.factor(system.blocks, order, system.threads)) {
      return false;
    }
    x = system.right_side;
    lu_.solve(x.data());
    return std::isfinite(inner_product(x.count(), x.data(), x.data()));
  }

 private:
  BlockLu<double, N> lu_;
};

/// The same in an order of little fill. Returns whether the solution is usable: a pivot may nearly
/// vanish.
template <int N>
bool solve_sparse(const LinearSystem<N>& system, List<double>& x) {
  if (!DirectSolver<N>().solve(system, sparse_order<double>(system.blocks, system.n_elements), x)) {
    return false;
  }
  List<double> image(x.count());
  const double initial = system.to_defect(image);
  system.multiply(x.data(), image.data());
  return system.to_defect(image) <= usable_residual * initial;
}

/// GMRES for 2D. Its preconditioner is the complete LU of the degree-0 part with the front,
/// followed by incomplete factors of the whole.
template <int N>
class TwoLevelSolver {
  static constexpr int most_iterations = 120;
  static constexpr int most_at_degree_zero = 4;  // where the factors are exact but for round-off

 public:
  /// Returns whether it has written a usable solution.
  bool solve(const LinearSystem<N>& system, List<double>& x) {
    if (!factor(system)) {
      return false;
    }
    const int n = system.blocks.n_unknowns();
    x.assign(n, 0.0);
    image_.assign(n, 0.0);
    iterations_ = 0;
    const double initial = system.to_defect(image_);
    double left = initial;
    const int most = two_levels_ ? most_iterations : most_at_degree_zero;
    // Below what floats can tell, the true defect is solved for again.
    for (double goal = system.tolerance * initial; left > goal && iterations_ < most;) {
      const double tolerance = std::max(goal / left, Gmres::finest);
      const double reached = correct(system, left, tolerance, most - iterations_, x);
      if (tolerance > Gmres::finest) {
        left *= reached;
        break;
      }
      system.multiply(x.data(), image_.data());
      left = system.to_defect(image_);
    }
    return left <= std::max(usable_residual, system.tolerance) * initial &&
           std::isfinite(inner_product(n, x.data(), x.data()));
  }

  /// Of the last solve.
  [[nodiscard]] int iterations() const { return iterations_; }

 private:
  bool factor(const LinearSystem<N>& system) {
    const BlockMatrix& a = system.blocks;
    two_levels_ = a.size(0) > N;
    write_coarse(system);
    if (two_levels_) {
      terms_.round(system.points, system.scaling, system.threads);
      if (!incomplete_.factor(a, terms_, coarse_, system.scaling,
                              FlowOrder(coarse_, system.n_elements, N).order(), system.threads)) {
        return false;
      }
    }
    to_scaled_.resize(a.n_unknowns());
    transform_run(a.n_unknowns(), system.scaling.rows.data(), system.weights.data(),
                  to_scaled_.data(), std::divides<>());
    return complete_.factor(coarse_, sparse_order<double>(coarse_, system.n_elements),
                            system.threads);
  }

  void write_coarse(const LinearSystem<N>& system) {
    const BlockMatrix& a = system.blocks;
    List<int> sizes = a.sizes();
    std::fill_n(sizes.begin(), system.n_elements, N);
    Buckets<int> pattern;
    for (int i = 0; i < a.n_nodes(); ++i) {
      pattern.add(i, i);
      for (const BlockMatrix::Entry& entry : a.row(i)) {
        pattern.add(i, entry.column);
      }
      for (const Term& term : system.points.terms_of(i)) {
        if (term.column != i) {
          pattern.add(i, term.column);
        }
      }
    }
    pattern.close(a.n_nodes());
    coarse_.reset(sizes, pattern);
    List<List<double>> scratch(system.threads);
    parallel_for(a.n_nodes(), system.threads, [&](int i, int thread) {
      for (const BlockMatrix::Entry& entry : a.row(i)) {
        for (int j = 0; entry.used && j < sizes[entry.column]; ++j) {
          std::copy_n(&a.block(i, entry)(0, j), sizes[i], &coarse_.touch(i, entry.column)(0, j));
        }
      }
      if (i < system.points.n_elements()) {
        system.points.expand_row(i, coarse_, scratch[thread]);
      }
    });
  }

  // Adds the solution for the defect, which has the given length. Returns the share that is left.
  double correct(const LinearSystem<N>& system, double length, double tolerance, int most,
                 List<double>& x) {
    const int n = x.count();
    const double* units = system.scaling.columns.data();
    List<float> unit_defect(n);
    std::transform(image_.begin(), image_.end(), unit_defect.begin(),
                   [=](double part) { return static_cast<float>(part / length); });
    change_.resize(n);
    const auto step = [&](const float* v, float* z, float* w) {
      precondition(system, v, z);
      two_levels_ && !system.stiff ? multiply_rounded(system, z, w)
                                   : multiply_exactly(system, z, w);
    };
    const double reached =
        gmres_.solve(step, std::move(unit_defect), change_, tolerance, most, system.threads);
    iterations_ += gmres_.iterations();
    for (int i = 0; i < n; ++i) {
      x[i] += length * change_[i] * units[i];
    }
    return reached;
  }

  // From a weighted defect to a scaled change.
  void precondition(const LinearSystem<N>& system, const float* v, float* z) {
    const BlockMatrix& a = system.blocks;
    const auto for_each_mean = [&](const auto& visit) {
      for (int i = 0; i < a.n_nodes(); ++i) {
        for (int k = 0; k < coarse_.size(i); ++k) {
          visit(coarse_.start(i) + k, a.start(i) + k);
        }
      }
    };
    means_.resize(coarse_.n_unknowns());
    scaled_means_.resize(coarse_.n_unknowns());
    for_each_mean([&](int c, int i) { means_[c] = v[i] / system.weights[i]; });
    complete_.solve(means_.data());
    for_each_mean([&](int c, int i) {
      scaled_means_[c] = static_cast<float>(means_[c] / system.scaling.columns[i]);
    });
    if (two_levels_) {
      parallel_for(a.n_nodes(), system.threads, [&](int i, int) {
        float* const rest = z + a.start(i);
        transform_run(a.size(i), v + a.start(i), &to_scaled_[a.start(i)], rest,
                      std::multiplies<>());
        add_scaled_image(system, i, -1, coarse_, scaled_means_.data(), means_.data(), rest);
      });
      incomplete_.solve(z);
    }
    for_each_mean([&](int c, int i) { z[i] = (two_levels_ ? z[i] : 0) + scaled_means_[c]; });
  }

  // From a scaled change to its weighted image.
  void multiply_exactly(const LinearSystem<N>& system, const float* z, float* w) {
    parallel_runs(image_.count(), system.threads, [&](int first, int count) {
      transform_run(count, z + first, &system.scaling.columns[first], &change_[first]);
    });
    system.multiply(change_.data(), image_.data());
    parallel_runs(image_.count(), system.threads, [&](int first, int count) {
      transform_run(count, &image_[first], &system.weights[first], w + first);
    });
  }

  // The same with half the memory traffic.
  void multiply_rounded(const LinearSystem<N>& system, const float* z, float* w) {
    const BlockMatrix& a = system.blocks;
    for (int i = 0; i < a.n_nodes(); ++i) {  // the blocks' pattern is symmetric
      transform_run(a.row(i).empty() ? 0 : a.size(i), z + a.start(i),
                    &system.scaling.columns[a.start(i)], &change_[a.start(i)]);
    }
    parallel_for(a.n_nodes(), system.threads, [&](int i, int) {
      float* const own = w + a.start(i);
      std::fill_n(own, a.size(i), 0.0F);
      add_scaled_image(system, i, 1, a, z, change_.data(), own);
      transform_run(a.size(i), own, &to_scaled_[a.start(i)], own, std::divides<>());
    });
  }

  // y += sign times the scaled rows of a node, times a field that is laid out as `layout`. It is
  // given both scaled and with its units.
  void add_scaled_image(const LinearSystem<N>& system, int node, float sign,
                        const BlockMatrix& layout, const float* scaled, const double* x, float* y) {
    const BlockMatrix& a = system.blocks;
    terms_.add_row_image(node, sign, layout.size(0), scaled, y);
    if (!a.row(node).empty()) {
      double* const image = &image_[a.start(node)];
      std::fill_n(image, a.size(node), 0.0);
      a.add_row_image(node, layout, x, image);
      for (int i = 0; i < a.size(node); ++i) {
        y[i] += sign * static_cast<float>(image[i] * system.scaling.rows[a.start(node) + i]);
      }
    }
  }

  bool two_levels_ = false;
  int iterations_ = 0;
  BlockMatrix coarse_;
  BlockLu<double, N> complete_;
  RoundedTerms<N> terms_;
  BlockLu<float, N> incomplete_;
  Gmres gmres_;
  List<float> to_scaled_;  // from a weighted row
  List<double> means_;
  List<float> scaled_means_;
  List<double> change_;
  List<double> image_;
};

}  // namespace XDGFIT_DETAIL
