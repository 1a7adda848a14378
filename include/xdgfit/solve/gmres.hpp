// GMRES, preconditioned on the right.
#pragma once

#include <cmath>
#include <concepts>

#include "xdgfit/core/dense.hpp"

namespace XDGFIT_DETAIL {

class Gmres {
 public:
  /// Solves for x with `step(v, z, w)`, which sets z = M^-1 v and w = A z. Returns the residual
  /// relative to that of x = 0.
  template <std::invocable<const double*, double*, double*> Step>
  double solve(const Step& step, const List<double>& b, List<double>& x, double tolerance,
               int max_iterations) {
    const Offset n = b.count();
    const double initial = std::sqrt(inner_product(n, b.data(), b.data()));
    x.assign(n, 0.0);
    if (initial == 0) {
      return 0;
    }
    const int stride = max_iterations + 1;
    hessenberg_.resize(Offset{stride} * (max_iterations + 3));
    const Matrix h{hessenberg_.data(), stride};
    double* const cosines = &h(0, max_iterations);
    double* const sines = &h(0, max_iterations + 1);
    double* const g = &h(0, max_iterations + 2);
    vector(0, n) = b;
    scale(vector(0, n), 1 / initial);
    g[0] = initial;
    int k = 0;
    for (; k < max_iterations && std::abs(g[k]) > tolerance * initial; ++k) {
      List<double>& w = vector(2 * k + 2, n);
      step(vectors_[2 * k].data(), vector(2 * k + 1, n).data(), w.data());
      for (int i = 0; i <= k; ++i) {
        h(i, k) = inner_product(n, w.data(), vectors_[2 * i].data());
        add_scaled(n, -h(i, k), vectors_[2 * i].data(), w.data());
      }
      const double length = std::sqrt(inner_product(n, w.data(), w.data()));
      scale(w, length > 0 ? 1 / length : 0);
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
      const double y = g[i] / h(i, i);
      add_scaled(i, -y, &h(0, i), g);
      add_scaled(n, y, vectors_[2 * i + 1].data(), x.data());
    }
    return std::abs(g[k]) / initial;
  }

 private:
  static void scale(List<double>& x, double factor) {
    for (double& value : x) {
      value *= factor;
    }
  }

  List<double>& vector(int i, Offset n) {
    vectors_.resize(std::max(vectors_.count(), i + 1));
    vectors_[i].resize(n);
    return vectors_[i];
  }

  List<List<double>> vectors_;  // each basis vector, followed by its preconditioned image
  List<double> hessenberg_;     // then the rotations and the right side
};

}  // namespace XDGFIT_DETAIL
