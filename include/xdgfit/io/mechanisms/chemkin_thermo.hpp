// A record with NASA's seven coefficients, in Chemkin's four lines of fixed columns.
#pragma once

#include <string>
#include <vector>

#include "xdgfit/io/formats/cea_lines.hpp"
#include "xdgfit/io/mechanisms/chemkin_head.hpp"

namespace XDGFIT_DETAIL {

/// It starts on a record's first line, and ends on its last.
class SevenCoefficients {
  static constexpr std::size_t width = 15;          // of a coefficient
  static constexpr std::size_t fifth_element = 73;  // the column, where there is one

 public:
  /// Whether the next line starts with a coefficient, where CEA's has a count.
  static bool starts_at(CeaLines lines) {
    const bool goes_on = trimmed(lines.line()).ends_with('&');
    return goes_on || (lines.next_line() && lines.field(0, 4).find('.') != std::string::npos &&
                       parse_plain_number(lines.field(0, 11)));
  }

  SevenCoefficients(CeaLines& lines, const AtomicMasses& masses) : lines_(lines), masses_(masses) {}

  /// It has no fits unless it is a gas that is wanted. `middle` is the file's usual temperature
  /// between the two fits.
  Species read(const std::string& name, bool wanted, double middle) {
    Species species{name};
    const std::string phase = lower(lines_.field(44, 1));
    const bool gas = wanted && phase != "s" && phase != "l" && phase != "c";
    const double lowest = gas ? lines_.number_at(45, 10) : 0;
    const double highest = gas ? lines_.number_at(55, 10) : 0;
    middle = gas ? std::max(lowest, std::min(own_middle().value_or(middle), highest)) : 0;
    read_elements(species, gas);
    std::vector<double> hot;
    std::vector<double> cold;
    for (std::size_t k = 0; k < 14; ++k) {
      if (k % 5 == 0) {
        lines_.go_on(name);
      }
      if (gas) {
        lines_.require_width(width * (k % 5 + 1));
        (k < 7 ? hot : cold).push_back(lines_.number_at(width * (k % 5), width));
      }
    }
    // A species with one fit may have it in either place, and zeros in the other.
    const std::vector<double> zeros(7);
    if (middle > lowest) {
      species.fits.push_back(fit_from(lowest, middle, cold == zeros ? hot : cold, one_atmosphere));
    }
    if (gas && (highest > middle || species.fits.empty())) {
      species.fits.push_back(fit_from(middle, highest, hot == zeros ? cold : hot, one_atmosphere));
    }
    return species;
  }

 private:
  [[nodiscard]] bool has_fifth_element() const {
    const std::string_view symbol = lines_.field(fifth_element, 2);
    return !symbol.empty() && is_letter(symbol[0]);
  }

  // Columns 66 to 73 hold the middle temperature, as in "G   200.000  3500.000  1000.000    1".
  // NASA's and Burcat's files have the molar mass instead, which reaches to column 78, as in
  // "G   200.000  6000.000     28.01348 1".
  [[nodiscard]] std::optional<double> own_middle() const {
    const std::size_t size = has_fifth_element() ? 8 : 10;
    const bool is_mass = !has_fifth_element() && lines_.field(74, 3).size() == 3;
    const double given = is_mass || lines_.field(65, size).empty() ? 0 : lines_.number_at(65, size);
    return given > 0 ? std::optional(given) : std::nullopt;
  }

  // After a line that ends with &, the next one lists them all, between blanks.
  void read_elements(Species& species, bool gas) {
    const auto goes_on = [&] { return trimmed(lines_.line()).ends_with('&'); };
    const std::string_view beyond = chemkin_text(lines_.field(80, lines_.line().size()));
    require(!gas || std::ranges::none_of(beyond, is_letter), lines_.here(), in_quotes(beyond),
            " stands beyond column 80; end the line with &, and give all elements in the next one");
    for (const std::size_t at : {24U, 29U, 34U, 39U, unsigned{fifth_element}}) {
      const std::string_view symbol = lines_.field(at, 2);
      if (gas && !goes_on() && !symbol.empty() && is_letter(symbol[0])) {
        add_atoms(species, symbol, lines_.number_at(at + 2, 3), masses_, lines_.here());
      }
    }
    while (goes_on()) {
      lines_.go_on(species.name);
      const Fields words = split(lines_.line().substr(0, lines_.line().find('&')), ' ');
      for (std::size_t i = 0; gas && i < words.size(); i += 2) {
        const double count = chemkin_number(i + 1 < words.size() ? words[i + 1] : "", lines_);
        add_atoms(species, words[i], count, masses_, lines_.here());
      }
    }
  }

  CeaLines& lines_;
  const AtomicMasses& masses_;
};

}  // namespace XDGFIT_DETAIL
