// Transport models: how viscosity and conductivity depend on the temperature.
#pragma once

#include <concepts>

#include "xdgfit/core/errors.hpp"
#include "xdgfit/core/math.hpp"

namespace XDGFIT_DETAIL {

template <class M, class T = double>
concept HasConductivity = requires(const M& model, const T& temperature) {
  { model.conductivity(temperature) } -> std::convertible_to<T>;
};

template <class M, class T = double>
concept HasViscosity = requires(const M& model, const T& temperature) {
  { model.viscosity(temperature) } -> std::convertible_to<T>;
};

}  // namespace XDGFIT_DETAIL

namespace xdgfit {

/// Gives `viscosity(temperature)`, and `conductivity(temperature)` or a number `prandtl`. With a
/// template on Number, an ideal gas is evaluated on SIMD packs. A number `lewis`, by default 1, is
/// the diffusivity of species over that of heat.
template <class M>
concept TransportModel = detail::HasViscosity<M> && std::copy_constructible<M> &&
                         (detail::HasConductivity<M> || requires(const M& model) {
                           { model.prandtl } -> std::convertible_to<double>;
                         });

/// A viscosity that is the same at all temperatures.
struct ConstantViscosity {
  double value = 0;       ///< The dynamic viscosity.
  double prandtl = 0.72;  ///< Prandtl number.

  /// At a temperature.
  template <Number T>
  [[nodiscard]] T viscosity(const T& /*temperature*/) const {
    return T(value);
  }
};

/// A viscosity that grows with a power of the temperature. The defaults are air's, in SI units.
struct PowerLawViscosity {
  double reference_viscosity = 1.716e-5;  ///< At the reference temperature.
  double reference_temperature = 273.15;  ///< Absolute.
  double exponent = 0.76;                 ///< Of the temperature.
  double prandtl = 0.72;                  ///< Prandtl number.

  /// At a temperature.
  template <Number T>
  [[nodiscard]] T viscosity(const T& temperature) const {
    return reference_viscosity * math::pow((1 / reference_temperature) * temperature, exponent);
  }
};

/// Sutherland's law: factor T^1.5 / (T + constant). The defaults are air's, in SI units.
struct Sutherland {
  double factor = 1.458e-6;  ///< Viscosity over the root of a temperature.
  double constant = 110.4;   ///< A temperature.
  double prandtl = 0.72;     ///< Prandtl number.

  /// At a temperature.
  template <Number T>
  [[nodiscard]] T viscosity(const T& temperature) const {
    return factor * temperature * math::sqrt(temperature) / (temperature + T(constant));
  }

  /// The same law, scaled to have this viscosity at this temperature.
  [[nodiscard]] Sutherland through(double value, double temperature) const {
    detail::require_positive("the viscosity", value);
    detail::require_positive("the temperature", temperature);
    return {factor * value / viscosity(temperature), constant, prandtl};
  }
};

}  // namespace xdgfit
