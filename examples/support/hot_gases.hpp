// The flags --gas and --mixture, and the stream that goes with them.
#pragma once

#include <xdgfit/gases.hpp>

#include "support/results.hpp"

namespace example {

template <int D>
using HotGas = xdgfit::RealGas<D, xdgfit::Mixture>;
template <int D>
using ReactingAir = xdgfit::RealGas<D, xdgfit::ReactingMixture<5>>;

struct GasFlags {
  std::string model;
  std::optional<double> speed{};
  std::string mixture = "air5";
  double pressure = 20000;
  double temperature = 296;

  void add_to(Program& program) {
    program.flag("--gas", model, "How the gas reacts",
                 {"ideal", "frozen", "equilibrium", "reacting"});
    program.flag("--mixture", mixture, "What it is made of", {"air5", "air13", "mars"});
    program.flag("--speed", speed, "Of the stream, in m/s");
    program.flag("--pressure", pressure, "Of the stream, in Pa");
    program.flag("--temperature", temperature, "Of the stream, in K");
  }

  [[nodiscard]] xdgfit::Composition composition() const {
    if (mixture == "air5") {
      return xdgfit::air5();
    }
    return mixture == "air13" ? xdgfit::air13() : xdgfit::mars_atmosphere();
  }

  /// The ideal gas has the mixture's molar mass.
  [[nodiscard]] xdgfit::Mixture inert(double gamma) const {
    if (model != "ideal") {
      return (model == "frozen" ? xdgfit::Mixture::frozen
                                : xdgfit::Mixture::equilibrium)(composition());
    }
    xdgfit::Euler<1>{gamma}.validate();
    constexpr double p = 1e5;
    constexpr double t = 300;
    const double density = HotGas<1>{xdgfit::Mixture::frozen(composition())}.state_at(p, t, 0)[0];
    const xdgfit::Species ideal{
        "gas", density * 8314.51 * t / p, {{"X", 1}}, {{1e-3, 1e9, {0, 0, gamma / (gamma - 1)}}}};
    return xdgfit::Mixture::frozen({{ideal}, {{"gas", 1}}});
  }

  /// For a flow whose unit of length is so many metres: time counts in that unit too.
  [[nodiscard]] xdgfit::ReactingMixture<5> reacting(double metres) const {
    if (mixture != "air5") {
      throw xdgfit::InputError("--mixture is " + mixture +
                               ", which has no list of reactions; give air5, or another --gas");
    }
    std::vector<xdgfit::Reaction> reactions = xdgfit::air5_reactions();
    for (xdgfit::Reaction& reaction : reactions) {
      reaction.factor *= metres;
    }
    return {xdgfit::air5(), reactions};
  }

  /// Along x. Without --speed, at the given Mach number.
  template <xdgfit::Equations E>
  [[nodiscard]] xdgfit::State<E> stream(const E& gas, double mach) const {
    xdgfit::Point<E::dimension> velocity;
    const double sound = gas.sound_speed(gas.state_at(pressure, temperature, velocity));
    velocity[0] = speed.value_or(mach * sound);
    if (!(velocity[0] > sound)) {
      throw xdgfit::InputError("the stream's speed is " + json(velocity[0]) +
                               " m/s; a shock needs more than the speed of sound, " +
                               json(std::round(sound)));
    }
    return gas.state_at(pressure, temperature, velocity);
  }
};

}  // namespace example
