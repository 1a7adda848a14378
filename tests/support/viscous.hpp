// Viscous flows of air, and the coefficients of their heating and friction.
#pragma once

#include "support/bodies.hpp"

namespace flows {

struct Stream {
  double mach = 4;
  double reynolds = 1e4;  // on the unit of length
  double kelvin = 220;
  double prandtl = 0.72;

  [[nodiscard]] State<Plane> state() const { return Plane{}.state(1.4, {mach, 0}, 1); }
  [[nodiscard]] double viscosity() const { return 1.4 * mach / reynolds; }
  [[nodiscard]] double dynamic_pressure() const { return 0.7 * mach * mach; }
  [[nodiscard]] double energy_flux() const { return dynamic_pressure() * mach; }
};

/// With Sutherland's law. A wall at 0 K is adiabatic.
inline Problem<Plane> made_viscous(Problem<Plane> problem, const Stream& stream, double wall) {
  problem.equations.gas_constant = 1 / (1.4 * stream.kelvin);
  problem.transport =
      Sutherland{.prandtl = stream.prandtl}.through(stream.viscosity(), stream.kelvin);
  problem.wall = wall > 0 ? WallCondition::isothermal(wall) : WallCondition::adiabatic();
  return problem;
}

inline Problem<Plane> heated(const Body& body, bool axisymmetric, const Stream& stream = {},
                             double wall = 300) {
  return made_viscous(in_stream(body, stream.mach, axisymmetric), stream, wall);
}

inline Problem<Plane> heated_cylinder(const Stream& stream = {}, double wall = 300) {
  return heated(Body::circle({0, 0}, 1), false, stream, wall);
}

/// On the unit circle, so many degrees from the stagnation point.
inline Point<2> at_angle(double degrees) {
  return {-std::cos(degrees * radians), std::sin(degrees * radians)};
}

/// A plate from x = 0, which turns up by so many degrees at x = 1.
inline Problem<Plane> plate_with_ramp(double degrees, double length, const Stream& stream,
                                      double wall) {
  const double slope = std::tan(degrees * radians);
  using Side = Boundary<Plane>;
  return made_viscous(
      {.equations = {},
       .grid = {{0, length, 12}, {-0.01 * length, 0.5 * length + slope * (length - 1), 7}},
       .boundaries = {Side::supersonic_inflow(stream.state()), Side::supersonic_outflow(),
                      Side::wall(), Side::open()},
       .initial = stream.state(),
       .body = Body::contour({{-5, 0}, {1, 0}, {5, 4 * slope}, {5, -5}, {-5, -5}}, 0)},
      stream, wall);
}

template <int P>
Result<Plane> fit_for(const Problem<Plane>& problem, const Options& options,
                      const std::vector<Output<Plane>>& outputs = {}) {
  Result<Plane> result = Steady<P, Plane>{.options = options, .outputs = outputs}.fit(problem);
  REQUIRE_MESSAGE(result.summary.succeeded(), result.summary.message);
  return result;
}

inline double off_by(double value, double exact) { return std::abs(value / exact - 1); }

/// A sphere-cone, capsule or blunt wedge at Mach 2 to 25 and Reynolds numbers of 1e3 to 1e7. One
/// wall in five is adiabatic; the others are between the stream's static and total temperatures.
inline Problem<Plane> random_heated_body(int seed) {
  Dice dice(static_cast<unsigned>(2000 + seed));
  for (int k = 0; k < 7; ++k) {
    dice(0, 1);
  }
  const double mach = 2 * std::pow(12.5, dice(0, 1));
  const Stream stream{mach, std::pow(10, dice(3, 7))};
  const double warmth = dice(0, 1.25);
  const double wall = warmth > 1 ? 0 : stream.kelvin * (1 + 0.2 * std::pow(warmth * mach, 2));
  const int kind = dice.pick(0, 2);
  if (kind == 1) {
    const double angle = dice(45, 75) * radians;
    const double nose = dice(0.3, 2.4);
    return heated(Body::capsule({0, 0}, nose, angle, 1, 0.02 * std::pow(10, dice(0, 1))), true,
                  stream, wall);
  }
  const double angle = (kind == 0 ? dice(5, 60) : dice(3, 40)) * radians;
  return heated(Body::sphere_cone({0, 0}, 1, angle, 2 * std::pow(5, dice(0, 1))), kind == 0, stream,
                wall);
}

}  // namespace flows
