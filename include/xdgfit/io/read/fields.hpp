// From a line to fields, and from a field to a number.
#pragma once

#include <algorithm>
#include <array>
#include <charconv>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <system_error>
#include <vector>

#include "xdgfit/io/read/text_input.hpp"

namespace xdgfit::detail {

/// A number as C or Fortran writes it, with the given decimal mark. The whole token must fit.
inline std::optional<double> parse_plain_number(std::string_view token, char mark = '.') {
  if (token.starts_with('+') && !token.starts_with("+-")) {
    token.remove_prefix(1);
  }
  std::array<char, 400> buffer;  // NOLINT: filled up to n. "%f" of the largest double fits.
  if (token.empty() || token.size() >= buffer.size()) {
    return std::nullopt;
  }
  std::size_t n = 0;
  bool marked = false;
  for (std::size_t i = 0; i < token.size(); ++i) {
    char c = token[i];
    if (c == '.' || c == ',') {
      if (c != mark || (c == ',' && i + 1 == token.size())) {
        return std::nullopt;
      }
      marked = true;
      c = '.';
    } else if (lower(c) == 'd' || lower(c) == 'q' || c == 'E') {
      c = 'e';
    } else if ((c == '-' || c == '+') && marked && is_digit(token[i - 1]) &&
               i + 4 == token.size()) {
      buffer[n++] = 'e';  // Fortran drops the letter before an exponent of three digits.
    }
    buffer[n++] = c;
  }
  double value = 0;
  const auto [end, error] = std::from_chars(buffer.data(), buffer.data() + n, value);
  const bool underflow = error == std::errc::result_out_of_range &&
                         std::string_view(buffer.data(), n).find("e-") != std::string_view::npos;
  if (end != buffer.data() + n || (error != std::errc() && !underflow)) {
    return std::nullopt;
  }
  return value;
}

/// A number whose thousands are set apart by `group`, such as 1,234,567.8.
inline std::optional<double> parse_grouped_number(std::string_view token, char mark, char group) {
  const std::size_t first = token.starts_with('-') || token.starts_with('+') ? 1 : 0;
  const std::size_t end = std::min(token.find(mark), token.size());
  if (end < first + 5 || (end - first) % 4 == 0 || token[first] == '0') {
    return std::nullopt;
  }
  std::string plain(token.substr(0, first));
  for (std::size_t i = first; i < end; ++i) {
    if ((end - i) % 4 == 0 ? token[i] != group : !is_digit(token[i])) {
      return std::nullopt;
    }
    if (token[i] != group) {
      plain += token[i];
    }
  }
  return parse_plain_number(plain.append(token.substr(end)), mark);
}

inline char other_mark(char mark) { return mark == '.' ? ',' : '.'; }

inline bool looks_like_number(std::string_view token) {
  return parse_plain_number(token, '.') || parse_plain_number(token, ',') ||
         parse_grouped_number(token, '.', ',') || parse_grouped_number(token, ',', '.');
}

/// Reads the numbers of one file, which must agree on their decimal mark.
class NumberReader {
 public:
  /// `given` is the user's mark, or 0.
  explicit NumberReader(char given) : given_(given) {
    require(given == 0 || given == '.' || given == ',', "decimal_mark is ", in_quotes({&given, 1}),
            "; give '.' or ',', or 0 to take it from the file");
  }

  /// Nothing if the token is no number.
  std::optional<double> read(std::string_view token, const Lines& lines) {
    const auto last =
        std::find_if(token.rbegin(), token.rend(), [](char c) { return c == '.' || c == ','; });
    const bool marked = last != token.rend();
    const char mark = given_ != 0 ? given_ : (marked ? *last : '.');
    std::optional<double> value = parse_plain_number(token, mark);
    for (const char group : {other_mark(mark), ' ', '\''}) {
      value = value ? value : parse_grouped_number(token, mark, group);
    }
    if (value && marked && given_ == 0) {
      note(token, mark, lines);
    }
    return value;
  }

  /// Refuses a file in which every mark could as well group thousands. A point is in doubt only
  /// between semicolons, which spreadsheets write where the comma is the decimal mark.
  void require_certain(std::string_view file, char separator) const {
    if (mark_ != 0 && !certain_ && (mark_ == ',' || separator == ';')) {
      refuse(at_line(file, first_line_), "the mark in ", in_quotes(first_),
             " may start the decimals or group the thousands; set the decimal mark");
    }
  }

 private:
  void note(std::string_view token, char mark, const Lines& lines) {
    if (mark_ == 0) {
      mark_ = mark;
      first_ = token;
      first_line_ = lines.number();
    }
    if (mark != mark_) {
      refuse(lines.here(), in_quotes(token), " and ", in_quotes(first_), " in line ", first_line_,
             " have different decimal marks; use one, or set the decimal mark if the other groups "
             "thousands");
    }
    certain_ = certain_ || !parse_grouped_number(token, other_mark(mark), mark);
  }

  char given_;
  char mark_ = 0;
  bool certain_ = false;
  std::string first_;
  int first_line_ = 0;
};

using Fields = std::vector<std::string_view>;

/// The blank stands for any run of blanks and tabs.
inline constexpr std::array<char, 5> separators{';', '|', ',', ' ', '\t'};

inline std::string_view unquoted(std::string_view field) {
  field = trimmed(field);
  if (field.size() >= 2 && (field[0] == '"' || field[0] == '\'') && field.back() == field[0]) {
    return trimmed(field.substr(1, field.size() - 2));
  }
  return field;
}

/// Splits at separators outside quotes, and stops one field past the limit.
inline void split(std::string_view line, char separator, Fields& fields,
                  std::size_t limit = max_columns) {
  fields.clear();
  std::size_t begin = 0;
  bool quoted = false;
  for (std::size_t i = 0; i <= line.size() && fields.size() <= limit; ++i) {
    if (i < line.size()) {
      quoted = quoted != (line[i] == '"');
      if (quoted || !(separator == ' ' ? is_blank(line[i]) : line[i] == separator)) {
        continue;
      }
    }
    if (separator != ' ' || i > begin) {
      fields.push_back(unquoted(line.substr(begin, i - begin)));
    }
    begin = i + 1;
  }
}

inline Fields split(std::string_view line, char separator) {
  Fields fields;
  split(line, separator, fields);
  return fields;
}

/// The number of fields without the empty ones at the end.
inline std::size_t filled_size(const Fields& fields) {
  std::size_t n = fields.size();
  while (n > 0 && fields[n - 1].empty()) {
    --n;
  }
  return n;
}

/// How a line splits.
struct RowShape {
  char separator = ' ';
  int numbers = 0;
  int words = 0;
};

inline RowShape row_shape(std::string_view line, char separator) {
  RowShape shape{separator};
  for (const std::string_view field : split(line, separator)) {
    if (!field.empty()) {
      ++(looks_like_number(field) ? shape.numbers : shape.words);
    }
  }
  return shape;
}

/// The split that gives the most numbers and the fewest words.
inline RowShape row_shape(std::string_view line) {
  RowShape best = row_shape(line, ' ');
  for (const char separator : separators) {
    const RowShape shape = row_shape(line, separator);
    if (shape.numbers > 0 && 2 * shape.numbers - shape.words > 2 * best.numbers - best.words) {
      best = shape;
    }
  }
  return best;
}

}  // namespace xdgfit::detail
