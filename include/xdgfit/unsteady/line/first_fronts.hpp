// The fronts with which a time-accurate 1D run begins.
#pragma once

#include <algorithm>
#include <cmath>

#include "xdgfit/unsteady/line/front_row.hpp"

namespace XDGFIT_DETAIL {

/// The pistons at their starts, which end the gas in a captured run too.
template <Equations E>
Fronts<1> first_pistons(const Model<E>& model, int& n_born) {
  Fronts<1> pistons;
  Box<1> gas = model.domain->cells.domain();
  for (const BoxSide end : box_sides<1>) {
    if (const BoundaryData<E>& own = model.boundary(end); own.kind == BoundaryKind::piston) {
      Point<1>& x = end.high ? gas.upper : gas.lower;
      x = own.start.value_or(x[0]);
      pistons.push_back({x[0], end.normal<1>()[0], Role::piston, 0, n_born++});
    }
  }
  require(gas.lower[0] < gas.upper[0], "the gas would reach from ", gas.lower[0], " to ",
          gas.upper[0], "; start the piston further from the other end");
  return pistons;
}

/// The least wave that jump i of the initial data is fitted for; infinite if for none. Data from
/// another grid jump at each of its faces, and only a jump that stands out among those is real.
template <Equations E>
double least_wave(const Setup<E>& setup, int i) {
  constexpr double exact_data = 1e-9;
  constexpr double grid_data = 1e-3;
  constexpr double reach = 2.2;   // in cells
  constexpr int most_layers = 3;  // more jumps within reach are a staircase
  constexpr int n_probes = 24;
  const Axis& axis = setup.model.domain->cells.line();
  const double x = setup.jumps[i];
  const double h = reach * spacing_along<1>(setup.model.domain->cells, x, 1);
  const auto at = [&](double y) {
    return setup.profile.at(std::clamp(y, axis[0], axis[axis.n_cells()]), none);
  };
  const auto change = [&](double a, double b) {
    return relative_jump(setup.model.equations, at(a), at(b));
  };
  const auto size = [&](double y) { return change(y - nudge(axis, y), y + nudge(axis, y)); };
  const auto first = std::lower_bound(setup.jumps.begin(), setup.jumps.end(), x - h);
  const auto last = std::upper_bound(first, setup.jumps.end(), x + h);
  const std::vector<double>& stated = setup.problem.jumps;
  if (last - first == 1 || std::any_of(stated.begin(), stated.end(), [&](double y) {
        return std::abs(x - y) < 2 * nudge(axis, x);
      })) {
    return exact_data;
  }
  double smooth = 0;
  double others = 0;
  double from = x - h;
  for (auto jump = first; jump <= last; ++jump) {
    const double to = jump == last ? x + h : *jump - nudge(axis, *jump);
    for (int k = 0; k < n_probes; ++k) {
      smooth += change(std::lerp(from, to, 1.0 * k / n_probes),
                       std::lerp(from, to, (k + 1.0) / n_probes));
    }
    if (jump == last) {
      break;
    }
    others += *jump == x ? 0 : size(*jump);
    from = *jump + nudge(axis, *jump);
  }
  const bool layered = last - first <= most_layers + 1 && smooth <= size(x) / 2;
  if (layered && (smooth == 0 || size(x) > grid_data)) {
    return exact_data;
  }
  return size(x) > 2 * (smooth + others) ? grid_data : HUGE_VAL;
}

/// The initial data. With `track`, each of its jumps has its fronts.
template <Equations E>
Iterate<1> first_line(const Setup<E>& setup, bool track, int& n_born) {
  const Model<E>& model = setup.model;
  const Axis& axis = model.domain->cells.line();
  const Fronts<1> pistons = first_pistons(model, n_born);
  const double low = last_face(axis, pistons, box_left).from[0];
  const double high = last_face(axis, pistons, box_right).from[0];
  const auto at = [&](double x, double side) {
    return setup.profile.at(x + side * nudge(axis, x), none);
  };
  // For the waves that start at x, between the jumps `before` and `after`.
  const auto sharpness = [&](double weakest, double x, int before, int after) {
    const double left = before >= 0 ? setup.jumps[before] : low;
    const double right = after < setup.jumps.count() ? setup.jumps[after] : high;
    const double room = std::min(x > low ? x - left : HUGE_VAL, x < high ? right - x : HUGE_VAL);
    return Sharpness{weakest,
                     ray_share(setup.degree(), room / spacing_along<1>(model.domain->cells, x, 1))};
  };
  constexpr double faint = 1e-9;
  FrontRow<E> row(model, setup.model.time, n_born);
  if (const FrontPoint* piston = piston_at(pistons, box_left)) {
    row.keep(*piston);
  }
  if (track) {
    row.open_end(box_left, low, at(low, 1), at(high, -1), sharpness(faint, low, none, 0));
    for (int i = 0; i < setup.jumps.count(); ++i) {
      const double x = setup.jumps[i];
      if (const double weakest = least_wave(setup, i);
          weakest < HUGE_VAL && x > low + nudge(axis, x) && x < high - nudge(axis, x)) {
        row.open(x, at(x, -1), at(x, 1), sharpness(weakest, x, i - 1, i + 1));
      }
    }
    row.open_end(box_right, high, at(high, -1), at(low, 1),
                 sharpness(faint, high, setup.jumps.count() - 1, setup.jumps.count()));
  }
  if (const FrontPoint* piston = piston_at(pistons, box_right)) {
    row.keep(*piston);
  }
  Iterate<1> result{moving_space(model, model.domain, row.fronts(), setup.degree()), {}};
  result.u = project(*result.space, setup.profile, model.scale, model.deadline);
  row.fill_newborn(result);
  limit(model, *result.space, track ? moving_margin : steady_margin, result.u);
  return result;
}

}  // namespace XDGFIT_DETAIL
