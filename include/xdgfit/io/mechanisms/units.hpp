// The units of a mechanism, such as "kcal/mol" or "cm^3/molec/s".
#pragma once

#include <array>
#include <cmath>
#include <optional>
#include <string_view>

#include "xdgfit/gases/reaction.hpp"
#include "xdgfit/io/read/fields.hpp"

namespace XDGFIT_DETAIL {

struct Unit {
  using Powers = std::array<double, 5>;  // of J, cm, s, mol and K
  double size = 1;                       // in those
  Powers powers{};

  void multiply(const Unit& other, double power) {
    size *= std::pow(other.size, power);
    for (std::size_t k = 0; k < powers.size(); ++k) {
      powers[k] += power * other.powers[k];
    }
  }
};

inline constexpr double avogadro_number = 6.02214076e23;

inline std::optional<Unit> named_unit(std::string_view name) {
  constexpr Unit::Powers energy{1};
  constexpr Unit::Powers length{0, 1};
  constexpr Unit::Powers time{0, 0, 1};
  constexpr Unit::Powers amount{0, 0, 0, 1};
  constexpr Unit::Powers pressure{1, -3};
  constexpr std::pair<std::string_view, Unit> units[] = {{"1", {}},
                                                         {"J", {1, energy}},
                                                         {"cal", {4.184, energy}},
                                                         {"eV", {1.602176634e-19, energy}},
                                                         {"erg", {1e-7, energy}},
                                                         {"m", {100, length}},
                                                         {"s", {1, time}},
                                                         {"min", {60, time}},
                                                         {"mol", {1, amount}},
                                                         {"gmol", {1, amount}},
                                                         {"mole", {1, amount}},
                                                         {"molec", {1 / avogadro_number, amount}},
                                                         {"K", {1, {0, 0, 0, 0, 1}}},
                                                         {"Pa", {1e-6, pressure}},
                                                         {"bar", {0.1, pressure}},
                                                         {"atm", {0.101325, pressure}}};
  constexpr std::pair<std::string_view, double> prefixes[] = {
      {"", 1}, {"M", 1e6}, {"k", 1e3}, {"d", 0.1}, {"c", 0.01}, {"m", 1e-3}, {"u", 1e-6}};
  for (const auto& [prefix, scale] : prefixes) {
    for (const auto& [own, unit] : units) {
      if (name.starts_with(prefix) && name.substr(prefix.size()) == own) {
        return Unit{scale * unit.size, unit.powers};
      }
    }
  }
  return std::nullopt;
}

/// `where` starts the message, here and below.
inline Unit parse_unit(std::string_view text, std::string_view where) {
  Unit product;
  for (std::size_t at = 0; at <= text.size();) {
    const std::string_view part = text.substr(at, text.find_first_of("*/", at) - at);
    const std::size_t hat = part.find('^');
    const std::optional<Unit> unit = named_unit(trimmed(part.substr(0, hat)));
    const auto power = hat == part.npos ? 1 : parse_plain_number(trimmed(part.substr(hat + 1)));
    require(unit && power, where, "the unit ", in_quotes(text),
            " is not known; give one made of J, cal, eV, K, m, s, mol, molec and Pa");
    product.multiply(*unit, at > 0 && text[at - 1] == '/' ? -*power : *power);
    at += part.size() + 1;
  }
  return product;
}

/// The unit's size, if it is of the kind of `like`.
inline double size_as(const Unit& unit, const Unit& like, std::string_view what,
                      std::string_view where) {
  require(unit.powers == like.powers, where, "the unit is not one of ", what, "; mend it");
  return unit.size / like.size;
}

/// The activation temperature for one unit of energy per amount or per molecule, or of temperature.
inline double kelvins_in(Unit unit, std::string_view where) {
  constexpr double gas_constant =
      8.314462618;  // in J / (mol K), as the mechanisms' programs have it
  if (unit.powers == Unit::Powers{1}) {
    unit.multiply(parse_unit("molec", where), -1);
  }
  if (unit.powers[0] != 0) {
    unit.multiply({gas_constant, {1, 0, 0, -1, -1}}, -1);
  }
  return size_as(unit, parse_unit("K", where), "an activation energy", where);
}

/// Those of numbers that come without one.
struct RateUnits {
  Unit length;
  Unit time;
  Unit amount;
  Unit activation;

  /// Of the factor of a rate that is proportional to so many concentrations.
  [[nodiscard]] Unit of_factor(double order) const {
    Unit unit;
    unit.multiply(length, 3 * (order - 1));
    unit.multiply(amount, 1 - order);
    unit.multiply(time, -1);
    return unit;
  }
};

}  // namespace XDGFIT_DETAIL
