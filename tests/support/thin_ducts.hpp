// Ducts of 20 cells with heaters and throats that may be far thinner than a cell.
#pragma once

#include "support/nozzles.hpp"

namespace tube_cases {

/// The state behind a heater that adds `heat` to the flux of energy: Rayleigh's flow.
inline State<Tube> heated(const State<Tube>& inflow, double heat) {
  const Tube gas;
  const double g = gas.gamma;
  const double mass = inflow[1];
  const double speed = mass / inflow[0];
  const double thrust = mass * speed + gas.pressure(inflow);
  const double energy = speed * (inflow[2] + gas.pressure(inflow)) + heat;
  const double root = std::sqrt(std::pow(g * thrust, 2) - 2 * (g * g - 1) * mass * energy);
  const double u = (g * thrust + (gas.mach(inflow) > 1 ? root : -root)) / ((g + 1) * mass);
  return gas.state(mass / u, u, thrust - mass * u);
}

/// The heat that would choke a flow.
inline double choking_heat(const State<Tube>& inflow) {
  const Tube gas;
  const double g = gas.gamma;
  const double speed = inflow[1] / inflow[0];
  const double thrust = inflow[1] * speed + gas.pressure(inflow);
  return std::pow(g * thrust, 2) / (2 * (g * g - 1) * inflow[1]) -
         speed * (inflow[2] + gas.pressure(inflow));
}

inline Source<Tube> top_hat(double heat, double from, double to) {
  return [=](const State<Tube>&, double x, double) {
    return State<Tube>{0, 0, x > from && x < to ? heat / (to - from) : 0};
  };
}

inline Source<Tube> bell(double heat, double place, double width) {
  return [=](const State<Tube>&, double x, double) {
    const double peak = heat / (width * std::sqrt(std::numbers::pi));
    return State<Tube>{0, 0, peak * std::exp(-std::pow((x - place) / width, 2))};
  };
}

struct ThinDuct {
  Problem<Tube> problem;
  State<Tube> exit;  // exact

  /// The greatest relative error at the exit.
  [[nodiscard]] double error(const Solution<Tube>& solution) const {
    const State<Tube> u = solution(1.0);
    return std::max({std::abs(u[0] / exit[0] - 1), std::abs(u[1] / exit[1] - 1),
                     std::abs(Tube{}.pressure(u) / Tube{}.pressure(exit) - 1)});
  }
};

/// The inflow is (1.4, mach, 1). A subsonic one comes from a reservoir.
inline ThinDuct heated_duct(double mach, double heat, const Source<Tube>& source) {
  const Tube gas;
  const State<Tube> inflow = gas.state(1.4, mach, 1);
  const State<Tube> exit = heated(inflow, heat);
  const double total = 1 + 0.2 * mach * mach;
  const Boundaries<Tube> ends =
      mach > 1 ? Boundaries<Tube>{inflow, End::supersonic_outflow()}
               : Boundaries<Tube>{
                     End::total_conditions(std::pow(total, 3.5), 1.4 * std::pow(total, 2.5)),
                     End::back_pressure(gas.pressure(exit))};
  return {{.equations = gas,
           .grid = {0, 1, 20},
           .boundaries = ends,
           .initial = inflow,
           .source = source},
          exit};
}

/// From a reservoir of pressure 1 and density 1.4.
inline ThinDuct throttled_duct(double depth, double place, double width, double back) {
  const Tube gas;
  const auto area = [=](double x) {
    return 1 - depth * std::exp(-std::pow((x - place) / width, 2));
  };
  return {{.equations = gas,
           .grid = {0, 1, 20},
           .boundaries = {End::total_conditions(1, 1.4), End::back_pressure(back)},
           .initial = gas.state(1.4, 0, 1),
           .area = area},
          NozzleFlow(gas, {area, place, 1, 1, 1.4, back})(1)};
}

/// By turns a top-hat heater, a bell-shaped one, an open throat and a choked one, from a fiftieth
/// of a cell to a cell wide.
inline ThinDuct random_thin_duct(int seed) {
  Dice dice(static_cast<unsigned>(seed));
  const double width = 0.05 * std::pow(50, dice(-1, 0));
  const double place = dice(0.25, 0.7);
  if (seed % 4 < 2) {
    const double mach = dice(0, 1) < 0.7 ? dice(1.5, 4) : dice(0.2, 0.6);
    const double heat = dice(0.05, 0.85) * choking_heat(Tube{}.state(1.4, mach, 1));
    return heated_duct(
        mach, heat, seed % 4 == 0 ? top_hat(heat, place, place + width) : bell(heat, place, width));
  }
  const double depth = dice(0.05, 0.6);
  const auto pressure = [](double mach) { return std::pow(1 + 0.2 * mach * mach, -3.5); };
  if (seed % 4 == 2) {
    const double choking = pressure(mach_at(1.4, 1 / (1 - depth), false));
    return throttled_duct(depth, place, width, std::lerp(choking, 1.0, dice(0.05, 0.8)));
  }
  const double at_shock = 1 - depth * std::exp(-std::pow(dice(0.4, 1.5), 2));
  const double kept = recovery(1.4, mach_at(1.4, at_shock / (1 - depth), true));
  return throttled_duct(depth, place, width,
                        kept * pressure(mach_at(1.4, kept / (1 - depth), false)));
}

}  // namespace tube_cases
