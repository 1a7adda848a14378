// Tecplot ASCII with values at the nodes, packed by point or by block.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "xdgfit/io/formats/tecplot_packing.hpp"
#include "xdgfit/io/read/fields.hpp"
#include "xdgfit/io/read/table.hpp"

namespace XDGFIT_DETAIL {

/// The letters that start a line, in lower case.
inline std::string first_word(std::string_view line) {
  line = trimmed(line);
  std::size_t n = 0;
  while (n < line.size() && is_letter(line[n])) {
    ++n;
  }
  return lower(line.substr(0, n));
}

inline bool starts_with_number(std::string_view line) {
  line = trimmed(line);
  return looks_like_number(line.substr(0, line.find_first_of(" \t,;")));
}

/// Whether "VARIABLES =" comes before the first number.
inline bool is_tecplot(std::string_view file, std::string_view text) {
  Lines lines(file, text);
  for (std::size_t n = 0; n < max_header_lines && lines.next(); ++n) {
    if (starts_with_number(lines.line())) {
      break;
    }
    if (first_word(lines.line()) == "variables" &&
        trimmed(trimmed(lines.line()).substr(9)).starts_with('=')) {
      return true;
    }
  }
  return false;
}

/// Removes the next word, quoted text or "=" from a line; nothing at its end.
inline std::optional<std::string_view> take_tecplot_token(std::string_view& line) {
  line.remove_prefix(std::min(line.find_first_not_of(" \t,;"), line.size()));
  if (line.empty()) {
    return std::nullopt;
  }
  std::size_t end = line[0] == '=' ? 1 : line.find_first_of(" \t,;=\"", 1);
  if (line[0] == '"' || line[0] == '\'') {
    end = 1;
    while (end < line.size() && line[end] != line[0]) {
      end += line[end] == '\\' ? 2U : 1U;
    }
    ++end;
  }
  const std::string_view token = line.substr(0, end);
  line.remove_prefix(token.size());
  return token;
}

class TecplotReader {
 public:
  TecplotReader(std::string_view file, std::string_view text, const ReadOptions& options)
      : lines_(file, text), numbers_(options.decimal_mark), table_{std::string(file)} {
    table_.named = true;
    next_line();
    while (!lines_.line().empty()) {
      read_zone(read_records());
    }
    require(!table_.columns.empty(), lines_.here(), "VARIABLES names no columns");
    numbers_.require_certain(file, ' ');
    table_.rename(options);
  }

  Table table() && { return std::move(table_); }

 private:
  struct Zone {
    int line = 0;
    double ordered = 1;     ///< I J K
    double nodes = 0;       ///< Of a finite-element zone, whose connectivity follows the values.
    bool counted = false;   ///< Whether the record gives the size.
    std::string packing{};  ///< Empty if the record does not say.
  };

  void next_line() {
    while (lines_.next() && trimmed(lines_.line()).starts_with('#')) {
    }
  }

  [[nodiscard]] bool at_values() const {
    return !lines_.line().empty() && starts_with_number(lines_.line());
  }

  /// Reads the keywords up to the next values.
  Zone read_records() {
    Zone zone{lines_.number()};
    std::string record;
    std::string keys;  // a record may wrap anywhere
    for (; !lines_.line().empty() && !at_values(); next_line()) {
      const std::string word = first_word(lines_.line());
      std::string_view rest = trimmed(lines_.line());
      if (word == "zone" || word == "variables" || word == "title" || word == "filetype" ||
          word == "text" || word.ends_with("auxdata")) {
        if (word == "zone") {
          read_zone_keys(std::exchange(keys, {}), zone);
          require(!zone.counted, lines_.here(), "the zone above has no values");
        }
        record = word;
        rest.remove_prefix(word.size());
        zone.line = word == "zone" ? lines_.number() : zone.line;
        if (word == "variables") {
          listed_ = 0;
          table_.header_line = lines_.number();
        }
      }
      require(!record.empty() || table_.columns.empty(), lines_.here(), in_quotes(rest),
              " is neither a row of numbers nor a ZONE record");
      if (record == "variables") {
        read_variables(rest);
      } else if (record == "zone" || record == "auxdata") {
        require(keys.size() < max_line_bytes, lines_.here(),
                "the zone's record is past the limit of ", max_line_bytes, " bytes");
        keys.append(rest) += ' ';
      }
    }
    read_zone_keys(keys, zone);
    return zone;
  }

  /// Joined files repeat the list.
  void read_variables(std::string_view rest) {
    bool in_unit = false;
    while (const auto token = take_tecplot_token(rest)) {
      in_unit |= listed_ > 0 && (token->starts_with('[') || token->starts_with('('));
      if (*token == "=" || in_unit) {
        in_unit &= !token->ends_with(']') && !token->ends_with(')');
        continue;
      }
      require(listed_ < max_columns, lines_.here(), "VARIABLES is past the limit of ", max_columns);
      if (table_.rows() == 0 && listed_ == table_.columns.size()) {
        table_.columns.push_back({std::string(unquoted(*token))});
      }
      require(listed_ < table_.columns.size() && table_.columns[listed_].name == unquoted(*token),
              lines_.here(), "VARIABLES differs from the list above; keep one table in a file");
      ++listed_;
    }
  }

  void read_zone_keys(std::string_view rest, Zone& zone) {
    const std::string here = at_line(table_.file, zone.line);
    std::string key;
    while (const auto token = take_tecplot_token(rest)) {
      if (*token != "=") {
        key = lower(*token);
        continue;
      }
      const std::string_view value = unquoted(take_tecplot_token(rest).value_or(""));
      require(key != "varsharelist" && key != "passivevarlist" && key != "d" &&
                  (key == "t" || lower(value).find("cellcentered") == std::string::npos),
              here,
              "shared, passive and cell-centred variables are not read; export all values at the "
              "nodes");
      if (key == "datapacking" || key == "f") {
        zone.packing = lower(value);
      } else if (key == "solutiontime") {
        note_time(here, value);
      } else if (key == "i" || key == "j" || key == "k" || key == "n" || key == "nodes") {
        const double count = parse_plain_number(value).value_or(0);
        (key[0] == 'n' ? zone.nodes : zone.ordered) = key[0] == 'n' ? count : zone.ordered * count;
        zone.counted = true;
        require(count >= 1 && count == std::floor(count) &&
                    std::max(zone.nodes, zone.ordered) <= static_cast<double>(max_rows),
                here, "the zone size is ", in_quotes(value),
                "; give whole numbers within the limit of ", max_rows, " points");
      }
      key.clear();
    }
  }

  void note_time(const std::string& here, std::string_view value) {
    time_ = time_.empty() ? value : time_;
    if (parse_plain_number(value) != parse_plain_number(time_) && table_.not_one_flow.empty()) {
      table_.not_one_flow =
          message(here, "this zone is of the time ", printable(value), " and an earlier one of ",
                  printable(time_), "; keep one snapshot in a file");
    }
  }

  /// The values of the current line, which may hold a whole block.
  const Fields& values(char separator) {
    split(lines_.line().substr(0, lines_.line().find('#')), separator, fields_, max_line_bytes);
    fields_.resize(filled_size(fields_));
    return fields_;
  }

  /// Looks ahead through the values. A zone of another size is refused when it is read.
  bool is_unstated_block(const Zone& zone, std::size_t count, char separator) {
    const Lines start = lines_;
    const std::size_t width = table_.columns.size();
    std::vector<double> all;
    bool whole_rows = true;
    for (; at_values() && all.size() < std::min(count, max_values); next_line()) {
      whole_rows = values(separator).size() == width && whole_rows;
      for (const std::string_view field : fields_) {
        const double value = numbers_.read(field, lines_).value_or(0);
        all.push_back(std::isfinite(value) ? value : 0);
      }
    }
    lines_ = start;
    const std::optional<bool> block =
        all.size() == count ? is_block(all, width, whole_rows) : false;
    require(block.has_value(), at_line(table_.file, zone.line),
            "the values may be packed by point or by block; add DATAPACKING to the zone");
    return *block;
  }

  void read_zone(const Zone& zone) {
    const std::size_t width = table_.columns.size();
    require(width > 0, lines_.here(), "VARIABLES names no columns");
    const auto points = static_cast<std::size_t>(zone.nodes > 0 ? zone.nodes : zone.ordered);
    const char separator = row_shape(lines_.line()).separator;
    const bool block = zone.packing.empty() && zone.counted
                           ? is_unstated_block(zone, points * width, separator)
                           : zone.packing.ends_with("block");
    require(!block || zone.counted, at_line(table_.file, zone.line), "a BLOCK zone needs its size");
    const bool by_line = !zone.counted || (zone.packing.empty() && !block);
    std::size_t n = 0;
    for (; at_values() && !(zone.counted && n == points * width); next_line()) {
      const Fields& fields = values(separator);
      if (by_line ? fields.size() != width : n + fields.size() > points * width) {
        refuse(lines_.here(), "the line has ", fields.size(), " values, which does not fit ", width,
               " variables; check the row, and the size and DATAPACKING of its zone");
      }
      for (const std::string_view field : fields) {
        const std::size_t column = block ? n / points : n % width;
        if (column == 0) {
          table_.start_row(lines_.number());
        }
        table_.columns[column].add(numbers_.read(field, lines_), field);
        ++n;
      }
    }
    require(!zone.counted || n == points * width, lines_.here(), "the zone of line ", zone.line,
            " ends after ", n, " of its ", points * width, " values");
    require(zone.nodes > 0 || !at_values(), lines_.here(), "the zone of line ", zone.line,
            " goes on past its ", points, " points");
    while (at_values()) {
      next_line();
    }
  }

  Lines lines_;
  NumberReader numbers_;
  Table table_;
  Fields fields_;
  std::string time_;
  std::size_t listed_ = 0;
};

inline Table parse_tecplot(std::string_view file, std::string_view text,
                           const ReadOptions& options) {
  return TecplotReader(file, text, options).table();
}

}  // namespace XDGFIT_DETAIL
