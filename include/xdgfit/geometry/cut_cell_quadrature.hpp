// High-order quadrature on a cell cut by a level set, free of any equations.
#pragma once

#include <cmath>
#include <vector>

#include "xdgfit/geometry/curves/contour.hpp"
#include "xdgfit/geometry/cutting/patch.hpp"

namespace xdgfit {

/// A quadrature point of an area.
struct AreaPoint {
  Point<2> position;  ///< Where to evaluate.
  double weight;      ///< Positive.
};

/// A quadrature point of a contour.
struct SurfacePoint {
  Point<2> position;  ///< Where to evaluate.
  double weight;      ///< Positive.
  Point<2> normal;    ///< Of unit length, from inside to outside.
};

/// The rules of one cell.
struct CutCellRule {
  std::vector<AreaPoint> inside;      ///< Where the level set is negative.
  std::vector<AreaPoint> outside;     ///< Where it is not.
  std::vector<SurfacePoint> surface;  ///< Between the two. A contour on a face counts once.
};

/// Makes the rules of one cell after another, reusing its storage.
class CutCellQuadrature {
 public:
  /// With n Gauss points per direction: order 2 n. Throws InputError unless n is 1 to 16.
  explicit CutCellQuadrature(int n_points) : n_points_(n_points) {
    detail::require(n_points >= 1 && n_points <= detail::max_gauss_points,
                    "the number of quadrature points is ", n_points, "; give 1 to ",
                    detail::max_gauss_points);
    patch_points_.resize(detail::Offset{n_points} * n_points);
    tolerance_ = std::max(1e-13, std::pow(0.1, 2 * n_points + 2));
  }

  /// The rules for a cell, valid until the next call. Throws InputError, naming the cell, if the
  /// contour branches or the level set is not finite.
  template <LevelSet<2> F>
  const CutCellRule& operator()(const F& level_set, const Box<2>& cell) {
    if (!(detail::shortest_side(cell) > 0) || !detail::finite(cell.upper - cell.lower)) {
      detail::refuse("the cell runs from ", cell.lower, " to ", cell.upper,
                     "; give finite corners with lower < upper");
    }
    tracer_.trace(level_set, cell, {2, 2}, tolerance_, contour_);
    add_surface();
    rule_.inside.clear();
    rule_.outside.clear();
    strips_.cut(cell, arcs_, contour_, [&](const auto& patch, const auto& arcs, int below) {
      const auto side = detail::side_in_strip(arcs, below, [](int) { return true; });
      const bool inside =
          side.segment == detail::none ? level_set(detail::centre(patch.box)) < 0 : !side.right;
      auto& points = inside ? rule_.inside : rule_.outside;
      AreaPoint* next = patch_points_.data();
      detail::for_each_point(patch, contour_, n_points_, 0,
                             [&](const Point<2>& x, double w) { *next++ = {x, w}; });
      points.insert(points.end(), patch_points_.data(), next);
    });
    return rule_;
  }

 private:
  void add_surface() {
    const detail::GaussRule& gauss = detail::gauss_rule(n_points_);
    arcs_.clear();
    rule_.surface.clear();
    for (int i = 0; i < contour_.count(); ++i) {
      const detail::Segment& segment = contour_[i];
      detail::split_monotone(segment, i,
                             [&](const detail::MonotonePart& arc) { arcs_.push_back(arc); });
      for (int q = 0; q < gauss.n; ++q) {
        const auto [x, tangent] = segment.with_tangent(gauss.node[q]);
        const double length = norm(tangent);
        rule_.surface.push_back(
            {x, gauss.weight[q] * length, (1 / length) * detail::right_of(tangent)});
      }
    }
  }

  int n_points_;
  double tolerance_ = 0;
  detail::ContourTracer tracer_;
  detail::StripCutter strips_;
  detail::Curve contour_;
  detail::List<detail::MonotonePart> arcs_;
  detail::List<AreaPoint> patch_points_;
  CutCellRule rule_;
};

}  // namespace xdgfit
