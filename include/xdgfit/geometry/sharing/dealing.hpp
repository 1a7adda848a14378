// Which cells a rank cuts, and which elements it then keeps.
#pragma once

#include "xdgfit/geometry/cutting/mesh.hpp"
#include "xdgfit/geometry/implicit/sheet.hpp"
#include "xdgfit/geometry/sharing/partition.hpp"
#include "xdgfit/geometry/solids/hull.hpp"

namespace XDGFIT_DETAIL {

inline bool follows_earlier(const Cutting& cutting) {
  return cutting.earlier != nullptr && cutting.ranks && cutting.earlier->ranks == cutting.ranks;
}

/// The cells that this rank cuts before any element is known, ascending. A front moves little in a
/// step, so those that it had are nearly those that it will need.
inline List<int> first_cells(int n_cells, const Pieces* before, const Cutting& cutting) {
  constexpr int run = 16;  // of other cells, which share the soundings of the body
  List<int> cutters(n_cells);
  for (int cell = 0; cell < n_cells; ++cell) {
    cutters[cell] = cell / run % cutting.ranks.size();
  }
  if (before != nullptr && follows_earlier(cutting)) {
    for (const Piece& piece : *before) {
      cutters[piece.cell] = cutting.earlier->home(piece.element).rank;
    }
  }
  List<int> own;
  for (int cell = 0; cell < n_cells; ++cell) {
    if (cutters[cell] == cutting.ranks.rank()) {
      own.push_back(cell);
    }
  }
  return own;
}

/// `n_points` has those of each element's cut cells, and `neighbours` the pairs that share a face,
/// where one may be `none`.
inline Part balanced_part(const Mesh<3>& mesh, const List<int>& n_points,
                          const List<std::pair<int, int>>& neighbours, const Ranks& ranks) {
  // Of an uncut element's time and memory, for as many points as that has.
  constexpr double cost_of_points = 0.5;
  const double usual = std::pow(count_gauss_points<3>(mesh.segments.degree), 3);
  List<Point<3>> places;
  List<double> costs;
  for (int e = 0; e < mesh.elements.count(); ++e) {
    const Point<3> x = centre(mesh.cells().cell(mesh.elements[e].cell));
    places.push_back(mesh.fronts.empty() ? x : mesh.fronts.chart.axes.local(x));
    costs.push_back(1 + cost_of_points * n_points[e] / usual);
  }
  const List<int> owners = partition(places, costs, ranks.size());
  List<int> ghosts;
  for (const auto& [a, b] : neighbours) {
    if (a != none && b != none && (owners[a] == ranks.rank()) != (owners[b] == ranks.rank())) {
      ghosts.push_back(owners[a] == ranks.rank() ? b : a);
    }
  }
  if (std::ranges::count(owners, ranks.rank()) == 0) {  // no code then meets an empty mesh
    ghosts.push_back(0);
  }
  std::ranges::sort(ghosts);
  ghosts.erase(std::unique(ghosts.begin(), ghosts.end()), ghosts.end());
  return {ranks, owners, ghosts};
}

/// From a mesh with all elements to one with those of this rank's part. One that keeps its merge
/// map keeps its part too, so that its unknowns stay in their places.
inline void deal_elements(Mesh<3>& mesh, const List<int>& n_points,
                          const List<std::pair<int, int>>& neighbours, const Cutting& cutting,
                          Merging merging) {
  const int n_all = mesh.elements.count();
  const bool stays =
      merging == Merging::keep && follows_earlier(cutting) && cutting.earlier->n_all(0) == n_all;
  mesh.part = stays ? *cutting.earlier : balanced_part(mesh, n_points, neighbours, cutting.ranks);
  for (const auto& [a, b] : neighbours) {
    if (a != none && b != none && (mesh.part.owned(a) != none || mesh.part.owned(b) != none) &&
        (mesh.part.held(a) == none || mesh.part.held(b) == none)) {
      fail(Status::not_converged, "two elements have come to touch near ",
           centre(mesh.cells().cell(mesh.elements[a].cell)));
    }
  }
  List<Element> held;
  for (const int number : mesh.part.numbers()) {
    held.push_back(mesh.elements[number]);
  }
  mesh.elements = std::move(held);
}

}  // namespace XDGFIT_DETAIL
