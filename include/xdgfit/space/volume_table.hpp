// An element's quadrature rule and basis values, as padded rows for SIMD lanes across points.
#pragma once

#include <cmath>

#include "xdgfit/core/dense.hpp"
#include "xdgfit/space/basis.hpp"

namespace XDGFIT_DETAIL {

/// A view of rows of `stride` numbers. Padding repeats a point with weight 0. In 3D the modes'
/// slopes would take most of the memory, so a matrix makes them from the values.
template <int D, class Real = const double>
  requires std::floating_point<std::remove_const_t<Real>>
struct VolumeTable {
  Real* data;
  int stride;
  int n_points;
  int n_modes;

  static constexpr int count_rows(int n_modes) { return 1 + 2 * D + (D < 3 ? 1 + D : 1) * n_modes; }
  /// The numbers that follow the rows.
  static constexpr int count_derivatives(int n_modes) { return D < 3 ? 0 : D * n_modes * n_modes; }

  /// Weights over the element's volume.
  [[nodiscard]] Real* weight() const { return data; }
  /// Local coordinates.
  [[nodiscard]] Real* coordinate(int d) const { return row(1 + d); }
  /// The gradient of the cross-section's logarithm.
  [[nodiscard]] Real* flare(int d) const { return row(1 + D + d); }
  [[nodiscard]] Real* value(int m) const { return row(1 + 2 * D + m); }
  /// Derivatives by the local coordinate d.
  [[nodiscard]] Real* slope(int d, int m) const
    requires(D < 3)
  {
    return value((1 + d) * n_modes + m);
  }
  /// The same, as the factor of each mode. Those of the next d follow, and then those of the next
  /// m.
  [[nodiscard]] Real* derivative(int d, int m) const
    requires(D == 3)
  {
    return value(n_modes) + Offset{m * D + d} * n_modes;
  }
  [[nodiscard]] Point<D> local(int q) const { return load_vector<D>(coordinate(0) + q, stride); }
  [[nodiscard]] Real* row(int k) const { return data + Offset{k} * stride; }
};

template <int D>
void pad_rule(const VolumeTable<D, double>& table) {
  for (int k = 0; k < 1 + 2 * D; ++k) {
    std::fill(table.row(k) + table.n_points, table.row(k + 1), k == 0 ? 0 : table.row(k)[0]);
  }
}

/// The slope of a Legendre polynomial is a sum of the lower ones of the other parity.
inline void write_legendre_derivatives(const VolumeTable<3, double>& table) {
  const auto degrees = [](int m) { return mode_degrees<3>[static_cast<std::size_t>(m)]; };
  for (int m = 0; m < table.n_modes; ++m) {
    for (std::size_t d = 0; d < 3; ++d) {
      double* const factors = table.derivative(static_cast<int>(d), m);
      for (int k = 0; k < table.n_modes; ++k) {
        Degrees<3> raised = degrees(k);
        const int low = std::exchange(raised[d], degrees(m)[d]);
        const bool counts = k < m && (raised[d] - low) % 2 == 1 && raised == degrees(m);
        factors[k] = counts ? std::sqrt((2 * low + 1) * (2 * raised[d] + 1)) : 0;
      }
    }
  }
}

/// Pads the rule and fills in the Legendre modes.
template <int D>
void tabulate(const VolumeTable<D, double>& table, int degree) {
  pad_rule(table);
  for (int q = 0; q < table.stride; q += lanes<NativePack>) {
    legendre_modes<(D < 3)>(degree,
                            load_vector<D, NativePack>(table.coordinate(0) + q, table.stride),
                            table.value(0) + q, table.stride);
  }
  if constexpr (D == 3) {
    write_legendre_derivatives(table);
  }
}

/// Replaces mode m by the sum over k <= m of transform[m * n_modes + k] times mode k, in rows of
/// `length` numbers.
inline void apply_transform(int n_modes, const double* transform, double* rows, int length) {
  for (int m = n_modes - 1; m >= 0; --m) {
    double* row = rows + Offset{m} * length;
    const double* factors = transform + Offset{m} * n_modes;
    if (length == 1) {
      *row = inner_product(m + 1, factors, rows);
      continue;
    }
    for (int q = 0; q < length; ++q) {
      row[q] *= factors[m];
    }
    add_image(length, m, 1, {rows, length}, factors, row);
  }
}

/// Lets the slopes follow a transform of the modes.
template <int D>
void transform_slopes(const VolumeTable<D, double>& table, const double* transform) {
  const int n = table.n_modes;
  if constexpr (D < 3) {
    for (int d = 0; d < D; ++d) {
      apply_transform(n, transform, table.slope(d, 0), table.stride);
    }
  } else {
    apply_transform(n, transform, table.derivative(0, 0), D * n);
    for (int row = 0; row < D * n; ++row) {  // from Legendre modes to the new ones
      double* const factors = table.derivative(row % D, row / D);
      for (int k = row / D - 1; k >= 0; --k) {
        factors[k] /= transform[k * n + k];
        add_scaled(k, -factors[k], transform + Offset{k} * n, factors);
      }
    }
  }
}

/// Gram-Schmidt on the table's values, twice over for accuracy. Writes the lower triangular
/// transform from Legendre modes. `scratch` holds one row.
template <int D>
void orthonormalise(const VolumeTable<D, double>& table, double* transform, double* scratch) {
  const int n = table.n_modes;
  const auto weigh = [&](const double* row) {
    for (int q = 0; q < table.stride; q += lanes<NativePack>) {
      store_pack(scratch + q,
                 load_pack<NativePack>(row + q) * load_pack<NativePack>(table.weight() + q));
    }
  };
  std::fill_n(transform, n * n, 0.0);
  transform[0] = 1;
  for (int m = 1; m < n; ++m) {
    double* row = table.value(m);
    double* factors = transform + Offset{m} * n;
    factors[m] = 1;
    for (int pass = 0; pass < 2; ++pass) {
      double overlap[max_modes<D>];
      weigh(row);
      for (int k = 0; k < m; ++k) {
        overlap[k] = inner_product(table.stride, scratch, table.value(k));
      }
      add_image(table.stride, m, -1, {table.value(0), table.stride}, overlap, row);
      add_image(m, m, -1, {transform, n}, overlap, factors);
    }
    weigh(row);
    const double inverse = 1 / std::sqrt(inner_product(table.stride, scratch, row));
    std::for_each(row, row + table.stride, [&](double& x) { x *= inverse; });
    std::for_each(factors, factors + m + 1, [&](double& x) { x *= inverse; });
  }
}

}  // namespace XDGFIT_DETAIL
