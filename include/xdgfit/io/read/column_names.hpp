// The names that solvers give their columns.
#pragma once

#include <array>
#include <cstddef>
#include <string>
#include <string_view>

#include "xdgfit/io/read/text_input.hpp"

namespace xdgfit::detail {

/// Each entry is our name for a quantity and then its aliases, in the form of `bare_name`.
inline constexpr std::array<std::string_view, 16> column_aliases{
    "x x1v x1 xc points0 pointsx coordinatex coordinatesx xcoordinate xcoord coordx cx ccx posx "
    "xposition positionx position distance",
    "y x2v x2 yc points1 pointsy coordinatey coordinatesy ycoordinate ycoord coordy cy ccy posy "
    "yposition positiony",
    "z x3v x3 zc points2 pointsz coordinatez coordinatesz zcoordinate zcoord coordz cz ccz posz "
    "zposition positionz",
    "rho density dens den \xCF\x81",
    "u u0 ux vx vel vel1 velx velocity velocity0 velocityx xvelocity xvel",
    "v u1 uy vy vel2 vely velocity1 velocityy yvelocity yvel",
    "w u2 uz vz vel3 velz velocity2 velocityz zvelocity zvel",
    "p pressure press pres prs staticpressure",
    "rhou rhou0 rhoux rhovx mom mom1 momx momentum momentum0 momentumx xmomentum xmom \xCF\x81u",
    "rhov rhou1 rhouy rhovy mom2 momy momentum1 momentumy ymomentum ymom \xCF\x81v",
    "rhow rhou2 rhouz rhovz mom3 momz momentum2 momentumz zmomentum zmom \xCF\x81w",
    "rhoe etot energystagnationdensity \xCF\x81"
    "e",
    // Per volume beside a momentum; beside a velocity it may be per mass, or internal.
    "energy e ener totalenergy",
    "t temp temperature statictemperature",
    "vtkvalidpointmask",
    "i j k pointid index",
};

/// A name in lower case, without punctuation, a unit in brackets or a gnuplot number ("2:rho").
/// Brackets that hold a component, as in "U(0)" or "Velocity[x]", are no unit.
inline std::string bare_name(std::string_view name) {
  const std::size_t colon = name.find_first_not_of("0123456789");
  if (colon != std::string_view::npos && colon > 0 && name[colon] == ':') {
    name.remove_prefix(colon + 1);
  }
  std::string result;
  for (std::size_t i = 0; i < name.size(); ++i) {
    const char c = lower(name[i]);
    if ((c == '(' || c == '[' || c == '{') && !result.empty()) {
      const std::string inside = lower(name.substr(i + 1, 2));
      const bool component = inside.size() == 2 && (inside[1] == ')' || inside[1] == ']') &&
                             std::string_view("012xyz").find(inside[0]) != std::string_view::npos;
      const bool vector = result == "u" || result == "velocity" || result == "momentum" ||
                          result == "points" || result == "rhou";
      return component && vector ? result + inside[0] : result;
    }
    if (is_letter(c) || is_digit(c) || static_cast<unsigned char>(c) >= 0x80) {
      result += c;
    }
  }
  return result;
}

/// Our name for the quantity in a column; empty if it is unknown.
inline std::string_view quantity_of(std::string_view name) {
  const std::string bare = bare_name(name);
  for (const std::string_view aliases : column_aliases) {
    for (std::size_t at = 0; at < aliases.size();) {
      const std::string_view alias = aliases.substr(at, aliases.find(' ', at) - at);
      if (alias == bare) {
        return aliases.substr(0, aliases.find(' '));
      }
      at += alias.size() + 1;
    }
  }
  return {};
}

/// Equal for any two names of one column.
inline std::string column_key(std::string_view name) {
  const std::string_view quantity = quantity_of(name);
  return quantity.empty() ? bare_name(name) : std::string(quantity);
}

}  // namespace xdgfit::detail
