// A collar on a wall that differs slightly from its own.
#pragma once

#include <functional>

#include "xdgfit/geometry/collar/collar.hpp"

namespace XDGFIT_DETAIL {

/// From x to the nearest point of a wall.
inline Point<2> way_to(const Curve& wall, const Point<2>& x) {
  const CurvePoint foot = closest_point(wall, x);
  return wall[foot.segment].at(foot.t) - x;
}

/// `moved` says where the stations' ends go. Between them each point keeps its distance from the
/// wall, and each rung stays as it is.
inline Collar moved_collar(const Collar& collar, const Curve& from, const Curve& to,
                           const std::function<Point<2>(const Point<2>&)>& moved) {
  List<Station> stations = collar.stations();
  for (Station& station : stations) {
    const std::array feet{moved(station.foot(0)), moved(station.foot(1))};
    const std::array ends{feet[0] - station.foot(0), feet[1] - station.foot(1)};
    Point<2> shifts[n_fit_nodes];
    for (int i = 0; i < n_fit_nodes; ++i) {
      const Point<2> x = station.wall.at(fit_nodes[i]);
      shifts[i] = (1 - fit_nodes[i]) * ends[0] + fit_nodes[i] * ends[1];
      if (i > 0 && i + 1 < n_fit_nodes) {
        shifts[i] += way_to(to, x + shifts[i]) - way_to(from, x);
      }
    }
    const Segment shift = interpolating_segment(n_fit_nodes, fit_nodes, shifts, ends[0], ends[1]);
    const std::array heads{feet[0] + (station.head(0) - station.foot(0)),
                           feet[1] + (station.head(1) - station.foot(1))};
    for (const auto& [line, points] : {std::pair{&station.wall, feet}, {&station.rim, heads}}) {
      for (int k = 1; k <= shift.degree; ++k) {
        line->coefficient[k] += shift.coefficient[k];
      }
      line->coefficient[0] = points[0];
      line->end = points[1];
    }
  }
  return Collar(std::move(stations));
}

/// The greatest angle between a collar's wall and the true one.
inline double slope_error(const Collar& collar, const Curve& wall) {
  double most = 0;
  for (const Station& station : collar.stations()) {
    for (const double s : {0.12, 0.5, 0.72}) {
      const CurvePoint foot = closest_point(wall, station.wall.at(s));
      most = std::max(most, std::abs(angle_between(station.wall.tangent(s),
                                                   wall[foot.segment].tangent(foot.t))));
    }
  }
  return most;
}

}  // namespace XDGFIT_DETAIL
