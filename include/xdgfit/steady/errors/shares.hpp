// The shares of an error, by what could be split to lower it: each element, then each station of
// the collar. An element of the collar stands for its split across the wall. Elements count by
// their numbers, and each rank has the shares of all.
#pragma once

#include "xdgfit/space/space.hpp"

namespace XDGFIT_DETAIL {

struct Estimate {
  double value = 0;
  List<double> shares{};

  /// Takes in the estimate for another part of the flow, and its shares if it is at least `least`.
  void include(const Estimate& other, double least) {
    value = std::max(value, other.value);
    shares.resize(other.shares.count());
    add_scaled(shares.count(), other.value >= least ? 1 : 0, other.shares.data(), shares.data());
  }
};

/// From the shares of the elements alone. `along(e)` is the part that arises along the wall.
template <int D, std::invocable<int> Along>
List<double> with_stations(const Mesh<D>& mesh, List<double> shares, const Along& along) {
  const int n_elements = mesh.n_all();
  shares.resize(n_elements + mesh.domain->collar.count());
  for (int e = n_elements - mesh.domain->collar.n_cells(); e < n_elements; ++e) {
    const double part = along(e) * shares[e];
    shares[n_elements + mesh.elements[e].collar.station] += part;
    shares[e] -= part;
  }
  return shares;
}

/// The part of an error that arises along the wall, from its size in each of the highest modes.
template <int D, std::invocable<int> Size>
double part_along(int degree, const Size& size) {
  Point<2> sums;
  for (int m = count_modes<D>(degree - 1); m < count_modes<D>(degree); ++m) {
    sums += size(m) * Point<2>{mode_degrees<D>[static_cast<std::size_t>(m)][0], degree};
  }
  return sums[1] > 0 ? sums[0] / sums[1] : 0;
}

/// Evens out the signed parts of an error between neighbours along the fronts, and keeps their sum.
/// The higher degree's spline ripples about the flow's own. That makes parts of alternating sign,
/// up to a hundred times their sum, which cancel by no chance.
template <int D>
List<double> evened_along_fronts(const Space<D>& space, List<double> parts) {
  constexpr int n_passes = 40;  // which reach over about two spans
  constexpr double rate = 0.25;
  const Mesh<D>& mesh = space.mesh();
  const auto is_at_front = [&](int e) {
    return std::ranges::any_of(space.faces_of(e), [&](FaceSide entry) {
      return mesh.faces[entry.face].kind == FaceKind::front;
    });
  };
  List<std::pair<int, int>> own;
  for (const Face<D>& face : mesh.faces) {
    if (face.kind == FaceKind::interior && is_at_front(face.left) && is_at_front(face.right)) {
      own.emplace_back(std::minmax(mesh.part.number(face.left), mesh.part.number(face.right)));
    }
  }
  own = mesh.ranks().joined(std::move(own));
  const std::set<std::pair<int, int>> links(own.begin(), own.end());
  for (int pass = 0; pass < n_passes; ++pass) {
    for (const auto& [a, b] : links) {
      const double moved = rate * (parts[a] - parts[b]);
      parts[a] -= moved;
      parts[b] += moved;
    }
  }
  return parts;
}

/// The shares of a space, for a mesh that may merge the same cells differently.
template <int D>
List<double> shares_on(const Mesh<D>& own, const Space<D>& other, const List<double>& shares) {
  const Collar& collar = own.domain->collar;
  List<double> result(own.n_all() + collar.count());
  const int n_alike = collar.n_cells() + collar.count();
  for (int e = 0; e < other.mesh().n_own() - collar.n_cells(); ++e) {
    const Element& element = other.mesh().elements[e];
    const Point<D> x = centre(own.cells().cell(element.cell));
    if constexpr (D == 1) {
      result[element_at(own, x, element.region)] += shares[e];
    } else {
      result[cut_element_at(own, x, element.region)] += shares[other.mesh().part.number(e)];
    }
  }
  own.ranks().add_up(result);
  std::copy(shares.end() - n_alike, shares.end(), result.end() - n_alike);
  return result;
}

}  // namespace XDGFIT_DETAIL
