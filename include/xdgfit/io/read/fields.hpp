// From a line to fields.
#pragma once

#include <array>
#include <string_view>
#include <vector>

#include "xdgfit/io/read/numbers.hpp"

namespace XDGFIT_DETAIL {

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

}  // namespace XDGFIT_DETAIL
