// From lines in any order to the outlines that they make.
#pragma once

#include <map>
#include <set>
#include <string_view>

#include "xdgfit/io/formats/sparta.hpp"
#include "xdgfit/io/read/outline_points.hpp"

namespace XDGFIT_DETAIL {

/// A closed outline ends with its first point.
inline List<OutlinePart> sparta_parts(std::string_view file, std::string_view text) {
  using Reader = SpartaReader<2>;
  const std::vector<Reader::Element> elements = Reader(file, text, max_outline_points).elements();
  std::map<Reader::Place, const Reader::Element*> unused;  // by where they begin
  std::set<Reader::Place> ends;
  for (const Reader::Element& element : elements) {
    if (!unused.emplace(element.corners[0], &element).second ||
        !ends.insert(element.corners[1]).second) {
      refuse(at_line(file, element.line), "the line from ", element.corners[0], " to ",
             element.corners[1],
             " begins or ends where another one does; let all run the same way round, and part "
             "bodies that touch");
    }
  }
  List<OutlinePart> parts;
  for (const bool closed : {false, true}) {
    for (const Reader::Element& first : elements) {
      Reader::Place at = first.corners[0];
      if (ends.contains(at) == closed && unused.contains(at)) {
        parts.push_back({{{at[0] + 0.0, at[1] + 0.0}}, first.line});  // -0 becomes 0
        while (const auto next = unused.extract(at)) {
          at = next.mapped()->corners[1];
          parts.back().points.push_back({at[0] + 0.0, at[1] + 0.0});
        }
      }
    }
  }
  return parts;
}

}  // namespace XDGFIT_DETAIL
