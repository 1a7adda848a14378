// Reads airfoils and other outlines. docs/reference/formats.md lists the forms.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "xdgfit/io/files.hpp"
#include "xdgfit/io/read/outline_chains.hpp"
#include "xdgfit/io/read/outline_points.hpp"
#include "xdgfit/io/read/outline_shape.hpp"

namespace XDGFIT_DETAIL {

/// Joins the parts that go on where the one before ends, and an upper with a lower surface.
inline List<OutlinePart> joined_parts(List<OutlinePart> parts) {
  constexpr double same_place = 0.02;  // of the chord
  List<OutlinePart> joined;
  for (OutlinePart& part : parts) {
    List<Point<2>>* before = joined.empty() ? nullptr : &joined.back().points;
    if (before != nullptr && before->back() == part.points[0] &&
        !(before->front() == before->back())) {
      before->insert(before->end(), part.points.begin(), part.points.end());
    } else {
      joined.push_back(std::move(part));
    }
  }
  if (joined.count() == 2 && is_one_surface(joined[0].points) && is_one_surface(joined[1].points)) {
    List<Point<2>> first = nose_first(joined[0].points);
    const List<Point<2>> second = nose_first(joined[1].points);
    if (std::abs(first[0][0] - second[0][0]) < same_place * (first.back()[0] - first[0][0])) {
      std::reverse(first.begin(), first.end());
      first.insert(first.end(), second.begin(), second.end());
      return {{std::move(first), joined[0].line}};
    }
  }
  return joined;
}

inline List<OutlinePart> listed_parts(std::string_view file, std::string_view text,
                                      const ReadOptions& options) {
  List<OutlineBlock> blocks = OutlineText(file, text, options).blocks();
  drop_heading_row(file, blocks);
  List<OutlinePart> parts;
  for (const OutlineBlock& block : blocks) {
    append_parts(file, block, options, parts);
  }
  return joined_parts(std::move(parts));
}

inline std::vector<std::vector<Point<2>>> parse_contours(std::string_view file,
                                                         std::string_view text,
                                                         const ReadOptions& options) {
  constexpr int most_elements = 100;
  require(lower(text.substr(0, 1000)).find("vtk datafile") == std::string::npos &&
              text.substr(0, 1000).find("<VTKFile") == std::string::npos,
          file, ": this is a VTK file; export the outline's points in order, as a table");
  const bool sparta = is_sparta(file, text);
  List<OutlinePart> parts = sparta ? sparta_parts(file, text) : listed_parts(file, text, options);
  require(parts.count() <= most_elements, file, ": the points fall into more than the limit of ",
          most_elements, " outlines; start the lines between them with #");
  std::vector<std::vector<Point<2>>> contours;
  for (OutlinePart& part : parts) {
    const std::string where = at_line(file, part.line);
    require(
        sparta || parts.count() == 1 || (part.points.count() > 2 && !is_one_surface(part.points)),
        where,
        "these points are set apart from the others, but are no outline by themselves; start "
        "the text between them with #, or remove them");
    contours.push_back(whole_outline(where, std::move(part.points)));
  }
  return contours;
}

}  // namespace XDGFIT_DETAIL

namespace xdgfit {

/// The outlines in a file, each as points that go once round it; a half body comes mirrored. Give
/// each to Body::contour. Most files hold one. Throws InputError with file,
/// line and cause where the file is broken, ambiguous or past a limit.
inline std::vector<std::vector<Point<2>>> read_contours(const std::filesystem::path& path,
                                                        const ReadOptions& options = {}) {
  const std::string file = detail::path_text(path);
  return detail::parse_contours(
      file, detail::decode_text(file, detail::read_file(path, detail::max_outline_bytes)), options);
}

/// The body in a file, in its place and units: an airfoil of Selig, Lednicer or MSES, a surface of
/// SPARTA, or a table of points round a whole body or along half of one. `corner_angle` is that of
/// Body::contour, so 0 gives a polygon. Without it, an outline of at most ten points, or half of
/// one with at most five, is a polygon, and a longer one is as Body::contour finds it. Throws as
/// read_contours does.
inline Body read_body(const std::filesystem::path& path, const ReadOptions& options = {},
                      std::optional<double> corner_angle = {}) {
  // So few points are the corners of a diamond or a biconic; they could not describe a curve.
  constexpr std::size_t most_of_polygon = 10;
  std::vector<Body> parts;
  for (const std::vector<Point<2>>& points : read_contours(path, options)) {
    parts.push_back(corner_angle || points.size() <= most_of_polygon
                        ? Body::contour(points, corner_angle.value_or(0))
                        : Body::contour(points));
  }
  return Body::group(parts);
}

}  // namespace xdgfit
