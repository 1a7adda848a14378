// A first guess of the shock ahead of a 3D body: the convex hull of points that it must enclose, as
// in bow_shock.hpp.
#pragma once

#include "xdgfit/geometry/implicit/sheet.hpp"
#include "xdgfit/predict/bow_shock.hpp"
#include "xdgfit/predict/sight.hpp"

namespace XDGFIT_DETAIL {

/// Of the sphere whose blunt part, which is too steep for an attached shock, is as wide as the
/// body's.
inline double blunt_radius(const Sight& sight, const AttachedShocks& gas) {
  return sight.radius() / std::cos(gas.limit());
}

/// In the axes of a Sight.
class ShockEnvelope {
  static constexpr int n_turns = 64;   // of the planes that bound it, about the stream
  static constexpr int n_slopes = 32;  // from the normal shock to the Mach angle

 public:
  ShockEnvelope(const Sight& sight, const AttachedShocks& gas, double reach) {
    const double radius = blunt_radius(sight, gas);
    standoff_ = sight.pointed ? 0 : radius * circle_standoff(gas);
    List<Point<3>> points{sight.nose};
    if (!sight.pointed) {
      add_hyperboloid(sight, gas, reach, points);
    }
    add_wall(sight, gas, sight.pointed ? 0 : 2 * radius, points);
    for (int k = 0; k < n_turns * n_slopes; ++k) {
      const int ring = k / n_turns;
      const double turn = 2 * std::numbers::pi * (k % n_turns) / n_turns;
      const double slope =
          std::tan((std::numbers::pi / 2 - gas.mach_angle()) * ring / (n_slopes - 1));
      Point<3> plane{HUGE_VAL, slope * std::cos(turn), slope * std::sin(turn)};
      for (const Point<3>& x : points) {
        plane[0] = std::min(plane[0], x[0] - plane[1] * x[1] - plane[2] * x[2]);
      }
      planes_.push_back(plane);
    }
  }

  [[nodiscard]] double standoff() const { return standoff_; }

  [[nodiscard]] double depth(const Point<2>& s) const {
    double most = -HUGE_VAL;
    for (const Point<3>& plane : planes_) {
      most = std::max(most, plane[0] + plane[1] * s[0] + plane[2] * s[1]);
    }
    return most;
  }

 private:
  // That of the ellipsoid which stands for the blunt part, sheared as that part is tilted.
  void add_hyperboloid(const Sight& sight, const AttachedShocks& gas, double reach,
                       List<Point<3>>& points) const {
    constexpr int n_rings = 48;
    const Point<2> radii = (1 / std::cos(gas.limit())) * sight.radii;
    // The ellipsoid touches the rim, which on a flatter nose lies less deep than its own would.
    const double rim = std::max(rim_depth(sight, gas), sight.middle[0]);
    const double mean = blunt_radius(sight, gas);
    const double vertex =
        std::min(rim - mean * (1 - std::sin(gas.limit())), sight.middle[0]) - standoff_;
    for (int k = 0; k < n_turns * n_rings; ++k) {
      const int ring = k / n_turns;
      const double turn = 2 * std::numbers::pi * (k % n_turns) / n_turns;
      const double size = std::sinh(ring * std::asinh(reach / mean) / (n_rings - 1));
      // Far from the body, the shock forgets that it is not round.
      const Point<2> axes = Point<2>{size * mean, size * mean} +
                            (size / std::hypot(1, size)) * (radii - Point<2>{mean, mean});
      const Point<2> own{axes[0] * std::cos(turn), axes[1] * std::sin(turn)};
      const Point<2> s = own[0] * sight.major - own[1] * right_of(sight.major);
      const double x = depth_at(size * mean, mean + radius_by_standoff * standoff_, gas.mach());
      points.push_back({vertex + x + dot(sight.tilt, s) / std::hypot(1, size / 2),
                        sight.middle[1] + s[0], sight.middle[2] + s[1]});
    }
  }

  // Of a sphere's shock behind its vertex. Billig's hyperbola is 40% too wide ten radii back, so
  // its radius of curvature shrinks with the depth to that of a blast wave.
  static double depth_at(double radius, double bend, double mach) {
    constexpr double blast = 0.45;  // that radius over the one at the vertex
    double depth = 0;
    for (int k = 0; k < 5; ++k) {
      const double own = bend * std::lerp(blast, 1.0, 1 / std::sqrt(1 + 2 * depth / bend));
      depth = radius * radius / (own + std::hypot(own, radius / std::sqrt(mach * mach - 1)));
    }
    return depth;
  }

  static double rim_depth(const Sight& sight, const AttachedShocks& gas) {
    Point<2> sums;
    for (const Sight::Sample& s : sight.lit) {
      if (-s.normal[0] > std::sin(gas.limit())) {
        sums += s.area * Point<2>{s.x[0], 1};
      }
    }
    return 2 * sums[0] / sums[1] - sight.middle[0];  // a paraboloid's mean is half way to its rim
  }

  // For each point of the wall, one a little off it, and one on the shock of the cone from the nose
  // to it.
  void add_wall(const Sight& sight, const AttachedShocks& gas, double nose_zone,
                List<Point<3>>& points) const {
    constexpr double clearance = 0.5;  // in stand-offs
    constexpr int n_angles = 16;
    List<double> gaps;
    for (int k = 0; k <= n_angles; ++k) {
      gaps.push_back(gas.angle(gas.limit() * k / n_angles) - gas.limit() * k / n_angles);
    }
    for (const List<Sight::Sample>* samples : {&sight.lit, &sight.rear}) {
      for (const Sight::Sample& sample : *samples) {
        points.push_back(sample.x + clearance * standoff_ * sample.normal);
        const Point<3> x = sample.x - sight.nose;
        const double aside = std::hypot(x[1], x[2]);
        if (norm(x) > nose_zone && aside > 0 && samples == &sight.lit) {
          const double place = std::min(std::atan2(aside, x[0]) / gas.limit(), 1.0) * n_angles;
          const int k = std::min(static_cast<int>(place), n_angles - 1);
          const double gap = std::tan(std::lerp(gaps[k], gaps[k + 1], place - k));
          const Point<3> shock =
              x + gap * Point<3>{-aside, x[0] * x[1] / aside, x[0] * x[2] / aside};
          points.push_back(sight.nose + shock);
          // Past the widest point the shock does not kink, but bends as a blast wave does.
          for (double further = 0.125; further < 20 && sample.area == 0 && shock[0] > 0;
               further *= 2) {
            const double wider = std::sqrt(1 + 1.5 * further);
            points.push_back(sight.nose + Point<3>{(1 + further) * shock[0], wider * shock[1],
                                                   wider * shock[2]});
          }
        }
      }
    }
  }

  double standoff_;
  List<Point<3>> planes_;  // each with its depth on the axis, and its slopes
};

/// The envelope as a spline, up to `reach` from the nose. `axes` are those of the Sight, in the
/// problem's. A mirror is given by the side of the nose on which the flow is: 1, -1, or 0 for both.
inline Sheet sheet_of(const ShockEnvelope& shock, const Sight& sight, Axes axes, double reach,
                      const std::array<int, 2>& sides, const Point<2>& mirrors) {
  constexpr int n_spans = 12;  // from the nose outwards
  constexpr double pi = std::numbers::pi;
  const double core = sight.pointed ? reach : sight.radius();
  const auto line = [&](int side, KnotEnd at_nose) {
    List<double> breaks;
    for (int k = side > 0 ? 0 : -n_spans; k <= (side < 0 ? 0 : n_spans); ++k) {
      breaks.push_back(core * std::sinh(std::asinh(reach / core) * k / n_spans));
    }
    return Knots(breaks, 2,
                 {side > 0 ? at_nose : KnotEnd::open, side < 0 ? at_nose : KnotEnd::open});
  };
  Point<3> origin = sight.pointed ? sight.nose : sight.middle;
  for (int d = 0; d < 2; ++d) {
    origin[1 + d] = sides[d == 0 ? 0 : 1] != 0 ? mirrors[d] : origin[1 + d];
  }
  axes.origin = axes.global(origin);
  const SheetChart chart{axes, sight.pointed};
  const auto depth = [&](const Point<2>& s) {
    return shock.depth(without_axis(origin + SheetChart{{}, chart.polar}.point(0, s), 0)) -
           origin[0];
  };
  if (!chart.polar) {
    return Sheet::fitted(chart, {line(sides[0], KnotEnd::mirror), line(sides[1], KnotEnd::mirror)},
                         depth);
  }
  // Each mirror halves the angles that are left.
  const int n_mirrors = std::abs(sides[0]) + std::abs(sides[1]);
  const double half = pi / (1 << n_mirrors);
  double middle = n_mirrors == 0 ? pi / 2 : std::atan2(sides[1], sides[0]);
  middle += middle - half < -pi / 2 - 1e-9 ? 2 * pi : 0;
  List<double> angles;
  for (int k = 0; k <= n_spans; ++k) {
    angles.push_back(middle + half * (2.0 * k / n_spans - 1));
  }
  const KnotEnd end = n_mirrors == 0 ? KnotEnd::periodic : KnotEnd::mirror;
  return Sheet::fitted(chart, {line(1, KnotEnd::pinned), Knots(angles, 2, {end, end})}, depth);
}

}  // namespace XDGFIT_DETAIL
