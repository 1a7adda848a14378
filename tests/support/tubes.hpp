// Time-accurate 1D problems with known answers, and seeded random ones.
#pragma once

#include <cmath>
#include <numbers>
#include <xdgfit/xdgfit.hpp>

#include "support/checks.hpp"

namespace tube_cases {

using namespace xdgfit;
using Tube = Euler<1>;
using End = Boundary<Tube>;

template <class E>
Result<E> run(int degree, const Problem<E>& problem, double time, bool fit = true,
              const Options& options = {}) {
  const auto with = [&]<int P>() {
    const ShockFitter<P, Godunov<E>, ShockSpeedIndicator, Rk4> fitter{.options = options};
    return fit ? fitter.advance(problem, time) : fitter.capture(problem, time);
  };
  switch (degree) {
    case 1:
      return with.template operator()<1>();
    case 2:
      return with.template operator()<2>();
    case 3:
      return with.template operator()<3>();
    default:
      return with.template operator()<4>();
  }
}

template <class E>
std::vector<double> places(const Solution<E>& solution, FrontKind kind = FrontKind::shock) {
  std::vector<double> result;
  for (const auto& front : solution.fronts()) {
    if (front.kind == kind) {
      result.push_back(front.position);
    }
  }
  return result;
}

inline bool positive(const Solution<Tube>& solution) {
  const auto probes =
      solution.probe_line(solution.grid().domain().lower, solution.grid().domain().upper, 2001);
  return std::all_of(probes.begin(), probes.end(),
                     [&](const auto& at) { return solution.equations().admissible(at.state); });
}

inline Problem<Tube> layers(const Tube& gas, int cells, const std::vector<State<Tube>>& states,
                            const std::vector<double>& jumps) {
  return {gas, {0, 1, cells}, {End::wall(), End::wall()}, [=](double x) {
            return states.at(static_cast<std::size_t>(
                std::upper_bound(jumps.begin(), jumps.end(), x) - jumps.begin()));
          }};
}

inline Problem<Tube> blast_waves(int cells) {
  const Tube gas;
  return layers(gas, cells, {gas.state(1, 0, 1000), gas.state(1, 0, 0.01), gas.state(1, 0, 100)},
                {0.1, 0.9});
}

inline Problem<Tube> radial(Problem<Tube> problem, int dimension) {
  if (dimension > 1) {
    problem.area = [=](double r) { return std::pow(r, dimension - 1); };
  }
  return problem;
}

/// The shock is at t / 3.
inline Problem<Tube> noh(int dimension, int cells) {
  const Tube gas{5.0 / 3};
  const auto falling = [=](double r, double t) {
    const double density = t > 0 ? std::pow(1 + t / r, dimension - 1) : 1;
    return gas.state(density, -1, 1e-6 * std::pow(density, gas.gamma));
  };
  return radial({gas, {0, 1, cells}, {End::wall(), falling}, falling}, dimension);
}

/// With the energies of Kamm and Timmes (LA-UR-07-2849) the shock is at 0.5, 0.75 and 1 at t = 1.
inline Problem<Tube> sedov(int dimension, int cells, double radius) {
  const Tube gas;
  const double energy =
      std::array{0.0673185, 0.311357, 0.851072}.at(static_cast<std::size_t>(dimension - 1));
  const double volume =
      std::pow(radius, dimension) * (dimension == 1 ? 1 : (dimension + 1) * std::numbers::pi / 3);
  return radial({gas,
                 {0, 1.2, cells},
                 {End::wall(), End::wall()},
                 sharp_jump(gas.state(1, 0, 0.4 * energy / volume), gas.state(1, 0, 1e-8), radius)},
                dimension);
}

/// It speeds up at a unit rate into gas with a unit speed of sound. The shock forms at t = 5 / 6.
inline Problem<Tube> piston(int cells) {
  const State<Tube> rest = Tube{}.state(1.4, 0, 1);
  return {{}, {0, 2, cells}, {End::piston([](double t) { return t; }), rest}, rest};
}

using flows::Dice;

inline double decades(Dice& dice, double low, double high) { return std::pow(10, dice(low, high)); }

struct Trial {
  Problem<Tube> problem;
  int degree;
  double time;
};

inline State<Tube> random_state(const Tube& gas, Dice& dice, double range, double speed) {
  const double density = decades(dice, -range, range);
  const double pressure = decades(dice, -range, range);
  return gas.state(density, dice(-speed, speed), pressure);
}

/// Every fourth opens a vacuum. The fastest wave runs 0.4 from the middle.
inline Trial random_riemann(int seed) {
  Dice dice(static_cast<unsigned>(seed));
  const Tube gas{dice(1.1, 3)};
  const double speed = decades(dice, -1, 1.3);
  const State<Tube> left = random_state(gas, dice, 2.5, speed);
  State<Tube> right = random_state(gas, dice, 2.5, speed);
  if (seed % 4 == 0) {
    const double escape = 2 * (gas.sound_speed(left) + gas.sound_speed(right)) / (gas.gamma - 1);
    right = gas.state(right[0], left[1] / left[0] + dice(1, 1.5) * escape, gas.pressure(right));
  }
  const auto waves = gas.riemann(left, right, Point<1>(1)).waves();
  const int cells = dice.pick(20, 120);
  return {{gas, {0, 1, cells}, {left, right}, sharp_jump(left, right, 0.5)},
          dice.pick(1, 4),
          0.4 / std::max(-waves[0].left_speed, waves[2].right_speed)};
}

/// The L1 error of the density, relative to its integral.
inline double riemann_error(const Solution<Tube>& solution, const Problem<Tube>& problem) {
  const auto exact =
      problem.equations.riemann(problem.initial(0, 0), problem.initial(1, 0), Point<1>(1));
  Point<2> sums;
  for (int i = 0; i < 4000; ++i) {
    const double x = (i + 0.5) / 4000;
    const double density = exact.state((x - 0.5) / solution.time())[0];
    sums += Point<2>{std::abs(solution(x)[0] - density), density};
  }
  return sums[0] / sums[1];
}

/// Two to four states between walls, for up to three crossings.
inline Trial random_layers(int seed) {
  Dice dice(static_cast<unsigned>(seed));
  const Tube gas{dice(1.1, 3)};
  const double speed = decades(dice, -1, 0.8);
  std::vector<State<Tube>> states{random_state(gas, dice, 2, speed)};
  std::vector<double> jumps;
  for (int k = dice.pick(2, 4); k > 1; --k) {
    states.push_back(random_state(gas, dice, 2, speed));
    jumps.push_back(dice(0.05, 0.95));
  }
  std::sort(jumps.begin(), jumps.end());
  double signal = 0;
  for (const auto& u : states) {
    signal = std::max(signal, std::abs(u[1] / u[0]) + gas.sound_speed(u));
  }
  const int cells = dice.pick(20, 100);
  return {layers(gas, cells, states, jumps), dice.pick(1, 4), dice(0.3, 3) / signal};
}

}  // namespace tube_cases
