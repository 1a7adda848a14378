// Checks that a problem can be solved on its grid, and that a result is what it claims to be.
#pragma once

#include <map>

#include "xdgfit/fitting/run.hpp"

namespace xdgfit::detail {

/// Refuses a body that has both its sides in one cell, where one polynomial would join them.
inline void require_resolved(const Mesh<2>& mesh) {
  std::map<int, List<Point<2>>> normals;  // of each cell
  for (const int f : wall_faces(mesh)) {
    const Face<2>& face = mesh.faces[f];
    const Segment& segment = mesh.segments[face.arc.segment];
    const double t = (face.arc.t0 + face.arc.t1) / 2;
    const int cell = mesh.cells().cell_at(segment.at(t));
    for (const Point<2>& other : normals[cell]) {
      if (dot(other, segment.normal(t)) < -0.3) {
        refuse("the body is unresolved near ", centre(mesh.cells().cell(cell)),
               ": its wall turns back within one cell of size ",
               spacing_at(mesh.cells(), segment.at(t)),
               "; refine the grid, or put a sharp tip on a symmetry line or outside the domain");
      }
    }
    normals[cell].push_back(segment.normal(t));
  }
  const std::size_t n_cells = normals.size();
  require(mesh.domain->body.empty() || n_cells >= 3, "the body is unresolved: it cuts only ",
          n_cells, " cells; refine the grid");
}

/// Finds flow through a supersonic outflow or an open side that is not supersonic. Only a steady
/// flow may cross a supersonic outflow so obliquely that sound could come in.
template <Equations E>
Fault check_outflow(const Model<E>& model, const Space<E::dimension>& space, const List<double>& u,
                    bool steady = true) {
  for (const int f : space.special_faces()) {
    const Face<E::dimension>& face = space.mesh().faces[f];
    if (face.kind != FaceKind::boundary || !model.lets_out(face.side)) {
      continue;
    }
    State<E> mean;
    for (int q = 0; q < space.face(f).n_points; ++q) {
      mean += (1.0 / space.face(f).n_points) * trace_on<E::n_variables>(space, u, f, 0, q);
    }
    const Point<E::dimension> along = heading(model.equations, mean);
    const bool oblique = (E::dimension == 2 && model.boundary(face).kind == BoundaryKind::open) ||
                         (steady && dot(along, face.normal) > 0);
    // A choked exit hovers about the sonic speed, so a small margin tells it apart.
    const auto speeds = model.equations.wave_speeds(mean, oblique ? along : face.normal);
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
