// Ramps, ducts and airfoils, and a seeded family of them.
#pragma once

#include "support/bodies.hpp"

namespace flows {

inline double tangent(double degrees) { return std::tan(degrees * radians); }

inline Body polygon(const std::vector<Point<2>>& corners) { return Body::contour(corners, 0); }

/// The stream (1.4, mach, 1) over a floor.
inline Problem<Plane> over_floor(const Body& body, double mach, const Grid<2>& grid,
                                 const Boundary<Plane>& top = Boundary<Plane>::wall()) {
  Problem<Plane> problem = on_grid(body, mach, grid, false);
  problem.boundaries.top = top;
  return problem;
}

inline Point<2> pitched(const Point<2>& x, double degrees) {
  const double angle = degrees * radians;
  return {x[0] * std::cos(angle) + x[1] * std::sin(angle),
          x[1] * std::cos(angle) - x[0] * std::sin(angle)};
}

/// Of chord 1.
inline Body diamond(double half_angle, double incidence) {
  const double half = tangent(half_angle) / 2;
  return polygon({{0, 0},
                  pitched({0.5, half}, incidence),
                  pitched({1, 0}, incidence),
                  pitched({0.5, -half}, incidence)});
}

inline Body biconvex(double half_angle, double incidence) {
  std::vector<Point<2>> points;
  for (int i = 0; i <= 80; ++i) {
    const double x = std::min(i, 80 - i) / 40.0;
    points.push_back(
        pitched({x, (i < 40 ? 1 : -1) * tangent(half_angle) * x * (1 - x)}, incidence));
  }
  return Body::contour(points);
}

inline Problem<Plane> in_open(const Body& body, double mach, const Grid<2>& grid) {
  Problem<Plane> problem = over_floor(body, mach, grid, Boundary<Plane>::open());
  problem.boundaries.bottom = Boundary<Plane>::open();
  return problem;
}

template <class Items, class Kind>
long count_of(const Items& items, Kind kind) {
  return std::count_if(items.begin(), items.end(),
                       [&](const auto& item) { return item.kind == kind; });
}

/// A ramp, a double ramp, a duct or an airfoil at Mach 1.5 to 8.
struct RandomNetwork {
  explicit RandomNetwork(int seed) : dice(4000 + seed) {
    mach = 1.5 * std::pow(8 / 1.5, dice.draw(0, 1));
    degree = 1 + static_cast<int>(dice.engine() % 3);
    const auto kind = dice.engine() % 4;
    limit = std::min(detail::largest_deflection(1.4, mach) / radians, 30.0);
    const double angle = dice.draw(0.15, 0.7) * limit;
    const bool faceted = dice.draw(0, 1) < 0.5;
    spacing = dice.draw(0.05, 0.1);
    if (kind == 0) {
      body = step(angle, dice.draw(0.4, 1.2));
    } else if (kind == 1) {
      make_double_ramp(0.7 * angle);
    } else if (kind == 2) {
      make_duct(0.55 * angle);
    } else {
      const double incidence = dice.draw(-0.3, 0.3) * angle;
      body = faceted ? diamond(angle / 2, incidence) : biconvex(angle / 2, incidence);
      box = {{0, -dice.draw(0.7, 0.9)}, {1.5, 0.8}};
    }
    box.lower[0] = -dice.draw(0.05, 0.3);
  }

  /// With `fine`, on unrelated cells of under half the size.
  [[nodiscard]] Problem<Plane> problem(bool fine = false) const {
    const auto axis = [&](int d) {
      const int n = static_cast<int>((box.upper[d] - box.lower[d]) / spacing);
      return Axis(box.lower[d], box.upper[d], fine ? 2 * n + 1 : n);
    };
    const Grid<2> grid{axis(0), axis(1)};
    return box.lower[1] < 0 ? in_open(body, mach, grid) : over_floor(body, mach, grid, top);
  }

  static Body step(double angle, double length) {
    const double height = length * tangent(angle);
    return polygon({{0, 0}, {length, height}, {29, height}, {29, -1}});
  }

  void make_double_ramp(double angle) {
    const double length = dice.draw(0.3, 0.9);
    const Point<2> bend{length, length * tangent(angle)};
    const double second = tangent(angle + dice.draw(0.1, 0.35) * limit);
    body = polygon({{0, 0}, bend, {3, bend[1] + (3 - length) * second}, {3, -1}});
    box.upper[1] = 2.5;
  }

  // It narrows too little to choke.
  void make_duct(double angle) {
    body = step(angle, std::min(dice.draw(0.5, 1.5), (mach < 2 ? 0.05 : 0.25) / tangent(angle)));
    box.upper = {dice.draw(0.8, 1.8) * std::sqrt(mach * mach - 1) + 0.5, 1};
    top = Boundary<Plane>::wall();
    spacing *= 1.3;
  }

  RandomBody dice;
  double mach = 0;
  int degree = 0;
  double limit = 0;  // of the angles, in degrees
  double spacing = 0;
  Body body;
  Box<2> box{{0, 0}, {2, 1.6}};
  Boundary<Plane> top = Boundary<Plane>::open();
};

}  // namespace flows
