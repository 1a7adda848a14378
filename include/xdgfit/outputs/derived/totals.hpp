// What follows from one state: its total pressure and temperature, and its pressure coefficient.
#pragma once

#include <cmath>
#include <string>

#include "xdgfit/physics/waves/wall_states.hpp"

namespace XDGFIT_DETAIL {

template <class E>
concept Thermal = IdealGas<E> || (Real<E> && HasTemperature<typename E::Eos>);

template <Equations E>
void require_usable(const E& equations, const State<E>& u) {
  if (!usable(equations, u)) {
    refuse("the state ", u, " is not admissible; give conserved variables, as state() makes them");
  }
}

/// The gas brought to rest without loss. A real gas's isentrope may end before that.
template <Gasdynamic E>
State<E> at_rest(const E& gas, const State<E>& u) {
  constexpr double reached = 1e-6;  // of the enthalpy; the isentrope has nine digits
  require_usable(gas, u);
  const State<E> rest = gas.stagnation(u);
  const double enthalpy = gas.total_enthalpy(u);
  const double size = std::abs(enthalpy) + std::pow(signal_speed(gas, u), 2);
  const std::string fault = gas.total_enthalpy(rest) >= enthalpy - reached * size
                                ? out_of_range(gas, rest)
                                : "its equation of state ends; give one that holds further";
  if (!fault.empty()) {
    refuse("the gas with ", gas.describe(u), " cannot be brought to rest: ", fault);
  }
  return rest;
}

}  // namespace XDGFIT_DETAIL

namespace xdgfit {

/// The pressure of the gas when it is brought to rest along its isentrope, with the fractions
/// frozen. Throws InputError if the state is not admissible, or the gas leaves its range on the
/// way.
template <detail::Gasdynamic E>
double total_pressure_of(const E& gas, const State<E>& u) {
  return gas.pressure(detail::at_rest(gas, u));
}

/// Its temperature then. That of an ideal gas follows from its `gas_constant`.
template <detail::Thermal E>
double total_temperature_of(const E& gas, const State<E>& u) {
  const State<E> rest = detail::at_rest(gas, u);
  if constexpr (detail::IdealGas<E>) {
    detail::require_positive("the gas constant", gas.gas_constant);
    return gas.pressure(rest) / (rest[0] * gas.gas_constant);
  } else {
    return gas.temperature(rest);
  }
}

/// The pressure above a stream's, over the stream's dynamic pressure. Throws InputError if a state
/// is not admissible, or the stream is at rest.
template <detail::Pressing E>
double pressure_coefficient_of(const E& gas, const State<E>& u, const State<E>& stream) {
  detail::require_usable(gas, u);
  detail::require_usable(gas, stream);
  const Point<E::dimension> velocity = detail::velocity_in<E::dimension>(stream);
  detail::require(dot(velocity, velocity) > 0, "the stream has the velocity ", velocity,
                  "; a pressure coefficient needs one that moves");
  return (detail::pressure_of(gas, u) - detail::pressure_of(gas, stream)) /
         (stream[0] * dot(velocity, velocity) / 2);
}

}  // namespace xdgfit
