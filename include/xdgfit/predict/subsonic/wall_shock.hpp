// The first front for a shock that stands on a body in a captured transonic flow.
//
// It is found where the Mach number falls through 1, stands square on the wall, and stops where the
// Mach number ahead is 1.06. A seam continues it to the opposite side.
#pragma once

#include <algorithm>
#include <optional>

#include "xdgfit/detect/standing_shocks.hpp"
#include "xdgfit/predict/first_front.hpp"
#include "xdgfit/predict/rough_flow.hpp"
#include "xdgfit/predict/subsonic/seams.hpp"

namespace XDGFIT_DETAIL {

/// A network with a captured shock that is new to it, or a further stretch of one.
struct WallShock {
  Sketch<2> fronts;
  Curve stretch;  // with downstream on its right
  Flanks regions;
  bool is_new;
};

/// A shock runs from its foot across the stream: to the next wall, or until it fades. From there a
/// seam goes on, so that the gas ahead and the gas behind are two regions.
template <Equations E>
class WallShocks {
  // A captured flow does not tell a shock's end from the steep wave beyond it, and a front that
  // nears that end shakes. It stops where the Mach number ahead of it is down to `faint`, or its
  // excess over 1 to this share of the foot's.
  static constexpr double faint = 1.06;
  static constexpr double fading_share = 0.2;
  // These are in cells. The wall's own trace is rough, and a ray from it would hit it.
  static constexpr double off_wall = 0.2;
  static constexpr double off_foot = 0.01;
  static constexpr double last_stride = 1.5;  // that may join a shock to the next wall

 public:
  WallShocks(const Model<E>& model, const Iterate<2>& flow)
      : model_(model), flow_(flow), mesh_(flow.mesh()), box_(mesh_.cells().domain()) {}

  /// A front that its shock outreaches comes first, and then the strongest shock without one.
  /// That must have a Mach number above `weakest`, and be seen at so many points, a cell apart.
  [[nodiscard]] std::optional<WallShock> next(double weakest, int least_points) const {
    for (int arc = 0; arc < mesh_.fronts.n_fronts(); ++arc) {
      if (auto longer = lengthened(arc)) {
        return longer;
      }
    }
    const Foot foot = strongest_foot();
    const Path path = foot.mach > std::max(weakest, faint) ? followed(foot) : Path{};
    return path.points.count() >= least_points ? std::optional(added(foot, path)) : std::nullopt;
  }

 private:
  struct Sighting {
    Point<2> x;
    double mach;  // ahead of the shock; 0 if there is none
  };

  struct Foot : Sighting {
    Point<2> along{};   // the axis nearest to the stream
    Point<2> across{};  // the other, away from the wall
  };

  struct Path {
    List<Point<2>> points;
    JunctionPoint end;
  };

  // The place on the wall where the gas becomes subsonic from the highest Mach number.
  [[nodiscard]] Foot strongest_foot() const {
    Foot best{{{}, 1}};
    for (const int f : wall_faces(mesh_)) {
      const Face<2>& face = mesh_.faces[f];
      const Segment& wall = mesh_.segments[face.arc.segment];
      const double t = (face.arc.t0 + face.arc.t1) / 2;
      const Point<2> way = heading(model_.equations, mean_of<E::n_variables>(flow_, face.left));
      const Point<2> inset = -off_wall * spacing_at(mesh_.cells(), wall.at(t)) * wall.normal(t);
      const Sighting seen = look(wall.at(t) + inset, way, 1);
      if (seen.mach > best.mach && !is_fitted(seen.x)) {
        const CurvePoint foot = closest_point(mesh_.domain->body, seen.x - inset);
        const auto stream = model_.free_stream();
        const Point<2> along =
            StreamAxes::nearest_to(stream ? heading(model_.equations, *stream) : way).along;
        best = {{mesh_.domain->body[foot.segment].at(foot.t), seen.mach},
                along,
                dot(inset, right_of(along)) > 0 ? right_of(along) : -right_of(along)};
      }
    }
    return best;
  }

  // From `from.x` on, until no gas slows through the speed of sound.
  [[nodiscard]] Path followed(const Foot& from) const {
    const auto step = [&](const Point<2>& x) { return spacing_at(mesh_.cells(), x) * from.across; };
    List<Point<2>> points{from.x};
    while (true) {
      const Point<2> last = points.back();
      if (const JunctionPoint end =
              far_end(last + off_foot * step(last), from.across, JunctionKind::foot);
          norm(end.x - last) < last_stride * norm(step(last))) {
        points.push_back(end.x);
        return {points, end};
      }
      const Sighting seen = look(last + step(last), from.along, smear);
      if (!(seen.mach > std::max(faint, 1 + fading_share * (from.mach - 1)))) {
        return {points, {JunctionKind::fade, last, false, StreamAxes{from.across}.side({1, 0})}};
      }
      points.push_back(seen.x);
    }
  }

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
      if (k == -n / 2 && mach < 1) {
        return {x, 0};
      }
    }
    const auto zone = strongest(standing_shocks(model_, line, n));
    return zone && line.back().speeds.slowest < 0 ? Sighting{x + zone->position * way, mach}
                                                  : Sighting{x, 0};
  }

  [[nodiscard]] bool is_fitted(const Point<2>& x) const {
    constexpr double wake = 0.3;  // of a front's length, within which the gas ripples about Mach 1
    return std::ranges::any_of(mesh_.fronts.arcs, [&](const FrontArc& arc) {
      const Curve curve = arc.spline.curve();
      const CurvePoint foot = closest_point(curve, x);
      const Point<2> gap = curve[foot.segment].at(foot.t) - x;
      const double reach = std::max(2 * smear * spacing_at(mesh_.cells(), x),
                                    wake * norm(curve.back().end - curve[0].begin()));
      return arc.role != Role::seam && norm(gap) < reach &&
             depth_in_body(*mesh_.domain, x + 0.5 * gap) <
                 off_wall / 2 * spacing_at(mesh_.cells(), x);
    });
  }

  // Where a line from x meets the next wall or side.
  [[nodiscard]] JunctionPoint far_end(const Point<2>& x, const Point<2>& way,
                                      JunctionKind kind) const {
    const double room = first_hit(mesh_.domain->body, x, way).value_or(HUGE_VAL);
    const JunctionPoint side = on_side(box_, x, way, kind);
    return room < norm(side.x - x) - 1e-9 * model_.length
               ? JunctionPoint{kind, x + room * way, true}
               : side;
  }

  // An arc away from the wall, between two junctions.
  static FrontCurve outwards(const Foot& foot, const Curve& line, Role role, const Flanks& regions,
                             int first, int last) {
    // Free to lean where it fades, the front would leave the shock along a Mach line.
    const EndKind kind = role == Role::seam ? EndKind::leaving : EndKind::square;
    const SplineEnd from{kind, {}, first};
    const SplineEnd to{kind, {}, last};
    return cross(foot.along, foot.across) > 0
               ? FrontCurve{line, {}, role, regions, {from, to}}
               : FrontCurve{reversed(line), {}, role, regions, {to, from}};
  }

  // The shock divides a region, whose part downstream gets a new number.
  [[nodiscard]] WallShock added(const Foot& foot, const Path& path) const {
    Sketch<2> sketch = sketch_of(mesh_.fronts);
    const Flanks regions = sketch.empty()
                               ? Flanks{}
                               : Flanks{region_at(mesh_, path.points[1]), mesh_.fronts.n_regions()};
    for (FrontCurve& front : sketch) {
      for (int* region : {&front.regions.left, &front.regions.right}) {
        const bool behind = dot(front.curve[0].at(0.5) - foot.x, foot.along) > 0;
        *region = *region == regions.left && behind ? regions.right : *region;
      }
    }
    const int j = sketch.junctions.count();
    sketch.junctions.insert(sketch.junctions.end(), {{JunctionKind::foot, foot.x, true}, path.end});
    sketch.insert(sketch.begin() + mesh_.fronts.n_fronts(),
                  outwards(foot, polygon_through(path.points), Role::shock, regions, j, j + 1));
    if (path.end.kind == JunctionKind::fade) {
      sketch.junctions.push_back(far_end(path.end.x, foot.across, JunctionKind::corner));
      sketch.push_back(outwards(foot, {straight_segment(path.end.x, sketch.junctions.back().x)},
                                Role::seam, regions, j + 1, j + 2));
    }
    return {sketch, sketch[mesh_.fronts.n_fronts()].curve, regions, true};
  }

  // Nothing unless the front fades, and gains enough.
  [[nodiscard]] std::optional<WallShock> lengthened(int index) const {
    constexpr double least_gain = 0.2;  // of its length
    Sketch<2> sketch = sketch_of(mesh_.fronts);
    FrontCurve& front = sketch[index];
    const bool forward = sketch.junctions[front.ends[1].junction].kind == JunctionKind::fade;
    const int top = front.ends.at(forward ? 1 : 0).junction;
    if (sketch.junctions[top].kind != JunctionKind::fade) {
      return std::nullopt;
    }
    Curve line = forward ? front.curve : reversed(front.curve);
    const Point<2> across = sketch.junctions[top].side.value_or(BoxSide{}).normal<2>();
    const State<E> ahead =
        trusted_state(model_.equations, flow_, line[0].at(0.5), front.regions.left);
    const Foot from{{line.back().end, mach_of(model_.equations, ahead)},
                    (forward ? 1.0 : -1.0) * right_of(across),
                    across};
    const Path path = followed(from);
    if (path.end.kind != JunctionKind::fade ||
        norm(path.end.x - from.x) < least_gain * norm(from.x - line[0].begin())) {
      return std::nullopt;
    }
    const Curve stretch = polygon_through(path.points);
    extend(line, stretch);
    front.curve = forward ? line : reversed(line);
    const auto seam = sketch.begin() + mesh_.fronts.ends_at(top).back().arc;
    const int end = seam->ends.at(forward ? 1 : 0).junction;
    sketch.junctions[top] = path.end;
    sketch.junctions[end] = far_end(path.end.x, across, JunctionKind::corner);
    *seam = outwards(from, {straight_segment(path.end.x, sketch.junctions[end].x)}, Role::seam,
                     front.regions, top, end);
    return WallShock{sketch, forward ? stretch : reversed(stretch), front.regions, false};
  }

  const Model<E>& model_;
  const Iterate<2>& flow_;
  const Mesh<2>& mesh_;
  Box<2> box_;
};

}  // namespace XDGFIT_DETAIL
