// Flexible GMRES. Its vectors are stored as floats.
#pragma once

#include <cmath>
#include <concepts>
#include <functional>
#include <numeric>

#include "xdgfit/core/dense.hpp"
#include "xdgfit/core/parallel.hpp"

namespace XDGFIT_DETAIL {

class Gmres {
  using T = PackOf<float>;

 public:
  /// Sets z to about A^-1 v, and w = A z.
  using Step = std::function<void(const float* v, float* z, float* w)>;

  /// The least relative residual that floats can tell.
  static constexpr double finest = 1e-5;

  /// Solves for x, where `b` has unit length. Returns the residual's length.
  double solve(const Step& step, List<float> b, List<double>& x, double tolerance,
               int max_iterations, int threads) {
    n_ = b.count();
    threads_ = threads;
    const int stride = max_iterations + 1;
    hessenberg_.resize(Offset{stride} * (max_iterations + 3));
    const Matrix h{hessenberg_.data(), stride};
    double* const cosines = &h(0, max_iterations);
    double* const sines = &h(0, max_iterations + 1);
    double* const g = &h(0, max_iterations + 2);
    vectors_.resize(2 * stride);
    vectors_[0] = std::move(b);
    g[0] = 1;
    int& k = iterations_;
    for (k = 0; k < max_iterations && std::abs(g[k]) > tolerance; ++k) {
      vectors_[2 * k + 1].resize(n_);
      vectors_[2 * k + 2].resize(n_);
      step(vectors_[2 * k].data(), vectors_[2 * k + 1].data(), vectors_[2 * k + 2].data());
      const double length = orthonormalise(k + 1, &h(0, k));
      for (int i = 0; i < k; ++i) {
        const double upper = cosines[i] * h(i, k) + sines[i] * h(i + 1, k);
        h(i + 1, k) = cosines[i] * h(i + 1, k) - sines[i] * h(i, k);
        h(i, k) = upper;
      }
      const double radius = std::hypot(h(k, k), length);
      cosines[k] = h(k, k) / radius;
      sines[k] = length / radius;
      h(k, k) = radius;
      g[k + 1] = -sines[k] * g[k];
      g[k] *= cosines[k];
    }
    for (int i = k - 1; i >= 0; --i) {
      g[i] /= h(i, i);
      add_scaled(i, -g[i], &h(0, i), g);
    }
    combine(g, x);
    return std::abs(g[k]);
  }

  /// Of the last solve.
  [[nodiscard]] int iterations() const { return iterations_; }

 private:
  // Modified Gram-Schmidt on basis vector k. Writes its overlaps, and returns the length left.
  double orthonormalise(int k, double* overlaps) {
    float* const w = vectors_[2 * k].data();
    sums_.resize((n_ + run_length - 1) / run_length);
    for (int i = 0; i <= k; ++i) {
      parallel_runs(n_, threads_, [&](int first, int count) {
        if (i > 0) {
          add_scaled<T>(count, static_cast<float>(-overlaps[i - 1]), &vectors_[2 * i - 2][first],
                        w + first);
        }
        sums_[first / run_length] = inner_product<T>(count, w + first, &vectors_[2 * i][first]);
      });
      overlaps[i] = std::accumulate(sums_.begin(), sums_.end(), 0.0);
    }
    const double length = std::sqrt(overlaps[k]);
    scale_by<T>(n_, static_cast<float>(length > 0 ? 1 / length : 0), w);
    return length;
  }

  void combine(const double* factors, List<double>& x) const {
    x.assign(n_, 0.0);
    parallel_runs(n_, threads_, [&](int first, int count) {
      for (int i = 0; i < iterations_; ++i) {
        const double factor = factors[i];
        transform_run(count, &vectors_[2 * i + 1][first], &x[first], &x[first],
                      [=](float z, double sum) { return sum + factor * z; });
      }
    });
  }

  int n_ = 0;
  int threads_ = 1;
  int iterations_ = 0;
  List<List<float>> vectors_;  // each basis vector, followed by its preconditioned image
  List<double> hessenberg_;    // then the rotations and the right side
  List<double> sums_;
};

}  // namespace XDGFIT_DETAIL
