// What a sweep runs through: boundaries, the gas that comes in, and maybe a solved flow.
#pragma once

#include <algorithm>
#include <optional>

#include "xdgfit/predict/first_front.hpp"
#include "xdgfit/predict/waves/new_fronts.hpp"

namespace XDGFIT_DETAIL {

/// How a wall goes on where two boundaries join.
enum class Joint : std::uint8_t {
  smooth,
  bends_in,     // its curvature jumps, and it compresses the gas more
  bends_out,    // or less
  straightens,  // it expands the gas less
  corner,
};

/// A contour through points has kinks below this angle that are no corners.
inline constexpr double least_turn = 1e-3;

/// How far along x a wall's Mach line runs before its neighbour crosses it; infinite if never.
template <Equations E>
double focal_distance(const BoundaryArc& boundary, double x, const Stream<E>& gas) {
  constexpr double steepening = 1.2;  // (gamma + 1) / 2 of air; other gases differ by little
  const double curvature = boundary.curvature(boundary.parameter(x));
  const double run =
      std::sin(gas.mach_angle) * std::pow(std::cos(gas.mach_angle), 2) / (steepening * curvature);
  return curvature > 0 ? run * std::cos(gas.direction(boundary.fluid)) : HUGE_VAL;
}

/// `length` is that of the flow.
inline Joint joint_between(const BoundaryArc& before, const BoundaryArc& after, double length) {
  // Such a contour's curvature jumps too, but by less than this share.
  constexpr double least_jump = 0.5;
  // A bend that turns the wall by less than this over the length makes a negligible kink.
  constexpr double least_bend = 0.02;
  if (std::abs(after.angle(after.from()[0]) - before.angle(before.to()[0])) > least_turn) {
    return Joint::corner;
  }
  const double a = before.curvature(1);
  const double b = after.curvature(0);
  const double shorter =
      std::min(norm(before.to() - before.from()), norm(after.to() - after.from()));
  if (std::abs(b - a) < std::max({least_jump * std::abs(a), least_jump * std::abs(b),
                                  least_bend / length, least_turn / 10 / shorter})) {
    return Joint::smooth;
  }
  if (b < a) {
    return Joint::bends_out;
  }
  return b > least_bend / length ? Joint::bends_in : Joint::straightens;
}

template <PlaneGas E>
class Passage {
  static constexpr int n = E::n_variables;

 public:
  /// The sweep runs along `axes`. With `solved`, it takes the gas from that flow as long as it
  /// meets no corner.
  Passage(const Model<E>& problem, const Domain<2>& domain, const StreamAxes& along,
          const Iterate<2>* flow = nullptr, double bytes = HUGE_VAL)
      : model(problem),
        memory(bytes),
        axes(along),
        box(along.local(domain.cells.domain())),
        tiny(sweep_tolerance * diagonal(box)),
        boundaries(boundaries_of(domain.body, domain.cells.domain(), along, side_jumps())),
        solved(flow),
        start(box.lower[0]),
        release(start) {
    if (solved != nullptr) {
      find_guided_stretch();
    }
  }

  const Model<E>& model;
  double memory;  // that a sweep's diagram may take
  StreamAxes axes;
  Box<2> box;  // local, as is all that follows
  double tiny;
  List<BoundaryArc> boundaries;  // by their beginnings
  const Iterate<2>* solved;
  List<Curve> guides{};  // its fronts
  double start;
  double release;  // where the sweep stops reading the solved flow
  bool has_corner = false;

  [[nodiscard]] double length() const { return box.upper[0] - box.lower[0]; }

  [[nodiscard]] bool is_wall(const BoundaryArc& boundary) const {
    return !boundary.side || model.is_wall(*boundary.side, axes.global(boundary.shape.at(0.5)));
  }

  /// The gas outside a side, if it is given.
  [[nodiscard]] std::optional<State<E>> outside(BoxSide side, const Point<2>& x) const {
    const Field<E>& given = model.boundary(side, axes.global(x)).given;
    return given ? std::optional(checked_state(model.equations, given(axes.global(x), model.time),
                                               "boundary", axes.global(x)))
                 : std::nullopt;
  }

  /// The gas in a region of the solved flow. Else the prescribed stream, or what comes in.
  [[nodiscard]] State<E> gas_at(const Point<2>& x, int region = upstream_region) const {
    const Point<2> at = axes.global(x);
    if (model.upstream && region == upstream_region) {
      return checked_state(model.equations, model.upstream(at, model.time), "upstream", at);
    }
    if (solved == nullptr) {
      return outside(axes.side({-1, 0}), x).value_or(State<E>{});
    }
    const int e = element_at(solved->space->mesh(), at, region);
    const State<E> u = solved->space->template evaluate<n>(solved->u, e, at);
    return usable(model.equations, u) ? u : mean_of<n>(*solved, e);
  }

  /// The heights at which the gas that comes in jumps.
  [[nodiscard]] List<double> inflow_jumps(double low, double high) const {
    if (model.upstream || solved != nullptr) {
      return {};
    }
    return jumps_of([&](double y) { return gas_at({start, y}); }, low, high, model.scale);
  }

  /// The boundary that goes on from the end of another.
  [[nodiscard]] const BoundaryArc* after(const BoundaryArc& boundary) const {
    const auto next =
        std::find_if(boundaries.begin(), boundaries.end(), [&](const BoundaryArc& other) {
          return other.fluid == boundary.fluid && norm(other.from() - boundary.to()) < 10 * tiny &&
                 other.to()[0] > boundary.to()[0];
        });
    return next != boundaries.end() ? &*next : nullptr;
  }

 private:
  static List<double> jumps_of(const std::function<State<E>(double)>& f, double low, double high,
                               const State<E>& scale) {
    constexpr int n_parts = 16;  // each is searched for one jump or a few
    List<double> jumps;
    for (int k = 0; k < n_parts; ++k) {
      // The parts are uneven, so that no round number is the end of one.
      const auto end = [&](int i) {
        return std::lerp(low, high, std::pow(1.0 * i / n_parts, 1.03));
      };
      find_jumps<n>(f, end(k), end(k + 1), scale, jumps);
    }
    return jumps;
  }

  [[nodiscard]] List<double> side_jumps() const {
    List<double> all;
    for (const int up : {-1, 1}) {
      for (const double x : model.boundary(axes.side({0, up})).breaks) {
        all.push_back(x * (axes.along[0] + axes.along[1]));
      }
      if (const Field<E>& given = model.boundary(axes.side({0, up})).given;
          given && !given.constant()) {
        const double y = up > 0 ? box.upper[1] : box.lower[1];
        const List<double> own =
            jumps_of([&](double x) { return given(axes.global({x, y}), model.time); }, box.lower[0],
                     box.upper[0], model.scale);
        all.insert(all.end(), own.begin(), own.end());
      }
    }
    return all;
  }

  // Of the wall that leads to a boundary, at an x that may lie ahead of that.
  [[nodiscard]] double wall_height(const BoundaryArc& boundary, double x) const {
    const BoundaryArc* own = &boundary;
    for (auto other = boundaries.rbegin(); other != boundaries.rend() && x < own->from()[0];
         ++other) {
      own =
          other->fluid == own->fluid && norm(other->to() - own->from()) < 10 * tiny ? &*other : own;
    }
    return own->height(x);
  }

  // It runs from the first joint in supersonic gas to just ahead of the first corner in such gas.
  void find_guided_stretch() {
    constexpr double lead =
        edge_reach;  // in cells, over which a captured corner spoils the gas ahead
    for (const FrontArc& arc : solved->space->mesh().fronts.arcs) {
      guides.push_back(
          mapped(arc.spline.curve(), axes.local(Point<2>{1, 0}), axes.local(Point<2>{0, 1})));
    }
    const SteadyWaves<E> waves(model.equations, axes.along);
    start = release = box.upper[0];
    for (const BoundaryArc& boundary : boundaries) {
      const BoundaryArc* next = after(boundary);
      const bool inside = boundary.to()[0] < box.upper[0] - tiny && is_wall(boundary);
      const Joint joint =
          next != nullptr ? joint_between(boundary, *next, model.length) : Joint::corner;
      const double h = spacing_at(solved->space->mesh().cells(), axes.global(boundary.to()));
      const double x =
          joint == Joint::corner
              ? std::max(boundary.to()[0] - std::min(lead * h, model.length / 4), box.lower[0])
              : boundary.to()[0];
      const Point<2> ahead{x, wall_height(boundary, x)};
      if (inside && joint != Joint::smooth && (next == nullptr || is_wall(*next)) &&
          is_swept(
              waves.read(gas_at(ahead, region_at(solved->space->mesh(), axes.global(ahead))))) &&
          (!boundary.side || front_distance(solved->space->mesh(), axes.global(ahead)) > 0)) {
        start = std::min(start, x - 20 * tiny);
        release = joint == Joint::corner ? std::min(release, x) : release;
        has_corner = has_corner || joint == Joint::corner;
      }
    }
  }
};

}  // namespace XDGFIT_DETAIL
