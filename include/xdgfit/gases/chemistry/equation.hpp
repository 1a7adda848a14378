// The equation of a reaction. Blanks are optional, and a name may hold digits, signs and brackets,
// as in "2O2++E(+M)", so it is parted by the names of the species.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <utility>

#include "xdgfit/gases/reaction.hpp"

namespace XDGFIT_DETAIL {

using SpeciesNames = std::set<std::string, std::less<>>;

struct EquationSide {
  Amounts terms{};        // without the partner
  std::string partner{};  // M, or in brackets also a species
  bool falls_off = false;

  [[nodiscard]] double count() const {
    double sum = 0;
    for (const auto& term : terms) {
      sum += term.second;
    }
    return sum;
  }

  /// The concentrations that its rate is proportional to; for a fall-off, at high pressure.
  [[nodiscard]] double order() const { return count() + (partner.empty() || falls_off ? 0 : 1); }

  [[nodiscard]] std::string text() const {
    std::string all;
    for (const auto& [name, count] : terms) {
      all += message(all.empty() ? "" : " + ", count == 1 ? "" : message(count, " "), name);
    }
    return partner.empty() ? all : all + (falls_off ? " (+" + partner + ")" : " + " + partner);
  }
};

struct Equation {
  EquationSide sides[2];
  bool reversible = true;
  std::string unknown{};  // a word that is no species; the sides are then empty

  [[nodiscard]] std::string text() const {
    return sides[0].text() + (reversible ? " = " : " => ") + sides[1].text();
  }
};

class SideParser {
  // They bound the search through the ways to part a side.
  static constexpr std::size_t most_terms = 8;
  static constexpr std::size_t longest = 500;

 public:
  explicit SideParser(const SpeciesNames& names) : names_(names) {}

  /// Of the words that were no species, the one furthest to the right.
  std::string unknown;

  std::optional<EquationSide> parse(std::string_view text) {
    EquationSide side;
    text = stripped(text);
    unknown_end_ = nullptr;
    for (std::size_t at = 0; text.ends_with(')') && at < std::min(text.size(), longest); ++at) {
      const std::string_view inside = stripped(text.substr(at + 1, text.size() - at - 2));
      if (text[at] == '(' && inside.starts_with('+')) {
        side = {{}, std::string(stripped(inside.substr(1))), true};
        side.partner = is_any(side.partner) ? "M" : side.partner;
        if (side.partner != "M" && !names_.contains(side.partner)) {
          unknown = side.partner;
        } else if (add_terms(text.substr(0, at), side)) {
          return side;
        }
      }
    }
    return !side.falls_off && text.size() <= longest && add_terms(text, side) ? std::optional(side)
                                                                              : std::nullopt;
  }

 private:
  static std::string_view stripped(std::string_view text) {
    text.remove_prefix(std::min(text.find_first_not_of(" \t"), text.size()));
    return text.substr(0, text.find_last_not_of(" \t") + 1);
  }

  static bool is_any(std::string_view name) { return name == "M" || name == "m"; }

  // After a term comes the end, or a plus and another term.
  static bool may_follow(std::string_view rest) {
    const std::size_t next = rest.find_first_not_of(" \t", 1);
    return rest.empty() || (rest[0] == '+' && next != rest.npos && rest[next] != '+');
  }

  // Digits with at most one point; else NaN.
  static double count_in(std::string_view digits) {
    const std::size_t point = std::min(digits.find('.'), digits.size());
    double count = 0;
    for (std::size_t i = 0; i < digits.size(); ++i) {
      count = i == point ? count : (digits[i] == '.' ? NAN : 10 * count + (digits[i] - '0'));
    }
    return count / std::pow(10, std::max(digits.size() - point, std::size_t{1}) - 1);
  }

  bool add_terms(std::string_view text, EquationSide& side) {
    text = stripped(text);
    const std::size_t n = std::min(text.find_first_not_of("0123456789."), text.size());
    bool done = side.terms.size() < most_terms && add_term(1, text, side);
    for (std::size_t k = n; k > 0 && !done && side.terms.size() < most_terms; --k) {
      done = add_term(count_in(text.substr(0, k)), stripped(text.substr(k)), side);
    }
    return done && !side.terms.empty();
  }

  // Tries the longest name first.
  bool add_term(double count, std::string_view text, EquationSide& side) {
    const std::string_view word = text.substr(0, text.find_first_of(" \t"));
    bool known = false;
    for (std::size_t n = word.size(); n > 0; --n) {
      const std::string_view name = word.substr(0, n);
      const std::string_view rest = stripped(text.substr(n));
      if (!may_follow(rest) || !(is_any(name) || names_.contains(name))) {
        continue;
      }
      known = true;
      EquationSide longer = side;
      if (names_.contains(name) && name != "M") {
        longer.terms.emplace_back(name, count);
      } else if (count != 1 || !std::exchange(longer.partner, "M").empty()) {
        continue;
      }
      if (rest.empty() || add_terms(rest.substr(1), longer)) {
        side = std::move(longer);
        return true;
      }
    }
    note(known || names_.contains(word) ? "" : word);
    return false;
  }

  void note(std::string_view word) {
    const std::size_t next = word.find_first_not_of('+', word.find('+'));
    word = word.substr(0, next == word.npos ? next : next - 1);
    const bool is_name = word.find_first_not_of("0123456789.+") != word.npos;
    if (is_name && (unknown_end_ == nullptr || word.data() + word.size() >= unknown_end_) &&
        !names_.contains(word.substr(word.find_first_not_of("0123456789.")))) {
      unknown = word;
      unknown_end_ = word.data() + word.size();
    }
  }

  const SpeciesNames& names_;
  const char* unknown_end_ = nullptr;
};

/// Throws InputError, which starts with `name`, for a text that is no equation.
inline Equation parse_equation(std::string_view text, const SpeciesNames& names,
                               std::string_view name) {
  constexpr std::string_view form = " cannot be read; write it as \"N2 + M = 2 N + M\"";
  const std::size_t at = text.find('=');
  require(at != text.npos && at == text.rfind('='), name, form);
  const bool back = text.substr(0, at).ends_with('<');
  const bool forth = text.substr(at + 1).starts_with('>');
  require(forth || !back, name, form);
  Equation equation{{}, back == forth};
  const std::string_view halves[] = {text.substr(0, at - (back ? 1 : 0)),
                                     text.substr(at + (forth ? 2 : 1))};
  for (const int k : {0, 1}) {
    SideParser parser(names);
    std::optional<EquationSide> side = parser.parse(halves[k]);
    require(side || !parser.unknown.empty(), name, form);
    if (!side) {
      return {{}, true, parser.unknown};
    }
    equation.sides[k] = std::move(*side);
  }
  require(equation.sides[0].partner == equation.sides[1].partner &&
              equation.sides[0].falls_off == equation.sides[1].falls_off,
          name, form);
  return equation;
}

inline void require_sound(const Reaction::Rate& rate, std::string_view name) {
  require(
      rate.factor > 0 && std::isfinite(rate.factor + rate.exponent + rate.activation_temperature),
      name, " has the factor ", rate.factor, ", the exponent ", rate.exponent,
      " and the temperature ", rate.activation_temperature,
      "; give finite numbers, the first above 0");
}

/// Checks that the numbers of a reaction suit its equation.
inline void require_sound(const Reaction& reaction, const Equation& equation,
                          std::string_view name) {
  constexpr int most_molecules = 20;  // of one kind: more than any global reaction has
  for (const EquationSide& side : equation.sides) {
    for (const auto& [species, count] : side.terms) {
      require(count >= 1 && count <= most_molecules && count == std::floor(count), name, " has ",
              count, " of ", species, "; give a whole number from 1 to ", most_molecules);
    }
  }
  const Reaction::Rate forward{reaction.factor, reaction.exponent, reaction.activation_temperature};
  require_sound(forward, name);
  require_sound(reaction.backward.value_or(forward), name);
  require_sound(reaction.low_pressure.value_or(forward), name);
  const EquationSide& side = equation.sides[0];
  require(side.partner == "M" || reaction.efficiencies.empty(), name,
          " has efficiencies but no partner; add M to both sides");
  for (const auto& [partner, efficiency] : reaction.efficiencies) {
    require(efficiency >= 0 && std::isfinite(efficiency), name, " gives ", partner,
            " the efficiency ", efficiency, "; give a finite number from 0 up");
  }
  require(side.falls_off == reaction.low_pressure.has_value() &&
              (side.falls_off || reaction.troe.empty()),
          name, " is half a fall-off; give both \"(+M)\" and the rate at low pressure");
  const std::size_t n = reaction.troe.size();
  require((n == 0 || n == 3 || n == 4) &&
              std::ranges::all_of(reaction.troe, [](double x) { return std::isfinite(x); }),
          name, " has Troe's parameters ", reaction.troe, "; give 3 or 4 finite ones");
  require(!reaction.backward || (equation.reversible && !side.falls_off), name,
          " goes one way or falls off, and so takes no backward rate; make that a reaction of its "
          "own");
}

}  // namespace XDGFIT_DETAIL
