// The problem of a planar or round duct, with its grid.
#pragma once

#include <algorithm>
#include <cmath>
#include <functional>

#include "xdgfit/problem.hpp"

namespace xdgfit {

/// A duct along x. Its walls may have corners, but no steps.
struct Duct {
  double begin = 0;                       ///< The x of the inlet.
  double end = 1;                         ///< The x of the exit.
  std::function<double(double)> roof{};   ///< The y of the upper wall; about an axis, the radius.
  bool axisymmetric = false;              ///< The duct turns about the x axis.
  std::function<double(double)> floor{};  ///< The y of the lower wall or a centre body; else 0.
};

}  // namespace xdgfit

namespace XDGFIT_DETAIL {

/// Square cells, and room for the walls that are not level.
struct DuctBox {
  explicit DuctBox(const Duct& duct) {
    constexpr int n_probes = 1000;
    constexpr double cells_across = 3;  // the narrowest place; refinement does the rest
    constexpr double least_cells = 24;  // along the duct
    constexpr double most_cells = 2000;
    Point<2> floor{HUGE_VAL, -HUGE_VAL};
    Point<2> roof = floor;
    double gap = HUGE_VAL;
    for (int k = 0; k <= n_probes; ++k) {
      const double x = std::lerp(duct.begin, duct.end, 1.0 * k / n_probes);
      const double low = duct.floor ? duct.floor(x) : 0;
      const double high = duct.roof(x);
      require(std::isfinite(high - low) && high > low && (low >= 0 || !duct.axisymmetric),
              "at x = ", x, " the floor is at ", low, " and the roof at ", high,
              "; give a roof above the floor, and no negative radius");
      floor = {std::min(floor[0], low), std::max(floor[1], low)};
      roof = {std::min(roof[0], high), std::max(roof[1], high)};
      gap = std::min(gap, high - low);
    }
    const double length = duct.end - duct.begin;
    spacing = std::max(std::min(gap / cells_across, length / least_cells),
                       std::sqrt(length * (roof[1] - floor[0]) / most_cells));
    level = {floor[0] == floor[1], roof[0] == roof[1]};
    // A wall that touched a side would leave a cusp of solid. A centre body may have a tip.
    constexpr double odd_share =
        0.37;  // keeps a level stretch of wall off the lines of finer cells
    const double room = odd_share * std::min(spacing, gap);
    const double low = floor[0] - (level[0] ? 0 : room);
    box = {{duct.begin, duct.axisymmetric ? std::max(low, 0.0) : low},
           {duct.end, roof[1] + (level[1] ? 0 : room)}};
  }

  [[nodiscard]] Axis axis(int d) const {
    const double count = std::ceil((box.upper[d] - box.lower[d]) / spacing);
    return {box.lower[d], box.upper[d], std::max(static_cast<int>(count), 2)};
  }

  Box<2> box;
  double spacing = 0;
  std::array<bool, 2> level{};  // floor and roof: if so, it is a side of the box
};

}  // namespace XDGFIT_DETAIL

namespace xdgfit {

/// The steady problem of a duct. The inlet is a supersonic state, `total_conditions` or
/// `mass_inflow`. A fit places the terminal shock that the exit asks for, or ends with
/// Status::choked if the inlet cannot start. Throws InputError for walls that touch, or for another
/// inlet.
template <Equations E>
  requires(E::dimension == 2 && detail::Reflecting<E>)
Problem<E> flow_in_duct(const E& equations, const Duct& duct,
                        const std::type_identity_t<Boundary<E>>& inlet,
                        const std::type_identity_t<Boundary<E>>& exit) {
  using namespace detail;
  validate_equations(equations);
  require(static_cast<bool>(duct.roof), "the duct has no roof; give its y as a function of x");
  require(std::isfinite(duct.end - duct.begin) && duct.end > duct.begin, "the duct runs from ",
          duct.begin, " to ", duct.end, "; give an end beyond the beginning");
  const BoundaryData<E>& source = Access::data(inlet);
  require(
      source.given || source.reservoir,
      "the duct's inlet says nothing of the gas; give a state, total_conditions or mass_inflow");
  const DuctBox cells(duct);
  // Past its ends, where the outline is traced too, a wall goes on with its slope.
  const auto wall = [begin = duct.begin, end = duct.end](const auto& y, double x) {
    const double own = std::clamp(x, begin, end);
    return x == own ? y(x) : 2 * y(own) - y(2 * own - x);
  };
  const auto solid = [=, level = cells.level](const Point<2>& x) {
    return std::min(level[0] ? HUGE_VAL : x[1] - wall(duct.floor, x[0]),
                    level[1] ? HUGE_VAL : wall(duct.roof, x[0]) - x[1]);
  };
  return {.equations = equations,
          .grid = {cells.axis(0), cells.axis(1)},
          .boundaries = {inlet, exit, Boundary<E>::wall(), Boundary<E>::wall()},
          .initial = source.given ? source.given : Field<E>(source.reservoir(equations)),
          .body = cells.level[0] && cells.level[1] ? Body() : Body(solid),
          .axisymmetric = duct.axisymmetric};
}

}  // namespace xdgfit
