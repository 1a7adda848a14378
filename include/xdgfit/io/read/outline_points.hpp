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

/// Removes the first row if it is no point: the domain of MSES, the two counts of Lednicer, or the
/// numbers of rows and columns.
inline void drop_heading_row(std::string_view file, List<OutlineBlock>& blocks) {
  List<OutlineRow> rest;
  for (const OutlineBlock& block : blocks) {
    rest.insert(rest.end(), block.rows.begin() + (&block == blocks.data() ? 1 : 0),
                block.rows.end());
  }
  if (rest.empty()) {
    return;
  }
  const OutlineRow first = blocks[0].rows[0];
  const std::vector<double>& head = first.values;
  const auto width = static_cast<double>(rest[0].values.size());
  bool heading = head.size() >= 4 && width == 2;
  if (head.size() == 2 && is_whole(head[0]) && is_whole(head[1]) && head[0] >= 2 && head[1] >= 1) {
    std::array<double, 2> low{rest[0].values[0], rest[0].values[1]};
    std::array<double, 2> high = low;
    for (const OutlineRow& row : rest) {
      for (std::size_t d = 0; d < 2; ++d) {
        low[d] = std::min(low[d], row.values[d]);
        high[d] = std::max(high[d], row.values[d]);
      }
    }
    // A point of the outline has others about it.
    const double size = std::max(high[0] - low[0], high[1] - low[1]);
    const bool apart =
        std::max(head[0] - high[0], head[1] - high[1]) > 2 * size && rest.count() > 4;
    const bool closes = head == rest.back().values;
    heading = !closes && (head[0] + head[1] == rest.count() ||
                          (head[0] == rest.count() && (head[1] == width || head[1] == 1)));
    require(heading || closes || !apart, at_line(file, first.line), head[0], " and ", head[1],
            " lie far from the outline, but do not count the ", rest.count(),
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
  require(
      found.size() == 2, where, found.size(),
      " columns may be coordinates; name the columns, with x and y for two and \"-\" for the rest");
  const NamedAxis a = axis(found[0]);
  const NamedAxis b = axis(found[1]);
  require(a.unit.empty() || b.unit.empty() || a.unit == b.unit, where, "one coordinate is in ",
          a.unit, " and the other in ", b.unit, "; give both in one unit");
  const bool swapped = a.letter != 'x' && (b.letter == 'x' || (a.letter == 'r' && b.letter == 'z'));
  return {found[swapped ? 1 : 0], found[swapped ? 0 : 1]};
}

inline List<Point<2>> block_points(std::string_view file, const OutlineBlock& block,
                                   const ReadOptions& options) {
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
  const auto [x, y] = coordinate_columns(where, block.rows,
                                         options.columns.empty() ? block.names : options.columns);
  List<Point<2>> points;
  for (const OutlineRow& row : block.rows) {
    points.push_back({row.values[x] + 0.0, row.values[y] + 0.0});  // -0 becomes 0
  }
  return points;
}

}  // namespace XDGFIT_DETAIL
