// High-order quadrature on a 3D cell cut by a level set, free of any equations.
#pragma once

#include <limits>
#include <vector>

#include "xdgfit/geometry/cells/box_side.hpp"
#include "xdgfit/geometry/implicit/height_rules.hpp"
#include "xdgfit/geometry/level_set.hpp"
#include "xdgfit/geometry/solids/axes.hpp"

namespace xdgfit {

/// A quadrature point of a volume.
struct VolumePoint {
  Point<3> position;  ///< Where to evaluate.
  double weight;      ///< Positive.
};

/// A quadrature point of a surface in space.
struct SurfacePoint3 {
  Point<3> position;  ///< Where to evaluate.
  double weight;      ///< Positive.
  Point<3> normal;    ///< Of unit length, from inside to outside.
};

/// The rules of one 3D cell.
struct CutCellRule3 {
  std::vector<VolumePoint> inside;     ///< Where the level set is negative.
  std::vector<VolumePoint> outside;    ///< Where it is not.
  std::vector<SurfacePoint3> surface;  ///< Between the two. A surface on a face counts once.
};

/// Makes the rules of one cell after another, reusing its storage.
class CutCellQuadrature3 {
 public:
  /// With n Gauss points per direction: order 2 n. Throws InputError unless n is 1 to 16.
  explicit CutCellQuadrature3(int n_points)
      : settings_{n_points, 0.5, 4 + 2 * n_points},
        tolerance_(std::max(1e-13, std::pow(0.1, 2 * n_points + 2))) {
    detail::require(n_points >= 1 && n_points <= detail::max_gauss_points,
                    "the number of quadrature points is ", n_points, "; give 1 to ",
                    detail::max_gauss_points);
  }

  /// The rules for a cell, valid until the next call. Polynomials stand in for the level set, on up
  /// to 512 parts of the cell, so an edge is rounded at that scale. Throws InputError, naming the
  /// place, if the level set is not finite.
  template <LevelSet<3> F>
  const CutCellRule3& operator()(const F& level_set, const Box<3>& cell) {
    if (!(detail::shortest_side(cell) > 0) || !detail::finite(cell.upper - cell.lower)) {
      detail::refuse("the cell runs from ", cell.lower, " to ", cell.upper,
                     "; give finite corners with lower < upper");
    }
    points_.inner.clear();
    points_.zeros.clear();
    add(
        [&](const Point<3>& x) -> double {
          const double value = level_set(x);
          if (!std::isfinite(value)) {
            detail::refuse("the level set is ", value, " at ", x, "; give a finite one");
          }
          return value;
        },
        cell, 0);
    rule_.inside.clear();
    rule_.outside.clear();
    rule_.surface.clear();
    for (const auto& point : points_.inner) {
      (point.signs != 0 ? rule_.inside : rule_.outside).push_back({point.x, point.weight});
    }
    for (const auto& point : points_.zeros) {
      rule_.surface.push_back({point.x, norm(point.area), detail::unit(point.area)});
    }
    return rule_;
  }

 private:
  static constexpr int most_halvings = 3;
  static constexpr int proof_depth = 60;

  // With the lowest degree that follows f at three other points; else on each eighth of the box.
  template <LevelSet<3> F>
  void add(const F& f, const Box<3>& box, int depth) {
    using namespace detail;
    for (int degree = 2;; degree += 2) {
      Level<3> level{Bernstein<3>::through(f, box, degree), 1};
      const auto [least, most] = std::ranges::minmax(level.f.c);
      const double size = std::max(most, -least);
      double error = 0;
      for (const Point<3>& s :
           {Point<3>{0.07, 0.31, 0.88}, {0.43, 0.94, 0.19}, {0.77, 0.58, 0.04}}) {
        const Point<3> x{std::lerp(box.lower[0], box.upper[0], s[0]),
                         std::lerp(box.lower[1], box.upper[1], s[1]),
                         std::lerp(box.lower[2], box.upper[2], s[2])};
        error = std::max(error, std::abs(level.f.at(s).first - f(x)));
      }
      const bool clear = std::max(least, -most) > std::max(8 * error, (most - least) / 8);
      if (error <= tolerance_ * size || clear ||
          (degree == max_level_degree && depth == most_halvings)) {
        level.slack = 0.1 * tolerance_ * size;
        if (depth < most_halvings && is_faint(level, size)) {
          break;
        }
        add_faces(level, box);
        HeightQuadrature<3>(settings_, true, points_).add({std::move(level)}, box);
        return;
      }
      if (degree == max_level_degree) {
        break;
      }
    }
    for (int k = 0; k < 8; ++k) {
      Box<3> part = no_box<3>();
      enclose(part, centre(box));
      enclose(part, corner_of(box, k));
      add(f, part, depth + 1);
    }
  }

  // Whether it passes zero by so little that the round-off of its greater values blurs the surface.
  [[nodiscard]] bool is_faint(const detail::Level<3>& level, double size) const {
    const double blur = std::numeric_limits<double>::epsilon() * size / tolerance_;
    return level.f.sign(blur, proof_depth) != 0 && level.f.sign(level.slack, proof_depth) == 0;
  }

  // A surface that lies on a side belongs to the box that is inside.
  void add_faces(const detail::Level<3>& level, const Box<3>& box) {
    using namespace detail;
    for (const BoxSide side : box_sides<3>) {
      const auto [least, most] = std::ranges::minmax(level.f.on_side(side.axis, side.high).c);
      if (std::max(most, -least) <= level.slack && level.f.sign(level.slack, proof_depth) < 0) {
        HeightRule<2> flat;
        HeightQuadrature<2>(settings_, false, flat).add({}, without_axis(box, side.axis));
        for (const auto& point : flat.inner) {
          points_.zeros.push_back({with_axis(point.x, side.axis, side.coordinate(box)),
                                   point.weight * side.normal<3>(), 1, 0});
        }
      }
    }
  }

  detail::HeightSettings settings_;
  double tolerance_;  // of a polynomial, over its size
  detail::HeightRule<3> points_;
  CutCellRule3 rule_;
};

}  // namespace xdgfit
