// From the columns of a table to positions and conserved gas states.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <string_view>
#include <tuple>
#include <vector>

#include "xdgfit/io/read/flow_gas.hpp"
#include "xdgfit/io/read/table.hpp"

namespace xdgfit::detail {

/// In 1D the last entry of each array is 0.
struct FlowRow {
  std::array<double, 2> position{};
  std::array<double, 4> state{};
  int line = 0;
  std::vector<double> fractions{};
};

/// The columns that describe a flow; null for those that are not used.
struct FlowColumns {
  std::vector<std::size_t> axes{};  ///< Of x, y and z, those that the flow extends along.
  std::array<const Column*, 3> position{};
  std::array<const Column*, 3> motion{};  ///< Velocity or momentum.
  bool momentum = false;
  const Column* density = nullptr;
  const Column* pressure = nullptr;
  const Column* energy = nullptr;
  const Column* temperature = nullptr;
  std::vector<const Column*> fractions{};
};

inline constexpr std::array<std::string_view, 3> axis_names{"x", "y", "z"};

/// Takes the coordinates that vary, so that a line along y or a plane of constant y reads too.
inline void find_axes(const Table& table, const std::vector<std::size_t>& rows,
                      std::size_t dimension, FlowColumns& flow) {
  std::array<double, 3> extent{};
  for (std::size_t d = 0; d < 3; ++d) {
    flow.position[d] = table.find(axis_names[d]);
    for (std::size_t i = 0; flow.position[d] != nullptr && i < rows.size(); ++i) {
      const double offset =
          table.value(*flow.position[d], rows[i]) - table.value(*flow.position[d], rows[0]);
      extent[d] = std::max(extent[d], std::abs(offset));
    }
  }
  // Single precision leaves this much noise in a constant coordinate.
  const double noise = 1e-6 * std::max({extent[0], extent[1], extent[2]});
  for (std::size_t d = 0; d < 3; ++d) {
    if (extent[d] > noise) {
      flow.axes.push_back(d);
    }
  }
  for (std::size_t d = 0; d < dimension && flow.axes.size() < dimension; ++d) {
    if (flow.position[d] == nullptr) {
      table.refuse_missing(message("the coordinate ", axis_names[d]));
    }
  }
  require(flow.axes.size() == dimension, table.at_header(), "the points vary in ", flow.axes.size(),
          " of the coordinates, but a ", dimension, "D flow is needed; export ",
          dimension == 1 ? "a line along an axis" : "a plane normal to an axis");
}

inline void find_motion(const Table& table, FlowColumns& flow) {
  const auto has = [&](const std::array<std::string_view, 3>& names) {
    for (std::size_t d = 0; d < 3; ++d) {
      flow.motion[d] = table.find(names[d]);
    }
    return std::all_of(flow.axes.begin(), flow.axes.end(),
                       [&](std::size_t d) { return flow.motion[d] != nullptr; });
  };
  flow.momentum = has({"rhou", "rhov", "rhow"});
  if (flow.momentum || has({"u", "v", "w"})) {
    return;
  }
  // A profile with a lone "v" has no second component.
  const Column* lone = flow.motion[1];
  if (flow.axes.size() == 1 && lone != nullptr && bare_name(lone->name) == "v" &&
      flow.motion[0] == nullptr && flow.motion[2] == nullptr) {
    flow.motion = {};
    flow.motion[flow.axes[0]] = lone;
    return;
  }
  const std::size_t axis = flow.motion[flow.axes[0]] == nullptr ? flow.axes[0] : flow.axes.back();
  table.refuse_missing(message("the velocity or momentum along ", axis_names[axis]));
}

inline void find_thermodynamics(const Table& table, const FlowGas& gas, FlowColumns& flow) {
  flow.density = table.find("rho");
  flow.pressure = table.find("p");
  if (flow.density != nullptr && flow.pressure == nullptr && gas.knows_energy) {
    flow.energy = table.find("rhoE");
    flow.energy = flow.energy == nullptr && flow.momentum ? table.find("energy") : flow.energy;
  }
  if (flow.density != nullptr && (flow.pressure != nullptr || flow.energy != nullptr)) {
    return;
  }
  flow.temperature = table.find("T");
  if (flow.temperature == nullptr || (flow.density == nullptr && flow.pressure == nullptr)) {
    require(flow.density == nullptr || !gas.knows_energy || table.find("energy") == nullptr,
            table.at_header(),
            "beside a velocity, the energy may be total or internal, per volume or per mass; add "
            "the pressure, or name the column rhoE if it is the total energy per volume");
    table.refuse_missing(
        flow.density == nullptr
            ? "the density"
            : (gas.knows_energy ? "the pressure or total energy" : "the pressure or temperature"));
  }
  require(gas.knows_temperature, table.at_header(), "the temperature ",
          in_quotes(flow.temperature->name), " stands in for the ",
          flow.density == nullptr ? "density" : "pressure",
          "; set the gas constant, such as 287.05 for air in SI units, or give a real gas that has "
          "a temperature");
}

/// Species differ by signs and capitals, so their names must match exactly.
inline const Column& fraction_column(const Table& table, const std::string& species) {
  for (const Column& column : table.columns) {
    if (column.name == "fraction_" + species || column.name == "Y_" + species ||
        column.name == species) {
      return column;
    }
  }
  table.refuse_missing(message("the mass fraction of ", species, ", as fraction_", species, ","));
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
  Reading at{read("density", flow.density),
             read("pressure", flow.pressure),
             read("temperature", flow.temperature),
             {}};
  for (const Column* column : flow.fractions) {
    at.fractions.push_back(table.value(*column, row));
  }
  if (flow.density == nullptr) {
    at.density = in_row([&] { return positive_reading("density", gas.density(at)); });
  }
  const double rho = at.density;
  FlowRow result{{}, {rho}, table.lines[row], at.fractions};
  double kinetic = 0;
  double sideways = 0;  // The kinetic energy of components that the flow does not keep.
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
  const double energy = flow.energy != nullptr ? read("energy", flow.energy) - sideways
                                               : in_row([&] { return gas.heat(at); }) + kinetic;
  in_row([&] { gas.check(at, energy - kinetic); });
  result.state[n + 1] = energy;
  return result;
}

/// The flow's rows, ordered by x and then y. Rows that are repeated exactly count once.
inline std::vector<FlowRow> flow_rows(const Table& table, std::size_t dimension,
                                      const FlowGas& gas) {
  const std::vector<std::size_t> valid = table.valid_rows();
  FlowColumns flow;
  find_axes(table, valid, dimension, flow);
  find_motion(table, flow);
  find_thermodynamics(table, gas, flow);
  for (const std::string& name : gas.fractions) {
    flow.fractions.push_back(&fraction_column(table, name));
  }
  std::vector<FlowRow> rows;
  rows.reserve(valid.size());
  for (const std::size_t row : valid) {
    rows.push_back(flow_row(table, flow, row, gas));
  }
  std::sort(rows.begin(), rows.end(), [](const FlowRow& a, const FlowRow& b) {
    return std::tie(a.position[0], a.position[1], a.line) <
           std::tie(b.position[0], b.position[1], b.line);
  });
  const auto repeated = [&](const FlowRow& a, const FlowRow& b) {
    if (a.position == b.position && (a.state != b.state || a.fractions != b.fractions)) {
      refuse(at_line(table.file, b.line), "line ", a.line, " has another state at the same point, ",
             axis_names[flow.axes[0]], " = ", a.position[0],
             "; keep one snapshot in a file, and write enough digits");
    }
    return a.position == b.position;
  };
  rows.erase(std::unique(rows.begin(), rows.end(), repeated), rows.end());
  return rows;
}

}  // namespace xdgfit::detail
