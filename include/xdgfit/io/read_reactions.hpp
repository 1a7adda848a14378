// Reads the reactions of a mechanism. docs/reference/formats.md lists the forms.
#pragma once

#include <filesystem>

#include "xdgfit/io/mechanisms/cantera_reactions.hpp"
#include "xdgfit/io/mechanisms/chemkin_reactions.hpp"
#include "xdgfit/io/read_species.hpp"

namespace XDGFIT_DETAIL {

inline std::vector<Reaction> parse_reactions(std::string_view file, std::string_view text,
                                             const std::vector<std::string>& names) {
  return is_cantera(file, text) ? CanteraReactions(CanteraFile(file, text), names).read()
                                : ChemkinReactions(file, text, names).read();
}

}  // namespace XDGFIT_DETAIL

namespace xdgfit {

/// The reactions of a Chemkin file, or of the first ideal gas in a YAML file of Cantera. With
/// names, only those among these species. Throws InputError, with file, line and cause, if the file
/// is broken or a rate is of a kind that Reaction does not have.
inline std::vector<Reaction> read_reactions(const std::filesystem::path& path,
                                            const std::vector<std::string>& names = {}) {
  return detail::parse_reactions(detail::path_text(path), detail::read_gas_file(path), names);
}

}  // namespace xdgfit
