// A body as its stream sees it: the nose, the frontal size, and what a piece of wall adds to the
// loads.
#pragma once

#include <algorithm>
#include <numbers>
#include <optional>

#include "xdgfit/solution.hpp"

namespace xdgfit {

/// The stream that coefficients are referred to.
struct ReferenceStream {
  double density = 0;   ///< With the speed, it gives the dynamic pressure.
  Point<2> velocity{};  ///< Drag acts along it.
  double pressure = 0;  ///< The loads are those of the pressure above this.
};

/// What coefficients are referred to.
struct LoadReference {
  /// By default the frontal area; in planar flow the frontal width.
  std::optional<double> area{};
  std::optional<double> length{};    ///< Of the moment. By default the frontal width.
  std::optional<Point<2>> centre{};  ///< Of the moment. By default the nose.
  /// By default the undisturbed stream at the nose.
  std::optional<ReferenceStream> stream{};
};

}  // namespace xdgfit

namespace XDGFIT_DETAIL {

/// The point of the wall that lies furthest along a direction. On a flat face it is the one nearest
/// to the line through `middle`.
inline Point<2> furthest_on_wall(const Mesh<2>& mesh, const List<int>& wall, const Point<2>& way,
                                 const Point<2>& middle) {
  constexpr double lean = 1e-10;  // of a face that counts as flat
  std::pair<double, Point<2>> best{-HUGE_VAL, {}};
  const auto offer = [&](const Point<2>& x) {
    const double height = dot(way, x - middle) - lean * std::abs(cross(way, x - middle));
    best = height > best.first ? std::pair(height, x) : best;
  };
  for (const int f : wall) {
    const Face<2>& face = mesh.faces[f];
    const Segment& segment = mesh.segments[face.arc.segment];
    const auto offer_root = [&](const auto& g) {
      if (g(face.arc.t0) * g(face.arc.t1) < 0) {
        offer(segment.at(find_root(g, face.arc.t0, face.arc.t1)));
      }
    };
    offer(face.from);
    offer(face.to);
    offer_root([&](double t) { return dot(way, segment.tangent(t)); });
    offer_root([&](double t) { return cross(way, segment.at(t) - middle); });
  }
  return best.second;
}

struct Frontage {
  Point<2> nose;
  double width;  // with the mirror image
  bool half;
  Point<2> middle{};  // between its edges, unless it is a half
};

inline Frontage frontage_of(const Mesh<2>& mesh, const List<int>& wall, const Point<2>& stream) {
  const Box<2> box = mesh.cells().domain();
  const Point<2> origin = mesh.faces[wall[0]].from;
  const Point<2> left = furthest_on_wall(mesh, wall, -right_of(stream), origin);
  const Point<2> right = furthest_on_wall(mesh, wall, right_of(stream), origin);
  const double width = cross(stream, left - right);
  const auto on_side = [&](const Point<2>& x) {
    return std::any_of(box_sides<2>.begin(), box_sides<2>.end(), [&](BoxSide side) {
      return std::abs(stream[side.axis]) < 1e-6 && side.depth(box, x) < 1e-9 * width;
    });
  };
  const Point<2> nose = furthest_on_wall(mesh, wall, -stream, 0.5 * (left + right));
  for (const int f : wall) {
    for (const Point<2>& x : {mesh.faces[f].from, mesh.faces[f].to}) {
      if (on_side(x) && dot(x - nose, stream) < width / 4) {
        return {x, 2 * width, true};
      }
    }
  }
  return {nose, width, false, 0.5 * (left + right)};
}

/// Drag, lift and moment.
using Loads = Vector<double, 3>;

/// The nose; if the body turns about the x axis, the point of that axis beside it.
inline Point<2> tip_of(const Frontage& front, bool round) {
  return {front.nose[0], round ? 0 : front.nose[1]};
}

struct LoadFrame {
  ReferenceStream stream;
  Point<2> along;  // the stream's direction
  Frontage front;
  bool round;  // whether the body turns about the x axis
  double area;
  double length;
  Point<2> centre;

  /// Of a force on the wall, and of its mirror image.
  [[nodiscard]] Loads loads(const Point<2>& x, const Point<2>& traction) const {
    const double unit_force = stream.density * dot(stream.velocity, stream.velocity) / 2 * area;
    const Point<2> force = (1 / unit_force) * traction;
    if (front.half || round) {
      const double drag = (round ? 1 : 2) * dot(along, force);
      return {drag, 0, drag * cross(centre - tip_of(front, round), along) / length};
    }
    return {dot(along, force), cross(along, force), -cross(x - centre, force) / length};
  }
};

template <Pressing E>
ReferenceStream reference_stream(const E& equations, const State<E>& u) {
  return {u[0], drift(equations, u), pressure_of(equations, u)};
}

/// The undisturbed stream at the nose. Where it varies, its direction says which point is the nose,
/// so the two are found in turn, from the mean direction on.
template <Pressing E>
ReferenceStream stream_at_nose(const Snapshot<E>& flow, const List<int>& wall) {
  constexpr int most_turns = 60;  // each gains the body's size over the stream's scale
  const Mesh<2>& mesh = flow.field.mesh();
  require(flow.upstream || has_fronts(mesh.fronts),
          "the flow has no shock, so its stream is not known; state it in the LoadReference");
  if (flow.upstream.constant()) {
    return reference_stream(flow.equations, *flow.upstream.constant());
  }
  const auto stream_at = [&](const Point<2>& x) {
    return flow.upstream ? flow.upstream(x, flow.time) : state_at(flow, x, upstream_region);
  };
  Point<2> mean;
  for (const int f : wall) {
    for (int q = 0; q < flow.field.space->face(f).n_points; ++q) {
      const FacePoint<2>& point = flow.field.space->point(f, q);
      const Point<2> velocity = drift(flow.equations, stream_at(point.x));
      mean += finite(velocity) ? point.length * velocity : Point<2>{};
    }
  }
  ReferenceStream stream{.velocity = mean};
  Point<2> along;
  for (int k = 0; k < most_turns && norm(unit(stream.velocity) - along) > 1e-14; ++k) {
    along = unit(stream.velocity);
    stream = reference_stream(flow.equations, stream_at(frontage_of(mesh, wall, along).nose));
  }
  return stream;
}

/// Throws InputError if the flow has no wall, or its stream is not known.
template <Pressing E>
LoadFrame load_frame(const Snapshot<E>& flow, const LoadReference& reference) {
  const Mesh<2>& mesh = flow.field.mesh();
  const List<int> wall = wall_faces(mesh);
  require(!wall.empty(), "the flow has no wall; give the problem a body");
  const ReferenceStream stream = reference.stream ? *reference.stream : stream_at_nose(flow, wall);
  require(stream.density > 0 && norm(stream.velocity) > 0 &&
              std::isfinite(stream.density + norm(stream.velocity) + stream.pressure),
          "the reference stream has the density ", stream.density, ", the velocity ",
          stream.velocity, " and the pressure ", stream.pressure,
          "; state one in the LoadReference that moves, and has a positive density");
  const Point<2> along = unit(stream.velocity);
  const Frontage front = frontage_of(mesh, wall, along);
  const bool round = flow.field.space->section().axisymmetric;
  const double area = reference.area.value_or(
      round ? std::numbers::pi * front.width * (front.half ? front.width / 4 : 2 * front.middle[1])
            : front.width);
  const double length = reference.length.value_or(front.width);
  require_positive("the reference area", area);
  require_positive("the reference length", length);
  const Point<2> centre = reference.centre.value_or(tip_of(front, round));
  require(finite(centre), "the centre of the moment is ", centre, "; give finite coordinates");
  return {stream, along, front, round, area, length, centre};
}

}  // namespace XDGFIT_DETAIL
