// The standing shocks in a captured 1D flow.
#pragma once

#include <optional>

#include "xdgfit/fitting/checks.hpp"
#include "xdgfit/fitting/start/shock_zone.hpp"

namespace XDGFIT_DETAIL {

inline int end_face(const Space<1>& space, BoxSide end) {
  return end.high ? space.n_elements() : 0;
}

/// The state outside an end of the domain, if it pushes a shock in.
template <Equations E>
std::optional<State<E>> pushing_state(const Model<E>& model, const Iterate<1>& at, BoxSide end,
                                      double time) {
  const int f = end_face(*at.space, end);
  const Face<1>& face = at.space->mesh().faces[f];
  const State<E> inner = trace_on<E::n_variables>(*at.space, at.u, f, 0);
  const auto shock = model.equations.shock(
      inner, model.ghost(face, inner, face.from, face.normal, time), face.normal);
  const bool pushes = shock.speed < 0 && compressive(model, inner, shock.behind, face.normal);
  return pushes ? std::optional(shock.behind) : std::nullopt;
}

/// The shocks in a region, or with `none` in all of the flow. They come from the elements' means,
/// which do not oscillate. A shock in the last cell may show only in the state outside.
template <Equations E>
List<ShockZone> captured_zones(const Model<E>& model, const Iterate<1>& at, int region,
                               double time) {
  const Mesh<1>& mesh = at.space->mesh();
  List<LineSample<E>> samples;
  for (int e = 0; e < at.space->n_elements(); ++e) {
    if (region == none || mesh.elements[e].region == region) {
      samples.push_back({at.space->element(e).frame.centre[0], mean_of<E::n_variables>(at, e)});
    }
  }
  for (const BoxSide end : box_sides<1>) {
    if (const auto state = pushing_state(model, at, end, time);
        state && (region == none || region == (end.high ? mesh.fronts.count() : 0))) {
      samples.insert(end.high ? samples.end() : samples.begin(),
                     {end.coordinate(mesh.cells().domain()), *state});
    }
  }
  return find_zones(model, samples, Point<1>(1), 1);
}

/// The captured flow. Where the zone reaches the exit, the state behind the shock comes from there.
template <Equations E, int N = E::n_variables>
Profile<1, N> with_exit(const Model<E>& model, const Iterate<1>& captured, const ShockZone& zone,
                        double time) {
  const BoxSide exit{0, zone.normal > 0};
  const int f = end_face(*captured.space, exit);
  const Face<1>& face = captured.space->mesh().faces[f];
  const Profile<1, N> inside = profile_of<N>(*captured.space, captured.u, false);
  const State<E> outside = pushing_state(model, captured, exit, time)
                               .value_or(trace_on<N>(*captured.space, captured.u, f, 0));
  const bool reached = std::abs((exit.high ? zone.end : zone.begin) - face.from[0]) <
                       0.6 * captured.space->element(face.left).frame.size();
  return {.at = [=](const Point<1>& x, int region) {
    return reached && (x[0] - zone.position) * zone.normal > 0 ? outside : inside.at(x, region);
  }};
}

}  // namespace XDGFIT_DETAIL
