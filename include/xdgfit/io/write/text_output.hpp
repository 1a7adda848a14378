// Numbers and users' text in XML, CSV and JSON.
#pragma once

#include <array>
#include <charconv>
#include <cstddef>
#include <string>
#include <string_view>

#include "xdgfit/io/read/numbers.hpp"

namespace XDGFIT_DETAIL {

/// The shortest text that reads back as the same number, whatever the locale.
/// Values that are not finite give "nan", "inf" and "-inf", which JSON does not allow.
inline std::string exact(double value) {
  std::array<char, 32> buffer{};
  return {buffer.data(), std::to_chars(buffer.data(), buffer.data() + buffer.size(), value).ptr};
}

inline bool is_layout(char32_t code) { return code == '\t' || code == '\n' || code == '\r'; }

/// Text for an XML element or a quoted attribute. What XML 1.0 cannot hold becomes U+FFFD.
inline std::string xml_text(std::string_view text) {
  std::string result;
  while (!text.empty()) {
    const char32_t code = take_code_point(text);
    if (code == '&' || code == '<' || code == '>') {
      result += code == '&' ? "&amp;" : (code == '<' ? "&lt;" : "&gt;");
    } else if (code == '"' || code == '\'') {
      result += code == '"' ? "&quot;" : "&apos;";
    } else if (is_layout(code)) {
      // A parser would turn the plain character in an attribute into a blank.
      result += "&#" + std::to_string(static_cast<int>(code)) + ';';
    } else {
      const bool forbidden = is_control(code) || code == 0xFFFE || code == 0xFFFF;
      append_utf8(result, forbidden ? replacement_character : code);
    }
  }
  return result;
}

/// One CSV field, quoted where needed. An apostrophe goes before text that a spreadsheet would
/// run as a formula or take for a number, so write numbers with `exact`.
inline std::string csv_text(std::string_view text) {
  std::string result;
  const std::size_t first = text.find_first_not_of(' ');
  if (first != std::string_view::npos &&
      (std::string_view("=+-@\t\r\n").find(text[first]) != std::string_view::npos ||
       looks_like_number(text))) {
    result += '\'';
  }
  const bool quoted = text.find_first_of(",;\"# \t\r\n") != std::string_view::npos;
  while (!text.empty()) {
    const char32_t code = take_code_point(text);
    if (code == '"') {
      result += '"';
    }
    append_utf8(result, is_control(code) && !is_layout(code) ? replacement_character : code);
  }
  return quoted ? '"' + result + '"' : result;
}

/// A JSON string, quotes included. Bytes that are not UTF-8 become U+FFFD.
inline std::string json_text(std::string_view text) {
  std::string result = "\"";
  while (!text.empty()) {
    const char32_t code = take_code_point(text);
    if (code == '"' || code == '\\') {
      result += '\\';
      append_utf8(result, code);
    } else if (is_layout(code)) {
      result += code == '\t' ? "\\t" : (code == '\n' ? "\\n" : "\\r");
    } else if (is_control(code) || code == 0x2028 || code == 0x2029) {
      result += "\\u";
      for (int shift = 12; shift >= 0; shift -= 4) {
        result += "0123456789abcdef"[(code >> shift) & 15U];
      }
    } else {
      append_utf8(result, code);
    }
  }
  return result + '"';
}

}  // namespace XDGFIT_DETAIL
