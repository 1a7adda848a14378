// The 1D cases of moving_shock. moving_shock_2d takes its bump from here too.
#pragma once

#include <functional>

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

/// A shock of Burgers' equation that speeds up.
inline MovingCase<xdgfit::Burgers> burgers(int cells) {
  const auto exact = [](double x, double t) {
    return x < 4 * t + 7.0 / 3 * (1 - std::sqrt(1 + 3 * t)) ? 4 : 3 * (x - 1) / (1 + 3 * t);
  };
  return {{{}, {-0.2, 1, cells}, {exact, exact}, exact}, 0.5, exact};
}

}  // namespace example
