// Reads species and their transport from the databases of NASA's CEA.
#pragma once

#include <filesystem>

#include "xdgfit/io/files.hpp"
#include "xdgfit/io/formats/thermo_records.hpp"
#include "xdgfit/io/formats/transport_records.hpp"

namespace xdgfit {

/// The gases of the given names from a `thermo.inp` file, in that order. Throws InputError, with
/// file, line and cause, if one is missing or the file is broken.
inline std::vector<Species> read_species(const std::filesystem::path& path,
                                         const std::vector<std::string>& names) {
  const std::string file = detail::path_text(path);
  const std::string text =
      detail::decode_text(file, detail::read_file(path, detail::max_cea_bytes));
  return detail::ThermoReader(file, text).read(names);
}

/// All records of a `trans.inp` file, for a MixtureTransport. Throws InputError, with file, line
/// and cause, if the file is broken.
inline std::vector<TransportRecord> read_transport(const std::filesystem::path& path) {
  const std::string file = detail::path_text(path);
  const std::string text =
      detail::decode_text(file, detail::read_file(path, detail::max_cea_bytes));
  return detail::TransportReader(file, text).read();
}

}  // namespace xdgfit
