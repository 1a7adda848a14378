// A first guess of the shock ahead of a body, from the body's shape alone.
#pragma once

#include <algorithm>
#include <cmath>
#include <numbers>
#include <optional>
#include <tuple>
#include <utility>

#include "xdgfit/geometry/cutting/walls/wall_samples.hpp"
#include "xdgfit/physics/waves/conical_flow.hpp"

namespace XDGFIT_DETAIL {

/// A body seen from upstream. Its blunt part is too steep for an attached shock. As in Moeckel's
/// method, the circle that touches the two ends of that part stands for it.
struct Silhouette {
  Point<2> stream;  // unit vector
  Point<2> nose;
  double nose_turn = 0;  // the angle by which the wall at the nose turns the stream
  double radius = 0;     // of the circle; 0 if there is no blunt part
  Point<2> centre{};
  bool cut_off = false;  // whether the blunt part reaches the end of the wall
  bool half = false;     // whether it is mirrored in the line along the stream through its nose
  std::optional<Point<2>> slow_flank{};  // where it ends, from the nose, if there is one

  /// Whether the wall has a tip at the nose.
  [[nodiscard]] bool pointed() const { return 2 * nose_turn < std::numbers::pi - corner_turn; }
  [[nodiscard]] Point<2> across() const { return -right_of(stream); }
  /// Coordinates from the nose, along the stream and across it.
  [[nodiscard]] Point<2> local(const Point<2>& x) const {
    return {dot(x - nose, stream), dot(x - nose, across())};
  }
  [[nodiscard]] Point<2> global(const Point<2>& x) const {
    return nose + x[0] * stream + x[1] * across();
  }
  [[nodiscard]] double turn(const WallSample& sample) const {
    return std::asin(std::clamp(dot(sample.normal, stream), -1.0, 1.0));
  }
};

/// The foremost sample. On a flat face it is the one nearest to `middle`.
inline const WallSample& foremost(const Wall& wall, const Point<2>& stream,
                                  const Point<2>& middle) {
  constexpr double lean = 1e-7;  // of a face that counts as flat
  const auto rank = [&](const WallSample& s) {
    return dot(s.x - middle, stream) + lean * std::abs(cross(stream, s.x - middle));
  };
  return *std::min_element(wall.begin(), wall.end(),
                           [&](const auto& a, const auto& b) { return rank(a) < rank(b); });
}

/// The outermost places at which the wall's turn falls to `limit`, by linear interpolation.
inline std::pair<Point<2>, Point<2>> blunt_ends(const Silhouette& body, const Wall& wall,
                                                double limit) {
  std::pair<Point<2>, Point<2>> ends{};
  for (int i = 0; i < wall.count(); ++i) {
    const WallSample& next = wall[(i + 1) % wall.count()];
    const double a = body.turn(wall[i]) - limit;
    const double b = body.turn(next) - limit;
    if (next.joined && a * b < 0) {
      const Point<2> x = body.local(wall[i].x + a / (a - b) * (next.x - wall[i].x));
      ends = {x[1] < ends.first[1] ? x : ends.first, x[1] > ends.second[1] ? x : ends.second};
    }
  }
  return ends;
}

/// A flank is slow if it is flat enough for an attached shock, but so steep that the gas from the
/// nose stays subsonic on it, as on the cone of a capsule at Mars. That layer and the supersonic
/// one above it are together close to choking, so the flow is very sensitive.
inline std::optional<Point<2>> slow_flank_of(const Silhouette& body, const Wall& wall,
                                             double limit) {
  constexpr double sonic_turn = 0.87;   // in radians, where Newton's rule gives the sonic pressure
  constexpr double least_length = 0.6;  // in radii; a sphere's is shorter
  Point<2> lengths;                     // on the two sides
  Point<2> end;
  for (int i = 1; i < wall.count(); ++i) {
    const double turn = std::min(body.turn(wall[i - 1]), body.turn(wall[i]));
    if (const Point<2> x = body.local(wall[i].x);
        wall[i].joined && turn > sonic_turn && turn < limit) {
      lengths[x[1] > 0 ? 0 : 1] += norm(wall[i].x - wall[i - 1].x);
      end = x[0] > end[0] ? x : end;
    }
  }
  return std::max(lengths[0], lengths[1]) > least_length * body.radius ? std::optional(end)
                                                                       : std::nullopt;
}

/// `mirror` is a point of the wall on a symmetry line, if the body is a half.
inline Silhouette silhouette_of(const Wall& wall, const Point<2>& stream, double limit,
                                const std::optional<Point<2>>& mirror) {
  const auto [right, left] = std::minmax_element(
      wall.begin(), wall.end(),
      [&](const auto& a, const auto& b) { return cross(stream, a.x - b.x) < 0; });
  Point<2> nose = foremost(wall, stream, 0.5 * (right->x + left->x)).x;
  if (mirror && dot(*mirror - nose, stream) < cross(stream, left->x - right->x) / 4) {
    nose = *mirror;  // even if the face is a little hollow
  }
  Silhouette body{.stream = stream, .nose = nose, .nose_turn = -HUGE_VAL, .half = mirror == nose};
  Point<2> low{0, HUGE_VAL};
  Point<2> high{0, -HUGE_VAL};
  for (int i = 0; i < wall.count(); ++i) {
    const Point<2> x = body.local(wall[i].x);
    const double turn = body.turn(wall[i]);
    body.nose_turn = wall[i].x == nose ? std::max(body.nose_turn, turn) : body.nose_turn;
    if (turn > limit) {
      low = x[1] < low[1] ? x : low;
      high = x[1] > high[1] ? x : high;
      const bool end = !wall[i].joined || !wall[(i + 1) % wall.count()].joined;
      body.cut_off = body.cut_off || (end && wall[i].x != nose);
    }
  }
  if (high[1] == low[1]) {  // the blunt part ends between a tip and the next samples
    std::tie(low, high) = blunt_ends(body, wall, limit);
  }
  if (high[1] > low[1]) {
    if (body.half) {
      high = high[1] > -low[1] ? high : Point<2>{low[0], -low[1]};
      low = {high[0], -high[1]};
    }
    body.radius = (high[1] - low[1]) / (2 * std::cos(limit));
    body.centre = 0.5 * (low + high) + Point<2>{body.radius * std::sin(limit), 0};
    body.slow_flank = slow_flank_of(body, wall, limit);
  }
  return body;
}

/// A bow shock's radius at its vertex exceeds the body's by about so many stand-offs.
inline constexpr double radius_by_standoff = 2.8;
/// The gas is supersonic on a wall, or behind a shock, that is flatter than the steepest attached
/// one by this angle.
inline constexpr double sonic_margin = 0.13;

/// Billig's correlation for air, scaled to other gases by the density ratio. Near Mach 1 it gives
/// way to a power of M^2 - 1, as transonic similarity has it.
inline double circle_standoff(const AttachedShocks& gas) {
  const double m2 = std::max(gas.mach() * gas.mach(), 1.8);
  const double in_air = gas.conical() ? 0.143 * std::exp(3.24 / m2) : 0.386 * std::exp(4.67 / m2);
  const double power = gas.conical() ? 0.7 : 1.6;
  const double transonic = std::pow((m2 - 1) / (gas.mach() * gas.mach() - 1), power);
  return transonic * in_air * compression(1.4, gas.mach()) / compression(gas.gamma(), gas.mach());
}

/// Adds points that the shock must enclose, up to `reach` across the stream: those of the circle's
/// shock, a hyperbola with the Mach angle, and for each point of the wall, one on the attached
/// shock of the wedge or cone from the nose to it.
inline void add_shock_points(const Silhouette& body, const Wall& wall, const AttachedShocks& gas,
                             double reach, List<Point<2>>& points) {
  constexpr int n_points = 128;      // on each branch
  constexpr double clearance = 0.5;  // of the blunt part, in stand-offs
  constexpr int n_angles = 32;       // in the table of attached shocks
  const auto add = [&](const Point<2>& x) {
    points.push_back(body.global(x));
    if (body.half) {
      points.push_back(body.global({x[0], -x[1]}));
    }
  };
  const double standoff = body.radius * circle_standoff(gas);
  const double cotangent2 = gas.mach() * gas.mach() - 1;
  const double bend = body.radius + radius_by_standoff * standoff / std::min(cotangent2, 1.0);
  for (int k = body.half ? 0 : -n_points; k <= n_points; ++k) {
    const double y = body.radius * std::sinh(k * std::asinh(reach / body.radius) / n_points);
    const double x = y * y / (bend * (1 + std::sqrt(1 + y * y / (bend * bend * cotangent2))));
    add(body.centre + Point<2>{x - body.radius - standoff, y});
  }
  // The angles between wall and shock. A cone's are costly, and a body needs few of them.
  List<double> gaps(n_angles + 1, -1.0);
  const auto gap_at = [&](int k) {
    const double angle = gas.limit() * k / n_angles;
    gaps[k] = gaps[k] < 0 ? gas.angle(angle) - angle : gaps[k];
    return gaps[k];
  };
  struct Shoulder {
    double width = 0;
    Point<2> shock{};
  };
  Shoulder shoulders[2];
  // In radii. On a slow flank the shock leaves that of the circle at once.
  const double conical_from = body.slow_flank ? 0.7 : 2;
  for (const WallSample& sample : wall) {
    const Point<2> x = body.local(sample.x);
    add(body.local(sample.x - clearance * standoff * sample.normal));
    if (norm(x) > conical_from * body.radius) {
      const double place = std::min(std::atan2(std::abs(x[1]), x[0]) / gas.limit(), 1.0) * n_angles;
      const int k = std::min(static_cast<int>(place), n_angles - 1);
      const double gap = std::tan(std::lerp(gap_at(k), gap_at(k + 1), place - k));
      const Point<2> shock = x - std::copysign(gap, x[1]) * right_of(x);
      add(shock);
      Shoulder& shoulder = shoulders[x[1] > 0 ? 0 : 1];
      const double width = std::abs(x[1]);
      if (width > (1 + 1e-9) * shoulder.width ||
          (width > (1 - 1e-9) * shoulder.width && shock[0] < shoulder.shock[0])) {
        shoulder = {width, shock};
      }
    }
  }
  // Past the widest point the shock does not kink, but bends as a blast wave does: a parabola.
  for (const auto& [width, shock] : shoulders) {
    for (int k = -6; k <= 10 && shock[0] > 0; ++k) {
      const double further = std::exp2(k / 2.0);
      add({shock[0] * (1 + further), shock[1] * std::sqrt(1 + 2 * further)});
    }
  }
  for (int k = -8; k <= 8; ++k) {  // round a sharp nose
    add(clearance * standoff * Point<2>{-std::cos(0.15 * k), std::sin(0.15 * k)});
  }
}

/// The upstream side of the points' convex hull, with the points on its right.
inline Curve upstream_hull(List<Point<2>> points, const Point<2>& stream) {
  std::sort(points.begin(), points.end(), [&](const Point<2>& a, const Point<2>& b) {
    return cross(stream, a) < cross(stream, b);
  });
  List<Point<2>> hull;
  for (const Point<2>& x : points) {
    if (!hull.empty() && !(cross(stream, x - hull.back()) > 1e-9 * norm(x - hull.back()))) {
      if (dot(stream, x - hull.back()) >= 0) {
        continue;
      }
      hull.pop_back();
    }
    while (hull.count() >= 2 && cross(hull.back() - hull[hull.count() - 2], x - hull.back()) >= 0) {
      hull.pop_back();
    }
    hull.push_back(x);
  }
  return polygon_through(hull);
}

}  // namespace XDGFIT_DETAIL
