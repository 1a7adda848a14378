// The section REACTIONS of a Chemkin file. Each has a line with its equation and three numbers, and
// perhaps lines of keywords and efficiencies.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "xdgfit/io/mechanisms/chemkin_head.hpp"
#include "xdgfit/io/mechanisms/reaction_picker.hpp"
#include "xdgfit/io/mechanisms/units.hpp"

namespace XDGFIT_DETAIL {

class ChemkinReactions {
 public:
  ChemkinReactions(std::string_view file, std::string_view text,
                   const std::vector<std::string>& names)
      : lines_(file, text), picker_(file, declared(lines_, names), names) {}

  std::vector<Reaction> read() && {
    while (chemkin_section(lines_) != "reactions") {
      require(lines_.next(), lines_.file(),
              ": there is no line REACTIONS; give a mechanism of Chemkin, or of Cantera as YAML");
    }
    require(!picker_.declared().empty(), lines_.here(),
            "no SPECIES come before the reactions; add them, or give their names");
    read_units();
    next_line();
    while (!at_end()) {
      read_reaction();
    }
    return std::move(picker_).picked();
  }

 private:
  static std::vector<std::string> declared(Lines& lines, const std::vector<std::string>& names) {
    const ChemkinHead head(lines);
    return head.species.empty() ? names : head.species;
  }

  [[nodiscard]] std::string_view text() const { return chemkin_text(lines_.line()); }
  [[nodiscard]] bool at_equation() const { return text().find('=') != std::string_view::npos; }
  [[nodiscard]] bool at_end() const {
    const std::string_view section = chemkin_section(lines_);
    return !at_equation() && (section == "end" || section == "transport");
  }

  void next_line() {
    do {
      require(lines_.next(), lines_.file(),
              ": the reactions have no END, so some may be missing; copy all, or add that line");
    } while (text().empty());
  }

  void read_units() {
    constexpr std::pair<std::string_view, std::string_view> starts[] = {
        {"cal/", "cal/mol"}, {"kcal", "kcal/mol"}, {"joul", "J/mol"},  {"kjou", "kJ/mol"},
        {"kelv", "K"},       {"evol", "eV"},       {"molec", "molec"}, {"mol", "mol"}};
    const Fields words = split(text(), ' ');
    for (std::size_t i = 1; i < words.size(); ++i) {
      const auto* const found = std::ranges::find_if(
          starts, [&](const auto& own) { return lower(words[i]).starts_with(own.first); });
      require(found != std::end(starts), lines_.here(), in_quotes(words[i]),
              " is no unit; give CAL/MOLE, KCAL/MOLE, JOULES/MOLE, KJOULES/MOLE, KELVINS or "
              "EVOLTS, and MOLES or MOLECULES");
      (found->first.starts_with("mol") ? units_.amount : units_.activation) =
          parse_unit(found->second, "");
    }
  }

  [[nodiscard]] Reaction::Rate rate_of(const std::vector<double>& given, double order) const {
    return {given[0] * units_.of_factor(order).size, given[1],
            given[2] * kelvins_in(units_.activation, "")};
  }

  void read_reaction() {
    const std::string where = lines_.here();
    require(at_equation(), where, in_quotes(text()),
            " is no reaction; mend it, or start it with !");
    std::string_view rest = text();
    std::vector<double> given(3);
    for (auto number = given.rbegin(); number != given.rend(); ++number) {
      const std::size_t start = rest.find_last_of(" \t") + 1;
      *number = chemkin_number(rest.substr(start), lines_);
      rest = trimmed(rest.substr(0, start));
    }
    const Equation equation = picker_.parse(rest, where);
    const bool wanted = picker_.wants(equation, where);
    const Reaction::Rate rate = rate_of(given, equation.sides[0].order());
    Reaction reaction{{}, rate.factor, rate.exponent, rate.activation_temperature};
    for (next_line(); !at_equation() && !at_end(); next_line()) {
      for (rest = text(); wanted && !rest.empty();) {
        add(take_chemkin_item(rest, lines_), equation, reaction);
      }
    }
    if (wanted) {
      picker_.add(equation, std::move(reaction), where);
    }
  }

  // Duplicates add up, as all reactions do.
  void add(const ChemkinItem& item, const Equation& equation, Reaction& reaction) const {
    const std::string key = lower(item.word);
    if (picker_.declares(item.word)) {
      reaction.efficiencies.emplace_back(item.word, item.numbers(lines_, 1, 1)[0]);
    } else if (key == "low") {
      reaction.low_pressure = rate_of(item.numbers(lines_, 3, 3), equation.sides[0].count() + 1);
    } else if (key == "rev") {
      reaction.backward = rate_of(item.numbers(lines_, 3, 3), equation.sides[1].order());
    } else if (key == "troe") {
      reaction.troe = item.numbers(lines_, 3, 4);
    } else if (key != "dup" && key != "duplicate") {
      refuse(lines_.here(), in_quotes(item.word),
             " is none of the file's species, and as a keyword it", other_rate);
    }
  }

  Lines lines_;
  ReactionPicker picker_;
  RateUnits units_{parse_unit("cm", ""), parse_unit("s", ""), parse_unit("mol", ""),
                   parse_unit("cal/mol", "")};
};

}  // namespace XDGFIT_DETAIL
