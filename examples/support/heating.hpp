// What makes the flow of blunt_body viscous, for an ideal gas or a hot one.
#pragma once

#include "support/hot_gases.hpp"
#include "support/viscous_walls.hpp"

namespace example {

struct HeatingFlags {
  WallFlags wall{};
  bool viscous = false;
  bool catalytic = false;

  void add_to(Program& program) {
    wall.add_to(program, "Places to report, by the angle between the wall's normal and the stream");
    program.flag("--viscous", viscous, "Use the gas's own viscosity, on a body of --radius");
    program.flag("--catalytic", catalytic, "A reacting gas recombines on the wall");
    program.flag("--emissivity", wall.emissivity,
                 "A hot gas's wall radiates the heat that it takes");
  }

  explicit operator bool() const { return viscous || wall.reynolds; }

  /// Throws InputError for a flag that would have no effect.
  void check(const Program& program, const GasFlags& gas) const {
    const auto refuse = [&](const std::string& flag, bool useless, const std::string& remedy) {
      if (useless && program.given(flag)) {
        throw xdgfit::InputError(flag + " has no effect here; " + remedy);
      }
    };
    for (const char* flag :
         {"--prandtl", "--wall-temperature", "--at", "--catalytic", "--emissivity"}) {
      refuse(flag, !*this, "make the flow viscous with --reynolds or --viscous");
    }
    refuse("--prandtl", gas.model != "ideal", "a hot gas has its own, so leave it out");
    refuse("--emissivity", gas.model == "ideal", "give a --gas in SI units, such as frozen");
    refuse("--wall-temperature", wall.emissivity.has_value(), "leave it or --emissivity out");
  }

  /// `metres` is the unit of length.
  void make_viscous(xdgfit::Problem<xdgfit::Euler<2>>& problem,
                    const xdgfit::State<xdgfit::Euler<2>>& stream, const GasFlags& gas,
                    double metres) const {
    const xdgfit::Euler<2> air{problem.equations.gamma};
    const double energy = air.gas_constant * gas.temperature;
    const double mass_flux =
        gas.pressure / energy * air.mach(stream) * std::sqrt(air.gamma * energy);
    WallFlags own = wall;
    own.reynolds = wall.reynolds.value_or(mass_flux * metres /
                                          xdgfit::Sutherland{}.viscosity(gas.temperature));
    own.make_viscous(problem, stream, gas.temperature);
  }

  template <xdgfit::Equations E>
  void make_viscous(xdgfit::Problem<E>& problem, const xdgfit::State<E>& stream,
                    const GasFlags& gas, double metres) const {
    xdgfit::MixtureTransport transport(problem.equations.eos);
    transport.unit_length = metres;
    if (wall.reynolds) {
      require_positive("--reynolds", *wall.reynolds);
      transport.unit_length =
          *wall.reynolds / stream[1] *
          transport.viscosity(stream[0], gas.temperature, problem.equations.mass_fractions(stream));
    }
    problem.transport = transport;
    problem.wall = catalytic ? wall.condition().catalytic() : wall.condition();
  }

  /// Those of --at; without it, those at 0, 30 and 60 degrees that the body has.
  [[nodiscard]] std::vector<xdgfit::Point<2>> places(const xdgfit::Body& body) const {
    std::vector<xdgfit::Point<2>> found;
    for (const double angle : wall.at.empty() ? std::vector<double>{0, 30, 60} : wall.at) {
      if (const auto x = body.point_facing({std::cos(angle * degree), -std::sin(angle * degree)})) {
        found.push_back(*x);
      } else if (!wall.at.empty()) {
        throw xdgfit::InputError(
            "--at has " + json(angle) +
            " degrees, which the wall's normal has nowhere; give another angle");
      }
    }
    return found;
  }
};

}  // namespace example
