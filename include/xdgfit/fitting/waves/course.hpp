// What a sweep runs through: rails, the gas that comes in, and maybe a solved flow.
#pragma once

#include <algorithm>
#include <optional>

#include "xdgfit/fitting/start/first_front.hpp"
#include "xdgfit/fitting/waves/spokes.hpp"

namespace XDGFIT_DETAIL {

/// How a wall goes on where two rails join.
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
double focal_distance(const Rail& rail, double x, const Stream<E>& gas) {
  constexpr double steepening = 1.2;  // (gamma + 1) / 2 of air; other gases differ by little
  const double curvature = rail.curvature(rail.parameter(x));
  const double run =
      std::sin(gas.mach_angle) * std::pow(std::cos(gas.mach_angle), 2) / (steepening * curvature);
  return curvature > 0 ? run * std::cos(gas.direction(rail.fluid)) : HUGE_VAL;
}

/// `length` is that of the flow.
inline Joint joint_between(const Rail& before, const Rail& after, double length) {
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
class Course {
  static constexpr int n = E::n_variables;

 public:
  /// The sweep runs along `bearing`. With `solved`, it takes the gas from that flow as long as it
  /// meets no corner.
  Course(const Run<E>& run, const Domain<2>& domain, const Bearing& along,
         const Iterate<2>* flow = nullptr)
      : model(run.model),
        bearing(along),
        box(along.local(domain.cells.domain())),
        tiny(sweep_tolerance * diagonal(box)),
        rails(rails_of(domain.body, domain.cells.domain(), along, side_jumps(run))),
        solved(flow),
        start(box.lower[0]),
        release(start),
        time_(run.time) {
    if (solved != nullptr) {
      find_guided_stretch();
    }
  }

  const Model<E>& model;
  Bearing bearing;
  Box<2> box;  // local, as is all that follows
  double tiny;
  List<Rail> rails;  // by their beginnings
  const Iterate<2>* solved;
  List<Curve> guides{};  // its fronts
  double start;
  double release;  // where the sweep stops reading the solved flow
  bool has_corner = false;

  [[nodiscard]] double length() const { return box.upper[0] - box.lower[0]; }

  [[nodiscard]] bool is_wall(const Rail& rail) const {
    return !rail.side || model.is_wall(*rail.side);
  }

  /// The gas outside a side, if it is given.
  [[nodiscard]] std::optional<State<E>> outside(BoxSide side, const Point<2>& x) const {
    const Field<E>& given = model.boundary(side).given;
    return given ? std::optional(checked_state(model.equations, given(bearing.global(x), time_),
                                               "boundary", bearing.global(x)))
                 : std::nullopt;
  }

  /// The gas in a region of the solved flow. Else the prescribed stream, or what comes in.
  [[nodiscard]] State<E> gas_at(const Point<2>& x, int region = upstream_region) const {
    const Point<2> at = bearing.global(x);
    if (model.upstream && region == upstream_region) {
      return checked_state(model.equations, model.upstream(at, time_), "upstream", at);
    }
    if (solved == nullptr) {
      return outside(bearing.side({-1, 0}), x).value_or(State<E>{});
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

  /// The rail that goes on from the end of another.
  [[nodiscard]] const Rail* after(const Rail& rail) const {
    const auto next = std::find_if(rails.begin(), rails.end(), [&](const Rail& other) {
      return other.fluid == rail.fluid && norm(other.from() - rail.to()) < 10 * tiny &&
             other.to()[0] > rail.to()[0];
    });
    return next != rails.end() ? &*next : nullptr;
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

  [[nodiscard]] List<double> side_jumps(const Run<E>& run) const {
    List<double> all;
    for (const int up : {-1, 1}) {
      if (const Field<E>& given = model.boundary(bearing.side({0, up})).given;
          given && !given.constant()) {
        const double y = up > 0 ? box.upper[1] : box.lower[1];
        const List<double> own =
            jumps_of([&](double x) { return given(bearing.global({x, y}), run.time); },
                     box.lower[0], box.upper[0], model.scale);
        all.insert(all.end(), own.begin(), own.end());
      }
    }
    return all;
  }

  // Of the wall that leads to a rail, at an x that may lie ahead of that.
  [[nodiscard]] double wall_height(const Rail& rail, double x) const {
    const Rail* own = &rail;
    for (auto other = rails.rbegin(); other != rails.rend() && x < own->from()[0]; ++other) {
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
          mapped(arc.spline.curve(), bearing.local(Point<2>{1, 0}), bearing.local(Point<2>{0, 1})));
    }
    const SteadyWaves<E> waves(model.equations, bearing.along);
    start = release = box.upper[0];
    for (const Rail& rail : rails) {
      const Rail* next = after(rail);
      const bool inside = rail.to()[0] < box.upper[0] - tiny && is_wall(rail);
      const Joint joint =
          next != nullptr ? joint_between(rail, *next, model.length) : Joint::corner;
      const double h = spacing_at(solved->space->mesh().cells(), bearing.global(rail.to()));
      const double x =
          joint == Joint::corner
              ? std::max(rail.to()[0] - std::min(lead * h, model.length / 4), box.lower[0])
              : rail.to()[0];
      const Point<2> ahead{x, wall_height(rail, x)};
      if (inside && joint != Joint::smooth && (next == nullptr || is_wall(*next)) &&
          is_swept(
              waves.read(gas_at(ahead, region_at(solved->space->mesh(), bearing.global(ahead))))) &&
          (!rail.side || front_distance(solved->space->mesh(), bearing.global(ahead)) > 0)) {
        start = std::min(start, x - 20 * tiny);
        release = joint == Joint::corner ? std::min(release, x) : release;
        has_corner = has_corner || joint == Joint::corner;
      }
    }
  }

  double time_;
};

}  // namespace XDGFIT_DETAIL
