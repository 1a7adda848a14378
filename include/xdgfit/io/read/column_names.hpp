// The names that solvers give their columns.
#pragma once

#include <array>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "xdgfit/io/read/text_input.hpp"

namespace XDGFIT_DETAIL {

/// The quantity in a column, by our name for it; empty if it is unknown. Of two columns for one
/// quantity the higher rank counts, because the other name may also mean something else.
struct Meaning {
  std::string_view quantity{};
  int rank = 1;
};

/// The rank of a coordinate along a line of unknown direction.
inline constexpr int along_a_line = -1;

/// Whole names, in the form of `bare_name`.
inline constexpr std::array<std::pair<Meaning, std::string_view>, 24> column_aliases{{
    {{"x"}, "x x1v x1 xc cx ccx"},
    {{"y"}, "y x2v x2 yc cy ccy"},
    {{"z"}, "z x3v x3 zc cz ccz"},
    {{"x", along_a_line}, "position distance arclength"},
    {{"rho"}, "rho density dens den conservative1 \xCF\x81"},
    {{"u"}, "u vel velocity"},
    {{"v"}, "v"},
    {{"w"}, "w"},
    {{"x", 0}, "axialcoordinate"},
    {{"y", 0}, "radialcoordinate"},
    {{"u", 0}, "axialvelocity"},
    {{"v", 0}, "radialvelocity"},
    {{"p"}, "p pressure press pres prs staticpressure"},
    {{"p", 2}, "absolutepressure"},  // beside it, Fluent's and CFX's pressure is a gauge pressure
    {{"rhou"}, "rhou mom momentum conservative2 \xCF\x81u"},
    {{"rhov"}, "rhov conservative3 \xCF\x81v"},
    {{"rhow"}, "rhow \xCF\x81w"},
    {{"rhoe"}, "rhoe etot rhoetotal energystagnationdensity conservative4 \xCF\x81\x65"},
    // Per volume beside a momentum; beside a velocity it may be per mass, or internal.
    {{"energy"}, "energy e ener totalenergy"},
    {{"eint"}, "eint internalenergy"},
    {{"t"}, "t temp temperature statictemperature"},
    {{"vtkvalidpointmask"}, "vtkvalidpointmask"},
    {{"vtkghosttype"}, "vtkghosttype vtkghostlevels"},
    {{"i"}, "i j k pointid index gid izone jzone kzone"},
}};

/// Stems that take a component: a letter before or after, or a number after.
struct VectorName {
  std::array<std::string_view, 3> components;
  int rank;
  std::string_view stems;
};

inline constexpr std::array<VectorName, 5> vector_names{{
    {{"x", "y", "z"}, 2, "points"},
    {{"x", "y", "z"}, 1, "coordinate coordinates coord pos position centroid"},
    {{"u", "v", "w"}, 2, "vel velocity"},
    {{"u", "v", "w"}, 1, "u v vx"},
    {{"rhou", "rhov", "rhow"}, 1, "rhou rhov mom momentum"},
}};

inline bool is_listed(std::string_view word, std::string_view words) {
  for (std::size_t at = 0; at < words.size();) {
    const std::string_view listed = words.substr(at, words.find(' ', at) - at);
    if (listed == word) {
      return true;
    }
    at += listed.size() + 1;
  }
  return false;
}

inline const VectorName* vector_named(std::string_view stem) {
  for (const VectorName& vector : vector_names) {
    if (is_listed(stem, vector.stems)) {
      return &vector;
    }
  }
  return nullptr;
}

/// What brackets add to a name: a component, as in "U(0)" or "Velocity[i]", or a word that makes
/// it another quantity. A unit adds nothing.
inline std::string bracketed_part(std::string_view stem, std::string_view rest) {
  const std::string inside = lower(trimmed(rest.substr(0, rest.find_first_of(")]}"))));
  if (inside.size() == 1 && vector_named(stem) != nullptr) {
    const std::size_t at = std::string_view("0123xyzijk").find(inside[0]);
    return at == std::string_view::npos ? "" : std::string(1, "0123xyzxyz"[at]);
  }
  for (const std::string_view word :
       {"mag", "total", "stag", "gauge", "psig", "barg", "dynamic", "internal"}) {
    if (inside.find(word) != std::string::npos && !(word == "total" && stem.starts_with('e'))) {
      return std::string(word);
    }
  }
  return "";
}

/// The length of the number before a name of Athena's, as in "[3]=d"; 0 if there is none.
inline std::size_t athena_number(std::string_view name) {
  const std::size_t end = name.find_first_not_of("0123456789", 1);
  return name.starts_with('[') && end != name.npos && name.substr(end, 2) == "]=" ? end + 2 : 0;
}

/// A name in lower case, without punctuation, a unit in brackets or a column's number ("2:rho").
/// The signs of "|U|" and "u^2" stay.
inline std::string bare_name(std::string_view name) {
  name.remove_prefix(athena_number(name));
  const std::size_t colon = name.find_first_not_of("0123456789");
  if (colon != std::string_view::npos && colon > 0 && name[colon] == ':') {
    name.remove_prefix(colon + 1);
  }
  std::string result;
  for (std::size_t i = 0; i < name.size(); ++i) {
    const char c = lower(name[i]);
    if ((c == '(' || c == '[' || c == '{') && !result.empty()) {
      return result + bracketed_part(result, name.substr(i + 1));
    }
    if (is_letter(c) || is_digit(c) || c == '|' || c == '^' ||
        static_cast<unsigned char>(c) >= 0x80) {
      result += c;
    }
  }
  return result;
}

/// The number of a vector's first component. ParaView's "vel:1" is y, and Athena++'s "vel1" is x.
inline int first_index(std::string_view name, const std::string& stem,
                       const std::set<std::string>& others) {
  const std::size_t digit = name.find_first_of("0123", name.find_first_not_of("0123456789:"));
  const char before = digit == std::string_view::npos ? 'a' : name[digit - 1];
  const bool paraview =
      before == ':' || stem == "points" || (before == '_' && others.contains("points0"));
  return paraview || others.contains(stem + '0') ? 0 : 1;
}

inline Meaning component_meaning(std::string_view name, const std::string& bare,
                                 const std::set<std::string>& others) {
  const auto by_letter = [](char letter, std::string_view stem) {
    const VectorName* vector = vector_named(stem);
    const bool of_motion = vector != nullptr && vector->components[0] != "x" && stem.size() > 2;
    const std::size_t at = std::string_view(of_motion ? "xyzuvw" : "xyz").find(letter);
    return vector != nullptr && at != std::string_view::npos
               ? Meaning{vector->components[at % 3], vector->rank}
               : Meaning{};
  };
  const std::string stem = bare.substr(0, bare.size() - 1);
  if (const VectorName* vector = vector_named(stem); vector != nullptr && is_digit(bare.back())) {
    const int k = bare.back() == '0' ? 0 : bare.back() - '0' - first_index(name, stem, others);
    return k < 3 ? Meaning{vector->components[static_cast<std::size_t>(k)], vector->rank}
                 : Meaning{};
  }
  const Meaning after = by_letter(bare.back(), stem);
  return after.quantity.empty() && bare.size() > 3 ? by_letter(bare[0], bare.substr(1)) : after;
}

/// `others` holds the bare names of the table.
inline Meaning meaning_of(std::string_view name, const std::set<std::string>& others = {}) {
  const std::string bare = bare_name(name);
  // Elsewhere these letters may be a distance and a Mach number.
  if (athena_number(name) > 0 && is_listed(bare, "d m1 m2 m3")) {
    return {bare == "d" ? "rho" : vector_names.back().components.at(std::size_t(bare[1] - '1'))};
  }
  name.remove_prefix(athena_number(name));
  // In 3D SU2's fourth variable is a momentum.
  if (bare.empty() || (bare == "conservative4" && others.contains("conservative5") &&
                       (others.contains("z") || others.contains("points2")))) {
    return {};
  }
  if (is_listed(bare, "x0 x1 x2") && others.contains("x0") && others.contains("x1")) {
    return others.contains("x")
               ? Meaning{}
               : Meaning{vector_names[0].components[static_cast<std::size_t>(bare[1] - '0')]};
  }
  for (const auto& [meaning, aliases] : column_aliases) {
    if (is_listed(bare, aliases)) {
      // Castro has both rho_E and the internal rho_e.
      const bool small_e = meaning.quantity == "rhoe" && bare.ends_with('e') &&
                           name.find('E') == std::string_view::npos;
      return {meaning.quantity, small_e ? 0 : meaning.rank};
    }
  }
  return component_meaning(name, bare, others);
}

inline std::string_view quantity_of(std::string_view name) { return meaning_of(name).quantity; }

/// Equal for any two names of one column.
inline std::string column_key(std::string_view name) {
  const std::string_view quantity = quantity_of(name);
  return quantity.empty() ? bare_name(name) : std::string(quantity);
}

}  // namespace XDGFIT_DETAIL
