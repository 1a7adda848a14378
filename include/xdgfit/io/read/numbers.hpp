// From a token to a number, whatever the locale.
#pragma once

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <cstdint>
#include <cstdlib>
#include <limits>
#include <optional>
#include <string>
#include <string_view>

#include "xdgfit/io/read/text_input.hpp"

namespace XDGFIT_DETAIL {

/// "%f" of the largest double fits.
inline constexpr std::size_t max_number_length = 400;

/// Removes a sign, and returns whether it was a minus.
inline bool take_sign(std::string_view& token) {
  const bool minus = token.starts_with('-');
  token.remove_prefix(minus || token.starts_with('+') ? 1 : 0);
  return minus;
}

inline std::string_view take_digits(std::string_view& token) {
  std::size_t n = 0;
  while (n < token.size() && is_digit(token[n])) {
    ++n;
  }
  const std::string_view digits = token.substr(0, n);
  token.remove_prefix(n);
  return digits;
}

/// The nearest double. Not every standard library has from_chars for doubles, and strtod minds the
/// locale only for the decimal mark, so it gets none.
inline double nearest_double(std::string_view whole, std::string_view decimals, int exponent) {
  constexpr std::size_t exact_digits = 15;
  constexpr std::array<double, 23> exact_powers{1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                                1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                                1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};
  std::array<char, max_number_length + 16> text;  // NOLINT: filled as far as it is read
  std::size_t n = whole.copy(text.data(), whole.size());
  n += decimals.copy(text.data() + n, decimals.size());
  exponent -= static_cast<int>(decimals.size());
  if (const auto k = static_cast<std::size_t>(std::abs(exponent));
      n <= exact_digits && k < exact_powers.size()) {
    std::int64_t digits = 0;
    std::from_chars(text.data(), text.data() + n, digits);
    const auto value = static_cast<double>(digits);
    return exponent < 0 ? value / exact_powers[k] : value * exact_powers[k];
  }
  text[n++] = 'e';
  *std::to_chars(text.data() + n, text.data() + text.size() - 1, exponent).ptr = '\0';
  return std::strtod(text.data(), nullptr);
}

/// What follows the digits. Fortran drops the letter before an exponent of three digits.
inline std::optional<int> parse_exponent(std::string_view rest, bool marked) {
  constexpr int beyond_any_double = 100'000;
  if (std::string_view("edq").find(lower(rest[0])) != std::string_view::npos) {
    rest.remove_prefix(1);
  } else if (!marked || rest.size() != 4 || (rest[0] != '-' && rest[0] != '+')) {
    return std::nullopt;
  }
  const bool minus = take_sign(rest);
  const std::string_view digits = take_digits(rest);
  int exponent = 0;
  for (const char c : digits) {
    exponent = std::min(10 * exponent + (c - '0'), beyond_any_double);
  }
  return digits.empty() || !rest.empty() ? std::nullopt
                                         : std::optional(minus ? -exponent : exponent);
}

/// A number as C or Fortran writes it, with the given decimal mark. The whole token must fit.
inline std::optional<double> parse_plain_number(std::string_view token, char mark = '.') {
  if (token.size() >= max_number_length || token.ends_with(',')) {
    return std::nullopt;
  }
  const double sign = take_sign(token) ? -1 : 1;
  const std::string_view whole = take_digits(token);
  const bool marked = token.starts_with(mark);
  token.remove_prefix(marked ? 1 : 0);
  const std::string_view decimals = take_digits(token);
  if (whole.empty() && decimals.empty()) {
    const std::string word = marked ? "" : lower(token);
    if (word == "inf" || word == "infinity") {
      return sign * std::numeric_limits<double>::infinity();
    }
    return word == "nan" || (word.starts_with("nan(") && word.ends_with(')'))
               ? std::optional(std::numeric_limits<double>::quiet_NaN())
               : std::nullopt;
  }
  const std::optional<int> exponent = token.empty() ? 0 : parse_exponent(token, !decimals.empty());
  const double value = nearest_double(whole, decimals, exponent.value_or(0));
  return exponent && std::isfinite(value) ? std::optional(sign * value) : std::nullopt;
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

}  // namespace XDGFIT_DETAIL
