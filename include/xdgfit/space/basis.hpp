// Legendre polynomials of bounded total degree, in an element's own coordinates.
#pragma once

#include "xdgfit/core/gauss.hpp"
#include "xdgfit/geometry/grid.hpp"

namespace XDGFIT_DETAIL {

template <int D>
constexpr int count_modes(int degree) {
  return D == 1 ? degree + 1 : (degree + 1) * (degree + 2) / 2;
}

template <int D>
inline constexpr int max_modes = count_modes<D>(max_space_degree);

/// Modes are ordered by total degree, so a lower degree's coefficients come first.
template <int D>
constexpr int mode_index(int degree_x, int degree_y) {
  return count_modes<D>(degree_x + degree_y - 1) + degree_y;
}

/// Gauss points per direction. In 1D points are cheap, and one more settles the P0 indicator.
template <int D>
constexpr int count_gauss_points(int degree) {
  return degree + (D == 1 ? 3 : 2);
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
  T value[2][max_gauss_points];
  T slope[2][max_gauss_points];
  legendre(degree, xi[0], value[0], slope[0]);
  legendre(D == 2 ? degree : 0, y_of(xi), value[1], slope[1]);
  const Offset block = count_modes<D>(degree) * stride;
  for (int b = 0; b <= (D == 2 ? degree : 0); ++b) {
    for (int a = 0; a + b <= degree; ++a) {
      double* target = values + mode_index<D>(a, b) * stride;
      store_pack(target, value[0][a] * value[1][b]);
      if constexpr (Slopes) {
        store_pack(target + block, slope[0][a] * value[1][b]);
      }
      if constexpr (Slopes && D == 2) {
        store_pack(target + 2 * block, value[0][a] * slope[1][b]);
      }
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
