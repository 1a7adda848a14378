// Reads airfoils and other outlines. docs/formats.md lists the forms.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "xdgfit/io/files.hpp"
#include "xdgfit/io/read/outline_points.hpp"
#include "xdgfit/io/read/outline_shape.hpp"

namespace XDGFIT_DETAIL {

/// Joins an upper and a lower surface that stand under labels of their own.
inline void join_surfaces(List<List<Point<2>>>& parts) {
  if (parts.count() == 2 && is_one_surface(parts[0]) && is_one_surface(parts[1])) {
    List<Point<2>> joined = nose_first(std::move(parts[0]));
    std::reverse(joined.begin(), joined.end());
    const List<Point<2>> second = nose_first(std::move(parts[1]));
    joined.insert(joined.end(), second.begin(), second.end());
    parts = {std::move(joined)};
  }
}

inline std::vector<std::vector<Point<2>>> parse_contours(std::string_view file,
                                                         std::string_view text,
                                                         const ReadOptions& options) {
  constexpr int most_elements = 100;
  require(lower(text.substr(0, 1000)).find("vtk datafile") == std::string::npos &&
              text.substr(0, 1000).find("<VTKFile") == std::string::npos,
          file, ": this is a VTK file; export the outline's points in order, as a table");
  List<OutlineBlock> blocks = OutlineText(file, text, options).blocks();
  drop_heading_row(file, blocks);
  require(blocks.count() <= most_elements, file,
          ": text parts the points into more than the limit of ", most_elements,
          " outlines; start such lines with #");
  List<List<Point<2>>> parts;
  for (const OutlineBlock& block : blocks) {
    parts.push_back(block_points(file, block, options));
  }
  join_surfaces(parts);
  std::vector<std::vector<Point<2>>> contours;
  for (int i = 0; i < parts.count(); ++i) {
    const std::string where = at_line(file, blocks[i].rows[0].line);
    require(parts.count() == 1 || (parts[i].count() > 2 && !is_one_surface(parts[i])), where,
            "text sets these points apart from the others, but they are no outline by themselves; "
            "start that text with #, or remove the points");
    contours.push_back(whole_outline(where, std::move(parts[i])));
  }
  return contours;
}

}  // namespace XDGFIT_DETAIL

namespace xdgfit {

/// The outlines in a file, each as points that go once round it; a half body comes mirrored. Move
/// or scale them, and give each to Body::contour. Most files hold one. Throws InputError with file,
/// line and cause where the file is broken, ambiguous or past a limit.
inline std::vector<std::vector<Point<2>>> read_contours(const std::filesystem::path& path,
                                                        const ReadOptions& options = {}) {
  const std::string file = detail::path_text(path);
  return detail::parse_contours(
      file, detail::decode_text(file, detail::read_file(path, detail::max_outline_bytes)), options);
}

/// The body in a file, in its place and units: an airfoil of Selig, Lednicer or MSES, or a table of
/// points round a whole body or along half of one. Throws as read_contours does.
inline Body read_body(const std::filesystem::path& path, const ReadOptions& options = {}) {
  std::vector<Body> parts;
  for (const std::vector<Point<2>>& points : read_contours(path, options)) {
    parts.push_back(Body::contour(points));
  }
  return Body::group(parts);
}

}  // namespace xdgfit
