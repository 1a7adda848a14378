// Bodies in a stream, and a seeded family of them.
#pragma once

#include <string>

#include "support/flows.hpp"

namespace flows {

inline constexpr double radians = std::numbers::pi / 180;

inline Problem<Plane> in_stream(const Body& body, double mach, bool axisymmetric,
                                double gamma = 1.4) {
  const Plane gas{gamma};
  return body_in_stream(gas, body, gas.state(gamma, {mach, 0}, 1), {axisymmetric});
}

/// The upper half of a body on a grid of the user's.
inline Problem<Plane> on_grid(const Body& body, double mach, const Grid<2>& grid, bool axisymmetric,
                              double gamma = 1.4) {
  Problem<Plane> problem = blunt(mach, 1, body);
  problem.equations = {gamma};
  problem.grid = grid;
  problem.upstream = problem.equations.state(gamma, {mach, 0}, 1);
  problem.axisymmetric = axisymmetric;
  return problem;
}

inline Result<Plane> fit_at(int degree, const Problem<Plane>& problem,
                            const Options& options = {}) {
  if (degree <= 2) {
    return degree == 1 ? Steady<1, Plane>{.options = options}.fit(problem)
                       : Steady<2, Plane>{.options = options}.fit(problem);
  }
  return degree == 3 ? Steady<3, Plane>{.options = options}.fit(problem)
                     : Steady<4, Plane>{.options = options}.fit(problem);
}

inline Aerodynamics loads(const Result<Plane>& result) {
  REQUIRE_MESSAGE(result.summary.succeeded(), result.summary.message);
  return aerodynamics(result.solution);
}

/// Relative, against Rayleigh's formula.
inline double pitot_error(const Problem<Plane>& problem, const Result<Plane>& result) {
  const Plane& gas = problem.equations;
  const State<Plane> stream = problem.upstream({}, 0);
  return std::abs(loads(result).stagnation_pressure / gas.pressure(stream) /
                      pitot_pressure(gas, gas.mach(stream)) -
                  1);
}

/// In degrees, of the line from the origin to the shock's far end.
inline double shock_angle(const Result<Plane>& result) {
  REQUIRE_MESSAGE(result.summary.succeeded(), result.summary.message);
  const Point<2> end = result.solution.fronts().at(0).points.back();
  return std::atan2(end[1], end[0]) / radians;
}

inline Body superellipse(double length, double exponent) {
  std::vector<Point<2>> points;
  for (int i = 0; i <= 240; ++i) {
    const double c = std::cos(0.75 * i * radians);
    const double s = std::sin(0.75 * i * radians);
    const double r =
        std::pow(std::pow(std::abs(c), exponent) + std::pow(std::abs(s), exponent), -1 / exponent);
    points.emplace_back(-length * r * c, i % 240 == 0 ? 0 : r * s);
  }
  return Body::half_profile(points);
}

/// A sphere-cone, capsule, blunt wedge or superellipse at Mach 1.5 to 30.
struct RandomBody {
  explicit RandomBody(int seed) : engine(static_cast<unsigned>(1000 + seed)) { engine.discard(7); }

  double draw(double low, double high) {
    return low + (high - low) * static_cast<double>(engine()) / 4294967296.0;
  }

  Problem<Plane> problem() {
    const double mach = 1.5 * std::pow(20, draw(0, 1));
    const double gamma = draw(1.1, 5.0 / 3);
    degree = 1 + static_cast<int>(engine() % 4);
    const auto kind = engine() % 4;
    const bool axisymmetric = kind < 2 || (kind == 3 && draw(0, 1) < 0.5);
    return in_stream(body(static_cast<int>(kind)), mach, axisymmetric, gamma);
  }

  Body body(int kind) {
    if (kind == 1) {
      const double angle = draw(45, 75) * radians;
      const double nose = draw(0.3, 2.4);
      return Body::capsule({0, 0}, nose, angle, 1, 0.02 * std::pow(10, draw(0, 1)));
    }
    if (kind == 3) {
      const double length = std::pow(2, draw(-1, 1.5));
      return superellipse(length, draw(2, 6));
    }
    const double angle = (kind == 0 ? draw(4, 60) : draw(3, 40)) * radians;
    return Body::sphere_cone({0, 0}, 1, angle, 2 * std::pow(25, draw(0, 1)));
  }

  std::mt19937 engine;
  int degree = 0;
};

}  // namespace flows
