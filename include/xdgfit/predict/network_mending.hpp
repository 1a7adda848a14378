// Junctions that vanish or appear while Newton's method moves a network.
//
// It cannot change their order, so the two ends of an arc that shrinks away become one. A junction
// comes in when the end of a front meets a wall or another end at the exit.
#pragma once

#include <algorithm>
#include <optional>

#include "xdgfit/predict/first_front.hpp"

namespace XDGFIT_DETAIL {

/// Numbers the junctions anew, without those that no front has.
inline void drop_idle_junctions(Sketch<2>& sketch) {
  List<int> number(sketch.junctions.count(), none);
  for (const FrontCurve& front : sketch) {
    for (const SplineEnd& end : front.ends) {
      if (end.joined()) {
        number[end.junction] = 0;
      }
    }
  }
  List<JunctionPoint> kept;
  for (int j = 0; j < number.count(); ++j) {
    if (number[j] != none) {
      number[j] = kept.count();
      kept.push_back(sketch.junctions[j]);
    }
  }
  for (FrontCurve& front : sketch) {
    for (SplineEnd& end : front.ends) {
      end.junction = end.joined() ? number[end.junction] : none;
    }
  }
  sketch.junctions = std::move(kept);
}

/// Cuts off what lies within `reach` of the end k, and leads the curve straight to x instead.
inline void lead_end(Curve& curve, int k, const Point<2>& x, double reach) {
  Curve own = k == 1 ? curve : reversed(curve);
  const Point<2> end = own.back().end;
  reach = std::min(reach, norm(end - own[0].begin()) / 2);
  const auto beyond = [&](double t) { return norm(own.back().at(t) - end) - reach; };
  while (beyond(0) <= 0) {
    own.pop_back();
  }
  const double t = beyond(1) < 0 ? find_root(beyond, 0, 1) : 1;
  own.back() = part_of(own.back(), {none, 0, t, own.back().begin(), own.back().at(t)});
  own.push_back(straight_segment(own.back().end, x));
  curve = k == 1 ? own : reversed(own);
}

/// Where three fronts nearly meet in a point, Newton's method cannot change the order of their
/// junctions. So the two ends of each arc that is shorter than least(x) become one junction. A foot
/// stays, since its shock must stand square.
template <std::invocable<const Point<2>&> Least>
Sketch<2> contracted(Sketch<2> sketch, const Least& least) {
  constexpr double led_over = 4;  // times the shift of an end, so that it turns only a little
  const auto has_vanished = [&](const FrontCurve& front) {
    const auto is_loose = [](const SplineEnd& end) {
      return end.joined() && end.kind != EndKind::square;
    };
    const Point<2>& x = front.curve[0].begin();
    return std::ranges::all_of(front.ends, is_loose) && norm(front.curve.back().end - x) < least(x);
  };
  for (auto arc = std::ranges::find_if(sketch, has_vanished); arc != sketch.end();
       arc = std::ranges::find_if(sketch, has_vanished)) {
    const auto [kept, lost] =
        std::minmax({arc->ends[0].junction, arc->ends[1].junction}, [&](int a, int b) {
          return sketch.junctions[a].freedom() < sketch.junctions[b].freedom();
        });
    std::erase_if(sketch, [&, a = kept, b = lost](const FrontCurve& front) {
      return has_vanished(front) && std::ranges::all_of(front.ends, [&](const SplineEnd& end) {
               return end.junction == a || end.junction == b;
             });
    });
    const Point<2> x = sketch.junctions[kept].x;
    for (FrontCurve& front : sketch) {
      for (int k = 0; SplineEnd & end : front.ends) {
        if (end.junction == lost) {
          end.junction = kept;
          lead_end(front.curve, k, x, led_over * least(x));
        }
        ++k;
      }
    }
  }
  drop_idle_junctions(sketch);
  return sketch;
}

/// A junction comes in through an exit when the end of a front there meets a wall or another end.
class EnteringJunction {
  static constexpr double touching = 0.02;  // in cells, as is the next
  static constexpr double inside = 0.2;     // where it is put
  static constexpr double led_over = 2;     // the stretch of an arc that is bent towards it

 public:
  explicit EnteringJunction(const Mesh<2>& mesh) : mesh_(mesh), sketch_(sketch_of(mesh.fronts)) {
    for (int arc = 0; arc < mesh.fronts.n_fronts(); ++arc) {
      const Spline& spline = mesh.fronts.arcs[arc].spline;
      for (int k = 0; k < 2; ++k) {
        if (spline.end(k).kind == EndKind::sliding && spline.end(1 - k).leaves()) {
          const Point<2>& x = spline.end_point(k);
          const Flanks& regions = sketch_[arc].regions;
          ends_.push_back({arc, k, x, (k == 1 ? 1.0 : -1.0) * spline.tangent(spline.end_marker(k)),
                           k == 1 ? regions : Flanks{regions.right, regions.left},
                           spacing_at(mesh.cells(), x)});
        }
      }
    }
  }

  /// The network with it; nothing if there is none. A new region has the next number.
  [[nodiscard]] std::optional<Sketch<2>> sketch() && {
    const Curve& body = mesh_.domain->body;
    for (const End& end : ends_) {
      if (!body.empty() && distance_to(body, end.x) < touching * end.cell &&
          sketch_[end.arc].role != Role::contact) {
        reflect(end);
        return std::move(sketch_);
      }
      for (const End& other : ends_) {
        if (other.arc != end.arc && other.sides.left == end.sides.right &&
            norm(other.x - end.x) < touching * end.cell) {
          join(end, other);
          return std::move(sketch_);
        }
      }
    }
    return std::nullopt;
  }

 private:
  struct End {
    int arc;
    int k;
    Point<2> x;
    Point<2> way;  // out of the domain
    Flanks sides;  // seen along that
    double cell;
  };

  void arrive(const End& end) {
    lead_end(sketch_[end.arc].curve, end.k, sketch_.junctions.back().x, led_over * end.cell);
    sketch_[end.arc].ends.at(static_cast<std::size_t>(end.k)) = {
        EndKind::arriving, {}, sketch_.junctions.count() - 1};
  }

  // `sides` are seen along `way`. The arc runs that way if k is 1.
  void depart(Role role, int k, const Point<2>& way, const Flanks& sides) {
    const Point<2>& x = sketch_.junctions.back().x;
    const Box<2> box = mesh_.cells().domain();
    const auto within = [&](double at) { return contains(box, x + at * way) ? 1.0 : -1.0; };
    constexpr double past_side = 1.01;
    const Curve line{
        straight_segment(x, x + past_side * find_root(within, 0, diagonal(box)) * way)};
    const SplineEnd start{EndKind::leaving, {}, sketch_.junctions.count() - 1};
    sketch_.insert(
        sketch_.begin() + mesh_.fronts.n_fronts(),
        k == 1 ? FrontCurve{line, {}, role, sides, {start, {}}}
               : FrontCurve{
                     reversed(line), {}, role, {sides.right, sides.left}, {SplineEnd{}, start}});
  }

  void reflect(const End& end) {
    const Curve& body = mesh_.domain->body;
    const CurvePoint foot = closest_point(body, end.x - inside * end.cell * end.way);
    const Point<2> normal = body[foot.segment].normal(foot.t);
    sketch_.junctions.push_back({JunctionKind::reflection, body[foot.segment].at(foot.t), true});
    arrive(end);
    const int fresh = mesh_.fronts.n_regions();
    depart(sketch_[end.arc].role, 1 - end.k, end.way - 2 * dot(end.way, normal) * normal,
           end.k == 1 ? Flanks{fresh, end.sides.right} : Flanks{end.sides.left, fresh});
  }

  // Waves of one family merge, and others pass through each other.
  void join(const End& left, const End& right) {
    const std::array roles{sketch_[left.arc].role, sketch_[right.arc].role};
    const bool merge = left.k == right.k && roles[0] != Role::contact && roles[1] != Role::contact;
    const Point<2> way = unit(left.way + right.way);
    sketch_.junctions.push_back({merge ? JunctionKind::merging : JunctionKind::crossing,
                                 0.5 * (left.x + right.x) - inside * left.cell * way});
    arrive(left);
    arrive(right);
    const int fresh = mesh_.fronts.n_regions();
    if (merge) {
      depart(Role::shock, left.k, way, {left.sides.left, right.sides.right});
    } else {
      depart(roles[1], right.k, right.way, {left.sides.left, fresh});
      depart(roles[0], left.k, left.way, {fresh, right.sides.right});
    }
  }

  const Mesh<2>& mesh_;
  Sketch<2> sketch_;
  List<End> ends_;
};

}  // namespace XDGFIT_DETAIL
