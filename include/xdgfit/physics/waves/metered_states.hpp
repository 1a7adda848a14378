// The states that one wave, which runs against a normal, leads to if a flux of mass is given.
#pragma once

#include <algorithm>
#include <cmath>

#include "xdgfit/physics/waves/outer_states.hpp"

namespace XDGFIT_DETAIL {

/// The root of a rising function of a positive number, from a guess; else the end of the search.
template <std::invocable<double> F>
double rising_root(const F& f, double guess) {
  constexpr int most_steps = 40;
  constexpr double stride = 1.3;
  double value = f(guess);
  for (int k = 0; k < most_steps && value != 0; ++k) {
    const double next = value < 0 ? guess * stride : guess / stride;
    const double there = f(next);
    if (!std::isfinite(there)) {
      break;
    }
    if ((there < 0) != (value < 0)) {
      return find_root(f, guess, value, next, there);
    }
    guess = next;
    value = there;
  }
  return guess;
}

/// Gas that leaves with that flux, or at the speed of sound if it cannot.
template <Gasdynamic E, int D = E::dimension>
State<E> drained(const E& gas, const State<E>& u, const Point<D>& normal, double flux) {
  const auto outflow = [&](const State<E>& at) { return gas.flux(at, normal)[0]; };
  if (gas.wave_speeds(u, normal).slowest > 0 && outflow(u) <= flux) {
    return u;
  }
  const auto lack = [&](double p) {
    const State<E> at = at_pressure(gas, u, normal, p);
    // Supersonic gas that comes too fast is stopped by a shock, which is supersonic at first too.
    const double room = -at[0] * gas.wave_speeds(at, normal).slowest;
    return p < pressure_of(gas, u) ? std::min(flux - outflow(at), room) : flux - outflow(at);
  };
  return at_pressure(gas, u, normal, rising_root(lack, pressure_of(gas, u)));
}

/// Gas that comes in with that flux, and with the total enthalpy and the fractions of `supply`.
template <Gasdynamic E, int D = E::dimension>
State<E> fed(const E& gas, const State<E>& u, const Point<D>& normal, double flux,
             const State<E>& supply) {
  const double enthalpy = gas.total_enthalpy(supply);
  const double ratio = pressure_of(gas, supply) / supply[0];
  const auto with_density = [&](double density) {
    State<E> at = (density / supply[0]) * supply;
    std::ranges::copy(-flux * normal, &at[1]);
    const auto excess = [&](double p) {
      at[D + 1] = density * enthalpy - p;
      return gas.admissible(at) ? p - pressure_of(gas, at) : p;
    };
    excess(rising_root(excess, ratio * density));
    return at;
  };
  const auto excess = [&](double density) {
    const State<E> at = with_density(density);
    if (!usable(gas, at)) {
      return -flux / density;
    }
    const State<E> inner = at_pressure(gas, u, normal, pressure_of(gas, at));
    // It chokes rather than come in faster than sound.
    return std::min(-dot(drift(gas, inner), normal), gas.sound_speed(at)) - flux / density;
  };
  return with_density(rising_root(excess, u[0]));
}

}  // namespace XDGFIT_DETAIL
