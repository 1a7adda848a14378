// Splits a body's outline at the junctions on it, and finds the region that wets each part.
//
// A front that ends on a wall closes no loop, so the labels of the fronts alone would not add up.
// The wall closes it: it counts as a front between that region and 0.
#pragma once

#include <algorithm>
#include <numbers>

#include "xdgfit/geometry/curves/contour.hpp"
#include "xdgfit/geometry/curves/network.hpp"

namespace XDGFIT_DETAIL {

struct WettedWall {
  Curve segments;
  List<int> regions;    // of each segment; `none` on a body without junctions
  List<int> junctions;  // at each segment's beginning, or `none`
};

class WallSplitter {
 public:
  WallSplitter(const Network& fronts, const Box<2>& box) : fronts_(fronts), box_(box) {}

  [[nodiscard]] WettedWall split(const Curve& body) && {
    const auto& nodes = fronts_.junctions;
    if (std::none_of(nodes.begin(), nodes.end(),
                     [](const JunctionPoint& node) { return node.on_body; })) {
      return {body, List<int>(body.count(), none), List<int>(body.count(), none)};
    }
    Curve whole;
    List<int> chain_ends;
    for (const Curve& chain : chains_of(body)) {
      extend(whole, chain);
      chain_ends.push_back(whole.count());
    }
    find_places(whole);
    int s = 0;
    for (const int end : chain_ends) {
      const int first = wall_.segments.count();
      for (; s < end; ++s) {
        add_parts(whole[s], s);
      }
      label({first, wall_.segments.count()});
    }
    return std::move(wall_);
  }

 private:
  struct Place : CurvePoint {
    int junction;
  };

  void find_places(const Curve& whole) {
    for (int j = 0; j < fronts_.junctions.count(); ++j) {
      if (const JunctionPoint& node = fronts_.junctions[j]; node.on_body) {
        const auto vertex = std::find_if(whole.begin(), whole.end(),
                                         [&](const Segment& s) { return s.begin() == node.x; });
        places_.push_back({vertex != whole.end()
                               ? CurvePoint{static_cast<int>(vertex - whole.begin()), 0}
                               : closest_point(whole, node.x),
                           j});
      }
    }
    std::sort(places_.begin(), places_.end(),
              [](const Place& a, const Place& b) { return a.t < b.t; });
  }

  void add_parts(const Segment& segment, int index) {
    MonotonePart rest{index, 0, 1, segment.begin(), segment.end};
    int junction = none;
    const auto add = [&](const Segment& part) {
      wall_.segments.push_back(part);
      wall_.junctions.push_back(junction);
      wall_.regions.push_back(none);
    };
    for (const Place& place : places_) {
      if (place.segment == index) {
        const Point<2>& x = fronts_.junctions[place.junction].x;
        if (!(x == rest.from)) {
          add(part_of(segment, {index, rest.t0, place.t, rest.from, x}));
        }
        rest = {index, place.t, 1, x, segment.end};
        junction = place.junction;
      }
    }
    add(rest.from == segment.begin() ? segment : part_of(segment, rest));
  }

  // The fluid is on the wall's left, so the fronts follow it anticlockwise. `left` is the region
  // before the junction, and `right` that after it.
  [[nodiscard]] Flanks regions_round(int s) const {
    const int junction = wall_.junctions[s];
    const Segment& onward = wall_.segments[s];
    // A junction at the very end of a segment leaves a part without length.
    const Point<2> along = norm(onward.tangent(0)) > 0 || s == 0 ? onward.tangent(0)
                                                                 : wall_.segments[s - 1].tangent(1);
    Flanks result;
    double least = HUGE_VAL;
    double most = -HUGE_VAL;
    for (const auto [index, k] : fronts_.ends_at(junction)) {
      const FrontArc& arc = fronts_.arcs[index];
      const Point<2> away = (k == 0 ? 1.0 : -1.0) * arc.spline.tangent(arc.spline.end_marker(k));
      const double angle = angle_between(-along, away) + std::numbers::pi;
      if (angle < least) {
        least = angle;
        result.right = k == 0 ? arc.regions.right : arc.regions.left;
      }
      if (angle > most) {
        most = angle;
        result.left = k == 0 ? arc.regions.left : arc.regions.right;
      }
    }
    return result;
  }

  // A region reaches from a junction to the next one, or until the wall leaves the domain.
  void label(Range chain) {
    const bool closed = wall_.segments[chain.begin].begin() == wall_.segments[chain.end - 1].end;
    const auto spread = [&](int from, int step, int region, bool within) {
      for (int k = 0; k < chain.count(); ++k) {
        const int place = from + k * step - chain.begin;
        const int s = chain.begin + (place + chain.count()) % chain.count();
        if (wall_.regions[s] != none || (!closed && s != chain.begin + place)) {
          return;
        }
        wall_.regions[s] = region;
        const int next = step > 0 ? chain.begin + (s + 1 - chain.begin) % chain.count() : s;
        const Point<2>& x = step > 0 ? wall_.segments[s].end : wall_.segments[s].begin();
        if (wall_.junctions[next] != none || (within && !contains(box_, x, -margin_))) {
          return;
        }
      }
    };
    for (const bool within : {true, false}) {
      for (int s = chain.begin; s < chain.end; ++s) {
        if (within && wall_.junctions[s] != none) {
          const Flanks regions = regions_round(s);
          spread(s, 1, regions.right, true);
          spread(s - 1, -1, regions.left, true);
        } else if (!within && wall_.regions[s] != none) {
          spread(s + 1, 1, wall_.regions[s], false);
          spread(s - 1, -1, wall_.regions[s], false);
        }
      }
    }
  }

  const Network& fronts_;
  Box<2> box_;
  double margin_ = 1e-12 * diagonal(box_);
  List<Place> places_;
  WettedWall wall_;
};

}  // namespace XDGFIT_DETAIL
