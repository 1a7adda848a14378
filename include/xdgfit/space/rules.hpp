// The quadrature rules of elements, from Gauss rules of n points.
#pragma once

#include "xdgfit/geometry/cutting/mesh.hpp"
#include "xdgfit/space/cross_section.hpp"
#include "xdgfit/space/volume_table.hpp"

namespace XDGFIT_DETAIL {

/// Writes the tensor Gauss rule of [-1, 1]^D.
template <int D>
void fill_box_rule(int n, const VolumeTable<D, double>& table) {
  const GaussRule& rule = gauss_rule(n);
  for (int q = 0; q < table.n_points; ++q) {
    const auto [xi, weight] = tensor_point<D>(rule, q);
    store_vector(table.coordinate(0) + q, xi, table.stride);
    table.weight()[q] = weight;
  }
}

/// Repeats a 1D rule on each stretch between the kinks.
template <int D>
void fill_split_rule(int n, const CrossSection<D>& section, const Box<D>& box,
                     VolumeTable<D, double>& table) {
  const auto kinks = section.kinks_in(box.lower[0], box.upper[0]);
  const GaussRule& rule = gauss_rule(n);
  const int n_parts = std::min(static_cast<int>(kinks.size()) + 1, table.stride / rule.n);
  const auto cut = [&](int k) {
    return k == 0 || k == n_parts
               ? std::min(k, 1)
               : (kinks[static_cast<std::size_t>(k - 1)] - box.lower[0]) / measure(box);
  };
  table.n_points = n_parts * rule.n;
  for (int q = 0; q < table.n_points; ++q) {
    const int k = q / rule.n;
    table.coordinate(0)[q] = 2 * std::lerp(cut(k), cut(k + 1), rule.node[q % rule.n]) - 1;
    table.weight()[q] = (cut(k + 1) - cut(k)) * rule.weight[q % rule.n];
  }
}

/// The points of a curved patch, which has one more along all axes but its height.
template <int D>
constexpr int count_patch_points(int n) {
  return n * count_tensor_points<D - 1>(n + 1);
}

/// The frame of a rule in global coordinates. Its rows are made orthonormal under the covariance.
template <int D>
Frame<D> frame_of(const VolumeTable<D, double>& table) {
  const Point<D> origin = table.local(0);
  double volume = 0;
  Point<D> mean;
  Point<D> moments[static_cast<unsigned>(D)];
  for (int q = 0; q < table.n_points; ++q) {
    const Point<D> x = table.local(q) - origin;
    volume += table.weight()[q];
    mean += table.weight()[q] * x;
    for (int d = 0; d < D; ++d) {
      moments[d] += (table.weight()[q] * x[d]) * x;
    }
  }
  mean = (1 / volume) * mean;
  // Three times the covariance of two linear functions, which is 1 for a coordinate of [-1, 1].
  const auto product = [&](const Point<D>& a, const Point<D>& b) {
    double sum = 0;
    for (int d = 0; d < D; ++d) {
      sum += a[d] * dot((1 / volume) * moments[d] - mean[d] * mean, b);
    }
    return 3 * sum;
  };
  Frame<D> frame{origin + mean, {}};
  for (int d = 0; d < D; ++d) {
    Point<D> row = axis_vector<D>(d);
    for (int k = 0; k < d; ++k) {
      row -= product(row, frame.gradient[k]) * frame.gradient[k];
    }
    frame.gradient[d] = (1 / std::sqrt(product(row, row))) * row;
  }
  return frame;
}

/// Writes the rule of a cut element in global coordinates.
template <int D>
void fill_cut_rule(int n, const Mesh<D>& mesh, int e, VolumeTable<D, double>& table) {
  table.n_points = 0;
  for (int p = mesh.elements[e].patches.begin; p < mesh.elements[e].patches.end; ++p) {
    for_each_point(mesh.patches[p], mesh.segments, n, 1, [&](const Point<D>& x, double w) {
      store_vector(table.coordinate(0) + table.n_points, x, table.stride);
      table.weight()[table.n_points++] = w;
    });
  }
}

}  // namespace XDGFIT_DETAIL
