// The rules of one 3D cell that the front and the body cut. In each cell both are polynomials,
// which agree on the sides that equal cells share.
#pragma once

#include <memory>

#include "xdgfit/geometry/cutting/mesh.hpp"
#include "xdgfit/geometry/implicit/height_rules.hpp"
#include "xdgfit/geometry/implicit/sheet.hpp"
#include "xdgfit/geometry/solids/hull.hpp"

namespace XDGFIT_DETAIL {

/// Of wall and front, for a flow of that degree. Their normals then have the flow's own order.
constexpr int surface_degree(int degree) { return std::max(2, degree + 1); }

/// Whether the body fills the cell just behind a point on a cell's side, which is then a flat wall.
inline bool is_solid_behind(const Mesh<3>& mesh, const Point<3>& x, const Point<3>& normal) {
  const CellTree<3>& cells = mesh.cells();
  const Point<3> behind = x + (1e-6 * shortest_side(cells.cell(cells.cell_at(x)))) * normal;
  const auto wall = mesh.domain->body.in_cell(cells.cell(cells.cell_at(behind)),
                                              surface_degree(mesh.segments.degree));
  return wall->sign < 0 && !wall->in_support;
}

/// The rules of one cell and of its sides.
struct CellRules {
  static constexpr unsigned in_body = 1;
  static constexpr unsigned ahead = 2;  // of the front

  struct Side {
    BoxSide side;
    int other;   // the cell beyond, or `none`
    bool equal;  // whether that has the same size
    bool cut;
    unsigned signs;  // if it is not cut
    HeightRule<2> rule{};
  };

  unsigned signs = 0;  // of the levels that do not cut it
  bool cut = false;
  std::shared_ptr<const WallCell> wall{};
  HeightRule<3> rule{};
  List<Side> sides{};
};

/// Works on one cell at a time, and on many at once.
class CellCutter {
  static constexpr int proof_depth = 12;
  // See HeightSettings. More halvings cost points, and the flow's own error hides what they gain.
  static constexpr double evenness = 0.25;
  static constexpr int most_halvings = 3;

 public:
  explicit CellCutter(const Mesh<3>& mesh)
      : mesh_(mesh),
        cells_(mesh.cells()),
        degree_(surface_degree(mesh.segments.degree)),
        settings_{count_gauss_points<3>(mesh.segments.degree), evenness, most_halvings} {}

  CellRules operator()(int cell) const {
    const Box<3> box = cells_.cell(cell);
    CellRules rules;
    List<Level<3>> levels;
    add_front(box, rules, levels);
    if (rules.signs == CellRules::ahead && !mesh_.domain->solve_upstream) {
      return rules;
    }
    if (!mesh_.domain->body.empty()) {
      rules.wall = mesh_.domain->body.in_cell(box, degree_);
      rules.signs |= rules.wall->sign < 0 ? CellRules::in_body : 0;
      if (rules.wall->sign == 0) {
        levels.push_back({rules.wall->level, CellRules::in_body, level_slack * diagonal(box)});
      }
    }
    rules.cut = !levels.empty();
    add_sides(cell, levels, rules);
    if (rules.cut) {
      HeightQuadrature<3>(settings_, true, rules.rule).add(std::move(levels), box, rules.signs);
    }
    return rules;
  }

 private:
  void add_front(const Box<3>& box, CellRules& rules, List<Level<3>>& levels) const {
    constexpr double reach = 1.6;  // over that of the tangent plane, for the front's curvature
    const Sheet& front = mesh_.fronts;
    if (front.empty()) {
      return;
    }
    const auto [value, gradient] = front.with_gradient(centre(box));
    int sign = value < 0 ? -1 : 1;
    if (std::abs(value) < reach * norm(gradient) * diagonal(box) / 2) {
      Level<3> level{
          Bernstein<3>::through([&](const Point<3>& x) { return front.level(x); }, box, degree_),
          CellRules::ahead, level_slack * diagonal(box)};
      sign = level.f.sign(level.slack, proof_depth);
      if (sign == 0) {
        levels.push_back(std::move(level));
      }
    }
    rules.signs |= sign < 0 ? CellRules::ahead : 0;
  }

  // Of two cells, the smaller one makes the faces between them; of two equal ones, the upper.
  void add_sides(int cell, const List<Level<3>>& levels, CellRules& rules) const {
    const CellKey key = cells_.key(cell);
    for (const BoxSide side : box_sides<3>) {
      const bool inside = cells_.inside(key.beyond(side));
      const int other = inside ? cells_.cell_of(key.beyond(side)) : none;
      const bool equal = other == none || cells_.key(other).level == key.level;
      if (inside && (other == none || (equal && side.high))) {
        continue;
      }
      CellRules::Side& own =
          rules.sides.emplace_back(CellRules::Side{side, other, equal, false, rules.signs});
      List<Level<2>> parts;
      for (const Level<3>& level : levels) {
        Level<2> part{level.f.on_side(side.axis, side.high), level.bit, level.slack};
        const int sign = part.f.sign(part.slack, proof_depth);
        own.signs |= sign < 0 ? level.bit : 0;
        if (sign == 0) {
          parts.push_back(std::move(part));
        }
      }
      own.cut = !parts.empty();
      if (own.cut) {
        HeightQuadrature<2>(settings_, true, own.rule)
            .add(std::move(parts), without_axis(cells_.cell(cell), side.axis), own.signs);
      }
    }
  }

  const Mesh<3>& mesh_;
  const CellTree<3>& cells_;
  int degree_;
  HeightSettings settings_;
};

}  // namespace XDGFIT_DETAIL
