// What a sweep leaves behind: the tracks of its fronts, and the gas between them.
#pragma once

#include <algorithm>
#include <functional>

#include "xdgfit/predict/first_front.hpp"
#include "xdgfit/predict/waves/channel.hpp"

namespace XDGFIT_DETAIL {

/// A front in local coordinates, in the order in which it was followed.
struct Track {
  List<Point<2>> points;
  Role role = Role::shock;
  bool backward = false;  // whether its arc runs the other way, to have downstream on its right
  Flanks regions{};       // of the arc
  std::array<SplineEnd, 2> ends{};
  int parent = none;  // the solved front that it continues

  void add(const Point<2>& x) {
    const int n = points.count();
    const bool straight =
        n >= 2 && std::abs(angle_between(points[n - 1] - points[n - 2], x - points[n - 1])) < 1e-10;
    if (straight || (n >= 2 && x[0] <= points[n - 1][0])) {
      points.pop_back();
    }
    points.push_back(x);
  }

  [[nodiscard]] FrontCurve front(const StreamAxes& axes) const {
    Curve curve;
    for (int i = 1; i < points.count(); ++i) {
      curve.push_back(straight_segment(axes.global(points[i - 1]), axes.global(points[i])));
    }
    return {backward ? reversed(curve) : curve,
            {},
            role,
            regions,
            {ends.at(backward ? 1 : 0), ends.at(backward ? 0 : 1)}};
  }
};

/// Replaces an end of a solved front by what a sweep has made of it from the point x on.
inline void graft(FrontCurve& front, const FrontCurve& shoot, bool at_beginning,
                  const Point<2>& x) {
  Curve own = at_beginning ? reversed(front.curve) : front.curve;
  const CurvePoint foot = closest_point(own, x);
  own.resize(foot.segment + 1);
  own.back() = part_of(own.back(), {none, 0, std::max(foot.t, 1e-9), own.back().begin(), x});
  extend(own, at_beginning ? reversed(shoot.curve) : shoot.curve);
  front.curve = at_beginning ? reversed(own) : own;
  front.ends.at(at_beginning ? 0 : 1) = shoot.ends.at(at_beginning ? 0 : 1);
}

template <Equations E>
class WaveDiagram {
 public:
  explicit WaveDiagram(const StreamAxes& axes) : axes_(axes) {}

  List<Track> tracks;
  List<JunctionPoint> junctions;  // in global coordinates

  /// `origin` is the region of the solved flow that it lies in, if any.
  int add_region(int origin) {
    regions_.push_back({origin, {}});
    return regions_.count() - 1;
  }

  [[nodiscard]] int origin(int region) const { return regions_[region].origin; }

  /// Of the recorded gas.
  [[nodiscard]] double bytes() const { return static_cast<double>(bytes_); }

  void record(const Channel<E>& channel, double x) {
    for (int i = 0; i < channel.strips.count(); ++i) {
      const StripEdge& low = channel.edges[i];
      const StripEdge& high = channel.edges[i + 1];
      Station& station = regions_[channel.strips[i].region].stations.emplace_back(
          Station{x, {low.y, high.y}, {low.slope, high.slope}, {}});
      for (const Stream<E>& gas : channel.strips[i].nodes) {
        station.states.push_back(gas.u);
      }
      bytes_ += sizeof(Station) + station.states.capacity() * sizeof(State<E>);
    }
  }

  /// Nothing for a region that the sweep has not been in.
  [[nodiscard]] std::optional<State<E>> state(const Point<2>& at, int region) const {
    const Point<2> x = axes_.local(at);
    const List<Station>& all = regions_[region].stations;
    if (all.empty()) {
      return std::nullopt;
    }
    const auto from = [&](double station) {
      return std::partition_point(all.begin(), all.end(),
                                  [&](const Station& s) { return s.x < station; });
    };
    const auto share = [&](const Station& s) {
      const Point<2> edges = s.heights + (x[0] - s.x) * s.slopes;
      return edges[1] > edges[0] ? (x[1] - edges[0]) / (edges[1] - edges[0]) : 0.5;
    };
    // A body may divide a region into several strips.
    auto best = from(std::min(x[0], all.back().x));
    for (auto other = best; other != all.end() && other->x == best->x; ++other) {
      best = std::abs(share(*other) - 0.5) < std::abs(share(*best) - 0.5) ? other : best;
    }
    return across_strip<E::n_variables>([&](int i) { return best->states[i]; }, share(*best));
  }

  /// The tracks, added to the solved fronts.
  [[nodiscard]] Sketch<2> sketch(Sketch<2> fronts) const {
    fronts.junctions = junctions;
    for (const Track& track : tracks) {
      if (track.parent == none) {
        fronts.push_back(track.front(axes_));
      } else if (track.points.count() > 1 || track.ends[1].joined()) {
        graft(fronts[track.parent], track.front(axes_), track.backward,
              axes_.global(track.points[0]));
      }
    }
    return fronts;
  }

 private:
  struct Station {
    double x;
    Point<2> heights;  // of the strip's two edges
    Point<2> slopes;
    List<State<E>> states;
  };

  struct Region {
    int origin;
    List<Station> stations;
  };

  StreamAxes axes_;
  List<Region> regions_;
  std::size_t bytes_ = 0;
};

}  // namespace XDGFIT_DETAIL
