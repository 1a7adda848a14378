// The problem of a 3D body in a supersonic stream, with its box, grid and boundaries.
#pragma once

#include <numbers>

#include "xdgfit/fitting/body_in_stream.hpp"
#include "xdgfit/geometry/body_3d.hpp"
#include "xdgfit/predict/tunnel_3d.hpp"

namespace xdgfit {

/// How a 3D body stands in the stream. In the body's axes the stream's direction is
/// (cos incidence cos sideslip, sin sideslip, sin incidence cos sideslip).
struct Attitude {
  double incidence = 0;  ///< In radians.
  double sideslip = 0;   ///< In radians.
  /// Use no plane of symmetry, as a derivative by an angle that breaks it needs.
  bool whole = false;
};

/// The steady problem of a 3D body in a uniform stream, which is given along +x. The domain holds
/// the body as far as the stream sees it, or up to the base of a slender one, and grows if the
/// shock needs that. Of a symmetric flow it holds a half or a quarter. Body3::locate of its body
/// gives its axes. Throws InputError for a stream that is not supersonic or not along +x, and for
/// an angle above 2 pi.
template <Equations E>
  requires(E::dimension == 3 && detail::Reflecting<E> && detail::Pressing<E>)
Problem<E> body_in_stream(const E& equations, const Body3& body, const State<E>& stream,
                          const Attitude& attitude = {}) {
  using namespace detail;
  require_stream_along_x(equations, stream);
  require(static_cast<bool>(body), "there is no body; give one");
  constexpr double turn = 2 * std::numbers::pi;  // more is most likely in degrees
  require(std::abs(attitude.incidence) <= turn && std::abs(attitude.sideslip) <= turn,
          "the incidence is ", attitude.incidence, " and the sideslip ", attitude.sideslip,
          " radians; give finite angles of at most a full turn");
  Solid3 solid = Access::data(body);
  const Tunnel3 tunnel(*solid.shape, wind_axes(attitude.incidence, attitude.sideslip),
                       attached_shocks(equations, stream, true), attitude.whole);
  solid.mount = tunnel.mount;
  Boundaries<E> sides{.right = Boundary<E>::supersonic_outflow()};
  for (const int axis : {1, 2}) {
    if (tunnel.mirrored[axis - 1]) {
      (axis == 1 ? sides.bottom : sides.back) = Boundary<E>::wall();
      solid.mount.mirrors.push_back({{axis, false}, 0.0});
    }
  }
  State<E> turned = stream;
  store_vector(&turned[1], stream[1] * tunnel.heading);
  return {.equations = equations,
          .grid = *tunnel.grid,
          .boundaries = sides,
          .upstream = turned,
          .body = Access::make<Body3>(std::move(solid)),
          .growing = true};
}

}  // namespace xdgfit
