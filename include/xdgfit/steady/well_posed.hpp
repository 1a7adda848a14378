// Refuses a steady 2D problem whose stream, body and boundaries cannot go together.
#pragma once

#include "xdgfit/predict/obstacles.hpp"

namespace XDGFIT_DETAIL {

/// Whether the stream enters the fluid somewhere on the boundary.
template <Equations E>
bool stream_enters(const Setup<E>& setup, const Domain<2>& domain) {
  constexpr int n_probes = 64;
  const Box<2> box = domain.cells.domain();
  for (const BoxSide side : box_sides<2>) {
    for (int k = 0; k < n_probes; ++k) {
      Point<2> x = side.middle(box);
      const int d = side.along();
      x[d] = std::lerp(box.lower[d], box.upper[d], (k + 0.5) / n_probes);
      if (depth_in_body(domain, x) <= 1e-9 * diagonal(box) &&
          dot(drift(setup.model.equations, setup.stream_at(x)), side.normal<2>()) < 0) {
        return true;
      }
    }
  }
  return false;
}

/// Whether the stream follows a wall from a side into the domain.
inline bool leads_inward(const WallSample& sample, const Point<2>& stream, BoxSide side) {
  const Point<2> tangent = right_of(sample.normal);
  return dot(tangent, stream) * dot(tangent, side.normal<2>()) < 0;
}

template <Equations E>
void require_steady_stream(const Setup<E>& setup, const Domain<2>& domain,
                           const List<Obstacle>& obstacles) {
  const Model<E>& model = setup.model;
  const Box<2> box = domain.cells.domain();
  if (const auto& stream = model.upstream.constant()) {
    require(model.equations.wave_speeds(*stream, heading(model.equations, *stream)).slowest > 0,
            "the stream is subsonic, at Mach ", mach_of(model.equations, *stream),
            "; a steady shock needs a Mach number above 1");
  }
  if (!model.upstream || domain.body.empty()) {
    return;
  }
  require(stream_enters(setup, domain),
          "the stream can enter nowhere, because the body covers the whole inflow; a level set "
          "must be negative inside the body, and the domain must begin ahead of it");
  for (const Obstacle& body : obstacles) {
    for (const WallSample& sample : body.wall) {
      for (const BoxSide side : box_sides<2>) {
        if (model.boundary(side, sample.x).kind == BoundaryKind::upstream && body.gas &&
            side.depth(box, sample.x) <= 0 &&
            !(body.sharp() && leads_inward(sample, body.shape.stream, side))) {
          refuse("the body reaches the ", side.name(), " boundary at ", sample.x,
                 ", which has no condition; set boundaries.", side.name(),
                 " to wall() on an axis or a symmetry line, to supersonic_outflow() downstream, "
                 "or enlarge the domain");
        }
      }
    }
  }
}

template <Equations E>
void require_stream_along_walls(const Setup<E>& setup, const Network& fronts) {
  for (const FrontArc& arc : fronts.arcs) {
    for (int k = 0; k < 2 && setup.model.upstream; ++k) {
      const Point<2>& x = arc.spline.end_point(k);
      const Point<2> velocity = drift(setup.model.equations, setup.stream_at(x));
      require(arc.spline.end(k).kind != EndKind::square ||
                  std::abs(velocity[arc.spline.end(k).side.axis]) <= 1e-3 * norm(velocity),
              "the stream's velocity ", velocity, " at ", x,
              " crosses the wall there; at incidence, solve on both sides of the body and leave "
              "that boundary unset");
    }
  }
}

}  // namespace XDGFIT_DETAIL
