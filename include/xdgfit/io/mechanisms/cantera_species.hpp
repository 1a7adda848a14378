// The species of a Cantera file, with NASA's seven or nine coefficients.
#pragma once

#include <string>
#include <vector>

#include "xdgfit/io/mechanisms/cantera_file.hpp"
#include "xdgfit/io/mechanisms/records.hpp"

namespace XDGFIT_DETAIL {

inline AtomicMasses cantera_masses(const CanteraFile& in) {
  AtomicMasses masses = usual_atomic_masses();
  if (const YamlNode* elements = in.root.find("elements")) {
    for (const YamlNode& element : in.list(*elements)) {
      masses[upper(in.field(element, "symbol").text)] =
          in.number(in.field(element, "atomic-weight"));
    }
  }
  return masses;
}

/// `scopes` are those of the species.
inline std::vector<Species::Fit> cantera_fits(const CanteraFile& in, const YamlNode& thermo,
                                              std::vector<const YamlNode*> scopes) {
  const std::string& model = in.field(thermo, "model").text;
  require(model == "NASA7" || model == "NASA9", in.at(thermo), "the model ", in_quotes(model),
          " is not supported; refit it as NASA7 or NASA9, or leave the species out");
  double pressure = one_atmosphere;
  if (const YamlNode* given = thermo.find("reference-pressure")) {
    const Unit si = parse_unit("Pa", "");
    scopes.insert(scopes.begin(), &thermo);
    pressure = size_as(in.quantity(*given, in.unit(scopes, "pressure", si)), si, "pressure",
                       in.at(*given));
    require_positive(in.at(*given) + "the pressure", pressure);
  }
  const std::vector<YamlNode>& ends = in.list(in.field(thermo, "temperature-ranges"));
  const std::vector<YamlNode>& data = in.list(in.field(thermo, "data"));
  require(!data.empty() && data.size() + 1 == ends.size(), in.at(thermo), "there are ", data.size(),
          " fits and ", ends.size(), " temperatures; give one more of those");
  std::vector<Species::Fit> fits;
  for (std::size_t k = 0; k < data.size(); ++k) {
    std::vector<double> given;
    for (const YamlNode& value : in.list(data[k])) {
      given.push_back(in.number(value));
    }
    require(message("NASA", given.size()) == model, in.at(data[k]), "the fit has ", given.size(),
            " coefficients; give those of ", model);
    fits.push_back(fit_from(in.number(ends[k]), in.number(ends[k + 1]), given, pressure));
  }
  return fits;
}

/// Without names, those of the phase.
inline std::vector<Species> cantera_species(const CanteraFile& in,
                                            const std::vector<std::string>& names) {
  SpeciesPicker picker(names.empty() ? in.species_names() : names);
  const AtomicMasses masses = cantera_masses(in);
  for (const auto& [section, rule] : in.sources("species")) {
    for (const YamlNode& entry : in.list(*section)) {
      if (CanteraFile::is_units(entry)) {
        continue;
      }
      Species species{in.field(entry, "name").text};
      // Another section may have a species of the same name that the phase takes.
      const bool listed = rule == nullptr || rule->key == "species" || rule->items.empty() ||
                          std::ranges::count(rule->items, species.name, &YamlNode::text) > 0;
      if (listed && picker.wants(species.name)) {
        for (const YamlNode& atoms : in.map(in.field(entry, "composition"))) {
          add_atoms(species, atoms.key, in.number(atoms), masses, in.at(atoms));
        }
        species.fits = cantera_fits(in, in.field(entry, "thermo"), in.scopes(*section, entry));
        picker.add(species, in.at(entry));
      }
    }
  }
  return picker.picked(in.file);
}

}  // namespace XDGFIT_DETAIL
