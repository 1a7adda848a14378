// Cuts a 1D grid at its fronts. Agglomeration removes the grid nodes that are too near one.
#pragma once

#include <algorithm>
#include <memory>
#include <utility>

#include "xdgfit/core/status.hpp"
#include "xdgfit/geometry/cutting/mesh.hpp"

namespace xdgfit::detail {

/// The interior nodes that bound a small piece, ascending.
inline List<int> nodes_to_merge(const Domain<1>& domain, const Fronts<1>& fronts,
                                const List<int>* before) {
  const Axis& axis = domain.cells.line();
  List<int> nodes;
  for (const FrontPoint& front : fronts) {
    const int cell = axis.cell_at(front.position);
    for (int node = std::max(cell, 1); node <= std::min(cell + 1, axis.n_cells() - 1); ++node) {
      double threshold = domain.threshold;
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

/// Face i lies between the elements i - 1 and i.
inline Mesh<1> make_mesh(DomainPtr<1> domain, Fronts<1> fronts, const List<int>* before = nullptr,
                         Merging merging = Merging::adapt) {
  Mesh<1> mesh;
  mesh.merges = merging == Merging::keep ? *before : nodes_to_merge(*domain, fronts, before);
  mesh.domain = std::move(domain);
  mesh.fronts = std::move(fronts);
  const Axis& axis = mesh.cells().line();
  const int n = axis.n_cells();
  for (const FrontPoint& front : mesh.fronts) {
    if (!(front.position >= axis[0] && front.position <= axis[n])) {
      fail(Status::front_left_domain, "the front has left the domain from ", axis[0], " to ",
           axis[n], "; enlarge the domain or check the boundary conditions");
    }
  }
  const auto most = static_cast<std::size_t>(n) + mesh.fronts.size() + 1;
  mesh.faces.reserve(most);
  mesh.elements.reserve(most);
  mesh.patches.reserve(most);
  int region = 0;
  const auto close_element = [&](double x, int node, Face<1> face) {
    const int e = mesh.elements.count();
    const Box<1> box{mesh.faces.back().from, x};
    const bool whole = face.kind != FaceKind::front && mesh.faces.back().kind != FaceKind::front &&
                       box.lower[0] == axis[node - 1];
    const int cell = whole ? node - 1 : axis.cell_at(centre(box));
    mesh.elements.push_back({cell, region, whole, {e, e + 1}});
    mesh.patches.push_back({box, cell});
    face.left = face.normal[0] > 0 ? e : e + 1;
    face.right = face.kind == FaceKind::boundary ? none : 2 * e + 1 - face.left;
    face.from = face.to = x;
    mesh.faces.push_back(face);
  };
  mesh.faces.push_back(
      Face<1>{.left = 0, .kind = FaceKind::boundary, .from = axis[0], .to = axis[0], .normal = -1});
  for (int node = 1; node <= n; ++node) {
    for (; region < mesh.fronts.count() && mesh.fronts[region].position <= axis[node]; ++region) {
      const FrontPoint& front = mesh.fronts[region];
      close_element(front.position, node,
                    Face<1>{.kind = FaceKind::front, .front = region, .normal = front.normal});
    }
    if (node == n) {
      close_element(axis[n], n,
                    Face<1>{.kind = FaceKind::boundary, .side = box_right, .normal = 1});
    } else if (!std::binary_search(mesh.merges.begin(), mesh.merges.end(), node)) {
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

}  // namespace xdgfit::detail
