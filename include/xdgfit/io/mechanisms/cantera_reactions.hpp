// The reactions of a Cantera file: elementary ones, those with a partner, and fall-offs.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "xdgfit/io/mechanisms/cantera_file.hpp"
#include "xdgfit/io/mechanisms/reaction_picker.hpp"
#include "xdgfit/io/read/column_names.hpp"

namespace XDGFIT_DETAIL {

class CanteraReactions {
 public:
  CanteraReactions(const CanteraFile& in, const std::vector<std::string>& names)
      : in_(in),
        picker_(in.file,
                in.root.find("phases") == nullptr && in.root.find("species") == nullptr
                    ? names
                    : in.species_names(),
                names) {}

  std::vector<Reaction> read() && {
    if (const YamlNode* factors = in_.of_phase("rate-multipliers")) {
      refuse(in_.at(*factors), "the phase has rate-multipliers; multiply them into each A");
    }
    for (const auto& [section, rule] : in_.sources("reactions")) {
      const bool inert = in_.of_phase("thermo") != nullptr && in_.of_phase("kinetics") == nullptr;
      const std::string how = rule != nullptr ? rule->text : (inert ? "none" : "all");
      require(how == "all" || how == "none" || how == "declared-species",
              in_.at(rule != nullptr ? *rule : *section), "the phase takes the reactions ",
              in_quotes(how), "; give all, none or declared-species");
      const YamlNode* skip = in_.of_phase("skip-undeclared-third-bodies");
      lenient_ = how == "declared-species" || (skip != nullptr && lower(skip->text) == "true");
      for (const YamlNode& entry : in_.list(*section)) {
        if (how == "none" || CanteraFile::is_units(entry)) {
          continue;
        }
        const std::string where = in_.at(entry);
        const Equation equation = picker_.parse(in_.field(entry, "equation").text, where);
        if ((how == "all" || equation.unknown.empty()) && picker_.wants(equation, where)) {
          picker_.add(equation, reaction_in(entry, in_.scopes(*section, entry), equation), where);
        }
      }
    }
    return std::move(picker_).picked();
  }

 private:
  using Scopes = std::vector<const YamlNode*>;

  void require_known(const YamlNode& entry) const {
    const YamlNode* type = entry.find("type");
    if (type != nullptr && !is_listed(type->text,
                                      "elementary Arrhenius three-body three-body-Arrhenius "
                                      "falloff Lindemann Troe")) {
      refuse(in_.at(*type), "the type ", in_quotes(type->text), other_rate);
    }
    for (const YamlNode& item : entry.items) {
      require(is_listed(item.key,
                        "equation type rate-constant low-P-rate-constant high-P-rate-constant Troe "
                        "efficiencies default-efficiency duplicate negative-A units note id"),
              in_.at(item), "unless it is a remark that you can move to \"note\", the key ",
              in_quotes(item.key), other_rate);
    }
  }

  [[nodiscard]] Reaction reaction_in(const YamlNode& entry, const Scopes& scopes,
                                     const Equation& equation) const {
    require_known(entry);
    const EquationSide& side = equation.sides[0];
    const Reaction::Rate rate =
        rate_in(in_.field(entry, side.falls_off ? "high-P-rate-constant" : "rate-constant"), scopes,
                side.order());
    Reaction reaction{{}, rate.factor, rate.exponent, rate.activation_temperature};
    if (side.partner == "M") {
      reaction.efficiencies = efficiencies_in(entry);
    } else {
      require_own_partner(entry, equation);
    }
    if (const YamlNode* low = entry.find("low-P-rate-constant")) {
      reaction.low_pressure = rate_in(*low, scopes, side.count() + 1);
    }
    if (const YamlNode* troe = entry.find("Troe")) {
      for (const std::string_view key : {"A", "T3", "T1", "T2"}) {
        if (key != "T2" || troe->items.size() > 3) {
          reaction.troe.push_back(in_.number(in_.field(*troe, key)));
        }
      }
    }
    return reaction;
  }

  [[nodiscard]] Reaction::Rate rate_in(const YamlNode& node, Scopes scopes, double order) const {
    scopes.insert(scopes.begin(), &node);
    const auto unit = [&](std::string_view kind, std::string_view otherwise) {
      return in_.unit(scopes, kind, parse_unit(otherwise, ""));
    };
    RateUnits units{unit("length", "m"), unit("time", "s"), unit("quantity", "kmol"),
                    unit("energy", "J")};
    units.activation.multiply(units.amount, -1);
    units.activation = in_.unit(scopes, "activation-energy", units.activation);
    const auto part = [&](std::size_t k, std::string_view key) -> const YamlNode& {
      const bool listed = node.kind == YamlNode::Kind::list && node.items.size() == 3;
      return listed ? node.items[k] : in_.field(node, key);
    };
    const std::string where = in_.at(node);
    const Unit usual = units.of_factor(order);
    return {size_as(in_.quantity(part(0, "A"), usual), {1, usual.powers},
                    message("a rate of order ", order), where),
            in_.number(part(1, "b")),
            kelvins_in(in_.quantity(part(2, "Ea"), units.activation), where)};
  }

  // Cantera may repeat a partner that the equation names, as its only efficiency.
  void require_own_partner(const YamlNode& entry, const Equation& equation) const {
    const auto is_named = [&](const std::string& name) {
      return name == equation.sides[0].partner ||
             std::ranges::all_of(equation.sides, [&](const EquationSide& side) {
               return std::ranges::any_of(side.terms,
                                          [&](const auto& term) { return term.first == name; });
             });
    };
    const YamlNode* given = entry.find("efficiencies");
    const YamlNode* usual = entry.find("default-efficiency");
    require((given == nullptr || (in_.map(*given).size() == 1 && is_named(given->items[0].key) &&
                                  in_.number(given->items[0]) == 1)) &&
                (usual == nullptr || in_.number(*usual) == 0),
            in_.at(entry),
            "the reaction has efficiencies but no partner M; write M for the partner, or multiply "
            "a named one's efficiency into A");
  }

  [[nodiscard]] Amounts efficiencies_in(const YamlNode& entry) const {
    Amounts all;
    const YamlNode* given = entry.find("efficiencies");
    for (std::size_t i = 0; given != nullptr && i < in_.map(*given).size(); ++i) {
      const YamlNode& own = given->items[i];
      require(lenient_ || picker_.declares(own.key), in_.at(own), "the partner ",
              in_quotes(own.key),
              " is not among the file's species; add it, or spell it as they do");
      all.emplace_back(own.key, in_.number(own));
    }
    if (const YamlNode* usual = entry.find("default-efficiency")) {
      for (const std::string& name : picker_.declared()) {
        if (given == nullptr || given->find(name) == nullptr) {
          all.emplace_back(name, in_.number(*usual));
        }
      }
    }
    return all;
  }

  const CanteraFile& in_;
  ReactionPicker picker_;
  bool lenient_ = false;  // whether a partner may be none of the phase's species
};

}  // namespace XDGFIT_DETAIL
