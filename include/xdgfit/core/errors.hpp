// The exception for bad input, and the helpers that word it.
#pragma once

#include <array>
#include <charconv>
#include <cmath>
#include <concepts>
#include <stdexcept>
#include <string>
#include <string_view>

#include "xdgfit/core/config.hpp"

namespace xdgfit {

/// Thrown for bad input. The message names the value and the remedy.
class InputError : public std::invalid_argument {
 public:
  using std::invalid_argument::invalid_argument;
};

}  // namespace xdgfit

namespace XDGFIT_DETAIL {

inline void append(std::string& text, std::string_view part) { text += part; }

template <std::integral T>
void append(std::string& text, T part) {
  text += std::to_string(part);
}

inline void append(std::string& text, double part) {
  std::array<char, 32> buffer{};
  const auto end = std::to_chars(buffer.data(), buffer.data() + buffer.size(), part,
                                 std::chars_format::general, 7);
  text.append(buffer.data(), end.ptr);
}

/// Appends a point or a state as "(a, b)".
template <class T>
  requires requires(const T& v) {
    { *v.begin() } -> std::same_as<const double&>;
  }
void append(std::string& text, const T& part) {
  std::string_view separator = "(";
  for (const double value : part) {
    text += separator;
    append(text, value);
    separator = ", ";
  }
  text += ')';
}

template <class T>
concept Printable = requires(std::string& text, const T& part) { append(text, part); };

/// Joins text, numbers and vectors, whatever the locale.
template <Printable... Parts>
[[gnu::cold, gnu::noinline]] std::string message(const Parts&... parts) {
  std::string text;
  (append(text, parts), ...);
  return text;
}

template <Printable... Parts>
[[noreturn]] void refuse(const Parts&... parts) {
  throw InputError(message(parts...));
}

template <Printable... Parts>
void require(bool condition, const Parts&... parts) {
  if (!condition) {
    refuse(parts...);
  }
}

inline void require_positive(std::string_view name, double value) {
  require(value > 0 && std::isfinite(value), name, " is ", value, "; give a finite number above 0");
}

}  // namespace XDGFIT_DETAIL
