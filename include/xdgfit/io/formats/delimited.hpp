// Tables with a row on each line: CSV and its kin, Athena++, OpenFOAM, SU2 and gnuplot.
#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>
#include <optional>
#include <string>
#include <string_view>

#include "xdgfit/io/formats/table_header.hpp"
#include "xdgfit/io/read/table.hpp"

namespace XDGFIT_DETAIL {

/// Whether the line repeats the header, as it does where files were joined. Another header is
/// refused, because the rows below it mean something else.
inline bool repeats_header(const Lines& lines, const std::optional<Header>& first) {
  const std::optional<Header> header = first ? as_header(lines, first->separator) : std::nullopt;
  if (!header || header->names.size() != first->names.size()) {
    return false;
  }
  for (std::size_t i = 0; i < header->names.size(); ++i) {
    if (column_key(header->names[i]) != column_key(first->names[i])) {
      require(!header->certain(), lines.here(), "this header differs from the one in line ",
              first->line, "; keep one table in a file");
      return false;
    }
  }
  return true;
}

/// Whether all lines from here on are settings such as "EXT_ITER= 50", as below SU2's rows.
inline bool is_footer(Lines lines) {
  for (; !lines.line().empty(); lines.next()) {
    const std::string_view line = trimmed(lines.line());
    if (comment_mark(line) == 0 && !(is_letter(line[0]) && line.find('=') != std::string::npos)) {
      return false;
    }
  }
  return true;
}

/// A lone line of names between commas, as our writers leave it where there is no front.
inline std::optional<Table> table_without_rows(Lines lines) {
  const std::optional<Header> header = lines.next() ? as_header(lines, ',') : std::nullopt;
  if (!header || header->names.size() < 2 || header->known == 0 || lines.next()) {
    return std::nullopt;
  }
  Table table{.file = std::string(lines.file()), .header_line = header->line, .named = true};
  for (const std::string_view name : header->names) {
    table.columns.push_back({std::string(name)});
  }
  return table;
}

inline Table empty_table(const TableLayout& layout) {
  Table table{std::string(layout.first_row.file()), std::vector<Column>(layout.width)};
  table.header_line = layout.first_row.number();
  if (const std::optional<Header>& header = layout.header) {
    for (std::size_t i = 0; i < layout.width; ++i) {
      table.columns[i].name = header->names[i];
    }
    table.header_line = header->line;
    // Unknown words between blanks, or in a comment, may well be a title.
    table.named = header->known > 0 || (!header->comment && header->separator != ' ');
  }
  return table;
}

/// SU2 numbers the points of a snapshot. Its DG solver has each element's own, so they repeat.
inline bool numbers_its_points(const Table& table) {
  const Column& first = table.columns[0];
  return bare_name(first.name) == "pointid" &&
         std::ranges::adjacent_find(first.values, std::not_fn(std::less())) == first.values.end();
}

inline Table parse_delimited(std::string_view file, std::string_view text,
                             const ReadOptions& options) {
  NumberReader numbers(options.decimal_mark);
  if (std::optional<Table> bare = table_without_rows(Lines(file, text))) {
    return std::move(*bare);
  }
  const TableLayout layout = find_layout(Lines(file, text), !options.columns.empty());
  Table table = empty_table(layout);
  table.rename(options);
  Fields fields;
  for (Lines lines = layout.first_row; !lines.line().empty(); lines.next()) {
    if (comment_mark(lines.line()) > 0) {
      repeats_header(lines, layout.header);
      continue;
    }
    split(row_text(lines.line()), layout.separator, fields);
    const std::size_t filled = filled_size(fields);
    if (filled == 0 || lines.line().find_first_not_of(" \t,;") == std::string_view::npos ||
        (!looks_like_number(fields[filled - 1]) && repeats_header(lines, layout.header))) {
      continue;
    }
    if (filled > layout.width || fields.size() < layout.width) {
      if (table.rows() > 0 && is_footer(lines)) {
        break;
      }
      refuse(lines.here(), "the row ", in_quotes(trimmed(lines.line())), " has ", filled,
             " values, but the table has ", layout.width, " columns");
    }
    table.start_row(lines.number());
    for (std::size_t i = 0; i < layout.width; ++i) {
      table.columns[i].add(numbers.read(fields[i], lines), fields[i]);
    }
  }
  numbers.require_certain(file, layout.separator);
  table.one_snapshot = numbers_its_points(table);
  return table;
}

}  // namespace XDGFIT_DETAIL
