// Ends the waves in a duct at a normal shock.
//
// Quasi-1D flow places it: the gas at each section passes the shock, mixes, and slows to the exit,
// until that has the pressure which the exit asks for.
#pragma once

#include <algorithm>

#include "xdgfit/predict/ducts/duct_walls.hpp"
#include "xdgfit/predict/network_mending.hpp"

namespace XDGFIT_DETAIL {

/// Each wave that reaches the shock divides it in a triple point, from which a slip line runs to
/// the exit. The regions behind the shock are numbered from `first_region`, from the floor up.
class TerminalShock {
 public:
  TerminalShock(const DuctWalls& duct, const DuctSection& section, int first_region)
      : duct_(duct), section_(section), first_region_(first_region) {}

  /// `region` lies ahead of the shock if no wave reaches it.
  [[nodiscard]] Sketch<2> added_to(Sketch<2> fronts, int region) && {
    sketch_ = std::move(fronts);
    std::erase_if(sketch_, [&](FrontCurve& front) { return !shorten(front); });
    std::ranges::sort(arrivals_, {}, &Arrival::share);
    SplineEnd from = foot(section_.floor, 0);
    region = arrivals_.empty() ? region : arrivals_[0].below;
    for (int k = 0; k < arrivals_.count(); ++k) {
      const Arrival& wave = arrivals_[k];
      // The stem stands in the gas ahead of the wave, and the other part is its reflection.
      const auto end = [&](bool stem) {
        return SplineEnd{stem ? EndKind::arriving : EndKind::leaving, {}, wave.junction};
      };
      add_part(from, end(!wave.rises), {region, first_region_ + k});
      add_slip_line(wave, {first_region_ + k + 1, first_region_ + k});
      from = end(wave.rises);
      region = wave.above;
    }
    add_part(from, foot(section_.roof, 1), {region, first_region_ + arrivals_.count()});
    drop_idle_junctions(sketch_);
    return std::move(sketch_);
  }

 private:
  struct Arrival {
    double share;  // of the duct's height
    int junction;
    int below;  // the regions beside it
    int above;
    bool rises;  // whether the gas ahead of it is above
  };

  [[nodiscard]] double beyond(const Point<2>& x) const {
    return duct_.axes.local(x)[0] - section_.x;
  }

  // Returns whether any of the front is left.
  bool shorten(FrontCurve& front) {
    const bool forward = beyond(front.curve.back().end) > beyond(front.curve[0].begin());
    Curve own = forward ? front.curve : reversed(front.curve);
    const auto last =
        std::ranges::find_if(own, [&](const Segment& s) { return beyond(s.end) > 0; });
    if (last == own.end() || beyond(own[0].begin()) >= 0) {
      return last == own.end() || !duct_.holds(own[own.count() / 2].at(0.5));
    }
    const double t = find_root([&](double at) { return beyond(last->at(at)); }, 0, 1);
    const Point<2> x = last->at(t);
    const double share = section_.share(duct_.axes.local(x)[1]);
    if (share > 0 && share < 1) {
      *last = part_of(*last, {none, 0, t, last->begin(), x});
      own.erase(last + (t > 0 ? 1 : 0), own.end());
      front.curve = forward ? own : reversed(own);
      front.ends.at(forward ? 1 : 0) = {EndKind::arriving, {}, sketch_.junctions.count()};
      const auto [left, right] = front.regions;
      arrivals_.push_back({share, sketch_.junctions.count(), forward ? right : left,
                           forward ? left : right, forward});
      sketch_.junctions.push_back({JunctionKind::triple_point, x});
    }
    return true;
  }

  SplineEnd foot(const BoundaryArc& wall, double share) {
    sketch_.junctions.push_back(
        {JunctionKind::foot, duct_.axes.global(section_.at(share)), !wall.side, wall.side});
    return {EndKind::square, wall.side.value_or(BoxSide{}), sketch_.junctions.count() - 1};
  }

  void add_part(const SplineEnd& from, const SplineEnd& to, const Flanks& regions) {
    const Curve line{
        straight_segment(sketch_.junctions[from.junction].x, sketch_.junctions[to.junction].x)};
    sketch_.push_back({line, {}, Role::shock, regions, {from, to}});
  }

  void add_slip_line(const Arrival& wave, const Flanks& regions) {
    List<Point<2>> points{sketch_.junctions[wave.junction].x};
    for (const DuctSection& section : duct_.sections) {
      if (section.x > section_.x) {
        points.push_back(duct_.axes.global(section.at(wave.share)));
      }
    }
    sketch_.push_back({polygon_through(points),
                       {},
                       Role::contact,
                       regions,
                       {SplineEnd{EndKind::leaving, {}, wave.junction}, SplineEnd{}}});
  }

  const DuctWalls& duct_;
  DuctSection section_;
  int first_region_;
  Sketch<2> sketch_;
  List<Arrival> arrivals_;
};

}  // namespace XDGFIT_DETAIL
