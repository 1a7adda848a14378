// The box and the grid around a body in a stream along +x.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>

#include "xdgfit/geometry/body.hpp"
#include "xdgfit/geometry/curves/forebody.hpp"
#include "xdgfit/predict/bow_shock.hpp"

namespace XDGFIT_DETAIL {

struct Tunnel {
  Curve outline;  // of the forebodies and their supports
  Grid<2> grid;
  bool half;                 // whether the bottom is an axis or a symmetry line
  List<Point<2>> hidden{};   // the noses of the bodies that are left out, since they lie in a wake
  bool lacks_sides = false;  // whether viscous flow needs more of the bodies
};

inline Curve outline_in(const Solid& solid, const std::optional<Box<2>>& extent) {
  constexpr int n_probes = 64;  // of a level set, each way
  require(solid.level_set || !solid.given.empty(), "there is no body; give one");
  if (!solid.level_set) {
    return solid.given;
  }
  require(extent.has_value(),
          "the body is a level set, which has no size; give the placement an "
          "extent, a box from ahead of its nose to its base");
  const auto [lower, upper] = extent.value_or(Box<2>{});
  Curve inside = solid.given;
  const Grid<2> box{{lower[0], upper[0], 1}, {lower[1], upper[1], 1}};
  const Curve traced = Solid{solid.level_set, {}}.outline(
      {{lower[0], upper[0], n_probes}, {lower[1], upper[1], n_probes}});
  walk_grid(box, traced, [&](const CellArc& arc, int) {
    if (!(arc.from == arc.to)) {
      inside.push_back(part_of(traced[arc.segment], arc));
    }
  });
  require(!inside.empty() && signed_distance(inside, {lower[0], (lower[1] + upper[1]) / 2}) <=
                                 1e-9 * diagonal(box.domain()),
          "the body fills the front of the extent at x = ", lower[0],
          "; a level set must be negative inside, and the extent must begin ahead of the nose");
  return inside;
}

/// Whether monotone parts are their own mirror image in the line y = `axis`. Each is probed, since
/// a flap may be one of thousands.
inline bool is_symmetric(const Curve& parts, double axis, double tolerance) {
  const int n = parts.count();
  int image = 0;  // the part that held the last probe's image; these run against the outline
  for (int k = 0; k < 2 * n; ++k) {
    Point<2> x = parts[k / 2].at(k % 2 == 0 ? 0.125 : 0.625);
    x[1] = 2 * axis - x[1];
    const auto holds = [&](const Segment& part) {
      const double reach = norm(part.end - part.begin()) + tolerance;
      return norm(x - part.end) <= reach && distance_to({&part, 1}, x) <= tolerance;
    };
    for (int tried = 1; !holds(parts[image]); ++tried) {
      if (tried == n) {
        return false;
      }
      image = (image + n - 1) % n;
    }
  }
  return true;
}

/// The box that the estimated shocks need. It reaches to `exit`, and further if the flow would be
/// subsonic there.
inline Box<2> shock_box(const Curve& outline, const Box<2>& bodies, const AttachedShocks& gas,
                        double exit) {
  constexpr double past_flank = 0.08;  // over the width there: the shock layer's thickness
  const double size = diagonal(bodies);
  const double reach = size * (2 + 20 * circle_standoff(gas));
  Box<2> around = widened(bodies, size);
  around.upper[0] = exit + 1e-6 * size;  // a flat plate's face is at the exit
  List<Point<2>> points;
  for (const Wall& wall : sample_walls(outline, around)) {
    const Silhouette shape = silhouette_of(wall, {1, 0}, gas.limit(), std::nullopt);
    if (shape.radius > 0) {
      add_shock_points(shape, wall, gas, reach, points);
      const double shoulder = shape.centre[0] - shape.radius * std::sin(gas.limit());
      exit = std::max(
          exit, shape.nose[0] + shoulder + shape.radius * std::min(circle_standoff(gas), 0.1));
      if (const auto& end = shape.slow_flank) {
        exit = std::max(exit, shape.nose[0] + (*end)[0] + past_flank * std::abs((*end)[1]));
      }
    } else {
      const double angle = gas.angle(shape.nose_turn);
      for (const double side : {-1.0, 0.0, 1.0}) {
        points.push_back(shape.global(reach * Point<2>{std::abs(side) / std::tan(angle), side}));
      }
    }
  }
  const Curve shock = upstream_hull(std::move(points), {1, 0});
  for (const Segment& part : shock) {
    const Point<2> along = part.end - part.begin();
    if (std::atan2(along[1], std::abs(along[0])) > gas.steepest() - sonic_margin &&
        norm(along) < reach / 2) {
      exit = std::max({exit, part.begin()[0], part.end[0]});
    }
  }
  Box<2> box{bodies.lower, {exit, bodies.upper[1]}};
  for (const Segment& part : shock) {
    const MonotonePart arc{0, 0, 1, part.begin(), part.end};
    for (const Point<2>& x : {part.begin(), part.at(arc.parameter_at(part, 0, exit))}) {
      if (x[0] <= exit + 1e-9 * size) {
        box = {{std::min(box.lower[0], x[0]), std::min(box.lower[1], x[1])},
               {exit, std::max(box.upper[1], x[1])}};
      }
    }
  }
  return box;
}

/// Square cells over a box with room to spare. Cells ahead of the shock cost next to nothing.
inline Grid<2> roomy_grid(const Box<2>& shock, const Box<2>& bodies, std::optional<double> axis) {
  constexpr double cells_per_height = 8;  // of the bodies
  constexpr double most_cells = 300;      // inside the shock's box; refinement does the rest
  const double height = bodies.upper[1] - bodies.lower[1];
  const double h = std::max(height / cells_per_height, std::sqrt(measure(shock) / most_cells));
  const auto count = [&](double to_body, double to_shock) {
    return static_cast<int>(std::ceil((to_body + 2 * to_shock) / h)) + 2;
  };
  const double exit = shock.upper[0];
  const double middle = axis.value_or(centre(bodies)[1]);
  const int ahead = count(exit - bodies.lower[0], bodies.lower[0] - shock.lower[0]);
  const int above = count(bodies.upper[1] - middle, shock.upper[1] - bodies.upper[1]);
  const int below = axis ? 0 : count(middle - bodies.lower[1], bodies.lower[1] - shock.lower[1]);
  return {{exit - ahead * h, exit, ahead}, {middle - below * h, middle + above * h, below + above}};
}

/// The body at its incidence, in monotone parts.
inline Curve pitched_outline(const Solid& solid, bool axisymmetric, double incidence,
                             const std::optional<Box<2>>& extent) {
  require(std::isfinite(incidence), "the incidence is ", incidence, "; give a finite angle");
  require(incidence == 0 || !axisymmetric, "the incidence is ", incidence,
          " radians, which makes the flow round an axisymmetric body three-dimensional; give 0");
  const Point<2> chord{std::cos(incidence), -std::sin(incidence)};
  Curve parts = monotone_parts(mapped(outline_in(solid, extent), chord, -right_of(chord)));
  const Box<2> bounds = bounds_of(parts);
  require(!axisymmetric || bounds.upper[1] > 0,
          "the body lies below the axis, up to y = ", bounds.upper[1],
          "; in axisymmetric flow y is the radius");
  return parts;
}

/// The y of the axis, or of the line of symmetry of a body that may be halved.
inline std::optional<double> axis_of(const Curve& parts, bool axisymmetric, bool may_halve) {
  const Box<2> bounds = bounds_of(parts);
  const double digits = 1e-9 * diagonal(bounds) + 1e-14 * norm(bounds.lower);
  const double middle =
      axisymmetric || std::abs(centre(bounds)[1]) < digits ? 0 : centre(bounds)[1];
  return axisymmetric || (may_halve && is_symmetric(parts, middle, digits)) ? std::optional(middle)
                                                                            : std::nullopt;
}

/// Whether a body lies where the support of a bluff one ahead of it would run.
inline bool is_in_wake(const Curve& body, const Curve& ahead) {
  const Forebody front(ahead);
  const Point<2> top = front.upper.end();
  const Point<2> bottom{front.lower.end()[0], -front.lower.end()[1]};
  const Box<2> own = bounds_of(body);
  return top[1] > bottom[1] && own.lower[0] > std::max(top[0], bottom[0]) &&
         own.lower[1] < top[1] && own.upper[1] > bottom[1];
}

inline Tunnel tunnel_for(const Curve& parts, const AttachedShocks& gas, bool whole,
                         bool viscous = false) {
  // A support outlasts every growth of the box.
  constexpr double support_length = 1e4;
  List<Point<2>> hidden;
  List<Curve> seen;
  const List<Curve> chains = chains_of(parts);
  Curve kept;
  for (const Curve& chain : chains) {
    if (std::ranges::any_of(chains, [&](const Curve& other) { return is_in_wake(chain, other); })) {
      hidden.push_back(std::ranges::min(chain, {}, [](const Segment& s) { return s.end[0]; }).end);
      continue;
    }
    extend(kept, chain);
    seen.push_back(chain);
  }
  const Box<2> bounds = bounds_of(kept);
  const std::optional<double> axis = axis_of(kept, gas.conical(), !whole && seen.count() == 1);
  List<Forebody> bodies;
  double exit = -HUGE_VAL;
  for (const Curve& chain : seen) {
    const Forebody& body = bodies.emplace_back(chain, viscous || !axis);
    const bool lower_counts = !gas.conical() || body.lower.end()[1] < 0;
    exit = std::max({exit, body.upper.end()[0], lower_counts ? body.lower.end()[0] : exit});
  }
  Curve outline;
  bool lacks_sides = false;
  for (const Forebody& body : bodies) {
    lacks_sides = lacks_sides || body.upper.lacks_side() || body.lower.lacks_side();
    extend(outline, body.held(exit, exit + support_length * diagonal(bounds)));
  }
  const Box<2> fore{bounds.lower, {exit, bounds.upper[1]}};
  const Box<2> shock = shock_box(outline, fore, gas, exit);
  return {std::move(outline), roomy_grid(shock, fore, axis), axis.has_value(), hidden, lacks_sides};
}

}  // namespace XDGFIT_DETAIL
