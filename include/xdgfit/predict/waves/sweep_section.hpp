// Carries the channels of a sweep downstream, from one event to the next.
#pragma once

#include <algorithm>
#include <optional>

#include "xdgfit/predict/waves/diagram.hpp"
#include "xdgfit/predict/waves/passage.hpp"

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
  transonic,   // behind two shocks that merge, where no Mach line can be followed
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
  SweepSection(const Passage<E>& passage, List<Stem> known)
      : stepper(passage.model.equations, passage.axes, passage.model.section.axisymmetric),
        diagram(passage.axes),
        stems(std::move(known)),
        x_(passage.start),
        passage_(passage) {}

  ChannelStepper<E> stepper;
  WaveDiagram<E> diagram;
  List<Stem> stems;
  List<Channel<E>> channels;  // from the bottom up
  int next_boundary = 0;      // the first that has not begun
  bool to_throat = false;     // whether to halt at the last stem's
  std::optional<Halt> halt;

  [[nodiscard]] double x() const { return x_; }
  [[nodiscard]] bool guided() const { return x_ < passage_.release - passage_.tiny; }

  [[noreturn]] void give_up(const Point<2>& at, std::string_view what) const {
    fail(Status::not_converged, "near ", passage_.axes.global(at), " ", what);
  }

  [[nodiscard]] StripEdge edge_on(const BoundaryArc& boundary) const {
    return {.boundary = &boundary,
            .wall = passage_.is_wall(boundary),
            .y = boundary.height(x_),
            .slope = slope_of(boundary.angle(x_))};
  }

  void read_gas(Channel<E>& channel, int i, int origin) const {
    List<Gas>& nodes = channel.strips[i].nodes;
    const double inset = std::min(passage_.tiny, channel.width(i) / 2);  // to keep off a jump
    nodes.resize(strip_intervals + 1);
    for (int k = 0; k <= strip_intervals; ++k) {
      const double y =
          channel.edges[i].y + inset + (channel.width(i) - 2 * inset) * k / strip_intervals;
      nodes[k] = stepper.waves().read(passage_.gas_at({x_, y}, origin));
      if (!std::isfinite(nodes[k].give)) {
        give_up({x_, y}, "the gas is at rest, and has no Mach lines");
      }
    }
  }

  void open_channels() {
    const Mesh<2>* mesh = passage_.solved != nullptr ? &passage_.solved->space->mesh() : nullptr;
    for (int region = 0; region < (mesh != nullptr ? mesh->fronts.n_regions() : 1); ++region) {
      diagram.add_region(region);
    }
    for (const StripEdge& edge : first_edges()) {
      if (edge.boundary != nullptr && edge.boundary->fluid > 0) {
        channels.push_back({{edge}, {}});
        continue;
      }
      if (channels.empty()) {
        give_up({x_, edge.y}, "the outline of the fluid is not closed");
      }
      Channel<E>& channel = channels.back();
      const Point<2> middle{x_, (channel.edges.back().y + edge.y) / 2};
      const int region =
          mesh != nullptr ? region_at(*mesh, passage_.axes.global(middle)) : upstream_region;
      channel.edges.push_back(edge);
      channel.strips.push_back({region, {}, x_ - passage_.length(), region});
      read_gas(channel, channel.strips.count() - 1, region);
    }
    for (Channel<E>& channel : channels) {
      if (channel.edges.count() < 2 || channel.edges.back().boundary == nullptr) {
        give_up({x_, channel.edges[0].y}, "the outline of the fluid is not closed");
      }
    }
  }

  [[nodiscard]] double next_step() const {
    double stop = std::min(x_ + passage_.length() / steps_per_length, passage_.box.upper[0]);
    const auto before = [&](double event) {
      stop = event > x_ + passage_.tiny ? std::min(stop, event) : stop;
    };
    before(passage_.release);
    before(next_boundary < passage_.boundaries.count()
               ? passage_.boundaries[next_boundary].from()[0]
               : stop);
    for (const Stem& stem : stems) {
      before(stem.x);
    }
    for (const Channel<E>& channel : channels) {
      before(std::min(channel.edges.front().boundary->to()[0],
                      channel.edges.back().boundary->to()[0]));
      for (const Strip<E>& strip : channel.strips) {
        before(x_ + growth * std::max(x_ - strip.birth, least_age * passage_.length()));
      }
    }
    const double planned = stop - x_;
    double dx = planned;
    for (const Channel<E>& channel : channels) {
      for (int i = 0; i < channel.strips.count(); ++i) {
        const auto width = [&](double after) {
          return channel.edges[i + 1].height_after(x_, after) -
                 channel.edges[i].height_after(x_, after);
        };
        if (width(dx) < 0 && !(width(0) > 0)) {
          give_up({x_, channel.edges[i].y},
                  "the flow is too near the speed of sound to follow its waves");
        }
        dx = width(dx) < 0 ? find_root(width, 0, dx) : dx;
      }
    }
    // A front that meets a wall next to a corner meets it there.
    return dx > planned - passage_.tiny ? planned : dx;
  }

  void step(double dx) {
    const bool reading = guided();
    const double from = std::exchange(x_, x_ + dx);
    passage_.model.deadline.check();
    if (++n_steps_ > 100 * steps_per_length) {
      give_up({x_, channels[0].edges[0].y}, "the fronts meet without end");
    }
    for (Channel<E>& channel : channels) {
      List<double> before;
      for (StripEdge& edge : channel.edges) {
        edge.guide = reading ? edge.guide : nullptr;
        before.push_back(std::exchange(edge.y, edge.height_after(from, dx)));
      }
      for (int i = 0; i < channel.strips.count(); ++i) {
        Strip<E>& strip = channel.strips[i];
        const Point<2> low{x_, channel.edges[i].y};
        const Point<2> high{x_, channel.edges[i + 1].y};
        if (reading || (passage_.model.upstream && strip.region == upstream_region)) {
          read_gas(channel, i, reading ? strip.origin : upstream_region);
        } else if (strip.duct) {
          narrow(strip, *strip.duct, stepper.area(low, high));
        } else {
          stepper.evolve(strip, {before[i], before[i + 1]}, low, high, dx);
        }
      }
      for (int i = 0; i < channel.edges.count(); ++i) {
        steer(channel, i, dx, before[i], reading);
      }
      if (!reading) {
        diagram.record(channel, x_);
      }
    }
  }

 private:
  // The edges at the start, from the bottom up.
  List<StripEdge> first_edges() {
    List<StripEdge> edges;
    for (; next_boundary < passage_.boundaries.count() &&
           passage_.boundaries[next_boundary].from()[0] <= x_ + passage_.tiny;
         ++next_boundary) {
      if (const BoundaryArc& boundary = passage_.boundaries[next_boundary];
          boundary.to()[0] > x_ + passage_.tiny) {
        edges.push_back(edge_on(boundary));
      }
    }
    for (int arc = 0; arc < passage_.guides.count(); ++arc) {
      const Curve& guide = passage_.guides[arc];
      for (const Segment& s : guide) {
        if ((s.begin()[0] <= x_) != (s.end[0] <= x_)) {
          const auto [on, tangent] =
              s.with_tangent(MonotonePart{none, 0, 1, s.begin(), s.end}.parameter_at(s, 0, x_));
          edges.push_back({.track = diagram.tracks.count(),
                           .family = tangent[0] > 0 ? 1 : -1,
                           .guide = &guide,
                           .y = on[1],
                           .slope = tangent[1] / tangent[0]});
          diagram.tracks.push_back({.points = {on}, .backward = tangent[0] < 0, .parent = arc});
        }
      }
    }
    std::sort(edges.begin(), edges.end(), [&](const StripEdge& a, const StripEdge& b) {
      return a.y + passage_.tiny * a.slope < b.y + passage_.tiny * b.slope;
    });
    return edges;
  }

  void steer(Channel<E>& channel, int i, double dx, double before, bool reading) {
    StripEdge& edge = channel.edges[i];
    double slope = (edge.y - before) / dx;
    if (!reading || edge.boundary != nullptr) {
      slope = slope_of(stepper.settle(channel, i, x_));
    } else if (edge.guide == nullptr) {
      slope = slope_of(channel.touching(i, edge.family).direction(edge.family));
    }
    if (!std::isfinite(slope)) {
      give_up({x_, edge.y}, "the gas is too slow to have Mach lines");
    }
    edge.bend = slope - std::exchange(edge.slope, slope);
    edge.step = dx;
    if (edge.track != none) {
      Track& track = diagram.tracks[edge.track];
      if (track.parent != none && reading) {
        track.points.clear();
      }
      track.add({x_, edge.y});
    }
  }

  // Past its narrowest place, a duct's gas is supersonic.
  void narrow(Strip<E>& strip, SlowStrip& duct, double area) {
    constexpr double past_throat = 0.9;  // of the sonic pressure, so that it has Mach lines
    if (area <= duct.area) {
      halt = stepper.squeeze(strip, duct, area) ? halt : Halt::choked;
      return;
    }
    stepper.fill(strip, past_throat * duct.sonic_pressure);
    halt = to_throat && strip.birth >= stems.back().x - passage_.tiny ? Halt::at_throat : halt;
    strip.duct.reset();
  }

  double x_;
  const Passage<E>& passage_;
  int n_steps_ = 0;
};

}  // namespace XDGFIT_DETAIL
