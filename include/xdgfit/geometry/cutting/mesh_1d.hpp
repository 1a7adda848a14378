// Cuts a 1D grid at its fronts. Agglomeration removes the grid nodes that are too near one.
#pragma once

#include <algorithm>
#include <memory>
#include <utility>

#include "xdgfit/core/status.hpp"
#include "xdgfit/geometry/cutting/mesh.hpp"

namespace XDGFIT_DETAIL {

/// The interior nodes that bound a small piece, ascending. `bias` scales the threshold.
inline List<int> nodes_to_merge(const Domain<1>& domain, const Fronts<1>& fronts,
                                const List<int>* before, double bias = 1) {
  const Axis& axis = domain.cells.line();
  List<int> nodes;
  for (const FrontPoint& front : fronts) {
    const int cell = axis.cell_at(front.position);
    for (int node = std::max(cell, 1); node <= std::min(cell + 1, axis.n_cells() - 1); ++node) {
      double threshold = bias * domain.threshold;
      if (before != nullptr) {
        threshold *=
            std::binary_search(before->begin(), before->end(), node) ? stay_merged : stay_alone;
      }
      if (!reaches(std::abs(front.position - axis[node]) / (axis[cell + 1] - axis[cell]),
                   threshold)) {
        nodes.push_back(node);
      }
    }
  }
  std::sort(nodes.begin(), nodes.end());
  nodes.erase(std::unique(nodes.begin(), nodes.end()), nodes.end());
  return nodes;
}

/// The piston at an end, or null.
inline const FrontPoint* piston_at(const Fronts<1>& fronts, BoxSide end) {
  const FrontPoint* last = fronts.empty() ? nullptr : &(end.high ? fronts.back() : fronts.front());
  return last != nullptr && last->role == Role::piston && (last->normal > 0) == end.high ? last
                                                                                         : nullptr;
}

/// Whether a region is a vacuum.
inline bool is_void(const Fronts<1>& fronts, int region) {
  const auto bounds = [&](int i, double normal) {
    return i >= 0 && i < fronts.count() && fronts[i].role == Role::vacuum_edge &&
           fronts[i].normal == normal;
  };
  return bounds(region - 1, -1) || bounds(region, 1);
}

/// The face at an end of the mesh: that of the grid, or a piston.
inline Face<1> last_face(const Axis& axis, const Fronts<1>& fronts, BoxSide end) {
  Face<1> face{.left = 0, .kind = FaceKind::boundary, .side = end, .normal = end.normal<1>()};
  face.from = axis[end.high ? axis.n_cells() : 0];
  if (const FrontPoint* piston = piston_at(fronts, end)) {
    face.kind = FaceKind::front;
    face.front = static_cast<int>(piston - fronts.data());
    face.from = piston->position;
  }
  face.to = face.from;
  return face;
}

/// Face i lies between the elements i - 1 and i.
inline Mesh<1> make_mesh(DomainPtr<1> domain, Fronts<1> fronts, const List<int>* before = nullptr,
                         Merging merging = Merging::adapt, const Cutting& /*cutting*/ = {}) {
  Mesh<1> mesh;
  mesh.merges = merging == Merging::keep ? *before : nodes_to_merge(*domain, fronts, before);
  mesh.domain = std::move(domain);
  mesh.fronts = std::move(fronts);
  const Axis& axis = mesh.cells().line();
  const int n = axis.n_cells();
  const Face<1> first = last_face(axis, mesh.fronts, box_left);
  const Face<1> last = last_face(axis, mesh.fronts, box_right);
  for (const FrontPoint& front : mesh.fronts) {
    if (!(front.position >= first.from[0] && front.position <= last.from[0])) {
      fail(Status::front_left_domain, "the front has left the domain from ", axis[0], " to ",
           axis[n], "; enlarge the domain or check the boundary conditions");
    }
  }
  const auto passed = std::adjacent_find(
      mesh.fronts.begin(), mesh.fronts.end(),
      [](const FrontPoint& a, const FrontPoint& b) { return a.position > b.position; });
  if (passed != mesh.fronts.end()) {
    fail(Status::front_collision, "two fronts pass each other near ", passed->position);
  }
  const auto most = static_cast<std::size_t>(n) + mesh.fronts.size() + 1;
  mesh.faces.reserve(most);
  mesh.elements.reserve(most);
  mesh.patches.reserve(most);
  int region = first.front == none ? 0 : 1;
  const auto close_element = [&](double x, int node, Face<1> face) {
    const int e = mesh.elements.count();
    const Box<1> box{mesh.faces.back().from, x};
    const bool whole = face.kind != FaceKind::front && mesh.faces.back().kind != FaceKind::front &&
                       box.lower[0] == axis[node - 1];
    const int cell = whole ? node - 1 : axis.cell_at(centre(box));
    mesh.elements.push_back({cell, region, whole, {e, e + 1}});
    mesh.patches.push_back({box, cell});
    face.left = face.normal[0] > 0 ? e : e + 1;
    face.right = 2 * e + 1 - face.left;
    face.from = face.to = x;
    mesh.faces.push_back(face);
  };
  mesh.faces.push_back(first);
  const int n_before_last = last.front == none ? mesh.fronts.count() : last.front;
  for (int node = 1; node <= n; ++node) {
    for (; region < n_before_last && (node == n || mesh.fronts[region].position <= axis[node]);
         ++region) {
      const FrontPoint& front = mesh.fronts[region];
      close_element(front.position, node,
                    Face<1>{.kind = FaceKind::front, .front = region, .normal = front.normal});
    }
    if (node == n) {
      close_element(last.from[0], n, last);
      mesh.faces.back().right = none;
    } else if (axis[node] > first.from[0] && axis[node] < last.from[0] &&
               !std::binary_search(mesh.merges.begin(), mesh.merges.end(), node)) {
      close_element(axis[node], node, Face<1>{.normal = 1});
    }
  }
  return mesh;
}

/// The element that holds x, or the nearest one; of the given region, unless that is `none`.
inline int element_at(const Mesh<1>& mesh, const Point<1>& x, int region = none) {
  const auto first =
      std::partition_point(mesh.elements.begin(), mesh.elements.end() - 1, [&](const Element& e) {
        if (region != none && e.region != region) {
          return e.region < region;
        }
        const bool last = region != none && mesh.elements[e.patches.end].region != region;
        return !last && mesh.patches[e.patches.begin].box.upper[0] <= x[0];
      });
  return static_cast<int>(first - mesh.elements.begin());
}

}  // namespace XDGFIT_DETAIL
