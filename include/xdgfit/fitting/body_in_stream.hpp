// The problem of a body in a stream, with its box, grid and boundaries.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>

#include "xdgfit/physics/waves/standing_shock.hpp"
#include "xdgfit/predict/subsonic/open_air.hpp"
#include "xdgfit/problem.hpp"

namespace XDGFIT_DETAIL {

template <Equations E>
void require_stream_along_x(const E& equations, const State<E>& stream) {
  validate_equations(equations);
  require(usable(equations, stream), "the stream has ", describe(equations, stream),
          "; give a finite, admissible state");
  const Point<E::dimension> velocity = drift(equations, stream);
  const double mach = mach_of(equations, stream);
  require(mach > 1 || E::dimension == 2, "the stream is subsonic, at Mach ", mach,
          "; in 3D give a Mach number above 1");
  require(norm(velocity) > 0 && mach != 1, "the stream is at Mach ", mach,
          "; give one that moves, and is slower or faster than sound");
  require(norm(without_axis(velocity, 0)) <= 1e-12 * velocity[0], "the stream's velocity is ",
          velocity, "; give one along +x, and turn the body by its incidence");
}

}  // namespace XDGFIT_DETAIL

namespace xdgfit {

/// How a body stands in the stream.
struct Placement {
  bool axisymmetric = false;  ///< The body turns about the x axis.
  /// In radians. The body is pitched nose up about the origin, and the stream stays along x.
  double incidence = 0;
  /// For a level set, which has no size of its own: a box that holds the part that matters.
  std::optional<Box<2>> extent{};
  /// Solve both sides of a symmetric planar body, as a wall temperature that differs on them needs.
  bool whole = false;
};

/// The steady problem of a body in a uniform stream along +x. Above Mach 1 its domain holds the
/// body as far as the flow stays attached, which on a bluff one is up to its widest point, and
/// grows if the shock needs that. Below Mach 1 it is about 250,000 bodies wide. A symmetric body is
/// solved on its upper half. Throws InputError for a stream that is sonic or not along +x.
template <Equations E>
  requires(E::dimension == 2 && detail::Reflecting<E>)
Problem<E> body_in_stream(const E& equations, const Body& body, const State<E>& stream,
                          const Placement& placement = {}) {
  using namespace detail;
  require_stream_along_x(equations, stream);
  const Curve parts = pitched_outline(Access::data(body), placement.axisymmetric,
                                      placement.incidence, placement.extent);
  if (mach_of(equations, stream) < 1) {
    const Tunnel air = open_air(parts, placement.axisymmetric, placement.whole);
    return {
        .equations = equations,
        .grid = air.grid,
        .boundaries = {stream, stream, air.half ? Boundary<E>::wall() : stream, stream},
        .initial = stream,
        .body = Access::make<Body>(Solid{
            .level_set = {}, .given = air.outline, .halved = air.half && !placement.axisymmetric}),
        .axisymmetric = placement.axisymmetric};
  }
  const AttachedShocks shocks = attached_shocks(equations, stream, placement.axisymmetric);
  const Tunnel tunnel = tunnel_for(parts, shocks, placement.whole);
  Solid solid{{}, tunnel.outline, tunnel.hidden};
  solid.halved = tunnel.half && !placement.axisymmetric;
  if (tunnel.lacks_sides) {
    const Tunnel longer = tunnel_for(parts, shocks, placement.whole, true);
    solid.viscous = {longer.outline, longer.grid};
  }
  return {.equations = equations,
          .grid = tunnel.grid,
          .boundaries = {.right = Boundary<E>::supersonic_outflow(),
                         .bottom = tunnel.half ? Boundary<E>::wall() : Boundary<E>()},
          .upstream = stream,
          .body = Access::make<Body>(std::move(solid)),
          .axisymmetric = placement.axisymmetric,
          .growing = true};
}

}  // namespace xdgfit
