// VTK files of a 3D flow. Their cells are flat, and their points lie on the true wall and front.
#pragma once

#include "xdgfit/geometry/cutting/tessellation.hpp"
#include "xdgfit/io/vtk.hpp"
#include "xdgfit/outputs/flow_3d.hpp"

namespace XDGFIT_DETAIL {

/// `part` is one of the Tessellator's.
template <Equations E>
void write_piece(const std::filesystem::path& path, const Solution<E>& solution,
                 const std::vector<Quantity<E>>& quantities, Tessellation Tessellator::* part) {
  constexpr int vtk_triangle = 5;
  constexpr int vtk_tetrahedron = 10;
  constexpr int vtk_hexahedron = 12;
  const Snapshot<E>& flow = *Access::data(solution);
  const Tessellation own =
      Tessellator(flow.field.mesh(), part == &Tessellator::volume ? 2 : 3).*part;
  List<Probe<E>> nodes;
  for (const auto& [x, element] : own.points) {
    nodes.push_back({x, state_in(flow, element, x)});
  }
  std::string xml = vtk_header("UnstructuredGrid");
  append_cells<3>(
      xml, nodes.count(), [&](int i) { return nodes[i].position; }, own.ends,
      [&](int i) {
        const int n = own.ends[i] - (i > 0 ? own.ends[i - 1] : 0);
        return n == 3 ? vtk_triangle : (n == 4 ? vtk_tetrahedron : vtk_hexahedron);
      },
      own.corners);
  xml += "<PointData>\n";
  append_states(xml, solution, nodes, quantities);
  write_file(path, xml + "</PointData>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>\n");
}

/// Ranks each write a piece, and the first their index. So does one process, if that is asked for.
template <Equations E>
void write_tessellation(const std::filesystem::path& path, const Solution<E>& solution,
                        const std::vector<Quantity<E>>& quantities,
                        Tessellation Tessellator::* part) {
  const Ranks& ranks = Access::data(solution)->field.mesh().ranks();
  if (!ranks && path.extension() != ".pvtu") {
    return write_piece(path, solution, quantities, part);
  }
  const auto name = [&](int rank) { return path.stem() += message("_", rank, ".vtu"); };
  ranks.alike([&] {
    write_piece(path.parent_path() / name(ranks.rank()), solution, quantities, part);
    ranks.check();
    const auto array = [](std::string_view own, int n_components) {
      return message("<PDataArray type=\"Float64\" Name=\"", xml_text(own),
                     "\" NumberOfComponents=\"", n_components, "\"/>\n");
    };
    std::string xml = vtk_header("PUnstructuredGrid") + "<PPoints>\n" + array("Points", 3) +
                      "</PPoints>\n<PPointData>\n";
    for (const auto& column : columns_at(solution, {}, quantities)) {
      xml += array(column.first, 1);
    }
    xml += (Gasdynamic<E> && quantities.empty() ? array("velocity", 3) : "") + "</PPointData>\n";
    for (int rank = 0; rank < ranks.size(); ++rank) {
      xml += message("<Piece Source=\"", xml_text(utf8_of(name(rank))), "\"/>\n");
    }
    if (ranks.is_first()) {
      write_file(std::filesystem::path(path).replace_extension(".pvtu"),
                 xml + "</PUnstructuredGrid>\n</VTKFile>\n");
    }
  });
}

}  // namespace XDGFIT_DETAIL

namespace xdgfit {

/// Writes a `.vtu` file of the gas behind a 3D shock, with the arrays of a 2D one. Ranks that share
/// the flow write `NAME.pvtu` instead, and a piece `NAME_RANK.vtu` each.
template <Equations E>
  requires(E::dimension == 3)
void write_vtu(const std::filesystem::path& path, const Solution<E>& solution,
               const std::vector<Quantity<E>>& quantities = {}) {
  detail::write_tessellation(path, solution, quantities, &detail::Tessellator::volume);
}

/// The same for the wall, as triangles.
template <Equations E>
  requires(E::dimension == 3)
void write_wall_vtu(const std::filesystem::path& path, const Solution<E>& solution,
                    const std::vector<Quantity<E>>& quantities = {}) {
  detail::write_tessellation(path, solution, quantities, &detail::Tessellator::wall);
}

/// The same for the shock, with the gas just behind it.
template <Equations E>
  requires(E::dimension == 3)
void write_fronts_vtu(const std::filesystem::path& path, const Solution<E>& solution) {
  detail::write_tessellation(path, solution, {}, &detail::Tessellator::front);
}

}  // namespace xdgfit
