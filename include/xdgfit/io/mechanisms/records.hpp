// What the readers of species share: which are wanted, their masses, and their standard pressure.
#pragma once

#include <algorithm>
#include <map>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "xdgfit/gases/species.hpp"
#include "xdgfit/io/read/text_input.hpp"

namespace XDGFIT_DETAIL {

/// In Pa: the standard pressure of Chemkin and Cantera.
inline constexpr double one_atmosphere = 101325;

inline std::string upper(std::string_view text) {
  std::string result(text);
  for (char& c : result) {
    c = is_letter(c) ? static_cast<char>(lower(c) - 'a' + 'A') : c;
  }
  return result;
}

/// In kg / kmol, by symbols in capitals.
using AtomicMasses = std::map<std::string, double>;

/// Those of the shipped species are CEA's, so that the two can react with each other.
inline AtomicMasses usual_atomic_masses() {
  return {{"E", 0.000548579903}, {"H", 1.00794},  {"D", 2.014102},   {"HE", 4.002602},
          {"LI", 6.941},         {"BE", 9.01218}, {"B", 10.811},     {"C", 12.0107},
          {"N", 14.0067},        {"O", 15.9994},  {"F", 18.9984032}, {"NE", 20.1797},
          {"NA", 22.98977},      {"MG", 24.305},  {"AL", 26.981538}, {"SI", 28.0855},
          {"P", 30.973761},      {"S", 32.065},   {"CL", 35.453},    {"AR", 39.948},
          {"K", 39.0983},        {"CA", 40.078},  {"TI", 47.867},    {"V", 50.9415},
          {"CR", 51.9961},       {"FE", 55.845},  {"NI", 58.6934},   {"CU", 63.546},
          {"ZN", 65.38},         {"BR", 79.904},  {"KR", 83.798},    {"SR", 87.62},
          {"ZR", 91.224},        {"NB", 92.9064}, {"MO", 95.95},     {"I", 126.90447},
          {"XE", 131.293},       {"CS", 132.905}, {"BA", 137.327},   {"TA", 180.9479},
          {"W", 183.84},         {"PT", 195.078}, {"HG", 200.59},    {"PB", 207.2}};
}

/// `where` starts the message.
inline void add_atoms(Species& species, std::string_view symbol, double count,
                      const AtomicMasses& masses, std::string_view where) {
  const auto mass = masses.find(upper(symbol));
  if (count != 0) {
    require(mass != masses.end(), where, "the element ", in_quotes(symbol),
            " is not known; give its atomic weight among the file's elements");
    species.elements.emplace_back(mass->first, count);
    species.molar_mass += count * mass->second;
  }
}

/// From NASA's seven or nine coefficients, whose entropy is that at `pressure`.
inline Species::Fit fit_from(double lowest, double highest, const std::vector<double>& given,
                             double pressure) {
  Species::Fit fit{lowest, highest};
  std::copy(given.rbegin(), given.rend(), fit.coefficients.rbegin());
  fit.coefficients.back() += std::log(pressure / standard_pressure);
  return fit;
}

/// Gathers the gases of some names from a file. Without names it takes all.
class SpeciesPicker {
 public:
  explicit SpeciesPicker(std::vector<std::string> names)
      : names_(std::move(names)), wanted_(names_.begin(), names_.end()) {}

  [[nodiscard]] bool wants(const std::string& name) const {
    return wanted_.empty() || wanted_.contains(name);
  }

  [[nodiscard]] bool has(const std::string& name) const { return found_.contains(name); }

  /// One without fits is no gas.
  void add(const Species& species, std::string_view where) {
    if (species.fits.empty()) {
      condensed_.insert(species.name);
      return;
    }
    require(found_.emplace(species.name, species).second, where, "the gas ",
            in_quotes(species.name), " is here a second time; keep one record");
    if (wanted_.empty()) {
      names_.push_back(species.name);
    }
  }

  /// In the order of the names.
  [[nodiscard]] std::vector<Species> picked(std::string_view file) const {
    require(!names_.empty(), file,
            ": there is no gas; give the species of CEA, Chemkin or Cantera's YAML");
    std::vector<Species> result;
    for (const std::string& name : names_) {
      require(
          has(name), file, ": there is no gas ", in_quotes(name),
          condensed_.contains(name)
              ? ", only a record that is condensed or has no fit; name a gas"
              : (found_.empty() ? "; give the file that holds its fits, and spell it as that does"
                                : "; spell it as the file does, capitals included"));
      result.push_back(found_.at(name));
    }
    return result;
  }

 private:
  std::vector<std::string> names_;
  std::set<std::string> wanted_;
  std::map<std::string, Species> found_;
  std::set<std::string> condensed_;
};

}  // namespace XDGFIT_DETAIL
