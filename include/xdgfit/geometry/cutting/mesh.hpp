// The cut grid after agglomeration: elements and the faces between them.
#pragma once

#include <algorithm>
#include <cstdint>
#include <memory>
#include <type_traits>

#include "xdgfit/geometry/cells/grades.hpp"
#include "xdgfit/geometry/collar/collar.hpp"
#include "xdgfit/geometry/curves/network.hpp"
#include "xdgfit/geometry/cutting/patch.hpp"
#include "xdgfit/geometry/cutting/pieces.hpp"
#include "xdgfit/geometry/sharing/part.hpp"

namespace XDGFIT_DETAIL {

/// A front in 1D.
struct FrontPoint {
  double position = 0;
  double normal = 1;  // points downstream
  Role role = Role::shock;
  int family = 0;    // which wave of the Riemann solution, from the left
  int id = 0;        // kept for life
  double speed = 0;  // of a vacuum's edge at its birth
};

// Only a program that includes three_d.hpp has these.
class Sheet;
class Hull;

/// All fronts: ascending points in 1D.
template <int D>
using Fronts =
    std::conditional_t<D == 1, List<FrontPoint>, std::conditional_t<D == 2, Network, Sheet>>;

/// All walls but the sides of the domain.
template <int D>
using Walls = std::conditional_t<D == 3, Hull, Curve>;

/// The merge map. 1D: the nodes that agglomeration removed, ascending.
template <int D>
using Merges = std::conditional_t<D == 1, List<int>, Pieces>;

/// What stays fixed while the fronts move.
template <int D>
struct Domain {
  CellTree<D> cells;
  Walls<D> body{};
  double threshold = 0.3;      // a smaller fraction of a cell merges with a neighbour
  bool solve_upstream = true;  // if not, the upstream side has no elements
  Grades<D> damping{};         // of the cells whose polynomials a steady fit holds down
  Collar collar{};             // if there is one, it covers all walls, and the cells end at its rim

  [[nodiscard]] int n_cells() const { return cells.n_cells() + collar.n_cells(); }
};

template <int D>
using DomainPtr = std::shared_ptr<const Domain<D>>;

template <int D>
DomainPtr<D> with_cells(Domain<D> domain, CellTree<D> cells) {
  domain.cells = std::move(cells);
  return std::make_shared<const Domain<D>>(std::move(domain));
}

// A piece keeps its state until it is this far past the threshold, or Newton's method could flip
// between two merge maps for ever.
inline constexpr double stay_alone = 0.6;
inline constexpr double stay_merged = 1.4;

/// A fraction that equals the threshold but for round-off is large enough.
inline bool reaches(double fraction, double threshold) {
  return fraction > std::max(threshold - 1e-9, 1e-9);
}

struct Element {
  int cell = none;     // of its largest piece
  int region = 0;      // 1D: the number of fronts to its left; 2D: as the network has it
  bool whole = false;  // one uncut cell
  Range patches;
  CollarCell collar{};  // if it is one; `cell` then only holds its middle
};

/// Beyond a `halo` face lies an element that this rank does not hold.
enum class FaceKind : std::uint8_t { interior, boundary, wall, front, halo };

/// Where a front crosses a grid line or meets a wall, so that a face ends there.
struct Crossing {
  int segment = none;
  int axis = 0;  // the grid line's normal; `none` at a wall
  double t = 0;
};

/// The normal points from the left element to the right one: out of the fluid at a boundary or a
/// wall, and downstream at a front. A side without unknowns is `none`.
template <int D>
struct Face {
  int left = none;
  int right = none;
  FaceKind kind = FaceKind::interior;
  BoxSide side{};     // of the domain, for a boundary face
  int front = none;   // which one, for a 1D front
  bool whole = true;  // a whole side of the cells on both its sides
  Point<D> from{};
  Point<D> to{};
  Point<D> normal{};
  Rim arc{};  // if curved
  Crossing ends[2]{};
  bool in_collar = false;  // for a boundary face
  Range points{};  // 3D, in CutRules::points; none if it is the rectangle between `from` and `to`
  Range edge{};    // 3D, in CutRules::edges: where the front ends it

  /// Of a straight face's normal.
  [[nodiscard]] int axis() const {
    int d = 0;
    while (d + 1 < D && normal[d] == 0) {
      ++d;
    }
    return d;
  }
  /// Its measure, if it is straight; else that of its chord.
  [[nodiscard]] double size() const {
    if constexpr (D == 3) {
      return measure(without_axis(Box<D>{from, to}, axis()));
    }
    return D == 1 ? 1 : norm(to - from);
  }
  [[nodiscard]] int element(int which) const { return which == 0 ? left : right; }
};

template <int D>
struct Mesh {
  DomainPtr<D> domain;
  Fronts<D> fronts;
  Merges<D> merges;
  // 2D: of the fronts; then of the body, split at junctions, or of a collar's rim and other lines.
  Cuts<D> segments;
  List<Element> elements;
  List<Patch<D>> patches;
  List<Face<D>> faces;
  List<Rim> dry_walls;  // 2D: the arcs of walls that lie ahead of all fronts, and so are no faces
  // Of ranks that share a 3D mesh, each holds the domain, the fronts and the merge map, which names
  // elements by their numbers. All else is of its part alone.
  Part part;

  [[nodiscard]] const CellTree<D>& cells() const { return domain->cells; }
  [[nodiscard]] const Ranks& ranks() const { return part.ranks; }
  [[nodiscard]] int n_own() const { return part.n_own(elements.count()); }
  [[nodiscard]] int n_all() const { return part.n_all(elements.count()); }
  /// One rank does.
  [[nodiscard]] bool owns(const Face<D>& face) const {
    return face.kind != FaceKind::halo && part.owns(face.left != none ? face.left : face.right);
  }
};

/// The node that stands for an element: its cell, or in a collar one about as long as it is.
template <int D>
CellKey key_of(const Mesh<D>& mesh, int e) {
  if constexpr (D == 2) {
    if (const CollarCell& cell = mesh.elements[e].collar) {
      const Station& station = mesh.domain->collar[cell.station];
      return mesh.cells().node_at(station.at(centre(station.cell(cell.layer))),
                                  std::numbers::sqrt2 * station.length());
    }
  }
  return mesh.cells().key(mesh.elements[e].cell);
}

/// The length of a collar's cell over its thickness, if that is above 1; else 1.
template <int D>
double aspect_of(const Mesh<D>& mesh, int e) {
  const CollarCell& cell = mesh.elements[e].collar;
  if (!cell) {
    return 1;
  }
  const Station& station = mesh.domain->collar[cell.station];
  return std::max(station.length() / (measure(station.cell(cell.layer)) * station.thickness()),
                  1.0);
}

/// What a front face of a steady flow follows.
template <int D>
Role role_of([[maybe_unused]] const Mesh<D>& mesh, [[maybe_unused]] const Face<D>& face) {
  if constexpr (D != 2) {
    return Role::shock;
  } else {
    return mesh.fronts.role(face.arc.segment);
  }
}

/// Whether a front face is on a shock that ends by fading.
template <int D>
bool fades([[maybe_unused]] const Mesh<D>& mesh, [[maybe_unused]] const Face<D>& face) {
  if constexpr (D == 2) {
    return mesh.fronts.fades(mesh.fronts.arcs[mesh.fronts.locate(face.arc.segment).arc]);
  }
  return false;
}

/// Seams do not count.
template <std::ranges::range Points>
bool has_fronts(const Points& fronts) {
  return !fronts.empty();
}

inline bool has_fronts(const Network& fronts) { return fronts.n_fronts() > 0; }

template <std::same_as<Sheet> Front>
bool has_fronts(const Front& front) {
  return !front.empty();
}

template <int D>
int n_junctions([[maybe_unused]] const Mesh<D>& mesh) {
  if constexpr (D == 2) {
    return mesh.fronts.junctions.count();
  }
  return 0;
}

/// How a new mesh treats the merge map of the one before it.
enum class Merging : std::uint8_t { adapt, keep };

/// What only a 3D mesh depends on, since it holds its rules.
struct Cutting {
  int degree = 0;  // of the flow
  int threads = 1;
  Ranks ranks{};
  const Part* earlier = nullptr;  // of the mesh that the merge map comes from
};

/// As for the flow that a mesh was made for.
template <int D>
Cutting cutting_of([[maybe_unused]] const Mesh<D>& mesh, int threads = 1) {
  if constexpr (D == 3) {
    return {mesh.segments.degree, threads, mesh.ranks(), &mesh.part};
  }
  return {0, threads};
}

/// Calls emit(point, weight, unit normal, curve parameter) for a face's Gauss rule.
template <int D, std::invocable<const Point<D>&, double, const Point<D>&, double> Emit>
void for_each_point(const Face<D>& face, const Curve& segments, int n, const Emit& emit) {
  if constexpr (D == 1) {
    emit(face.from, 1.0, face.normal, 0.0);
  } else {
    const GaussRule& rule = gauss_rule(face.arc.segment == none ? n : n + 1);
    for (int q = 0; q < rule.n; ++q) {
      const double t = face.arc.t0 + rule.node[q] * (face.arc.t1 - face.arc.t0);
      if (face.arc.segment == none) {
        emit(face.from + t * (face.to - face.from), rule.weight[q] * norm(face.to - face.from),
             face.normal, t);
      } else {
        const Segment& segment = segments[face.arc.segment];
        const Point<2> tangent = segment.tangent(t);
        emit(segment.at(t), rule.weight[q] * (face.arc.t1 - face.arc.t0) * norm(tangent),
             unit(right_of(tangent)), t);
      }
    }
  }
}

/// The same in 3D, with a wall's share in the place of the parameter. A cut face has its own rule,
/// whatever n is.
template <std::invocable<const Point<3>&, double, const Point<3>&, double> Emit>
void for_each_point(const Face<3>& face, const CutRules& rules, int n, const Emit& emit) {
  if (face.points.count() == 0) {
    for_each_point(Box<3>{face.from, face.to}, n, face.axis(),
                   [&](const Point<3>& x, double weight) { emit(x, weight, face.normal, 0.0); });
  }
  for (int q = face.points.begin; q < face.points.end; ++q) {
    const CutPoint& point = rules.points[q];
    emit(point.x, point.weight, point.normal, point.share);
  }
}

/// The faces of the body, without its support, in order along its outline.
inline List<int> wall_faces(const Mesh<2>& mesh) {
  List<int> faces;
  for (int f = 0; f < mesh.faces.count(); ++f) {
    if (const Face<2>& face = mesh.faces[f];
        face.kind == FaceKind::wall && !mesh.segments[face.arc.segment].support) {
      faces.push_back(f);
    }
  }
  const auto place = [&](int f) { return mesh.faces[f].arc.segment + mesh.faces[f].arc.t0; };
  std::sort(faces.begin(), faces.end(), [&](int a, int b) { return place(a) < place(b); });
  return faces;
}

/// In 3D they are this rank's, and have no order. Some of their points may be the support's.
template <int D>
  requires(D == 3)
List<int> wall_faces(const Mesh<D>& mesh) {
  List<int> faces;
  for (int f = 0; f < mesh.faces.count(); ++f) {
    const auto first = mesh.segments.points.begin();
    if (const Face<D>& face = mesh.faces[f];
        face.kind == FaceKind::wall && mesh.owns(face) &&
        std::any_of(first + face.points.begin, first + face.points.end,
                    [](const CutPoint& point) { return point.share > 0; })) {
      faces.push_back(f);
    }
  }
  return faces;
}

}  // namespace XDGFIT_DETAIL
