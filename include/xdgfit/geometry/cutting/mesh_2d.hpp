// Cuts the cells of a 2D domain by the fronts and the body.
#pragma once

#include <memory>
#include <utility>

#include "xdgfit/core/parallel.hpp"
#include "xdgfit/core/status.hpp"
#include "xdgfit/geometry/cutting/grid_walk.hpp"
#include "xdgfit/geometry/cutting/mesh_collar.hpp"
#include "xdgfit/geometry/cutting/piece_table.hpp"
#include "xdgfit/geometry/cutting/walls/wall_regions.hpp"

namespace XDGFIT_DETAIL {

class MeshCutter {
 public:
  MeshCutter(Mesh<2>& mesh, const WettedWall& wall)
      : mesh_(mesh),
        wall_(wall),
        cells_(mesh.cells()),
        n_front_(mesh.fronts.n_spans()),
        walk_(cells_, mesh.segments, label_steps(mesh, wall)),
        table_(mesh) {}

  void cut(const Pieces* before, Merging merging, int threads) {
    check_labels();
    mesh_.faces.reserve((before != nullptr ? 5 * before->size() / 2 : 0) + 64);
    const List<Shares> shares = divide_cells(threads);
    for (int cell = 0, next = 0; cell < cells_.n_cells(); ++cell) {
      walk_.arcs(cell).empty() ? add_whole_cell(cell) : add_cut_cell(cell, shares[next++]);
    }
    for (int cell = 0; cell < cells_.n_cells(); ++cell) {
      if (table_.has_pieces(cell) || !walk_.arcs(cell).empty()) {
        add_straight_faces(cell);
      }
    }
    const auto is_uncut = [&](int cell) { return walk_.arcs(cell).empty(); };
    table_.merge(before, merging, is_uncut);
    table_.close(is_uncut);
    drop_idle_faces();
  }

 private:
  // The patches of a cut cell.
  struct Share {
    Patch<2> patch;
    double fraction;
    Label label;
  };
  using Shares = List<Share>;

  static List<Label> label_steps(const Mesh<2>& mesh, const WettedWall& wall) {
    List<Label> steps;
    for (const FrontArc& arc : mesh.fronts.arcs) {
      steps.insert(steps.end(), static_cast<std::size_t>(arc.spline.n_spans()),
                   {arc.regions.right - arc.regions.left, 0});
    }
    for (const int region : wall.regions) {
      steps.push_back({region == none ? 0 : -region, 1});
    }
    return steps;
  }

  void check_labels() const {
    const Box<2> box = cells_.domain();
    if (!mesh_.domain->body.empty()) {
      require(walk_.highest().solid > 0, "the body near ", mesh_.domain->body.front().begin(),
              " crosses no grid line: it is unresolved, or outside the domain from ", box.lower,
              " to ", box.upper, "; refine the grid or move the body");
      require(walk_.highest().solid == 1,
              "the body's outline crosses itself, or two bodies overlap; give its points in order, "
              "and keep bodies apart");
    }
    // A region between junctions may lie within one cell.
    if (walk_.highest().region + 1 < mesh_.fronts.n_regions() && mesh_.fronts.junctions.empty()) {
      fail(Status::front_left_domain, "the front has left the domain from ", box.lower, " to ",
           box.upper, ", and cannot reflect; enlarge the domain");
    }
    if (walk_.highest().region + 1 > mesh_.fronts.n_regions()) {
      fail(Status::front_collision, "the front crosses itself, which one spline cannot follow");
    }
  }

  // The piece with the given label, noted as present; `none` if it has no unknowns.
  int piece(int cell, const Label& label) {
    const int region = n_front_ == 0 ? shocked_region : label.region;
    if (label.solid > 0 || (region == upstream_region && !mesh_.domain->solve_upstream)) {
      return none;
    }
    return table_.piece(cell, region);
  }

  [[nodiscard]] int wetted_by(int segment) const { return wall_.regions[segment - n_front_]; }

  // The end of a front at the junction, if any, where a segment of the wall begins.
  [[nodiscard]] Crossing junction_at(int segment) const {
    if (segment == mesh_.segments.count() || wall_.junctions[segment - n_front_] == none) {
      return {};
    }
    const auto [arc, k] = mesh_.fronts.ends_at(wall_.junctions[segment - n_front_])[0];
    return {mesh_.fronts.first_span(arc + k) - k, none, 1.0 * k};
  }

  [[nodiscard]] Label label_of(int cell, const Patch<2>& patch, std::span<const StripArc> over,
                               int below) const {
    Label label = walk_.label_at_bottom(cell, centre(patch.box)[0]);
    const auto tells_region = [&](int s) { return s < n_front_ || wetted_by(s) != none; };
    if (const SegmentSide side = side_in_strip(over, below, tells_region);
        side.segment >= n_front_) {
      label.region = wetted_by(side.segment);
    } else if (side.segment != none) {
      const Flanks& flanks = mesh_.fronts.flanks(side.segment);
      label.region = side.right ? flanks.right : flanks.left;
    }
    if (const SegmentSide side = side_in_strip(over, below, [&](int s) { return s >= n_front_; });
        side.segment != none) {
      label.solid = side.right ? 1 : 0;
    }
    return label;
  }

  // For each cell that has arcs.
  [[nodiscard]] List<Shares> divide_cells(int threads) const {
    List<int> cut;
    for (int cell = 0; cell < cells_.n_cells(); ++cell) {
      if (!walk_.arcs(cell).empty()) {
        cut.push_back(cell);
      }
    }
    List<Shares> shares(cut.count());
    List<StripCutter> strips(threads);
    parallel_for(cut.count(), threads,
                 [&](int k, int thread) { shares[k] = divide(cut[k], strips[thread]); });
    return shares;
  }

  [[nodiscard]] Shares divide(int cell, StripCutter& strips) const {
    const Box<2> box = cells_.cell(cell);
    Shares shares;
    const auto add_patch = [&](Patch<2> patch, std::span<const StripArc> over, int below) {
      double area = 0;
      for_each_point(patch, mesh_.segments, 1, 2, [&](const Point<2>&, double w) { area += w; });
      if (area > 1e-15 * measure(box)) {
        patch.cell = cell;
        shares.push_back({patch, area / measure(box), label_of(cell, patch, over, below)});
      }
    };
    const std::vector<MonotonePart> arcs(walk_.arcs(cell).begin(), walk_.arcs(cell).end());
    if (!strips.cut(box, arcs, mesh_.segments, add_patch)) {
      require(n_front_ > 0, "the body's outline crosses itself near ", centre(box),
              "; give its points in order");
      fail(Status::front_collision, "a front crosses itself or another, or hits the body, near ",
           centre(box));
    }
    return shares;
  }

  void add_whole_cell(int cell) {
    if (const int index = piece(cell, walk_.label_at_bottom(cell, 0)); index != none) {
      table_.add(index, 1);
    }
  }

  void add_cut_cell(int cell, const Shares& shares) {
    for (const Share& share : shares) {
      if (const int index = piece(cell, share.label); index != none) {
        table_.add(index, share.fraction);
        table_.add_patch(index, share.patch);
      }
    }
    for (const CellArc& arc : walk_.arcs(cell)) {
      add_curved_face(cell, cells_.cell(cell), arc);
    }
  }

  // The label at a point of a cut cell, from the arcs of the fronts or of the body below it.
  [[nodiscard]] Label label_at(int cell, const Point<2>& x, bool of_fronts) const {
    Label label = walk_.label_at_bottom(cell, x[0]);
    for (const CellArc& arc : walk_.arcs(cell)) {
      const Segment& segment = mesh_.segments[arc.segment];
      if ((arc.segment < n_front_) == of_fronts && (arc.from[0] <= x[0]) != (arc.to[0] <= x[0]) &&
          segment.at(arc.parameter_at(segment, 0, x[0]))[1] < x[1]) {
        label.add(arc.to[0] < arc.from[0] ? 1 : -1, walk_.step(arc.segment));
      }
    }
    return label;
  }

  // Such an arc is round-off, and gets no face.
  static bool is_sliver(const Box<2>& box, const CellArc& arc) {
    return !(norm(arc.to - arc.from) / shortest_side(box) > 1e-13) || !(arc.t1 > arc.t0);
  }

  // The grid line at the end k of a front's arc. If two spans meet on one, a sliver of the other
  // span may lie between.
  [[nodiscard]] Crossing crossing_at(int cell, const CellArc& arc, int k) const {
    std::optional<BoxSide> side = k == 0 ? arc.enters : arc.leaves;
    for (const CellArc& other : walk_.arcs(cell)) {
      if (!side && (k == 0 ? other.to == arc.from : other.from == arc.to) &&
          other.segment != arc.segment && other.segment < n_front_ &&
          is_sliver(cells_.cell(cell), other) &&
          mesh_.fronts.locate(other.segment).arc == mesh_.fronts.locate(arc.segment).arc) {
        side = k == 0 ? other.enters : other.leaves;
      }
    }
    return side ? Crossing{arc.segment, side->axis, k == 0 ? arc.t0 : arc.t1} : Crossing{};
  }

  void add_curved_face(int cell, const Box<2>& box, const CellArc& arc) {
    if (is_sliver(box, arc)) {
      return;
    }
    const double length = norm(arc.to - arc.from) / shortest_side(box);
    const bool front = arc.segment < n_front_;
    const Point<2> middle = mesh_.segments[arc.segment].at((arc.t0 + arc.t1) / 2);
    const Label other = label_at(cell, clamped(box, middle), !front);
    Face<2> face{.kind = front ? FaceKind::front : FaceKind::wall,
                 .whole = false,
                 .from = arc.from,
                 .to = arc.to,
                 .arc = {arc.segment, arc.t0, arc.t1}};
    if (front) {
      const Flanks& flanks = mesh_.fronts.flanks(arc.segment);
      face.left = piece(cell, {flanks.left, other.solid});
      face.right = piece(cell, {flanks.right, other.solid});
      face.ends[0] = crossing_at(cell, arc, 0);
      face.ends[1] = crossing_at(cell, arc, 1);
    } else {
      const int region = wetted_by(arc.segment);
      face.left = piece(cell, {region == none ? other.region : region, 0});
      face.ends[0] = arc.t0 == 0 ? junction_at(arc.segment) : Crossing{};
      face.ends[1] = arc.t1 == 1 ? junction_at(arc.segment + 1) : Crossing{};
    }
    // Ahead of a network, a wall may run along the stream.
    if ((front ? face.right : face.left) != none) {
      mesh_.faces.push_back(face);
    } else if (length > 1e-6) {
      if (front || mesh_.fronts.junctions.empty()) {
        fail(Status::front_collision, "the front hits the body, or has passed it, near ", middle);
      }
      mesh_.dry_walls.push_back(face.arc);
    }
  }

  // Of two cells, the smaller one makes the faces between them; of two equal ones, the upper.
  void add_straight_faces(int cell) {
    const CellKey key = cells_.key(cell);
    for (const BoxSide side : {box_left, box_bottom, box_right, box_top}) {
      if (!cells_.inside(key.beyond(side))) {
        add_side(cell, side, none, true);
      } else if (const int other = cells_.cell_of(key.beyond(side)); other != none) {
        const bool equal = key.level == 0 || cells_.key(other).level == key.level;
        if (!equal || !side.high) {
          add_side(cell, side, other, equal);
        }
      }
    }
  }

  void add_side(int cell, BoxSide side, int other, bool equal) {
    const Box<2> box = cells_.cell(cell);
    const bool own_is_left = other == none || side.high;
    const auto crossing = [&](const EdgeCrossing* end) {
      return end != nullptr && end->place.segment < n_front_
                 ? Crossing{end->place.segment, side.axis, end->place.t}
                 : Crossing{};
    };
    const auto add_part = [&](double from, double to, const Label& label, const EdgeCrossing* first,
                              const EdgeCrossing* last) {
      Face<2> face{.left = piece(own_is_left ? cell : other, label),
                   .kind = other == none ? FaceKind::boundary : FaceKind::interior,
                   .side = side,
                   .whole = equal && first == nullptr && last == nullptr,
                   .normal = other == none ? side.normal<2>() : axis_vector<2>(side.axis),
                   .ends = {crossing(first), crossing(last)}};
      if (face.left == none) {
        return;
      }
      face.from[side.axis] = face.to[side.axis] = side.coordinate(box);
      face.from[side.along()] = from;
      face.to[side.along()] = to;
      if (other != none) {
        face.right = piece(own_is_left ? other : cell, label);
        table_.link({face.left, face.right, to - from});
      }
      mesh_.faces.push_back(face);
    };
    walk_.for_each_part(cell, box, side, add_part);
  }

  void drop_idle_faces() {
    std::erase_if(mesh_.faces, [&](const Face<2>& face) {
      if (face.kind == FaceKind::front) {
        const bool prescribed = !mesh_.domain->solve_upstream &&
                                mesh_.fronts.flanks(face.arc.segment).left == upstream_region;
        return face.right == none || (face.left == none && !prescribed);
      }
      return face.left == none || face.left == face.right ||
             (face.kind == FaceKind::interior && face.right == none);
    });
  }

  Mesh<2>& mesh_;
  const WettedWall& wall_;
  const CellTree<2>& cells_;
  int n_front_;
  GridWalk walk_;
  PieceTable<2> table_;
};

inline Mesh<2> make_mesh(DomainPtr<2> domain, Network fronts, const Pieces* before = nullptr,
                         Merging merging = Merging::adapt, const Cutting& cutting = {}) {
  Mesh<2> mesh;
  mesh.segments = fronts.curve();
  for (const Segment& segment : mesh.segments) {
    if (!finite(segment.begin() + segment.end)) {
      fail(Status::invalid_state, "the front's position is not finite");
    }
  }
  const Collar& collar = domain->collar;
  if (!collar.empty() && std::ranges::any_of(fronts.junctions, &JunctionPoint::on_body)) {
    fail(Status::front_collision, "a front ends on a wall that has layers");
  }
  const WettedWall wall = WallSplitter(fronts, domain->cells.domain())
                              .split(collar.empty() ? domain->body : collar.rim());
  extend(mesh.segments, wall.segments);
  mesh.domain = std::move(domain);
  mesh.fronts = std::move(fronts);
  MeshCutter(mesh, wall).cut(before, merging, cutting.threads);
  if (!collar.empty()) {
    CollarMesher(mesh).add();
  }
  return mesh;
}

}  // namespace XDGFIT_DETAIL
