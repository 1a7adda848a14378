// The rows and columns of a file, whatever its format.
#pragma once

#include <cmath>
#include <cstddef>
#include <limits>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "xdgfit/io/read/column_names.hpp"
#include "xdgfit/io/read_options.hpp"

namespace xdgfit::detail {

/// A field that is no number is an error only if someone asks for it.
struct Column {
  std::string name{};
  std::vector<double> values{};  ///< NaN for a field that is no number.
  std::size_t bad_row = std::numeric_limits<std::size_t>::max();  ///< The first such field,
  std::string bad_text{};                                         ///< and what it holds.

  void add(std::optional<double> value, std::string_view text) {
    if (!value && bad_row > values.size()) {
      bad_row = values.size();
      bad_text = text;
    }
    values.push_back(value.value_or(std::numeric_limits<double>::quiet_NaN()));
  }
};

struct Table {
  std::string file{};
  std::vector<Column> columns{};
  std::vector<int> lines{};  ///< Where each row starts.
  int header_line = 0;
  bool named = false;  ///< False if the names are missing, or may be just a title.

  [[nodiscard]] std::size_t rows() const { return lines.size(); }
  [[nodiscard]] std::string at_row(std::size_t row) const { return at_line(file, lines[row]); }
  [[nodiscard]] std::string at_header() const { return at_line(file, header_line); }

  void start_row(int line) {
    if (rows() >= max_rows || (rows() + 1) * columns.size() > max_values) {
      refuse(at_line(file, line), "the table is past the limit of ", max_rows, " rows or ",
             max_values, " values; export a part of it");
    }
    lines.push_back(line);
  }

  /// Gives the columns from `first` on the user's names, if there are any.
  void rename(const ReadOptions& options, std::size_t first = 0) {
    if (options.columns.empty()) {
      return;
    }
    require(options.columns.size() == columns.size() - first, at_header(), "there are ",
            columns.size() - first, " columns, but ", options.columns.size(),
            " names were given; name every column, with \"-\" for those to skip");
    for (std::size_t i = first; i < columns.size(); ++i) {
      columns[i].name = options.columns[i - first];
    }
    named = true;
  }

  /// The column with this name or an alias, or null. Two that differ are refused.
  [[nodiscard]] const Column* find(std::string_view name) const {
    const std::string key = column_key(name);
    const Column* found = nullptr;
    for (const Column& column : columns) {
      if (key.empty() || column_key(column.name) != key) {
        continue;
      }
      if (found != nullptr && !same_values(*found, column)) {
        refuse(at_header(), "the columns ", in_quotes(found->name), " and ", in_quotes(column.name),
               " both stand for ", printable(name),
               " but differ; name the columns, with \"-\" for the one to skip");
      }
      found = found != nullptr ? found : &column;
    }
    return found;
  }

  [[noreturn]] void refuse_missing(std::string_view what) const {
    require(named, at_row(0), "no header names the ", columns.size(), " columns, so ", what,
            " cannot be found; name the columns, such as x,rho,u,p");
    std::string names;
    for (std::size_t i = 0; i < columns.size() && i < 20; ++i) {
      names += (i > 0 ? ", " : "") + in_quotes(columns[i].name);
    }
    refuse(at_header(), "no column holds ", what, " among ", names,
           columns.size() > 20 ? ", ..." : "", "; add it, or name the columns");
  }

  /// A finite number, or a refusal that names the place.
  [[nodiscard]] double value(const Column& column, std::size_t row) const {
    const double number = column.values[row];
    if (std::isfinite(number)) {
      return number;
    }
    const std::string field = message(at_row(row), "column ", &column - columns.data() + 1,
                                      column.name.empty() ? "" : " " + in_quotes(column.name));
    require(row != column.bad_row || !column.bad_text.empty(), field, " is empty");
    require(row != column.bad_row, field, " holds ", in_quotes(column.bad_text),
            ", which is not a number");
    refuse(field, " holds ", number, "; give a finite number");
  }

  /// The rows, without those that ParaView marks as lying outside the mesh.
  [[nodiscard]] std::vector<std::size_t> valid_rows() const {
    const Column* mask = find("vtkValidPointMask");
    std::vector<std::size_t> valid;
    valid.reserve(rows());
    for (std::size_t row = 0; row < rows(); ++row) {
      if (mask == nullptr || value(*mask, row) != 0) {
        valid.push_back(row);
      }
    }
    require(!valid.empty(), file,
            rows() == 0 ? ": there are no rows of numbers"
                        : ": vtkValidPointMask is 0 in every row; sample inside the mesh");
    return valid;
  }

 private:
  static bool same_values(const Column& a, const Column& b) {
    for (std::size_t i = 0; i < a.values.size(); ++i) {
      if (a.values[i] != b.values[i] && !(std::isnan(a.values[i]) && std::isnan(b.values[i]))) {
        return false;
      }
    }
    return true;
  }
};

}  // namespace xdgfit::detail
