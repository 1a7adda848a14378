// A first guess of the shock ahead of a body in an ideal gas, from the body's shape alone.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>

#include "xdgfit/core/status.hpp"
#include "xdgfit/geometry/cutting/mesh.hpp"
#include "xdgfit/physics/shock_relations.hpp"

namespace xdgfit::detail {

/// A body seen from upstream.
struct Silhouette {
  Point<2> stream;  // unit vector
  Point<2> nose;
  double nose_turn = 0;   // the angle by which the wall at the nose turns the stream
  double low = HUGE_VAL;  // across the stream: the stretch that is steeper than 45 degrees
  double high = -HUGE_VAL;
  double shoulder = -HUGE_VAL;  // along the stream: where that stretch ends

  [[nodiscard]] Point<2> across() const { return -right_of(stream); }
};

inline Silhouette silhouette_of(const Mesh<2>& mesh, const Point<2>& stream) {
  Silhouette body{stream, {}};
  double foremost = HUGE_VAL;
  for (const int f : wall_faces(mesh)) {
    const Rim& arc = mesh.faces[f].arc;
    for (const double share : {0.0, 0.25, 0.5, 0.75, 1.0}) {
      const double t = std::lerp(arc.t0, arc.t1, share);
      const Point<2> x = mesh.segments[arc.segment].at(t);
      const double facing = std::min(1.0, dot(mesh.segments[arc.segment].normal(t), stream));
      if (dot(x, stream) < foremost) {
        foremost = dot(x, stream);
        body.nose = x;
        body.nose_turn = std::asin(facing);
      }
      if (facing > std::sqrt(0.5)) {
        body.low = std::min(body.low, dot(x, body.across()));
        body.high = std::max(body.high, dot(x, body.across()));
        body.shoulder = std::max(body.shoulder, dot(x, stream));
      }
    }
  }
  return body;
}

/// The shock of the circle that touches the body where it is at 45 degrees to the stream: a
/// hyperbola with the Mach angle. The stand-off is Billig's correlation for air, scaled to other
/// gases by the density ratio. `mirror` is a point of the symmetry line, if the body is a half.
inline Curve bow_shock(Silhouette body, double gamma, double mach, bool axisymmetric,
                       std::optional<Point<2>> mirror, double reach) {
  if (mirror) {
    const double axis = dot(*mirror, body.across());
    const double half = std::max(body.high - axis, axis - body.low);
    body.low = axis - half;
    body.high = axis + half;
  }
  const double radius = (body.high - body.low) / std::sqrt(2.0);
  const double m2 = std::max(mach * mach, 1.8);  // the correlation grows too fast below that
  const double in_air = axisymmetric ? 0.143 * std::exp(3.24 / m2) : 0.386 * std::exp(4.67 / m2);
  const double standoff = radius * in_air * compression(1.4, mach) / compression(gamma, mach);
  const double vertex = std::min(body.shoulder - (1 - std::sqrt(0.5)) * radius - standoff,
                                 dot(body.nose, body.stream) - 0.7 * standoff);
  const double curvature_radius = radius + 2.8 * standoff;
  const double cotangent2 = mach * mach - 1;
  Curve curve;
  append_path(curve, 16, [&](double s) {
    const double y = radius * std::sinh((2 * s - 1) * std::asinh(reach / radius));
    const double x =
        curvature_radius * cotangent2 *
        (std::sqrt(1 + y * y / (curvature_radius * curvature_radius * cotangent2)) - 1);
    return (vertex + x) * body.stream + ((body.low + body.high) / 2 + y) * body.across();
  });
  return curve;
}

}  // namespace xdgfit::detail
