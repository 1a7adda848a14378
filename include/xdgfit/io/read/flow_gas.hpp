// From what a file says of a gas to its density and energy.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "xdgfit/physics/real_gas.hpp"

namespace XDGFIT_DETAIL {

/// What a row says of the gas; 0 for what it does not.
struct Reading {
  double density;
  double pressure;
  double temperature;
  std::vector<double> fractions;
};

/// What a gas makes of a Reading. The functions may throw InputError.
struct FlowGas {
  std::vector<std::string> fractions;  // the species that need a column
  bool knows_temperature;
  bool knows_energy;  // whether another solver counts it from the same zero
  std::function<double(const Reading&)> density;
  std::function<double(const Reading&)> heat;  // the internal energy per volume
  std::function<void(const Reading&, double heat)> check;
};

inline double positive_reading(std::string_view name, double value) {
  require(value > 0 && std::isfinite(value), "the ", name, " is ", value,
          "; it must be finite and above 0",
          value == 0 ? ", so give a cold or empty region a small value" : "");
  return value;
}

inline FlowGas ideal_flow_gas(double gamma, double gas_constant) {
  require(gas_constant >= 0 && std::isfinite(gas_constant), "gas_constant is ", gas_constant,
          "; give a finite number above 0");
  return {{},
          gas_constant > 0,
          true,
          [=](const Reading& at) { return at.pressure / (gas_constant * at.temperature); },
          [=](const Reading& at) {
            return (at.pressure > 0 ? at.pressure : at.density * (gas_constant * at.temperature)) /
                   (gamma - 1);
          },
          [=](const Reading&, double heat) {
            positive_reading("pressure left by the total energy", (gamma - 1) * heat);
          }};
}

template <int D>
FlowGas flow_gas(const Euler<D>& gas, double gas_constant) {
  return ideal_flow_gas(gas.gamma, gas_constant);
}

template <Real E>
typename E::Fractions fractions_in(const Reading& at) {
  constexpr double slack = 0.02;  // for the overshoots of the solver that wrote them
  typename E::Fractions fractions{};
  std::copy_n(at.fractions.begin(), fractions.size(), fractions.begin());
  for (const double share : fractions) {
    require(share > -slack && std::reduce(fractions.begin(), fractions.end()) < 1 + slack,
            "a fraction is ", share, "; give shares of the mass, with a sum of at most 1");
  }
  return fractions;
}

template <Real E>
FlowGas flow_gas(const E& gas, double /*gas_constant*/) {
  using Eos = typename E::Eos;
  const auto state = [gas](const Reading& at, double pressure) {
    return gas.conserved({at.density, {}, pressure}, fractions_in<E>(at));
  };
  const std::vector<std::string> names = gas.species();
  FlowGas result{{names.end() - n_fractions_of<Eos>, names.end()},
                 HasTemperature<Eos>,
                 names.empty(),
                 {},
                 [=](const Reading& at) { return state(at, at.pressure)[E::dimension + 1]; },
                 [=](const Reading& at, double heat) {
                   State<E> u = state(at, 1);
                   u[E::dimension + 1] = heat;
                   require(usable(gas, u), "the gas cannot have ", gas.describe(u),
                           "; check the file's units");
                   const std::string fault = sample_out_of_range(gas, u);
                   require(fault.empty(), fault);
                 }};
  if constexpr (HasTemperature<Eos>) {
    result.density = [gas](const Reading& at) {
      return density_at(gas.eos, at.pressure, at.temperature, fractions_in<E>(at));
    };
    result.heat = [=](const Reading& at) {
      const auto colder = [&](double p) { return at.temperature - gas.temperature(state(at, p)); };
      return state(at, at.pressure > 0
                           ? at.pressure
                           : falling_root(colder, at.density * air_constant *
                                                      at.temperature))[E::dimension + 1];
    };
  }
  return result;
}

}  // namespace XDGFIT_DETAIL
