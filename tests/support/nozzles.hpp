// Steady ducts with shocks at known places, and seeded random ones.
#pragma once

#include "support/tubes.hpp"

namespace tube_cases {

/// The Mach number at which a stream has `ratio` times its sonic area, by bisection.
inline double mach_at(double gamma, double ratio, bool supersonic) {
  double sonic = 1;
  double far = supersonic ? 100 : 0;
  for (int i = 0; i < 80; ++i) {
    const double mach = (sonic + far) / 2;
    const double area =
        std::pow((2 + (gamma - 1) * mach * mach) / (gamma + 1), (gamma + 1) / (2 * gamma - 2)) /
        mach;
    (area < ratio ? sonic : far) = mach;
  }
  return sonic;
}

/// The ratio of the total pressures across a shock.
inline double recovery(double g, double mach) {
  const double m2 = mach * mach;
  return std::pow((g + 1) * m2 / ((g - 1) * m2 + 2), g / (g - 1)) *
         std::pow((g + 1) / (2 * g * m2 - g + 1), 1 / (g - 1));
}

/// A duct from a reservoir at (1, 1), with the back pressure that holds its last shock at `shock`.
/// The gas is sonic at the area `throat` ahead of that, where its total pressure is `total`.
inline Problem<Tube> nozzle(const Tube& gas, const Grid<1>& grid,
                            const std::function<double(double)>& area, double throat, double shock,
                            double total = 1) {
  const double g = gas.gamma;
  const double kept = recovery(g, mach_at(g, area(shock) / throat, true));
  const double exit = mach_at(g, area(grid.domain().upper[0]) * kept / throat, false);
  const double pressure = total * kept * std::pow(1 + (g - 1) / 2 * exit * exit, g / (1 - g));
  return {.equations = gas,
          .grid = grid,
          .boundaries = {End::total_conditions(1, 1), End::back_pressure(pressure)},
          .initial = gas.state(1, 0, 1),
          .area = area};
}

struct NozzleTrial {
  Problem<Tube> problem;
  int degree;
  double shock;
  double mach;
};

/// By turns smooth, kinked, and from a table. The throat is at 0, and the exit's area is that of up
/// to Mach 8.
inline NozzleTrial random_nozzle(int seed) {
  Dice dice(static_cast<unsigned>(seed));
  const Tube gas{dice(1.2, 1.67)};
  const double g = gas.gamma;
  const double mach = dice(1.5, 8);
  const double exit = std::pow((2 + (g - 1) * mach * mach) / (g + 1), (g + 1) / (2 * g - 2)) / mach;
  const double inlet = dice(1.5, 15);
  const double begin = -dice(0.5, 1.5);
  const double power = seed % 3 == 1 ? 1 : 2;
  std::function<double(double)> area = [=](double x) {
    return x < 0 ? 1 + (inlet - 1) * std::pow(x / begin, power)
                 : 1 + (exit - 1) * std::pow(x / 3, power);
  };
  if (seed % 3 == 2) {
    std::vector<double> positions;
    std::vector<double> areas;
    for (int n = dice.pick(3, 40), k = -n; k <= n; ++k) {
      areas.push_back(area(positions.emplace_back((k < 0 ? -begin : 3) * k / n)));
    }
    area = tabulated_area(positions, areas);
  }
  const double shock = dice(0.15, 2.98);
  const int cells = dice.pick(20, 100);
  return {nozzle(gas, {begin, 3, cells}, area, 1, shock), dice.pick(1, 4), shock,
          mach_at(g, area(shock), true)};
}

inline Result<Tube> fit(int degree, const Problem<Tube>& problem, const Options& options = {}) {
  switch (degree) {
    case 1:
      return ShockFitter<1>{.options = options}.fit(problem);
    case 2:
      return ShockFitter<2>{.options = options}.fit(problem);
    case 3:
      return ShockFitter<3>{.options = options}.fit(problem);
    default:
      return ShockFitter<4>{.options = options}.fit(problem);
  }
}

}  // namespace tube_cases
