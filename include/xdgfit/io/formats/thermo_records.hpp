// The records of a CEA thermo.inp file (NASA TP-2002-211556, appendix A).
#pragma once

#include <set>

#include "xdgfit/gases/species.hpp"
#include "xdgfit/io/read/fields.hpp"

namespace XDGFIT_DETAIL {

inline constexpr std::size_t max_thermo_bytes = std::size_t{1} << 26U;

/// Its numbers stand in fixed columns, and may touch each other.
class ThermoReader {
 public:
  ThermoReader(std::string_view file, std::string_view text) : lines_(file, text) {}

  /// The gases of these names, in that order. Other records are only counted through.
  std::vector<Species> read(const std::vector<std::string>& names) {
    std::vector<Species> found(names.size());
    std::set<std::string> condensed;
    while (next_record()) {
      const std::string_view title = trimmed(lines_.line());
      const std::string name(title.substr(0, title.find_first_of(" \t")));
      const bool wanted = std::find(names.begin(), names.end(), name) != names.end();
      const Species species = read_record(name, wanted);
      for (std::size_t i = 0; i < names.size() && wanted; ++i) {
        if (names[i] == name && !species.fits.empty()) {
          require(found[i].fits.empty(), lines_.here(), "the gas ", in_quotes(name),
                  " is here a second time; keep one record");
          found[i] = species;
        }
      }
      if (wanted && species.fits.empty()) {
        condensed.insert(name);
      }
    }
    for (std::size_t i = 0; i < names.size(); ++i) {
      require(!found[i].fits.empty(), lines_.file(), ": there is no gas ", in_quotes(names[i]),
              condensed.contains(names[i])
                  ? ", only a record that is condensed or has no fit; name a gas"
                  : "; spell it as the file does, capitals included");
    }
    return found;
  }

 private:
  bool next_line() {
    while (lines_.next()) {
      if (const char first = trimmed(lines_.line())[0]; first != '!' && first != '#') {
        return true;
      }
    }
    return false;
  }

  // Passes "thermo" with its line of temperatures, and the lines that end a section.
  bool next_record() {
    while (next_line()) {
      const std::string line = lower(trimmed(lines_.line())) + ' ';
      if (line.starts_with("thermo ")) {
        next_line();
      } else if (!line.starts_with("end ")) {
        return true;
      }
    }
    return false;
  }

  void go_on(std::string_view name) {
    require(next_line(), lines_.file(), ": the file ends inside the record of ", in_quotes(name),
            "; copy all of it");
  }

  [[nodiscard]] std::string_view field(std::size_t first, std::size_t width) const {
    const std::string_view line = lines_.line();
    return trimmed(line.substr(std::min(first, line.size()), width));
  }

  [[nodiscard]] double number(std::size_t first, std::size_t width) const {
    std::string text(field(first, width));
    if (const std::size_t at = lower(text).find_first_of("de");
        at != std::string::npos && at + 1 < text.size() && text[at + 1] == ' ') {
      text[at + 1] = '+';  // Fortran allows a blank for an exponent's sign
    }
    const auto value = parse_plain_number(text);
    require(value && std::isfinite(*value), lines_.here(), "columns ", first + 1, " to ",
            first + width, " hold ", in_quotes(text),
            ", which is no number; give CEA's format with nine coefficients, in its fixed columns");
    return value.value_or(0);
  }

  // It has no fits unless it is a gas that is wanted.
  Species read_record(const std::string& name, bool wanted) {
    constexpr int most_fits = 20;
    go_on(name);
    const double count = number(0, 2);
    require(count >= 0 && count <= most_fits && count == std::floor(count), lines_.here(),
            in_quotes(name), " has ", count, " fits; give 0 to ", most_fits);
    Species species{name};
    const bool gas = wanted && count > 0 && number(50, 2) == 0;
    if (gas) {
      species.molar_mass = number(52, 13);
      for (std::size_t at = 10; at < 50; at += 8) {
        std::string element(field(at, 2));
        for (char& c : element) {
          c = is_letter(c) ? static_cast<char>(lower(c) - 'a' + 'A') : c;
        }
        if (!element.empty() && number(at + 2, 6) != 0) {
          species.elements.emplace_back(element, number(at + 2, 6));
        }
      }
    }
    for (int k = 0; k < (count > 0 ? count * (gas ? 1 : 3) : 1); ++k) {
      go_on(name);
      if (gas) {
        species.fits.push_back(read_fit(name));
      }
    }
    return species;
  }

  Species::Fit read_fit(std::string_view name) {
    Species::Fit fit{number(0, 11), number(11, 11)};
    for (std::size_t k = 0; k < 7; ++k) {
      require(number(22, 1) == 7 && number(23 + 5 * k, 5) == static_cast<double>(k) - 2,
              lines_.here(), "the fit of ", in_quotes(name),
              " has other powers than the seven from -2 to 4; refit it");
    }
    for (std::size_t k = 0; k < fit.coefficients.size(); ++k) {
      if (k == 0 || k == 5) {
        go_on(name);
      }
      // The second line leaves room for an eighth power.
      const std::size_t first = 16 * (k < 7 ? k % 5 : k - 4);
      require(lines_.line().size() >= first + 16, lines_.here(), "the line ends before column ",
              first + 16, "; give CEA's format with nine coefficients, in its fixed columns");
      fit.coefficients.at(k) = number(first, 16);
    }
    return fit;
  }

  Lines lines_;
};

}  // namespace XDGFIT_DETAIL
