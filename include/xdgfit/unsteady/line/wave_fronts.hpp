// The fronts that a jump in 1D opens into.
//
// Shocks, contacts and the edges of fans are fronts, which leaves every region smooth. Rays, which
// are characteristics, divide a young fan until the grid resolves it, or the error of its birth
// would be of first order.
#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <optional>

#include "xdgfit/assembly/model.hpp"
#include "xdgfit/physics/euler.hpp"

namespace XDGFIT_DETAIL {

/// Two fronts that part or close more slowly than this share of the signal speed would hold the
/// step size down for long. Such a fan is left to the polynomials, and such a pair loses a front.
inline constexpr double least_parting = 0.02;

struct WaveFront {
  FrontPoint point;
  double speed;
};

/// A jump's self-similar solution, and those of its waves that are worth a front.
template <Equations E>
struct Opening {
  List<WaveFront> fronts;
  std::function<State<E>(double speed)> state;
};

template <Equations E>
double relative_jump(const E& equations, const State<E>& a, const State<E>& b) {
  return std::min(scaled_size(a - b, scale_of(equations, a)),
                  scaled_size(a - b, scale_of(equations, b)));
}

/// How finely the waves of a jump are fitted.
struct Sharpness {
  double weakest;    // a jump below this, relative to the states, gets no front
  double ray_share;  // the relative variation between two rays of a fan
};

/// The rays' share for polynomials of a degree, in a fan that has `room` cells before it meets
/// anything. Until then rays cost no steps, but each that arrives ends one. The share falls with
/// the cells' size, or the error that a fan gets at its birth would fall only at first order.
inline double ray_share(int degree, double room) {
  constexpr double when_crowded = 0.12;
  constexpr double per_cell = 3;  // Sod's error on 10 cells is then 3e-8
  return when_crowded * std::max(degree, 1) / std::sqrt(std::max(per_cell * room, 1.0));
}

/// A vacuum holds the gas beside it, thinned by this factor. Its states are then admissible.
inline constexpr double vacuum_share = 1e-30;

// A young fan is one element wide, however much it varies. Rays divide it until the grid does.
template <Equations E>
void add_fan(const E& equations, const Wave& wave, FrontPoint point, const Sharpness& sharpness,
             Opening<E>& opening) {
  constexpr int n_samples = 48;
  constexpr double most_rays = 96;
  // Errors in thin gas matter less, so that a fan into a vacuum needs only so many rays.
  constexpr double thinness_power = 0.15;
  const auto speed = [&](double k) {
    return std::lerp(wave.left_speed, wave.right_speed, k / n_samples);
  };
  List<State<E>> states;
  double densest = 0;
  for (int k = 0; k <= n_samples; ++k) {
    densest = std::max(densest, std::abs(states.emplace_back(opening.state(speed(k)))[0]));
  }
  const auto speeds = equations.wave_speeds(states[n_samples / 2], Point<1>(1));
  const double parting =
      (wave.right_speed - wave.left_speed) / (least_parting * (speeds.fastest - speeds.slowest));
  if (parting < 1) {
    return;
  }
  List<double> variation{0};
  for (int k = 0; k < n_samples; ++k) {
    const double density = std::max(std::abs(states[k][0]), std::abs(states[k + 1][0]));
    variation.push_back(variation.back() + relative_jump(equations, states[k], states[k + 1]) *
                                               std::pow(density / densest, thinness_power));
  }
  const int n = E::n_variables == 1
                    ? 1
                    : static_cast<int>(std::clamp(std::ceil(variation.back() / sharpness.ray_share),
                                                  1.0, std::min(2 * parting, most_rays)));
  point.role = Role::left_edge;
  opening.fronts.push_back({point, wave.left_speed});
  point.role = Role::ray;
  for (int ray = 1, k = 0; ray < n; ++ray) {
    const double reached = variation.back() * ray / n;
    while (variation[k + 1] < reached) {
      ++k;
    }
    opening.fronts.push_back(
        {point, speed(k + (reached - variation[k]) / (variation[k + 1] - variation[k]))});
  }
  point.role = Role::right_edge;
  opening.fronts.push_back({point, wave.right_speed});
}

/// The fans with which an ideal gas runs into a vacuum. A side that is void already has none.
template <IdealGas E>
Opening<E> open_vacuum(const E& gas, double x, const std::optional<State<E>>& left,
                       const std::optional<State<E>>& right, const Sharpness& sharpness) {
  // Some gas that flees so fast that it never meets the other.
  const auto fleeing = [&](const State<E>& u, double way) {
    Primitive<1> w = gas.primitive(u);
    w.velocity[0] += way * 8 * gas.sound_speed(u) / (gas.gamma - 1);
    return gas.conserved(w);
  };
  const State<E> some = left ? *left : right.value();
  const auto riemann =
      gas.riemann(left.value_or(fleeing(some, -1)), right.value_or(fleeing(some, 1)), Point<1>(1));
  const auto waves = riemann.waves();
  const Point<2> gap{left ? waves[1].left_speed : -HUGE_VAL,
                     right ? waves[1].right_speed : HUGE_VAL};
  Opening<E> opening{
      {}, [=](double speed) {
        const State<E> u = riemann.state(speed);
        return (speed <= gap[0] || speed >= gap[1]) && usable(gas, u) ? u : vacuum_share * some;
      }};
  if (left) {
    add_fan(gas, waves[0], {x, 1, Role::ray, 0}, sharpness, opening);
    opening.fronts.resize(std::max(opening.fronts.count(), 1));
    opening.fronts.back() = {{x, -1, Role::vacuum_edge, 0, 0, gap[0]}, gap[0]};
  }
  if (right) {
    const int edge = opening.fronts.count();
    add_fan(gas, waves[2], {x, 1, Role::ray, 2}, sharpness, opening);
    opening.fronts.resize(std::max(opening.fronts.count(), edge + 1));
    opening.fronts[edge] = {{x, 1, Role::vacuum_edge, 2, 0, gap[1]}, gap[1]};
  }
  return opening;
}

/// If a vacuum opens, only an ideal gas gets fronts.
template <RiemannSolvable E>
Opening<E> open_jump(const E& equations, double x, const State<E>& left, const State<E>& right,
                     const Sharpness& sharpness) {
  const auto riemann = equations.riemann(left, right, Point<1>(1));
  const auto waves = riemann.waves();
  Opening<E> opening{{}, [riemann](double speed) { return riemann.state(speed); }};
  const int n_waves = static_cast<int>(std::size(waves));
  const auto wave = [&](int k) -> Wave { return waves[static_cast<std::size_t>(k)]; };
  if constexpr (IdealGas<E>) {
    if (wave(1).left_speed < wave(1).right_speed) {
      return open_vacuum<E>(equations, x, left, right, sharpness);
    }
  }
  const auto before = [&](int k) {
    return k == 0 || k == n_waves
               ? (k == 0 ? left : right)
               : opening.state((wave(k - 1).right_speed + wave(k).left_speed) / 2);
  };
  for (int k = 0; k < n_waves; ++k) {
    if (!usable(equations, before(k + 1))) {
      return {};
    }
    if (relative_jump(equations, before(k), before(k + 1)) < sharpness.weakest) {
      continue;
    }
    if (wave(k).contact) {
      opening.fronts.push_back({{x, 1, Role::contact, k}, wave(k).left_speed});
    } else if (wave(k).left_speed == wave(k).right_speed) {
      opening.fronts.push_back(
          {{x, 2 * k < n_waves ? 1.0 : -1.0, Role::shock, k}, wave(k).left_speed});
    } else {
      add_fan(equations, wave(k), {x, 1, Role::ray, k}, sharpness, opening);
    }
  }
  return opening;
}

/// Without a Riemann solver only the shocks are known, one from each side.
template <Equations E>
Opening<E> open_jump(const E& equations, double x, const State<E>& left, const State<E>& right,
                     const Sharpness& sharpness) {
  Opening<E> opening;
  for (const double normal : {1.0, -1.0}) {
    const State<E>& ahead = normal > 0 ? left : right;
    const auto shock = equations.shock(ahead, normal > 0 ? right : left, Point<1>(normal));
    const bool repeated = E::n_variables == 1 && !opening.fronts.empty();
    if (!repeated && relative_jump(equations, ahead, shock.behind) >= sharpness.weakest &&
        equations.wave_speeds(ahead, Point<1>(normal)).slowest >
            equations.wave_speeds(shock.behind, Point<1>(normal)).slowest) {
      opening.fronts.push_back({{x, normal, Role::shock, 0}, normal * shock.speed});
      opening.state = [behind = shock.behind](double) { return behind; };
    }
  }
  return opening;
}

}  // namespace XDGFIT_DETAIL
