// What the readers of reactions share: which are wanted, and the checks of each at its line.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "xdgfit/gases/chemistry/equation.hpp"
#include "xdgfit/io/read/text_input.hpp"

namespace XDGFIT_DETAIL {

/// Gathers the reactions among some species. Without names it takes all.
class ReactionPicker {
 public:
  ReactionPicker(std::string_view file, const std::vector<std::string>& declared,
                 const std::vector<std::string>& names)
      : file_(file),
        declared_(declared.begin(), declared.end()),
        wanted_(names.begin(), names.end()) {
    for (const std::string& name : names) {
      require(declares(name), file, ": there is no species ", in_quotes(name),
              "; spell it as the file does, capitals included");
    }
    wanted_ = names.empty() ? declared_ : wanted_;
  }

  [[nodiscard]] const SpeciesNames& declared() const { return declared_; }
  [[nodiscard]] bool declares(std::string_view name) const { return declared_.contains(name); }

  [[nodiscard]] Equation parse(std::string_view text, std::string_view where) const {
    return parse_equation(text, declared_, message(where, "the reaction ", in_quotes(text)));
  }

  /// Refuses an equation with a species that the file does not declare.
  [[nodiscard]] bool wants(const Equation& equation, std::string_view where) const {
    require(equation.unknown.empty(), where, "the reaction has ", in_quotes(equation.unknown),
            ", which is not among the file's species; add it, or spell it as they do");
    const auto is_wanted = [&](const auto& term) { return wanted_.contains(term.first); };
    const std::string& partner = equation.sides[0].partner;
    return std::ranges::all_of(equation.sides[0].terms, is_wanted) &&
           std::ranges::all_of(equation.sides[1].terms, is_wanted) &&
           (partner.empty() || partner == "M" || wanted_.contains(partner));
  }

  /// A factor of 0 is how files switch off a reaction, or its way back.
  void add(Equation equation, Reaction reaction, std::string_view where) {
    if (reaction.backward && reaction.backward->factor == 0) {
      reaction.backward.reset();
      equation.reversible = false;
    }
    if (reaction.factor == 0 && !reaction.backward) {
      return;
    }
    reaction.equation = equation.text();
    require_sound(reaction, equation,
                  message(where, "the reaction ", in_quotes(reaction.equation)));
    std::erase_if(reaction.efficiencies, [&](const auto& e) { return !wanted_.contains(e.first); });
    reactions_.push_back(std::move(reaction));
  }

  std::vector<Reaction> picked() && {
    require(!reactions_.empty(), file_,
            ": there is no reaction among the species; give a mechanism of Chemkin or Cantera that "
            "has one");
    return std::move(reactions_);
  }

 private:
  std::string_view file_;
  SpeciesNames declared_;
  SpeciesNames wanted_;
  std::vector<Reaction> reactions_;
};

/// The end of a message about a kind of rate that is not known here.
inline constexpr std::string_view other_rate =
    " is not supported; refit the rate as Arrhenius's, with Lindemann's or Troe's fall-off, or "
    "name "
    "only species that leave this reaction out";

}  // namespace XDGFIT_DETAIL
