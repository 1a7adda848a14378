// From a block of rows to points: which row is a count, and which columns are x and y.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "xdgfit/core/vector.hpp"
#include "xdgfit/io/formats/outline_text.hpp"

namespace XDGFIT_DETAIL {

inline bool is_whole(double value) { return value == std::floor(value); }

/// Whether a first row lies far outside the box of the rest.
inline bool lies_apart(const OutlineRow& first, const List<OutlineRow>& rest) {
  std::array<double, 2> low{rest[0].values[0], rest[0].values[1]};
  std::array<double, 2> high = low;
  for (const OutlineRow& row : rest) {
    for (std::size_t d = 0; d < 2; ++d) {
      low[d] = std::min(low[d], row.values[d]);
      high[d] = std::max(high[d], row.values[d]);
    }
  }
  return std::max(first.values[0] - high[0], first.values[1] - high[1]) >
         1.5 * std::max(high[0] - low[0], high[1] - low[1]);
}

/// Removes the first row if it is no point: the domain of MSES, the two counts of Lednicer, the
/// numbers of rows and columns, or a title such as "64 212 modified".
inline void drop_heading_row(std::string_view file, List<OutlineBlock>& blocks) {
  constexpr int beyond_chance = 8;  // a polygon with fewer corners may start at its own count
  List<OutlineRow> rest;
  for (const OutlineBlock& block : blocks) {
    rest.insert(rest.end(), block.rows.begin() + (&block == blocks.data() ? 1 : 0),
                block.rows.end());
  }
  const OutlineRow first = blocks[0].rows[0];
  const std::vector<double>& head = first.values;
  if (rest.count() < 2 || head == rest.back().values) {
    return;
  }
  const auto width = static_cast<double>(rest[0].values.size());
  bool heading = head.size() >= 4 && width == 2;
  if (head.size() == 2 && is_whole(head[0]) && is_whole(head[1]) && head[0] >= 2 && head[1] >= 1) {
    const bool apart = width != 2 || lies_apart(first, rest);
    const bool two_counts = head[1] >= 2 && head[0] + head[1] == rest.count();
    const bool one_count = head[0] == rest.count() && (head[1] == width || head[1] == 1);
    heading = (apart && (two_counts || one_count || first.remark)) ||
              (two_counts && rest[0].values == rest[static_cast<int>(head[0])].values) ||
              (one_count && head[1] == width && rest.count() >= beyond_chance);
    require(heading || !apart || rest.count() <= 4, at_line(file, first.line), head[0], " and ",
            head[1], " lie far from the outline, but do not count the ", rest.count(),
            " points that follow; mend the line, or start it with #");
  }
  if (heading) {
    blocks[0].rows.erase(blocks[0].rows.begin());
    std::erase_if(blocks, [](const OutlineBlock& block) { return block.rows.empty(); });
  }
}

/// The columns that may be coordinates. Past two, those that are constant or count the rows are
/// not.
inline std::vector<std::size_t> varying_columns(const List<OutlineRow>& rows,
                                                std::vector<std::size_t> columns) {
  const auto drop = [&](std::size_t c, double step) {
    const auto breaks = [&](const OutlineRow& a, const OutlineRow& b) {
      return b.values[c] - a.values[c] != step;
    };
    if (columns.size() > 2 && std::adjacent_find(rows.begin(), rows.end(), breaks) == rows.end()) {
      std::erase(columns, c);
    }
  };
  for (const double step : {0.0, 1.0}) {
    for (std::size_t c = 0; c < rows[0].values.size(); ++c) {
      drop(c, step);
    }
  }
  return columns;
}

/// The columns along and across the body.
inline std::array<std::size_t, 2> coordinate_columns(const std::string& where,
                                                     const List<OutlineRow>& rows,
                                                     const std::vector<std::string>& names) {
  std::vector<std::size_t> all;
  std::vector<std::size_t> named;
  const auto axis = [&](std::size_t c) {
    return c < names.size() ? axis_in(names[c]) : NamedAxis{};
  };
  for (std::size_t c = 0; c < rows[0].values.size(); ++c) {
    all.push_back(c);
    if (axis(c).letter != 0) {
      named.push_back(c);
    }
  }
  const std::vector<std::size_t> found = varying_columns(rows, named.size() >= 2 ? named : all);
  require(found.size() == 2, where, found.size(),
          " columns may be coordinates; name the columns, with x and y for two and \"-\" for the "
          "rest, or x,yu,yl for two surfaces");
  const NamedAxis a = axis(found[0]);
  const NamedAxis b = axis(found[1]);
  require(a.unit.empty() || b.unit.empty() || a.unit == b.unit, where, "one coordinate is in ",
          a.unit, " and the other in ", b.unit, "; give both in one unit");
  for (const std::size_t c : found) {
    if (c < names.size() && is_width(names[c])) {
      refuse(where, in_quotes(names[c]),
             " may be the whole width or half of it; give the distance "
             "from the axis, and name it r");
    }
  }
  const bool swapped = a.letter != 'x' && (b.letter == 'x' || (a.letter == 'r' && b.letter != 'y'));
  return {found[swapped ? 1 : 0], found[swapped ? 0 : 1]};
}

/// The pairs of columns of a table that has both surfaces side by side, as NACA's reports do: a
/// station with two ordinates, or two of each. None for other tables.
inline std::vector<std::array<std::size_t, 2>> surface_columns(
    const std::string& where, const std::vector<std::string>& names) {
  std::vector<std::size_t> upper;
  std::vector<std::size_t> lower;
  for (std::size_t c = 0; c < names.size(); ++c) {
    if (const int surface = surface_in(names[c]); surface != 0) {
      (surface > 0 ? upper : lower).push_back(c);
    }
  }
  if (upper.empty() || lower.empty()) {
    return {};
  }
  if (names.size() == 3 && upper.size() + lower.size() == 2 && surface_in(names[0]) == 0) {
    return {{0, upper[0]}, {0, lower[0]}};
  }
  require(
      upper.size() == 2 && lower.size() == 2, where,
      "the columns of the two surfaces are unclear; name them x,yu,yl or xu,yu,xl,yl, with \"-\" "
      "for the rest");
  return {{upper[0], upper[1]}, {lower[0], lower[1]}};
}

/// Points that follow each other in a file.
struct OutlinePart {
  List<Point<2>> points;
  int line;
};

/// Whether an outline is complete and another begins at `next`. `set_off` tells of an empty line
/// or a comment there.
inline bool ends_before(const List<Point<2>>& points, double size, const Point<2>& next,
                        bool set_off) {
  constexpr double open_edge = 0.05;  // of the size
  const double gap = norm(points.back() - points[0]);
  constexpr double nearly_all = 0.9;  // a second surface starts with such a leap back to the nose
  return points.count() >= 4 &&
         norm(points.back() - points[points.count() - 2]) < nearly_all * size &&
         norm(next - points.back()) > gap && (gap == 0 || (set_off && gap < open_edge * size));
}

inline void append_parts(const List<OutlineRow>& rows, std::size_t x, std::size_t y,
                         List<OutlinePart>& parts) {
  double size = 0;
  for (int i = 0; i < rows.count(); ++i) {
    const Point<2> point{rows[i].values[x] + 0.0, rows[i].values[y] + 0.0};  // -0 becomes 0
    const bool set_off =
        i > 1 && rows[i].line - rows[i - 1].line > rows[i - 1].line - rows[i - 2].line;
    if (i == 0 ||
        (i + 3 <= rows.count() && ends_before(parts.back().points, size, point, set_off))) {
      parts.push_back({{}, rows[i].line});
      size = 0;
    }
    parts.back().points.push_back(point);
    size = std::max(size, norm(point - parts.back().points[0]));
  }
}

inline void append_parts(std::string_view file, const OutlineBlock& block,
                         const ReadOptions& options, List<OutlinePart>& parts) {
  const std::string where = at_line(file, block.rows[0].line);
  const std::size_t width = block.rows[0].values.size();
  for (const OutlineRow& row : block.rows) {
    if (row.values.size() != width) {
      refuse(at_line(file, row.line), "the row has ", row.values.size(), " numbers, and line ",
             block.rows[0].line, " has ", width,
             "; mend the one that is no point, or start it with #");
    }
  }
  require(options.columns.empty() || options.columns.size() == width, where, "there are ", width,
          " columns, but ", options.columns.size(),
          " names were given; name every column, with \"-\" for those to skip");
  std::vector<std::string> names = options.columns.empty() ? block.names : options.columns;
  names.resize(names.size() == width ? width : 0);
  std::vector<std::array<std::size_t, 2>> pairs = surface_columns(where, names);
  if (pairs.empty()) {
    pairs.push_back(coordinate_columns(where, block.rows, names));
  }
  for (const auto& [x, y] : pairs) {
    append_parts(block.rows, x, y, parts);
  }
}

}  // namespace XDGFIT_DETAIL
