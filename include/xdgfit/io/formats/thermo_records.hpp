// The records of a CEA thermo.inp file (NASA TP-2002-211556, appendix A), and of Chemkin's section
// THERMO, which may hold those or records of seven coefficients.
#pragma once

#include "xdgfit/io/formats/cea_lines.hpp"
#include "xdgfit/io/mechanisms/chemkin_thermo.hpp"

namespace XDGFIT_DETAIL {

class ThermoReader {
 public:
  ThermoReader(std::string_view file, std::string_view text)
      : lines_(file, text, "give the format of CEA or of Chemkin, in its fixed columns"),
        head_(lines_) {}

  /// The gases of these names, in that order. Other records are only counted through.
  std::vector<Species> read(const std::vector<std::string>& names) {
    SpeciesPicker picker(names.empty() ? head_.species : names);
    for (; at_record(); lines_.next_line()) {
      const std::string_view title = trimmed(lines_.line());
      const std::string name(title.substr(0, title.find_first_of(" \t")));
      const bool seven = SevenCoefficients::starts_at(lines_);
      // Chemkin takes the first record of a name.
      const bool wanted = picker.wants(name) && !(seven && picker.has(name));
      const Species species =
          seven ? SevenCoefficients(lines_, head_.masses).read(name, wanted, middle_)
                : read_record(name, wanted);
      if (wanted) {
        picker.add(species, lines_.here());
      }
    }
    return picker.picked(lines_.file());
  }

 private:
  // Passes "thermo" with its line of temperatures, and the lines that end a section.
  bool at_record() {
    for (bool headed = false; !lines_.line().empty(); lines_.next_line()) {
      const std::string_view section = chemkin_section(lines_);
      const Fields words = split(lines_.line(), ' ');
      if (section == "reactions" || section == "transport") {
        return false;
      }
      if (headed && words.size() > 1 && parse_plain_number(words[0])) {
        middle_ = parse_plain_number(words[1]).value_or(middle_);
      } else if (section != "thermo" && section != "end" && lower(words[0]) != "endofdata") {
        return true;
      }
      headed = section == "thermo";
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
        const std::string element = upper(lines_.field(at, 2));
        if (!element.empty() && lines_.number_at(at + 2, 6) != 0) {
          species.elements.emplace_back(element, lines_.number_at(at + 2, 6));
        }
      }
    }
    for (int k = 0; gas && k < count; ++k) {
      lines_.go_on(name);
      species.fits.push_back(read_fit(name));
    }
    // A fit has three lines, and a record without any has one.
    for (int k = 0; !gas && k < std::max(3 * count, 1.0); ++k) {
      lines_.go_on(name);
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
      // Five numbers to a line. The second has two, a gap for an eighth power, and the constants.
      const std::size_t first = 16 * (k < 7 ? k % 5 : k - 4);
      lines_.require_width(first + 16);
      fit.coefficients.at(k) = lines_.number_at(first, 16);
    }
    return fit;
  }

  CeaLines lines_;
  ChemkinHead head_;
  double middle_ = 1000;  // in K, between the two fits of a record that does not say
};

}  // namespace XDGFIT_DETAIL
