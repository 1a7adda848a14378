// How the ends of faces slide when a front moves. A 1D face is a point, and has no ends.
#pragma once

#include "xdgfit/assembly/fronts/front_shapes.hpp"

namespace XDGFIT_DETAIL {

/// A point of a face, or of its continuation.
template <int D>
struct FaceLocus {
  Point<D> x;
  Point<D> normal;
  double speed = 1;  // the face's length for a unit of its parameter
};

inline FaceLocus<1> locus_on(const Mesh<1>& /*mesh*/, const Face<1>& face, double /*t*/) {
  return {face.from, face.normal};
}

inline FaceLocus<2> locus_on(const Mesh<2>& mesh, const Face<2>& face, double t) {
  if (face.arc.segment == none) {
    return {face.from + t * (face.to - face.from), face.normal, norm(face.to - face.from)};
  }
  const auto [x, tangent] = mesh.segments[face.arc.segment].with_tangent(t);
  // A junction at the very end of a wall's segment leaves a part without length.
  return {x, norm(tangent) > 0 ? unit(right_of(tangent)) : Point<2>{}, norm(tangent)};
}

template <std::invocable<int, double> Visit>
void for_each_slide(const Mesh<1>& /*mesh*/, const FrontShapes<1>& /*shapes*/,
                    const Face<1>& /*face*/, int /*k*/, const Visit& /*visit*/) {}

/// Calls visit(unknown, rate of the face's parameter) for what moves the end k of a face: a front
/// that crosses a grid line or meets a wall there, or that turns back along an axis.
template <std::invocable<int, double> Visit>
void for_each_slide(const Mesh<2>& mesh, const FrontShapes<2>& shapes, const Face<2>& face, int k,
                    const Visit& visit) {
  // At a tangency the slides are unbounded, and what they add to the faces that meet there cancels.
  constexpr double grazing = 1e-6;
  const double t = k == 0 ? face.arc.t0 : face.arc.t1;
  const Crossing& end = face.ends[k];
  if (end.segment == none && (face.kind != FaceKind::front || t == 0 || t == 1)) {
    return;
  }
  const int index = end.segment == none ? face.arc.segment : end.segment;
  const Segment& front = mesh.segments[index];
  const double at = end.segment == none ? t : end.t;
  const Point<2> tangent = front.tangent(at);
  const FaceLocus<2> own = locus_on(mesh, face, t);
  shapes.for_each(mesh, index, at, [&](const Shape<2>& shape) {
    const Point<2>& velocity = shape.velocity;
    if (face.kind == FaceKind::wall) {
      visit(shape.unknown, cross(own.normal, velocity) / own.speed);
    } else if (end.segment == none) {
      const int axis = std::abs(tangent[0]) < std::abs(tangent[1]) ? 0 : 1;
      if (const double bend = front.bend(t)[axis]; std::abs(bend) > grazing * own.speed) {
        visit(shape.unknown, -velocity_rate(shape, tangent)[axis] / bend);
      }
    } else if (std::abs(tangent[end.axis]) > grazing * norm(tangent)) {
      const double along_front = -velocity[end.axis] / tangent[end.axis];
      visit(shape.unknown, face.kind == FaceKind::front
                               ? along_front
                               : (velocity + along_front * tangent)[1 - end.axis] / own.speed);
    }
  });
}

}  // namespace XDGFIT_DETAIL
