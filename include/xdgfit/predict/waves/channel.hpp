// One cross-section of a supersonic flow, and its step downstream by the method of
// characteristics. Walls and waves divide it into strips, so fronts stay sharp and uniform gas
// stays exact.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>

#include "xdgfit/geometry/curves/network.hpp"
#include "xdgfit/physics/waves/steady_waves.hpp"
#include "xdgfit/predict/waves/boundaries.hpp"

namespace XDGFIT_DETAIL {

/// Intervals across a strip. A fan is then right to about a thousandth.
inline constexpr int strip_intervals = 16;

/// A line that would lean back against the sweep is taken to stand almost upright.
inline double slope_of(double direction) {
  constexpr double steepest = 1.53;
  return std::tan(std::clamp(direction, -steepest, steepest));
}

/// Whether both Mach lines run downstream, and not too steeply to be followed.
template <Equations E>
bool is_swept(const Stream<E>& gas) {
  constexpr double steepest = 1.45;
  constexpr double slowest = 1.05;
  return gas.mach > slowest && std::abs(gas.angle) + gas.mach_angle < steepest;
}

/// The edge of a strip where the sweep is now: a boundary or a front.
struct StripEdge {
  const BoundaryArc* boundary = nullptr;
  bool wall = false;  // of a boundary
  int track = none;   // of a front
  Role role = Role::shock;
  // 1 for a wave that runs upwards through the gas, -1 downwards, 0 for a slip line or a boundary,
  // and 2 for a jump in the inflow that no wave continues.
  int family = 0;
  const Curve* guide = nullptr;  // a solved front that it follows, in local coordinates
  double y = 0;
  double slope = 0;
  double bend = 0;          // the change of slope in the last step
  double step = 1;          // that step
  double focus = HUGE_VAL;  // of a hollow wall: the least x at which its Mach lines have crossed

  [[nodiscard]] double height_after(double x, double dx) const {
    if (boundary != nullptr) {
      return boundary->height(x + dx);
    }
    // A step that an event has cut short says little about the next.
    const Point<2> next{x + dx, y + dx * (slope + bend / 2 * std::min(dx / step, 1.2))};
    if (guide == nullptr) {
      return next[1];
    }
    const CurvePoint foot = closest_point(*guide, next);
    const auto [on, tangent] = (*guide)[foot.segment].with_tangent(foot.t);
    return on[1] + (next[0] - on[0]) * tangent[1] / tangent[0];
  }
};

/// The subsonic gas behind a stem, in one dimension.
struct SlowStrip {
  double mass_flow;
  double sonic_pressure;
  double area;
};

template <Equations E>
struct Strip {
  int region = none;
  List<Stream<E>> nodes{};  // evenly spaced, from the bottom up
  double birth = 0;
  int origin = none;  // the region of a solved flow that it lies in
  std::optional<SlowStrip> duct{};

  /// The top node for side 1, the bottom one for -1.
  Stream<E>& outermost(int side) { return side > 0 ? nodes.back() : nodes.front(); }
};

/// The fluid between two boundaries. Strip i lies between the edges i and i + 1.
template <Equations E>
struct Channel {
  List<StripEdge> edges;
  List<Strip<E>> strips;

  [[nodiscard]] double width(int i) const { return edges[i + 1].y - edges[i].y; }
  /// The strip above an edge for side 1, below it for -1.
  Strip<E>& beside(int edge, int side) { return strips[side > 0 ? edge : edge - 1]; }
  /// The gas on that side of it.
  Stream<E>& touching(int edge, int side) { return beside(edge, side).outermost(-side); }
};

/// The state at a share of the way across a strip: cubic, but without overshoot.
template <int N, std::invocable<int> Node>
Vector<double, N> across_strip(const Node& node, double share) {
  const double place = (share > 0 ? std::min(share, 1.0) : 0) * strip_intervals;
  const int i = std::min(static_cast<int>(place), strip_intervals - 1);
  const int first = std::clamp(i - 1, 0, strip_intervals - 3);
  const double t = place - first;
  const double weights[] = {t * (t - 2) * (t - 3) / 2, -t * (t - 1) * (t - 3) / 2,
                            t * (t - 1) * (t - 2) / 6};
  const Vector<double, N> base = node(first);
  const Vector<double, N> cubic = base + weights[0] * (node(first + 1) - base) +
                                  weights[1] * (node(first + 2) - base) +
                                  weights[2] * (node(first + 3) - base);
  const Vector<double, N> change = node(i + 1) - node(i);
  const Vector<double, N> linear = node(i) + (place - i) * change;
  return norm(cubic - linear) <= 0.1 * norm(change) ? cubic : linear;
}

template <PlaneGas E>
class ChannelStepper {
  using Gas = Stream<E>;

 public:
  ChannelStepper(const E& equations, const StreamAxes& axes, bool axisymmetric)
      : equations_(equations),
        waves_(equations, axes.along),
        axes_(axes),
        axisymmetric_(axisymmetric) {}

  /// A strip's nodes after a step from the heights `before` to the points `low` and `high`. The
  /// nodes at its edges still lack what comes from outside.
  void evolve(Strip<E>& strip, const Point<2>& before, const Point<2>& low, const Point<2>& high,
              double dx) const {
    const List<Gas> old = strip.nodes;
    const auto same = [&](const Gas& gas) { return gas.u == old[0].u; };
    if (!(before[1] > before[0]) || (!axisymmetric_ && std::all_of(old.begin(), old.end(), same))) {
      return;
    }
    for (int i = 0; i <= strip_intervals; ++i) {
      const double share = static_cast<double>(i) / strip_intervals;
      const Point<2> x = low + share * (high - low);
      const auto foot = [&](int family) {
        const double slope = slope_of(old[i].direction(family));
        const double at = (x[1] - slope * dx - before[0]) / (before[1] - before[0]);
        // A line that has come in through an edge has run only part of the step in the strip.
        const double inside = std::abs(at - share) * strip_intervals < 0.5
                                  ? 1
                                  : (std::clamp(at, 0.0, 1.0) - share) / (at - share);
        return std::pair{gas_at(old, at), inside * dx * std::hypot(1.0, slope)};
      };
      const auto [left, left_run] = foot(1);
      const auto [right, right_run] = foot(-1);
      const double spread = spreading(old[i], x);
      const double a = (left.give + old[i].give) / 2;
      const double b = (right.give + old[i].give) / 2;
      const double rise = (left.angle - right.angle - spread * (left_run + right_run) +
                           b * std::log(right.pressure / left.pressure)) /
                          (a + b);
      strip.nodes[i] = waves_.at(foot(0).first, left.pressure * bounded(rise),
                                 left.angle - spread * left_run - a * rise);
    }
  }

  /// Makes the gas on the two sides of an edge agree with it, and returns its new direction.
  double settle(Channel<E>& channel, int i, double x) const {
    const StripEdge& edge = channel.edges[i];
    if (edge.boundary != nullptr) {
      const int side = edge.boundary->fluid;
      const double angle = edge.boundary->angle(x);
      if (Gas& gas = channel.touching(i, side); edge.wall && !channel.beside(i, side).duct) {
        gas = waves_.at(gas, gas.pressure * bounded(side * (angle - gas.angle) / gas.give), angle);
      }
      return angle;
    }
    if (edge.role == Role::contact) {
      return settle_slip(channel, i);
    }
    Gas& ahead = channel.touching(i, edge.family);
    Gas& behind = channel.touching(i, -edge.family);
    if (edge.role == Role::right_edge ||
        edge.role == Role::late_ray) {  // what runs along a fan's tail is known outside the fan
      const double rise = (edge.family * (behind.angle - ahead.angle) +
                           behind.give * std::log(behind.pressure / ahead.pressure)) /
                          (ahead.give + behind.give);
      ahead = waves_.smooth_wave(ahead, edge.family, ahead.pressure * bounded(rise));
    }
    const SteadyWave<E> wave = edge.role == Role::shock
                                   ? waves_.shock_before(ahead, edge.family, behind)
                                   : SteadyWave<E>{ahead, ahead.direction(edge.family)};
    behind = wave.behind;
    return wave.direction;
  }

  /// Cuts a channel at a share of the way across strip i by a wall, and keeps what that wets.
  void keep_part(Channel<E>& channel, int i, double share, const StripEdge& wall) const {
    const bool above = wall.boundary->fluid > 0;
    const List<Gas> old = channel.strips[i].nodes;
    for (int k = 0; k <= strip_intervals; ++k) {
      channel.strips[i].nodes[k] =
          gas_at(old, std::lerp(above ? share : 0, above ? 1 : share, 1.0 * k / strip_intervals));
    }
    const auto cut = [&](auto& list, int n_below) {
      list.erase(above ? list.begin() : list.begin() + n_below,
                 above ? list.begin() + i : list.end());
    };
    cut(channel.edges, i + 2);
    cut(channel.strips, i + 1);
    (above ? channel.edges.front() : channel.edges.back()) = wall;
  }

  /// The area of a cross-section.
  [[nodiscard]] double area(const Point<2>& low, const Point<2>& high) const {
    return (high[1] - low[1]) * (axisymmetric_ ? axes_.global(low + high)[1] / 2 : 1);
  }

  [[nodiscard]] SlowStrip duct_of(const Gas& gas, double section) const {
    const auto slowness = [&](double p) { return 1 - waves_.at(gas, p, gas.angle).mach; };
    return {mass_flux(gas) * section,
            waves_.root_or_end(slowness, 0.2 * gas.pressure, gas.pressure), section};
  }

  /// Squeezes a duct's gas through a smaller area. Returns false if it chokes.
  bool squeeze(Strip<E>& strip, SlowStrip& duct, double section) const {
    const Gas gas = strip.nodes[0];
    const auto lack = [&](double p) {
      return duct.mass_flow - section * mass_flux(waves_.at(gas, p, gas.angle));
    };
    duct.area = section;
    fill(strip, waves_.root_or_end(lack, duct.sonic_pressure, gas.pressure));
    return lack(duct.sonic_pressure) < 0;
  }

  /// Brings all of a strip's gas to one pressure.
  void fill(Strip<E>& strip, double pressure) const {
    for (Gas& gas : strip.nodes) {
      gas = waves_.at(gas, pressure, gas.angle);
    }
  }

  [[nodiscard]] const SteadyWaves<E>& waves() const { return waves_; }

 private:
  // A pressure ratio from its logarithm. More in one step is a wave that is not followed.
  static double bounded(double rise) { return std::exp(std::clamp(rise, -0.5, 0.5)); }
  static double mass_flux(const Gas& gas) { return std::hypot(gas.u[1], gas.u[2]); }

  [[nodiscard]] Gas gas_at(const List<Gas>& nodes, double share) const {
    const State<E> u = across_strip<E::n_variables>([&](int i) { return nodes[i].u; }, share);
    return usable(equations_, u) ? waves_.read(u) : nodes[share > 0.5 ? strip_intervals : 0];
  }

  // The source in the equations along Mach lines: the flow's divergence from the axis.
  [[nodiscard]] double spreading(const Gas& gas, const Point<2>& x) const {
    const double radius = axes_.global(x)[1];
    return axisymmetric_ && radius > 0
               ? std::sin(gas.mach_angle) * gas.u[2] / (mass_flux(gas) * radius)
               : 0;
  }

  double settle_slip(Channel<E>& channel, int i) const {
    Gas& lower = channel.touching(i, -1);
    Gas& upper = channel.touching(i, 1);
    const double gap = std::log(upper.pressure / lower.pressure);
    double rise = (lower.angle - upper.angle + upper.give * gap) / (lower.give + upper.give);
    double angle = lower.angle - lower.give * rise;
    if (channel.beside(i, -1).duct) {  // which dictates the pressure
      rise = 0;
      angle = upper.angle - upper.give * gap;
    } else if (channel.beside(i, 1).duct) {
      rise = gap;
      angle = lower.angle - lower.give * gap;
    }
    const double pressure = lower.pressure * bounded(rise);
    lower = waves_.at(lower, pressure, angle);
    upper = waves_.at(upper, pressure, angle);
    return angle;
  }

  const E& equations_;
  SteadyWaves<E> waves_;
  StreamAxes axes_;
  bool axisymmetric_;
};

}  // namespace XDGFIT_DETAIL
