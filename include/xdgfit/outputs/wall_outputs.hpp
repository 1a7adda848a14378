// What is read at single places of a wall.
#pragma once

#include "xdgfit/outputs/gauge.hpp"

namespace XDGFIT_DETAIL {

struct OutputValue {
  double value = 0;
  double scale = 0;  // what an accuracy refers to; with 0 that is the value itself
};

template <Equations E>
void require_viscous(const Gauge<E>& gauge, std::string_view name) {
  require(gauge.is_viscous(), "an inviscid flow has no ", name, "; give the problem a transport");
}

/// f at the wall's point that is nearest to x. It is `even` if a mirror leaves it as it is. Where f
/// is far below its mean, as shear is at a stagnation point, an accuracy refers to a share of that.
template <Equations E>
OutputValue at_wall(Gauge<E>& gauge, const Point<2>& x, const typename Gauge<E>::OnWall& f,
                    bool even) {
  constexpr double least_share = 0.1;
  const WallPlace place = wall_place(gauge.mesh(), x);
  const List<double> areas = gauge.flow().field.space->face_areas(place.face);
  List<double> weights = place.weights(areas, even ? 0 : 1);
  scale_by(weights.count(), place.is_image && !even ? -1 : 1, weights.data());
  const double value = gauge.on_wall(place.face, weights, f);
  Point<2> sums;
  for (const WallPoint<E>& point : gauge.solution().wall()) {
    sums += point.weight * Point<2>{std::abs(f(point)), 1};
  }
  return {value, std::max(std::abs(value), least_share * sums[0] / sums[1])};
}

/// The points of a wall just before and after each end of its longest stretch of reversed flow.
/// That is where the shear points upstream, between places where it does not. Cells that viscosity
/// damps round a tip have no say.
template <Equations E>
std::optional<std::array<Point<2>, 4>> longest_bubble(const Solution<E>& flow) {
  constexpr double tip_reach = 4;  // in stations
  const List<WallPoint<E>> wall(flow.wall());
  const Collar& collar = Access::data(flow)->field.mesh().domain->collar;
  const auto is_at_tip = [&](const Point<2>& x) {
    return std::ranges::any_of(collar.stations(), [&](const Station& station) {
      return station.pinched() && norm(station.foot(0) - x) < tip_reach * station.length();
    });
  };
  std::optional<std::array<Point<2>, 4>> best;
  for (int first = 0, i = 1; i < wall.count(); ++i) {
    const bool reversed = wall[i].shear[0] < 0;
    first = reversed && wall[i - 1].shear[0] >= 0 ? i : first;
    // Round a stagnation point the shear along x keeps its sign, or the wall turns back.
    if (!reversed && wall[i - 1].shear[0] < 0 && first > 0 && !is_at_tip(wall[first].position) &&
        shear_along(wall[first - 1]) * shear_along(wall[first]) < 0 &&
        shear_along(wall[i - 1]) * shear_along(wall[i]) < 0 &&
        (!best || norm(wall[i].position - wall[first].position) > norm((*best)[3] - (*best)[1]))) {
      best = {wall[first - 1].position, wall[first].position, wall[i - 1].position,
              wall[i].position};
    }
  }
  if (best && (*best)[0][0] > (*best)[3][0]) {
    std::ranges::reverse(*best);
  }
  return best;
}

/// Where the shear vanishes between two points of the wall.
template <Equations E>
Point<2> zero_of_shear(const Solution<E>& flow, const Point<2>& from, const Point<2>& to) {
  const auto at = [&](double share) { return flow.wall(from + share * (to - from)); };
  return at(find_root([&](double share) { return shear_along(at(share)); }, 0.0, 1.0)).position;
}

/// The x where the longest bubble begins (0) or ends (1). An accuracy refers to its length.
template <Equations E>
OutputValue bubble_end(Gauge<E>& gauge, std::size_t end) {
  require_viscous(gauge, "separation");
  const Solution<E>& flow = gauge.solution();
  const auto bubble = longest_bubble(flow);
  require(bubble.has_value(), "the flow does not separate and reattach; ask for another output");
  const std::array<Point<2>, 4> points = bubble.value_or(std::array<Point<2>, 4>{});
  const Point<2>& from = points.at(2 * end);
  const Point<2>& to = points.at(2 * end + 1);
  const Point<2> x = zero_of_shear(flow, from, to);
  const double run = (to - from)[0] / (shear_along(flow.wall(to)) - shear_along(flow.wall(from)));
  // This reading is 0, and its derivatives are the place's.
  const auto shift = [=](const WallPoint<E>& point) { return -run * shear_along(point); };
  return {x[0] + at_wall(gauge, x, shift, false).value, norm(points[3] - points[0])};
}

}  // namespace XDGFIT_DETAIL
