// From the columns of a table to positions and conserved gas states.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "xdgfit/io/read/flow_columns.hpp"
#include "xdgfit/io/read/flow_points.hpp"

namespace XDGFIT_DETAIL {

/// The quantities that may describe a flow.
inline std::vector<std::string> flow_names() {
  return {"rho", "u", "v", "rhou", "rhov", "p", "rhoE", "energy", "T"};
}

inline double sum_in_row(const Table& table, const std::vector<const Column*>& columns,
                         std::size_t row) {
  double sum = 0;
  for (const Column* column : columns) {
    sum += table.value(*column, row);
  }
  return sum;
}

inline FlowRow flow_row(const Table& table, const FlowColumns& flow, std::size_t row,
                        const FlowGas& gas) {
  const auto in_row = [&](const auto& action) {
    try {
      return action();
    } catch (const InputError& error) {
      refuse(table.at_row(row), error.what());
    }
  };
  const auto read = [&](std::string_view name, const Column* column) {
    const double value = column != nullptr ? table.value(*column, row) : 0;
    return column != nullptr ? in_row([&] { return positive_reading(name, value); }) : 0;
  };
  const bool whole = flow.density != nullptr && flow.partial_densities.empty();
  Reading at{whole ? read("density", flow.density) : sum_in_row(table, flow.partial_densities, row),
             read("pressure", flow.pressure),
             read("temperature", flow.temperature),
             {}};
  for (const Column* column : flow.fractions) {
    at.fractions.push_back(table.value(*column, row));
  }
  if (!whole) {
    at.density = in_row([&] {
      return positive_reading("density", flow.density != nullptr ? at.density : gas.density(at));
    });
  }
  const double rho = at.density;
  FlowRow result{{}, {rho}, table.lines[row], at.fractions};
  double kinetic = 0;
  // The kinetic energy of turbulence, and of components that the flow does not keep.
  double sideways = flow.turbulence != nullptr ? rho * table.value(*flow.turbulence, row) : 0;
  std::size_t n = 0;
  for (std::size_t d = 0; d < 3; ++d) {
    const bool kept = n < flow.axes.size() && flow.axes[n] == d;
    if (kept || (flow.energy != nullptr && flow.motion[d] != nullptr)) {
      const double m = table.value(*flow.motion[d], row) * (flow.momentum ? 1 : rho);
      (kept ? kinetic : sideways) += m * (m / rho) / 2;
      if (kept) {
        result.position[n] = table.value(*flow.position[d], row) + 0.0;  // -0 becomes 0
        result.state[++n] = m;
      }
    }
  }
  const auto heat = [&] {
    return flow.heat != nullptr ? read("internal energy", flow.heat)
                                : in_row([&] { return gas.heat(at); });
  };
  const double energy =
      flow.energy != nullptr ? read("energy", flow.energy) - sideways : heat() + kinetic;
  in_row([&] { gas.check(at, energy - kinetic); });
  result.state[n + 1] = energy;
  return result;
}

/// The flow's rows, ordered by x and then y.
inline std::vector<FlowRow> flow_rows(const Table& table, std::size_t dimension,
                                      const FlowGas& gas) {
  const FlowColumns flow = FlowColumnSearch(table, gas).run(dimension);
  std::vector<FlowRow> rows;
  rows.reserve(flow.rows.size());
  for (const std::size_t row : flow.rows) {
    rows.push_back(flow_row(table, flow, row, gas));
  }
  return FlowPoints(table, std::move(rows), dimension, axis_names[flow.axes[0]]).settled();
}

}  // namespace XDGFIT_DETAIL
