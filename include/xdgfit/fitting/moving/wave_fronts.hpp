// The fronts that a jump in 1D opens into.
#pragma once

#include <algorithm>
#include <cmath>
#include <functional>

#include "xdgfit/assembly/model.hpp"

namespace xdgfit::detail {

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

// A young fan is one element wide, however much it varies. Rays divide it until the grid does.
template <Equations E>
void add_fan(const E& equations, const Wave& wave, FrontPoint point, int degree,
             Opening<E>& opening) {
  const auto state = [&](double share) {
    return opening.state(std::lerp(wave.left_speed, wave.right_speed, share));
  };
  const auto speeds = equations.wave_speeds(state(0.5), Point<1>(1));
  const double parting =
      (wave.right_speed - wave.left_speed) / (least_parting * (speeds.fastest - speeds.slowest));
  if (parting < 1) {
    return;
  }
  double variation = 0;
  for (int k = 0; k < 16; ++k) {
    variation += relative_jump(equations, state(k / 16.0), state((k + 1) / 16.0));
  }
  const int n =
      E::n_variables == 1
          ? 1
          : static_cast<int>(std::clamp(std::ceil(variation / (0.12 * std::max(degree, 1))), 1.0,
                                        std::min(parting, 24.0)));
  for (int k = 0; k <= n; ++k) {
    point.role = k == n ? Role::right_edge : Role::ray;
    point.role = k == 0 ? Role::left_edge : point.role;
    opening.fronts.push_back(
        {point, std::lerp(wave.left_speed, wave.right_speed, static_cast<double>(k) / n)});
  }
}

/// Jumps below `weakest`, relative to the states, get no front. Nor does a jump that opens a
/// vacuum.
template <RiemannSolvable E>
Opening<E> open_jump(const E& equations, double x, const State<E>& left, const State<E>& right,
                     int degree, double weakest) {
  const auto riemann = equations.riemann(left, right, Point<1>(1));
  const auto waves = riemann.waves();
  Opening<E> opening{{}, [riemann](double speed) { return riemann.state(speed); }};
  const int n_waves = static_cast<int>(std::size(waves));
  const auto wave = [&](int k) -> Wave { return waves[static_cast<std::size_t>(k)]; };
  const auto before = [&](int k) {
    return k == 0 || k == n_waves
               ? (k == 0 ? left : right)
               : opening.state((wave(k - 1).right_speed + wave(k).left_speed) / 2);
  };
  for (int k = 0; k < n_waves; ++k) {
    if (!usable(equations, before(k + 1))) {
      return {};
    }
    if (relative_jump(equations, before(k), before(k + 1)) < weakest) {
      continue;
    }
    if (wave(k).contact) {
      opening.fronts.push_back({{x, 1, Role::contact, k}, wave(k).left_speed});
    } else if (wave(k).left_speed == wave(k).right_speed) {
      opening.fronts.push_back(
          {{x, 2 * k < n_waves ? 1.0 : -1.0, Role::shock, k}, wave(k).left_speed});
    } else {
      add_fan(equations, wave(k), {x, 1, Role::ray, k}, degree, opening);
    }
  }
  return opening;
}

/// Without a Riemann solver only the shocks are known, one from each side.
template <Equations E>
Opening<E> open_jump(const E& equations, double x, const State<E>& left, const State<E>& right,
                     int /*degree*/, double weakest) {
  Opening<E> opening;
  for (const double normal : {1.0, -1.0}) {
    const State<E>& ahead = normal > 0 ? left : right;
    const auto shock = equations.shock(ahead, normal > 0 ? right : left, Point<1>(normal));
    const bool repeated = E::n_variables == 1 && !opening.fronts.empty();
    if (!repeated && relative_jump(equations, ahead, shock.behind) >= weakest &&
        equations.wave_speeds(ahead, Point<1>(normal)).slowest >
            equations.wave_speeds(shock.behind, Point<1>(normal)).slowest) {
      opening.fronts.push_back({{x, normal, Role::shock, 0}, normal * shock.speed});
      opening.state = [behind = shock.behind](double) { return behind; };
    }
  }
  return opening;
}

}  // namespace xdgfit::detail
