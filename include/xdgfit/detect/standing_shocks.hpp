// The standing shocks on a line through a profile, or along a duct.
#pragma once

#include <optional>

#include "xdgfit/detect/finder.hpp"
#include "xdgfit/run/checks.hpp"

namespace XDGFIT_DETAIL {

/// Their zones reach so many samples to each side at most.
template <Equations E>
List<ShockZone> standing_shocks(const Model<E>& model, const List<LineSample>& line, int reach) {
  constexpr double weakest = 1e-5;  // less may be the error of a flow that is just sonic
  return find_shocks(line, {true, weakest, model.speed, {0.01, reach}});
}

/// The strongest in a profile along the line from `origin`, with three samples a cell.
template <Equations E, int D = E::dimension>
std::optional<ShockZone> shock_along(const Model<E>& model, const CellTree<D>& cells,
                                     const Profile<D, E::n_variables>& profile,
                                     const Point<D>& origin, const Point<D>& direction) {
  const auto inside = [&](double at) { return contains(cells.domain(), origin + at * direction); };
  const auto spacing = [&](double at) {
    return spacing_along(cells, origin + at * direction, direction) / 3;
  };
  List<LineSample> line;
  const auto add = [&](double at) {
    const State<E> u = profile.at(origin + at * direction, none);
    line.push_back({at, model.equations.wave_speeds(u, direction)});
  };
  for (const double sign : {-1.0, 1.0}) {
    std::reverse(line.begin(), line.end());
    for (double at = sign * spacing(0) / 2; inside(at); at += sign * spacing(at)) {
      add(at);
    }
    // One more just inside the boundary, for a shock beyond the last.
    add((1 - 1e-9) * find_root([&](double at) { return inside(at) ? 1.0 : -1.0; }, 0,
                               2 * sign * diagonal(cells.domain())));
  }
  return strongest(standing_shocks(model, line, 12));
}

/// The same along a duct, with its places as x.
template <Equations E>
std::optional<ShockZone> shock_along(const Model<E>& model, const CellTree<1>& cells,
                                     const Profile<1, E::n_variables>& profile) {
  const double middle = centre(cells.domain())[0];
  auto zone = shock_along<E, 1>(model, cells, profile, middle, 1);
  if (zone) {
    zone->begin += middle;
    zone->end += middle;
    zone->position += middle;
  }
  return zone;
}

/// The state behind the shock that the boundary pushes in through a face, if it does.
template <Equations E>
std::optional<State<E>> pushing_state(const Model<E>& model, const Iterate<E::dimension>& at,
                                      int f) {
  const Face<E::dimension>& face = at.mesh().faces[f];
  const State<E> inner = trace_on<E::n_variables>(*at.space, at.u, f, 0);
  const auto shock = model.equations.shock(
      inner, model.ghost(face, inner, at.space->point(f, 0).x, face.normal, model.time),
      face.normal);
  const bool pushes = shock.speed < 0 && compressive(model, inner, shock.behind, face.normal);
  return pushes ? std::optional(shock.behind) : std::nullopt;
}

/// The shocks in a region of a duct, or with `none` in all of it. They come from the elements'
/// means, which do not oscillate. A shock in the last cell may show only in the state outside.
template <Equations E>
List<ShockZone> captured_shocks(const Model<E>& model, const Iterate<1>& at, int region = none) {
  const int count = at.space->n_elements();
  List<LineSample> line;
  const auto add = [&](const Point<1>& x, const std::optional<State<E>>& u) {
    if (u) {
      line.push_back({x[0], model.equations.wave_speeds(*u, Point<1>(1))});
    }
  };
  for (int e = 0; e < count; ++e) {
    if (region == none || at.mesh().elements[e].region == region) {
      add(at.mesh().faces[e].from, e == 0 ? pushing_state(model, at, 0) : std::nullopt);
      add(at.space->element(e).frame.centre, mean_of<E::n_variables>(at, e));
      add(at.mesh().faces[e + 1].from,
          e + 1 == count ? pushing_state(model, at, count) : std::nullopt);
    }
  }
  return standing_shocks(model, line, 1);
}

}  // namespace XDGFIT_DETAIL
