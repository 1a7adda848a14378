// The words of a Chemkin file, and the elements and species that it declares at its start.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "xdgfit/io/mechanisms/records.hpp"
#include "xdgfit/io/read/fields.hpp"

namespace XDGFIT_DETAIL {

inline std::string_view chemkin_text(std::string_view line) {
  return trimmed(line.substr(0, line.find('!')));
}

/// The section that a word starts, in full and in lower case, or "end"; else empty.
inline std::string_view chemkin_section(std::string_view word) {
  constexpr std::size_t shortest = 4;
  for (const std::string_view full :
       {"elements", "species", "thermo", "reactions", "transport", "end"}) {
    if (word.size() >= std::min(shortest, full.size()) && full.starts_with(lower(word))) {
      return full;
    }
  }
  return {};
}

inline std::string_view chemkin_section(const Lines& lines) {
  const std::string_view text = chemkin_text(lines.line());
  return chemkin_section(text.substr(0, text.find_first_of(" \t")));
}

inline double chemkin_number(std::string_view word, const Lines& lines) {
  const std::optional<double> value = parse_plain_number(word);
  if (!value || !std::isfinite(*value)) {
    refuse(lines.here(), in_quotes(word), " stands where a number belongs; give a finite one");
  }
  return *value;
}

/// A word, and what follows it between slashes.
struct ChemkinItem {
  std::string_view word;
  std::string_view values{};

  [[nodiscard]] std::vector<double> numbers(const Lines& lines, std::size_t least,
                                            std::size_t most) const {
    std::string text(values);
    std::ranges::replace(text, ',', ' ');
    std::vector<double> all;
    for (const std::string_view field : split(text, ' ')) {
      all.push_back(chemkin_number(field, lines));
    }
    require(all.size() >= least && all.size() <= most, lines.here(), in_quotes(word), " has ",
            all.size(), " numbers; give ", least, most > least ? message(" or ", most) : "",
            " between slashes");
    return all;
  }
};

/// Removes the first one from a line's text.
inline ChemkinItem take_chemkin_item(std::string_view& text, const Lines& lines) {
  ChemkinItem item{text.substr(0, text.find_first_of(" \t\f\v/"))};
  text = trimmed(text.substr(item.word.size()));
  if (text.starts_with('/')) {
    const std::size_t end = text.find('/', 1);
    require(end != text.npos, lines.here(), "the slash after ", in_quotes(item.word),
            " is not closed; add the second one");
    item.values = text.substr(1, end - 1);
    text = trimmed(text.substr(end + 1));
  }
  return item;
}

/// Both are optional.
struct ChemkinHead {
  AtomicMasses masses = usual_atomic_masses();
  std::vector<std::string> species;

  /// Leaves `lines` on the first line that is no part of it.
  explicit ChemkinHead(Lines& lines) {
    std::string_view section;
    while (lines.next()) {
      std::string_view text = chemkin_text(lines.line());
      const std::string_view first = chemkin_section(lines);
      if (text.empty() || (section.empty() && text.starts_with('#'))) {
        continue;
      }
      if (first == "thermo" || first == "reactions" || (section.empty() && first.empty())) {
        return;
      }
      while (!text.empty()) {
        add(take_chemkin_item(text, lines), lines, section);
      }
    }
  }

 private:
  void add(const ChemkinItem& item, const Lines& lines, std::string_view& section) {
    if (const std::string_view next = chemkin_section(item.word); !next.empty()) {
      section = next == "end" ? "" : next;
    } else if (section == "species") {
      species.emplace_back(item.word);
    } else if (section == "elements" && !item.values.empty()) {
      masses[upper(item.word)] = item.numbers(lines, 1, 1)[0];
    }
  }
};

}  // namespace XDGFIT_DETAIL
