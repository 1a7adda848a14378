// UTF-8, one character at a time.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

#include "xdgfit/core/config.hpp"

namespace XDGFIT_DETAIL {

inline constexpr char32_t replacement_character = 0xFFFD;

inline bool is_control(char32_t code) { return code < 0x20 || (code >= 0x7F && code < 0xA0); }

inline bool is_character(char32_t code) {
  return code <= 0x10FFFF && (code < 0xD800 || code > 0xDFFF);
}

/// Removes the first character of a text that is not empty. A byte that starts no valid sequence
/// is removed alone and gives U+FFFD.
inline char32_t take_code_point(std::string_view& text) {
  const char32_t lead = static_cast<unsigned char>(text.front());
  text.remove_prefix(1);
  if (lead < 0x80) {
    return lead;
  }
  const std::size_t more = lead >= 0xF0 ? 3 : (lead >= 0xE0 ? 2 : 1);
  if (lead < 0xC2 || lead > 0xF4 || text.size() < more) {
    return replacement_character;
  }
  char32_t code = lead & (0x3FU >> more);
  for (std::size_t i = 0; i < more; ++i) {
    const char32_t byte = static_cast<unsigned char>(text[i]);
    if ((byte & 0xC0U) != 0x80) {
      return replacement_character;
    }
    code = (code << 6U) | (byte & 0x3FU);
  }
  const bool overlong = (more == 2 && code < 0x800) || (more == 3 && code < 0x10000);
  if (overlong || !is_character(code)) {
    return replacement_character;
  }
  text.remove_prefix(more);
  return code;
}

inline void append_utf8(std::string& text, char32_t code) {
  if (code < 0x80) {
    text += static_cast<char>(code);
    return;
  }
  const unsigned more = code < 0x800 ? 1 : (code < 0x10000 ? 2 : 3);
  text += static_cast<char>((0xFF80U >> more) | (code >> (6 * more)));
  for (unsigned i = more; i-- > 0;) {
    text += static_cast<char>(0x80U | ((code >> (6 * i)) & 0x3FU));
  }
}

/// Foreign text that is safe in a message: valid UTF-8, no control characters, cut if long.
inline std::string printable(std::string_view text, std::size_t limit = 60) {
  std::string result;
  while (!text.empty() && result.size() < limit) {
    const char32_t code = take_code_point(text);
    append_utf8(result, is_control(code) ? (code == '\t' ? U' ' : U'?') : code);
  }
  return text.empty() ? result : result + "...";
}

}  // namespace XDGFIT_DETAIL
