// As much of XML as VTK's files use.
#pragma once

#include <algorithm>
#include <charconv>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "xdgfit/io/read/text_input.hpp"

namespace XDGFIT_DETAIL {

inline constexpr std::size_t max_xml_elements = 4'000'000;
inline constexpr std::string_view xml_space = " \t\r\n";

/// An attribute's text, with its references replaced. Unknown ones stay.
inline std::string xml_value(std::string_view text) {
  constexpr std::size_t longest_reference = 10;
  std::string result;
  while (!text.empty()) {
    const std::size_t end = text[0] == '&' ? text.substr(0, longest_reference).find(';') : 0;
    const std::string_view name =
        end > 1 && end != std::string_view::npos ? text.substr(1, end - 1) : "";
    unsigned code = 0;
    if (name.starts_with('#')) {
      const bool hex = name.starts_with("#x");
      std::from_chars(name.data() + (hex ? 2 : 1), name.data() + name.size(), code, hex ? 16 : 10);
    }
    for (const std::string_view known : {"&amp", "<lt", ">gt", "\"quot", "'apos"}) {
      code = name == known.substr(1) ? static_cast<unsigned>(known[0]) : code;
    }
    if (code != 0 && is_character(code)) {
      append_utf8(result, code);
      text.remove_prefix(end + 1);
    } else {
      result += text[0];
      text.remove_prefix(1);
    }
  }
  return result;
}

struct XmlElement {
  std::string_view name{};
  std::vector<std::pair<std::string_view, std::string_view>> attributes{};
  std::string_view text{};  ///< The first that is not blank.
  std::vector<std::size_t> children{};

  [[nodiscard]] std::string get(std::string_view key, std::string_view otherwise = "") const {
    for (const auto& [own, value] : attributes) {
      if (own == key) {
        return xml_value(value);
      }
    }
    return std::string(otherwise);
  }
};

/// Views of a text that must outlive it. It ends at AppendedData, whose bytes need not be XML.
class XmlTree {
 public:
  XmlTree(std::string where, std::string_view text) : where_(std::move(where)), rest_(text) {
    std::vector<std::size_t> open{0};
    while (elements_.back().name != "AppendedData" && (open.size() > 1 || elements_.size() == 1)) {
      const std::string_view between = pass("<");
      if (elements_[open.back()].text.empty() &&
          between.find_first_not_of(xml_space) != std::string_view::npos) {
        elements_[open.back()].text = between;
      }
      if (rest_.starts_with('!') || rest_.starts_with('?')) {
        pass(rest_.starts_with("!--") ? "-->" : ">");
      } else if (rest_.starts_with('/')) {
        const std::string_view tag = pass(">").substr(1);
        require(open.size() > 1 &&
                    tag.substr(0, tag.find_first_of(xml_space)) == elements_[open.back()].name,
                where_, "the end of ", in_quotes(tag), " is out of place; the file is damaged");
        open.pop_back();
      } else {
        require(elements_.size() <= max_xml_elements, where_, "there are more than the limit of ",
                max_xml_elements, " elements");
        elements_[open.back()].children.push_back(elements_.size());
        if (read_tag(elements_.emplace_back())) {
          open.push_back(elements_.size() - 1);
        }
      }
    }
    if (elements_.back().name == "AppendedData") {
      elements_.back().text = rest_;
    }
  }

  [[nodiscard]] const XmlElement& root() const { return elements_[1]; }

  [[nodiscard]] std::vector<const XmlElement*> children(const XmlElement* parent,
                                                        std::string_view name) const {
    std::vector<const XmlElement*> found;
    for (std::size_t i = 0; parent != nullptr && i < parent->children.size(); ++i) {
      if (const XmlElement& child = elements_[parent->children[i]]; child.name == name) {
        found.push_back(&child);
      }
    }
    return found;
  }

  /// Null if there is none, or no parent.
  [[nodiscard]] const XmlElement* child(const XmlElement* parent, std::string_view name) const {
    const std::vector<const XmlElement*> found = children(parent, name);
    return found.empty() ? nullptr : found[0];
  }

 private:
  // Returns what lies before the mark.
  std::string_view pass(std::string_view mark) {
    const std::size_t at = rest_.find(mark);
    require(at != std::string_view::npos, where_, "the XML is cut short; copy the file again");
    return std::exchange(rest_, rest_.substr(at + mark.size())).substr(0, at);
  }

  void skip_space() {
    rest_.remove_prefix(std::min(rest_.find_first_not_of(xml_space), rest_.size()));
  }

  std::string_view word() {
    const std::string_view result = rest_.substr(0, rest_.find_first_of(" \t\r\n=/>"));
    rest_.remove_prefix(result.size());
    skip_space();
    return result;
  }

  // Returns whether the element stays open.
  bool read_tag(XmlElement& element) {
    constexpr std::size_t most_attributes = 100;
    element.name = word();
    while (!rest_.starts_with('>') && !rest_.starts_with('/')) {
      const std::string_view key = word();
      const bool equals = pass("=").empty();
      skip_space();
      const std::string_view quote = rest_.substr(0, 1);
      require(
          equals && (quote == "\"" || quote == "'") && element.attributes.size() < most_attributes,
          where_, "the attributes of ", in_quotes(element.name), " are damaged");
      rest_.remove_prefix(1);
      element.attributes.emplace_back(key, pass(quote));
      skip_space();
    }
    return pass(">").empty();
  }

  std::string where_;
  std::string_view rest_;
  std::vector<XmlElement> elements_{XmlElement{}};
};

}  // namespace XDGFIT_DETAIL
