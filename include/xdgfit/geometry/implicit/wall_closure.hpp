// Makes the faces of each 3D element a closed surface.
#pragma once

#include "xdgfit/geometry/implicit/cell_rules.hpp"

namespace XDGFIT_DETAIL {

/// Where cells of two sizes meet, their polynomials leave a gap in the wall, and a uniform
/// pressure would push the gas. So each element's wall is tilted until its faces close.
inline void close_walls(Mesh<3>& mesh) {
  List<CutPoint>& points = mesh.segments.points;
  constexpr double most_tilt = 0.1;
  List<Point<3>> gaps(mesh.elements.count());
  List<double> walls(mesh.elements.count());
  for (const Face<3>& face : mesh.faces) {
    Point<3> sum = face.points.count() == 0 ? face.size() * face.normal : Point<3>{};
    for (int q = face.points.begin; q < face.points.end; ++q) {
      sum += points[q].weight * points[q].normal;
      if (face.kind == FaceKind::wall) {
        walls[face.left] += points[q].weight;
      }
    }
    for (int side = 0; side < 2; ++side) {
      if (face.element(side) != none) {
        gaps[face.element(side)] += (side == 0 ? 1 : -1) * sum;
      }
    }
  }
  for (const Face<3>& face : mesh.faces) {
    for (int q = face.points.begin; q < face.points.end && face.kind == FaceKind::wall; ++q) {
      const Point<3>& gap = gaps[face.left];
      CutPoint& point = points[q];
      const Point<3> normal =
          point.normal - (1 / std::max(walls[face.left], norm(gap) / most_tilt)) * gap;
      point = {point.x, unit(normal), point.weight * norm(normal), point.share};
    }
  }
}

}  // namespace XDGFIT_DETAIL
