// Finds the region, and the number of the element, at a point of a mesh in 2D or 3D.
#pragma once

#include <span>

#include "xdgfit/geometry/cutting/mesh.hpp"
#include "xdgfit/geometry/cutting/mesh_collar.hpp"

namespace XDGFIT_DETAIL {

inline std::span<const Segment> front_segments(const Mesh<2>& mesh) {
  return {mesh.segments.data(),
          static_cast<std::size_t>(mesh.fronts.first_span(mesh.fronts.n_fronts()))};
}

/// Whether a moving front begins on a side across that axis.
inline bool has_end_across(const Network& fronts, int axis) {
  return !fronts.empty() && !fronts.arcs[0].spline.closed() &&
         fronts.arcs[0].spline.end(0).side.axis == axis;
}

/// Distance from the nearest front, negative upstream.
inline double front_distance(const Mesh<2>& mesh, const Point<2>& x) {
  return signed_distance(front_segments(mesh), x);
}

/// The element that is all of the cell at x, or `none`. Ranks would not agree on that, and find
/// none.
template <int D>
int whole_element_at(const Mesh<D>& mesh, const Point<D>& x) {
  const std::span<const Piece> pieces = pieces_of(mesh.merges, mesh.cells().cell_at(x));
  return !pieces.empty() && !mesh.ranks() && mesh.elements[pieces[0].element].whole
             ? pieces[0].element
             : none;
}

/// The regions beside the front that is nearest to x.
inline Flanks flanks_near(const Mesh<2>& mesh, const Point<2>& x) {
  return mesh.fronts.flanks(
      mesh.fronts.arcs.count() == 1 ? 0 : closest_point(front_segments(mesh), x).segment);
}

/// How far x is outside a patch, along x or y.
inline double distance_to(const Patch<2>& patch, const Curve& segments, const Point<2>& x) {
  const Point<2> inside = clamped(patch.box, x);
  const auto height = [&](const Rim& rim, double flat) {
    if (rim.segment == none) {
      return flat;
    }
    const Segment& s = segments[rim.segment];
    return s.at(MonotonePart{none, rim.t0, rim.t1, s.at(rim.t0), s.at(rim.t1)}.parameter_at(
        s, 0, inside[0]))[1];
  };
  return std::max({norm(x - inside), height(patch.bottom, patch.box.lower[1]) - x[1],
                   x[1] - height(patch.top, patch.box.upper[1])});
}

/// Near a junction, or across a thin body, the nearest front does not tell the region, but the
/// patches do. `none` if they do not either.
inline int region_of_patch(const Mesh<2>& mesh, const Point<2>& x) {
  const int cell = mesh.cells().cell_at(x);
  int region = none;
  double least = HUGE_VAL;
  for (const Piece& piece : pieces_of(mesh.merges, cell)) {
    const Range patches = mesh.elements[piece.element].patches;
    for (int p = patches.begin; p < patches.end; ++p) {
      if (const double gap = distance_to(mesh.patches[p], mesh.segments, x); gap < least) {
        least = gap;
        region = piece.region;
      }
    }
  }
  const double margin = 1e-8 * shortest_side(mesh.cells().domain());
  const Curve& body = mesh.domain->body;
  const bool unsolved = least > margin && !mesh.domain->solve_upstream &&
                        contains(mesh.cells().domain(), x, margin) &&
                        (body.empty() || signed_distance(body, x) < margin);
  return unsolved ? upstream_region : region;
}

inline int region_at(const Mesh<2>& mesh, const Point<2>& x) {
  if (mesh.fronts.empty()) {
    return shocked_region;
  }
  if (const int e = whole_element_at(mesh, x); e != none) {
    return mesh.elements[e].region;
  }
  if (const int region = mesh.fronts.junctions.empty() ? none : region_of_patch(mesh, x);
      region != none) {
    return region;
  }
  if (!has_fronts(mesh.fronts)) {
    return mesh.fronts.arcs[0].regions.right;
  }
  const Flanks flanks = flanks_near(mesh, x);
  return front_distance(mesh, x) >= 0 ? flanks.right : flanks.left;
}

/// The element of a region in the cell at x, else in the nearest cell that has one. If the
/// region has shrunk to nothing, any element.
template <int D>
int cut_element_at(const Mesh<D>& mesh, const Point<D>& x, int region) {
  const CellTree<D>& cells = mesh.cells();
  const int home = cells.cell_at(x);
  if (const Piece* own = find_piece(mesh.merges, home, region)) {
    return own->element;
  }
  int best = 0;
  double least = HUGE_VAL;
  const auto offer = [&](const Piece* piece) {
    if (piece != nullptr && piece->region == region) {
      if (const double distance = norm(centre(cells.cell(piece->cell)) - x); distance < least) {
        best = piece->element;
        least = distance;
      }
    }
  };
  const Box<D> around = widened(cells.cell(home), shortest_side(cells.cell(home)) / 4);
  constexpr double shares[4] = {0, 0.33, 0.67, 1};  // these points meet every cell that touches it
  for (int k = 0; k < 1 << (2 * D); ++k) {
    Point<D> at = around.lower;
    for (int d = 0; d < D; ++d) {
      at[d] += shares[(k >> (2 * d)) % 4] * (around.upper[d] - around.lower[d]);
    }
    offer(find_piece(mesh.merges, cells.cell_at(at), region));
  }
  if (least == HUGE_VAL) {
    for (const Piece& piece : mesh.merges) {
      offer(&piece);
    }
  }
  return best;
}

/// The same, or that of the collar. With `none`, of the region at x.
inline int element_at(const Mesh<2>& mesh, const Point<2>& x, int region = none) {
  const CollarCell cell = mesh.domain->collar.cell_at(x);
  if (cell && (region == none || mesh.elements[element_of(mesh, cell)].region == region)) {
    return element_of(mesh, cell);
  }
  return cut_element_at(mesh, x, region == none ? region_at(mesh, x) : region);
}

template <int D>
  requires(D == 3)
int region_at(const Mesh<D>& mesh, const Point<D>& x) {
  return mesh.fronts.empty() || mesh.fronts.level(x) >= 0 ? shocked_region : upstream_region;
}

template <int D>
  requires(D == 3)
int element_at(const Mesh<D>& mesh, const Point<D>& x, int region = none) {
  return cut_element_at(mesh, x, region == none ? region_at(mesh, x) : region);
}

template <int D>
  requires(D == 3)
double front_distance(const Mesh<D>& mesh, const Point<D>& x) {
  return mesh.fronts.distance(x);
}

}  // namespace XDGFIT_DETAIL
