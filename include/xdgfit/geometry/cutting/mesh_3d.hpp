// Cuts the cells of a 3D domain by the front and the body. In each cell both are polynomials, which
// agree on the sides that equal cells share.
#pragma once

#include <memory>

#include "xdgfit/core/parallel.hpp"
#include "xdgfit/geometry/cutting/piece_table.hpp"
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

/// Joins the cells' rules to a mesh.
class MeshCutter3 {
  static constexpr double least_fraction = 1e-12;  // a smaller piece is round-off

 public:
  MeshCutter3(Mesh<3>& mesh, int threads)
      : mesh_(mesh), cells_(mesh.cells()), table_(mesh), rules_(cells_.n_cells()) {
    const CellCutter cutter(mesh);
    parallel_for(cells_.n_cells(), threads, [&](int cell, int) { rules_[cell] = cutter(cell); });
  }

  void cut(const Pieces* before, Merging merging) {
    for (int cell = 0; cell < cells_.n_cells(); ++cell) {
      for (const unsigned signs : {0U, CellRules::ahead}) {
        add_piece(cell, signs);
      }
    }
    for (int cell = 0; cell < cells_.n_cells(); ++cell) {
      add_front(cell);
      for (const unsigned signs : {0U, CellRules::ahead}) {
        add_wall(cell, signs);
        for (const CellRules::Side& side : rules_[cell].sides) {
          add_side(cell, side, signs);
        }
      }
    }
    table_.drop_islands();
    table_.close(before, merging, [&](int cell) { return !rules_[cell].cut; });
    std::erase_if(mesh_.faces, [&](const Face<3>& face) {
      return face.kind == FaceKind::front
                 ? face.right == none || (face.left == none && mesh_.domain->solve_upstream)
                 : face.left == none || face.left == face.right ||
                       (face.kind == FaceKind::interior && face.right == none);
    });
    if (mesh_.elements.empty()) {
      fail(Status::front_left_domain, "no gas is behind the front in the domain from ",
           cells_.domain().lower, " to ", cells_.domain().upper, "; enlarge the domain");
    }
    close_walls();
  }

 private:
  static int region_of(unsigned signs) { return signs == 0 ? shocked_region : upstream_region; }

  List<CutPoint>& points() { return mesh_.segments.points; }

  void add_piece(int cell, unsigned signs) {
    const CellRules& rules = rules_[cell];
    if (signs != 0 && !mesh_.domain->solve_upstream) {
      return;
    }
    if (!rules.cut) {
      if (rules.signs == signs) {
        table_.add(table_.piece(cell, region_of(signs)), 1);
      }
      return;
    }
    Patch<3> patch{cells_.cell(cell), cell, {mesh_.segments.inner.count(), 0}};
    double fraction = 0;
    for (const auto& point : rules.rule.inner) {
      if (point.signs == signs) {
        mesh_.segments.inner.push_back({point.x, point.weight});
        fraction += point.weight / measure(patch.box);
      }
    }
    patch.points.end = mesh_.segments.inner.count();
    if (fraction > least_fraction) {
      const int index = table_.piece(cell, region_of(signs));
      table_.add(index, fraction);
      table_.add_patch(index, patch);
    }
  }

  // Adds a face whose points have been appended from `first` on, unless it has none.
  void add_face(Face<3> face, int first) {
    face.points = {first, points().count()};
    if (face.points.count() > 0) {
      face.whole = false;
      face.from = face.to = points()[(first + points().count()) / 2].x;
      mesh_.faces.push_back(face);
    }
  }

  void add_front(int cell) {
    constexpr double grazing = 1e-4;  // of a cell's side
    const Box<3> box = cells_.cell(cell);
    const int first = points().count();
    const int behind = table_.find(cell, shocked_region);
    double buried = 0;
    for (const auto& point : rules_[cell].rule.zeros) {
      if (point.bit == CellRules::ahead && point.signs == 0 && behind != none) {
        points().push_back({point.x, unit(point.area), norm(point.area)});
      }
      buried += point.bit == CellRules::ahead && point.signs != 0 ? norm(point.area) : 0;
    }
    if (buried > grazing * std::pow(shortest_side(box), 2) && !is_at_tip(box)) {
      fail(Status::front_collision, "the front hits the body, or has passed it, near ",
           centre(box));
    }
    add_face(
        Face<3>{
            .left = table_.find(cell, upstream_region), .right = behind, .kind = FaceKind::front},
        first);
  }

  // There wall and front are closer to each other than to their polynomials.
  [[nodiscard]] bool is_at_tip(const Box<3>& box) const {
    constexpr double reach = 3;  // in cells
    const SheetChart& chart = mesh_.fronts.chart;
    return chart.polar &&
           norm(clamped(box, chart.axes.origin) - chart.axes.origin) < reach * diagonal(box);
  }

  // The share of a point that is the body's own, and not the support's. A sharp change between two
  // points would make the loads jitter.
  static double own_share(const WallCell& wall, const Box<3>& box, const Point<3>& x) {
    constexpr double width = 0.25;  // in cells, each way
    if (wall.lee.c.empty()) {
      return 1;
    }
    const double lee = wall.lee.at(unit_coordinates(box, x)).first;
    const double t = std::clamp(lee / (width * (box.upper[0] - box.lower[0])), -1.0, 1.0);
    return 0.5 - t * (3 - t * t) / 4;
  }

  void add_wall(int cell, unsigned signs) {
    const int first = points().count();
    const int own = table_.find(cell, region_of(signs));
    for (const auto& point : rules_[cell].rule.zeros) {
      if (point.bit == CellRules::in_body && point.signs == signs && own != none) {
        points().push_back({point.x, -unit(point.area), norm(point.area),
                            own_share(*rules_[cell].wall, cells_.cell(cell), point.x)});
      }
    }
    add_face(Face<3>{.left = own, .kind = FaceKind::wall}, first);
  }

  [[nodiscard]] bool is_solid(int cell) const {
    return cell != none && rules_[cell].wall && rules_[cell].wall->sign <= 0 &&
           !table_.has_pieces(cell);
  }

  Range add_edge(const CellRules::Side& at, double coordinate) {
    auto& edges = mesh_.segments.edges;
    const int first = edges.count();
    for (const auto& point : at.rule.zeros) {
      if (point.bit == CellRules::ahead && point.signs == 0) {
        edges.push_back({with_axis(point.x, at.side.axis, coordinate), norm(point.area)});
      }
    }
    return {first, edges.count()};
  }

  // A side of a cell is a wall if the body begins right behind it.
  void add_side(int cell, const CellRules::Side& at, unsigned signs) {
    const BoxSide side = at.side;
    const int own = table_.find(cell, region_of(signs));
    const int other = at.other == none ? none : table_.find(at.other, region_of(signs));
    const bool interior = own != none && other != none;
    const bool wall = own != none
                          ? is_solid(at.other)
                          : other != none && is_solid(cell) && rules_[at.other].wall->sign > 0;
    const unsigned telling = own != none ? ~0U : CellRules::ahead;
    if (!(interior || wall || (own != none && at.other == none)) ||
        (!at.cut && (at.signs & telling) != signs)) {
      return;
    }
    const bool own_is_left = interior ? side.high : own != none;
    const Box<3> box = cells_.cell(cell);
    Face<3> face{
        .left = own_is_left ? own : other,
        .right = own_is_left ? other : own,
        .kind = interior ? FaceKind::interior : (wall ? FaceKind::wall : FaceKind::boundary),
        .side = side,
        .whole = at.equal,
        .from = box.lower,
        .to = box.upper,
        .normal = (own_is_left ? 1 : -1) * side.normal<3>()};
    face.from[side.axis] = face.to[side.axis] = side.coordinate(box);
    const int first = points().count();
    double area = at.cut ? 0 : face.size();
    for (const auto& point : at.rule.inner) {
      if ((point.signs & telling) == signs) {
        points().push_back(
            {with_axis(point.x, side.axis, side.coordinate(box)), face.normal, point.weight});
        area += point.weight;
      }
    }
    face.edge = add_edge(at, side.coordinate(box));
    if (interior && area > 0) {
      table_.link({face.left, face.right, area});
    }
    if (!at.cut && wall) {
      for_each_point(face, mesh_.segments, count_gauss_points<3>(mesh_.segments.degree),
                     [&](const Point<3>& x, double weight, const Point<3>& normal, double) {
                       points().push_back({x, normal, weight});
                     });
    }
    for (int q = first; wall && q < points().count(); ++q) {
      points()[q].share = rules_[own != none ? at.other : cell].wall->in_support ? 0 : 1;
    }
    at.cut || wall ? add_face(face, first) : mesh_.faces.push_back(face);
  }

  // Where cells of two sizes meet, their polynomials leave a gap in the wall, and a uniform
  // pressure would push the gas. So each element's wall is tilted until its faces close.
  void close_walls() {
    constexpr double most_tilt = 0.1;
    List<Point<3>> gaps(mesh_.elements.count());
    List<double> walls(mesh_.elements.count());
    for (const Face<3>& face : mesh_.faces) {
      Point<3> sum = face.points.count() == 0 ? face.size() * face.normal : Point<3>{};
      for (int q = face.points.begin; q < face.points.end; ++q) {
        sum += points()[q].weight * points()[q].normal;
        if (face.kind == FaceKind::wall) {
          walls[face.left] += points()[q].weight;
        }
      }
      for (int side = 0; side < 2; ++side) {
        if (face.element(side) != none) {
          gaps[face.element(side)] += (side == 0 ? 1 : -1) * sum;
        }
      }
    }
    for (const Face<3>& face : mesh_.faces) {
      for (int q = face.points.begin; q < face.points.end && face.kind == FaceKind::wall; ++q) {
        const Point<3>& gap = gaps[face.left];
        CutPoint& point = points()[q];
        const Point<3> normal =
            point.normal - (1 / std::max(walls[face.left], norm(gap) / most_tilt)) * gap;
        point = {point.x, unit(normal), point.weight * norm(normal), point.share};
      }
    }
  }

  Mesh<3>& mesh_;
  const CellTree<3>& cells_;
  PieceTable<3> table_;
  List<CellRules> rules_;
};

inline Mesh<3> make_mesh(DomainPtr<3> domain, Sheet front, const Pieces* before, Merging merging,
                         const Cutting& cutting) {
  if (!std::ranges::all_of(front.depths, [](double depth) { return std::isfinite(depth); })) {
    fail(Status::invalid_state, "the front's position is not finite");
  }
  Mesh<3> mesh;
  mesh.domain = std::move(domain);
  mesh.fronts = std::move(front);
  mesh.segments.degree = cutting.degree;
  MeshCutter3(mesh, cutting.threads).cut(before, merging);
  return mesh;
}

}  // namespace XDGFIT_DETAIL
