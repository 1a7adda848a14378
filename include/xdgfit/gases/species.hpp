// Species, as NASA's CEA describes them, and what a gas is made of. All units are SI, with kmol.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <string>
#include <utility>
#include <vector>

#include "xdgfit/core/errors.hpp"

namespace xdgfit {

/// Names, each with a number.
using Amounts = std::vector<std::pair<std::string, double>>;

/// One ideal gas of a mixture.
struct Species {
  /// NASA's fit for a range of temperatures (McBride, Zehe and Gordon, NASA TP-2002-211556).
  struct Fit {
    double lowest = 0;   ///< In K.
    double highest = 0;  ///< In K.
    /// a1 to a7 of cp / R, for the powers of T from -2 to 4; then b1 and b2, of enthalpy and
    /// entropy.
    std::array<double, 9> coefficients{};
  };

  std::string name{};       ///< Such as "N2+".
  double molar_mass = 0;    ///< In kg / kmol.
  Amounts elements{};       ///< Atoms of each; "E" counts electrons, so a positive ion has -1.
  std::vector<Fit> fits{};  ///< From cold to hot, without gaps.
};

/// What a gas is made of, and what it can become.
struct Composition {
  std::vector<Species> species{};  ///< All that may occur.
  Amounts amounts{};               ///< Of the fresh gas, by mole. Only their ratios matter.
  bool by_mass = false;            ///< Whether the amounts are masses instead.
};

}  // namespace xdgfit

namespace XDGFIT_DETAIL {

/// In J / (kmol K): the value that the fits were made with.
inline constexpr double molar_gas_constant = 8314.51;
inline constexpr double standard_pressure = 1e5;
/// In K. It is below any stream and its expansions, and keeps logarithms finite.
inline constexpr double least_temperature = 1;

/// Per mole, over the gas constant.
struct Caloric {
  double heat_capacity;  // at constant pressure
  double enthalpy;
  double entropy;  // at the standard pressure
};

inline Caloric caloric_of(const Species::Fit& fit, double t, double log_t) {
  const auto& a = fit.coefficients;
  const double inverse = 1 / t;
  return {
      (a[0] * inverse + a[1]) * inverse + a[2] + t * (a[3] + t * (a[4] + t * (a[5] + t * a[6]))),
      a[7] - a[0] * inverse + a[1] * log_t +
          t * (a[2] + t * (a[3] / 2 + t * (a[4] * (1.0 / 3) + t * (a[5] / 4 + t * a[6] * 0.2)))),
      a[8] - (a[0] / 2 * inverse + a[1]) * inverse + a[2] * log_t +
          t * (a[3] + t * (a[4] / 2 + t * (a[5] * (1.0 / 3) + t * a[6] / 4)))};
}

/// Beyond its fits a species keeps its heat capacity. Below them that is right for a molecule that
/// rotates and no longer vibrates. Above them only an iteration may pass.
inline Caloric caloric_of(const Species& species, double t, double log_t) {
  const double inside = std::clamp(t, species.fits.front().lowest, species.fits.back().highest);
  auto fit = species.fits.begin();
  while (inside > fit->highest) {
    ++fit;
  }
  if (inside == t) {
    return caloric_of(*fit, t, log_t);
  }
  const double log_inside = std::log(inside);
  const auto [cp, enthalpy, entropy] = caloric_of(*fit, inside, log_inside);
  return {cp, enthalpy + cp * (t - inside), entropy + cp * (log_t - log_inside)};
}

/// Checks a species, and closes the steps that rounding has left between its fits.
inline Species seamless(Species species) {
  require_positive(message("the molar mass of ", species.name), species.molar_mass);
  require(!species.fits.empty() && !species.elements.empty(), "the species ", species.name,
          " has no fit or no element; give both");
  for (std::size_t i = 0; i < species.fits.size(); ++i) {
    Species::Fit& fit = species.fits[i];
    const Species::Fit& before = species.fits[i > 0 ? i - 1 : 0];
    require(fit.lowest > 0 && fit.highest > fit.lowest && std::isfinite(fit.highest) &&
                (i == 0 || fit.lowest == before.highest),
            "a fit of ", species.name, " runs from ", fit.lowest, " to ", fit.highest,
            " K; give fits from cold to hot, each from the end of the last");
    const Caloric own = caloric_of(fit, fit.lowest, std::log(fit.lowest));
    const Caloric other = caloric_of(before, fit.lowest, std::log(fit.lowest));
    constexpr double rounding = 0.01;  // of R T and R; the published fits are far closer
    require(own.heat_capacity > 1 &&
                std::abs(own.enthalpy - other.enthalpy) < rounding * fit.lowest &&
                std::abs(own.entropy - other.entropy) < rounding,
            "the fits of ", species.name, " jump at ", fit.lowest,
            " K, or have cp / R = ", own.heat_capacity, " there; check their coefficients");
    fit.coefficients[7] += other.enthalpy - own.enthalpy;
    fit.coefficients[8] += other.entropy - own.entropy;
  }
  return species;
}

}  // namespace XDGFIT_DETAIL
