// Checks that a problem can be solved on its grid, and that a result is what it claims to be.
#pragma once

#include "xdgfit/fitting/run.hpp"

namespace xdgfit::detail {

/// Refuses a body that has both its sides in one cell, where one polynomial would join them.
inline void require_resolved(const Mesh<2>& mesh) {
  Buckets<Point<2>> normals;
  for (const int f : wall_faces(mesh)) {
    const Face<2>& face = mesh.faces[f];
    const Segment& segment = mesh.segments[face.arc.segment];
    const double t = (face.arc.t0 + face.arc.t1) / 2;
    normals.add(mesh.cells().cell_at(segment.at(t)), segment.normal(t));
  }
  normals.close(mesh.cells().n_cells());
  int n_cells = 0;
  for (int cell = 0; cell < mesh.cells().n_cells(); ++cell) {
    n_cells += normals[cell].empty() ? 0 : 1;
    for (const Point<2>& a : normals[cell]) {
      for (const Point<2>& b : normals[cell]) {
        if (dot(a, b) < -0.3) {
          refuse("the body is unresolved near ", centre(mesh.cells().cell(cell)),
                 ": its wall turns back within one cell of size ",
                 shortest_side(mesh.cells().cell(cell)),
                 "; refine the grid, or put a sharp tip on a symmetry line");
        }
      }
    }
  }
  require(mesh.domain->body.empty() || n_cells >= 3, "the body is unresolved: it cuts only ",
          n_cells, " cells; refine the grid");
}

/// Whether the wall turns by more than ten degrees at once, somewhere inside the domain.
inline bool has_corner(const Curve& wall, const CellTree<2>& cells) {
  const Segment* before = nullptr;
  for (int i = 0; i < 2 * wall.count(); ++i) {
    const Segment& segment = wall[i % wall.count()];
    const double h = spacing_at(cells, segment.begin());
    if (norm(segment.end - segment.begin()) < 1e-5 * h) {  // a traced corner is cut off this finely
      continue;
    }
    if (before != nullptr && norm(before->end - segment.begin()) < 1e-3 * h &&
        dot(before->normal(1), segment.normal(0)) < 0.985 &&
        contains(cells.domain(), segment.begin(), -1e-3 * h)) {
      return true;
    }
    before = &segment;
  }
  return false;
}

/// Finds flow through a supersonic outflow that is not supersonic.
template <Equations E>
Fault check_outflow(const Model<E>& model, const Space<E::dimension>& space,
                    const List<double>& u) {
  for (const int f : space.special_faces()) {
    const Face<E::dimension>& face = space.mesh().faces[f];
    if (face.kind != FaceKind::boundary ||
        model.boundary(face).kind != BoundaryKind::supersonic_outflow) {
      continue;
    }
    State<E> mean;
    for (int q = 0; q < space.face(f).n_points; ++q) {
      mean += (1.0 / space.face(f).n_points) * trace_on<E::n_variables>(space, u, f, 0, q);
    }
    // A choked exit hovers about the sonic speed, so a small margin tells it apart.
    const auto speeds = model.equations.wave_speeds(mean, face.normal);
    if (speeds.slowest < 1e-3 * (speeds.fastest - speeds.slowest)) {
      return failure_of(Status::subsonic_outflow, "the outflow on the ", face.side.name(),
                        " is not supersonic at ", face.from, ", where the flow has ",
                        describe(model.equations, mean),
                        "; move that boundary downstream, or give it another condition");
    }
  }
  return {};
}

/// Whether a standing shock can join the two states: its characteristics run into it from both
/// sides.
template <Equations E>
bool compressive(const Model<E>& model, const State<E>& upstream, const State<E>& downstream,
                 const Point<E::dimension>& normal) {
  return model.equations.wave_speeds(upstream, normal).slowest > 1e-5 * model.speed &&
         model.equations.wave_speeds(downstream, normal).slowest < -1e-5 * model.speed;
}

}  // namespace xdgfit::detail
