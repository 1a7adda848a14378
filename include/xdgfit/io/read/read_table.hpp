// Opens a file and picks its parser by the contents.
#pragma once

#include <cstddef>
#include <filesystem>
#include <string>
#include <system_error>

#include "xdgfit/io/files.hpp"
#include "xdgfit/io/read/clawpack.hpp"
#include "xdgfit/io/read/delimited.hpp"
#include "xdgfit/io/read/tecplot.hpp"

namespace xdgfit::detail {

/// Reads the fort.t0007 beside a fort.q0007.
inline ClawpackFrame read_clawpack_frame(const std::filesystem::path& patches) {
  std::string name = patches.filename().string();
  const std::size_t at = lower(name).rfind(".q");
  require(at != std::string::npos, path_text(patches),
          ": this is a Clawpack frame; name it like fort.q0001, with its fort.t0001 beside it");
  name[at + 1] = name[at + 1] == 'q' ? 't' : 'T';
  const std::filesystem::path path = patches.parent_path() / name;
  const std::string file = path_text(path);
  std::error_code ignored;
  require(std::filesystem::exists(path, ignored), path_text(patches),
          ": the number of components is in ", file, ", which is missing; copy it there");
  return parse_clawpack_frame(file, decode_text(file, read_file(path, max_line_bytes)));
}

inline Table read_table(const std::filesystem::path& path, const ReadOptions& options) {
  const std::string file = path_text(path);
  const std::string text = decode_text(file, read_file(path, max_file_bytes));
  if (is_clawpack(file, text)) {
    return parse_clawpack(file, text, read_clawpack_frame(path), options);
  }
  return is_tecplot(file, text) ? parse_tecplot(file, text, options)
                                : parse_delimited(file, text, options);
}

}  // namespace xdgfit::detail
