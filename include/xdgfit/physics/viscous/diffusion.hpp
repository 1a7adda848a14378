// What diffuses in a gas, and how fast: the coefficients that a transport model gives its flux.
#pragma once

#include "xdgfit/core/access.hpp"
#include "xdgfit/physics/real_gas.hpp"
#include "xdgfit/physics/transport.hpp"

namespace XDGFIT_DETAIL {

/// The viscosity; the density times the species' diffusivity; and for each part of the matter
/// (density, energy and fractions) the flux of energy down a unit of its gradient.
template <Gasdynamic E, Number T = double>
using Diffusion = Vector<T, E::n_variables - E::dimension + 2>;

template <Gasdynamic E, Number T = double>
using GasMatter = Vector<T, E::n_variables - E::dimension>;

/// What a model gives at one state.
struct Conductances {
  double viscosity;
  double conductivity;   // with the composition held
  double heat_capacity;  // the same, at constant pressure
};

/// A model of the library's own, which needs more than the temperature.
template <class M, class E>
concept CompositeModel = Real<E> && requires(const M& model, const E& gas, const GasMatter<E>& at) {
  { Access::data(model)->conductances(gas.eos, at) } -> std::same_as<Conductances>;
};

template <class E>
concept ThermalGas = IdealGas<E> || (Real<E> && HasTemperature<typename E::Eos>);

template <class M, class E>
concept TransportOf = CompositeModel<M, E> || (TransportModel<M> && ThermalGas<E>);

template <std::copy_constructible M>
double lewis_of([[maybe_unused]] const M& model) {
  if constexpr (requires { model.lewis; }) {
    return model.lewis;
  } else {
    return 1;
  }
}

template <TransportModel M, Number T>
T conductivity_of(const M& model, [[maybe_unused]] const T& temperature,
                  [[maybe_unused]] const T& viscosity, [[maybe_unused]] double heat_capacity) {
  if constexpr (HasConductivity<M>) {
    return model.conductivity(temperature);
  } else {
    return (heat_capacity / model.prandtl) * viscosity;
  }
}

template <int D>
double heat_capacity_of(const Euler<D>& gas) {
  return gas.gas_constant / (gas.gamma - 1);
}

template <Gasdynamic E>
double temperature_of(const E& gas, const GasMatter<E>& matter) {
  if constexpr (IdealGas<E>) {
    return matter[1] / heat_capacity_of(gas);
  } else {
    return temperature_at(gas.eos, matter);
  }
}

/// The energy at which matter has a temperature; NaN if there is none.
template <Gasdynamic E>
double energy_at(const E& gas, GasMatter<E> matter, double temperature) {
  if constexpr (IdealGas<E>) {
    return heat_capacity_of(gas) * temperature;
  } else {
    const auto colder = [&](double energy) {
      matter[1] = energy;
      return temperature - temperature_of(gas, matter);
    };
    return falling_root(colder, std::abs(matter[1]));
  }
}

/// The steps that difference a function of matter.
template <int K>
Vector<double, K> steps_in(const Vector<double, K>& matter, double share) {
  Vector<double, K> steps;
  for (int k = 0; k < K; ++k) {
    // A fraction holds tens of times the gas's own energy.
    steps[k] = share * (k < 2 ? std::abs(matter[k]) : 0.03);
  }
  return steps;
}

template <int D, TransportModel M, Number T>
Diffusion<Euler<D>, T> diffusion_in(const Euler<D>& gas, const M& model,
                                    const Vector<T, 2>& matter) {
  const double inverse = 1 / heat_capacity_of(gas);
  const T temperature = inverse * matter[1];
  const T viscosity = model.viscosity(temperature);
  return {viscosity, T(0.0), T(0.0),
          inverse * conductivity_of(model, temperature, viscosity, gas.gamma / inverse)};
}

/// All species diffuse alike, down their own gradients. They carry the part of the enthalpy's
/// gradient that is not the temperature's, and do so in equilibrium too.
template <Real E, TransportOf<E> M>
Diffusion<E> diffusion_in(const E& gas, const M& model, const GasMatter<E>& matter) {
  constexpr int size = E::n_variables - E::dimension;
  // Newton's residual is made of this difference, so its round-off must be far below the tolerance.
  const GasMatter<E> steps = steps_in(matter, 1e-4);
  const auto p = pressure_gradient(gas.eos, matter);
  GasMatter<E> warming;
  GasMatter<E> enthalpy;
  enthalpy[0] = -p.value / (matter[0] * matter[0]);
  enthalpy[1] = 1;
  for (int k = 0; k < size; ++k) {
    const GasMatter<E> step = axis_vector<size>(k, steps[k]);
    warming[k] =
        (temperature_of(gas, matter + step) - temperature_of(gas, matter - step)) / (2 * steps[k]);
    enthalpy[k] += p.slope[k] / matter[0];
  }
  Conductances own{};
  if constexpr (CompositeModel<M, E>) {
    own = Access::data(model)->conductances(gas.eos, matter);
    own.viscosity /= model.unit_length;
    own.conductivity /= model.unit_length;
  } else {
    const double temperature = temperature_of(gas, matter);
    own.heat_capacity = (enthalpy[1] * p.slope[0] - enthalpy[0] * p.slope[1]) /
                        (warming[1] * p.slope[0] - warming[0] * p.slope[1]);
    own.viscosity = model.viscosity(temperature);
    own.conductivity = conductivity_of(model, temperature, own.viscosity, own.heat_capacity);
  }
  const bool mixes = size > 2 || CompositeModel<M, E>;
  const double mixing = mixes ? lewis_of(model) * own.conductivity / own.heat_capacity : 0;
  Diffusion<E> result;
  result[0] = own.viscosity;
  result[1] = mixing;
  for (int k = 0; k < size; ++k) {
    result[2 + k] =
        own.conductivity * warming[k] + mixing * (enthalpy[k] - own.heat_capacity * warming[k]);
  }
  return result;
}

}  // namespace XDGFIT_DETAIL
