// An elementary reaction, as tables list it.
#pragma once

#include <optional>

#include "xdgfit/gases/species.hpp"

namespace xdgfit {

/// Its forward rate is factor T^exponent exp(-activation_temperature / T), in mol, cm and s. The
/// backward rate follows from the equilibrium constant, unless it is given.
struct Reaction {
  /// Another rate of that form.
  struct Rate {
    double factor = 0;                  ///< Above 0.
    double exponent = 0;                ///< Of the temperature.
    double activation_temperature = 0;  ///< In K.
  };

  /// Such as "N2 + M = 2 N + M" or "N2+M=2N+M". M is any partner; "=>" goes one way. With "(+M)",
  /// or a species in its place, the rate falls off from the one given here, that of high pressure.
  std::string equation{};
  double factor = 0;                   ///< Above 0.
  double exponent = 0;                 ///< Of the temperature.
  double activation_temperature = 0;   ///< In K.
  Amounts efficiencies{};              ///< Of the species that count for other than 1 as M.
  std::optional<Rate> backward{};      ///< Not with a fall-off.
  std::optional<Rate> low_pressure{};  ///< Of a fall-off, with the partner as a reactant.
  /// Troe's a, T***, T* and perhaps T**, in K. Without them a fall-off is Lindemann's.
  std::vector<double> troe{};
};

}  // namespace xdgfit
