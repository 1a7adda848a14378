// The nose, the stand-off and the loads of a body in a stream.
#pragma once

#include <algorithm>
#include <numbers>
#include <optional>

#include "xdgfit/solution.hpp"

namespace xdgfit {

/// What coefficients are referred to.
struct LoadReference {
  /// By default the frontal area; in planar flow the frontal width.
  std::optional<double> area{};
  std::optional<double> length{};    ///< Of the moment. By default the frontal width.
  std::optional<Point<2>> centre{};  ///< Of the moment. By default the nose.
};

/// The loads are those of the pressure above the stream's, on the wall inside the domain and its
/// mirror image, over the dynamic pressure and the LoadReference.
struct Aerodynamics {
  Point<2> nose{};                   ///< The foremost point.
  std::optional<double> standoff{};  ///< From the nose to the shock; 0 if that is attached.
  double stagnation_pressure = 0;    ///< At a nose on the axis; else the greatest on the wall.
  double drag = 0;                   ///< Along the stream.
  double lift = 0;                   ///< To the left of the stream.
  double moment = 0;                 ///< Nose up.
  Point<2> stagnation_point{};       ///< Where the stagnation pressure is taken.
};

}  // namespace xdgfit

namespace XDGFIT_DETAIL {

/// The place on the wall where `height(face, point)` is greatest, if it has one peak on each face.
template <std::invocable<const Face<2>&, const Point<2>&> Height>
std::pair<Point<2>, double> wall_peak(const Mesh<2>& mesh, const Height& height) {
  std::pair<Point<2>, double> best{{}, -HUGE_VAL};
  for (const int f : wall_faces(mesh)) {
    const Face<2>& face = mesh.faces[f];
    const Segment& segment = mesh.segments[face.arc.segment];
    const double t = find_minimum([&](double at) { return -height(face, segment.at(at)); },
                                  face.arc.t0, face.arc.t1, 30);
    for (const Point<2>& x : {face.from, face.to, segment.at(t)}) {
      if (const double value = height(face, x); value > best.second) {
        best = {x, value};
      }
    }
  }
  return best;
}

/// The wall as the stream sees it.
struct Frontage {
  Point<2> nose;
  double width;  // with the mirror image
  bool half;
};

inline Frontage frontage_of(const Mesh<2>& mesh, const Point<2>& stream) {
  constexpr double lean = 1e-10;  // picks the middle of a flat face
  const Box<2> box = mesh.cells().domain();
  const auto peak = [&](const auto& height) {
    return wall_peak(mesh, [&](const Face<2>&, const Point<2>& x) { return height(x); });
  };
  const Point<2> origin = mesh.faces[wall_faces(mesh)[0]].from;
  const auto [left, high] = peak([&](const Point<2>& x) { return cross(stream, x - origin); });
  const auto [right, low] = peak([&](const Point<2>& x) { return -cross(stream, x - origin); });
  const double width = high + low;
  const auto on_side = [&](const Point<2>& x) {
    return std::any_of(box_sides<2>.begin(), box_sides<2>.end(), [&](BoxSide side) {
      return std::abs(stream[side.axis]) < 1e-6 && side.depth(box, x) < 1e-9 * width;
    });
  };
  const Point<2> middle = 0.5 * (left + right);
  const Point<2> nose =
      peak([&](const Point<2>& x) {
        return -dot(stream, x - middle) - lean * std::abs(cross(stream, x - middle));
      }).first;
  for (const int f : wall_faces(mesh)) {
    for (const Point<2>& x : {mesh.faces[f].from, mesh.faces[f].to}) {
      if (on_side(x) && dot(x - nose, stream) < width / 4) {
        return {x, 2 * width, true};
      }
    }
  }
  return {nose, width, false};
}

}  // namespace XDGFIT_DETAIL

namespace xdgfit {

/// Measures a body's flow, for any gas whose equations have `wall_flux`. A body whose nose is on a
/// side of the domain counts as mirrored there. Throws InputError if the flow has no body, or
/// neither a shock nor a prescribed stream.
template <detail::Pressing E>
  requires(E::dimension == 2)
Aerodynamics aerodynamics(const Solution<E>& solution, const LoadReference& reference = {}) {
  using namespace detail;
  const Snapshot<E>& flow = *Access::data(solution);
  const Space<2>& space = *flow.field.space;
  const Mesh<2>& mesh = space.mesh();
  const std::vector<WallPoint<E>> wall = solution.wall();
  require(!wall.empty(), "the flow has no wall; give the problem a body");
  require(flow.upstream || !mesh.fronts.empty(),
          "the flow has no shock, so its stream is not known; give the problem an upstream state");
  const auto stream_at = [&](const Point<2>& x) {
    return flow.upstream ? flow.upstream(x, flow.time) : state_at(flow, x, upstream_region);
  };
  const Point<2> along = heading(flow.equations, stream_at(wall[0].position));
  const Frontage front = frontage_of(mesh, along);
  const State<E> stream = stream_at(front.nose);
  const bool round = space.section().axisymmetric;
  const double area = reference.area.value_or(
      round ? std::numbers::pi * front.width * (front.half ? front.width / 4 : 2 * front.nose[1])
            : front.width);
  const double length = reference.length.value_or(front.width);
  require_positive("the reference area", area);
  require_positive("the reference length", length);
  const double unit_force = stream[0] * std::pow(norm(drift(flow.equations, stream)), 2) / 2 * area;

  Aerodynamics result{front.nose, solution.standoff(front.nose, -along)};
  if (std::abs(solution.level_set(front.nose)) < 1e-9 * front.width) {
    result.standoff = 0;
  }
  std::tie(result.stagnation_point, result.stagnation_pressure) =
      wall_peak(mesh, [&](const Face<2>& face, const Point<2>& x) {
        return front.half && !(x == front.nose)
                   ? -HUGE_VAL
                   : pressure_of(flow.equations, space.template evaluate<E::n_variables>(
                                                     flow.field.u, face.left, x));
      });
  for (const WallPoint<E>& point : wall) {
    const double excess =
        pressure_of(flow.equations, point.state) - pressure_of(flow.equations, stream);
    const Point<2> force = (point.weight * excess / unit_force) * point.normal;
    result.drag += (front.half && !round ? 2 : 1) * dot(along, force);
    if (!front.half && !round) {
      result.lift += cross(along, force);
      result.moment -=
          cross(point.position - reference.centre.value_or(front.nose), force) / length;
    }
  }
  return result;
}

}  // namespace xdgfit
