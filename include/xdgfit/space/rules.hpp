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
    table.weight()[q] = 1;
    for (int d = 0; d < D; ++d) {
      const int i = d == 0 ? q % rule.n : q / rule.n;
      table.coordinate(d)[q] = 2 * rule.node[i] - 1;
      table.weight()[q] *= rule.weight[i];
    }
  }
}

/// Repeats a 1D rule on each stretch between the area's kinks.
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

/// Writes the rule of a cut element in global coordinates, and returns its own frame.
inline Frame<2> fill_cut_rule(int n, const Mesh<2>& mesh, int e, VolumeTable<2, double>& table) {
  table.n_points = 0;
  const Point<2> origin = mesh.patches[mesh.elements[e].patches.begin].box.lower;
  double moment[6] = {};
  for (int p = mesh.elements[e].patches.begin; p < mesh.elements[e].patches.end; ++p) {
    for_each_point(mesh.patches[p], mesh.segments, n, 1, [&](const Point<2>& x, double w) {
      store_vector(table.coordinate(0) + table.n_points, x, table.stride);
      table.weight()[table.n_points++] = w;
      const double a = x[0] - origin[0];
      const double b = y_of(x) - y_of(origin);
      store_vector(moment,
                   load_vector<6>(moment) + w * Vector<double, 6>{1, a, b, a * a, a * b, b * b});
    });
  }
  const Vector<double, 6> mean = (1 / moment[0]) * load_vector<6>(moment);
  const double xx = mean[3] - mean[1] * mean[1];
  const double shear = (mean[4] - mean[1] * mean[2]) / xx;
  const double yy = mean[5] - mean[2] * mean[2] - shear * shear * xx;
  const double across = 1 / std::sqrt(3 * yy);
  return {origin + Point<2>{mean[1], mean[2]},
          {{1 / std::sqrt(3 * xx), 0}, {-shear * across, across}}};
}

}  // namespace XDGFIT_DETAIL
