// The named columns of numbers that a writer puts in its file.
#pragma once

#include <string>
#include <utility>
#include <vector>

#include "xdgfit/io/quantity.hpp"
#include "xdgfit/solution.hpp"

namespace XDGFIT_DETAIL {

using Columns = List<std::pair<std::string, List<double>>>;

/// Without quantities, the default ones. An ideal gas has a temperature only in viscous flow.
template <Equations E>
Columns columns_at(const Solution<E>& solution, const std::vector<Probe<E>>& probes,
                   std::vector<Quantity<E>> quantities) {
  const E& gas = solution.equations();
  if (quantities.empty()) {
    quantities = default_quantities(gas);
    if constexpr (IdealGas<E>) {
      if (!Access::data(solution)->wall_loads.empty()) {
        quantities.push_back({"temperature", [&](const State<E>& u) {
                                return gas.pressure(u) / (u[0] * gas.gas_constant);
                              }});
      }
    }
  }
  Columns columns;
  for (const Quantity<E>& quantity : quantities) {
    List<double>& values = columns.emplace_back(quantity.name, List<double>()).second;
    for (const Probe<E>& probe : probes) {
      values.push_back(quantity.value(probe.state));
    }
  }
  return columns;
}

/// At the points of Solution::wall.
template <Equations E>
std::pair<std::vector<Probe<E>>, Columns> wall_table(const Solution<E>& solution,
                                                     const std::vector<Quantity<E>>& quantities) {
  std::vector<Probe<E>> probes;
  Columns viscous{{"heat_flux", {}}, {"shear", {}}, {"wall_temperature", {}}};
  for (const WallPoint<E>& point : solution.wall()) {
    probes.push_back({point.position, point.state});
    viscous[0].second.push_back(point.heat_flux);
    viscous[1].second.push_back(shear_along(point));
    viscous[2].second.push_back(point.temperature);
  }
  Columns columns = columns_at(solution, probes, quantities);
  if (!Access::data(solution)->wall_loads.empty()) {
    columns.insert(columns.end(), viscous.begin(), viscous.end());
  }
  return {std::move(probes), std::move(columns)};
}

}  // namespace XDGFIT_DETAIL
