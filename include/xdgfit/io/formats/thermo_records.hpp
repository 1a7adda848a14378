// The records of a CEA thermo.inp file (NASA TP-2002-211556, appendix A).
#pragma once

#include <set>

#include "xdgfit/gases/species.hpp"
#include "xdgfit/io/formats/cea_lines.hpp"

namespace XDGFIT_DETAIL {

class ThermoReader {
 public:
  ThermoReader(std::string_view file, std::string_view text)
      : lines_(file, text, "give CEA's format with nine coefficients, in its fixed columns") {}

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
  // Passes "thermo" with its line of temperatures, and the lines that end a section.
  bool next_record() {
    while (lines_.next_line()) {
      const std::string line = lower(trimmed(lines_.line())) + ' ';
      if (line.starts_with("thermo ")) {
        lines_.next_line();
      } else if (!line.starts_with("end ")) {
        return true;
      }
    }
    return false;
  }

  // It has no fits unless it is a gas that is wanted.
  Species read_record(const std::string& name, bool wanted) {
    constexpr int most_fits = 20;
    lines_.go_on(name);
    const double count = lines_.number_at(0, 2);
    require(count >= 0 && count <= most_fits && count == std::floor(count), lines_.here(),
            in_quotes(name), " has ", count, " fits; give 0 to ", most_fits);
    Species species{name};
    const bool gas = wanted && count > 0 && lines_.number_at(50, 2) == 0;
    if (gas) {
      species.molar_mass = lines_.number_at(52, 13);
      for (std::size_t at = 10; at < 50; at += 8) {
        std::string element(lines_.field(at, 2));
        for (char& c : element) {
          c = is_letter(c) ? static_cast<char>(lower(c) - 'a' + 'A') : c;
        }
        if (!element.empty() && lines_.number_at(at + 2, 6) != 0) {
          species.elements.emplace_back(element, lines_.number_at(at + 2, 6));
        }
      }
    }
    for (int k = 0; k < (count > 0 ? count * (gas ? 1 : 3) : 1); ++k) {
      lines_.go_on(name);
      if (gas) {
        species.fits.push_back(read_fit(name));
      }
    }
    return species;
  }

  Species::Fit read_fit(std::string_view name) {
    Species::Fit fit{lines_.number_at(0, 11), lines_.number_at(11, 11)};
    for (std::size_t k = 0; k < 7; ++k) {
      require(lines_.number_at(22, 1) == 7 &&
                  lines_.number_at(23 + 5 * k, 5) == static_cast<double>(k) - 2,
              lines_.here(), "the fit of ", in_quotes(name),
              " has other powers than the seven from -2 to 4; refit it");
    }
    for (std::size_t k = 0; k < fit.coefficients.size(); ++k) {
      if (k == 0 || k == 5) {
        lines_.go_on(name);
      }
      // The second line leaves room for an eighth power.
      const std::size_t first = 16 * (k < 7 ? k % 5 : k - 4);
      lines_.require_width(first + 16);
      fit.coefficients.at(k) = lines_.number_at(first, 16);
    }
    return fit;
  }

  CeaLines lines_;
};

}  // namespace XDGFIT_DETAIL
