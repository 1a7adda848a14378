// The front and the wall of a 3D flow, as Solution shows them.
#pragma once

#include "xdgfit/geometry/cutting/mesh_3d.hpp"
#include "xdgfit/outputs/nose.hpp"
#include "xdgfit/outputs/wall_patch.hpp"

namespace XDGFIT_DETAIL {

/// The point of the cells' wall that is about nearest to x, and its normal into the body.
inline std::pair<Point<3>, Point<3>> foot_on_wall(const Mesh<3>& mesh, const Point<3>& x) {
  constexpr int n_steps = 12;
  const Box<3> domain = mesh.cells().domain();
  const auto project = [&](Point<3> foot) -> std::optional<std::pair<Point<3>, Point<3>>> {
    for (int k = 0; k < n_steps; ++k) {
      const Box<3> box = mesh.cells().cell(mesh.cells().cell_at(foot));
      const auto wall = mesh.domain->body.in_cell(box, surface_degree(mesh.segments.degree));
      if (wall->sign != 0) {
        break;
      }
      const auto [value, gradient] = with_gradient(wall->level, box, foot);
      const Point<3> step = (value / dot(gradient, gradient)) * gradient;
      if (!finite(step)) {
        break;
      }
      const Point<3> next = clamped(domain, foot - step);
      if (norm(next - foot) < 1e-12 * diagonal(box) || k + 1 == n_steps) {
        return std::pair(next, -unit(gradient));
      }
      foot = next;
    }
    return std::nullopt;
  };
  if (const auto own = project(clamped(domain, x))) {
    return *own;
  }
  std::pair<Point<3>, Point<3>> nearest{{HUGE_VAL, 0, 0}, {}};
  for (const Face<3>& face : mesh.faces) {
    for (int q = face.points.begin; q < face.points.end && face.kind == FaceKind::wall; ++q) {
      const CutPoint& point = mesh.segments.points[q];
      nearest =
          norm(point.x - x) < norm(nearest.first - x) ? std::pair(point.x, point.normal) : nearest;
    }
  }
  for (const auto& other : mesh.ranks().joined(List{nearest})) {
    nearest = norm(other.first - x) <= norm(nearest.first - x) ? other : nearest;
  }
  require(finite(nearest.first), "the flow has no wall; give a domain that holds the body");
  const auto& [place, normal] = nearest;
  // A flat wall may lie on the sides of cells, and then cuts none.
  const Point<3> in_plane = clamped(domain, x - dot(x - place, normal) * normal);
  return project(in_plane).value_or(
      is_solid_behind(mesh, in_plane, normal) ? std::pair(in_plane, normal) : nearest);
}

template <Equations E>
struct Flow3 {
  static constexpr int n = E::n_variables;

  static std::vector<Front<3>> fronts(const Snapshot<E>& flow) {
    const Space<3>& space = *flow.field.space;
    Front<3> front;
    for (const int f : space.special_faces()) {
      const Face<3>& face = space.mesh().faces[f];
      for (int q = 0;
           face.kind == FaceKind::front && space.mesh().owns(face) && q < space.face(f).n_points;
           ++q) {
        const FacePoint<3>& point = space.point(f, q);
        front.points.push_back(point.x);
        front.normals.push_back(point.normal);
        front.speeds.push_back(flow.equations
                                   .shock(flow.upstream(point.x, flow.time),
                                          trace_on<n>(space, flow.field.u, f, 1, q), point.normal)
                                   .speed);
      }
    }
    const bool is_there =
        space.mesh().ranks() ? !space.mesh().fronts.empty() : !front.points.empty();
    return is_there ? std::vector{front} : std::vector<Front<3>>();
  }

  /// The ray may run through the flow's mirror images.
  static std::optional<double> standoff(const Mesh<3>& mesh, const Sheet& front,
                                        const Point<3>& from, const Point<3>& direction) {
    const Box<3> box = mesh.cells().domain();
    const auto way =
        front.empty() ? std::nullopt
                      : front.first_hit(from, direction, norm(from - centre(box)) + diagonal(box));
    return way && contains(box, mesh.domain->body.mount().folded(from + *way * direction),
                           1e-9 * diagonal(box))
               ? way
               : std::nullopt;
  }

  /// Calls visit(element, the face's point, the same without a state) for the body's own wall. A
  /// support runs along x, so where it begins only the rest of a point's area fades.
  template <std::invocable<int, const FacePoint<3>&, WallPoint<E>> Visit>
  static void for_each_wall_point(const Snapshot<E>& flow, const Visit& visit) {
    const Space<3>& space = *flow.field.space;
    for (const int f : wall_faces(space.mesh())) {
      for (int q = 0; q < space.face(f).n_points; ++q) {
        const FacePoint<3>& point = space.point(f, q);
        const Point<3> own{point.normal[0], point.t * point.normal[1], point.t * point.normal[2]};
        if (point.t > 0) {
          visit(space.mesh().faces[f].left, point,
                {point.x, unit(own), point.length * norm(own), {}});
        }
      }
    }
  }

  static State<E> on_wall(const Snapshot<E>& flow, int e, const Point<3>& x,
                          const Point<3>& normal) {
    return state_on_wall(flow.equations, state_in(flow, e, x), normal);
  }

  static std::vector<WallPoint<E>> wall(const Snapshot<E>& flow) {
    std::vector<WallPoint<E>> points;
    for_each_wall_point(flow, [&](int e, const FacePoint<3>& at, const WallPoint<E>& own) {
      points.push_back(own);
      points.back().state = on_wall(flow, e, at.x, at.normal);
    });
    return points;
  }

  /// The nearest point, or its mirror image, with its own element's state.
  static WallPoint<E> trace(const Snapshot<E>& flow, const Point<3>& x) {
    require(finite(x), "the point is ", x, "; give finite coordinates");
    const auto [foot, normal] =
        foot_on_wall(flow.field.mesh(), flow.field.mesh().domain->body.mount().folded(x));
    return {foot, normal, 0,
            state_on_wall(flow.equations, state_at(flow, foot, shocked_region), normal)};
  }

  /// The RMS jump of the pressure from an element to its neighbours, which is about its own error.
  static double jump_round(const Snapshot<E>& flow, int e) {
    const Space<3>& space = *flow.field.space;
    Point<2> sums;
    for (const FaceSide entry : space.faces_of(e)) {
      const int f = entry.face;
      const bool interior = space.mesh().faces[f].kind == FaceKind::interior;
      for (int q = 0; interior && q < space.face(f).n_points; ++q) {
        const double jump = pressure_of(flow.equations, trace_on<n>(space, flow.field.u, f, 0, q)) -
                            pressure_of(flow.equations, trace_on<n>(space, flow.field.u, f, 1, q));
        sums += space.face_weight(f, q) * Point<2>{jump * jump, 1};
      }
    }
    return sums[1] > 0 ? std::sqrt(sums[0] / sums[1]) : 0;
  }

  /// The patch of the pressure round a trace. Nothing if that is rougher than the trace's own
  /// element, as it is near a shock or an edge.
  static std::optional<WallPatch> patch_at(const Snapshot<E>& flow, const WallPoint<E>& trace) {
    constexpr double harmless = 1e-3;  // a misfit, over the pressure
    List<WallPatch::Spot> spots;
    List<std::pair<int, Point<3>>> faces;  // the element of each, and its face's normal
    for_each_wall_point(flow, [&](int e, const FacePoint<3>& at, const WallPoint<E>& own) {
      spots.push_back({own.position, own.normal, own.weight});
      faces.emplace_back(e, at.normal);
    });
    const WallPatch patch(flow.field.mesh(), {trace.position, trace.normal}, spots, [&](int k) {
      return pressure_of(flow.equations,
                         on_wall(flow, faces[k].first, spots[k].x, faces[k].second));
    });
    const double jump =
        flow.field.mesh().part.read(element_at(flow.field.mesh(), trace.position, shocked_region),
                                    [&](int e) { return jump_round(flow, e); });
    const double allowed = std::max(harmless * pressure_of(flow.equations, trace.state), jump);
    return patch.misfit() < allowed && patch.value() > 0 ? std::optional(patch) : std::nullopt;
  }

  /// The trace, with the patch's pressure. The velocity and the specific energy stay.
  static WallPoint<E> wall(const Snapshot<E>& flow, const Point<3>& x) {
    WallPoint<E> point = trace(flow, x);
    if constexpr (Gasdynamic<E>) {
      constexpr int n_rounds = 4;  // a hot gas's pressure is only nearly linear in the density
      const auto patch = patch_at(flow, point);
      for (int k = 0; patch && k < n_rounds; ++k) {
        point.state = (patch->value() / pressure_of(flow.equations, point.state)) * point.state;
      }
    }
    return point;
  }

  /// Where the wall's pressure is greatest.
  static Place<3> stagnation_place(const Snapshot<E>& flow) {
    const Mesh<3>& mesh = flow.field.mesh();
    const auto pressure = [&](const Place<3>& at) {
      return pressure_of(flow.equations, state_at(flow, at.x, shocked_region));
    };
    std::pair<double, Axes> best{-HUGE_VAL, {}};
    for_each_wall_point(flow, [&](int e, const FacePoint<3>& at, const WallPoint<E>&) {
      if (const double own = pressure_of(flow.equations, state_in(flow, e, at.x));
          own > best.first) {
        best = {own, Axes::along(at.normal, at.x)};
      }
    });
    best = std::ranges::max(mesh.ranks().joined(List{best}), {}, &std::pair<double, Axes>::first);
    const double size = spacing_at(mesh.cells(), best.second.origin);
    const auto place = [&](const Point<2>& s) {
      const Point<3> x = foot_on_wall(mesh, best.second.global(with_axis(s, 0, 0))).first;
      return Place<3>{x, element_at(mesh, x, shocked_region)};
    };
    return place(least_near(
        [&](const Point<2>& s) { return norm(s) < size ? -pressure(place(s)) : HUGE_VAL; }, {},
        size / 8, 1e-5 * size));
  }
};

}  // namespace XDGFIT_DETAIL
