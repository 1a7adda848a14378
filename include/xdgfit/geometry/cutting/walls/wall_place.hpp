// A place on the walls of a mesh, and how it is read from the points of its face.
#pragma once

#include "xdgfit/core/dense.hpp"
#include "xdgfit/core/errors.hpp"
#include "xdgfit/geometry/cutting/mesh.hpp"

namespace XDGFIT_DETAIL {

struct WallPlace {
  int face;
  double share;  // of the way along that
  Point<2> x;
  Point<2> normal;
  int mirror = none;      // as its station's
  bool is_image = false;  // of the point that was asked for, in the domain's bottom

  /// Of the face's Gauss points, which have these areas, in the polynomial through them. Beside a
  /// mirror it is the least-squares fit by even powers (`parity` 0) or by odd ones. Where a stream
  /// stagnates, its velocity's error is large against itself, and the other powers hold most of
  /// that.
  [[nodiscard]] List<double> weights(const List<double>& areas, int parity) const {
    const GaussRule& rule = gauss_rule(areas.count());
    if (mirror != none) {
      return fitted(rule, areas, parity);
    }
    List<double> all(rule.n, 1.0);
    for (int i = 0; i < rule.n * rule.n; ++i) {
      if (const int q = i / rule.n, other = i % rule.n; q != other) {
        all[q] *= (share - rule.node[other]) / (rule.node[q] - rule.node[other]);
      }
    }
    return all;
  }

 private:
  [[nodiscard]] List<double> fitted(const GaussRule& rule, const List<double>& areas,
                                    int parity) const {
    const int n_terms = std::max((rule.n - 1 - parity) / 2, 2);
    const auto term = [&](int k, double t) { return std::pow(t - mirror, 2 * k + parity); };
    SmallSystem system(n_terms);
    for (int k = 0; k < n_terms; ++k) {
      system.right_side(k) = term(k, share);
      for (int i = 0; i < n_terms * rule.n; ++i) {
        system.at(k, i / rule.n) += areas[i % rule.n] * term(k, rule.node[i % rule.n]) *
                                    term(i / rule.n, rule.node[i % rule.n]);
      }
    }
    const List<double> factors = system.solve();
    List<double> all(rule.n);
    for (int i = 0; i < n_terms * rule.n; ++i) {
      const int q = i % rule.n;
      all[q] += areas[q] * factors[i / rule.n] * term(i / rule.n, rule.node[q]);
    }
    return all;
  }
};

/// The one nearest to x. Below a body that stands on the domain's bottom, x stands for its mirror
/// image. Throws InputError if there is no wall.
inline WallPlace wall_place(const Mesh<2>& mesh, const Point<2>& x) {
  require(finite(x), "the point is ", x, "; give finite coordinates");
  const List<int> faces = wall_faces(mesh);
  require(!faces.empty(), "the flow has no wall; give the problem a body");
  const Box<2> box = mesh.cells().domain();
  const double bottom = box.lower[1];
  bool is_image = false;
  Curve arcs;
  for (const int f : faces) {
    const Face<2>& face = mesh.faces[f];
    is_image = is_image ||
               (x[1] < bottom && std::min(face.from[1], face.to[1]) - bottom <= 1e-9 * face.size());
    arcs.push_back(part_of(mesh.segments[face.arc.segment],
                           {none, face.arc.t0, face.arc.t1, face.from, face.to}));
  }
  const auto [k, t] = closest_point(arcs, is_image ? Point<2>{x[0], 2 * bottom - x[1]} : x);
  const CollarCell& cell = mesh.elements[mesh.faces[faces[k]].left].collar;
  // A place that is on the mirror but for round-off has no odd part at all.
  return {faces[k],          std::abs(t - std::round(t)) < 1e-9 ? std::round(t) : t, arcs[k].at(t),
          arcs[k].normal(t), cell ? mesh.domain->collar[cell.station].mirror : none, is_image};
}

}  // namespace XDGFIT_DETAIL
