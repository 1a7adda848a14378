// Legendre polynomials of bounded total degree, in an element's own coordinates.
//
// Those whiten the element's covariance, so the basis stays well conditioned on slivers.
#pragma once

#include <array>

#include "xdgfit/core/gauss.hpp"
#include "xdgfit/geometry/grid.hpp"

namespace XDGFIT_DETAIL {

template <int D>
constexpr int count_modes(int degree) {
  int count = 1;
  for (int d = 1; d <= D; ++d) {
    count = count * (degree + d) / d;
  }
  return count;
}

template <int D>
inline constexpr int max_modes = count_modes<D>(max_space_degree);

/// A mode's degree along each axis.
template <int D>
using Degrees = std::array<int, static_cast<std::size_t>(D)>;

/// Modes are ordered by total degree, so a lower degree's coefficients come first. Those of one
/// total degree are in the order of their other D - 1 degrees.
template <int D>
inline constexpr auto mode_degrees = [] {
  std::array<Degrees<D>, static_cast<std::size_t>(max_modes<D>)> table{};
  auto next = table.begin();
  for (int total = 0; total <= max_space_degree; ++total) {
    for (int m = 0; m < count_modes<D - 1>(total); ++m, ++next) {
      (*next)[0] = total;
      if constexpr (D > 1) {
        const Degrees<D - 1>& rest = mode_degrees<D - 1>[static_cast<std::size_t>(m)];
        for (std::size_t d = 0; d < rest.size(); ++d) {
          (*next)[d + 1] = rest[d];
          (*next)[0] -= rest[d];
        }
      }
    }
  }
  return table;
}();

/// The points of a tensor rule with n along each of D axes.
template <int D>
constexpr int count_tensor_points(int n) {
  int count = 1;
  for (int d = 0; d < D; ++d) {
    count *= n;
  }
  return count;
}

/// Point q of the tensor Gauss rule on [-1, 1]^D, and its share of the measure. The first axis runs
/// fastest. The axis `across` is left out, which gives the rule of a side.
template <int D>
std::pair<Point<D>, double> tensor_point(const GaussRule& rule, int q, int across = none) {
  std::pair<Point<D>, double> point{{}, 1};
  for (int d = 0; d < D; ++d) {
    if (d != across) {
      point.first[d] = 2 * rule.node[q % rule.n] - 1;
      point.second *= rule.weight[q % rule.n];
      q /= rule.n;
    }
  }
  return point;
}

/// The affine map to coordinates in which an element has the mean and covariance of [-1, 1]^D.
/// Legendre polynomials of them are well conditioned even on a thin, slanted element.
template <int D>
struct Frame {
  Point<D> centre;
  Point<D> gradient[static_cast<unsigned>(D)];  // of each coordinate; lower triangular

  static Frame of_box(const Box<D>& box) {
    Frame frame{detail::centre(box), {}};
    for (int d = 0; d < D; ++d) {
      const double width = box.upper[d] - box.lower[d];
      frame.gradient[d][d] = width != 0 ? 2 / width : 0;
    }
    return frame;
  }

  [[nodiscard]] Point<D> local(const Point<D>& x) const {
    Point<D> xi;
    for (int d = 0; d < D; ++d) {
      xi[d] = dot(gradient[d], x - centre);
    }
    return xi;
  }

  [[nodiscard]] Point<D> global(const Point<D>& xi) const {
    Point<D> offset;
    for (int d = 0; d < D; ++d) {
      offset[d] = gradient[d][d] != 0 ? (xi[d] - dot(gradient[d], offset)) / gradient[d][d] : 0;
    }
    return centre + offset;
  }

  /// The harmonic sum of the element's widths: the length that limits an explicit step.
  [[nodiscard]] double size() const {
    double sum = 0;
    for (const Point<D>& g : gradient) {
      sum += norm(g);
    }
    return sum > 0 ? 2 / sum : 0;
  }
};

/// Writes mode m at xi to values[m * stride], and its derivative by xi_d to
/// values[((d + 1) * n_modes + m) * stride] if `Slopes`.
template <bool Slopes, int D, Pack T>
void legendre_modes(int degree, const Vector<T, D>& xi, double* values, Offset stride) {
  // Of each axis: the polynomials, and their derivatives.
  T lines[static_cast<unsigned>(D)][2][max_gauss_points];
  for (int d = 0; d < D; ++d) {
    legendre(degree, xi[d], lines[d][0], lines[d][1]);
  }
  const int n_modes = count_modes<D>(degree);
  for (int m = 0; m < n_modes; ++m) {
    const int* degrees = mode_degrees<D>[static_cast<std::size_t>(m)].data();
    XDGFIT_UNROLL
    for (int k = 0; k < (Slopes ? 1 + D : 1); ++k) {
      T product = lines[0][k == 1 ? 1 : 0][degrees[0]];
      XDGFIT_UNROLL
      for (int d = 1; d < D; ++d) {
        product = product * lines[d][k == d + 1 ? 1 : 0][degrees[d]];
      }
      store_pack(values + (k * n_modes + m) * stride, product);
    }
  }
}

/// The state whose variable v has the coefficients u[m * N + v], where mode m is phi[m * stride].
template <int N>
XDGFIT_INLINE Vector<double, N> combine(int n_modes, const double* u, const double* phi,
                                        Offset stride = 1) {
  Vector<double, N> sum;
  for (int m = 0; m < n_modes; ++m) {
    XDGFIT_UNROLL
    for (int v = 0; v < N; ++v) {
      sum[v] += phi[m * stride] * u[m * N + v];
    }
  }
  return sum;
}

/// The transpose of `combine`: adds a state times each mode.
template <int N>
XDGFIT_INLINE void spread(int n_modes, const Vector<double, N> state, const double* phi,
                          Offset stride, double* r) {
  for (int m = 0; m < n_modes; ++m) {
    const double weight = phi[m * stride];
    XDGFIT_UNROLL
    for (int v = 0; v < N; ++v) {
      r[m * N + v] += weight * state[v];
    }
  }
}

template <int N, Pack T = double>
XDGFIT_INLINE Vector<T, N> load_vector(const double* from, Offset stride = lanes<T>) {
  Vector<T, N> result;
  XDGFIT_UNROLL
  for (int v = 0; v < N; ++v) {
    result[v] = load_pack<T>(from + v * stride);
  }
  return result;
}

template <int N, Pack T>
XDGFIT_INLINE void store_vector(double* to, const Vector<T, N>& value, Offset stride = lanes<T>) {
  XDGFIT_UNROLL
  for (int v = 0; v < N; ++v) {
    store_pack(to + v * stride, value[v]);
  }
}

}  // namespace XDGFIT_DETAIL
