// Cuts a 2D grid by the front and the body.
#pragma once

#include <memory>
#include <utility>

#include "xdgfit/core/status.hpp"
#include "xdgfit/geometry/cutting/agglomeration.hpp"
#include "xdgfit/geometry/cutting/grid_walk.hpp"

namespace xdgfit::detail {

/// Until the last stage, faces name pieces (2 cell + region), not elements.
class MeshCutter {
 public:
  explicit MeshCutter(Mesh<2>& mesh)
      : mesh_(mesh),
        grid_(mesh.grid()),
        n_front_(mesh.fronts.n_spans()),
        walk_(grid_, mesh.segments, n_front_),
        fraction_(2 * Offset{grid_.n_cells()}, -1.0) {}

  void cut(const List<int>* before, Merging merging) {
    check_sides();
    mesh_.faces.reserve(
        2 * static_cast<std::size_t>(before != nullptr ? count_pieces(*before) : 0) + 64);
    for (int cell = 0; cell < grid_.n_cells(); ++cell) {
      cut_cell(cell);
    }
    for (int j = 0; j <= grid_.axis(1).n_cells(); ++j) {
      for (int i = 0; i <= grid_.axis(0).n_cells(); ++i) {
        add_grid_faces(i, j, 0);
        add_grid_faces(i, j, 1);
      }
    }
    mesh_.merges =
        Agglomerator(fraction_, mesh_.domain->threshold, before, merging).merge(std::move(links_));
    add_elements();
    connect_faces();
  }

 private:
  static int count_pieces(const List<int>& merges) {
    const auto n = merges.count() - std::count(merges.begin(), merges.end(), none);
    return static_cast<int>(n + n / 4);
  }

  void check_sides() const {
    const Box<2> box = grid_.domain();
    if (!mesh_.domain->body.empty()) {
      require(walk_.n_sides(1) > 1, "the body near ", mesh_.domain->body.front().begin(),
              " crosses no grid line: it is unresolved, or outside the domain from ", box.lower,
              " to ", box.upper, "; refine the grid or move the body");
      require(walk_.n_sides(1) == 2, "the body's outline crosses itself; give its points in order");
    }
    if (n_front_ > 0 && walk_.n_sides(0) < 2) {
      fail(Status::front_left_domain, "the front has left the domain from ", box.lower, " to ",
           box.upper, ", and cannot reflect; enlarge the domain");
    }
    if (walk_.n_sides(0) > 2) {
      fail(Status::front_collision, "the front crosses itself, which one spline cannot follow");
    }
  }

  // The piece on the given sides of front and body, noted as present; `none` if it has no unknowns.
  int piece(int cell, const Windings& sides) {
    const int region = n_front_ == 0 || sides.of[0] > 0 ? 1 : 0;
    if (sides.of[1] > 0 || (region == 0 && !mesh_.domain->solve_upstream)) {
      return none;
    }
    double& fraction = fraction_[2 * cell + region];
    fraction = std::max(fraction, 0.0);
    return 2 * cell + region;
  }

  void cut_cell(int cell) {
    const std::span<const CellArc> arcs = walk_.arcs(cell);
    if (arcs.empty()) {
      if (const int key = piece(cell, walk_.sides_at_bottom(cell, -HUGE_VAL)); key != none) {
        fraction_[key] = 1;
      }
      return;
    }
    const Box<2> box = grid_.cell(cell);
    plain_arcs_.clear();
    plain_arcs_.insert(plain_arcs_.end(), arcs.begin(), arcs.end());
    const auto add_patch = [&](Patch<2> patch, std::span<const StripArc> over, int below) {
      Windings sides = walk_.sides_at_bottom(cell, centre(patch.box)[0]);
      for (int c = 0; c < 2; ++c) {
        const Range range = c == 0 ? Range{0, n_front_} : Range{n_front_, mesh_.segments.count()};
        const int side = side_in_strip(over, below, range);
        sides.of[c] = side == none ? sides.of[c] : side;
      }
      double area = 0;
      for_each_point(patch, mesh_.segments, 1, 2, [&](const Point<2>&, double w) { area += w; });
      if (const int key = area > 1e-15 * measure(box) ? piece(cell, sides) : none; key != none) {
        fraction_[key] += area / measure(box);
        patch.cell = cell;
        patches_.push_back({key, patch});
      }
    };
    if (!strips_.cut(box, plain_arcs_, mesh_.segments, add_patch)) {
      require(n_front_ > 0, "the body's outline crosses itself near ", centre(box),
              "; give its points in order");
      fail(Status::front_collision, "the front crosses itself or hits the body near ", centre(box));
    }
    for (const CellArc& arc : arcs) {
      add_curved_face(cell, box, arc);
    }
  }

  // The sides at a point of a cut cell, by counting the arcs of one curve below it.
  [[nodiscard]] Windings sides_at(int cell, const Point<2>& x, int curve) const {
    Windings sides = walk_.sides_at_bottom(cell, x[0]);
    for (const CellArc& arc : walk_.arcs(cell)) {
      const Segment& segment = mesh_.segments[arc.segment];
      if (walk_.curve_of(arc.segment) == curve && (arc.from[0] <= x[0]) != (arc.to[0] <= x[0]) &&
          segment.at(arc.parameter_at(segment, 0, x[0]))[1] < x[1]) {
        sides.of[curve] += arc.to[0] < arc.from[0] ? 1 : -1;
      }
    }
    return sides;
  }

  void add_curved_face(int cell, const Box<2>& box, const CellArc& arc) {
    const double length = norm(arc.to - arc.from) / shortest_side(box);
    if (!(length > 1e-13) || !(arc.t1 > arc.t0)) {
      return;
    }
    const int curve = walk_.curve_of(arc.segment);
    const Point<2> middle = mesh_.segments[arc.segment].at((arc.t0 + arc.t1) / 2);
    Windings sides = sides_at(cell, clamped(box, middle), 1 - curve);
    sides.of[curve] = 0;
    Face<2> face{.left = piece(cell, sides),
                 .kind = FaceKind::wall,
                 .whole = false,
                 .from = arc.from,
                 .to = arc.to,
                 .arc = {arc.segment, arc.t0, arc.t1}};
    if (curve == 0) {
      sides.of[0] = 1;
      face.kind = FaceKind::front;
      face.right = piece(cell, sides);
      face.ends[0] = {arc.enters == none ? none : arc.segment, arc.enters, arc.t0};
      face.ends[1] = {arc.leaves == none ? none : arc.segment, arc.leaves, arc.t1};
    }
    if ((curve == 0 ? face.right : face.left) != none) {
      mesh_.faces.push_back(face);
    } else if (length > 1e-6) {
      fail(Status::front_collision, "the front hits the body, or has passed it, near ", middle);
    }
  }

  void add_grid_faces(int i, int j, int axis) {
    const int n[2] = {grid_.axis(0).n_cells(), grid_.axis(1).n_cells()};
    const int line = axis == 0 ? i : j;
    if ((axis == 0 ? j : i) == n[1 - axis]) {
      return;
    }
    const int above = i + j * n[0];
    const int below = above - (axis == 0 ? 1 : n[0]);
    walk_.for_each_part(i, j, axis,
                        [&](double from, double to, const Windings& sides,
                            const EdgeCrossing* first, const EdgeCrossing* last) {
                          const int left = piece(line == 0 ? above : below, sides);
                          if (left == none) {
                            return;
                          }
                          Face<2> face{.left = left,
                                       .tag = axis,
                                       .whole = first == nullptr && last == nullptr,
                                       .normal = axis_vector<2>(axis, line == 0 ? -1 : 1)};
                          face.from[axis] = face.to[axis] = grid_.axis(axis)[line];
                          face.from[1 - axis] = from;
                          face.to[1 - axis] = to;
                          if (line == 0 || line == n[axis]) {
                            face.kind = FaceKind::boundary;
                            face.tag = 2 * axis + (line == 0 ? 0 : 1);
                          } else {
                            face.right = piece(above, sides);
                            links_.push_back({left, face.right, to - from});
                          }
                          for (int k = 0; k < 2; ++k) {
                            if (const EdgeCrossing* end = k == 0 ? first : last;
                                end != nullptr && end->curve == 0) {
                              face.ends[k] = {end->place.segment, axis, end->place.t};
                            }
                          }
                          mesh_.faces.push_back(face);
                        });
  }

  void add_elements() {
    const List<int>& root = mesh_.merges;
    mesh_.owner.assign(root.count(), none);
    for (int key = 0; key < root.count(); ++key) {
      if (root[key] == key) {
        mesh_.owner[key] = mesh_.elements.count();
        mesh_.elements.push_back({key / 2, key % 2, walk_.arcs(key / 2).empty(), {}});
      }
    }
    Buckets<Patch<2>> grouped;
    for (int key = 0; key < root.count(); ++key) {
      const int e = mesh_.owner[key] = root[key] == none ? none : mesh_.owner[root[key]];
      if (e == none && fraction_[key] > 1e-9) {
        fail(Status::not_converged, "the front moved too far in one step near ",
             centre(grid_.cell(key / 2)));
      }
      if (e != none && walk_.arcs(key / 2).empty()) {
        grouped.add(e, {grid_.cell(key / 2), key / 2});
      }
      if (e != none && root[key] != key) {
        mesh_.elements[e].whole = false;
      }
    }
    for (const auto& [key, patch] : patches_) {
      if (mesh_.owner[key] != none) {
        grouped.add(mesh_.owner[key], patch);
      }
    }
    grouped.close(mesh_.elements.count());
    mesh_.patches = grouped.items();
    for (int e = 0; e < mesh_.elements.count(); ++e) {
      mesh_.elements[e].patches = grouped.range(e);
    }
  }

  void connect_faces() {
    for (Face<2>& face : mesh_.faces) {
      face.left = face.left == none ? none : mesh_.owner[face.left];
      face.right = face.right == none ? none : mesh_.owner[face.right];
    }
    std::erase_if(mesh_.faces, [&](const Face<2>& face) {
      if (face.kind == FaceKind::front) {
        return face.right == none || (face.left == none && mesh_.domain->solve_upstream);
      }
      return face.left == none || face.left == face.right;
    });
  }

  Mesh<2>& mesh_;
  const Grid<2>& grid_;
  int n_front_;
  GridWalk walk_;
  StripCutter strips_;
  List<Arc> plain_arcs_;
  List<double> fraction_;
  List<std::pair<int, Patch<2>>> patches_;
  List<Link> links_;
};

inline Mesh<2> make_mesh(std::shared_ptr<const Domain<2>> domain, Spline front,
                         const List<int>* before = nullptr, Merging merging = Merging::adapt) {
  Mesh<2> mesh;
  mesh.segments = front.curve();
  for (const Segment& segment : mesh.segments) {
    if (!finite(segment.begin() + segment.end)) {
      fail(Status::invalid_state, "the front's position is not finite");
    }
  }
  mesh.segments.insert(mesh.segments.end(), domain->body.begin(), domain->body.end());
  mesh.domain = std::move(domain);
  mesh.fronts = std::move(front);
  MeshCutter(mesh).cut(before, merging);
  return mesh;
}

/// Distance from the front, negative upstream.
inline double front_distance(const Mesh<2>& mesh, const Point<2>& x) {
  return signed_distance({mesh.segments.data(), static_cast<std::size_t>(mesh.fronts.n_spans())},
                         x);
}

/// The region at x.
inline int region_at(const Mesh<2>& mesh, const Point<2>& x) {
  const int cell = mesh.grid().cell_at(x);
  for (int region = 0; region < 2; ++region) {
    if (const int e = mesh.owner[2 * cell + region]; e != none && mesh.elements[e].whole) {
      return region;
    }
  }
  return mesh.fronts.empty() || front_distance(mesh, x) >= 0 ? 1 : 0;
}

/// The element of a region in the cell at x, else in the nearest cell that has one. If the
/// region has shrunk to nothing, any element.
inline int element_at(const Mesh<2>& mesh, const Point<2>& x, int region = none) {
  region = region == none ? region_at(mesh, x) : region;
  const Grid<2>& grid = mesh.grid();
  const int nx = grid.axis(0).n_cells();
  const int ny = grid.axis(1).n_cells();
  const int cell = grid.cell_at(x);
  int best = mesh.owner[2 * cell + region];
  double least = HUGE_VAL;
  for (int reach = 1; best == none && reach < 2 * std::max(nx, ny); reach *= 2) {
    for (int j = std::max(0, cell / nx - reach); j <= std::min(ny - 1, cell / nx + reach); ++j) {
      for (int i = std::max(0, cell % nx - reach); i <= std::min(nx - 1, cell % nx + reach); ++i) {
        const int e = mesh.owner[2 * (i + j * nx) + region];
        const double distance = e == none ? HUGE_VAL : norm(centre(grid.cell(i + j * nx)) - x);
        best = distance < least ? e : best;
        least = std::min(least, distance);
      }
    }
  }
  return std::max(best, 0);
}

}  // namespace xdgfit::detail
