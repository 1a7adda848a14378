// VTK's legacy format, up to version 5.1.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "xdgfit/io/formats/vtk/legacy_stream.hpp"

namespace XDGFIT_DETAIL {

inline bool is_legacy_vtk(std::string_view bytes) {
  return lower(bytes.substr(0, 40)).find("# vtk datafile") != std::string::npos;
}

class LegacyVtkReader {
 public:
  LegacyVtkReader(const std::string& file, std::string_view bytes) : in_(file + ": ", bytes) {}

  VtkPiece read() && {
    const std::string kind = in_.passes("dataset") ? in_.keyword() : "";
    require(is_listed(kind,
                      "structured_points structured_grid rectilinear_grid unstructured_grid "
                      "polydata"),
            in_.where(), "the DATASET is ", in_quotes(kind), "; export one grid");
    for (std::string word = in_.keyword(); !word.empty(); word = in_.keyword()) {
      if (word == "point_data" || word == "cell_data") {
        arrays_ = word == "point_data" ? &piece_.point_arrays : &piece_.cell_arrays;
        n_tuples_ = in_.count(word, max_rows);
      } else if (word == "field") {
        read_field();
      } else {
        require(arrays_ == nullptr ? read_geometry(word) : read_attribute(word), in_.where(),
                in_quotes(word),
                " stands where a keyword should; the file is damaged, or an array "
                "is longer than stated");
      }
    }
    const bool listed = kind != "structured_points" && kind != "rectilinear_grid";
    bool whole = piece_.structured == !is_listed(kind, "unstructured_grid polydata") &&
                 piece_.points.size() == (listed ? 3 * piece_.n_points() : 0);
    for (std::size_t d = 0; d < 3; ++d) {
      whole &= piece_.axes[d].size() == (kind == "rectilinear_grid" ? piece_.nodes[d] : 0);
    }
    require(whole, in_.where(), "the DIMENSIONS and the coordinates do not fit a ", kind,
            "; the file is cut short or damaged");
    return std::move(piece_);
  }

 private:
  std::vector<double> counted_array(const std::string& word, std::size_t components) {
    const std::size_t n = in_.count(word, max_rows);
    return in_.array(word, in_.keyword(), n, components).values;
  }

  bool read_geometry(const std::string& word) {
    if (word == "dimensions") {
      piece_.set_nodes(in_.where(), in_.numbers<3>(word));
    } else if (word == "extent") {
      piece_.set_extent(in_.where(), in_.numbers<6>(word));
    } else if (word == "origin") {
      piece_.origin = in_.numbers<3>(word);
    } else if (word == "spacing" || word == "aspect_ratio") {
      piece_.spacing = in_.numbers<3>(word);
    } else if (word == "direction") {
      piece_.direction = in_.numbers<9>(word);
    } else if (word == "points") {
      piece_.points = counted_array(word, 3);
    } else if (is_listed(word, "x_coordinates y_coordinates z_coordinates")) {
      piece_.axes[static_cast<std::size_t>(word[0] - 'x')] = counted_array(word, 1);
    } else if (is_listed(word, "cells vertices lines polygons triangle_strips")) {
      read_cells(word);
    } else if (word == "cell_types") {
      drop_face_counts(in_.array(word, "int", in_.count(word), 1).values);
    } else {
      return false;
    }
    return true;
  }

  void read_cells(const std::string& word) {
    const std::size_t n = in_.count(word);
    const std::size_t size = in_.count(word);
    const auto before = static_cast<double>(piece_.connectivity.size());
    if (in_.passes("offsets")) {
      const std::vector<double> offsets = in_.array(word, in_.keyword(), n, 1).values;
      require(in_.passes("connectivity"), in_.where(), "no CONNECTIVITY follows the OFFSETS");
      const std::vector<double> ids = in_.array(word, in_.keyword(), size, 1).values;
      piece_.connectivity.insert(piece_.connectivity.end(), ids.begin(), ids.end());
      for (std::size_t i = 1; i < offsets.size(); ++i) {
        piece_.ends.push_back(before + offsets[i]);
      }
      return;
    }
    const std::vector<double> lists = in_.array(word, "int", size, 1).values;
    for (std::size_t at = 0; at < size;) {
      at = append_list(lists, at, size);
      piece_.ends.push_back(static_cast<double>(piece_.connectivity.size()));
    }
  }

  // Adds the points of the list that starts with its length at `at`, and returns where it ends.
  std::size_t append_list(const std::vector<double>& lists, std::size_t at, std::size_t end) {
    const std::size_t n = checked_count(in_.where(), "a cell's size", lists[at], end - at - 1);
    piece_.connectivity.insert(piece_.connectivity.end(), &lists[at] + 1, &lists[at] + 1 + n);
    return at + 1 + n;
  }

  // A polyhedron is the number of its faces, and then a list for each.
  void drop_face_counts(const std::vector<double>& types) {
    constexpr double polyhedron = 42;
    require(types.size() == piece_.ends.size(), in_.where(), "there are ", types.size(),
            " CELL_TYPES for ", piece_.ends.size(), " cells");
    const std::vector<double> old = std::exchange(piece_.connectivity, {});
    for (std::size_t cell = 0, at = 0; cell < types.size(); ++cell) {
      const std::size_t end =
          checked_count(in_.where(), "a cell's offset", piece_.ends[cell], old.size());
      for (at += types[cell] == polyhedron && at < end ? 1U : 0U; at < end;) {
        if (types[cell] == polyhedron) {
          at = append_list(old, at, end);
        } else {
          piece_.connectivity.push_back(old[at++]);
        }
      }
      piece_.ends[cell] = static_cast<double>(piece_.connectivity.size());
    }
  }

  void keep(VtkArray array) {
    if (arrays_ != nullptr && !array.values.empty()) {
      arrays_->push_back(std::move(array));
    }
  }

  void read_field() {
    in_.name();
    for (std::size_t i = in_.count("FIELD", max_columns); i > 0; --i) {
      if (const std::string name = in_.name(); name != "NULL_ARRAY") {
        const std::size_t components = in_.count(name, max_columns);
        const std::size_t tuples = in_.count(name);
        keep(in_.array(name, in_.keyword(), tuples, components));
      }
    }
  }

  bool read_attribute(const std::string& word) {
    const std::string name = in_.name();
    const std::string colour = in_.binary() ? "unsigned_char" : "float";
    if (word == "scalars") {
      const std::string type = in_.keyword();
      const std::string_view rest = in_.line();
      const std::size_t components =
          checked_count(in_.where(), "the number of components",
                        rest.empty() ? 1 : parse_plain_number(rest).value_or(-1), max_columns);
      keep(in_.array(name, type, n_tuples_, components, !in_.passes("lookup_table")));
    } else if (word == "lookup_table") {
      in_.array(name, colour, in_.count(name), 4);
    } else if (word == "color_scalars") {
      keep(in_.array(name, colour, n_tuples_, in_.count(name, max_columns)));
    } else if (word == "texture_coordinates") {
      const std::size_t components = in_.count(name, 3);
      keep(in_.array(name, in_.keyword(), n_tuples_, components));
    } else if (is_listed(word, "vectors normals")) {
      keep(in_.array(name, in_.keyword(), n_tuples_, 3));
    } else if (is_listed(word, "tensors tensors6")) {
      keep(in_.array(name, in_.keyword(), n_tuples_, word == "tensors" ? 9 : 6));
    } else if (is_listed(word, "global_ids pedigree_ids edge_flags process_ids")) {
      keep(in_.array(name, in_.keyword(), n_tuples_, 1));
    } else {
      return false;
    }
    return true;
  }

  LegacyStream in_;
  VtkPiece piece_;
  std::vector<VtkArray>* arrays_ = nullptr;  // of the section that is being read
  std::size_t n_tuples_ = 0;
};

inline Table parse_legacy_vtk(std::string_view file, std::string_view bytes,
                              const ReadOptions& options, const std::vector<std::string>& wanted) {
  const std::string name = message(file, " (legacy VTK)");
  std::vector<VtkPiece> pieces;
  pieces.push_back(LegacyVtkReader(name, bytes).read());
  return vtk_table(name, std::move(pieces), options, wanted);
}

}  // namespace XDGFIT_DETAIL
