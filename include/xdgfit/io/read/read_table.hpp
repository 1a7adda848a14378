// Opens a file and picks its parser by the contents.
#pragma once

#include <cstddef>
#include <filesystem>
#include <optional>
#include <string>
#include <system_error>
#include <utility>
#include <vector>

#include "xdgfit/io/files.hpp"
#include "xdgfit/io/formats/clawpack.hpp"
#include "xdgfit/io/formats/delimited.hpp"
#include "xdgfit/io/formats/su2_binary.hpp"
#include "xdgfit/io/formats/tecplot.hpp"
#include "xdgfit/io/formats/vtk/legacy_vtk.hpp"
#include "xdgfit/io/formats/vtk/xml_vtk.hpp"

namespace XDGFIT_DETAIL {

/// Reads the fort.t0007 beside a fort.q0007.
inline ClawpackFrame read_clawpack_frame(const std::filesystem::path& patches) {
  std::string name = utf8_of(patches.filename());
  const std::size_t at = lower(name).rfind(".q");
  require(at != std::string::npos, path_text(patches),
          ": this is a Clawpack frame; name it like fort.q0001, with its fort.t0001 beside it");
  name[at + 1] = name[at + 1] == 'q' ? 't' : 'T';
  const std::filesystem::path path =
      patches.parent_path() / std::u8string(name.begin(), name.end());
  const std::string file = path_text(path);
  std::error_code ignored;
  require(std::filesystem::exists(path, ignored), path_text(patches),
          ": the number of components is in ", file, ", which is missing; copy it there");
  return parse_clawpack_frame(file, decode_text(file, read_file(path, max_line_bytes)));
}

/// `wanted` names the columns that will be asked for, since a VTK file holds two tables.
inline Table read_table(const std::filesystem::path& path, const ReadOptions& options,
                        const std::vector<std::string>& wanted) {
  const std::string file = path_text(path);
  std::string text = read_file(path, max_file_bytes, [&](std::string_view start) {
    if (!su2_integer(start) && !is_legacy_vtk(start) && !is_xml_vtk(start)) {
      const std::string decoded = decode_text(file, std::string(start));
      for (Lines lines(file, decoded); lines.next();) {  // both refuse what is no text
      }
    }
  });
  if (const std::optional<NumberType> integer = su2_integer(text)) {
    return parse_su2_binary(file, text, *integer, options);
  }
  if (!is_legacy_vtk(text) && !is_xml_vtk(text)) {  // which may hold bytes that are no text
    text = decode_text(file, std::move(text));
  }
  if (is_legacy_vtk(text)) {
    return parse_legacy_vtk(file, text, options, wanted);
  }
  if (is_xml_vtk(text)) {
    return parse_xml_vtk(file, text, options, wanted);
  }
  if (is_clawpack(file, text)) {
    return parse_clawpack(file, text, read_clawpack_frame(path), options);
  }
  return is_tecplot(file, text) ? parse_tecplot(file, text, options)
                                : parse_delimited(file, text, options);
}

}  // namespace XDGFIT_DETAIL
