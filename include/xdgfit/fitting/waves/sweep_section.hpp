// Carries the channels of a sweep downstream, from one event to the next.
#pragma once

#include <algorithm>
#include <optional>

#include "xdgfit/fitting/waves/chart.hpp"
#include "xdgfit/fitting/waves/course.hpp"

namespace XDGFIT_DETAIL {

/// A Mach reflection, on a wall or between two shocks.
struct Stem {
  int track;  // an incident shock
  int side;   // of it on which the stem stands: 1 above, -1 below
  double first;
  double last;  // the range of x in which it may branch
  double x = 0;
};

/// Why a sweep has stopped.
enum class Halt : std::uint8_t {
  done,
  needs_stem,  // the last of its stems is new
  choked,      // the gas behind a stem
  too_weak,    // a shock, for a triple point
  at_throat,   // of the gas behind the last stem, if that was asked for
};

/// The sweep's cross-section at the present x, and its step to the next event.
template <PlaneGas E>
class SweepSection {
  using Gas = Stream<E>;
  static constexpr int steps_per_length = 300;
  // A strip starts from a point, so a step is at most this share of its age.
  static constexpr double growth = 0.15;
  static constexpr double least_age = 1e-4;  // of the length

 public:
  SweepSection(const Course<E>& course, List<Stem> known)
      : stepper(course.model.equations, course.bearing, course.model.section.axisymmetric),
        chart(course.bearing),
        stems(std::move(known)),
        x_(course.start),
        course_(course) {}

  ChannelStepper<E> stepper;
  Chart<E> chart;
  List<Stem> stems;
  List<Channel<E>> channels;  // from the bottom up
  int next_rail = 0;          // the first that has not begun
  bool to_throat = false;     // whether to halt at the last stem's
  std::optional<Halt> halt;

  [[nodiscard]] double x() const { return x_; }
  [[nodiscard]] bool guided() const { return x_ < course_.release - course_.tiny; }

  [[noreturn]] void give_up(const Point<2>& at, std::string_view what) const {
    fail(Status::not_converged, "near ", course_.bearing.global(at), " ", what);
  }

  [[nodiscard]] Lane lane_on(const Rail& rail) const {
    return {.rail = &rail,
            .wall = course_.is_wall(rail),
            .y = rail.height(x_),
            .slope = slope_of(rail.angle(x_))};
  }

  void read_gas(Channel<E>& channel, int i, int origin) const {
    List<Gas>& nodes = channel.strips[i].nodes;
    const double inset = std::min(course_.tiny, channel.width(i) / 2);  // to keep off a jump
    nodes.resize(strip_intervals + 1);
    for (int k = 0; k <= strip_intervals; ++k) {
      const double y =
          channel.lanes[i].y + inset + (channel.width(i) - 2 * inset) * k / strip_intervals;
      nodes[k] = stepper.waves().read(course_.gas_at({x_, y}, origin));
      if (!std::isfinite(nodes[k].give)) {
        give_up({x_, y}, "the gas is at rest, and has no Mach lines");
      }
    }
  }

  void open_channels() {
    const Mesh<2>* mesh = course_.solved != nullptr ? &course_.solved->space->mesh() : nullptr;
    for (int region = 0; region < (mesh != nullptr ? mesh->fronts.n_regions() : 1); ++region) {
      chart.add_region(region);
    }
    for (const Lane& lane : first_lanes()) {
      if (lane.rail != nullptr && lane.rail->fluid > 0) {
        channels.push_back({{lane}, {}});
        continue;
      }
      if (channels.empty()) {
        give_up({x_, lane.y}, "the outline of the fluid is not closed");
      }
      Channel<E>& channel = channels.back();
      const Point<2> middle{x_, (channel.lanes.back().y + lane.y) / 2};
      const int region =
          mesh != nullptr ? region_at(*mesh, course_.bearing.global(middle)) : upstream_region;
      channel.lanes.push_back(lane);
      channel.strips.push_back({region, {}, x_ - course_.length(), region});
      read_gas(channel, channel.strips.count() - 1, region);
    }
    for (Channel<E>& channel : channels) {
      if (channel.lanes.count() < 2 || channel.lanes.back().rail == nullptr) {
        give_up({x_, channel.lanes[0].y}, "the outline of the fluid is not closed");
      }
    }
  }

  [[nodiscard]] double next_step() const {
    double stop = std::min(x_ + course_.length() / steps_per_length, course_.box.upper[0]);
    const auto before = [&](double event) {
      stop = event > x_ + course_.tiny ? std::min(stop, event) : stop;
    };
    before(course_.release);
    before(next_rail < course_.rails.count() ? course_.rails[next_rail].from()[0] : stop);
    for (const Stem& stem : stems) {
      before(stem.x);
    }
    for (const Channel<E>& channel : channels) {
      before(std::min(channel.lanes.front().rail->to()[0], channel.lanes.back().rail->to()[0]));
      for (const Strip<E>& strip : channel.strips) {
        before(x_ + growth * std::max(x_ - strip.birth, least_age * course_.length()));
      }
    }
    const double planned = stop - x_;
    double dx = planned;
    for (const Channel<E>& channel : channels) {
      for (int i = 0; i < channel.strips.count(); ++i) {
        const auto width = [&](double after) {
          return channel.lanes[i + 1].height_after(x_, after) -
                 channel.lanes[i].height_after(x_, after);
        };
        if (width(dx) < 0 && !(width(0) > 0)) {
          give_up({x_, channel.lanes[i].y},
                  "the flow is too near the speed of sound to follow its waves");
        }
        dx = width(dx) < 0 ? find_root(width, 0, dx) : dx;
      }
    }
    // A front that meets a wall next to a corner meets it there.
    return dx > planned - course_.tiny ? planned : dx;
  }

  void step(double dx) {
    const bool reading = guided();
    const double from = std::exchange(x_, x_ + dx);
    if (++n_steps_ > 100 * steps_per_length) {
      give_up({x_, channels[0].lanes[0].y}, "the fronts meet without end");
    }
    for (Channel<E>& channel : channels) {
      List<double> before;
      for (Lane& lane : channel.lanes) {
        lane.guide = reading ? lane.guide : nullptr;
        before.push_back(std::exchange(lane.y, lane.height_after(from, dx)));
      }
      for (int i = 0; i < channel.strips.count(); ++i) {
        Strip<E>& strip = channel.strips[i];
        const Point<2> low{x_, channel.lanes[i].y};
        const Point<2> high{x_, channel.lanes[i + 1].y};
        if (reading || (course_.model.upstream && strip.region == upstream_region)) {
          read_gas(channel, i, reading ? strip.origin : upstream_region);
        } else if (strip.duct) {
          narrow(strip, *strip.duct, stepper.area(low, high));
        } else {
          stepper.evolve(strip, {before[i], before[i + 1]}, low, high, dx);
        }
      }
      for (int i = 0; i < channel.lanes.count(); ++i) {
        steer(channel, i, dx, before[i], reading);
      }
      if (!reading) {
        chart.record(channel, x_);
      }
    }
  }

 private:
  // The lanes at the start, from the bottom up.
  List<Lane> first_lanes() {
    List<Lane> lanes;
    for (; next_rail < course_.rails.count() &&
           course_.rails[next_rail].from()[0] <= x_ + course_.tiny;
         ++next_rail) {
      if (const Rail& rail = course_.rails[next_rail]; rail.to()[0] > x_ + course_.tiny) {
        lanes.push_back(lane_on(rail));
      }
    }
    for (int arc = 0; arc < course_.guides.count(); ++arc) {
      const Curve& guide = course_.guides[arc];
      for (const Segment& s : guide) {
        if ((s.begin()[0] <= x_) != (s.end[0] <= x_)) {
          const auto [on, tangent] =
              s.with_tangent(MonotonePart{none, 0, 1, s.begin(), s.end}.parameter_at(s, 0, x_));
          lanes.push_back({.track = chart.tracks.count(),
                           .family = tangent[0] > 0 ? 1 : -1,
                           .guide = &guide,
                           .y = on[1],
                           .slope = tangent[1] / tangent[0]});
          chart.tracks.push_back({.points = {on}, .backward = tangent[0] < 0, .parent = arc});
        }
      }
    }
    std::sort(lanes.begin(), lanes.end(), [&](const Lane& a, const Lane& b) {
      return a.y + course_.tiny * a.slope < b.y + course_.tiny * b.slope;
    });
    return lanes;
  }

  void steer(Channel<E>& channel, int i, double dx, double before, bool reading) {
    Lane& lane = channel.lanes[i];
    double slope = (lane.y - before) / dx;
    if (!reading || lane.rail != nullptr) {
      slope = slope_of(stepper.settle(channel, i, x_));
    } else if (lane.guide == nullptr) {
      slope = slope_of(channel.touching(i, lane.family).direction(lane.family));
    }
    if (!std::isfinite(slope)) {
      give_up({x_, lane.y}, "the gas is too slow to have Mach lines");
    }
    lane.bend = slope - std::exchange(lane.slope, slope);
    lane.step = dx;
    if (lane.track != none) {
      Track& track = chart.tracks[lane.track];
      if (track.parent != none && reading) {
        track.points.clear();
      }
      track.add({x_, lane.y});
    }
  }

  // Past its narrowest place, a duct's gas is supersonic.
  void narrow(Strip<E>& strip, Duct& duct, double area) {
    constexpr double past_throat = 0.9;  // of the sonic pressure, so that it has Mach lines
    if (area <= duct.area) {
      halt = stepper.squeeze(strip, duct, area) ? halt : Halt::choked;
      return;
    }
    stepper.fill(strip, past_throat * duct.sonic_pressure);
    halt = to_throat && strip.birth >= stems.back().x - course_.tiny ? Halt::at_throat : halt;
    strip.duct.reset();
  }

  double x_;
  const Course<E>& course_;
  int n_steps_ = 0;
};

}  // namespace XDGFIT_DETAIL
