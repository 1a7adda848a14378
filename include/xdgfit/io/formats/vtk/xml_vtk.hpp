// VTK's XML files of one mesh: .vtu, .vtp, .vts, .vtr and .vti.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "xdgfit/io/formats/vtk/xml_arrays.hpp"

namespace XDGFIT_DETAIL {

inline bool is_xml_vtk(std::string_view bytes) {
  constexpr std::size_t longest_prologue = 4096;
  const std::string_view start = bytes.substr(0, longest_prologue);
  return start.find("<VTKFile") != std::string_view::npos &&
         start[start.find_first_not_of(" \t\r\n\xEF\xBB\xBF")] == '<';
}

class XmlVtkReader {
 public:
  XmlVtkReader(const std::string& file, std::string_view bytes)
      : where_(file + ": "),
        tree_(where_, bytes),
        arrays_(where_, tree_),
        type_(tree_.root().get("type")),
        mesh_(tree_.child(&tree_.root(), type_)) {}

  std::vector<VtkPiece> read() && {
    require(is_listed(type_, "UnstructuredGrid PolyData StructuredGrid RectilinearGrid ImageData"),
            where_, "its type is ", in_quotes(type_),
            ", which only lists other files; name one of those, or merge them in ParaView and save "
            "a .vtu");
    std::vector<VtkPiece> pieces;
    for (const XmlElement* element : tree_.children(mesh_, "Piece")) {
      VtkPiece& piece = pieces.emplace_back();
      if (type_ == "UnstructuredGrid" || type_ == "PolyData") {
        read_unstructured(*element, piece);
      } else {
        read_structured(*element, piece);
      }
      piece.point_arrays = data(*element, "PointData", piece.n_points());
      piece.cell_arrays = data(*element, "CellData", piece.n_cells());
    }
    return pieces;
  }

 private:
  std::vector<VtkArray> data(const XmlElement& piece, std::string_view section, std::size_t n) {
    std::vector<VtkArray> result;
    for (const XmlElement* element : tree_.children(tree_.child(&piece, section), "DataArray")) {
      if (std::optional<VtkArray> array = arrays_.read(*element, n)) {
        result.push_back(std::move(*array));
      }
    }
    return result;
  }

  // The array of a section that has this name or, without a name, this place.
  std::vector<double> values(const XmlElement& piece, std::string_view section, std::size_t n,
                             std::size_t components, std::string_view name, std::size_t place = 0) {
    std::vector<const XmlElement*> found =
        tree_.children(tree_.child(&piece, section), "DataArray");
    std::erase_if(found,
                  [&](const XmlElement* e) { return !name.empty() && e->get("Name") != name; });
    std::optional<VtkArray> array =
        place < found.size() ? arrays_.read(*found[place], n) : std::nullopt;
    require(n == 0 || (array && array->components == components), where_, "an array of ", section,
            " is missing or has the wrong shape; the file is damaged");
    return array ? std::move(array->values) : std::vector<double>();
  }

  template <std::size_t N>
  void read_numbers(const XmlElement& element, std::string_view key,
                    std::array<double, N>& to) const {
    const std::string text = element.get(key);
    if (std::string_view rest = text; !rest.empty()) {
      std::copy_n(take_numbers(where_, key, rest, N).begin(), N, to.begin());
    }
  }

  void read_structured(const XmlElement& element, VtkPiece& piece) {
    std::array<double, 6> extent{0, -1, 0, -1, 0, -1};
    read_numbers(element, "Extent", extent);
    piece.set_extent(where_, extent);
    if (type_ == "StructuredGrid") {
      piece.points = values(element, "Points", piece.n_points(), 3, "");
    } else if (type_ == "RectilinearGrid") {
      for (std::size_t d = 0; d < 3; ++d) {
        piece.axes[d] = values(element, "Coordinates", piece.nodes[d], 1, "", d);
      }
    } else {
      read_numbers(*mesh_, "Origin", piece.origin);
      read_numbers(*mesh_, "Spacing", piece.spacing);
      read_numbers(*mesh_, "Direction", piece.direction);
    }
  }

  void read_unstructured(const XmlElement& element, VtkPiece& piece) {
    piece.points =
        values(element, "Points", arrays_.count(element, "NumberOfPoints", max_rows), 3, "");
    if (tree_.children(tree_.child(&element, "CellData"), "DataArray").empty()) {
      return;
    }
    // The order in which VTK numbers the cells.
    for (const std::string_view section : {"Cells", "Verts", "Lines", "Polys", "Strips"}) {
      const std::size_t n = arrays_.count(element, message("NumberOf", section), max_rows);
      if (n == 0) {
        continue;
      }
      const std::vector<double> ends = values(element, section, n, 1, "offsets");
      const std::size_t size = checked_count(where_, "the last offset", ends.back(), max_values);
      for (const double end : ends) {
        piece.ends.push_back(static_cast<double>(piece.connectivity.size()) + end);
      }
      const std::vector<double> ids = values(element, section, size, 1, "connectivity");
      piece.connectivity.insert(piece.connectivity.end(), ids.begin(), ids.end());
    }
  }

  std::string where_;
  XmlTree tree_;
  XmlArrays arrays_;
  std::string type_;
  const XmlElement* mesh_;
};

inline Table parse_xml_vtk(std::string_view file, std::string_view bytes,
                           const ReadOptions& options, const std::vector<std::string>& wanted) {
  const std::string name = message(file, " (VTK)");
  return vtk_table(name, XmlVtkReader(name, bytes).read(), options, wanted);
}

}  // namespace XDGFIT_DETAIL
