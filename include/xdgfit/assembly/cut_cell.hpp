// The view of a cut cell that the paper's indicators work on.
#pragma once

#include <numeric>
#include <vector>

#include "xdgfit/assembly/model.hpp"

namespace xdgfit {

/// One side of a cut cell. After agglomeration the side includes the cell that it merged with.
template <Equations E>
struct CutCellSide {
  State<E> trace;            ///< On the front.
  State<E> mean;             ///< Over this side: the P0 projection.
  State<E> background_mean;  ///< Of this side's polynomial, over the whole background cell.
  State<E> near_band;        ///< The mean of the cell Options::near_band cells further out.
};

/// A cell that a front cuts.
template <Equations E>
struct CutCell {
  E equations;                   ///< The problem's equations.
  CutCellSide<E> upstream;       ///< Ahead of the shock.
  CutCellSide<E> downstream;     ///< Behind it.
  Point<E::dimension> position;  ///< Of the front.
  Point<E::dimension> normal;    ///< Of unit length, pointing downstream.
  double length;                 ///< Of the front in this cell; 1 in 1D, and its area in 3D.
};

}  // namespace xdgfit

namespace XDGFIT_DETAIL {

/// The element `width` steps from e in a direction, on the same side of all fronts.
template <int D>
int element_beyond(const Space<D>& space, int e, const Point<D>& direction, int width) {
  for (int step = 0; step < width; ++step) {
    double best = 0;
    int next = e;
    for (const FaceSide entry : space.faces_of(e)) {
      const Face<D>& face = space.mesh().faces[entry.face];
      const double opening = entry.sign() * dot(face.normal, direction) * face.size();
      if (face.kind == FaceKind::interior && opening > best) {
        best = opening;
        next = face.element(1 - entry.side);
      }
    }
    e = next;
  }
  return e;
}

/// One view for each of this rank's faces of a shock. `upstream` stands in for a side without
/// unknowns.
template <Equations E>
std::vector<CutCell<E>> cut_cells(const E& equations, const Space<E::dimension>& space,
                                  const List<double>& u, const Field<E>& upstream, double time,
                                  int near_band) {
  constexpr int dim = E::dimension;
  constexpr int n = E::n_variables;
  const Mesh<dim>& mesh = space.mesh();
  const auto mean = [&](int e) { return load_vector<n>(&u[Offset{e} * space.n_modes() * n]); };
  const auto side = [&](int e, const Point<dim>& x, const Point<dim>& outward) -> CutCellSide<E> {
    if (e == none) {
      const State<E> state = upstream(x, time);
      return {state, state, state, state};
    }
    const Box<dim> cell = mesh.cells().cell(mesh.cells().cell_at(x));
    State<E> background;
    for_each_point(Patch<dim>{cell}, mesh.segments, space.degree() + 1, 0,
                   [&](const Point<dim>& at, double w) {
                     background += (w / measure(cell)) * space.template evaluate<n>(u, e, at);
                   });
    return {space.template evaluate<n>(u, e, x), mean(e), background,
            mean(element_beyond(space, e, outward, near_band))};
  };
  std::vector<CutCell<E>> cells;
  for (const int f : space.special_faces()) {
    if (const Face<dim>& face = mesh.faces[f];
        face.kind == FaceKind::front && role_of(mesh, face) == Role::shock && mesh.owns(face)) {
      const FacePoint<dim>& point = space.point(f, space.face(f).n_points / 2);
      const List<double> areas = dim == 3 ? space.face_areas(f) : List<double>{face.size()};
      cells.push_back({equations, side(face.left, point.x, -point.normal),
                       side(face.right, point.x, point.normal), point.x, point.normal,
                       std::accumulate(areas.begin(), areas.end(), 0.0)});
    }
  }
  return cells;
}

}  // namespace XDGFIT_DETAIL
