// Picks the columns that describe a flow, and refuses those whose meaning is in doubt.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "xdgfit/io/read/column_index.hpp"
#include "xdgfit/io/read/flow_gas.hpp"

namespace XDGFIT_DETAIL {

/// Null for the columns that are not used.
struct FlowColumns {
  std::vector<std::size_t> rows{};  ///< The valid ones.
  std::vector<std::size_t> axes{};  ///< Of x, y and z, those that the flow extends along.
  std::array<const Column*, 3> position{};
  std::array<const Column*, 3> motion{};  ///< Velocity or momentum.
  bool momentum = false;
  const Column* density = nullptr;
  const Column* pressure = nullptr;
  const Column* energy = nullptr;  ///< Total, per volume.
  const Column* heat = nullptr;    ///< The internal energy per volume.
  const Column* temperature = nullptr;
  const Column* turbulence = nullptr;  ///< Its energy per mass, if the total holds that.
  std::vector<const Column*> partial_densities{};  ///< Of all species, if `density` is the first.
  std::vector<const Column*> fractions{};
};

inline constexpr std::array<std::string_view, 3> axis_names{"x", "y", "z"};

class FlowColumnSearch {
 public:
  FlowColumnSearch(const Table& table, const FlowGas& gas)
      : table_(table), index_(table), gas_(gas) {}

  FlowColumns run(std::size_t dimension) && {
    require(table_.not_one_flow.empty(), table_.not_one_flow);
    flow_.rows = index_.valid_rows();
    require(!flow_.rows.empty(), table_.file, ": the file ends without a row of numbers");
    const Column* time = index_.among("time solutiontime timevalue");
    require(time == nullptr || extent(*time) == 0, table_.at_header(),
            "the column of the time varies; keep one snapshot in a file");
    find_axes(dimension);
    flow_.pressure = index_.find("p");
    find_density();
    find_motion();
    require_known_direction();
    find_energy();
    find_temperature();
    require_fitting_units();
    for (const std::string& name : gas_.fractions) {
      flow_.fractions.push_back(&fraction_column(name));
    }
    return std::move(flow_);
  }

 private:
  // How far a column strays from its first value or, with `from_zero`, from 0.
  [[nodiscard]] double extent(const Column& column, bool from_zero = false) const {
    double largest = 0;
    for (const std::size_t row : flow_.rows) {
      const double origin = from_zero ? 0 : column.values[flow_.rows[0]];
      largest = std::max(largest, std::abs(column.values[row] - origin));
    }
    return largest;
  }

  // Takes the coordinates that vary, so that a line along y or a plane of constant y reads too.
  void find_axes(std::size_t dimension) {
    std::array<double, 3> size{};
    for (std::size_t d = 0; d < 3; ++d) {
      flow_.position[d] = index_.find(axis_names[d]);
    }
    if (flow_.position[0] != nullptr && index_.rank(*flow_.position[0]) == along_a_line &&
        flow_.position[1] != nullptr && dimension == 1 && extent(*flow_.position[1]) > 0) {
      flow_.position[0] = nullptr;
    }
    for (std::size_t d = 0; d < 3; ++d) {
      for (std::size_t i = 0; flow_.position[d] != nullptr && i < flow_.rows.size(); ++i) {
        static_cast<void>(table_.value(*flow_.position[d], flow_.rows[i]));
      }
      size[d] = flow_.position[d] != nullptr ? extent(*flow_.position[d]) : 0;
    }
    // Single precision leaves this much noise in a constant coordinate.
    const double noise = 1e-6 * std::max({size[0], size[1], size[2]});
    for (std::size_t d = 0; d < 3; ++d) {
      if (size[d] > noise) {
        flow_.axes.push_back(d);
      }
    }
    for (std::size_t d = 0; d < dimension && flow_.axes.size() < dimension; ++d) {
      if (flow_.position[d] == nullptr) {
        table_.refuse_missing(message("the coordinate ", axis_names[d]));
      }
    }
    require(flow_.axes.size() == dimension, table_.at_header(), "the points vary in ",
            flow_.axes.size(), " of the coordinates, but a ", dimension,
            "D flow is needed; export ",
            dimension == 1 ? "a line along an axis" : "a plane normal to an axis");
  }

  // SU2's NEMO solver has only the density of each species.
  void find_density() {
    flow_.density = index_.find("rho");
    if (flow_.density != nullptr || index_.among("density0") == nullptr) {
      return;
    }
    std::vector<const Column*>& parts = flow_.partial_densities;
    while (const Column* next = index_.among(message("density", parts.size()))) {
      parts.push_back(next);
    }
    flow_.density = parts[0];
    require(
        flow_.pressure != nullptr, table_.at_header(),
        "this is a mixture of SU2's NEMO solver, whose energy holds heats of formation; let SU2 "
        "write the pressure, with PRIMITIVE in VOLUME_OUTPUT and WRT_RESTART_COMPACT= NO");
  }

  // SU2's SST model counts k into the energy. Old versions only number their variables.
  [[nodiscard]] const Column* turbulence_in(const std::string& energy) const {
    const bool two_more = energy == "conservative4" && index_.among("conservative6") != nullptr &&
                          index_.among("conservative7") == nullptr;
    return index_.among(two_more ? "conservative5" : "turbkinenergy");
  }

  // Particle codes call the energy per mass u. It follows p / rho, as no velocity does.
  [[nodiscard]] bool follows_temperature(const Column& column) const {
    constexpr double agreement = 0.01;    // for few digits
    constexpr double least_range = 0.05;  // of the temperature, for the agreement to tell
    const auto temperature = [&](std::size_t row) {
      return flow_.pressure->values[row] / flow_.density->values[row];
    };
    const std::size_t first = flow_.rows[0];
    bool varies = false;
    for (const std::size_t row : flow_.rows) {
      const double ratio = temperature(row) / temperature(first);
      varies |= std::abs(ratio - 1) > least_range;
      if (!(std::abs(column.values[row] / column.values[first] / ratio - 1) < agreement)) {
        return false;
      }
    }
    return varies && column.values[first] > temperature(first);
  }

  void find_motion() {
    if (const Column* u = index_.among("u"); u != nullptr && flow_.density != nullptr &&
                                             flow_.pressure != nullptr && !table_.renamed &&
                                             follows_temperature(*u)) {
      index_.forget(*u);
    }
    const auto has = [&](const std::array<std::string_view, 3>& names) {
      for (std::size_t d = 0; d < 3; ++d) {
        flow_.motion[d] = index_.find(names[d]);
      }
      return std::all_of(flow_.axes.begin(), flow_.axes.end(),
                         [&](std::size_t d) { return flow_.motion[d] != nullptr; });
    };
    flow_.momentum = has({"rhou", "rhov", "rhow"});
    if (flow_.momentum || has({"u", "v", "w"})) {
      return;
    }
    // A profile with a lone "v" has no second component.
    const Column* lone = flow_.motion[1];
    const std::size_t first = flow_.axes[0];
    if (flow_.axes.size() == 1 && lone != nullptr && bare_name(lone->name) == "v" &&
        flow_.motion[0] == nullptr && flow_.motion[2] == nullptr) {
      flow_.motion = {};
      flow_.motion[first] = lone;
      return;
    }
    const std::size_t axis = flow_.motion[first] == nullptr ? first : flow_.axes.back();
    table_.refuse_missing(message("the velocity or momentum along ", axis_names[axis]));
  }

  void require_known_direction() const {
    constexpr double negligible = 1e-3;  // above a solver's noise across a line of symmetry
    if (flow_.axes[0] != 0 || index_.rank(*flow_.position[0]) != along_a_line) {
      return;
    }
    for (const Column* across : {flow_.motion[1], flow_.motion[2]}) {
      if (across != nullptr &&
          extent(*across, true) > negligible * extent(*flow_.motion[0], true)) {
        refuse(table_.at_header(), in_quotes(flow_.position[0]->name),
               " does not tell which way the line runs, and the gas also moves in ",
               in_quotes(across->name), "; name the columns, with x, y or z for the line's axis");
      }
    }
  }

  void find_energy() {
    if (flow_.density == nullptr || flow_.pressure != nullptr || !gas_.knows_energy) {
      return;
    }
    flow_.energy = index_.find("rhoE");
    flow_.energy = flow_.energy == nullptr && flow_.momentum ? index_.find("energy") : flow_.energy;
    if (flow_.energy == nullptr) {
      // AthenaK's is per volume. That of FLASH and others is per mass.
      flow_.heat = index_.among("x1v x2v x3v") != nullptr ? index_.find("eint") : nullptr;
      return;
    }
    flow_.turbulence = turbulence_in(bare_name(flow_.energy->name));
    // In the set rho, rho u, rho e the last is the total.
    const std::string motion = bare_name(flow_.motion[flow_.axes[0]]->name);
    require(index_.rank(*flow_.energy) > 0 || table_.renamed || motion.starts_with("rho") ||
                motion.starts_with("\xCF\x81"),
            table_.at_header(), in_quotes(flow_.energy->name),
            " may be the internal or the total energy; add the pressure, or name the column rhoE "
            "if it is the total");
    for (const Column& column : table_.columns) {
      require(!is_listed(
                  bare_name(column.name),
                  "bcc0 bcc1 bcc2 bcc3 b1 b2 b3 b1c b2c b3c bx by bz bx1 bx2 bx3 magx magy magz") ||
                  extent(column, true) == 0,
              table_.at_header(), "the magnetic field ", in_quotes(column.name), " has a share in ",
              in_quotes(flow_.energy->name), "; export the primitive variables, with the pressure");
    }
  }

  void find_temperature() {
    const bool has_density = flow_.density != nullptr;
    if (has_density &&
        (flow_.pressure != nullptr || flow_.energy != nullptr || flow_.heat != nullptr)) {
      return;
    }
    flow_.temperature = index_.find("T");
    if (flow_.temperature == nullptr || (!has_density && flow_.pressure == nullptr)) {
      require(!has_density || !gas_.knows_energy || index_.find("energy") == nullptr,
              table_.at_header(),
              "beside a velocity, the energy may be total or internal, per volume or per mass; add "
              "the pressure, or name the column rhoE if it is the total energy per volume");
      require(!has_density || !gas_.knows_energy || index_.find("eint") == nullptr,
              table_.at_header(),
              "the internal energy may be per volume or per mass; add the pressure");
      table_.refuse_missing(!has_density ? "the density"
                                         : (gas_.knows_energy ? "the pressure or total energy"
                                                              : "the pressure or temperature"));
    }
    require(gas_.knows_temperature, table_.at_header(), "the temperature ",
            in_quotes(flow_.temperature->name), " stands in for the ",
            has_density ? "pressure" : "density",
            "; set the gas constant, such as 287.05 for air in SI units, or give a real gas that "
            "has a temperature");
  }

  // The unit in a column's brackets, without blanks; empty if there is none.
  static std::string unit_of(const Column* column) {
    const std::size_t open =
        column != nullptr ? column->name.find_last_of("([") : std::string::npos;
    std::string unit = open == std::string::npos ? "" : lower(column->name.substr(open + 1));
    std::erase_if(unit, [](char c) { return is_blank(c) || c == ')' || c == ']' || c == '^'; });
    return unit;
  }

  // Units are not converted, so those that the names show to differ are refused.
  void require_fitting_units() const {
    if (table_.renamed) {
      return;
    }
    for (const Column* energy : {flow_.energy, flow_.heat}) {
      if (is_listed(unit_of(energy), "j/kg kj/kg mj/kg jkg-1 erg/g m2/s2 m2s-2")) {
        refuse(table_.at_header(), in_quotes(energy->name),
               " is per mass; add the pressure, or give the energy per volume");
      }
    }
    const bool si = unit_of(flow_.density).starts_with("kg") ||
                    is_listed(unit_of(flow_.motion[flow_.axes[0]]), "m/s ms-1");
    if (si && is_listed(unit_of(flow_.pressure), "bar mbar atm psi psia hpa kpa mpa gpa torr")) {
      refuse(table_.at_header(), in_quotes(flow_.pressure->name),
             " does not fit the other columns' SI units; give the pressure in Pa");
    }
  }

  // Species differ by signs and capitals, so their names must match exactly.
  [[nodiscard]] const Column& fraction_column(const std::string& species) const {
    for (const Column& column : table_.columns) {
      if (column.name == "fraction_" + species || column.name == "Y_" + species ||
          column.name == species) {
        return column;
      }
    }
    table_.refuse_missing(
        message("the mass fraction of ", species, ", as fraction_", species, ","));
  }

  const Table& table_;
  ColumnIndex index_;
  const FlowGas& gas_;
  FlowColumns flow_;
};

}  // namespace XDGFIT_DETAIL
