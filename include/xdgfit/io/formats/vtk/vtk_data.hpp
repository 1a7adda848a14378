// What VTK's formats share: a mesh with arrays, and the table of its points or of its cells.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "xdgfit/io/read/column_index.hpp"
#include "xdgfit/io/read/numbers.hpp"

namespace XDGFIT_DETAIL {

inline bool is_space(char c) { return is_blank(c) || c == '\n' || c == '\r'; }

/// Removes the next word from a text; empty at its end.
inline std::string_view take_word(std::string_view& text) {
  while (!text.empty() && is_space(text[0])) {
    text.remove_prefix(1);
  }
  std::size_t n = 0;
  while (n < text.size() && !is_space(text[n])) {
    ++n;
  }
  return std::exchange(text, text.substr(n)).substr(0, n);
}

inline std::vector<double> take_numbers(std::string_view where, std::string_view name,
                                        std::string_view& text, std::size_t count) {
  std::vector<double> values;
  while (values.size() < count) {
    const std::string_view word = take_word(text);
    const std::optional<double> value = parse_plain_number(word);
    if (!value) {
      refuse(where, in_quotes(name), " has ", word.empty() ? "its end" : in_quotes(word), " after ",
             values.size(), " of its ", count, " numbers; the file is cut short or damaged");
    }
    values.push_back(*value);
  }
  return values;
}

struct VtkArray {
  std::string name;
  std::size_t components = 1;
  std::vector<double> values{};
};

struct VtkPiece {
  using Place = std::array<double, 3>;

  bool structured = false;
  std::array<std::size_t, 3> nodes{1, 1, 1};  ///< Along each axis, if it is structured.
  /// The points are listed, or lie on the lines of `axes`, or else are evenly spaced.
  std::vector<double> points{};
  std::array<std::vector<double>, 3> axes{};
  Place origin{};
  Place first_index{};
  Place spacing{1, 1, 1};
  std::array<double, 9> direction{1, 0, 0, 0, 1, 0, 0, 0, 1};
  /// Unless it is structured: the cells' points, and where each cell's end.
  std::vector<double> connectivity{};
  std::vector<double> ends{};
  std::vector<VtkArray> point_arrays{};
  std::vector<VtkArray> cell_arrays{};

  [[nodiscard]] std::size_t n_points() const {
    return structured ? nodes[0] * nodes[1] * nodes[2] : points.size() / 3;
  }
  [[nodiscard]] std::size_t cells_along(std::size_t d) const {
    return nodes[d] > 1 ? nodes[d] - 1 : nodes[d];
  }
  [[nodiscard]] std::size_t n_cells() const {
    return structured ? cells_along(0) * cells_along(1) * cells_along(2) : ends.size();
  }

  void set_nodes(std::string_view where, const Place& counts) {
    checked_count(where, "the number of points", counts[0] * counts[1] * counts[2], max_rows);
    for (std::size_t d = 0; d < 3; ++d) {
      nodes[d] = checked_count(where, "the number of points along an axis", counts[d], max_rows);
    }
    structured = true;
  }

  /// From the first and the last index along each axis.
  void set_extent(std::string_view where, const std::array<double, 6>& extent) {
    set_nodes(where,
              {extent[1] - extent[0] + 1, extent[3] - extent[2] + 1, extent[5] - extent[4] + 1});
    first_index = {extent[0], extent[2], extent[4]};
  }

  [[nodiscard]] Place point(std::size_t i) const {
    if (!points.empty()) {
      return {points[3 * i], points[3 * i + 1], points[3 * i + 2]};
    }
    const std::array<std::size_t, 3> index{i % nodes[0], i / nodes[0] % nodes[1],
                                           i / nodes[0] / nodes[1]};
    Place x = origin;
    for (std::size_t d = 0; d < 3; ++d) {
      const double along = axes[d].empty()
                               ? (first_index[d] + static_cast<double>(index[d])) * spacing[d]
                               : axes[d][index[d]];
      for (std::size_t k = 0; k < 3; ++k) {
        x[k] += direction[3 * k + d] * along;
      }
    }
    return x;
  }

  /// The mean of a cell's points.
  [[nodiscard]] Place centre(std::string_view where, std::size_t cell) const {
    Place sum{};
    double count = 0;
    const auto add = [&](std::size_t i) {
      const Place x = point(i);
      sum = {sum[0] + x[0], sum[1] + x[1], sum[2] + x[2]};
      ++count;
    };
    if (structured) {
      const std::array<std::size_t, 3> index{cell % cells_along(0),
                                             cell / cells_along(0) % cells_along(1),
                                             cell / cells_along(0) / cells_along(1)};
      for (std::size_t corner = 0; corner < 8; ++corner) {
        const auto at = [&](std::size_t d) {
          return std::min(index[d] + ((corner >> d) & 1U), nodes[d] - 1);
        };
        add(at(0) + nodes[0] * (at(1) + nodes[1] * at(2)));
      }
    } else {
      const std::size_t end =
          checked_count(where, "a cell's offset", ends[cell], connectivity.size());
      const double begin = cell == 0 ? 0 : ends[cell - 1];
      for (std::size_t k = checked_count(where, "a cell's offset", begin, end); k < end; ++k) {
        add(checked_count(where, "a cell's point", connectivity[k], n_points() - 1));
      }
    }
    return {sum[0] / count, sum[1] / count, sum[2] / count};
  }
};

/// Counts the numbers of a file against the limit, before they take memory.
class ValueBudget {
 public:
  std::size_t take(std::string_view where, std::size_t tuples, std::size_t components) {
    require(components == 0 || tuples <= left_ / components, where,
            "the arrays are past the limit of ", max_values, " values; export fewer of them");
    left_ -= tuples * components;
    return tuples * components;
  }

 private:
  std::size_t left_ = max_values;
};

/// A table without rows. Its columns are named as ParaView names them.
inline Table vtk_columns(const std::string& file, const VtkPiece& piece, bool cells) {
  Table table{.file = file,
              .columns = {{"Points:0"}, {"Points:1"}, {"Points:2"}},
              .named = true,
              .row_word = cells ? "cell" : "point",
              .one_snapshot = true};
  for (const VtkArray& array : cells ? piece.cell_arrays : piece.point_arrays) {
    require(table.columns.size() + array.components <= max_columns, table.at_header(),
            "the arrays are past the limit of ", max_columns, " components; export fewer of them");
    for (std::size_t k = 0; k < array.components; ++k) {
      table.columns.push_back({array.components == 1 ? array.name : message(array.name, ":", k)});
    }
  }
  return table;
}

/// The cells' values are the solver's own, so they count unless the points have more to offer.
inline bool prefers_cells(const std::string& file, const VtkPiece& piece,
                          const ReadOptions& options, const std::vector<std::string>& wanted) {
  const auto offer = [&](bool cells) {
    const Table table = vtk_columns(file, piece, cells);
    if (!options.columns.empty()) {
      return table.columns.size() == options.columns.size() + 3 ? std::ptrdiff_t{1} : 0;
    }
    std::set<std::string> keys;
    for (std::size_t i = 3; i < table.columns.size(); ++i) {
      keys.insert(column_key(table.columns[i].name));
    }
    return std::count_if(wanted.begin(), wanted.end(),
                         [&](const std::string& name) { return keys.contains(column_key(name)); });
  };
  const auto in_cells = offer(true);
  const auto at_points = offer(false);
  if (in_cells == 0 && at_points == 0) {  // so that a message lists what there is
    return piece.point_arrays.empty() && !piece.cell_arrays.empty() &&
           std::any_of(wanted.begin(), wanted.end(), [](const std::string& name) {
             return !is_listed(column_key(name), "x y z");
           });
  }
  return in_cells >= at_points;
}

inline void append_piece(const VtkPiece& piece, bool cells, Table& table) {
  const std::string where = table.at_header();
  const std::size_t n = cells ? piece.n_cells() : piece.n_points();
  const std::vector<VtkArray>& arrays = cells ? piece.cell_arrays : piece.point_arrays;
  require(n == 0 || !arrays.empty() || !piece.points.empty(), where,
          "the grid has no arrays; export it with its fields");
  require(n == 0 || piece.n_points() > 0, where, "there are cells but no points");
  std::size_t column = 3;
  for (const VtkArray& array : arrays) {
    require(array.values.size() == n * array.components, where, in_quotes(array.name), " has ",
            array.values.size() / array.components, " entries for ", n, " ", table.row_word, "s");
    for (std::size_t i = 0; i < array.values.size(); ++i) {
      table.columns[column + i % array.components].values.push_back(array.values[i]);
    }
    column += array.components;
  }
  for (std::size_t i = 0; i < n; ++i) {
    table.start_row(static_cast<int>(table.rows()));
    const VtkPiece::Place x = cells ? piece.centre(where, i) : piece.point(i);
    for (std::size_t d = 0; d < 3; ++d) {
      table.columns[d].values.push_back(x[d]);
    }
  }
}

/// The points or the cells' centres, with their arrays.
inline Table vtk_table(const std::string& file, std::vector<VtkPiece> pieces,
                       const ReadOptions& options, const std::vector<std::string>& wanted) {
  if (std::any_of(pieces.begin(), pieces.end(),
                  [](const VtkPiece& p) { return p.n_points() > 0; })) {
    std::erase_if(pieces, [](const VtkPiece& piece) { return piece.n_points() == 0; });
  }
  require(!pieces.empty(), file, ": there is no piece of a mesh");
  const bool cells = prefers_cells(file, pieces[0], options, wanted);
  Table table = vtk_columns(file, pieces[0], cells);
  for (const VtkPiece& piece : pieces) {
    require(std::ranges::equal(table.columns, vtk_columns(file, piece, cells).columns, {},
                               &Column::name, &Column::name),
            file, ": the pieces have different arrays; merge them in ParaView");
    append_piece(piece, cells, table);
  }
  table.rename(options, 3);
  return table;
}

}  // namespace XDGFIT_DETAIL
