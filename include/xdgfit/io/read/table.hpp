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

#include "xdgfit/io/read/text_input.hpp"
#include "xdgfit/io/read_options.hpp"

namespace XDGFIT_DETAIL {

/// A size that a file states. `where` starts the message.
inline std::size_t checked_count(std::string_view where, std::string_view what, double value,
                                 std::size_t limit) {
  require(value >= 0 && value <= static_cast<double>(limit) && value == std::floor(value), where,
          what, " is ", value, "; give a whole number within the limit of ", limit);
  return static_cast<std::size_t>(value);
}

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
  bool named = false;                  ///< False if the names are missing, or may be just a title.
  bool renamed = false;                ///< Whether the names are the user's.
  std::string_view row_word = "line";  ///< What `lines` counts in messages: lines, points or cells.
  bool one_snapshot = false;           ///< Whether the format vouches for that.
  std::string not_one_flow{};          ///< Why the rows together are no flow, if the format tells.

  [[nodiscard]] std::size_t rows() const { return lines.size(); }
  [[nodiscard]] std::string at_row(std::size_t row) const { return at(lines[row]); }
  [[nodiscard]] std::string at(int line) const {
    return message(file, ", ", row_word, " ", line, ": ");
  }
  [[nodiscard]] std::string at_header() const {
    return header_line > 0 ? at(header_line) : file + ": ";
  }

  void start_row(int line) {
    if (rows() >= max_rows || (rows() + 1) * columns.size() > max_values) {
      refuse(at(line), "the table is past the limit of ", max_rows, " rows or ", max_values,
             " values; export a part of it");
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
    named = renamed = true;
  }

  [[noreturn]] void refuse_missing(std::string_view what) const {
    require(named, rows() > 0 ? at_row(0) : at_header(), "no header names the ", columns.size(),
            " columns, so ", what, " cannot be found; name the columns, such as x,rho,u,p");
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
};

}  // namespace XDGFIT_DETAIL
