// 2D flows whose shock cannot stay fitted, or breaks up if it is captured carelessly.
#pragma once

#include <cmath>
#include <xdgfit/xdgfit.hpp>

namespace unsteady_planes {

using namespace xdgfit;
using Plane = Euler<2>;
using Edge = Boundary<Plane>;

inline State<Plane> at_rest() { return Plane{}.state(1.4, {}, 1); }

inline State<Plane> shocked(double mach, const Point<2>& direction) {
  const auto [ahead, behind] = normal_shock(Euler<1>{}, mach, 1.4);
  return Plane{}.state(behind[0], (mach - behind[1] / behind[0]) * direction,
                       Euler<1>{}.pressure(behind));
}

/// Woodward and Colella's double Mach reflection, with `cells` across. It ends at t = 0.2.
inline Problem<Plane> double_mach(int cells) {
  const Point<2> normal{std::sqrt(0.75), -0.5};
  const auto distance = [=](const Point<2>& x, double t) {
    return dot(x - Point<2>{1.0 / 6, 0}, normal) - 10 * t;
  };
  const Field<Plane> incident = [=, ahead = at_rest(), behind = shocked(10, normal)](
                                    const Point<2>& x, double t) {
    return distance(x, t) < 0 ? behind : ahead;
  };
  const Edge floor = Edge::custom([=](const BoundaryPoint<Plane>& at) {
    return at.position[0] < 1.0 / 6 ? incident(at.position, at.time)
                                    : at.equations.reflect(at.interior, at.normal);
  });
  return {{},
          {{0, 3.25, 13 * cells / 4}, {0, 1, cells}},
          {incident, incident, floor, incident},
          incident,
          [=](const Point<2>& x) { return distance(x, 0); }};
}

/// A Mach 2 shock that reaches a cylinder at t = 0.1.
inline Problem<Plane> past_cylinder(int cells) {
  const State<Plane> behind = shocked(2, {1, 0});
  return {.equations = {},
          .grid = {{-1, 1, cells}, {-1, 1, cells}},
          .boundaries = {behind, Edge::non_reflecting(), Edge::wall(), Edge::wall()},
          .initial = sharp_jump(behind, at_rest(), -0.5),
          .front = [](const Point<2>& x) { return x[0] + 0.5; },
          .body = Body::circle({0, 0}, 0.3)};
}

/// Quirk's test: a Mach 6 shock along the grid, whose rows differ by 1e-6.
inline Problem<Plane> odd_even(int length, int rows) {
  const State<Plane> behind = shocked(6, {1, 0});
  return {{},
          {{0, 1.0 * length, length}, {0, 1.0 * rows, rows}},
          {behind, at_rest(), Edge::wall(), Edge::wall()},
          [=](const Point<2>& x) {
            const double noise = static_cast<int>(x[1]) % 2 == 0 ? 1e-6 : -1e-6;
            return x[0] < 5 ? behind : Plane{}.state(1.4 + noise, {}, 1);
          }};
}

/// A quarter of Sedov's blast. From a point, its shock would be at 1 at t = 1.
inline Problem<Plane> blast(int cells) {
  const Edge wall = Edge::wall();
  return {{},
          {{0, 1.2, cells}, {0, 1.2, cells}},
          {wall, wall, wall, wall},
          [](const Point<2>& x) { return Plane{}.state(1, {}, norm(x) < 0.1 ? 12.73 : 1e-5); },
          [](const Point<2>& x) { return norm(x) - 0.1; }};
}

}  // namespace unsteady_planes
