// Smeared profiles for the tests: a small finite-volume solver, and exact Riemann solutions.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <vector>

#include "xdgfit/detect/profile_fronts.hpp"
#include "xdgfit/flux/hllc.hpp"
#include "xdgfit/flux/rusanov.hpp"

namespace captured_profiles {

using Gas = xdgfit::Euler<1>;
using U = xdgfit::State<Gas>;
using Front = xdgfit::detail::ProfileFront<Gas>;
using xdgfit::FrontKind;

struct Profile {
  Gas gas{};
  std::vector<double> x{};
  std::vector<U> u{};

  [[nodiscard]] xdgfit::detail::List<Front> fronts() const {
    const xdgfit::Samples<Gas> samples(
        x.size(), [this](std::size_t i) { return x[i]; }, [this](std::size_t i) { return u[i]; });
    return xdgfit::detail::ProfileSearch<Gas>(gas, xdgfit::detail::profile_cells(gas, samples))
        .run();
  }
};

/// Values at the centres of n equal cells on [0, 1].
inline Profile sampled(const Gas& gas, int n, const std::function<U(double)>& state) {
  Profile profile{gas};
  for (int i = 0; i < n; ++i) {
    profile.x.push_back((i + 0.5) / n);
    profile.u.push_back(state(profile.x.back()));
  }
  return profile;
}

enum class Scheme : std::uint8_t { rusanov, hllc, minmod, monotonized };

inline double limited(Scheme scheme, double a, double b) {
  if (a * b <= 0 || scheme == Scheme::rusanov || scheme == Scheme::hllc) {
    return 0;
  }
  const double least = std::min(std::abs(a), std::abs(b));
  return std::copysign(scheme == Scheme::minmod ? least : std::min(2 * least, std::abs(a + b) / 2),
                       a);
}

/// One forward Euler step with open ends; `ratio` is dt / dx.
inline std::vector<U> stepped(const Gas& gas, Scheme scheme, std::vector<U> u, double ratio) {
  const std::size_t n = u.size();
  std::vector<U> w;
  w.reserve(n);
  for (const U& state : u) {
    w.emplace_back(state[0], state[1] / state[0], gas.pressure(state));
  }
  const auto edge = [&](std::size_t i, double side) {
    U at = w[i];
    for (int v = 0; v < 3 && i > 0 && i + 1 < n; ++v) {
      at[v] += side * limited(scheme, w[i][v] - w[i - 1][v], w[i + 1][v] - w[i][v]);
    }
    return gas.conserved(xdgfit::Primitive<1>{at[0], at[1], at[2]});
  };
  const xdgfit::Point<1> normal = 1.0;
  for (std::size_t f = 0; f <= n; ++f) {
    const U left = edge(f > 0 ? f - 1 : 0, 0.5);
    const U right = edge(std::min(f, n - 1), -0.5);
    const U flux = scheme == Scheme::rusanov ? xdgfit::Rusanov<Gas>{}(gas, left, right, normal)
                                             : xdgfit::Hllc<Gas>{}(gas, left, right, normal);
    if (f > 0) {
      u[f - 1] -= ratio * flux;
    }
    if (f < n) {
      u[f] += ratio * flux;
    }
  }
  return u;
}

/// Advances a uniform profile by Heun's method.
inline Profile captured(Profile profile, Scheme scheme, double time) {
  const double dx = profile.x[1] - profile.x[0];
  for (double left = time; left > 0;) {
    double speed = 0;
    for (const U& state : profile.u) {
      speed = std::max(speed, xdgfit::detail::signal_speed(profile.gas, state));
    }
    const double dt = std::min(left, 0.45 * dx / speed);
    const std::vector<U> once = stepped(profile.gas, scheme, profile.u, dt / dx);
    const std::vector<U> twice = stepped(profile.gas, scheme, once, dt / dx);
    for (std::size_t i = 0; i < twice.size(); ++i) {
      profile.u[i] = 0.5 * (profile.u[i] + twice[i]);
    }
    left -= dt;
  }
  return profile;
}

/// A Riemann problem that starts at x = 0.5, with states as (density, velocity, pressure).
struct Tube {
  const char* name;
  U left;
  U right;
  double time;
  double gamma = 1.4;

  [[nodiscard]] Gas gas() const { return {gamma}; }
  [[nodiscard]] U state(const U& w) const { return gas().state(w[0], w[1], w[2]); }
  [[nodiscard]] auto solution() const {
    return gas().riemann(state(left), state(right), xdgfit::Point<1>(1.0));
  }

  [[nodiscard]] Profile run(int n, Scheme scheme) const {
    return captured(sampled(gas(), n, [&](double x) { return state(x < 0.5 ? left : right); }),
                    scheme, time);
  }

  [[nodiscard]] Profile exact(int n) const {
    return sampled(gas(), n, [&, s = solution()](double x) { return s.state((x - 0.5) / time); });
  }

  /// Kind, position and speed of the exact solution's jumps.
  [[nodiscard]] std::vector<Front> fronts() const {
    const auto s = solution();
    const double nudge = 1e-7 / time;
    std::vector<Front> result;
    for (const xdgfit::Wave& wave : s.waves()) {
      const double speed = wave.left_speed;
      if (std::abs(s.state(speed - nudge)[0] / s.state(speed + nudge)[0] - 1) > 1e-3) {
        Front& front = result.emplace_back();
        front.kind = wave.contact ? FrontKind::contact : FrontKind::shock;
        front.position = 0.5 + speed * time;
        front.speed = speed;
      }
    }
    return result;
  }
};

/// A lone shock that runs into (1, ahead, 1), to the right through the gas.
inline Tube lone_shock(const char* name, double mach, double ahead, double time,
                       double gamma = 1.4) {
  const double ratio = (gamma + 1) * mach * mach / (2 + (gamma - 1) * mach * mach);
  const U behind{ratio, ahead + mach * std::sqrt(gamma) * (1 - 1 / ratio),
                 1 + 2 * gamma / (gamma + 1) * (mach * mach - 1)};
  return {name, behind, {1.0, ahead, 1.0}, time, gamma};
}

/// The first five are those of Toro, Riemann Solvers and Numerical Methods for Fluid Dynamics,
/// chapter 4.
inline std::vector<Tube> tubes() {
  return {{"Sod", {1, 0, 1}, {0.125, 0, 0.1}, 0.2},
          {"two fans", {1, -2, 0.4}, {1, 2, 0.4}, 0.15},
          {"left blast", {1, 0, 1000}, {1, 0, 0.01}, 0.012},
          {"right blast", {1, 0, 0.01}, {1, 0, 100}, 0.035},
          {"collision", {5.99924, 19.5975, 460.894}, {5.99242, -6.19633, 46.0950}, 0.035},
          {"Lax", {0.445, 0.698, 3.528}, {0.5, 0, 0.571}, 0.13},
          {"Sod in SI units, mirrored", {0.125, 0, 1e4}, {1, 0, 1e5}, 6e-4},
          {"Sod, gamma 5/3", {1, 0, 1}, {0.125, 0, 0.1}, 0.2, 5.0 / 3},
          {"lone contact", {1, -1, 1}, {100, -1, 1}, 0.1},
          lone_shock("Mach 1.05", 1.05, 0, 0.2),
          lone_shock("Mach 20", 20, 0, 0.013),
          lone_shock("Mach 5, gamma 1.1", 5, 0, 0.05, 1.1),
          lone_shock("standing", 3, -3 * std::sqrt(1.4), 0.2),
          lone_shock("slow", 3, -3.44, 1)};
}

}  // namespace captured_profiles
