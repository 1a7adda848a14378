// Equations of state with a closed form. Their units are the user's, and must be consistent.
#pragma once

#include <array>
#include <string>
#include <vector>

#include "xdgfit/physics/real_gas.hpp"

namespace XDGFIT_DETAIL {

inline void require_not_negative(std::string_view name, double value) {
  require(value >= 0 && std::isfinite(value), name, " is ", value,
          "; give a finite number from 0 up");
}

}  // namespace XDGFIT_DETAIL

namespace xdgfit {

/// A liquid or a solid at high pressure: p = (gamma - 1) rho e - gamma p_inf. Water is about
/// {4.4, 6e8} in SI units. It may be in tension, down to -p_inf.
struct StiffenedGas {
  double gamma = 1.4;            ///< Above 1.
  double stiffening = 0;         ///< The pressure p_inf. With 0 the gas is ideal.
  double heat_capacity = 717.6;  ///< At constant volume; for the temperature alone.

  /// Throws InputError for a parameter out of bounds.
  void validate() const {
    Euler<1>{gamma}.validate();
    detail::require_not_negative("the stiffening pressure", stiffening);
    detail::require_positive("the heat capacity", heat_capacity);
  }

  /// From the density and the energy per mass.
  template <Number T>
  [[nodiscard]] T pressure(const T& density, const T& energy) const {
    return (gamma - 1) * density * energy - T(gamma * stiffening);
  }

  /// Likewise.
  [[nodiscard]] double temperature(double density, double energy) const {
    return (energy - stiffening / density) / heat_capacity;
  }

  /// Whether the speed of sound is real.
  [[nodiscard]] bool admissible(double density, double energy) const {
    return density * energy > stiffening;
  }
};

/// A dense gas, such as a propellant's: p (1 / rho - b) = R T.
struct NobleAbelGas {
  double gamma = 1.4;            ///< Above 1.
  double covolume = 0;           ///< The volume b of the molecules, per mass.
  double gas_constant = 287.05;  ///< R; for the temperature alone.

  /// Throws InputError for a parameter out of bounds.
  void validate() const {
    Euler<1>{gamma}.validate();
    detail::require_not_negative("the covolume", covolume);
    detail::require_positive("the gas constant", gas_constant);
  }

  /// From the density and the energy per mass.
  template <Number T>
  [[nodiscard]] T pressure(const T& density, const T& energy) const {
    return (gamma - 1) * density * energy / (1.0 - covolume * density);
  }

  /// Likewise.
  [[nodiscard]] double temperature(double /*density*/, double energy) const {
    return (gamma - 1) * energy / gas_constant;
  }

  /// Whether the molecules have room, and heat.
  [[nodiscard]] bool admissible(double density, double energy) const {
    return covolume * density < 1 && energy > 0;
  }
};

/// An ideal gas that burns in one step, at the rate k (1 - lambda) exp(-E rho / p). Its fraction
/// lambda is that of the product, and its energy includes the heat that is still to be released.
struct OneStepGas {
  static constexpr int n_fractions = 1;  ///< Lambda.

  double gamma = 1.4;               ///< Above 1.
  double heat_release = 0;          ///< Per mass.
  double rate = 0;                  ///< The factor k.
  double activation_energy = 0;     ///< The energy E, per mass.
  double gas_constant = 1;          ///< R in p = rho R T.
  double ignition_temperature = 0;  ///< The temperature below which nothing burns.

  /// Throws InputError for a parameter out of bounds.
  void validate() const {
    Euler<1>{gamma}.validate();
    detail::require(std::isfinite(heat_release), "the heat release is ", heat_release,
                    "; give a finite number");
    detail::require_not_negative("the rate", rate);
    detail::require_not_negative("the activation energy", activation_energy);
    detail::require_positive("the gas constant", gas_constant);
    detail::require_not_negative("the ignition temperature", ignition_temperature);
  }

  /// From the density, the energy per mass and lambda.
  template <Number T>
  [[nodiscard]] T pressure(const T& density, const T& energy, const std::array<T, 1>& burnt) const {
    return (gamma - 1) * density * (energy - heat_release * (1.0 - burnt[0]));
  }

  /// Likewise.
  [[nodiscard]] double temperature(double density, double energy,
                                   const std::array<double, 1>& burnt) const {
    return pressure(density, energy, burnt) / (density * gas_constant);
  }

  /// Whether the temperature is positive.
  [[nodiscard]] bool admissible(double density, double energy,
                                const std::array<double, 1>& burnt) const {
    return pressure(density, energy, burnt) > 0;
  }

  /// The time derivative of lambda.
  template <Number T>
  [[nodiscard]] std::array<T, 1> rates(const T& density, const T& energy,
                                       const std::array<T, 1>& burnt) const {
    const T heat = pressure(density, energy, burnt) / density;
    const auto lit = heat > T(gas_constant * ignition_temperature);
    const T factor = math::exp(-activation_energy / math::select(lit, heat, T(1.0)));
    return {math::select(lit, rate * (1.0 - burnt[0]) * factor, T(0.0))};
  }

  /// The names in results.
  [[nodiscard]] static std::vector<std::string> species() { return {"fuel", "product"}; }
};

/// Two materials that never mix, since a fitted contact or slip line parts them. The one fraction
/// is 0 in the first and 1 in the second.
template <EquationOfState First, EquationOfState Second = First>
  requires(detail::n_fractions_of<First> + detail::n_fractions_of<Second> == 0)
struct TwoMaterials {
  static constexpr int n_fractions = 1;  ///< Which material it is.

  First first;    ///< At the fraction 0.
  Second second;  ///< At the fraction 1.

  /// Throws InputError if either has bad parameters.
  void validate() const {
    RealGas<1, First>{first}.validate();
    RealGas<1, Second>{second}.validate();
  }

  /// That of the material.
  template <ScalarNumber T>
  [[nodiscard]] T pressure(const T& density, const T& energy, const std::array<T, 1>& which) const {
    return which[0] < T(0.5) ? T(first.pressure(density, energy))
                             : T(second.pressure(density, energy));
  }

  /// Likewise.
  [[nodiscard]] double temperature(double density, double energy,
                                   const std::array<double, 1>& which) const
    requires(detail::HasTemperature<First> && detail::HasTemperature<Second>)
  {
    return which[0] < 0.5 ? first.temperature(density, energy)
                          : second.temperature(density, energy);
  }

  /// Likewise.
  [[nodiscard]] bool admissible(double density, double energy,
                                const std::array<double, 1>& which) const {
    return which[0] < 0.5 ? detail::admits(first, {density, energy})
                          : detail::admits(second, {density, energy});
  }

  /// Says so if the materials have mixed, or one is outside its own range.
  [[nodiscard]] std::string out_of_range(double density, double energy,
                                         const std::array<double, 1>& which) const {
    constexpr double pure = 1e-3;  // far above what a fitted contact lets through
    if (std::min(std::abs(which[0]), std::abs(1 - which[0])) > pure) {
      return detail::message("the two materials are mixed, with the fraction ", which[0],
                             "; give 0 or 1, and let them meet at a jump whose contact is fitted");
    }
    return which[0] < 0.5 ? detail::range_fault(first, {density, energy})
                          : detail::range_fault(second, {density, energy});
  }

  /// The names in results.
  [[nodiscard]] static std::vector<std::string> species() { return {"first", "second"}; }
};

}  // namespace xdgfit

namespace XDGFIT_DETAIL {

template <EquationOfState First, EquationOfState Second>
inline constexpr bool is_immiscible<TwoMaterials<First, Second>> = true;

}  // namespace XDGFIT_DETAIL
