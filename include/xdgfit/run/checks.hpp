// Checks that a problem can be solved on its grid, and that a result is what it claims to be.
#pragma once

#include <map>

#include "xdgfit/solution.hpp"

namespace XDGFIT_DETAIL {

/// Within so many of the smallest cells, a thin edge may have both its sides in one.
inline constexpr double edge_reach = 10;

/// A point of a wall, and its normal into the body.
struct WallSpot {
  Point<2> x;
  Point<2> normal;
};

/// Whether a body lies between two opposed spots of a cell, and is thin. Behind a corner it soon
/// gets thicker than the cell.
inline bool is_thin_between(const Curve& body, const WallSpot& a, const WallSpot& b, double cell) {
  if (dot(a.normal, b.x - a.x) < 0 && dot(b.normal, a.x - b.x) < 0) {  // a gap
    return false;
  }
  const Point<2> inwards = a.normal + b.normal;
  for (int k = 1; k <= edge_reach && norm(inwards) > 1 / edge_reach; ++k) {
    if (signed_distance(body, 0.5 * (a.x + b.x) + (k * cell) * unit(inwards)) > cell / 2) {
      return false;
    }
  }
  return true;
}

/// Calls visit(cell, a, b) for any two spots of the wall in one piece of a cell that face away from
/// each other, or towards each other. Returns the number of pieces at the wall.
template <std::invocable<int, const WallSpot&, const WallSpot&> Visit>
std::size_t for_each_opposed(const Mesh<2>& mesh, const Visit& visit) {
  constexpr double opposed = -0.3;                      // the cosine of 107 degrees
  std::map<std::pair<int, int>, List<WallSpot>> spots;  // of each piece
  for (const int f : wall_faces(mesh)) {
    const Face<2>& face = mesh.faces[f];
    const Segment& segment = mesh.segments[face.arc.segment];
    const double t = (face.arc.t0 + face.arc.t1) / 2;
    const WallSpot spot{segment.at(t), segment.normal(t)};
    const int cell = mesh.cells().cell_at(spot.x);
    List<WallSpot>& own = spots[{cell, mesh.elements[face.left].region}];
    for (const WallSpot& other : own) {
      if (dot(spot.normal, other.normal) < opposed) {
        visit(cell, spot, other);
      }
    }
    own.push_back(spot);
  }
  return spots.size();
}

/// Whether a spot of a cell that has been split is within `reach` of a sharp edge.
inline bool is_at_edge(const Mesh<2>& mesh, int cell, const WallSpot& spot, double reach) {
  return mesh.cells().key(cell).level > 0 &&
         std::ranges::any_of(mesh.domain->damping.points,
                             [&](const Point<2>& edge) { return norm(edge - spot.x) < reach; });
}

/// Finds a thin body that has both its sides in one piece, where one polynomial would join them.
inline Fault check_resolved(const Mesh<2>& mesh) {
  if (!mesh.domain->collar.empty()) {
    return {};
  }
  std::optional<Box<2>> thin;
  const std::size_t n_pieces =
      for_each_opposed(mesh, [&](int cell, const WallSpot& a, const WallSpot& b) {
        const double size = longest_side(mesh.cells().cell(cell));
        if (!thin && !is_at_edge(mesh, cell, a, edge_reach * size) &&
            !is_at_edge(mesh, cell, b, edge_reach * size) &&
            is_thin_between(mesh.domain->body, a, b, size)) {
          thin = mesh.cells().cell(cell);
        }
      });
  if (thin) {
    return failure_of(Status::unresolved, "the body is unresolved near ", centre(*thin),
                      ": it is so thin that both its sides lie in one cell of size ",
                      spacing_at(mesh.cells(), centre(*thin)),
                      "; refine the grid, or end the domain ahead of that place");
  }
  if (!mesh.domain->body.empty() && mesh.fronts.junctions.empty() &&
      mesh.domain->damping.points.empty() && n_pieces < 3) {
    return failure_of(Status::unresolved, "the body is unresolved: it cuts only ", n_pieces,
                      " cells; refine the grid");
  }
  return {};
}

/// Whether an element at the exit is on the wall of a 3D body that ends there. The entropy layer
/// may be subsonic, and then chokes at the exit as it would at the edge of the base.
template <int D>
bool is_at_base_edge([[maybe_unused]] const Space<D>& space, [[maybe_unused]] int e) {
  if constexpr (D == 3) {
    return space.mesh().domain->body.mount().extended &&
           std::ranges::any_of(space.faces_of(e), [&](FaceSide entry) {
             return space.mesh().faces[entry.face].kind == FaceKind::wall;
           });
  }
  return false;
}

/// Finds flow through a supersonic outflow or an open side that is not supersonic. Only a steady
/// flow may cross a supersonic outflow so obliquely that sound could come in. If it crosses
/// far from head-on, its Mach number must exceed 1 by `slant_margin`.
template <Equations E>
Fault check_outflow(const Model<E>& model, const Space<E::dimension>& space, const List<double>& u,
                    bool steady = true, double slant_margin = 0) {
  constexpr double head_on = 0.8;  // the cosine of 37 degrees from the normal
  for (const int f : space.special_faces()) {
    const Face<E::dimension>& face = space.mesh().faces[f];
    if (face.kind != FaceKind::boundary || !model.lets_out(face) ||
        (face.in_collar && model.viscous)) {
      continue;
    }
    if constexpr (E::dimension == 1) {
      if (is_void(space.mesh().fronts, space.mesh().elements[face.left].region)) {
        continue;
      }
    }
    if (is_at_base_edge(space, face.left)) {
      continue;
    }
    State<E> mean;
    for (int q = 0; q < space.face(f).n_points; ++q) {
      mean += (1.0 / space.face(f).n_points) * trace_on<E::n_variables>(space, u, f, 0, q);
    }
    const Point<E::dimension> along = heading(model.equations, mean);
    const bool oblique = (E::dimension > 1 && model.boundary(face).kind == BoundaryKind::open) ||
                         (steady && dot(along, face.normal) > 0);
    // A choked exit hovers about the sonic speed, so a small margin tells it apart.
    const auto speeds = model.equations.wave_speeds(mean, oblique ? along : face.normal);
    const double margin = 2e-3 + (dot(along, face.normal) < head_on ? slant_margin : 0);
    if (speeds.slowest < margin * (speeds.fastest - speeds.slowest) / 2) {
      return failure_of(Status::subsonic_outflow, "the outflow on the ", face.side.name(),
                        slant_margin > 0 ? " is barely supersonic at " : " is not supersonic at ",
                        face.from, ", where the flow has ", describe(model.equations, mean),
                        "; move that boundary downstream, or give it another condition");
    }
  }
  return {};
}

/// Finds gas for which its model does not hold: in the elements' means, and on walls and fronts,
/// where it is hottest.
template <Equations E>
Fault check_range([[maybe_unused]] const Model<E>& model,
                  [[maybe_unused]] const Space<E::dimension>& space,
                  [[maybe_unused]] const List<double>& u) {
  if constexpr (Ranged<E>) {
    constexpr int n = E::n_variables;
    List<Probe<E>> probes;
    for (const int f : space.special_faces()) {
      const Face<E::dimension>& face = space.mesh().faces[f];
      for (int q = 0; (face.kind == FaceKind::wall || face.kind == FaceKind::front) &&
                      q < space.face(f).n_points;
           ++q) {
        probes.push_back({face.from, trace_on<n>(space, u, f, face.right == none ? 0 : 1, q)});
      }
    }
    for (int e = 0; e < space.n_elements(); ++e) {
      probes.push_back({space.element(e).frame.centre, mean_of<n>(space, u, e)});
    }
    for (const auto& [x, state] : probes) {
      if (const std::string fault = out_of_range(model.equations, state); !fault.empty()) {
        return failure_of(Status::out_of_range, "near ", x, " ", fault);
      }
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

}  // namespace XDGFIT_DETAIL
