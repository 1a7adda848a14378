// The states that one wave, which runs against a normal, leads to from a gas's state u. An ideal
// gas has closed forms.
#pragma once

#include <algorithm>
#include <cmath>

#include "xdgfit/physics/real_gas.hpp"

namespace XDGFIT_DETAIL {

/// The state at the pressure p that a wave leaves behind.
template <int D>
State<Euler<D>> at_pressure(const Euler<D>& gas, const State<Euler<D>>& u, const Point<D>& normal,
                            double p) {
  const double g = gas.gamma;
  const Primitive<D> w = gas.primitive(u);
  const double ratio = p / w.pressure;
  const double drop =
      WaveCurveOf<double>(g, {w.density, 0, w.pressure, gas.sound_speed(u)})(p).drop;
  const double compression =
      ratio > 1 ? ((g + 1) * ratio + g - 1) / ((g - 1) * ratio + g + 1) : std::pow(ratio, 1 / g);
  return gas.conserved(Primitive<D>{w.density * compression, w.velocity - drop * normal, p});
}

template <Real E, int D = E::dimension>
State<E> at_pressure(const E& gas, const State<E>& u, const Point<D>& normal, double p) {
  const auto behind = wave_to(gas.eos, parcel_of(gas.eos, matter_in<D>(u)), p).behind;
  return conserved_from(behind.matter, velocity_in<D>(u) - behind.drop * normal);
}

/// The state on the reservoir's isentrope that a wave leads to. The exact
/// Riemann solver then returns this very state, which keeps a shock's position superconvergent.
template <int D>
State<Euler<D>> from_reservoir(const Euler<D>& gas, const State<Euler<D>>& u,
                               const Point<D>& normal, double pressure, double density) {
  const double g = gas.gamma;
  const double a0 = std::sqrt(g * pressure / density);
  const Primitive<D> w = gas.primitive(u);
  const WaveCurveOf<double> wave(g, {w.density, 0, w.pressure, gas.sound_speed(u)});
  // Gas that flows back meets the reservoir's pressure.
  const auto temperature = [&](double inward) {
    return 1 - (g - 1) / 2 * std::pow(std::max(inward, 0.0) / a0, 2);
  };
  const auto mismatch = [&](double inward) {
    return inward + dot(w.velocity, normal) -
           wave(pressure * std::pow(temperature(inward), g / (g - 1))).drop;
  };
  const double sonic = a0 * std::sqrt(2 / (g + 1));
  double inward = -mismatch(0);
  if (inward > 0) {
    inward = mismatch(sonic) <= 0 ? sonic : find_root(mismatch, 0, sonic);
  }
  const double ratio = std::pow(temperature(inward), 1 / (g - 1));
  return gas.conserved(
      Primitive<D>{density * ratio, -inward * normal, pressure * ratio * temperature(inward)});
}

template <Real E, int D = E::dimension>
State<E> from_reservoir(const E& gas, const State<E>& u, const Point<D>& normal,
                        const State<E>& tank) {
  const auto inside = parcel_of(gas.eos, matter_in<D>(u));
  const auto rest = parcel_of(gas.eos, matter_in<D>(tank));
  const auto speed = [&](const auto& at) {
    return std::sqrt(2 * std::max(rest.enthalpy() - at.enthalpy(), 0.0));
  };
  const auto mismatch = [&](const auto& at) {
    return speed(at) + dot(velocity_in<D>(u), normal) -
           wave_to(gas.eos, inside, at.pressure).behind.drop;
  };
  if (const double outward = mismatch(rest); outward >= 0) {
    return conserved_from(rest.matter, outward * normal);
  }
  const auto inflow = along_isentrope(gas.eos, rest, -1, [&](const auto& at) {
    return std::max(mismatch(at), speed(at) - at.sound);
  });
  return conserved_from(inflow.matter, -speed(inflow) * normal);
}

template <Real E, int D = E::dimension>
State<E> from_reservoir(const E& gas, const State<E>& u, const Point<D>& normal, double pressure,
                        double density) {
  return from_reservoir(gas, u, normal, gas.state(density, {}, pressure));
}

/// Where the fan from a subsonic state is sonic.
template <int D>
State<Euler<D>> at_sonic_speed(const Euler<D>& gas, const State<Euler<D>>& u,
                               const Point<D>& normal) {
  // In the fan u + k a is constant along the normal, and the velocity across it too.
  const Primitive<D> w = gas.primitive(u);
  const double k = 2 / (gas.gamma - 1);
  const double own = gas.sound_speed(u);
  const double along = dot(w.velocity, normal);
  const double invariant = along + k * own;
  const double across2 = dot(w.velocity, w.velocity) - along * along;
  const auto excess = [&](double a) { return std::pow(invariant - k * a, 2) + across2 - a * a; };
  const double least = invariant / (k + 1);  // sonic along the normal
  const double a = excess(least) > 0 ? find_root(excess, least, own) : least;
  const double ratio = std::pow(a / own, k);
  return gas.conserved(Primitive<D>{w.density * ratio, w.velocity + (k * (own - a)) * normal,
                                    w.pressure * ratio * a * a / (own * own)});
}

template <Real E, int D = E::dimension>
State<E> at_sonic_speed(const E& gas, const State<E>& u, const Point<D>& normal) {
  const auto velocity = [&](const auto& at) { return velocity_in<D>(u) - at.drop * normal; };
  const auto sonic = along_isentrope(gas.eos, parcel_of(gas.eos, matter_in<D>(u)), -1,
                                     [&](const auto& at) { return norm(velocity(at)) - at.sound; });
  return conserved_from(sonic.matter, velocity(sonic));
}

}  // namespace XDGFIT_DETAIL
