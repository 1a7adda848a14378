// The points in the file of a body, told from its titles, counts and notes.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "xdgfit/core/storage/list.hpp"
#include "xdgfit/io/formats/table_header.hpp"
#include "xdgfit/io/read/outline_names.hpp"
#include "xdgfit/io/read_options.hpp"

namespace XDGFIT_DETAIL {

inline constexpr std::size_t max_outline_bytes = std::size_t{1} << 26U;
inline constexpr int max_outline_points = 100'000;
inline constexpr std::size_t max_outline_columns = 20;

struct OutlineRow {
  std::vector<double> values;
  int line = 0;
  bool remark = false;  ///< Whether words follow the numbers.
};

/// Rows with no text between them.
struct OutlineBlock {
  List<OutlineRow> rows{};
  std::vector<std::string> names{};  ///< Of the columns, if a line above may give them.
};

class OutlineText {
 public:
  OutlineText(std::string_view file, std::string_view text, const ReadOptions& options)
      : lines_(file, text), numbers_(options.decimal_mark) {}

  /// Without camber and chord lines.
  List<OutlineBlock> blocks() && {
    for (bool first = true; lines_.next(); first = false) {
      const std::string_view line = lines_.line();
      if (line.find_first_not_of(" \t,;\"") == std::string_view::npos) {
        continue;
      }
      if (comment_mark(line) > 0) {
        remember();
      } else if (!read_row(first)) {
        remember();
        open_ = false;
      }
    }
    numbers_.require_certain(lines_.file(), separator_);
    std::erase_if(blocks_, [](const OutlineBlock& block) { return block.rows.empty(); });
    require(!blocks_.empty(), lines_.file(), ": there is no line with the two numbers of a point");
    return std::move(blocks_);
  }

 private:
  static constexpr std::string_view damaged =
      " is neither a point nor a note; mend it, or start it with #";

  static bool has_word(std::string_view text) {
    const auto letter = [](char c) {
      return is_letter(c) || static_cast<unsigned char>(c) >= 0x80;
    };
    return std::adjacent_find(text.begin(), text.end(),
                              [&](char a, char b) { return letter(a) && letter(b); }) != text.end();
  }

  // For a line where a point belongs. Between blanks, a note such as "March 2005" has this shape
  // too.
  static void refuse_damaged(const Lines& line, char separator, std::size_t width) {
    const Fields fields = split(row_text(line.line()), separator);
    require(separator == ' ' || comment_mark(line.line()) > 0 || fields.size() != width ||
                std::none_of(fields.begin(), fields.end(), looks_like_number),
            line.here(), in_quotes(trimmed(line.line())), damaged);
  }

  void remember() {
    constexpr std::size_t kept = 3;  // a label, the names and their units
    if (above_.size() == kept) {
      above_.erase(above_.begin());
    }
    above_.push_back(lines_);
  }

  // Returns whether the line holds a point, perhaps with a remark behind it.
  bool read_row(bool first) {
    const std::string_view text = row_text(lines_.line());
    const char separator = row_shape(text).separator;
    Fields fields = split(text, separator);
    std::erase(fields, std::string_view());
    const auto end = std::find_if_not(fields.begin(), fields.end(), looks_like_number);
    const auto n = static_cast<std::size_t>(end - fields.begin());
    const bool remark = end != fields.end();
    if (n < 2) {
      // A damaged point must not pass for a note. A title may be a mere number.
      const bool numeric = std::any_of(fields.begin(), fields.end(), looks_like_number) ||
                           (open_ && !fields.empty() && is_digit(fields.back().back()));
      require(!numeric || has_word(text) || first || (!open_ && (!remark || !blocks_.empty())) ||
                  is_date(text),
              lines_.here(), in_quotes(trimmed(text)), damaged);
      if (open_ && !blocks_.back().rows.empty()) {
        refuse_damaged(lines_, separator_, blocks_.back().rows.back().values.size());
      }
      return false;
    }
    if (remark && !open_ && !point_follows(n)) {
      return false;
    }
    if (remark && is_digit((*end)[0])) {
      refuse(lines_.here(), in_quotes(*end), " is not a number");
    }
    require(n <= max_outline_columns && ++n_rows_ <= max_outline_points, lines_.here(),
            "the outline is past the limit of ", max_outline_points, " points or ",
            max_outline_columns, " columns");
    OutlineRow row{{}, lines_.number(), remark};
    for (std::size_t i = 0; i < n; ++i) {
      row.values.push_back(numbers_.read(fields[i], lines_).value_or(NAN));
      require(std::isfinite(row.values.back()), lines_.here(), in_quotes(fields[i]),
              " is not a finite number");
    }
    separator_ = separator;
    add(std::move(row));
    return true;
  }

  // Whether the next line has n numbers too. Below an outline they must stand alone, since notes
  // quote points.
  [[nodiscard]] bool point_follows(std::size_t n) const {
    Lines ahead = lines_;
    while (ahead.next() && comment_mark(ahead.line()) > 0) {
    }
    const RowShape shape = row_shape(row_text(ahead.line()));
    return std::cmp_equal(shape.numbers, n) && (shape.words == 0 || blocks_.empty());
  }

  static bool is_date(std::string_view text) {
    text = trimmed(text);
    return std::ranges::any_of(std::string_view("/-."), [&](char mark) {
      return text.find_first_not_of(std::string("0123456789") + mark) == std::string_view::npos &&
             std::count(text.begin(), text.end(), mark) == 2;
    });
  }

  void add(OutlineRow row) {
    // MSES and JavaFoil write these points between two elements.
    if (row.values == std::vector{999.0, 999.0} || row.values == std::vector{9999.9, 9999.9}) {
      open_ = false;
      return;
    }
    if (!std::exchange(open_, true)) {
      start_block(row.values.size());
    }
    above_.clear();
    if (!skipped_) {
      blocks_.back().rows.push_back(std::move(row));
    }
  }

  void start_block(std::size_t width) {
    OutlineBlock block{{}, blocks_.empty() ? std::vector<std::string>() : blocks_.back().names};
    skipped_ = false;
    int most_known = 1;  // a title such as "Clark X" has one
    for (const Lines& line : above_) {
      if (most_known > 1) {
        refuse_damaged(line, separator_, width);
      }
      const std::string text = lower(line.line());
      for (const std::string_view label : {"camber line", "chord line", "mean line"}) {
        skipped_ |= !blocks_.empty() && text.find(label) != std::string::npos;
      }
      for (const char separator : separators) {
        const std::optional<Header> header = as_header(line, separator);
        if (header && header->names.size() == width) {
          const auto known =
              static_cast<int>(std::ranges::count_if(header->names, is_outline_name));
          if (known > most_known) {
            most_known = known;
            block.names = {header->names.begin(), header->names.end()};
          }
        }
      }
    }
    blocks_.push_back(std::move(block));
  }

  Lines lines_;
  NumberReader numbers_;
  char separator_ = ' ';
  std::vector<Lines> above_;
  List<OutlineBlock> blocks_;
  int n_rows_ = 0;
  bool open_ = false;     // whether the line before held a point
  bool skipped_ = false;  // whether the block is no part of the outline
};

}  // namespace XDGFIT_DETAIL
