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

/// Towards a tip behind a detached shock the gas slows only as a small power of the distance, which
/// no cell resolves. There the total pressure is read, a little way up the streamline.
template <Pressing E>
Stagnation stagnation_of(const Snapshot<E>& flow, const LoadFrame& frame) {
  constexpr double way = 0.25;  // of the stand-off
  constexpr int n_steps = 32;   // streamlines converge upstream, so Euler's method will do
  const Mesh<2>& mesh = flow.field.mesh();
  const Place<2> peak = stagnation_place(flow, frame.front);
  const double standoff = standoff_of(mesh.fronts, frame).value_or(0);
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
