// Flat pieces that show the cut cells of a 3D mesh: for pictures, not for integrals.
#pragma once

#include <map>

#include "xdgfit/geometry/cutting/mesh_3d.hpp"

namespace XDGFIT_DETAIL {

/// Polyhedra or polygons. Those of one cell share their points.
struct Tessellation {
  List<std::pair<Point<3>, int>> points;  // each with its element
  List<int> corners;
  List<int> ends;  // of each one's corners
};

/// Divides each of this rank's cells behind the front into cubes, and clips those that are cut as
/// tetrahedra.
class Tessellator {
  using Simplex = List<Point<3>>;

 public:
  Tessellator(const Mesh<3>& mesh, int n_parts) : mesh_(mesh) {
    for (const Piece& piece : mesh.merges) {
      element_ = mesh.part.owned(piece.element);
      if (element_ == none) {
        continue;
      }
      box_ = mesh.cells().cell(piece.cell);
      wall_ = mesh.domain->body.in_cell(box_, surface_degree(mesh.segments.degree));
      known_.clear();
      const Grid<3> parts = with_axes(mesh.cells().grid(), [&](int d, const Axis&) {
        return Axis(box_.lower[d], box_.upper[d], n_parts);
      });
      for (int k = 0; k < parts.n_cells(); ++k) {
        add_cube(parts.cell(k));
      }
    }
  }

  Tessellation volume;  // hexahedra and tetrahedra, in VTK's order
  Tessellation wall;    // triangles, without the support
  Tessellation front;

 private:
  [[nodiscard]] double level(bool of_wall, const Point<3>& x) const {
    if (of_wall) {
      return wall_->sign != 0 ? wall_->sign : wall_->level.at(unit_coordinates(box_, x)).first;
    }
    return mesh_.fronts.empty() ? 1 : mesh_.fronts.level(x);
  }

  void add(Tessellation& to, const Simplex& corners) {
    for (const Point<3>& x : corners) {
      const auto [at, added] = known_.try_emplace({&to, x[0], x[1], x[2]}, to.points.count());
      if (added) {
        to.points.push_back({x, element_});
      }
      to.corners.push_back(at->second);
    }
    to.ends.push_back(to.corners.count());
  }

  void add_cube(const Box<3>& cube) {
    Simplex corners;
    for (const int k : {0, 1, 3, 2, 4, 5, 7, 6}) {
      corners.push_back(corner_of(cube, k));
    }
    if (std::ranges::all_of(corners, [&](const Point<3>& x) {
          return level(true, x) >= 0 && level(false, x) >= 0;
        })) {
      add_flat_walls(cube);
      return add(volume, corners);
    }
    for (const auto& [a, b] : {std::pair{1, 3}, {3, 2}, {2, 6}, {6, 4}, {4, 5}, {5, 1}}) {
      for (const Simplex& behind :
           clipped({corners[0], corner_of(cube, a), corner_of(cube, b), corners[6]}, false)) {
        for (Simplex own : clipped(behind, true)) {
          if (dot(cross(own[1] - own[0], own[2] - own[0]), own[3] - own[0]) < 0) {
            std::swap(own[0], own[1]);
          }
          add(volume, own);
        }
      }
    }
  }

  // A wall on the sides of cells cuts none.
  void add_flat_walls(const Box<3>& cube) {
    for (const BoxSide side : box_sides<3>) {
      if (side.coordinate(cube) == side.coordinate(box_) &&
          is_solid_behind(mesh_, side.middle(cube), side.normal<3>())) {
        const auto corner = [&](int k) {
          return corner_of(cube, ((side.high ? 1 : 0) << side.axis) +
                                     (k % 2 << (side.axis + 1) % 3) +
                                     (k / 2 << (side.axis + 2) % 3));
        };
        add_triangle({corner(0), corner(1), corner(3)}, centre(cube), true);
        add_triangle({corner(0), corner(3), corner(2)}, centre(cube), true);
      }
    }
  }

  // The tetrahedra where a level is positive. Adds its zeros to their surface.
  List<Simplex> clipped(Simplex x, bool of_wall) {
    const auto n_inside =
        std::partition(x.begin(), x.end(),
                       [&](const Point<3>& at) { return level(of_wall, at) >= 0; }) -
        x.begin();
    const auto cut = [&](int in, int out) {
      return x[in] +
             find_root([&](double t) { return level(of_wall, x[in] + t * (x[out] - x[in])); }, 0.0,
                       1.0) *
                 (x[out] - x[in]);
    };
    if (n_inside == 0 || n_inside == 4) {
      return n_inside == 0 ? List<Simplex>() : List<Simplex>{x};
    }
    if (n_inside == 1) {
      const Simplex tip{x[0], cut(0, 1), cut(0, 2), cut(0, 3)};
      add_triangle({tip[1], tip[2], tip[3]}, x[0], of_wall);
      return {tip};
    }
    const Simplex p = n_inside == 2
                          ? Simplex{x[0], cut(0, 2), cut(0, 3), x[1], cut(1, 2), cut(1, 3)}
                          : Simplex{x[0], x[1], x[2], cut(0, 3), cut(1, 3), cut(2, 3)};
    add_triangle({p[n_inside == 2 ? 2 : 3], p[4], p[5]}, x[0], of_wall);
    if (n_inside == 2) {
      add_triangle({p[1], p[2], p[4]}, x[0], of_wall);
    }
    return {{p[0], p[1], p[2], p[3]}, {p[1], p[2], p[3], p[4]}, {p[2], p[3], p[4], p[5]}};
  }

  // It faces the gas.
  void add_triangle(Simplex x, const Point<3>& inside, bool of_wall) {
    if (dot(cross(x[1] - x[0], x[2] - x[0]), inside - x[0]) < 0) {
      std::swap(x[0], x[1]);
    }
    const Point<3> middle = unit_coordinates(box_, (1.0 / 3) * (x[0] + x[1] + x[2]));
    if (!of_wall || wall_->lee.c.empty() || wall_->lee.at(middle).first < 0) {
      add(of_wall ? wall : front, x);
    }
  }

  const Mesh<3>& mesh_;
  Box<3> box_;
  std::shared_ptr<const WallCell> wall_;
  int element_ = none;
  std::map<std::tuple<const Tessellation*, double, double, double>, int> known_;
};

}  // namespace XDGFIT_DETAIL
