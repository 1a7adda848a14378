// The bodies in a domain as the stream meets them, and the shocks that they must have.
#pragma once

#include <optional>

#include "xdgfit/predict/bow_shock.hpp"
#include "xdgfit/predict/first_front.hpp"

namespace XDGFIT_DETAIL {

struct Obstacle {
  Wall wall;
  std::optional<AttachedShocks> gas{};  // none unless the stream is supersonic
  Silhouette shape{};

  [[nodiscard]] bool sharp() const { return gas && shape.nose_turn < gas->limit(); }
  [[nodiscard]] bool blunt() const { return gas && !sharp() && shape.radius > 0; }
};

/// The foremost end of a wall that lies on a symmetry line.
template <Equations E>
std::optional<Point<2>> mirror_point(const Model<E>& model, const Box<2>& box, const Wall& wall,
                                     const Point<2>& stream) {
  std::optional<Point<2>> best;
  for (const WallSample& sample : wall) {
    for (const BoxSide side : box_sides<2>) {
      if (model.is_wall(side, sample.x) && side.depth(box, sample.x) < 1e-10 * model.length &&
          (!best || dot(sample.x - *best, stream) < 0)) {
        best = sample.x;
      }
    }
  }
  return best;
}

template <Equations E>
List<Obstacle> obstacles_in(const Setup<E>& setup, const Domain<2>& domain) {
  const Box<2> box = domain.cells.domain();
  List<Obstacle> obstacles;
  for (Wall& wall : sample_walls(domain.body, box)) {
    Obstacle& own = obstacles.emplace_back(Obstacle{std::move(wall)});
    if constexpr (Reflecting<E>) {
      const E& equations = setup.model.equations;
      const Point<2> first = own.wall[0].x;
      const State<E> stream =
          setup.stream_at(foremost(own.wall, heading(equations, setup.stream_at(first)), first).x);
      if (const double mach = mach_of(equations, stream); mach > 1 && std::isfinite(mach)) {
        const Point<2> along = heading(equations, stream);
        const auto mirror = mirror_point(setup.model, box, own.wall, along);
        const bool on_axis = mirror && (*mirror)[1] == 0;
        own.gas = attached_shocks(equations, stream, setup.model.section.axisymmetric && on_axis);
        own.shape = silhouette_of(own.wall, along, own.gas->limit(), mirror);
      }
    }
  }
  return obstacles;
}

[[noreturn]] inline void fail_detached(const Obstacle& body) {
  throw Failure(Status::shock_detached,
                detachment_message(body.gas->limit(), body.gas->mach(), body.shape.nose_turn));
}

/// Fails if the wall at a pinned end turns the stream more than an attached shock can.
inline void check_attached(const List<Obstacle>& obstacles, const Point<2>& pin, double length) {
  for (const Obstacle& body : obstacles) {
    if (body.blunt() && norm(body.shape.nose - pin) < 1e-6 * length) {
      fail_detached(body);
    }
  }
}

/// The straight shock from a sharp nose on a symmetry line.
inline std::optional<FrontCurve> attached_shock(const Obstacle& body, const Box<2>& box) {
  constexpr double margin = 0.02;  // in radians, so that the first front is clear of the wall
  const Silhouette& shape = body.shape;
  if (!shape.half) {
    return std::nullopt;
  }
  const double angle = body.gas->angle(shape.nose_turn) + margin;
  const double side = shape.local(centre(box))[1] > 0 ? 1 : -1;
  const Curve ray{straight_segment(
      shape.nose, shape.global(diagonal(box) * Point<2>{std::cos(angle), side * std::sin(angle)}))};
  return FrontCurve{side > 0 ? ray : reversed(ray), shape.nose};
}

/// If no network of attached shocks passes between sharp bodies, the gap is choked. The gas that
/// spills makes each tip as good as blunt.
inline void add_choked_shock(std::span<const Obstacle> bodies, double reach,
                             List<Point<2>>& points) {
  constexpr double bluntness = 0.05;  // over the distance between the tips
  for (const Obstacle& body : bodies) {
    Silhouette shape = body.shape;
    shape.radius = 0;
    for (const Obstacle& other : bodies) {
      const double gap = other.gas ? std::abs(shape.local(other.shape.nose)[1]) : 0;
      shape.radius = std::max(shape.radius, bluntness * gap);
    }
    shape.centre = {shape.radius, 0};
    if (body.sharp() && shape.radius > 0) {
      add_shock_points(shape, body.wall, *body.gas, reach, points);
    }
  }
}

/// One shock ahead of all the given bodies: attached if the foremost is sharp, else a bow shock.
inline std::optional<FrontCurve> shock_of(std::span<const Obstacle> bodies, const Box<2>& box) {
  const Obstacle* first = nullptr;
  List<Point<2>> points;
  for (const Obstacle& body : bodies) {
    if (body.gas && (first == nullptr || first->shape.local(body.shape.nose)[0] < 0)) {
      first = &body;
    }
    if (body.blunt()) {
      add_shock_points(body.shape, body.wall, *body.gas, 2 * diagonal(box), points);
    }
  }
  if (first != nullptr && first->sharp() && !first->shape.half && bodies.size() > 1) {
    add_choked_shock(bodies, 2 * diagonal(box), points);
  } else if (first != nullptr && first->sharp()) {
    return first->shape.nose_turn > 0 ? attached_shock(*first, box) : std::nullopt;
  }
  if (points.empty()) {
    return std::nullopt;
  }
  if (first->shape.cut_off && first->shape.half && first->shape.pointed()) {
    fail_detached(*first);  // an endless wedge has no steady shock
  }
  return FrontCurve{upstream_hull(std::move(points), first->shape.stream)};
}

/// A shock and a region for each body; nothing unless each has one.
inline Sketch<2> separate_shocks(const List<Obstacle>& bodies, const Box<2>& box) {
  Sketch<2> sketch;
  for (const Obstacle& body : bodies) {
    const auto front = shock_of({&body, 1}, box);
    if (!front) {
      return {};
    }
    sketch.push_back(*front);
    sketch.back().regions.right = sketch.count();
  }
  return sketch;
}

}  // namespace XDGFIT_DETAIL
