// From bytes to lines: encodings, line ends and the limits on both.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <string>
#include <string_view>
#include <utility>

#include "xdgfit/core/errors.hpp"
#include "xdgfit/io/utf8.hpp"

namespace XDGFIT_DETAIL {

inline constexpr std::size_t max_file_bytes = std::size_t{1} << 30U;
inline constexpr std::size_t max_line_bytes = std::size_t{1} << 20U;
inline constexpr std::size_t max_header_lines = 10'000;
inline constexpr std::size_t max_columns = 1000;
inline constexpr std::size_t max_rows = 20'000'000;
inline constexpr std::size_t max_values = 100'000'000;

inline bool is_digit(char c) { return c >= '0' && c <= '9'; }
inline bool is_blank(char c) { return c == ' ' || c == '\t' || c == '\f' || c == '\v'; }
inline char lower(char c) { return c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c; }
inline bool is_letter(char c) { return lower(c) >= 'a' && lower(c) <= 'z'; }

inline std::string lower(std::string_view text) {
  std::string result(text);
  for (char& c : result) {
    c = lower(c);
  }
  return result;
}

inline std::string_view trimmed(std::string_view text) {
  while (!text.empty() && is_blank(text.front())) {
    text.remove_prefix(1);
  }
  while (!text.empty() && is_blank(text.back())) {
    text.remove_suffix(1);
  }
  return text;
}

inline std::string in_quotes(std::string_view text) { return '"' + printable(text) + '"'; }

/// The start of a message about a line.
inline std::string at_line(std::string_view file, int line) {
  return message(file, ", line ", line, ": ");
}

/// UTF-16 or UTF-32 as UTF-8.
inline std::string from_wide_text(std::string_view file, std::string_view bytes, std::size_t width,
                                  bool big_endian) {
  require(bytes.size() % width == 0, file, ": the UTF-", 8 * width,
          " text ends inside a character; the file is cut short");
  const auto unit = [&](std::size_t at) {
    char32_t code = 0;
    for (std::size_t i = 0; i < width; ++i) {
      code =
          (code << 8U) | static_cast<unsigned char>(bytes[at + (big_endian ? i : width - 1 - i)]);
    }
    return code;
  };
  std::string text;
  text.reserve(bytes.size() / width);
  for (std::size_t at = 0; at < bytes.size(); at += width) {
    char32_t code = unit(at);
    if (code >> 10U == 0x36 && at + width < bytes.size() && unit(at + width) >> 10U == 0x37) {
      at += width;
      code = 0x10000 + ((code & 0x3FFU) << 10U) + (unit(at) & 0x3FFU);
    }
    append_utf8(text, is_character(code) ? code : replacement_character);
  }
  return text;
}

/// Replaces in place, with a text that is no longer.
inline void replace_all(std::string& text, std::string_view from, std::string_view to) {
  std::size_t in = text.find(from);
  if (in == std::string::npos) {
    return;
  }
  std::size_t out = in;
  while (in < text.size()) {
    if (text[in] == from[0] && text.compare(in, from.size(), from) == 0) {
      out += to.copy(text.data() + out, to.size());
      in += from.size();
    } else {
      text[out++] = text[in++];
    }
  }
  text.resize(out);
}

/// Names the formats that are known by their first bytes and are not read, with the way out.
inline void refuse_foreign_format(std::string_view file, std::string_view bytes) {
  constexpr std::string_view packed =
      "a workbook or a compressed file; unpack it, or save it as CSV";
  constexpr std::array<std::pair<std::string_view, std::string_view>, 10> formats{{
      {"PK\3\4", packed},
      {"\x1F\x8B", packed},
      {"\xD0\xCF\x11\xE0", packed},
      {"#!TDV", "binary Tecplot; save it as ASCII"},
      {"#!SZPLT", "binary Tecplot; save it as ASCII"},
      {"\x89HDF", "HDF5, as in CGNS, .athdf or FLASH; open it in ParaView and save it as .vtu"},
      {"CDF\1", "netCDF or Exodus; open it in ParaView and save it as .vtu"},
      {"CDF\2", "netCDF or Exodus; open it in ParaView and save it as .vtu"},
      {"\x93NUMPY", "a NumPy array; write it with numpy.savetxt"},
      {"XDGFITCP", "a checkpoint; open it with load_checkpoint"},
  }};
  for (const auto& [start, advice] : formats) {
    require(!bytes.starts_with(start), file, ": this is ", advice);
  }
}

/// The text of a file, with plain blanks, quotes and minus signs, and no byte-order marks. Names
/// and numbers are ASCII in every legacy code page, so such bytes pass as they are.
inline std::string decode_text(std::string_view file, std::string text) {
  using namespace std::string_view_literals;
  refuse_foreign_format(file, text);
  const auto zero = [&](std::size_t i) { return i < text.size() && text[i] == '\0'; };
  if (text.starts_with("\xFF\xFE\0\0"sv) || text.starts_with("\0\0\xFE\xFF"sv)) {
    text = from_wide_text(file, text, 4, zero(0));
  } else if (text.starts_with("\xFF\xFE") || (!zero(0) && zero(1) && !zero(2) && zero(3))) {
    text = from_wide_text(file, text, 2, false);
  } else if (text.starts_with("\xFE\xFF") || (zero(0) && !zero(1) && zero(2) && !zero(3))) {
    text = from_wide_text(file, text, 2, true);
  }
  if (text.ends_with('\x1A')) {
    text.pop_back();
  }
  replace_all(text, "\xEF\xBB\xBF", "");   // byte-order mark, also where files were joined
  replace_all(text, "\xE2\x80\x8B", "");   // zero-width space
  replace_all(text, "\xC2\xA0", " ");      // no-break space
  replace_all(text, "\xE2\x80\xAF", " ");  // narrow no-break space
  replace_all(text, "\xE2\x88\x92", "-");  // minus sign
  replace_all(text, "\xE2\x80\x9C", "\"");
  replace_all(text, "\xE2\x80\x9D", "\"");
  return text;
}

/// Walks through the lines of a text. They may end in LF, CR LF or CR.
class Lines {
 public:
  Lines(std::string_view file, std::string_view text) : file_(file), rest_(text) {}

  /// Moves to the next line that is not blank; false at the end.
  bool next() {
    while (!rest_.empty()) {
      const std::size_t most = std::min(rest_.size(), max_line_bytes + 1);
      std::size_t end = 0;
      while (end < most && rest_[end] != '\n' && rest_[end] != '\r' && rest_[end] != '\0') {
        ++end;
      }
      ++number_;
      if (end > max_line_bytes) {
        refuse(here(), "the line is longer than the limit of ", max_line_bytes, " bytes");
      }
      if (end < rest_.size() && rest_[end] == '\0') {
        refuse(here(), "there is a NUL byte, so the file is binary or damaged; save it as text");
      }
      line_ = rest_.substr(0, end);
      rest_.remove_prefix(end);
      rest_.remove_prefix(rest_.starts_with("\r\n") ? 2 : std::min<std::size_t>(1, rest_.size()));
      if (!trimmed(line_).empty()) {
        return true;
      }
    }
    line_ = {};
    return false;
  }

  /// Empty at the end of the text.
  [[nodiscard]] std::string_view line() const { return line_; }
  [[nodiscard]] int number() const { return number_; }
  [[nodiscard]] std::string_view file() const { return file_; }
  [[nodiscard]] std::string here() const { return at_line(file_, number_); }

 private:
  std::string_view file_;
  std::string_view rest_;
  std::string_view line_;
  int number_ = 0;
};

}  // namespace XDGFIT_DETAIL
