// SPARTA's surface files: lines in 2D and triangles in 3D. Their corners are numbers in a section
// of points, or coordinates. A type may stand before the corners, and other values behind them.
#pragma once

#include <algorithm>
#include <array>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "xdgfit/core/storage/list.hpp"
#include "xdgfit/core/vector.hpp"
#include "xdgfit/io/read/fields.hpp"
#include "xdgfit/io/read/table.hpp"

namespace XDGFIT_DETAIL {

inline Fields sparta_words(std::string_view line) {
  return split(line.substr(0, line.find('#')), ' ');
}

/// The counts by their keywords. It leaves `lines` on the first line of another kind.
inline std::map<std::string, double> sparta_header(Lines& lines) {
  std::map<std::string, double> counts;
  for (bool title = true; lines.next(); title = false) {
    const Fields words = sparta_words(lines.line());
    const std::string key = words.size() == 2 ? lower(words[1]) : "";
    const auto count = words.empty() ? std::nullopt : parse_plain_number(words[0]);
    if (count && (key == "points" || key == "lines" || key == "triangles" || key == "files")) {
      counts[key] = *count;
    } else if (!title && !words.empty()) {
      break;
    }
  }
  return counts;
}

inline bool is_sparta(std::string_view file, std::string_view text) {
  Lines lines(file, text);
  const std::map<std::string, double> counts = sparta_header(lines);
  return (counts.contains("lines") || counts.contains("triangles")) &&
         sparta_words(lines.line()).size() <= 1;
}

template <int D>
  requires(D == 2 || D == 3)
class SpartaReader {
  static constexpr std::size_t n_corners = D;
  static constexpr std::string_view section = D == 2 ? "lines" : "triangles";

 public:
  using Place = std::array<double, n_corners>;

  struct Element {
    std::array<Place, n_corners> corners;
    int line;
  };

  SpartaReader(std::string_view file, std::string_view text, std::size_t most_elements)
      : lines_(file, text), counts_(sparta_header(lines_)), limit_(most_elements) {}

  /// Throws InputError with the line and the cause.
  std::vector<Element> elements() && {
    require(!counts_.contains("files"), lines_.file(),
            ": this is the base of a set of SPARTA files; let write_surf make a single one");
    require(counts_.contains(std::string(section)), lines_.file(), ": this SPARTA surface has ",
            D == 2 ? "triangles; read it with read_body_3d" : "lines; read it with read_body");
    while (!lines_.line().empty()) {
      read_section();
    }
    require(!rows_.empty(), lines_.file(), ": there is no section of ", section,
            "; copy all of the file");
    // Only the command that reads the file says whether there is a type. The wrong guess gives
    // corners that do not exist, or elements that do not meet.
    const std::vector<Element> plain = with_corners_from(1);
    const std::vector<Element> typed = with_corners_from(2);
    if (plain.size() < rows_.size() && typed.size() < rows_.size()) {
      refuse(at_line(lines_.file(), rows_[std::max(plain.size(), typed.size())].line),
             "the row names no ", D, " different corners; give its number, and then ",
             points_.empty() ? "their coordinates"
                             : message("numbers of points from 1 to ", points_.size()));
    }
    return loose_ends(typed) < loose_ends(plain) ? typed : plain;
  }

 private:
  struct Row {
    std::vector<double> values;
    int line;
  };

  // To the next line that is no comment.
  Fields next_words() {
    while (lines_.next() && sparta_words(lines_.line()).empty()) {
    }
    return sparta_words(lines_.line());
  }

  void read_section() {
    const std::string name = lower(sparta_words(lines_.line())[0]);
    std::vector<Row>& rows = name == "points" ? points_ : rows_;
    require((name == "points" || name == section) && counts_.contains(name) && rows.empty(),
            lines_.here(), in_quotes(trimmed(lines_.line())),
            " starts no section that the header counts; mend the counts, or the line");
    const std::size_t count = checked_count(message(lines_.file(), ": "), "the count of " + name,
                                            counts_[name], (name == section ? 1 : D) * limit_);
    while (rows.size() < count) {
      Row row{{}, 0};
      for (const std::string_view word : next_words()) {
        const std::optional<double> value = parse_plain_number(word);
        if (!value || !std::isfinite(*value)) {
          refuse(lines_.here(), in_quotes(word), " is no finite number, and only ", rows.size(),
                 " of the ", count, " ", name, " are read; mend the line, or the count");
        }
        row.values.push_back(*value);
      }
      if (row.values.empty()) {
        refuse(lines_.file(), ": the file ends after ", rows.size(), " of its ", count, " ", name,
               "; copy all of it");
      }
      const std::size_t width =
          name == "points" ? 1 + D : (rows.empty() ? row : rows[0]).values.size();
      if (row.values.size() != width) {
        refuse(lines_.here(), "the row has ", row.values.size(), " numbers; give ", width);
      }
      row.line = lines_.number();
      rows.push_back(std::move(row));
    }
    next_words();
  }

  // Stops at the first row that has no corners there.
  [[nodiscard]] std::vector<Element> with_corners_from(std::size_t first) const {
    const std::size_t width = points_.empty() ? n_corners : 1;
    std::vector<Element> elements;
    for (const Row& row : rows_) {
      Element element{{}, row.line};
      for (std::size_t k = 0; k < n_corners; ++k) {
        if (first + (k + 1) * width > row.values.size()) {
          return elements;
        }
        const double* given = &row.values[first + k * width];
        if (!points_.empty()) {
          if (*given < 1 || *given > static_cast<double>(points_.size()) ||
              *given != std::floor(*given)) {
            return elements;
          }
          given = &points_[static_cast<std::size_t>(*given) - 1].values[1];
        }
        std::copy_n(given, D, element.corners[k].begin());
      }
      if (D == 2 && element.corners[0] == element.corners[1]) {
        return elements;
      }
      elements.push_back(element);
    }
    return elements;
  }

  // The ends of lines, or the edges of triangles, that no other one meets the opposite way.
  [[nodiscard]] double loose_ends(const std::vector<Element>& elements) const {
    if (elements.size() < rows_.size()) {
      return HUGE_VAL;
    }
    std::map<std::pair<Place, Place>, int> surplus;
    for (const Element& element : elements) {
      for (std::size_t k = 0; k < n_corners; ++k) {
        const Place& from = element.corners[k];
        const Place& to = element.corners[(k + D - 2) % n_corners];
        surplus[std::minmax(from, to)] += (D == 2 ? k == 0 : from < to) ? 1 : -1;
      }
    }
    double sum = 0;
    for (const auto& [place, count] : surplus) {
      sum += std::abs(count);
    }
    return sum;
  }

  Lines lines_;
  std::map<std::string, double> counts_;
  std::size_t limit_;
  std::vector<Row> points_;
  std::vector<Row> rows_;
};

}  // namespace XDGFIT_DETAIL
