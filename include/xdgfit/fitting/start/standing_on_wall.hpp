// Finds a shock that stands on a body in a captured transonic flow.
#pragma once

#include <algorithm>
#include <optional>

#include "xdgfit/fitting/start/first_front.hpp"
#include "xdgfit/fitting/waves/rails.hpp"

namespace XDGFIT_DETAIL {

/// The shock runs from its foot across the stream: to the next wall, or until it fades. From there
/// a seam goes on, so that the gas ahead and the gas behind are two regions.
template <Equations E>
class WallShockFinder {
  static constexpr int n = E::n_variables;
  // A captured shock lies within this many cells of its middle.
  static constexpr double smear = 1.5;
  // A shock from a lower Mach number has a jump of under 5%, which is as good as a steep wave.
  static constexpr double weakest = 1.03;
  // A front that runs on past the shock's end has no place of its own there, and shakes the rest.
  // A captured flow does not tell that end from the steep wave beyond it, so a fading front stops
  // early: where the Mach number's excess over 1 is down to this share of the foot's, or that much.
  static constexpr double fading_share = 0.25;
  static constexpr double fading_excess = 0.09;

 public:
  WallShockFinder(const Model<E>& model, const Iterate<2>& flow)
      : model_(model), flow_(flow), mesh_(flow.space->mesh()), box_(mesh_.cells().domain()) {}

  [[nodiscard]] std::optional<Sketch> fronts() {
    const auto foot = find_foot();
    if (!foot) {
      return std::nullopt;
    }
    List<Point<2>> points{*foot};
    const double least = std::min(fading_share * (foot_mach_ - 1), fading_excess);
    int n_strong = 1;
    std::optional<Point<2>> wall;
    while (!wall) {
      const Point<2> from = points.back();
      const Point<2> next = from + spacing_at(mesh_.cells(), from) * across_;
      if (const double room = room_from(from + 0.01 * (next - from));
          room < 1.5 * norm(next - from)) {
        wall = from + 0.01 * (next - from) + room * across_;
      } else if (const auto x = sonic_point(next)) {
        points.push_back(*x);
        n_strong = mach_ahead(next) - 1 > least ? points.count() : n_strong;
      } else {
        break;
      }
    }
    if (wall) {
      points.push_back(end_node(JunctionKind::foot, *wall).x);
    } else if (points.count() < 2) {
      points.push_back(*foot + spacing_at(mesh_.cells(), *foot) * across_);
    } else {
      points.resize(std::max(n_strong, 2));
    }
    return network(points, wall.has_value());
  }

  /// The captured state, from outside the smeared shock.
  [[nodiscard]] State<E> state(const Curve& shock, const Point<2>& x, int region) const {
    const double side = region == upstream_region ? -1 : 1;
    const double h = spacing_at(mesh_.cells(), x);
    const double lack = smear * h - side * signed_distance(shock, x);
    return state_at(distance_to(shock, x) < smear * h ? x + side * std::max(lack, 0.0) * along_
                                                      : x);
  }

 private:
  [[nodiscard]] State<E> state_at(const Point<2>& x) const {
    const int e = element_at(mesh_, clamped(box_, x));
    const State<E> u = flow_.space->template evaluate<n>(flow_.u, e, x);
    const bool trusted =
        contains(box_, x) && depth_in_body(*mesh_.domain, x) < 0 && usable(model_.equations, u);
    return trusted ? u : mean_of<n>(flow_, e);
  }

  [[nodiscard]] double mach_at(const Point<2>& x) const {
    return mach_of(model_.equations, state_at(x));
  }

  [[nodiscard]] double mach_ahead(const Point<2>& x) const {
    const Point<2> step = smear * spacing_at(mesh_.cells(), x) * along_;
    return std::max(mach_at(x - step), mach_at(x - 0.5 * step));
  }

  // Where the Mach number falls through 1 on the line along the stream, if it falls from far
  // enough.
  [[nodiscard]] std::optional<Point<2>> sonic_point(const Point<2>& guess) const {
    const Point<2> step = smear * spacing_at(mesh_.cells(), guess) * along_;
    const auto excess = [&](double t) { return mach_at(guess + t * step) - 1; };
    if (!(mach_ahead(guess) > weakest && excess(-1) > 0 && excess(1) < 0)) {
      return std::nullopt;
    }
    return guess + find_root(excess, -1, 1) * step;
  }

  // The place on the wall where the gas becomes subsonic from the highest Mach number.
  std::optional<Point<2>> find_foot() {
    std::optional<Point<2>> best;
    foot_mach_ = weakest;
    for (const int f : wall_faces(mesh_)) {
      const Face<2>& face = mesh_.faces[f];
      const Point<2> way = heading(model_.equations, mean_of<n>(flow_, face.left));
      const Point<2> x = mesh_.segments[face.arc.segment].at((face.arc.t0 + face.arc.t1) / 2);
      const Point<2> outward =
          -mesh_.segments[face.arc.segment].normal((face.arc.t0 + face.arc.t1) / 2);
      const double h = spacing_at(mesh_.cells(), x);
      const auto mach = [&](double t) { return mach_at(x + h * (t * way + 0.2 * outward)); };
      if (std::max(mach(-1), mach(-0.5)) > foot_mach_ && mach(-0.5) > 1 && mach(0.5) < 1) {
        foot_mach_ = std::max(mach(-1), mach(-0.5));
        const CurvePoint foot = closest_point(
            mesh_.domain->body,
            x + h * find_root([&](double t) { return mach(t) - 1; }, -0.5, 0.5) * way);
        best = mesh_.domain->body[foot.segment].at(foot.t);
        along_ = Bearing::nearest_to(way).along;
        across_ = dot(outward, right_of(along_)) > 0 ? right_of(along_) : -right_of(along_);
      }
    }
    return best;
  }

  [[nodiscard]] BoxSide far_side() const { return Bearing{across_}.side({1, 0}); }

  // The distance across the stream to the next wall or side.
  [[nodiscard]] double room_from(const Point<2>& x) const {
    return std::min(far_side().depth(box_, x),
                    first_hit(mesh_.domain->body, x, across_).value_or(HUGE_VAL));
  }

  // Where a line across the stream ends at x.
  [[nodiscard]] JunctionPoint end_node(JunctionKind kind, Point<2> x) const {
    if (far_side().depth(box_, x) > 1e-9 * model_.length) {
      return {kind, x, true};
    }
    x[far_side().axis] = far_side().coordinate(box_);
    return {kind, x, false, far_side()};
  }

  [[nodiscard]] Sketch network(const List<Point<2>>& shock, bool spans) const {
    const Point<2>& top = shock.back();
    Sketch sketch;
    const auto add = [&](int first, int last, const List<Point<2>>& points, Role role, EndKind from,
                         EndKind to) {
      const std::array ends{SplineEnd{from, {}, first}, SplineEnd{to, {}, last}};
      Curve line;
      for (int i = 1; i < points.count(); ++i) {
        line.push_back(straight_segment(points[i - 1], points[i]));
      }
      const bool forward = cross(along_, across_) > 0;
      sketch.push_back({forward ? line : reversed(line),
                        {},
                        role,
                        {},
                        forward ? ends : std::array{ends[1], ends[0]}});
    };
    sketch.junctions = {{JunctionKind::foot, shock[0], true},
                        spans ? end_node(JunctionKind::foot, top)
                              : JunctionPoint{JunctionKind::fade, top, false, far_side()}};
    // Free to lean where it fades, the front would leave the shock along a Mach line.
    add(0, 1, shock, Role::shock, EndKind::square, EndKind::square);
    if (!spans) {
      sketch.junctions.push_back(end_node(JunctionKind::corner, top + room_from(top) * across_));
      add(1, 2, {top, sketch.junctions[2].x}, Role::seam, EndKind::leaving, EndKind::leaving);
    }
    return sketch;
  }

  const Model<E>& model_;
  const Iterate<2>& flow_;
  const Mesh<2>& mesh_;
  Box<2> box_;
  double foot_mach_ = weakest;  // ahead of the shock
  Point<2> along_;              // the axis nearest to the stream at the foot
  Point<2> across_;             // the other, away from the wall
};

}  // namespace XDGFIT_DETAIL
