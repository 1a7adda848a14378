// Clawpack's ASCII frames: patches in fort.q, and their number and components in fort.t.
// ForestClaw adds a block and a rank to each patch's header, and counts its levels from 0.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "xdgfit/io/read/fields.hpp"
#include "xdgfit/io/read/table.hpp"

namespace XDGFIT_DETAIL {

/// The value of a header line, which is a number and then a label. Labels vary between versions.
inline std::optional<double> labelled_value(std::string_view line) {
  const Fields fields = split(line, ' ');
  if (fields.size() < 2 || fields[1].empty() || !is_letter(fields[1][0]) ||
      looks_like_number(fields[1])) {
    return std::nullopt;
  }
  const std::optional<double> value = parse_plain_number(fields[0]);
  return value ? value : parse_plain_number(fields[0], ',');
}

/// Whether the text opens with a patch header: five labelled values or more, and then no label.
/// A binary frame holds nothing but such headers.
inline bool is_clawpack(std::string_view file, std::string_view text) {
  Lines lines(file, text);
  int n = 0;
  while (n < 12 && lines.next() && labelled_value(lines.line()) &&
         split(lines.line(), ' ').size() <= 3) {
    ++n;
  }
  return n == 5 || n == 8 || n == 11 ||
         (n >= 10 && text.substr(0, 200).find("_number") != std::string_view::npos);
}

inline double labelled_value(const Lines& lines, std::string_view what) {
  const std::optional<double> value = labelled_value(lines.line());
  require(!lines.line().empty(), lines.here(), "the file ends before ", what);
  require(value && std::isfinite(*value), lines.here(), "expected ", what, " and a label, not ",
          in_quotes(trimmed(lines.line())));
  return *value;
}

inline std::size_t labelled_count(const Lines& lines, std::string_view what, std::size_t limit) {
  const double value = labelled_value(lines, what);
  require(value >= 1 && value <= static_cast<double>(limit) && value == std::floor(value),
          lines.here(), what, " is ", value, "; give a whole number from 1 to the limit of ",
          limit);
  return static_cast<std::size_t>(value);
}

inline constexpr std::string_view binary_clawpack =
    "this is a frame of Clawpack's binary output; set output_format = 'ascii' and run it again";

/// What fort.t says.
struct ClawpackFrame {
  std::size_t components = 0;
  std::size_t patches = 0;
};

inline ClawpackFrame parse_clawpack_frame(std::string_view file, std::string_view text) {
  Lines lines(file, text);
  lines.next();
  labelled_value(lines, "the time");
  lines.next();
  const std::size_t components = labelled_count(lines, "the number of components", max_columns);
  lines.next();
  require(lower(text).find("binary") == std::string::npos, file, ": ", binary_clawpack);
  return {components, labelled_count(lines, "the number of patches", max_rows)};
}

struct ClawpackPatch {
  std::size_t level = 0;
  std::size_t dimension = 1;
  std::array<std::size_t, 2> cells{1, 1};
  std::array<double, 2> low{};
  std::array<double, 2> spacing{1, 1};
  double block = 0;
};

inline constexpr std::size_t max_clawpack_levels = 64;

/// Reads the header by position, and leaves `lines` on the first values.
inline ClawpackPatch parse_patch_header(Lines& lines) {
  std::size_t length = 0;
  bool forest = false;
  for (Lines ahead = lines; length < (forest ? 14 : 12) && labelled_value(ahead.line());
       ahead.next()) {
    forest |= ++length == 3 && lower(ahead.line()).find("block") != std::string::npos;
  }
  length -= forest ? 2 : 0;
  require(length != 11, lines.here(), "the patch is of a 3D flow; export a plane of it");
  require(length != 10 && length != 12, lines.here(), binary_clawpack);
  require(length == 5 || length == 8, lines.here(), "the patch header has ", length,
          " lines; 1D has 5 and 2D has 8, followed by the values in ASCII");
  ClawpackPatch patch{.dimension = length / 3};
  lines.next();
  if (forest) {
    patch.level = 1 + checked_count(lines.here(), "the level", labelled_value(lines, "the level"),
                                    max_clawpack_levels - 1);
    lines.next();
    patch.block = labelled_value(lines, "the block");
    lines.next();
  } else {
    patch.level = labelled_count(lines, "the level", max_clawpack_levels);
  }
  for (std::size_t d = 0; d < patch.dimension; ++d) {
    lines.next();
    patch.cells[d] = labelled_count(lines, "the number of cells", max_rows / patch.cells[0]);
  }
  for (std::size_t d = 0; d < patch.dimension; ++d) {
    lines.next();
    patch.low[d] = labelled_value(lines, "the lower corner");
  }
  for (std::size_t d = 0; d < patch.dimension; ++d) {
    lines.next();
    patch.spacing[d] = labelled_value(lines, "the spacing");
    require(patch.spacing[d] > 0, lines.here(), "the spacing is ", patch.spacing[d],
            "; it must be above 0");
  }
  lines.next();
  return patch;
}

/// A cell may wrap over lines, but starts on a new one.
inline void parse_patch_values(Lines& lines, const ClawpackPatch& patch, NumberReader& numbers,
                               Table& table) {
  const std::size_t total = patch.cells[0] * patch.cells[1];
  Fields fields;
  for (std::size_t cell = 0; cell < total; ++cell) {
    table.start_row(lines.number());
    const std::array<std::size_t, 2> index{cell % patch.cells[0], cell / patch.cells[0]};
    for (std::size_t d = 0; d < patch.dimension; ++d) {
      table.columns[d].values.push_back(patch.low[d] +
                                        (static_cast<double>(index[d]) + 0.5) * patch.spacing[d]);
    }
    for (std::size_t column = patch.dimension; column < table.columns.size(); lines.next()) {
      split(lines.line(), ' ', fields);
      if (fields.empty() || (fields.size() <= 3 && labelled_value(lines.line()))) {
        refuse(lines.here(), "the patch ends after ", cell, " of its ", total, " cells");
      }
      if (column + fields.size() > table.columns.size()) {
        refuse(lines.here(), "the line does not fit the ", table.columns.size() - patch.dimension,
               " components of a cell that fort.t gives");
      }
      for (const std::string_view field : fields) {
        table.columns[column++].add(numbers.read(field, lines), field);
      }
    }
  }
}

/// Adds a mask that drops each cell with a cell of the next finer level inside it.
inline void mask_covered_cells(const std::vector<ClawpackPatch>& patches, Table& table) {
  std::array<const ClawpackPatch*, max_clawpack_levels + 1> grids{};
  std::vector<std::size_t> levels;
  for (const ClawpackPatch& patch : patches) {
    grids[patch.level] = &patch;
    levels.resize(levels.size() + patch.cells[0] * patch.cells[1], patch.level);
  }
  using Key = std::array<double, 3>;
  const auto cell_of = [&](std::size_t row, std::size_t level) {
    Key key{static_cast<double>(level)};
    for (std::size_t d = 0; d < grids[level]->dimension; ++d) {
      const double x = table.value(table.columns[d], row);
      key[d + 1] = std::floor((x - grids[level]->low[d]) / grids[level]->spacing[d]);
    }
    return key;
  };
  std::vector<Key> covered;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    if (grids[levels[row] - 1] != nullptr) {
      covered.push_back(cell_of(row, levels[row] - 1));
    }
  }
  std::sort(covered.begin(), covered.end());
  Column mask{"vtkValidPointMask"};
  for (std::size_t row = 0; row < table.rows(); ++row) {
    const bool hidden =
        std::binary_search(covered.begin(), covered.end(), cell_of(row, levels[row]));
    mask.values.push_back(hidden ? 0 : 1);
  }
  table.columns.push_back(std::move(mask));
}

/// On a mapped grid all of ForestClaw's blocks have the same coordinates.
inline void require_blocks_apart(std::string_view file, const std::vector<ClawpackPatch>& patches) {
  std::map<std::array<double, 2>, double> blocks;  // by the corners of their patches
  for (const ClawpackPatch& patch : patches) {
    const double other = blocks.emplace(patch.low, patch.block).first->second;
    require(other == patch.block, file, ": ForestClaw's blocks ", other, " and ", patch.block,
            " overlap, so the grid is mapped; set vtk-out, and read that file");
  }
}

/// Coordinates, and then the components of Clawpack's Euler solvers unless the user names others.
inline Table clawpack_table(std::string_view file, std::size_t dimension, std::size_t components,
                            const ReadOptions& options) {
  Table table{
      std::string(file), {{"x"}, {"y"}, {"rho"}, {"rhou"}, {"rhov"}, {"rhoE"}}, {}, 1, true};
  if (dimension == 1) {
    table.columns = {{"x"}, {"rho"}, {"rhou"}, {"rhoE"}};
  }
  require(components == dimension + 2 || !options.columns.empty(), table.at_header(), "there are ",
          components, " components, and the Euler equations in ", dimension, "D have ",
          dimension + 2, "; give the components' names as the columns");
  table.columns.resize(dimension + components);
  table.rename(options, dimension);
  return table;
}

inline Table parse_clawpack(std::string_view file, std::string_view text,
                            const ClawpackFrame& frame, const ReadOptions& options) {
  NumberReader numbers(options.decimal_mark);
  Lines lines(file, text);
  lines.next();
  std::vector<ClawpackPatch> patches;
  Table table;
  while (patches.size() < frame.patches) {
    require(!lines.line().empty(), lines.here(), "the file ends after ", patches.size(), " of the ",
            frame.patches, " patches that fort.t gives");
    patches.push_back(parse_patch_header(lines));
    if (patches.size() == 1) {
      table = clawpack_table(file, patches[0].dimension, frame.components, options);
    }
    require(patches.back().dimension == patches[0].dimension, lines.here(),
            "this patch has another dimension than the first");
    parse_patch_values(lines, patches.back(), numbers, table);
  }
  require(lines.line().empty(), lines.here(), "the file goes on past the ", frame.patches,
          " patches of ", frame.components, " components that fort.t gives");
  numbers.require_certain(file, ' ');
  if (patches.size() > 1) {
    require_blocks_apart(file, patches);
    mask_covered_cells(patches, table);
  }
  return table;
}

}  // namespace XDGFIT_DETAIL
