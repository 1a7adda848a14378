// The flags of viscous flow, and the report of what it does to a wall.
#pragma once

#include "support/results.hpp"

namespace example {

struct WallFlags {
  std::optional<double> reynolds{};
  double prandtl = 0.72;
  std::string temperature = "300";
  std::optional<double> emissivity{};
  std::vector<double> at{};

  void add_to(Program& program, const std::string& places) {
    program.flag("--reynolds", reynolds, "Of the stream, on the unit of length");
    program.flag("--prandtl", prandtl, "Of an ideal gas");
    program.flag("--wall-temperature", temperature, "In K, or adiabatic");
    program.flag("--at", at, 0, places);
  }

  [[nodiscard]] bool is_adiabatic() const { return temperature == "adiabatic"; }

  [[nodiscard]] xdgfit::WallCondition condition() const {
    if (emissivity) {
      return xdgfit::WallCondition::radiative(*emissivity);
    }
    return is_adiabatic() ? xdgfit::WallCondition::adiabatic()
                          : xdgfit::WallCondition::isothermal(
                                number_in("--wall-temperature", temperature, "adiabatic"));
  }

  /// Air's law, scaled to the Reynolds number. The gas gets the constant that gives the stream its
  /// temperature in K.
  void make_viscous(xdgfit::Problem<xdgfit::Euler<2>>& problem,
                    const xdgfit::State<xdgfit::Euler<2>>& stream, double kelvin) const {
    require_positive("--reynolds", reynolds.value_or(0));
    require_positive("--prandtl", prandtl);
    require_positive("--temperature", kelvin);
    problem.equations.gas_constant = problem.equations.pressure(stream) / (stream[0] * kelvin);
    problem.transport =
        xdgfit::Sutherland{.prandtl = prandtl}.through(stream[1] / reynolds.value_or(1), kelvin);
    problem.wall = condition();
  }
};

/// The degree that reaches an accuracy of the heating soonest, unless --order is given.
inline int viscous_order(const Program& program) {
  const double accuracy = program.accuracy.value_or(1e-2);
  return program.given("--order") ? program.order
                                  : (accuracy < 3e-4 ? 5 : (accuracy < 3e-3 ? 4 : 3));
}

/// Heat flux, friction and temperature at some places, referred to the stream.
template <xdgfit::Equations E>
std::vector<Keyed<E>> wall_entries(const std::vector<xdgfit::Point<2>>& places,
                                   const xdgfit::State<E>& stream) {
  using Out = xdgfit::Output<E>;
  const double speed = stream[1] / stream[0];
  const double pressure = stream[1] * speed / 2;
  std::vector<Keyed<E>> entries;
  for (const xdgfit::Point<2>& x : places) {
    entries.push_back({"heat_coefficient", Out::heat_flux(x), pressure * speed, true});
    entries.push_back({"friction_coefficient", Out::shear(x), pressure, true});
    entries.push_back({"wall_temperature", Out::wall_temperature(x), 1, true});
    if constexpr (requires { typename E::Eos; }) {
      entries.push_back({"heat_flux", Out::heat_flux(x), 1, true});
    }
  }
  return entries;
}

/// Reports the values of `wall_entries`.
template <xdgfit::Equations E>
void report_wall(Program& program, const xdgfit::Solution<E>& solution,
                 const std::vector<xdgfit::Point<2>>& places, const xdgfit::State<E>& stream) {
  const double speed = stream[1] / stream[0];
  const double pressure = stream[1] * speed / 2;
  for (const xdgfit::Point<2>& x : places) {
    const auto point = solution.wall().empty() ? xdgfit::WallPoint<E>{} : solution.wall(x);
    const double shear = point.normal[0] * point.shear[1] - point.normal[1] * point.shear[0];
    program.report_item("heat_coefficient", point.heat_flux / (pressure * speed));
    program.report_item("friction_coefficient", shear / pressure);
    program.report_item("wall_temperature", point.temperature);
    if constexpr (requires { typename E::Eos; }) {
      program.report_item("heat_flux", point.heat_flux);
    }
  }
}

}  // namespace example
