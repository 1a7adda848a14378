// Tells titles, comments and the header of a delimited file from its rows.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string_view>
#include <vector>

#include "xdgfit/io/read/column_names.hpp"
#include "xdgfit/io/read/fields.hpp"

namespace XDGFIT_DETAIL {

/// The length of the mark that makes a line a comment; 0 for other lines.
inline std::size_t comment_mark(std::string_view line) {
  // A spreadsheet quotes a comment that holds its separator.
  const std::size_t at = std::min(line.find_first_not_of(" \t\""), line.size());
  const std::string_view rest = line.substr(at);
  const bool error_value = rest.starts_with("#N/A") || rest.starts_with("#DIV/0!") ||
                           rest.starts_with("#VALUE!") || rest.starts_with("#REF!") ||
                           rest.starts_with("#NUM!") || rest.starts_with("#NAME?");
  if (error_value || !(rest.starts_with('#') || rest.starts_with('%') || rest.starts_with('!') ||
                       rest.starts_with("//"))) {
    return 0;
  }
  return std::min(line.find_first_not_of("#%!/", at), line.size());
}

/// A row without a comment at its end.
inline std::string_view row_text(std::string_view line) {
  bool quoted = false;
  for (std::size_t i = 1; i < line.size(); ++i) {
    quoted = quoted != (line[i - 1] == '"');
    if (line[i] == '#' && !quoted && is_blank(line[i - 1]) &&
        (line[i - 1] == ' ' || i + 1 == line.size() || line[i + 1] == ' ')) {
      return line.substr(0, i - 1);
    }
  }
  return line;
}

/// A line read as names.
struct Header {
  Fields names{};
  char separator = ' ';
  std::size_t known = 0;  ///< Names of quantities.
  int line = 0;
  bool comment = false;

  /// Whether these are surely names, and no title.
  [[nodiscard]] bool certain() const { return known >= 2 && 2 * known > names.size(); }
};

/// Nothing if a field is a number.
inline std::optional<Header> as_header(const Lines& at, char separator) {
  const std::size_t mark = comment_mark(at.line());
  std::string_view text = mark > 0 ? at.line().substr(mark) : row_text(at.line());
  if (const std::size_t quote = text.find('"');
      at.line().substr(0, mark).find('"') != std::string_view::npos &&
      quote != std::string_view::npos && filled_size(split(text.substr(quote + 1), ',')) == 0) {
    text = text.substr(0, quote);
  }
  Header header{{}, separator, 0, at.number(), mark > 0};
  bool in_unit = false;
  for (const std::string_view field : split(text, separator)) {
    // Between blanks a unit is a field of its own, and so is a label such as "columns:".
    in_unit = separator == ' ' && !header.names.empty() && athena_number(field) == 0 &&
              (in_unit || field.starts_with('[') || field.starts_with('('));
    const bool label = separator == ' ' && header.names.empty() && field.ends_with(':');
    if (!in_unit && !label) {
      if (looks_like_number(field)) {
        return std::nullopt;
      }
      header.names.push_back(field);
      header.known += quantity_of(field).empty() ? 0U : 1U;
    }
    in_unit = in_unit && !field.ends_with(']') && !field.ends_with(')');
  }
  header.names.resize(filled_size(header.names));
  return header;
}

/// Where the rows start and how they split.
struct TableLayout {
  Lines first_row;
  char separator = ' ';
  std::size_t width = 0;
  std::optional<Header> header{};
};

/// Collects the lines above the first one that is plainly a row, and stops on that.
inline std::vector<Lines> lines_above_rows(Lines& lines) {
  std::vector<Lines> above;
  while (lines.next()) {
    if (comment_mark(lines.line()) == 0) {
      const RowShape shape = row_shape(row_text(lines.line()));
      if (shape.numbers >= 2 && shape.numbers > shape.words) {
        return above;
      }
    }
    if (above.size() == max_header_lines) {
      refuse(lines.here(), "no row of numbers within the limit of ", max_header_lines,
             " lines of titles and comments");
    }
    above.push_back(lines);
  }
  require(!above.empty(), lines.file(), ": the file is empty");
  refuse(lines.here(), "the file ends without a row of two or more numbers");
}

/// The header that fits the rows best: the most known names, and of those the lowest line.
inline void choose_header(const std::vector<Lines>& above, bool names_given, TableLayout& layout) {
  const std::string_view row = row_text(layout.first_row.line());
  const char row_separator = layout.separator;
  std::optional<Header> misfit;
  // Only the last lines can hold it; a long licence text above them costs nothing.
  for (std::size_t back = 1; back <= std::min<std::size_t>(above.size(), 50); ++back) {
    const std::size_t i = above.size() - back;
    for (const char separator : separators) {
      const std::optional<Header> header = as_header(above[i], separator);
      if (!header || header->names.size() < 2 ||
          (layout.header && header->known <= layout.header->known)) {
        continue;
      }
      const auto fits = [&](char with) {
        const Fields fields = split(row, with);
        return header->names.size() >= filled_size(fields) && header->names.size() <= fields.size();
      };
      const bool tabs = row_separator == ' ' && separator == '\t' && fits('\t');
      if (tabs || fits(row_separator)) {
        layout.header = header;
        layout.separator = tabs ? '\t' : row_separator;
      } else if (!misfit && header->certain()) {
        misfit = header;
      }
    }
    if (layout.header && layout.header->certain()) {
      break;
    }
  }
  if (misfit && !names_given && (!layout.header || layout.header->known < 2)) {
    refuse(layout.first_row.here(), "the row has ", layout.width,
           " values, but the header in line ", misfit->line, " has ", misfit->names.size(),
           " names",
           row_separator == ',' && layout.width > misfit->names.size()
               ? "; with decimal commas, separate the columns by semicolons"
               : "; mend the file, or name the columns");
  }
  layout.width = layout.header ? layout.header->names.size() : layout.width;
}

inline TableLayout find_layout(Lines lines, bool names_given) {
  const std::vector<Lines> above = lines_above_rows(lines);
  const std::string_view row = row_text(lines.line());
  TableLayout layout{lines, row_shape(row).separator};
  const Fields fields = split(row, layout.separator);
  layout.width = filled_size(fields);
  require(layout.width <= max_columns, lines.here(), "the row is past the limit of ", max_columns,
          " columns");
  choose_header(above, names_given, layout);
  // A damaged first row must be refused like any other, and not pass for a title.
  const bool headed = layout.header && layout.header->known >= 2;
  for (std::size_t i = above.size(); i-- > 0;) {
    if (headed && above[i].number() <= layout.header->line) {
      break;
    }
    const std::string_view text = row_text(above[i].line());
    const Fields start = split(text, layout.separator);
    const bool like_row = start.size() == fields.size() && looks_like_number(start[0]);
    const bool below_names = headed && !layout.header->comment && row_shape(text).numbers > 0;
    if (comment_mark(above[i].line()) == 0 && (like_row || below_names)) {
      layout.first_row = above[i];
    }
  }
  return layout;
}

}  // namespace XDGFIT_DETAIL
