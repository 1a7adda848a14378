// SU2's binary restart: five integers, the fields' names, and then the fields of each point in
// turn.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

#include "xdgfit/io/formats/binary_numbers.hpp"
#include "xdgfit/io/read/table.hpp"

namespace XDGFIT_DETAIL {

/// The type of the file's integers, if it starts with SU2's mark.
inline std::optional<NumberType> su2_integer(std::string_view bytes) {
  constexpr double mark = 535532;
  for (const bool big_endian : {false, true}) {
    const NumberType integer{NumberType::Kind::integer, 4, big_endian};
    if (bytes.size() >= integer.size && integer(bytes) == mark) {
      return integer;
    }
  }
  return std::nullopt;
}

inline Table parse_su2_binary(std::string_view file, std::string_view bytes,
                              const NumberType& integer, const ReadOptions& options) {
  constexpr std::size_t header = 20;
  constexpr std::size_t name_length = 33;
  constexpr std::size_t longest_footer = 128;  // an iteration count and a few settings
  Table table{.file = message(file, " (SU2 binary restart)"),
              .named = true,
              .row_word = "point",
              .one_snapshot = true};
  require(bytes.size() >= header, table.at_header(),
          "the file ends inside its header; copy it again");
  const std::size_t width = checked_count(table.at_header(), "the number of fields",
                                          integer(bytes.substr(4)), max_columns);
  const std::size_t points =
      checked_count(table.at_header(), "the number of points", integer(bytes.substr(8)), max_rows);
  const NumberType real{NumberType::Kind::real, 8, integer.big_endian};
  const std::uint64_t size = header + width * (name_length + std::uint64_t{points} * real.size);
  require(width > 0 && bytes.size() >= size && bytes.size() <= size + longest_footer,
          table.at_header(), "there are ", bytes.size(), " bytes, but ", width, " fields at ",
          points, " points take ", size, "; copy the file again, or let SU2 write RESTART_ASCII");
  bytes.remove_prefix(header);
  for (std::size_t i = 0; i < width; ++i, bytes.remove_prefix(name_length)) {
    const std::string_view name = bytes.substr(0, name_length);
    table.columns.push_back({std::string(name.substr(0, name.find('\0')))});
  }
  table.rename(options);
  for (std::size_t i = 0; i < points; ++i) {
    table.start_row(static_cast<int>(i));
    for (Column& column : table.columns) {
      column.values.push_back(real(bytes));
      bytes.remove_prefix(real.size);
    }
  }
  return table;
}

}  // namespace XDGFIT_DETAIL
