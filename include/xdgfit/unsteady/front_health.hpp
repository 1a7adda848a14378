// Whether a moving 2D front can still be fitted, and where it cannot.
#pragma once

#include <algorithm>
#include <cmath>

#include "xdgfit/assembly/model.hpp"

namespace XDGFIT_DETAIL {

/// The angle by which a span turns; positive if it is hollow as seen from upstream, and so shrinks
/// as the shock runs.
inline double hollowness(const Segment& span) {
  return std::atan2(dot(right_of(span.normal(1)), span.normal(0)),
                    dot(span.normal(0), span.normal(1)));
}

template <Equations E>
Fault check_front(const Model<E>& model, const Mesh<2>& mesh) {
  // In radians. A spline follows a kink of this size only with wiggles.
  constexpr double kink = 0.5;
  const Spline& spline = mesh.fronts.arcs[0].spline;
  const Curve curve = spline.curve();
  double usual = 0;  // a circle that converges is hollow everywhere
  for (const Segment& span : curve) {
    usual += hollowness(span) / curve.count();
  }
  const bool tiny =
      spline.closed() && usual > 0 &&
      norm(curve[0].end - curve[0].begin()) < 0.5 * spacing_at(mesh.cells(), curve[0].end);
  for (int i = 0; i < curve.count(); ++i) {
    const bool inner = spline.closed() || (i > 1 && i < curve.count() - 1);
    if (inner && !contains(mesh.cells().domain(), curve[i].begin())) {
      return failure_of(Status::front_left_domain, "the front reaches the boundary near ",
                        curve[i].begin());
    }
    if (tiny || hollowness(curve[i]) > std::min(kink + std::max(usual, 0.0), 3 * kink)) {
      return failure_of(Status::front_collision, "the front focuses or forms a triple point near ",
                        curve[i].at(0.5));
    }
  }
  for (int k = 0; k < 2 && !spline.closed(); ++k) {
    const BoxSide side = spline.end(k).side;
    const Point<2> miss = spline.end_point(1 - k) - spline.end_point(k);
    if (model.is_periodic(side) &&
        (spline.end(1 - k).side != BoxSide{side.axis, !side.high} ||
         std::abs(miss[side.along()]) > spacing_at(mesh.cells(), spline.end_point(k)))) {
      return failure_of(Status::front_left_domain,
                        "the front comes round the periodic domain near ", spline.end_point(k));
    }
  }
  return {};
}

/// Where the front is about to touch the body or the boundary; else where it is most hollow.
inline Point<2> trouble_spot(const Mesh<2>& mesh) {
  const Spline& spline = mesh.fronts.arcs[0].spline;
  const Curve curve = spline.curve();
  Point<2> spot = curve[0].begin();
  double worst = -HUGE_VAL;
  for (int i = 0; i < curve.count(); ++i) {
    for (const double t : {0.0, 0.25, 0.5, 0.75, 1.0}) {
      const Point<2> x = curve[i].at(t);
      double gap = mesh.domain->body.empty() ? HUGE_VAL : -signed_distance(mesh.domain->body, x);
      for (const BoxSide side : box_sides<2>) {
        const bool faces_it = dot(curve[i].normal(t), side.normal<2>()) < -0.9;
        gap = faces_it ? std::min(gap, side.depth(mesh.cells().domain(), x)) : gap;
      }
      gap /= spacing_at(mesh.cells(), x);
      // A touch counts for more than any angle.
      if (const double trouble = gap < 0.5 ? 4 - gap : hollowness(curve[i]); trouble > worst) {
        worst = trouble;
        spot = x;
      }
    }
  }
  return spot;
}

}  // namespace XDGFIT_DETAIL
