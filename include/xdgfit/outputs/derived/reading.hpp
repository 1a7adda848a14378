// Where a flow is read. Sizes and margins are those of the cell at hand, since the domain may be
// vastly larger.
#pragma once

#include <algorithm>
#include <limits>

#include "xdgfit/outputs/nose.hpp"

namespace XDGFIT_DETAIL {

/// The shortest side of the cell at x; in a collar, its length.
template <int D>
double size_at(const Mesh<D>& mesh, const Point<D>& x) {
  const double size = spacing_at(mesh.cells(), x);
  if constexpr (D == 2) {
    if (const CollarCell cell = mesh.domain->collar.cell_at(x)) {
      return std::min(size, mesh.domain->collar[cell.station].length());
    }
  }
  return size;
}

/// Places that are nearer to each other than this differ by round-off.
template <int D>
double margin_at(const Mesh<D>& mesh, const Point<D>& x) {
  constexpr double of_cell = 1e-9;
  constexpr double of_position = 8 * std::numeric_limits<double>::epsilon();
  return of_cell * spacing_at(mesh.cells(), x) + of_position * norm(x);
}

/// Whether x is in the body, and not just on its wall.
template <int D>
  requires(D > 1)
bool is_in_body(const Mesh<D>& mesh, const Point<D>& x) {
  return whole_element_at(mesh, x) == none && depth_in_body(*mesh.domain, x) > margin_at(mesh, x);
}

/// The element that holds x, or that of a region which is nearest; `none` in a prescribed stream.
template <int D>
Place<D> place_at(const Mesh<D>& mesh, const Point<D>& x, int region = none) {
  if constexpr (D > 1) {
    region = region == none || mesh.fronts.empty() ? region_at(mesh, x) : region;
    if (region == upstream_region && !mesh.domain->solve_upstream) {
      return {x, none};
    }
  }
  return {x, element_at(mesh, x, region)};
}

template <Equations E>
State<E> state_of(const Snapshot<E>& flow, const Place<E::dimension>& place) {
  return place.element == none ? flow.upstream(place.x, flow.time)
                               : flow.field.mesh().part.read(place.element, [&](int e) {
                                   return state_in(flow, e, place.x);
                                 });
}

template <Equations E>
void require_in_fluid(const Solution<E>& solution, const Point<E::dimension>& x) {
  static_cast<void>(solution(x));
}

}  // namespace XDGFIT_DETAIL
