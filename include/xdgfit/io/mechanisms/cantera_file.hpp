// A file of Cantera: its values with their units, and what its first ideal gas is made of.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "xdgfit/io/mechanisms/units.hpp"
#include "xdgfit/io/mechanisms/yaml.hpp"

namespace XDGFIT_DETAIL {

/// Whether a line starts one of its sections. Its older formats are refused.
inline bool is_cantera(std::string_view file, std::string_view text) {
  for (Lines lines(file, text); lines.next();) {
    std::string_view line = trimmed(lines.line());
    require(!line.starts_with("ideal_gas(") && !line.starts_with("<ctml"), lines.file(),
            ": this is an old format of Cantera; convert it with cti2yaml or ctml2yaml");
    line.remove_prefix(line.starts_with('{') ? 1 : 0);
    const std::string_view key = unquoted(line.substr(0, line.find(':')));
    if (line.find(':') != line.npos &&
        (key == "phases" || key == "species" || key == "reactions")) {
      return true;
    }
  }
  return false;
}

class CanteraFile {
 public:
  /// The entries that a phase takes from one section, and how: "all", a list of names or the like.
  struct Source {
    const YamlNode* section;
    const YamlNode* rule;  // null for all
  };

  CanteraFile(std::string_view name, std::string_view text)
      : file(name), root(YamlParser(name, text).parse()) {
    require(root.kind == YamlNode::Kind::map, file,
            ": it is no map; start each section at its line's start");
    if (const YamlNode* phases = root.find("phases")) {
      const auto& all = list(*phases);
      const auto ideal = std::ranges::find_if(
          all, [&](const YamlNode& own) { return field(own, "thermo").text == "ideal-gas"; });
      require(ideal != all.end(), at(*phases),
              "no phase is an ideal gas; give one with \"thermo: ideal-gas\"");
      phase_ = &*ideal;
    }
  }

  CanteraFile(const CanteraFile&) = delete;  // the phase is a part of the root
  CanteraFile& operator=(const CanteraFile&) = delete;

  std::string_view file;
  YamlNode root;

  [[nodiscard]] std::string at(const YamlNode& node) const { return at_line(file, node.line); }

  /// Null if it has none, or there is no phase.
  [[nodiscard]] const YamlNode* of_phase(std::string_view key) const {
    return phase_ != nullptr ? phase_->find(key) : nullptr;
  }

  [[nodiscard]] const YamlNode& field(const YamlNode& map, std::string_view key) const {
    const YamlNode* found = map.find(key);
    require(found != nullptr, at(map), "there is no ", in_quotes(key), "; add it");
    return *found;
  }

  [[nodiscard]] const std::vector<YamlNode>& list(const YamlNode& node) const {
    require(node.kind == YamlNode::Kind::list, at(node), in_quotes(node.key),
            " is no list; give one");
    return node.items;
  }

  [[nodiscard]] const std::vector<YamlNode>& map(const YamlNode& node) const {
    require(node.kind == YamlNode::Kind::map, at(node), in_quotes(node.key),
            " is no map; give keys with values");
    return node.items;
  }

  /// A number with its own unit, or else with the given one, as one unit.
  [[nodiscard]] Unit quantity(const YamlNode& node, Unit unit) const {
    const std::string_view text = node.text;
    const std::size_t blank = text.find(' ');
    const std::optional<double> value = parse_plain_number(text.substr(0, blank));
    require(value && std::isfinite(*value), at(node), in_quotes(text),
            " stands where a number belongs; give a finite one");
    unit = blank == text.npos ? unit : parse_unit(text.substr(blank + 1), at(node));
    unit.size *= *value;
    return unit;
  }

  [[nodiscard]] double number(const YamlNode& node) const {
    return size_as(quantity(node, {}), {}, "a pure number", at(node));
  }

  /// The maps that may hold units for a section's entry, from the nearest to the file itself.
  [[nodiscard]] std::vector<const YamlNode*> scopes(const YamlNode& section,
                                                    const YamlNode& entry) const {
    if (is_units(section.items[0])) {
      return {&entry, section.items.data(), &root};
    }
    return {&entry, &root};
  }

  /// The unit for one kind of value, or else Cantera's default.
  [[nodiscard]] Unit unit(const std::vector<const YamlNode*>& scopes, std::string_view kind,
                          const Unit& otherwise) const {
    for (const YamlNode* scope : scopes) {
      const YamlNode* units = scope->find("units");
      if (units != nullptr && !map(*units).empty() && units->find(kind) != nullptr) {
        const Unit given = parse_unit(units->find(kind)->text, at(*units));
        size_as(given, kind == "activation-energy" ? given : otherwise, kind, at(*units));
        return given;
      }
    }
    return otherwise;
  }

  /// Whether an entry only sets the units of its section.
  static bool is_units(const YamlNode& entry) {
    return entry.items.size() == 1 && entry.find("units") != nullptr;
  }

  /// Where the phase has its "species" or its "reactions" from.
  [[nodiscard]] std::vector<Source> sources(std::string_view key) const {
    const YamlNode* given = of_phase(key);
    if (given == nullptr || given->items.empty() ||
        (key == "species" && given->items[0].kind == YamlNode::Kind::scalar)) {
      return root.find(key) != nullptr ? std::vector{Source{root.find(key), given}}
                                       : std::vector<Source>();
    }
    std::vector<Source> all;
    for (const YamlNode& item : list(*given)) {
      const YamlNode* rule = item.items.size() == 1 ? item.items.data() : nullptr;
      const std::string& name = rule != nullptr ? rule->key : item.text;
      require(root.find(name) != nullptr, at(item), "the section ", in_quotes(name),
              " is not in this file; copy it here, and name it without a file");
      all.push_back({root.find(name), rule});
    }
    return all;
  }

  /// Those of the phase, in its order.
  [[nodiscard]] std::vector<std::string> species_names() const {
    std::vector<std::string> names;
    for (const auto& [section, rule] : sources("species")) {
      const bool all = rule == nullptr || rule->text == "all";
      for (const YamlNode& item : list(all ? *section : *rule)) {
        if (!is_units(item)) {
          names.push_back(all ? field(item, "name").text : item.text);
        }
      }
    }
    return names;
  }

 private:
  const YamlNode* phase_ = nullptr;
};

}  // namespace XDGFIT_DETAIL
