// Viscosities and conductivities, as NASA's CEA describes them.
#pragma once

#include <array>
#include <string>
#include <vector>

#include "xdgfit/core/config.hpp"

namespace xdgfit {

/// Of one species, or of the collisions between two (Svehla, NASA TM-4647).
struct TransportRecord {
  /// For a range of temperatures.
  struct Fit {
    double lowest = 0;   ///< In K.
    double highest = 0;  ///< In K.
    /// A, B, C and D of the value's logarithm, A ln T + B / T + C / T^2 + D.
    std::array<double, 4> coefficients{};
  };

  std::string species{};            ///< Its name.
  std::string partner{};            ///< The other one of a pair; else empty.
  std::vector<Fit> viscosity{};     ///< In micropoise, from cold to hot.
  std::vector<Fit> conductivity{};  ///< In microwatts per cm and K. A pair has none.
};

}  // namespace xdgfit
