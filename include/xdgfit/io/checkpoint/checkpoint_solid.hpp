// The mesh of a 3D flow in a checkpoint. A body's level set cannot be stored, so its polynomial in
// each cell stands in for it. checkpoint.hpp has the layout.
#pragma once

#include "xdgfit/geometry/cutting/mesh_3d.hpp"
#include "xdgfit/io/checkpoint/checkpoint_geometry.hpp"

namespace XDGFIT_DETAIL {

inline void put(BinaryWriter& out, const Axes& axes) {
  out.vector(axes.origin);
  for (const Point<3>& row : axes.rows) {
    out.vector(row);
  }
}

inline Axes get_axes(BinaryReader& in) {
  const Axes axes{in.vector<3>(), {in.vector<3>(), in.vector<3>(), in.vector<3>()}};
  for (int d = 0; d < 3; ++d) {
    require(norm(axes.local_direction(axes.rows[d]) - axis_vector<3>(d)) < 1e-9,
            "its axes are not square");
  }
  return axes;
}

inline void put(BinaryWriter& out, const Sheet& front) {
  out.reals(front.depths);
  if (front.empty()) {
    return;
  }
  put(out, front.chart.axes);
  out.integer(front.chart.polar ? 1 : 0);
  for (const Knots& line : front.knots) {
    out.reals(line.breaks());
    out.integer(line.degree());
    out.integer(static_cast<int>(line.ends()[0]));
    out.integer(static_cast<int>(line.ends()[1]));
  }
  for (int i = 0; i < front.depths.count(); ++i) {
    out.vector(front.cell_ways[i]);
    out.real(front.seeded[i]);
  }
}

inline Sheet get_sheet(BinaryReader& in) {
  constexpr int most_breaks = 4096;
  Sheet front;
  front.depths = in.reals("depths of the front");
  if (front.empty()) {
    return front;
  }
  front.chart = {get_axes(in), in.integer("kind of chart", 0, 1) == 1};
  for (Knots& line : front.knots) {
    const List<double> breaks = in.reals("knots");
    const int degree = in.integer("front's degree", 2, max_level_degree);
    const auto last = &line == front.knots.data() ? KnotEnd::pinned : KnotEnd::periodic;
    const std::array ends{
        static_cast<KnotEnd>(in.integer("front's end", 0, static_cast<int>(last))),
        static_cast<KnotEnd>(in.integer("front's end", 0, static_cast<int>(KnotEnd::periodic)))};
    require(breaks.count() > 3 && breaks.count() <= most_breaks &&
                std::ranges::adjacent_find(breaks, std::greater_equal<>()) == breaks.end() &&
                (ends[0] == KnotEnd::periodic) == (ends[1] == KnotEnd::periodic),
            "the knots of its front do not ascend, or their ends do not match");
    line = Knots(breaks, degree, ends);
  }
  require(front.depths.count() == front.knots[0].n_unknowns() * front.knots[1].n_unknowns(),
          "its front does not fit its knots");
  while (front.cell_ways.count() < front.depths.count()) {
    front.cell_ways.push_back(in.vector<2>());
    front.seeded.push_back(in.real());
  }
  return front;
}

inline void put(BinaryWriter& out, const Hull& body, const CellTree<3>& cells, int degree) {
  const Shape3& shape = body.shape();
  for (const Point<3>& x : {shape.bounds.lower, shape.bounds.upper, shape.nose}) {
    out.vector(x);
  }
  out.real(shape.frontal_area);
  put(out, body.mount().axes);
  out.integer(body.mount().mirrors.count());
  for (const auto& [side, place] : body.mount().mirrors) {
    out.integer(side.index());
    out.real(place);
  }
  out.vector(body.mark());
  for (int cell = 0; cell < cells.n_cells(); ++cell) {
    const auto wall = body.in_cell(cells.cell(cell), degree);
    out.integer(wall->in_support ? -2 : wall->sign);
    if (wall->sign == 0) {
      out.reals(wall->level.c);
      out.reals(wall->lee.c);
    }
  }
}

inline List<WallCell> get_wall_cells(BinaryReader& in, int n_cells, int degree) {
  require(static_cast<std::size_t>(n_cells) <= in.left() / 4, "it is cut short");
  const int size = (degree + 1) * (degree + 1) * (degree + 1);
  List<WallCell> walls(n_cells);
  for (WallCell& wall : walls) {
    const int kind = in.integer("wall's sign", -2, 1);
    wall.sign = std::max(kind, -1);
    wall.in_support = kind == -2;
    if (wall.sign == 0) {
      wall.level = {degree, in.reals("wall coefficients")};
      wall.lee.c = in.reals("support coefficients");
      wall.lee.degree = wall.lee.c.count() == size ? degree : 1;
      require(wall.level.c.count() == size &&
                  (wall.lee.c.empty() || wall.lee.c.count() == wall.lee.stride(3)),
              "its wall does not fit its degree");
    }
  }
  return walls;
}

inline Hull get_hull(BinaryReader& in, const CellTree<3>& cells, int degree) {
  Shape3 shape{{}, {in.vector<3>(), in.vector<3>()}, {}, in.vector<3>(), in.real()};
  require(shortest_side(shape.bounds) > 0 && shape.frontal_area > 0, "its body has no size");
  Mount mount{get_axes(in)};
  mount.mirrors.resize(in.integer("number of mirrors", 0, 6));
  for (auto& mirror : mount.mirrors) {
    mirror = {BoxSide::numbered(in.integer("mirror's side", 0, 5)), in.real()};
  }
  const Hull::Mark mark = in.vector<8>();
  const List<WallCell> walls = get_wall_cells(in, cells.n_cells(), degree);
  shape.open = [=, axes = mount.axes](const Point<3>& own) {
    const Point<3> x = axes.global(own);
    const int cell = cells.cell_at(x);
    const Box<3> box = cells.cell(cell);
    return walls[cell].sign != 0
               ? walls[cell].sign * diagonal(box)
               : walls[cell].level.at(unit_coordinates(box, clamped(box, x))).first;
  };
  const Hull body(std::make_shared<const Shape3>(std::move(shape)), std::move(mount), mark);
  for (int cell = 0; cell < cells.n_cells(); ++cell) {
    body.remember(cells.cell(cell), degree, walls[cell]);
  }
  return body;
}

inline void put(BinaryWriter& out, const Mesh<3>& mesh) {
  put(out, mesh.cells());
  out.real(mesh.domain->threshold);
  out.integer(mesh.segments.degree);
  put(out, mesh.domain->body, mesh.cells(), surface_degree(mesh.segments.degree));
  put(out, mesh.domain->damping);
  out.integer(mesh.domain->damping.everywhere);
  put(out, mesh.fronts);
  put(out, mesh.merges);
}

template <>
inline Mesh<3> get_mesh<3>(BinaryReader& in, const Ranks& ranks) {
  Domain<3> domain{get_cells<3>(in), {}, in.real(), false};
  const int degree = in.integer("degree of the rules", 0, max_degree);
  domain.body = get_hull(in, domain.cells, surface_degree(degree));
  domain.damping = get_grades(in, domain.cells);
  domain.damping.everywhere = in.integer("grade of all cells", 0, Grades<3>::highest + 1);
  Sheet front = get_sheet(in);
  Pieces merges;
  get(in, domain.cells.n_cells(), merges);
  return make_mesh(std::make_shared<const Domain<3>>(std::move(domain)), std::move(front), &merges,
                   Merging::keep, {degree, 1, ranks});
}

}  // namespace XDGFIT_DETAIL
