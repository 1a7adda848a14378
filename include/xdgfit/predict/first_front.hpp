// The front that a run starts from: the user's guess, and how any curve becomes a spline.
#pragma once

#include <algorithm>
#include <optional>

#include "xdgfit/assembly/fronts/prescribed_stream.hpp"
#include "xdgfit/geometry/curves/seeding.hpp"
#include "xdgfit/run/checks.hpp"
#include "xdgfit/run/setup.hpp"

namespace XDGFIT_DETAIL {

/// The guess's position in 1D.
inline std::optional<double> guessed_position(const GuessData<1>& guess, const Axis& axis) {
  if (!guess.level_set) {
    return guess.points.empty() ? std::nullopt : std::optional(guess.points[0][0]);
  }
  for (int i = 0; i < axis.n_cells(); ++i) {
    if (guess.level_set(axis[i]) * guess.level_set(axis[i + 1]) <= 0) {
      return find_root(guess.level_set, axis[i], axis[i + 1]);
    }
  }
  refuse("the front's level set has no zero between ", axis[0], " and ", axis[axis.n_cells()],
         "; give a guess inside the domain");
}

/// A curve for a front, with the point that its end is pinned to.
struct FrontCurve {
  Curve curve;
  std::optional<Point<2>> pin{};
  Role role = Role::shock;
  Flanks regions{};
  std::array<SplineEnd, 2> ends{};

  [[nodiscard]] bool joined() const { return ends[0].joined() || ends[1].joined(); }
};

struct NetworkSketch : List<FrontCurve> {
  using List<FrontCurve>::List;

  List<JunctionPoint> junctions;
};

/// Fronts that belong to no grid yet.
template <int D>
using Sketch = std::conditional_t<D == 2, NetworkSketch, Fronts<D>>;

inline Sketch<1> sketch_of(const Fronts<1>& fronts) { return fronts; }

inline Sketch<2> sketch_of(const Network& fronts) {
  Sketch<2> sketch;
  sketch.junctions = fronts.junctions;
  for (const auto& [spline, role, regions] : fronts.arcs) {
    FrontCurve& front = sketch.emplace_back(
        FrontCurve{spline.curve(), {}, role, regions, {spline.end(0), spline.end(1)}});
    for (int k = 0; k < 2 && !spline.closed(); ++k) {
      front.pin = spline.end(k).kind == EndKind::pinned ? spline.end_point(k) : front.pin;
    }
  }
  return sketch;
}

/// The sketch without the junctions that have left the domain, and the fronts that start from them.
/// The fronts that lead to them then end on the boundary. Regions keep their numbers.
inline Sketch<2> pruned(Sketch<2> sketch, const Box<2>& box) {
  const auto outside = [&](const Point<2>& x) { return !contains(box, x, 1e-12 * diagonal(box)); };
  List<int> number;
  for (int count = 0; const JunctionPoint& node : sketch.junctions) {
    number.push_back(outside(node.x) ? none : count++);
  }
  const auto lost = [&](const SplineEnd& end) {
    return end.joined() && number[end.junction] == none;
  };
  std::erase_if(sketch.junctions, [&](const JunctionPoint& node) { return outside(node.x); });
  std::erase_if(sketch, [&](const FrontCurve& front) {
    const bool orphan =
        std::any_of(front.ends.begin(), front.ends.end(),
                    [&](const SplineEnd& end) { return lost(end) && end.leaves(); });
    const Point<2> middle = front.curve[front.curve.count() / 2].at(0.5);
    const bool returns =
        std::any_of(front.ends.begin(), front.ends.end(),
                    [&](const SplineEnd& end) { return end.joined() && !lost(end); });
    if (orphan && (returns || contains(box, middle, -1e-3 * diagonal(box)))) {
      fail(Status::front_collision, "a junction has left the domain from ", box.lower, " to ",
           box.upper, ", but its waves come back; enlarge the domain");
    }
    return orphan;
  });
  for (FrontCurve& front : sketch) {
    for (SplineEnd& end : front.ends) {
      end = lost(end) ? SplineEnd{} : end;
      end.junction = end.joined() ? number[end.junction] : none;
    }
  }
  return sketch;
}

/// Whether two shocks of one family meet in a triple point. Both then end there, or both begin.
inline bool is_overturned(const Sketch<2>& sketch, int junction) {
  return sketch.junctions[junction].kind == JunctionKind::triple_point &&
         std::ranges::any_of(std::array{0U, 1U}, [&](unsigned k) {
           return std::ranges::count_if(sketch, [&](const FrontCurve& front) {
                    return front.ends.at(k).junction == junction && !front.ends.at(k).leaves();
                  }) > 1;
         });
}

/// Whether a junction lies on the wall that it names. It may be from a run with other walls.
template <Equations E>
bool is_seated(const Model<E>& model, const Box<2>& box, const JunctionPoint& node) {
  const double margin = 1e-7 * diagonal(model.core.value_or(box));
  if (node.on_body) {
    return !model.domain->body.empty() && distance_to(model.domain->body, node.x) < margin;
  }
  if (node.side && node.kind != JunctionKind::fade) {
    return node.side->depth(box, node.x) < margin &&
           (node.kind != JunctionKind::reflection || model.is_wall(*node.side, node.x));
  }
  return node.freedom() > 0 || !contains(box, node.x, -margin);
}

/// The splines for a solution of the given degree on the given cells.
template <Equations E>
Network seed(const Model<E>& model, const CellTree<2>& cells, const Sketch<2>& given, int degree) {
  const Sketch<2> sketch = pruned(given, cells.domain());
  Network fronts;
  for (const JunctionPoint& node : sketch.junctions) {
    if (!is_seated(model, cells.domain(), node)) {
      fail(Status::front_collision, "the junction at ", node.x, " is not on a wall");
    }
  }
  for (const FrontCurve& front : sketch) {
    if (front.role == Role::seam) {
      fronts.arcs.push_back({polygon_spline(front.curve, front.ends), front.role, front.regions});
      continue;
    }
    SeedRules rules{std::max(2, degree + 1), {}, front.pin, front.ends};
    // A wave of a network that slides onto a wall reflects, and does not stand square on it.
    const bool may_stand = !front.joined() || front.ends[0].kind == EndKind::square ||
                           front.ends[1].kind == EndKind::square;
    for (const BoxSide side : box_sides<2>) {
      const Point<2> end =
          std::min(front.curve.front().begin(), front.curve.back().end,
                   [&](const Point<2>& a, const Point<2>& b) {
                     return side.depth(cells.domain(), a) < side.depth(cells.domain(), b);
                   });
      rules.square.at(static_cast<std::size_t>(side.index())) =
          may_stand && model.is_wall(side, end);
    }
    fronts.arcs.push_back({seed_spline(front.curve, cells, rules), front.role, front.regions});
  }
  fronts.junctions = sketch.junctions;
  lay_rails(model, cells, fronts, true);
  seat_junctions(fronts, model.domain->body);
  return fronts;
}

template <Equations E>
Fronts<1> seed(const Model<E>& /*model*/, const CellTree<1>& /*cells*/, const Sketch<1>& fronts,
               int /*degree*/) {
  return fronts;
}

/// The x of the first front or marker, for the history.
inline double leading_position(const Fronts<1>& fronts) {
  return fronts.empty() ? 0 : fronts[0].position;
}
inline double leading_position(const Network& fronts) {
  return fronts.empty() ? 0 : fronts.arcs[0].spline.markers[0][0];
}

/// A point near the middle of a single front, but off the grid's lines, and the normal there.
inline std::array<Point<1>, 2> middle_of(const Fronts<1>& fronts) {
  return {fronts[0].position, fronts[0].normal};
}
inline std::array<Point<2>, 2> middle_of(const Network& fronts) {
  const Segment middle = fronts.curve()[fronts.n_spans() / 2];
  return {middle.at(0.4), middle.normal(0.4)};
}

inline double largest_ripple(const Fronts<1>& /*fronts*/) { return 0; }
inline double largest_ripple(const Network& fronts) {
  double most = 0;
  for (const FrontArc& arc : fronts.arcs) {
    most = std::max(most, arc.role == Role::seam ? 0 : ripple_of(arc.spline));
  }
  return most;
}

inline bool needs_seeding(const Mesh<2>& mesh) {
  return std::any_of(mesh.fronts.arcs.begin(), mesh.fronts.arcs.end(), [&](const FrontArc& arc) {
    return arc.role != Role::seam && needs_seeding(arc.spline, mesh.cells());
  });
}

inline FrontCurve guessed_curve(const GuessData<2>& guess, const Grid<2>& grid) {
  const Box<2> box = grid.domain();
  FrontCurve front{{}, guess.pin};
  if (guess.level_set) {
    Curve segments;
    ContourTracer().trace(guess.level_set, box, {grid.axis(0).n_cells(), grid.axis(1).n_cells()},
                          1e-12, segments);
    const List<Curve> chains = chains_of(segments);
    require(chains.count() == 1, "the front's level set has ", chains.count(),
            " zero contours between ", box.lower, " and ", box.upper,
            "; give a level set with one");
    front.curve = chains[0];
  } else if (guess.pin) {
    front.curve = {straight_segment(*guess.pin, *guess.pin + diagonal(box) * guess.direction)};
  } else {
    front.curve = curve_through(as_exact(distinct_points(guess.points, 2)), 2);
  }
  if (guess.pin) {
    const double margin = 1e-10 * norm(box.upper - box.lower);
    require(contains(box, *guess.pin, margin) && !contains(box, *guess.pin, -margin),
            "the front is pinned at ", *guess.pin,
            "; the tip must lie on the domain's boundary, such as a symmetry line");
  }
  require(stretch_inside(extended(front.curve, box), grid).arc.count() > 8,
          "the front's guess from ", front.curve.front().begin(), " misses the domain from ",
          box.lower, " to ", box.upper, "; give a guess inside it");
  return front;
}

/// A shock from samples, led to the tip that it hangs on. Near the tip they smear it.
inline FrontCurve led_to_tip(const Curve& shock, const Point<2>& tip) {
  constexpr double smeared = 0.3;  // of its length
  const bool ends_there = norm(shock.back().end - tip) < norm(shock[0].begin() - tip);
  const Curve outwards = ends_there ? reversed(shock) : shock;
  List<Point<2>> points{tip};
  for (const Segment& segment : outwards) {
    if (norm(segment.end - tip) > smeared * norm(outwards.back().end - tip)) {
      points.push_back(segment.end);
    }
  }
  return {ends_there ? reversed(polygon_through(points)) : polygon_through(points), tip};
}

/// Turns the curve round unless the sum of score(point, normal, cell size) along it is positive.
template <std::invocable<const Point<2>&, const Point<2>&, double> Score>
FrontCurve oriented(FrontCurve front, const Grid<2>& grid, const Score& score) {
  const List<Point<2>> points = stretch_inside(extended(front.curve, grid.domain()), grid).points;
  double sum = 0;
  for (int i = 2; i + 1 < points.count(); i += 4) {
    sum += score(points[i], unit(right_of(points[i + 1] - points[i - 1])),
                 shortest_side(grid.cell(grid.cell_at(points[i]))));
  }
  if (sum < 0) {
    front.curve = reversed(std::move(front.curve));
  }
  return front;
}

/// The user's guess for a steady shock, which the flow crosses from upstream to downstream.
template <Equations E>
FrontCurve steady_guess(const Setup<E>& setup) {
  const Grid<2>& grid = setup.model.domain->cells.grid();
  return oriented(guessed_curve(setup.guess(), grid), grid,
                  [&](const Point<2>& x, const Point<2>& normal, double) {
                    return dot(drift(setup.model.equations, setup.stream_at(x)), normal);
                  });
}

/// The state just behind a standing front, at the point nearest to x.
template <Equations E>
State<E> shocked_state(const Setup<E>& setup, const Curve& curve, const Point<2>& x) {
  if constexpr (Reflecting<E>) {
    const CurvePoint foot = closest_point(curve, x);
    const Segment& segment = curve[foot.segment];
    return standing_shock(setup.model.equations, setup.stream_at(segment.at(foot.t)),
                          segment.normal(foot.t));
  } else {
    return setup.profile.at(x, none);
  }
}

}  // namespace XDGFIT_DETAIL
