// The names of the columns in the file of a body.
#pragma once

#include <string>
#include <string_view>

#include "xdgfit/io/read/column_names.hpp"

namespace XDGFIT_DETAIL {

/// The x, y, z or r that a column's name gives, or 0, and the unit that follows it.
struct NamedAxis {
  char letter = 0;
  std::string unit{};
};

inline NamedAxis axis_in(std::string_view name) {
  const std::string text = lower(trimmed(name));
  if (!text.empty() && is_listed(text.substr(0, 1), "x y z r") &&
      (text.size() == 1 || !(is_letter(text[1]) || is_digit(text[1])))) {
    std::string unit = text.substr(1);
    std::erase_if(unit, [](char c) { return !is_letter(c); });
    return {text[0], is_listed(unit, "mm cm m in ft") ? unit : ""};
  }
  const std::string bare = bare_name(name);
  const std::string_view quantity =
      is_listed(bare, "station length axial") ? "x" : quantity_of(name);
  return {is_listed(quantity, "x y z") ? quantity[0]
                                       : (is_listed(bare, "radius radial") ? 'r' : '\0')};
}

/// 1 for a column of the upper surface, -1 for one of the lower, else 0.
inline int surface_in(std::string_view name) {
  const std::string bare = bare_name(name);
  const auto is = [&](std::string_view word, std::string_view short_forms) {
    return bare.find(word) != std::string::npos || is_listed(bare, short_forms);
  };
  return is("upper", "xu yu zu xuc yuc ytop") ? 1
                                              : (is("lower", "xl yl zl xlc ylc ybottom") ? -1 : 0);
}

/// Whether the column holds the whole width of a body, where its half is needed.
inline bool is_width(std::string_view name) {
  const std::string bare = bare_name(name);
  return bare.starts_with("diam") || bare.starts_with("thick") ||
         is_listed(bare, "d dia t tc width");
}

/// Whether the name suggests that its line is a header.
inline bool is_outline_name(std::string_view name) {
  return axis_in(name).letter != 0 || surface_in(name) != 0 || is_width(name) ||
         is_listed(bare_name(name), "height depth ordinate");
}

}  // namespace XDGFIT_DETAIL
