// The words and arrays of a legacy VTK file. Binary arrays are big-endian.
#pragma once

#include <algorithm>
#include <array>
#include <charconv>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "xdgfit/io/formats/binary_numbers.hpp"
#include "xdgfit/io/formats/vtk/vtk_data.hpp"

namespace XDGFIT_DETAIL {

inline std::optional<NumberType> legacy_number_type(std::string_view name) {
  using enum NumberType::Kind;
  constexpr std::array<std::pair<std::string_view, NumberType>, 10> types{{
      {"float", {real, 4, true}},
      {"double", {real, 8, true}},
      {"char signed_char vtktypeint8", {integer, 1, true}},
      {"short vtktypeint16", {integer, 2, true}},
      {"int vtkidtype vtktypeint32", {integer, 4, true}},
      {"long vtktypeint64", {integer, 8, true}},
      {"unsigned_char vtktypeuint8", {natural, 1, true}},
      {"unsigned_short vtktypeuint16", {natural, 2, true}},
      {"unsigned_int vtktypeuint32", {natural, 4, true}},
      {"unsigned_long vtktypeuint64", {natural, 8, true}},
  }};
  for (const auto& [names, type] : types) {
    if (is_listed(name, names)) {
      return type;
    }
  }
  return std::nullopt;
}

class LegacyStream {
 public:
  LegacyStream(std::string where, std::string_view bytes) : where_(std::move(where)), rest_(bytes) {
    line();
    line();  // the title
    const std::string form = keyword();
    require(form == "ascii" || form == "binary", where_, "the third line is ", in_quotes(form),
            ", not ASCII or BINARY; the file is damaged");
    binary_ = form == "binary";
  }

  [[nodiscard]] const std::string& where() const { return where_; }
  [[nodiscard]] bool binary() const { return binary_; }
  std::string keyword() { return lower(take_word(rest_)); }

  /// Passes the keyword if it comes next.
  bool passes(std::string_view word) {
    std::string_view ahead = rest_;
    const std::string_view next = take_word(ahead);
    const bool found = next.size() == word.size() && lower(next) == word;
    rest_ = found ? ahead : rest_;
    return found;
  }

  /// The rest of the line.
  std::string_view line() {
    const std::string_view text = rest_.substr(0, rest_.find_first_of("\r\n"));
    rest_.remove_prefix(text.size());
    rest_.remove_prefix(rest_.starts_with("\r\n") ? 2 : std::min<std::size_t>(1, rest_.size()));
    return trimmed(text);
  }

  /// A blank in a name is written "%20".
  std::string name() {
    std::string result;
    for (std::string_view word = take_word(rest_); !word.empty();) {
      unsigned code = 0;
      const bool coded = word.size() >= 3 && word[0] == '%' &&
                         std::from_chars(&word[1], &word[2] + 1, code, 16).ptr == &word[2] + 1;
      result += coded ? static_cast<char>(code) : word[0];
      word.remove_prefix(coded ? 3 : 1);
    }
    return result;
  }

  template <std::size_t N>
  std::array<double, N> numbers(std::string_view what) {
    std::array<double, N> result{};
    std::copy_n(take_numbers(where_, what, rest_, N).begin(), N, result.begin());
    return result;
  }

  std::size_t count(std::string_view what, std::size_t limit = max_values) {
    return checked_count(where_, message("the size of ", in_quotes(what)), numbers<1>(what)[0],
                         limit);
  }

  /// The array that follows the current line. It is empty unless its type is one of numbers.
  VtkArray array(std::string name, const std::string& type, std::size_t tuples,
                 std::size_t components, bool at_line_start = false) {
    const std::size_t n = budget_.take(where_, tuples, components);
    if (!at_line_start) {
      line();
    }
    VtkArray result{std::move(name), components};
    const std::optional<NumberType> number = legacy_number_type(type);
    if (type == "string" || type == "utf8_string") {
      skip_strings(result.name, n);
    } else if (type == "bit" && binary_) {
      bytes(result.name, (n + 7) / 8);
    } else {
      require(number || type == "bit", where_, in_quotes(result.name), " has the type ",
              in_quotes(type), ", which is not read; export the file without it");
      result.values = binary_ ? number->all(bytes(result.name, n * number->size))
                              : take_numbers(where_, result.name, rest_, n);
    }
    skip_metadata(components);
    return result;
  }

 private:
  std::string_view bytes(std::string_view name, std::size_t n) {
    require(n <= rest_.size(), where_, "the file ends inside ", in_quotes(name), "; copy it again");
    return std::exchange(rest_, rest_.substr(n)).substr(0, n);
  }

  // In a binary file the first two bits tell how many bytes hold a string's length.
  void skip_strings(std::string_view name, std::size_t n) {
    for (std::size_t i = 0; i < n; ++i) {
      require(!rest_.empty(), where_, "the file ends inside ", in_quotes(name), "; copy it again");
      if (!binary_) {
        line();
        continue;
      }
      const std::size_t size = std::size_t{8} >> (static_cast<unsigned char>(rest_[0]) >> 6U);
      std::string field(bytes(name, size));
      field[0] = static_cast<char>(static_cast<unsigned char>(field[0]) & 0x3FU);
      const double length = NumberType{NumberType::Kind::natural, size, true}(field);
      bytes(name, checked_count(where_, "the length of a string", length, max_file_bytes));
    }
  }

  // It ends with an empty line. The line of a component without a name is empty too.
  void skip_metadata(std::size_t components) {
    if (!passes("metadata")) {
      return;
    }
    line();
    for (std::string_view text = line(); !text.empty(); text = line()) {
      for (std::size_t k = 0; k < components && lower(text) == "component_names"; ++k) {
        line();
      }
    }
  }

  std::string where_;
  std::string_view rest_;
  bool binary_ = false;
  ValueBudget budget_;
};

}  // namespace XDGFIT_DETAIL
