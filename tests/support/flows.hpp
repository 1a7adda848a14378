// Problems and measures that several tests share.
#pragma once

#include <doctest/doctest.h>

#include <cmath>
#include <numbers>
#include <random>
#include <xdgfit/xdgfit.hpp>

#include "support/checks.hpp"

namespace flows {

using namespace xdgfit;
using Tube = Euler<1>;
using Plane = Euler<2>;

template <int P, class E = Tube>
using Steady = ShockFitter<P, Godunov<E>>;
template <int P, class E = Tube>
using Moving = ShockFitter<P, Godunov<E>, ShockSpeedIndicator, Rk4>;
template <class Indicator>
using Paper = ShockFitter<2, Godunov<Tube>, Indicator, ImplicitEuler>;

/// A standing shock in [0, 1], from a sharp start.
inline Problem<Tube> duct(double mach, double shock, FrontGuess<1> guess, int cells = 10,
                          double gamma = 1.4, bool mirror = false) {
  const Tube gas{gamma};
  auto [left, right] = normal_shock(gas, mach);
  if (mirror) {
    std::swap(left, right);
    left[1] *= -1;
    right[1] *= -1;
  }
  return {gas, {0, 1, cells}, {left, right}, sharp_jump(left, right, shock), std::move(guess)};
}

inline Problem<Tube> paper_case() {
  Problem<Tube> problem = duct(1.5, 0.55, 0.57);
  const auto [left, right] = normal_shock(problem.equations, 1.5);
  problem.initial = smoothed_jump(left, right, 0.55, 0.1, 2);
  return problem;
}

/// NASA's converging-diverging verification nozzle.
inline double nozzle_area(double x) {
  const double wave = std::cos((0.2 * x - 1) * std::numbers::pi);
  return x < 5 ? 1.75 - 0.75 * wave : 1.25 - 0.25 * wave;
}

inline Problem<Tube> nozzle(double back_pressure, int cells) {
  return {.equations = {},
          .grid = {0, 10, cells},
          .boundaries = {Boundary<Tube>::total_conditions(1, 1),
                         Boundary<Tube>::back_pressure(back_pressure)},
          .initial = Tube{}.state(1, 0, 1),
          .area = nozzle_area};
}

/// The quarter plane ahead of a body at the origin.
inline Problem<Plane> blunt(double mach, int cells_per_unit, Body body = Body::circle({0, 0}, 1)) {
  return {.equations = {},
          .grid = {{-2, 0, 2 * cells_per_unit}, {0, 4, 4 * cells_per_unit}},
          .boundaries = {.right = Boundary<Plane>::supersonic_outflow(),
                         .bottom = Boundary<Plane>::wall()},
          .upstream = Plane{}.state(1.4, {mach, 0}, 1),
          .body = std::move(body)};
}

inline Problem<Tube> shock_tube(const State<Tube>& left, const State<Tube>& right, int cells) {
  return {{}, {0, 1, cells}, {left, right}, sharp_jump(left, right, 0.5)};
}

inline Problem<Tube> sod(int cells) {
  return shock_tube(Tube{}.state(1, 0, 1), Tube{}.state(0.125, 0, 0.1), cells);
}

/// Behind a shock that runs along a unit normal into (1.4, 0, 1), whose speed of sound is 1.
template <int D>
State<Euler<D>> behind(double mach, const Point<D>& normal) {
  const double density = 1.4 * 2.4 * mach * mach / (2 + 0.4 * mach * mach);
  return Euler<D>{}.state(density, (mach * (1 - 1.4 / density)) * normal,
                          1 + 2.8 / 2.4 * (mach * mach - 1));
}

/// Noh's implosion, whose shock is the circle r = t / 3.
inline Problem<Plane> noh(int cells) {
  const Plane gas{5.0 / 3};
  const Field<Plane> falling = [gas](const Point<2>& x, double t) {
    return gas.state(1 + t / norm(x), (-1 / norm(x)) * x, 1e-12);
  };
  return {.equations = gas,
          .grid = {{-1, 1, cells}, {-1, 1, cells}},
          .initial =
              [=](const Point<2>& x) {
                return norm(x) < 0.3 ? gas.state(16, {}, 16.0 / 3) : falling(x, 0.9);
              },
          .front = [](const Point<2>& x) { return norm(x) - 0.3; },
          .upstream = falling,
          .start_time = 0.9};
}

template <class E>
double position(const Result<E>& result, std::size_t i = 0) {
  REQUIRE_MESSAGE(result.summary.succeeded(), result.summary.message);
  return result.solution.fronts().at(i).position;
}

template <class E>
double standoff(const Result<E>& result) {
  REQUIRE_MESSAGE(result.summary.succeeded(), result.summary.message);
  return result.solution.standoff({-1, 0}, {-1, 0}).value();
}

template <class E>
const std::vector<double>& coefficients(const Solution<E>& solution) {
  return detail::Access::data(solution)->field.u;
}

}  // namespace flows
