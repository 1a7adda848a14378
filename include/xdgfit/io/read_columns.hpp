// Reads named columns of numbers, such as a body contour or a reference profile.
#pragma once

#include <cstddef>
#include <filesystem>
#include <string>
#include <vector>

#include "xdgfit/io/read/read_table.hpp"

namespace xdgfit::detail {

inline std::vector<std::vector<double>> pick_columns(const Table& table,
                                                     const std::vector<std::string>& wanted) {
  const std::vector<std::size_t> rows = table.valid_rows();
  bool by_position = !table.named;
  for (const std::string& name : wanted) {
    by_position = by_position && table.find(name) == nullptr;
  }
  require(!by_position || wanted.size() <= table.columns.size(), table.at_row(0), "there are ",
          table.columns.size(), " columns, but ", wanted.size(), " are needed");
  std::vector<std::vector<double>> result(wanted.size());
  for (std::size_t i = 0; i < wanted.size(); ++i) {
    const Column* column = by_position ? &table.columns[i] : table.find(wanted[i]);
    if (column == nullptr) {
      table.refuse_missing(in_quotes(wanted[i]));
    }
    result[i].reserve(rows.size());
    for (const std::size_t row : rows) {
      result[i].push_back(table.value(*column, row));
    }
  }
  return result;
}

}  // namespace xdgfit::detail

namespace xdgfit {

/// The wanted columns of a file, each in the order of its rows. Formats and names are those of
/// read_flow, so "rho" also finds "Density". Without a header, the first columns are taken.
/// Throws InputError with file, line and cause.
inline std::vector<std::vector<double>> read_columns(const std::filesystem::path& path,
                                                     const std::vector<std::string>& wanted,
                                                     const ReadOptions& options = {}) {
  return detail::pick_columns(detail::read_table(path, options), wanted);
}

}  // namespace xdgfit
