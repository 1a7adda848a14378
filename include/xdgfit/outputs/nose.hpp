// What is read at a body's nose: the stand-off, and the stagnation pressure.
#pragma once

#include <optional>

#include "xdgfit/outputs/load_frame.hpp"
#include "xdgfit/physics/waves/wall_states.hpp"

namespace XDGFIT_DETAIL {

/// 0 if the shock is attached; nothing if there is none ahead of the nose.
inline std::optional<double> standoff_of(const Network& fronts, const LoadFrame& frame) {
  const Curve curve = fronts.front_curve();
  const Point<2>& nose = frame.front.nose;
  if (!curve.empty() && std::abs(signed_distance(curve, nose)) < 1e-9 * frame.front.width) {
    return 0;
  }
  return first_hit(curve, nose, -frame.along);
}

/// A point, and the number of the element that is read there.
template <int D>
struct Place {
  Point<D> x;
  int element = none;
};

/// Where the wall's pressure is greatest, if it has one peak on each face; on a half, the nose.
template <Pressing E>
Place<2> stagnation_place(const Snapshot<E>& flow, const Frontage& front) {
  const Mesh<2>& mesh = flow.field.mesh();
  Place<2> best;
  double most = -HUGE_VAL;
  for (const int f : wall_faces(mesh)) {
    const Face<2>& face = mesh.faces[f];
    const Segment& segment = mesh.segments[face.arc.segment];
    const auto pressure = [&](const Point<2>& x) {
      return front.half && !(x == front.nose)
                 ? -HUGE_VAL
                 : pressure_of(flow.equations, flow.field.space->template evaluate<E::n_variables>(
                                                   flow.field.u, face.left, x));
    };
    const double t = find_minimum([&](double at) { return -pressure(segment.at(at)); }, face.arc.t0,
                                  face.arc.t1, 30);
    for (const Point<2>& x : {face.from, face.to, segment.at(t)}) {
      if (const double value = pressure(x); value > most) {
        most = value;
        best = {x, face.left};
      }
    }
  }
  return best;
}

/// Whether no part of the wall at the nose faces the stream.
inline bool has_tip(const Mesh<2>& mesh, const LoadFrame& frame) {
  double facing = -1;
  for (const int f : wall_faces(mesh)) {
    const Face<2>& face = mesh.faces[f];
    for (const auto& [x, t] : {std::pair(face.from, face.arc.t0), {face.to, face.arc.t1}}) {
      if (x == frame.front.nose) {
        facing = std::max(facing, dot(mesh.segments[face.arc.segment].normal(t), frame.along));
      }
    }
  }
  return facing > -1 && facing < std::cos(corner_turn / 2);
}

/// Where the stagnation pressure comes from.
struct Stagnation {
  Point<2> on_wall;
  Place<2> read;
  bool moving = false;  // whether the gas there has yet to come to rest

  template <Pressing E>
  [[nodiscard]] double pressure(const E& equations, const State<E>& u) const {
    if constexpr (Gasdynamic<E>) {
      if (moving) {
        return pressure_at_rest(equations, u);
      }
    }
    return pressure_of(equations, u);
  }
};

/// The wall's point at a share of its length along x, from the nose.
inline Place<2> behind_nose(const Mesh<2>& mesh, const LoadFrame& frame, double share) {
  const List<int> wall = wall_faces(mesh);
  const Point<2>& nose = frame.front.nose;
  const double x = std::lerp(nose[0], furthest_on_wall(mesh, wall, frame.along, nose)[0], share);
  Place<2> lowest{{x, HUGE_VAL}};
  for (const int f : wall) {
    const Face<2>& face = mesh.faces[f];
    const Segment& segment = mesh.segments[face.arc.segment];
    const auto ahead = [&](double t) { return x - segment.at(t)[0]; };
    if ((face.from[0] <= x) != (face.to[0] <= x)) {
      const bool inside = ahead(face.arc.t0) * ahead(face.arc.t1) < 0;
      const Point<2> at =
          inside ? segment.at(find_root(ahead, face.arc.t0, face.arc.t1))
                 : std::ranges::min({face.from, face.to}, {},
                                    [&](const Point<2>& end) { return std::abs(end[0] - x); });
      lowest = at[1] < lowest.x[1] ? Place<2>{at, face.left} : lowest;
    }
  }
  return lowest;
}

/// No cell resolves the flow at a tip. Behind a detached shock the gas slows towards it only as a
/// small power of the distance, so the total pressure is read a little way up the streamline. So it
/// is in a subsonic stream. At a cone's tip with an attached shock each ray has its own state, so
/// the wall is read behind it.
template <Pressing E>
Stagnation stagnation_of(const Snapshot<E>& flow, const LoadFrame& frame) {
  constexpr double way = 0.25;     // of the stand-off, or else of the wall's length
  constexpr int n_steps = 32;      // streamlines converge upstream, so Euler's method will do
  constexpr double behind = 0.05;  // of the wall's length; default fits have 2 to 4 digits there
  const Mesh<2>& mesh = flow.field.mesh();
  const Place<2> peak = stagnation_place(flow, frame.front);
  const std::optional<double> gap = standoff_of(mesh.fronts, frame);
  if (gap == 0 && frame.round && frame.front.half) {
    const Place<2> place = behind_nose(mesh, frame, behind);
    return {place.x, place};
  }
  if (!gap && Gasdynamic<E> && has_tip(mesh, frame)) {
    const Point<2>& nose = frame.front.nose;
    const double size = norm(furthest_on_wall(mesh, wall_faces(mesh), frame.along, nose) - nose);
    if (const Point<2> x = nose - way * size * frame.along;
        contains(mesh.cells().domain(), x) && mesh.domain->solve_upstream &&
        mach_of(flow.equations, state_at(flow, x, none)) < 1) {
      return {peak.x, {x, element_at(mesh, x)}, true};
    }
  }
  const double standoff = gap.value_or(0);
  if (!Gasdynamic<E> || standoff == 0 || !has_tip(mesh, frame)) {
    return {peak.x, peak};
  }
  const double step = way * standoff / n_steps;
  Point<2> x = peak.x - step * frame.along;
  for (int k = 1; k < n_steps; ++k) {
    x -= step * (frame.front.half ? frame.along : heading(flow.equations, state_at(flow, x, none)));
  }
  return {peak.x, {x, element_at(mesh, x)}, true};
}

}  // namespace XDGFIT_DETAIL
