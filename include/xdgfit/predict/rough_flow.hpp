// The gas of a flow that does not resolve its waves, as a start for a better one.
#pragma once

#include "xdgfit/discrete/snapshot.hpp"
#include "xdgfit/geometry/cutting/locate.hpp"

namespace XDGFIT_DETAIL {

/// A captured shock lies within this many cells of its middle.
inline constexpr double smear = 1.5;

/// A flow's state at x. Outside the fluid, or where that is not admissible, its element's mean.
template <Equations E>
State<E> trusted_state(const E& equations, const Iterate<2>& flow, const Point<2>& x,
                       int region = none) {
  const Box<2> box = flow.mesh().cells().domain();
  const int e = element_at(flow.mesh(), clamped(box, x), region);
  const State<E> u = flow.space->template evaluate<E::n_variables>(flow.u, e, x);
  return contains(box, x) && depth_in_body(*flow.mesh().domain, x) < 0 && usable(equations, u)
             ? u
             : mean_of<E::n_variables>(flow, e);
}

/// A captured flow, with each side of a new front read from outside the smeared shock.
template <Equations E>
Profile<2, E::n_variables> unsmeared(const E& equations, const Iterate<2>& flow, const Curve& front,
                                     const Flanks& sides = {}) {
  const auto state = [&, sides](const Point<2>& x, int region) {
    if (region != sides.left && region != sides.right) {
      return trusted_state(equations, flow, x);
    }
    const CurvePoint foot = closest_point(front, x);
    const Point<2> offset = x - front[foot.segment].at(foot.t);
    const Point<2> away = (region == sides.left ? -1 : 1) * front[foot.segment].normal(foot.t);
    const double width = smear * spacing_at(flow.mesh().cells(), x);
    return trusted_state(equations, flow,
                         norm(offset) < width ? x + (width - dot(offset, away)) * away : x);
  };
  return {.at = state, .smooth = true};
}

}  // namespace XDGFIT_DETAIL
