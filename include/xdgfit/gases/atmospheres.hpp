// Air and Mars' atmosphere, up to 20,000 K. The species' data are NASA's; see
// chemistry/species_data.hpp for the credit.
#pragma once

#include "xdgfit/gases/chemistry/species_data.hpp"
#include "xdgfit/gases/reaction.hpp"

namespace xdgfit {

/// N2, O2, NO, N and O, from 79% N2 and 21% O2 by mole. It has no ions, which matter above about
/// 9 km/s.
inline Composition air5() {
  return {detail::shipped_species({"N2", "O2", "NO", "N", "O"}), {{"N2", 0.79}, {"O2", 0.21}}};
}

/// Air with argon, ions and electrons.
inline Composition air13() {
  return {detail::shipped_species(
              {"N2", "O2", "NO", "N", "O", "Ar", "N2+", "O2+", "NO+", "N+", "O+", "Ar+", "e-"}),
          {{"N2", 0.75566}, {"O2", 0.23151}, {"Ar", 0.01283}},
          true};
}

/// 95.7% CO2, 2.7% N2 and 1.6% Ar by mole, with their products and
/// ions.
inline Composition mars_atmosphere() {
  return {
      detail::shipped_species({"CO2", "N2",  "Ar",  "CO",  "O2",  "NO", "CN", "C2", "C",   "N",
                               "O",   "CO+", "N2+", "O2+", "NO+", "C+", "N+", "O+", "Ar+", "e-"}),
      {{"CO2", 0.957}, {"N2", 0.027}, {"Ar", 0.016}}};
}

/// The reactions of `air5`, with the rates of C. Park (1993).
inline std::vector<Reaction> air5_reactions() {
  return {{"N2 + M = 2 N + M", 7e21, -1.6, 113200, {{"N", 30.0 / 7}, {"O", 30.0 / 7}}},
          {"O2 + M = 2 O + M", 2e21, -1.5, 59500, {{"N", 5}, {"O", 5}}},
          {"NO + M = N + O + M", 5e15, 0, 75500, {{"NO", 22}, {"N", 22}, {"O", 22}}},
          {"N2 + O = NO + N", 6.4e17, -1, 38400},
          {"NO + O = O2 + N", 8.4e12, 0, 19450}};
}

}  // namespace xdgfit
