// The first front for a shock that stands on a body in a captured transonic flow.
#pragma once

#include <algorithm>
#include <optional>

#include "xdgfit/detect/standing_shocks.hpp"
#include "xdgfit/predict/first_front.hpp"
#include "xdgfit/predict/waves/boundaries.hpp"

namespace XDGFIT_DETAIL {

/// A captured shock lies within this many cells of its middle.
inline constexpr double smear = 1.5;

/// A flow's state at x. Outside the fluid, or where that is not admissible, its element's mean.
template <Equations E>
State<E> trusted_state(const E& equations, const Iterate<2>& flow, const Point<2>& x,
                       int region = none) {
  const Box<2> box = flow.mesh().cells().domain();
  const int e = element_at(flow.mesh(), clamped(box, x), region);
  const State<E> u = flow.space->template evaluate<E::n_variables>(flow.u, e, x);
  return contains(box, x) && depth_in_body(*flow.mesh().domain, x) < 0 && usable(equations, u)
             ? u
             : mean_of<E::n_variables>(flow, e);
}

/// A captured flow, with each side of a front read from outside the smeared shock.
template <Equations E>
Profile<2, E::n_variables> unsmeared(const E& equations, const Iterate<2>& flow,
                                     const Curve& front) {
  const auto state = [&](const Point<2>& x, int region) {
    const CurvePoint foot = closest_point(front, x);
    const Point<2> offset = x - front[foot.segment].at(foot.t);
    const Point<2> away = (region == upstream_region ? -1 : 1) * front[foot.segment].normal(foot.t);
    const double width = smear * spacing_at(flow.mesh().cells(), x);
    return trusted_state(equations, flow,
                         norm(offset) < width ? x + (width - dot(offset, away)) * away : x);
  };
  return {.at = state, .smooth = true};
}

/// The shock runs from its foot across the stream: to the next wall, or until it fades. From there
/// a seam goes on, so that the gas ahead and the gas behind are two regions.
template <Equations E>
class WallShock {
  // A shock from a lower Mach number has a jump of under 5%, which is as good as a steep wave.
  static constexpr double weakest = 1.03;
  // A front that runs on past the shock's end has no place of its own there, and shakes the rest.
  // A captured flow does not tell that end from the steep wave beyond it, so a fading front stops
  // early: where the Mach number's excess over 1 is down to this share of the foot's, or that much.
  static constexpr double fading_share = 0.25;
  static constexpr double fading_excess = 0.09;

 public:
  /// Looks for the place on the wall where the gas becomes subsonic from the highest Mach number.
  WallShock(const Model<E>& model, const Iterate<2>& flow)
      : model_(model), flow_(flow), mesh_(flow.mesh()), box_(mesh_.cells().domain()) {
    for (const int f : wall_faces(mesh_)) {
      const Face<2>& face = mesh_.faces[f];
      const Segment& wall = mesh_.segments[face.arc.segment];
      const double t = (face.arc.t0 + face.arc.t1) / 2;
      const Point<2> way = heading(model.equations, mean_of<E::n_variables>(flow, face.left));
      const Point<2> inset = -0.2 * spacing_at(mesh_.cells(), wall.at(t)) * wall.normal(t);
      if (const Sighting seen = look(wall.at(t) + inset, way, 1); seen.mach > foot_.mach) {
        const CurvePoint foot = closest_point(mesh_.domain->body, seen.x - inset);
        foot_ = {mesh_.domain->body[foot.segment].at(foot.t), seen.mach};
        along_ = StreamAxes::nearest_to(way).along;
        across_ = dot(inset, right_of(along_)) > 0 ? right_of(along_) : -right_of(along_);
      }
    }
  }

  /// Empty if there is no such shock.
  [[nodiscard]] Sketch<2> fronts() const {
    if (foot_.mach == weakest) {
      return {};
    }
    const auto step = [&](const Point<2>& x) { return spacing_at(mesh_.cells(), x) * across_; };
    const double least = 1 + std::min(fading_share * (foot_.mach - 1), fading_excess);
    List<Point<2>> points{foot_.x};
    for (int n_strong = 2;;) {
      const Point<2> from = points.back();
      if (const Point<2> end = far_end(from + 0.01 * step(from)).x;
          norm(end - from) < 1.5 * norm(step(from))) {
        points.push_back(end);
        return network(points, true);
      }
      const Sighting seen = look(from + step(from), along_, smear);
      points.push_back(seen.x);
      if (!(seen.mach > weakest)) {
        points.resize(n_strong);
        return network(points, false);
      }
      n_strong = seen.mach > least ? points.count() : n_strong;
    }
  }

 private:
  struct Sighting {
    Point<2> x;
    double mach;  // ahead of the shock; 0 if there is none
  };

  // For a shock on the line through x, within so many cells.
  [[nodiscard]] Sighting look(const Point<2>& x, const Point<2>& way, double reach) const {
    constexpr int n = 8;  // samples on each side
    const E& equations = model_.equations;
    List<LineSample> line;
    double mach = 0;
    for (int k = -n; k <= n; ++k) {
      const double at = reach * spacing_at(mesh_.cells(), x) * k / n;
      const State<E> u = trusted_state(equations, flow_, x + at * way);
      line.push_back({at, equations.wave_speeds(u, heading(equations, u))});
      mach = k == -n || k == -n / 2 ? std::max(mach, mach_of(equations, u)) : mach;
    }
    const auto zone = strongest(standing_shocks(model_, line, n));
    return zone && line.back().speeds.slowest < 0 ? Sighting{x + zone->position * way, mach}
                                                  : Sighting{x, 0};
  }

  [[nodiscard]] BoxSide far_side() const { return StreamAxes{across_}.side({1, 0}); }

  // Where the line across the stream from x meets the next wall or side.
  [[nodiscard]] JunctionPoint far_end(Point<2> x, JunctionKind kind = JunctionKind::foot) const {
    const double room = first_hit(mesh_.domain->body, x, across_).value_or(HUGE_VAL);
    if (room < far_side().depth(box_, x) - 1e-9 * model_.length) {
      return {kind, x + room * across_, true};
    }
    x[far_side().axis] = far_side().coordinate(box_);
    return {kind, x, false, far_side()};
  }

  [[nodiscard]] Sketch<2> network(const List<Point<2>>& shock, bool spans) const {
    const Point<2>& top = shock.back();
    Sketch<2> sketch;
    const auto add = [&](int first, const List<Point<2>>& points, Role role, EndKind kind) {
      const SplineEnd from{kind, {}, first};
      const SplineEnd to{kind, {}, first + 1};
      const Curve line = polygon_through(points);
      sketch.push_back(cross(along_, across_) > 0
                           ? FrontCurve{line, {}, role, {}, {from, to}}
                           : FrontCurve{reversed(line), {}, role, {}, {to, from}});
    };
    sketch.junctions = {{JunctionKind::foot, shock[0], true},
                        spans ? far_end(0.5 * (top + shock[shock.count() - 2]))
                              : JunctionPoint{JunctionKind::fade, top, false, far_side()}};
    // Free to lean where it fades, the front would leave the shock along a Mach line.
    add(0, shock, Role::shock, EndKind::square);
    if (!spans) {
      sketch.junctions.push_back(far_end(top, JunctionKind::corner));
      add(1, {top, sketch.junctions[2].x}, Role::seam, EndKind::leaving);
    }
    return sketch;
  }

  const Model<E>& model_;
  const Iterate<2>& flow_;
  const Mesh<2>& mesh_;
  Box<2> box_;
  Sighting foot_{{}, weakest};
  Point<2> along_;   // the axis nearest to the stream at the foot
  Point<2> across_;  // the other, away from the wall
};

}  // namespace XDGFIT_DETAIL
