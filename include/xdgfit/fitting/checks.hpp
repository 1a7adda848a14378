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
    normals.add(mesh.grid().cell_at(segment.at(t)), segment.normal(t));
  }
  normals.close(mesh.grid().n_cells());
  int n_cells = 0;
  for (int cell = 0; cell < mesh.grid().n_cells(); ++cell) {
    n_cells += normals[cell].empty() ? 0 : 1;
    for (const Point<2>& a : normals[cell]) {
      for (const Point<2>& b : normals[cell]) {
        if (dot(a, b) < -0.3) {
          refuse("the body is unresolved near ", centre(mesh.grid().cell(cell)),
                 ": its wall turns back within one cell of size ",
                 shortest_side(mesh.grid().cell(cell)),
                 "; refine the grid, or put a sharp tip on a symmetry line");
        }
      }
    }
  }
  require(mesh.domain->body.empty() || n_cells >= 3, "the body is unresolved: it cuts only ",
          n_cells, " cells; refine the grid");
}

/// Whether the wall turns by more than ten degrees at once, somewhere inside the domain.
inline bool has_corner(const Curve& wall, const Grid<2>& grid) {
  const Segment* before = nullptr;
  for (int i = 0; i < 2 * wall.count(); ++i) {
    const Segment& segment = wall[i % wall.count()];
    const double h = shortest_side(grid.cell(grid.cell_at(segment.begin())));
    if (norm(segment.end - segment.begin()) < 1e-5 * h) {  // a traced corner is cut off this finely
      continue;
    }
    if (before != nullptr && norm(before->end - segment.begin()) < 1e-3 * h &&
        dot(before->normal(1), segment.normal(0)) < 0.985 &&
        contains(grid.domain(), segment.begin(), -1e-3 * h)) {
      return true;
    }
    before = &segment;
  }
  return false;
}

/// Fails if the flow through a supersonic outflow is not supersonic.
template <Equations E>
void check_outflow(const Model<E>& model, const Space<E::dimension>& space, const List<double>& u) {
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
      fail(Status::subsonic_outflow, "the outflow on the ",
           side_names.at(static_cast<std::size_t>(face.tag)), " is not supersonic at ", face.from,
           ", where the flow has ", describe(model.equations, mean),
           "; move that boundary downstream, or give it another condition");
    }
  }
}

/// Fails if shocked flow touches a side that has no condition, or one that imposes the undisturbed
/// stream and can make it felt.
template <Equations E>
void check_room(const Model<E>& model, const Iterate<E::dimension>& at) {
  const Mesh<E::dimension>& mesh = at.space->mesh();
  for (const int f : at.space->special_faces()) {
    const Face<E::dimension>& face = mesh.faces[f];
    if (face.kind != FaceKind::boundary || !model.upstream || mesh.fronts.empty()) {
      continue;
    }
    const BoundaryData<E>& boundary = model.boundary(face);
    const bool unset = boundary.kind == BoundaryKind::upstream;
    const bool felt =
        boundary.given.constant() && boundary.given.constant() == model.upstream.constant() &&
        model.equations.wave_speeds(trace_on<E::n_variables>(*at.space, at.u, f, 0), face.normal)
                .slowest < 0;
    if (unset || felt) {
      const std::string_view side = side_names.at(static_cast<std::size_t>(face.tag));
      fail(Status::front_left_domain, "the domain is too small for the shock, which reaches the ",
           side, " boundary at ", face.from, "; enlarge the domain on that side",
           unset ? message(", or set boundaries.", side, ", which has no condition") : "");
    }
  }
}

/// Whether a standing shock can join the two states: its characteristics run into it from both
/// sides.
template <Equations E>
bool compressive(const Model<E>& model, const State<E>& upstream, const State<E>& downstream,
                 const Point<E::dimension>& normal) {
  return model.equations.wave_speeds(upstream, normal).slowest > 1e-5 * model.speed &&
         model.equations.wave_speeds(downstream, normal).slowest < -1e-5 * model.speed;
}

/// Fails unless the fitted front is a shock at rest, whatever the indicator says.
template <Equations E>
void check_shock(const Model<E>& model, const Iterate<E::dimension>& at, double time) {
  double length = 0;
  double shocked = 0;
  double speed = 0;
  for (const CutCell<E>& cell :
       cut_cells(model.equations, *at.space, at.u, model.upstream, time, 1)) {
    length += cell.length;
    shocked += compressive(model, cell.upstream.trace, cell.downstream.trace, cell.normal)
                   ? cell.length
                   : 0;
    speed += cell.length *
             model.equations.shock(cell.upstream.trace, cell.downstream.trace, cell.normal).speed;
  }
  if (shocked < length / 2) {
    fail(Status::wrong_position,
         "the front came to rest where the flow has no shock; give a guess closer to the shock");
  }
  // In 2D the speed vanishes only to the order of the method.
  if (std::abs(speed) > (E::dimension == 1 ? 1e-4 : 1e-2) * length * model.speed) {
    fail(Status::wrong_position, "the indicator vanishes, but the shock there moves at ",
         speed / length, "; use an indicator that is zero only for a shock at rest");
  }
}

}  // namespace xdgfit::detail
