// The 1D cases of moving_shock. moving_shock_2d takes its bump from here too.
#pragma once

#include <array>
#include <cmath>
#include <functional>
#include <numbers>
#include <string>

#include "support/results.hpp"

namespace example {

using Gas1d = xdgfit::Euler<1>;
using State1d = xdgfit::State<Gas1d>;

template <xdgfit::Equations E>
struct MovingCase {
  xdgfit::Problem<E> problem;
  double end_time;
  std::function<double(double x, double t)> exact{};  // the first variable, where it is known
};

/// The state behind a shock that runs into gas at rest; `direction` is 1 or -1.
inline State1d behind_moving_shock(const Gas1d& gas, double mach, double direction = 1,
                                   double density = 1) {
  const auto [ahead, behind] = normal_shock(gas, mach, density);
  return gas.state(behind[0], direction * (ahead[1] / ahead[0] - behind[1] / behind[0]),
                   gas.pressure(behind));
}

inline double bump_density(double x, double amplitude) {
  return 1 + amplitude * std::exp(-4 * x * x);
}

/// A shock at x = -4 runs into gas at rest of the given density.
inline MovingCase<Gas1d> into_density(const Gas1d& gas, int cells, const State1d& behind,
                                      const std::function<double(double)>& density) {
  const auto initial = [=](double x) { return x < -4 ? behind : gas.state(density(x), 0, 1); };
  return {{gas, {-5, 5, cells}, {behind, initial(5)}, initial}, 1.8};
}

inline MovingCase<Gas1d> bump(const Gas1d& gas, int cells, double mach, double amplitude) {
  return into_density(gas, cells, behind_moving_shock(gas, mach),
                      [=](double x) { return bump_density(x, amplitude); });
}

inline MovingCase<Gas1d> shu_osher(const Gas1d& gas, int cells, double mach, double amplitude) {
  return into_density(gas, cells, behind_moving_shock(gas, mach),
                      [=](double x) { return 1 + amplitude * std::sin(5 * x); });
}

template <xdgfit::RiemannSolvable E>
MovingCase<E> riemann(const E& gas, int cells, const xdgfit::State<E>& left,
                      const xdgfit::State<E>& right) {
  const auto solution = gas.riemann(left, right, xdgfit::Point<1>(1));
  return {{gas, {0, 1, cells}, {left, right}, sharp_jump(left, right, 0.5)},
          0.2,
          [=](double x, double t) { return solution.state((x - 0.5) / t)[0]; }};
}

/// A shock from x = 0.2 meets a Mach 2 shock from x = 0.8.
inline MovingCase<Gas1d> collision(const Gas1d& gas, int cells, double mach) {
  const State1d left = behind_moving_shock(gas, mach);
  const State1d right = behind_moving_shock(gas, 2, -1);
  const State1d rest = gas.state(1, 0, 1);
  const auto at = [=, sound = gas.sound_speed(rest)](double x, double t) {
    const double meeting = 0.6 / ((mach + 2) * sound);
    if (t > meeting) {
      return gas.riemann(left, right, xdgfit::Point<1>(1))
          .state((x - 0.2 - mach * sound * meeting) / (t - meeting));
    }
    return x < 0.2 + mach * sound * t ? left : (x < 0.8 - 2 * sound * t ? rest : right);
  };
  return {{gas, {0, 1, cells}, {left, right}, at}, 0.2, [=](double x, double t) {
            return at(x, t)[0];
          }};
}

/// Woodward and Colella's two blast waves between walls.
inline MovingCase<Gas1d> blast_waves(const Gas1d& gas, int cells) {
  const auto wall = xdgfit::Boundary<Gas1d>::wall();
  const auto initial = [=](double x) {
    return gas.state(1, 0, x < 0.1 ? 1000 : (x < 0.9 ? 0.01 : 100));
  };
  return {{gas, {0, 1, cells}, {wall, wall}, initial}, 0.038};
}

/// A piston speeds up at a unit rate into gas whose speed of sound is 1. A shock forms at
/// t = 2 / (gamma + 1).
inline MovingCase<Gas1d> piston(const Gas1d& gas, int cells) {
  using End = xdgfit::Boundary<Gas1d>;
  return {{gas,
           {0, 2, cells},
           {End::piston([](double t) { return t; }), End::non_reflecting()},
           gas.state(gas.gamma, 0, 1)},
          1.4};
}

/// The area of planar, cylindrical or spherical flow, by its dimension.
inline std::function<double(double)> radial_area(int dimension) {
  if (dimension < 1 || dimension > 3) {
    throw xdgfit::InputError("--dimension is " + std::to_string(dimension) + "; give 1, 2 or 3");
  }
  if (dimension == 1) {
    return {};
  }
  return [=](double r) { return dimension == 2 ? r : r * r; };
}

/// A point blast in cold gas, with the energies of Kamm and Timmes (LA-UR-07-2849). For gamma 1.4
/// its shock is at 0.5, 0.75 or 1 at t = 1.
inline MovingCase<Gas1d> sedov(const Gas1d& gas, int cells, int dimension) {
  const auto area = radial_area(dimension);
  const double energy =
      std::array{0.0673185, 0.311357, 0.851072}.at(static_cast<std::size_t>(dimension - 1));
  // The hot gas has a thousandth of the mass that the shock sweeps up, or less.
  const double radius = dimension == 1 ? 0.0005 : 0.01 * dimension;
  const double volume =
      std::pow(radius, dimension) * (dimension == 1 ? 1 : (dimension + 1) * std::numbers::pi / 3);
  const auto wall = xdgfit::Boundary<Gas1d>::wall();
  return {{.equations = gas,
           .grid = {0, 1.2, cells},
           .boundaries = {wall, wall},
           .initial = sharp_jump(gas.state(1, 0, (gas.gamma - 1) * energy / volume),
                                 gas.state(1, 0, 1e-8), radius),
           .area = area,
           .jumps = {radius}},
          1};
}

/// Cold gas falls towards the origin at unit speed, and a shock is born there.
inline MovingCase<Gas1d> noh(const Gas1d& gas, int cells, int dimension) {
  const double g = gas.gamma;
  const auto ahead = [=](double r, double t) {
    return t > 0 ? std::pow(1 + t / r, dimension - 1) : 1;
  };
  const auto falling = [=](double r, double t) {
    return gas.state(ahead(r, t), -1, 1e-6 * std::pow(ahead(r, t), g));
  };
  return {{.equations = gas,
           .grid = {0, 1, cells},
           .boundaries = {xdgfit::Boundary<Gas1d>::wall(), falling},
           .initial = falling,
           .area = radial_area(dimension)},
          0.6,
          [=](double r, double t) {
            return r < (g - 1) / 2 * t ? std::pow((g + 1) / (g - 1), dimension) : ahead(r, t);
          }};
}

/// A periodic wave of Burgers' equation. It breaks at t = 1, and its shock is at pi + t / 2.
inline MovingCase<xdgfit::Burgers> steepening(int cells) {
  constexpr double pi = std::numbers::pi;
  const auto round = xdgfit::Boundary<xdgfit::Burgers>::periodic();
  const auto exact = [](double x, double t) {
    const double drifted = std::remainder(x - t / 2, 2 * pi);
    double low = 0;  // bounds on the foot of the characteristic
    double high = std::abs(drifted);
    for (int i = 0; i < 55; ++i) {
      const double foot = (low + high) / 2;
      (foot + t * std::sin(foot) < std::abs(drifted) ? low : high) = foot;
    }
    return 0.5 + std::copysign(std::sin(low), drifted);
  };
  return {
      {{}, {0, 2 * pi, cells}, {round, round}, [](double x, double) { return 0.5 + std::sin(x); }},
      2,
      exact};
}

/// A shock of Burgers' equation that speeds up.
inline MovingCase<xdgfit::Burgers> burgers(int cells) {
  const auto exact = [](double x, double t) {
    return x < 4 * t + 7.0 / 3 * (1 - std::sqrt(1 + 3 * t)) ? 4 : 3 * (x - 1) / (1 + 3 * t);
  };
  return {{{}, {-0.2, 1, cells}, {exact, exact}, exact}, 0.5, exact};
}

}  // namespace example
