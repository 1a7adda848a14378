// Joins the rules of the cells of a 3D domain to a mesh. Ranks first cut a share of the cells each,
// and tell each other of their pieces. All then merge those alike, and each keeps its part.
#pragma once

#include <optional>

#include "xdgfit/core/parallel.hpp"
#include "xdgfit/geometry/cutting/piece_table.hpp"
#include "xdgfit/geometry/implicit/cell_rules.hpp"
#include "xdgfit/geometry/implicit/wall_closure.hpp"
#include "xdgfit/geometry/sharing/dealing.hpp"

namespace XDGFIT_DETAIL {

class MeshCutter3 {
  static constexpr double least_fraction = 1e-12;  // a smaller piece is round-off

 public:
  MeshCutter3(Mesh<3>& mesh, const Cutting& cutting)
      : mesh_(mesh),
        cutting_(cutting),
        cells_(mesh.cells()),
        table_(mesh),
        rules_(cells_.n_cells()),
        facts_(cells_.n_cells()) {}

  void cut(const Pieces* before, Merging merging) {
    const auto is_uncut = [&](int cell) { return !facts_[cell].cut; };
    const List<int> first = first_cells(cells_.n_cells(), before, cutting_);
    make_rules(first);
    add_pieces(first);
    const List<Contact> contacts = link_pieces(first);
    table_.drop_islands();
    table_.merge(before, merging, is_uncut);
    if (mesh_.elements.empty()) {
      fail(Status::front_left_domain, "no gas is behind the front in the domain from ",
           cells_.domain().lower, " to ", cells_.domain().upper, "; enlarge the domain");
    }
    const List<int> own = cutting_.ranks ? keep_part(contacts, merging) : first;
    make_rules(own);
    for (const int cell : own) {
      add_patches_and_faces(cell);
      rules_[cell].reset();
    }
    table_.close(is_uncut);
    std::erase_if(mesh_.faces, [&](const Face<3>& face) {
      return face.kind == FaceKind::front
                 ? face.right == none || (face.left == none && mesh_.domain->solve_upstream)
                 : face.left == none || face.left == face.right ||
                       (face.kind == FaceKind::interior && face.right == none);
    });
    close_walls(mesh_);
  }

 private:
  static constexpr std::array<unsigned, 2> all_signs{0U, CellRules::ahead};

  // What all ranks know of a cell.
  struct Facts {
    int cell = none;
    bool cut = false;
    bool has_wall = false;  // whether the body fills or cuts it
    bool in_support = false;
    int n_points = 0;
    Point<2> fractions{};  // of its pieces, by their signs
  };

  // A side of a cell that has a face: between its own piece and the other, or at a wall or a side
  // of the domain, where one of the two is `none`.
  struct Contact {
    int cell = none;
    int own = none;
    int other = none;
    bool high = false;  // whether it is an upper side
    bool wall = false;
    unsigned telling = 0;  // the signs that say which of the side's points it has
    double area = 0;

    [[nodiscard]] bool is_interior() const { return own != none && other != none; }
    [[nodiscard]] bool own_is_left() const { return is_interior() ? high : own != none; }
  };

  static int region_of(unsigned signs) { return signs == 0 ? shocked_region : upstream_region; }

  List<CutPoint>& points() { return mesh_.segments.points; }

  // Keeps the rules of these cells alone, which ascend.
  void make_rules(const List<int>& cells) {
    for (int cell = 0, k = 0; cell < rules_.count(); ++cell) {
      k < cells.count() && cells[k] == cell ? void(++k) : rules_[cell].reset();
    }
    const CellCutter cutter(mesh_);
    parallel_for(cells.count(), cutting_.threads, [&](int k, int) {
      if (!rules_[cells[k]]) {
        rules_[cells[k]] = std::make_shared<const CellRules>(cutter(cells[k]));
      }
    });
  }

  [[nodiscard]] Facts facts_of(int cell) const {
    const CellRules& rules = *rules_[cell];
    const double volume = measure(cells_.cell(cell));
    Facts facts{cell, rules.cut, rules.wall && rules.wall->sign <= 0,
                rules.wall && rules.wall->in_support};
    for (int k = 0; k < (mesh_.domain->solve_upstream ? 2 : 1); ++k) {
      const unsigned signs = k == 0 ? 0 : CellRules::ahead;
      facts.fractions[k] = !rules.cut && rules.signs == signs ? 1 : 0;
      for (const auto& point : rules.rule.inner) {
        facts.fractions[k] += point.signs == signs ? point.weight / volume : 0;
        facts.n_points += point.signs == signs ? 1 : 0;
      }
    }
    return facts;
  }

  void add_pieces(const List<int>& cells) {
    List<Facts> own;
    for (const int cell : cells) {
      check_clearance(cell);
      if (const Facts facts = facts_of(cell);
          facts.cut || facts.has_wall || norm(facts.fractions) > 0) {
        own.push_back(facts);
      }
    }
    for (const Facts& facts : cutting_.ranks.joined(std::move(own))) {
      facts_[facts.cell] = facts;
    }
    for (const Facts& facts : facts_) {
      for (int k = 0; k < 2; ++k) {
        if (facts.fractions[k] > least_fraction) {
          table_.add(table_.piece(facts.cell, k == 0 ? shocked_region : upstream_region),
                     facts.fractions[k]);
        }
      }
    }
  }

  List<Contact> link_pieces(const List<int>& cells) {
    List<Contact> contacts;
    for (const int cell : cells) {
      for (const unsigned signs : all_signs) {
        for (const CellRules::Side& side : rules_[cell]->sides) {
          if (const std::optional<Contact> contact = contact_at(cell, side, signs)) {
            contacts.push_back(*contact);
          }
        }
      }
    }
    contacts = cutting_.ranks.joined(std::move(contacts));
    Buckets<Link> links;
    for (const Contact& at : contacts) {
      if (at.is_interior() && at.area > 0) {
        links.add(at.cell, {at.high ? at.own : at.other, at.high ? at.other : at.own, at.area});
      }
    }
    links.close(cells_.n_cells());
    for (const Link& link : links.items()) {
      table_.link(link);
    }
    return contacts;
  }

  // Leaves the mesh with the elements of this rank's part, and returns the cells that those need.
  List<int> keep_part(const List<Contact>& contacts, Merging merging) {
    List<std::pair<int, int>> neighbours;
    for (const Contact& at : contacts) {
      neighbours.emplace_back(table_.element_of(at.own), table_.element_of(at.other));
    }
    List<int> n_points(mesh_.elements.count());
    for (const Piece& piece : mesh_.merges) {
      n_points[piece.element] += facts_[piece.cell].n_points;
    }
    deal_elements(mesh_, n_points, neighbours, cutting_, merging);
    List<int> cells;
    for (const Piece& piece : mesh_.merges) {
      if (mesh_.part.held(piece.element) != none) {
        cells.push_back(piece.cell);
      }
    }
    for (const Contact& at : contacts) {
      if (is_held(at.own) || is_held(at.other)) {
        cells.push_back(at.cell);
      }
    }
    std::ranges::sort(cells);
    cells.erase(std::unique(cells.begin(), cells.end()), cells.end());
    return cells;
  }

  [[nodiscard]] bool is_held(int piece) const {
    return mesh_.part.held(table_.element_of(piece)) != none;
  }

  void add_patches_and_faces(int cell) {
    add_front(cell);
    for (const unsigned signs : all_signs) {
      add_patch(cell, signs);
      add_wall(cell, signs);
      for (const CellRules::Side& side : rules_[cell]->sides) {
        if (const auto at = contact_at(cell, side, signs);
            at && (is_held(at->own) || is_held(at->other))) {
          add_side(*at, side, signs);
        }
      }
    }
  }

  void add_patch(int cell, unsigned signs) {
    const int piece = table_.find(cell, region_of(signs));
    if (!facts_[cell].cut || !is_held(piece)) {
      return;
    }
    Patch<3> patch{cells_.cell(cell), cell, {mesh_.segments.inner.count(), 0}};
    for (const auto& point : rules_[cell]->rule.inner) {
      if (point.signs == signs) {
        mesh_.segments.inner.push_back({point.x, point.weight});
      }
    }
    patch.points.end = mesh_.segments.inner.count();
    table_.add_patch(piece, patch);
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
    const int first = points().count();
    const int behind = table_.find(cell, shocked_region);
    for (const auto& point : rules_[cell]->rule.zeros) {
      if (point.bit == CellRules::ahead && point.signs == 0 && behind != none) {
        points().push_back({point.x, unit(point.area), norm(point.area)});
      }
    }
    add_face(
        Face<3>{
            .left = table_.find(cell, upstream_region), .right = behind, .kind = FaceKind::front},
        first);
  }

  void check_clearance(int cell) const {
    constexpr double grazing = 1e-4;  // of a cell's side
    const Box<3> box = cells_.cell(cell);
    double buried = 0;
    for (const auto& point : rules_[cell]->rule.zeros) {
      buried += point.bit == CellRules::ahead && point.signs != 0 ? norm(point.area) : 0;
    }
    if (buried > grazing * std::pow(shortest_side(box), 2) && !is_at_tip(box)) {
      fail(Status::front_collision, "the front hits the body, or has passed it, near ",
           centre(box));
    }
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
    for (const auto& point : rules_[cell]->rule.zeros) {
      if (point.bit == CellRules::in_body && point.signs == signs && own != none) {
        points().push_back({point.x, -unit(point.area), norm(point.area),
                            own_share(*rules_[cell]->wall, cells_.cell(cell), point.x)});
      }
    }
    add_face(Face<3>{.left = own, .kind = FaceKind::wall}, first);
  }

  [[nodiscard]] bool is_solid(int cell) const {
    return cell != none && facts_[cell].has_wall && !table_.has_pieces(cell);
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
  [[nodiscard]] std::optional<Contact> contact_at(int cell, const CellRules::Side& at,
                                                  unsigned signs) const {
    const int own = table_.find(cell, region_of(signs));
    const int other = at.other == none ? none : table_.find(at.other, region_of(signs));
    const bool wall = own != none ? is_solid(at.other)
                                  : other != none && is_solid(cell) && !facts_[at.other].has_wall;
    Contact contact{cell, own, other, at.side.high, wall, own != none ? ~0U : CellRules::ahead};
    if (!(contact.is_interior() || wall || (own != none && at.other == none)) ||
        (!at.cut && (at.signs & contact.telling) != signs)) {
      return std::nullopt;
    }
    contact.area = at.cut ? 0 : measure(without_axis(cells_.cell(cell), at.side.axis));
    for (const auto& point : at.rule.inner) {
      contact.area += (point.signs & contact.telling) == signs ? point.weight : 0;
    }
    return contact;
  }

  void add_side(Contact contact, const CellRules::Side& at, unsigned signs) {
    const BoxSide side = at.side;
    FaceKind kind = contact.wall ? FaceKind::wall : FaceKind::boundary;
    if (contact.is_interior()) {
      kind = FaceKind::interior;
      for (int* piece : {&contact.own, &contact.other}) {
        if (table_.element_of(*piece) != none && !is_held(*piece)) {
          *piece = none;
          kind = FaceKind::halo;
        }
      }
    }
    const bool own_is_left = contact.own_is_left();
    const Box<3> box = cells_.cell(contact.cell);
    Face<3> face{.left = own_is_left ? contact.own : contact.other,
                 .right = own_is_left ? contact.other : contact.own,
                 .kind = kind,
                 .side = side,
                 .whole = at.equal,
                 .from = box.lower,
                 .to = box.upper,
                 .normal = (own_is_left ? 1 : -1) * side.normal<3>()};
    face.from[side.axis] = face.to[side.axis] = side.coordinate(box);
    const int first = points().count();
    for (const auto& point : at.rule.inner) {
      if ((point.signs & contact.telling) == signs) {
        points().push_back(
            {with_axis(point.x, side.axis, side.coordinate(box)), face.normal, point.weight});
      }
    }
    face.edge = add_edge(at, side.coordinate(box));
    if (!at.cut && contact.wall) {
      for_each_point(face, mesh_.segments, count_gauss_points<3>(mesh_.segments.degree),
                     [&](const Point<3>& x, double weight, const Point<3>& normal, double) {
                       points().push_back({x, normal, weight});
                     });
    }
    for (int q = first; contact.wall && q < points().count(); ++q) {
      points()[q].share = facts_[own_is_left ? at.other : contact.cell].in_support ? 0 : 1;
    }
    at.cut || contact.wall ? add_face(face, first) : mesh_.faces.push_back(face);
  }

  Mesh<3>& mesh_;
  const Cutting& cutting_;
  const CellTree<3>& cells_;
  PieceTable<3> table_;
  List<std::shared_ptr<const CellRules>> rules_;  // of the cells that this rank has cut
  List<Facts> facts_;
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
  MeshCutter3(mesh, cutting).cut(before, merging);
  return mesh;
}

}  // namespace XDGFIT_DETAIL
