// Reads named columns of numbers, such as a reference profile.
#pragma once

#include <cstddef>
#include <filesystem>
#include <string>
#include <vector>

#include "xdgfit/io/read/read_table.hpp"
#include "xdgfit/io/write/text_output.hpp"

namespace XDGFIT_DETAIL {

/// The one column that is spelt so, or as our CSV files spell it; else the one of that meaning.
inline const Column* column_called(const ColumnIndex& index, const std::string& name) {
  const std::string written = csv_text(name);
  const Column* found = nullptr;
  int count = 0;
  for (const Column& column : index.table().columns) {
    if (!name.empty() && (column.name == name || column.name == unquoted(written))) {
      found = &column;
      ++count;
    }
  }
  return count == 1 ? found : index.find(name);
}

inline std::vector<std::vector<double>> pick_columns(const Table& table,
                                                     const std::vector<std::string>& wanted) {
  const ColumnIndex index(table);
  const std::vector<std::size_t> rows = index.valid_rows();
  bool by_position = !table.named;
  for (const std::string& name : wanted) {
    by_position = by_position && column_called(index, name) == nullptr;
  }
  require(!by_position || wanted.size() <= table.columns.size(), table.at_header(), "there are ",
          table.columns.size(), " columns, but ", wanted.size(), " are needed");
  std::vector<std::vector<double>> result(wanted.size());
  for (std::size_t i = 0; i < wanted.size(); ++i) {
    const Column* column = by_position ? &table.columns[i] : column_called(index, wanted[i]);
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

}  // namespace XDGFIT_DETAIL

namespace xdgfit {

/// The wanted columns of a file, each in the order of its rows. Formats and names are those of
/// read_flow, so "rho" also finds "Density". Without a header, the first columns are taken.
/// Throws InputError with file, line and cause.
inline std::vector<std::vector<double>> read_columns(const std::filesystem::path& path,
                                                     const std::vector<std::string>& wanted,
                                                     const ReadOptions& options = {}) {
  return detail::pick_columns(detail::read_table(path, options, wanted), wanted);
}

}  // namespace xdgfit
