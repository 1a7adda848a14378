// VTK files with curved Lagrange cells. Each cell has its own points, so jumps stay sharp.
#pragma once

#include <filesystem>
#include <string>
#include <utility>
#include <vector>

#include "xdgfit/io/files.hpp"
#include "xdgfit/io/formats/vtk/xml.hpp"
#include "xdgfit/io/quantity.hpp"
#include "xdgfit/io/read/numbers.hpp"
#include "xdgfit/io/write/columns.hpp"
#include "xdgfit/io/write/text_output.hpp"
#include "xdgfit/solution.hpp"

namespace XDGFIT_DETAIL {

inline constexpr int vtk_vertex = 1;
inline constexpr int vtk_poly_line = 4;
inline constexpr int vtk_lagrange_curve = 68;
inline constexpr int vtk_lagrange_quadrilateral = 70;

/// The nodes of a Lagrange cell in VTK's order: corners, edges, interior.
template <int D>
List<Point<D>> lagrange_nodes(int order) {
  List<Point<D>> nodes;
  if constexpr (D == 1) {
    nodes = {Point<1>(0), Point<1>(1)};
    for (int i = 1; i < order; ++i) {
      nodes.push_back(static_cast<double>(i) / order);
    }
  } else {
    nodes = {{0, 0}, {1, 0}, {1, 1}, {0, 1}};
    for (int edge = 0; edge < 4; ++edge) {
      for (int i = 1; i < order; ++i) {
        const double along = static_cast<double>(i) / order;
        const double across = edge == 1 || edge == 2 ? 1 : 0;
        nodes.push_back(edge % 2 == 0 ? Point<2>{along, across} : Point<2>{across, along});
      }
    }
    for (int j = 1; j < order; ++j) {
      for (int i = 1; i < order; ++i) {
        nodes.push_back((1.0 / order) * Point<2>{i, j});
      }
    }
  }
  return nodes;
}

template <Equations E>
struct LagrangeCells {
  List<Probe<E>> nodes;
  List<int> ends;
  List<int> regions;
};

template <Equations E>
LagrangeCells<E> lagrange_cells(const Snapshot<E>& snapshot) {
  constexpr int dim = E::dimension;
  LagrangeCells<E> cells;
  for_each_patch(
      snapshot, [&](const Patch<dim>& patch, const Curve& segments, int region, const auto& state) {
        int order = std::max(snapshot.field.space->degree(), 1);
        if constexpr (dim == 2) {  // the map of a curved patch needs more nodes than the field
          order += patch.curved() ? 2 : 0;
        }
        for (const Point<dim>& node : lagrange_nodes<dim>(order)) {
          const Point<dim> x = map_point(patch, segments, node).first;
          cells.nodes.push_back({x, state(x)});
        }
        cells.ends.push_back(cells.nodes.count());
        cells.regions.push_back(region);
      });
  return cells;
}

inline void append_array(std::string& xml, std::string_view type, std::string_view name,
                         int n_components, int n_tuples,
                         const std::function<double(int, int)>& value) {
  xml +=
      message("<DataArray type=\"", type, "\" Name=\"", xml_text(name), "\" NumberOfComponents=\"",
              n_components, "\" NumberOfTuples=\"", n_tuples, "\" format=\"ascii\">\n");
  for (int i = 0; i < n_tuples; ++i) {
    for (int k = 0; k < n_components; ++k) {
      xml += type == "Float64" ? exact(value(i, k)) : std::to_string(static_cast<int>(value(i, k)));
      xml += k + 1 < n_components ? ' ' : '\n';
    }
  }
  xml += "</DataArray>\n";
}

inline void append_columns(std::string& xml, const Columns& columns) {
  for (const auto& column : columns) {
    append_array(xml, "Float64", column.first, 1, column.second.count(),
                 [&](int i, int) { return column.second[i]; });
  }
}

/// Without quantities the default ones, and for a gas the vector `velocity`.
template <Equations E>
void append_states(std::string& xml, const Solution<E>& solution, const List<Probe<E>>& nodes,
                   const std::vector<Quantity<E>>& quantities) {
  append_columns(xml, columns_at(solution, nodes, quantities));
  if (Gasdynamic<E> && quantities.empty()) {
    append_array(xml, "Float64", "velocity", 3, nodes.count(), [&](int i, int d) {
      return d < E::dimension ? nodes[i].state[(1 + d) % E::n_variables] / nodes[i].state[0] : 0;
    });
  }
}

/// Opens a piece with its points and cells. Each cell has the `corners` up to its end in
/// `ends`; without corners, the points themselves.
template <int D>
void append_cells(std::string& xml, int n_points, const std::function<Point<D>(int)>& point,
                  const List<int>& ends, const std::function<int(int)>& type,
                  const List<int>& corners = {}) {
  xml += message("<Piece NumberOfPoints=\"", n_points, "\" NumberOfCells=\"", ends.count(),
                 "\">\n<Points>\n");
  append_array(xml, "Float64", "Points", 3, n_points,
               [&](int i, int d) { return d < D ? point(i)[d] : 0; });
  xml += "</Points>\n<Cells>\n";
  append_array(xml, "Int32", "connectivity", 1, corners.empty() ? n_points : corners.count(),
               [&](int i, int) { return corners.empty() ? i : corners[i]; });
  append_array(xml, "Int32", "offsets", 1, ends.count(), [&](int i, int) { return ends[i]; });
  append_array(xml, "UInt8", "types", 1, ends.count(), [&](int i, int) { return type(i); });
  xml += "</Cells>\n";
}

inline std::string vtk_header(std::string_view type) {
  return message("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<VTKFile type=\"", type,
                 "\" version=\"1.0\" byte_order=\"LittleEndian\">\n<", type, ">\n");
}

}  // namespace XDGFIT_DETAIL

namespace xdgfit {

/// Writes a `.vtu` file, with the cell array `region` for the sides of the fronts. Without
/// quantities the default ones are written, and for a gas the vector `velocity`.
/// Throws InputError if it cannot write.
template <Equations E>
  requires(E::dimension < 3)
void write_vtu(const std::filesystem::path& path, const Solution<E>& solution,
               const std::vector<Quantity<E>>& quantities = {}) {
  using detail::append_array;
  const auto cells = detail::lagrange_cells(*detail::Access::data(solution));
  const int n_points = cells.nodes.count();
  const int n_cells = cells.ends.count();
  std::string xml = detail::vtk_header("UnstructuredGrid") + "<FieldData>\n";
  append_array(xml, "Float64", "TimeValue", 1, 1, [&](int, int) { return solution.time(); });
  xml += "</FieldData>\n";
  detail::append_cells<E::dimension>(
      xml, n_points, [&](int i) { return cells.nodes[i].position; }, cells.ends,
      [](int) {
        return E::dimension == 1 ? detail::vtk_lagrange_curve : detail::vtk_lagrange_quadrilateral;
      });
  xml += "<CellData>\n";
  append_array(xml, "Int32", "region", 1, n_cells, [&](int i, int) { return cells.regions[i]; });
  xml += "</CellData>\n<PointData>\n";
  detail::append_states(xml, solution, cells.nodes, quantities);
  detail::write_file(path, xml + "</PointData>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>\n");
}

/// Writes a `.vtu` file with a line for each front, and then a vertex for each junction. The cell
/// array `kind` holds the value of a line's FrontKind, or of a vertex's JunctionKind.
template <Equations E>
  requires(E::dimension == 2)
void write_fronts_vtu(const std::filesystem::path& path, const Solution<E>& solution) {
  using detail::append_array;
  detail::List<Point<2>> points;
  detail::List<int> ends;
  detail::List<int> kinds;
  for (const Front<2>& front : solution.fronts()) {
    points.insert(points.end(), front.points.begin(), front.points.end());
    ends.push_back(points.count());
    kinds.push_back(static_cast<int>(front.kind));
  }
  const int n_lines = ends.count();
  for (const Junction& junction : solution.junctions()) {
    points.push_back(junction.position);
    ends.push_back(points.count());
    kinds.push_back(static_cast<int>(junction.kind));
  }
  std::string xml = detail::vtk_header("UnstructuredGrid");
  detail::append_cells<2>(
      xml, points.count(), [&](int i) { return points[i]; }, ends,
      [&](int cell) { return cell < n_lines ? detail::vtk_poly_line : detail::vtk_vertex; });
  xml += "<CellData>\n";
  append_array(xml, "Int32", "kind", 1, ends.count(), [&](int i, int) { return kinds[i]; });
  detail::write_file(path, xml + "</CellData>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>\n");
}

/// Writes a `.vtu` file with a line for each stretch of wall, and the arrays of write_wall_csv.
template <Equations E>
  requires(E::dimension == 2)
void write_wall_vtu(const std::filesystem::path& path, const Solution<E>& solution,
                    const std::vector<Quantity<E>>& quantities = {}) {
  const detail::Space<2>& space = *detail::Access::data(solution)->field.space;
  const auto table = detail::wall_table(solution, quantities);
  detail::List<int> ends;
  int n_points = 0;
  const Point<2>* last = nullptr;
  for (const int f : detail::wall_faces(space.mesh())) {
    const detail::Face<2>& face = space.mesh().faces[f];
    if (last == nullptr || norm(*last - face.from) > 1e-6 * face.size()) {
      ends.push_back(0);
    }
    ends.back() = n_points += space.face(f).n_points;
    last = &face.to;
  }
  std::string xml = detail::vtk_header("UnstructuredGrid");
  detail::append_cells<2>(
      xml, n_points, [&](int i) { return table.first.data()[i].position; }, ends,
      [](int) { return detail::vtk_poly_line; });
  xml += "<PointData>\n";
  detail::append_columns(xml, table.second);
  detail::write_file(path, xml + "</PointData>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>\n");
}

/// A time series for ParaView: a `.pvd` file, and numbered `.vtu` files beside it.
class VtkSeries {
 public:
  /// Nothing is written before the first `add`.
  explicit VtkSeries(std::filesystem::path pvd) : pvd_(std::move(pvd)) {}

  /// Goes on with the series in `pvd`, after a restart at `time`. Later entries are dropped, and
  /// one at that very time is replaced if it is added again. A missing file is an empty series.
  /// Throws InputError if the file is not a series that this class wrote under this name.
  static VtkSeries continued(std::filesystem::path pvd, double time) {
    constexpr std::size_t most_bytes = std::size_t{1} << 28U;
    detail::require(std::isfinite(time), "the series is to go on from t = ", time,
                    "; give a finite time");
    VtkSeries series(std::move(pvd));
    if (std::error_code error; !std::filesystem::exists(series.pvd_, error)) {
      return series;
    }
    const std::string file = detail::path_text(series.pvd_);
    const std::string text = detail::decode_text(file, detail::read_file(series.pvd_, most_bytes));
    const std::string foreign = "the file " + file +
                                " was not written by VtkSeries under this name, or has been "
                                "changed; start a new series";
    const detail::XmlTree tree(foreign + ": ", text);
    const detail::XmlElement* collection = tree.child(&tree.root(), "Collection");
    const auto entries = tree.children(collection, "DataSet");
    detail::require(collection != nullptr && entries.size() == collection->children.size(),
                    foreign);
    for (const detail::XmlElement* entry : entries) {
      const double stored = detail::parse_plain_number(entry->get("timestep")).value_or(NAN);
      const std::string name =
          detail::xml_text(detail::utf8_of(series.name(series.times_.count())));
      detail::require(std::isfinite(stored) && detail::xml_text(entry->get("file")) == name,
                      foreign);
      series.times_.push_back(stored);
    }
    while (!series.times_.empty() && series.times_.back() > time) {
      series.times_.pop_back();
    }
    series.resumed_ = !series.times_.empty();
    return series;
  }

  /// Writes one solution and updates the `.pvd`, which is valid after every call.
  template <Equations E>
  void add(const Solution<E>& solution, const std::vector<Quantity<E>>& quantities = {}) {
    const int slot = times_.count() - (resumed_ && times_.back() == solution.time() ? 1 : 0);
    write_vtu(pvd_.parent_path() / name(slot), solution, quantities);
    times_.resize(slot);
    times_.push_back(solution.time());
    resumed_ = false;
    detail::write_file(pvd_, index());
  }

 private:
  [[nodiscard]] std::filesystem::path name(int slot) const {
    std::filesystem::path result = pvd_.stem();
    return result += detail::message("_", slot, ".vtu");
  }

  [[nodiscard]] std::string index() const {
    std::string xml = detail::vtk_header("Collection");
    for (int slot = 0; slot < times_.count(); ++slot) {
      xml += detail::message("<DataSet timestep=\"", detail::exact(times_[slot]),
                             "\" part=\"0\" file=\"", detail::xml_text(detail::utf8_of(name(slot))),
                             "\"/>\n");
    }
    return xml + "</Collection>\n</VTKFile>\n";
  }

  std::filesystem::path pvd_;
  detail::List<double> times_;
  bool resumed_ = false;  // and nothing added since
};

}  // namespace xdgfit
