// How the junctions of a network move, and carry their arcs along.
//
// An arc that leaves a junction has no equation at that end. An arc that arrives gives its last
// equation to the junction, whose unknown moves that end along its normal and the other arriving
// end not at all. So the system is square, and no junction needs jump relations of its own.
#pragma once

#include <algorithm>
#include <cmath>

#include "xdgfit/geometry/cutting/mesh.hpp"

namespace XDGFIT_DETAIL {

/// What one unknown of a junction does to one arc.
struct Pull {
  int unknown;
  List<Point<2>> directions;  // of each marker
  Range tested;               // the markers whose functions make up its equation
};

struct JunctionMotion {
  int junction;
  Point<2> direction;
  ArcEnd owner;  // of its equation
};

/// The markers that lie at an end, or are tied to it.
inline Range markers_at(const Spline& spline, int k) {
  const int count = spline.n_tied(k);
  return k == 0 ? Range{0, count} : Range{spline.markers.count() - count, spline.markers.count()};
}

inline Point<2> wall_tangent(const Curve& body, const Point<2>& x) {
  const CurvePoint foot = closest_point(body, x);
  return unit(body[foot.segment].tangent(foot.t));
}

/// One for each unknown of the junctions.
inline List<JunctionMotion> junction_motions(const Network& fronts, const Curve& body) {
  // The sine of the angle below which two lines count as parallel. It only scales the unknown.
  constexpr double grazing = 1e-4;
  List<JunctionMotion> motions;
  for (int j = 0; j < fronts.junctions.count(); ++j) {
    const JunctionPoint& node = fronts.junctions[j];
    List<ArcEnd> ends = fronts.ends_at(j);
    std::erase_if(
        ends, [&](const ArcEnd& end) { return fronts.arcs[end.arc].spline.end(end.k).leaves(); });
    const auto tangent = [&](const ArcEnd& end) {
      const Spline& spline = fronts.arcs[end.arc].spline;
      return spline.tangent(spline.end_marker(end.k));
    };
    const auto add = [&](const ArcEnd& end, const Point<2>& along) {
      const double normal = dot(along, right_of(tangent(end)));
      motions.push_back(
          {j, std::copysign(1 / std::max(std::abs(normal), grazing), normal) * along, end});
    };
    if (node.rail && !ends.empty()) {
      add(ends[0], *node.rail);
    } else if (node.freedom() == 1 && !ends.empty()) {
      add(ends[0], node.side ? axis_vector<2>(node.side->along()) : wall_tangent(body, node.x));
    } else if (node.freedom() == 2 && ends.count() >= 2) {
      add(ends.front(), tangent(ends.back()));
      add(ends.back(), tangent(ends.front()));
    }
  }
  return motions;
}

/// The other markers slide along the arc by their share of the end's slide, so that they stay
/// evenly spread.
inline Pull pull_on(const Network& fronts, const Curve& body, const ArcEnd& end,
                    const JunctionMotion& motion, int unknown) {
  const Spline& spline = fronts.arcs[end.arc].spline;
  const double slide = dot(motion.direction, spline.tangent(spline.end_marker(end.k)));
  const Range own = markers_at(spline, end.k);
  const Range other = markers_at(spline, 1 - end.k);
  const bool owns = motion.owner.arc == end.arc && motion.owner.k == end.k;
  Pull pull{unknown, {}, owns ? own : Range{}};
  for (const double share : spline.shares()) {
    const int i = pull.directions.count();
    const Point<2> along = (slide * (end.k == 0 ? 1 - share : share)) * spline.tangent(i);
    pull.directions.push_back(own.holds(i) ? motion.direction
                                           : (other.holds(i) ? Point<2>{} : along));
  }
  // An end that stands square on the body turns with the wall.
  if (const JunctionPoint& node = fronts.junctions[motion.junction];
      spline.end(end.k).kind == EndKind::square && !node.side && node.on_body) {
    const CurvePoint foot = closest_point(body, node.x);
    const Point<2> tangent = body[foot.segment].tangent(foot.t);
    const double turn = cross(tangent, body[foot.segment].bend(foot.t)) *
                        dot(tangent, motion.direction) / std::pow(dot(tangent, tangent), 2);
    for (int i = own.begin; i < own.end; ++i) {
      pull.directions[i] -= turn * right_of(spline.markers[i] - node.x);
    }
  }
  return pull;
}

/// Puts the junctions of the body back on it, and the arcs' ends on their junctions.
inline void seat_junctions(Network& fronts, const Curve& body) {
  for (int j = 0; j < fronts.junctions.count(); ++j) {
    JunctionPoint& node = fronts.junctions[j];
    if (node.freedom() == 1 && !node.side && !node.rail) {
      const CurvePoint foot = closest_point(body, node.x);
      node.x = body[foot.segment].at(foot.t);
    }
    for (const auto [arc, k] : fronts.ends_at(j)) {
      Spline& spline = fronts.arcs[arc].spline;
      spline.markers[spline.end_marker(k)] = node.x;
      for (int i = 1; i < spline.n_tied(k); ++i) {
        Point<2> way = spline.end(k).aim;
        if (spline.end(k).kind == EndKind::square) {
          way = node.side ? node.side->normal<2>() : right_of(wall_tangent(body, node.x));
        }
        Point<2>& next = spline.markers[spline.end_marker(k) + (k == 0 ? i : -i)];
        next = node.x + dot(next - node.x, way) * way;
      }
    }
  }
}

}  // namespace XDGFIT_DETAIL
