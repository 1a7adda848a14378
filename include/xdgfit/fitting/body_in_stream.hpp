// The problem of a body in a supersonic stream, with its box, grid and boundaries.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>

#include "xdgfit/physics/standing_shock.hpp"
#include "xdgfit/predict/tunnel.hpp"
#include "xdgfit/problem.hpp"

namespace XDGFIT_DETAIL {

template <Equations E>
void require_stream_along_x(const E& equations, const State<E>& stream) {
  validate_equations(equations);
  require(usable(equations, stream), "the stream has ", describe(equations, stream),
          "; give a finite, admissible state");
  const Point<E::dimension> velocity = drift(equations, stream);
  require(mach_of(equations, stream) > 1, "the stream is subsonic, at Mach ",
          mach_of(equations, stream), "; a steady shock needs a Mach number above 1");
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
};

/// The steady problem of a body in a uniform stream along +x. Its domain holds the body as far as
/// the flow stays attached, which on a bluff one is up to its widest point, and grows if the shock
/// needs that. A symmetric body is solved on its upper half. Throws InputError for a stream that is
/// not supersonic or not along +x.
template <Equations E>
  requires(E::dimension == 2 && detail::Reflecting<E>)
Problem<E> body_in_stream(const E& equations, const Body& body, const State<E>& stream,
                          const Placement& placement = {}) {
  using namespace detail;
  require_stream_along_x(equations, stream);
  const Tunnel tunnel =
      tunnel_for(Access::data(body), attached_shocks(equations, stream, placement.axisymmetric),
                 placement.incidence, placement.extent);
  return {.equations = equations,
          .grid = tunnel.grid,
          .boundaries = {.right = Boundary<E>::supersonic_outflow(),
                         .bottom = tunnel.half ? Boundary<E>::wall() : Boundary<E>()},
          .upstream = stream,
          .body = Access::make<Body>(Solid{{}, tunnel.outline}),
          .axisymmetric = placement.axisymmetric,
          .growing = true};
}

}  // namespace xdgfit
