// Breaks the quadrature of a 1D model where its source jumps or is too thin for one Gauss rule.
#pragma once

#include <algorithm>

#include "xdgfit/run/initial_data.hpp"
#include "xdgfit/run/problem_data.hpp"
#include "xdgfit/space/area_law.hpp"

namespace XDGFIT_DETAIL {

/// The integral of the size of the strongest of some data.
template <int N>
double strength_of(const List<Datum<1, N>>& data, const Axis& axis, const Deadline& deadline) {
  const int n = probes_per_cell(axis);
  double most = 0;
  for (const Datum<1, N>& datum : data) {
    double sum = 0;
    for (int cell = 0; cell < axis.n_cells() && !deadline.passed(); ++cell) {
      for (int k = 0; k < n; ++k) {
        const double size = norm(datum.at(std::lerp(axis[cell], axis[cell + 1], (k + 0.5) / n)));
        sum += std::isfinite(size) ? size * (axis[cell + 1] - axis[cell]) / n : 0;
      }
    }
    most = std::max(most, sum);
  }
  return most;
}

/// The jumps of the source in the state u that stay in their places. Its size is `strength`.
template <Equations E>
List<Kink> standing_jumps(const Model<E>& model, const State<E>& u, const List<double>& times,
                          double strength) {
  constexpr int n = E::n_variables;
  constexpr double moment = 1e-6;   // in crossings of the domain
  constexpr double coarsely = 1e7;  // lifts the least jump to a millionth, above a float's digits
  const Axis& axis = model.domain->cells.line();
  State<E> scale;
  std::fill_n(&scale[0], n, coarsely * strength / model.length);
  List<Kink> found;
  for (int k = 0; k < times.count() && !model.deadline.passed(); ++k) {
    const Data<E> data =
        source_data(model, u, {times[k], times[k] + moment * model.length / model.speed});
    const Profile<1, n> now{[&](const Point<1>& x, int) { return data[0].at(x); }};
    for (const double x : initial_jumps(now, axis, scale, {})) {
      const auto rise = [&](int i) {
        return norm(data[i].at(x + nudge(axis, x)) - data[i].at(x - nudge(axis, x)));
      };
      if (model.steady || rise(1) > rise(0) / 2) {
        found.push_back({x, rise(0)});
      }
    }
  }
  return found;
}

/// The flow has a kink where the source jumps, so in a steady run a node moves there. A
/// time-accurate run keeps its nodes, and with them its time step.
template <Equations E>
void break_at_source(Model<E>& model, const State<E>& u, const List<double>& times) {
  constexpr double tolerance = 1e-7;  // of all that the source adds; it is above a float's digits
  const Data<E> data = source_data(model, u, times);
  const double strength = strength_of(data, model.domain->cells.line(), model.deadline);
  if (!(strength > 0)) {
    return;
  }
  const List<Kink> jumps = standing_jumps(model, u, times, strength);
  List<double>& breaks = model.section.kinks;
  if (model.steady) {
    const Axis fitted = fitted_to(model.domain->cells.line(), jumps, breaks);
    model.domain = with_cells<1>(*model.domain, Grid<1>(fitted));
  }
  const Axis& axis = model.domain->cells.line();
  List<double> ends(axis.nodes());
  for (const Kink& jump : jumps) {
    ends.push_back(snapped(axis, jump.position));
  }
  const auto tidy = [&](List<double>& places) {
    std::ranges::sort(places);
    const auto same = [&](double a, double b) { return b - a < 2 * nudge(axis, a); };
    places.erase(std::unique(places.begin(), places.end(), same), places.end());
  };
  tidy(ends);
  const CellTree<1> stretches{Grid<1>(Axis::from_nodes(ends))};
  Data<E> steps_too = data;
  for (auto& datum : steps_too) {
    datum.bumps_only = false;
  }
  for (const RoughCell<1>& cell :
       Survey<1, E::n_variables>(stretches.grid(), steps_too,
                                 {tolerance * strength, tolerance * strength})
           .run(model.deadline)) {
    ends.push_back(stretches.box(cell.key.child(0)).upper[0]);
  }
  std::ranges::sort(ends);
  std::ranges::set_difference(ends, axis.nodes(), std::back_inserter(breaks));
  tidy(breaks);
}

}  // namespace XDGFIT_DETAIL
