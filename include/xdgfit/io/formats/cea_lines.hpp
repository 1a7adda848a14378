// The lines of a database of NASA's CEA. Its numbers stand in fixed columns, and may touch.
#pragma once

#include <string>
#include <string_view>

#include "xdgfit/io/read/fields.hpp"

namespace XDGFIT_DETAIL {

inline constexpr std::size_t max_cea_bytes = std::size_t{1} << 26U;

class CeaLines : public Lines {
 public:
  /// `remedy` is for a line that does not keep to its columns.
  CeaLines(std::string_view file, std::string_view text, std::string_view remedy)
      : Lines(file, text), remedy_(remedy) {}

  /// Passes comments.
  bool next_line() {
    while (next()) {
      if (const char first = trimmed(line())[0]; first != '!' && first != '#') {
        return true;
      }
    }
    return false;
  }

  /// To the next line of a record.
  void go_on(std::string_view name) {
    require(next_line(), file(), ": the file ends inside the record of ", in_quotes(name),
            "; copy all of it");
  }

  void require_width(std::size_t width) const {
    require(line().size() >= width, here(), "the line ends before column ", width, "; ", remedy_);
  }

  [[nodiscard]] std::string_view field(std::size_t first, std::size_t width) const {
    return trimmed(line().substr(std::min(first, line().size()), width));
  }

  [[nodiscard]] double number_at(std::size_t first, std::size_t width) const {
    std::string text(field(first, width));
    if (const std::size_t at = lower(text).find_first_of("de");
        at != std::string::npos && at + 1 < text.size() && text[at + 1] == ' ') {
      text[at + 1] = '+';  // Fortran allows a blank for an exponent's sign
    }
    const auto value = parse_plain_number(text);
    require(value && std::isfinite(*value), here(), "columns ", first + 1, " to ", first + width,
            " hold ", in_quotes(text), ", which is no number; ", remedy_);
    return value.value_or(0);
  }

 private:
  std::string_view remedy_;
};

}  // namespace XDGFIT_DETAIL
