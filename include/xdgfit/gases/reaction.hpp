// An elementary reaction, as tables list it.
#pragma once

#include "xdgfit/gases/species.hpp"

namespace xdgfit {

/// Its forward rate is factor T^exponent exp(-activation_temperature / T), in mol, cm and s. The
/// backward rate follows from the equilibrium constant.
struct Reaction {
  /// Such as "N2 + M = 2 N + M", with blanks between all parts. M is any partner; "=>" goes one
  /// way.
  std::string equation{};
  double factor = 0;                  ///< Above 0.
  double exponent = 0;                ///< Of the temperature.
  double activation_temperature = 0;  ///< In K.
  Amounts efficiencies{};             ///< Of the species that count for other than 1 as M.
};

}  // namespace xdgfit
