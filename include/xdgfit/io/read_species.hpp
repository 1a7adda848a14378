// Reads species and their transport. docs/reference/formats.md lists the forms.
#pragma once

#include <filesystem>

#include "xdgfit/io/files.hpp"
#include "xdgfit/io/formats/thermo_records.hpp"
#include "xdgfit/io/formats/transport_records.hpp"
#include "xdgfit/io/mechanisms/cantera_species.hpp"

namespace XDGFIT_DETAIL {

inline std::string read_gas_file(const std::filesystem::path& path) {
  return decode_text(path_text(path), read_file(path, max_cea_bytes));
}

inline std::vector<Species> parse_species(std::string_view file, std::string_view text,
                                          const std::vector<std::string>& names) {
  return is_cantera(file, text) ? cantera_species(CanteraFile(file, text), names)
                                : ThermoReader(file, text).read(names);
}

}  // namespace XDGFIT_DETAIL

namespace xdgfit {

/// The gases of the given names, in that order, from a file of NASA's CEA, of Chemkin, or of
/// Cantera as YAML. Without names, those that the file declares, or else all. Throws InputError,
/// with file, line and cause, if one is missing or the file is broken.
inline std::vector<Species> read_species(const std::filesystem::path& path,
                                         const std::vector<std::string>& names = {}) {
  return detail::parse_species(detail::path_text(path), detail::read_gas_file(path), names);
}

/// All records of CEA's `trans.inp`, for a MixtureTransport. Throws InputError, with file, line
/// and cause, if the file is broken.
inline std::vector<TransportRecord> read_transport(const std::filesystem::path& path) {
  return detail::TransportReader(detail::path_text(path), detail::read_gas_file(path)).read();
}

}  // namespace xdgfit
