// The nose, the stand-off and the loads of a body in a stream.
#pragma once

#include <optional>

#include "xdgfit/outputs/nose.hpp"
#include "xdgfit/outputs/wall_outputs.hpp"

namespace xdgfit {

/// The loads are those of the pressure above the stream's and of shear, on the wall inside the
/// domain and its mirror image, over the dynamic pressure and the LoadReference.
struct Aerodynamics {
  Point<2> nose{};                   ///< The foremost point.
  std::optional<double> standoff{};  ///< From the nose to the shock; 0 if that is attached.
  /// At a nose on the axis; else the greatest on the wall. On a cone with an attached shock it is
  /// the wall's, 5% of the length behind the tip.
  double stagnation_pressure = 0;
  double drag = 0;              ///< Along the stream.
  double lift = 0;              ///< To the left of the stream.
  double moment = 0;            ///< Nose up.
  Point<2> stagnation_point{};  ///< Where the stagnation pressure acts.
  /// What the loads leave out: the rest of the body, seen from behind, over the reference area. A
  /// pressure coefficient c on it would add -c times this to the drag.
  double base_area = 0;
  ReferenceStream stream{};  ///< What the loads are referred to.
  double friction_drag = 0;  ///< The part of the drag that shear makes.
  double heat_load = 0;      ///< Into the same wall, per time. It is no coefficient.
};

/// Measures a body's flow, for any gas whose equations have `wall_flux`. A body whose nose is on a
/// side of the domain counts as mirrored there. Throws InputError if the flow has no body, or no
/// shock, prescribed stream, far field or reference stream. ShockFitter::measure adds error bars.
template <detail::Pressing E>
  requires(E::dimension == 2)
Aerodynamics aerodynamics(const Solution<E>& solution, const LoadReference& reference = {}) {
  using namespace detail;
  const Snapshot<E>& flow = *Access::data(solution);
  const LoadFrame frame = load_frame(flow, reference);
  const Stagnation stagnation = stagnation_of(flow, frame);
  const State<E> resting = flow.field.space->template evaluate<E::n_variables>(
      flow.field.u, stagnation.read.element, stagnation.read.x);
  Loads sum;
  double friction = 0;
  double heat = 0;
  double base = 0;
  for (const WallPoint<E>& point : solution.wall()) {
    const double area = (frame.front.half && !frame.round ? 2 : 1) * point.weight;
    sum += point.weight *
           frame.loads(point.position, traction(flow.equations, point, frame.stream.pressure));
    friction += point.weight * frame.loads(point.position, point.shear)[0];
    heat += area * point.heat_flux;
    base += area * dot(frame.along, point.normal) / frame.area;
  }
  return {.nose = frame.front.nose,
          .standoff = standoff_of(flow.field.mesh().fronts, frame),
          .stagnation_pressure = stagnation.pressure(flow.equations, resting),
          .drag = sum[0],
          .lift = sum[1],
          .moment = sum[2],
          .stagnation_point = stagnation.on_wall,
          .base_area = std::abs(base) > 1e-9 ? base : 0,
          .stream = frame.stream,
          .friction_drag = friction,
          .heat_load = heat};
}

/// A stretch of wall along which the gas flows upstream.
struct SeparationBubble {
  double separation = 0;    ///< The x where it begins.
  double reattachment = 0;  ///< The x where it ends.
};

/// The longest one of a viscous flow along x, if it has any.
template <detail::Pressing E>
  requires(E::dimension == 2)
std::optional<SeparationBubble> separation_bubble(const Solution<E>& solution) {
  const auto ends = detail::longest_bubble(solution);
  if (!ends) {
    return std::nullopt;
  }
  return SeparationBubble{detail::zero_of_shear(solution, (*ends)[0], (*ends)[1])[0],
                          detail::zero_of_shear(solution, (*ends)[2], (*ends)[3])[0]};
}

}  // namespace xdgfit
