// Steady 2D flows of real gases that have exact solutions.
#pragma once

#include <xdgfit/fitting/body_in_stream.hpp>
#include <xdgfit/gases/simple_gases.hpp>

namespace plane_flows {

using namespace xdgfit;

/// Powers and Aslam, AIAA J. 44 (2006): a straight shock at 45 degrees from the origin, with a 1D
/// reaction zone behind it. The wall is a streamline.
struct ObliqueDetonation {
  using Gas = RealGas<2, OneStepGas>;
  static constexpr double gamma = 1.2;
  static constexpr double heat = 3e5;
  static constexpr double rate = 1000;
  static constexpr double pressure = 287 * 300;
  Gas gas{{.gamma = gamma, .heat_release = heat, .rate = rate, .gas_constant = 287}};
  double across =
      3 * std::sqrt(gamma * pressure / 2);  // the stream's speed across and along the shock

  /// The speed across the shock at the time t behind it, from the conservation laws.
  [[nodiscard]] double speed(double t) const {
    const double k = gamma / (gamma - 1);
    const double b = k * (pressure / across + across);
    const double c = k * pressure + across * across / 2 - heat * std::expm1(-rate * t);
    return (b - std::sqrt(b * b - 4 * (k - 0.5) * c)) / (2 * k - 1);
  }

  [[nodiscard]] double depth(double t) const {
    const auto& rule = detail::gauss_rule(12);
    double sum = 0;
    for (int q = 0; q < rule.n; ++q) {
      sum += t * rule.weight[q] * speed(t * rule.node[q]);
    }
    return sum;
  }

  [[nodiscard]] double density(const Point<2>& x) const {
    const double wanted = (x[0] - x[1]) / std::sqrt(2.0);
    return across /
           speed(detail::find_root([&](double t) { return depth(t) - wanted; }, -1e-5, 1e-2));
  }

  [[nodiscard]] Problem<Gas> problem(int n) const {
    const auto body = [*this](const Point<2>& x) {
      const double t = (x[0] + x[1]) / std::sqrt(2.0) / across;
      return depth(t) - (x[0] - x[1]) / std::sqrt(2.0);
    };
    return {.equations = gas,
            .grid = {{-0.1, 1, n}, {0, 1.13, n}},
            .boundaries = {.right = Boundary<Gas>::supersonic_outflow(),
                           .bottom = Boundary<Gas>::wall()},
            .upstream = gas.state(1, {across * std::sqrt(2.0), 0}, pressure),
            .body = body};
  }

  [[nodiscard]] double error(const Solution<Gas>& solution) const {
    return solution.integrate(
        [&](const Point<2>& x, const State<Gas>& u) { return std::abs(u[0] - density(x)); },
        Side::downstream);
  }
};

/// Air at Mach 2 below helium at Mach 3, both of unit pressure and density, and a 10 degree ramp
/// whose shock crosses the slip line between them.
struct TwoStreams {
  using Gas = RealGas<2, TwoMaterials<StiffenedGas>>;
  Gas gas{{{1.4, 0}, {5.0 / 3, 0}}};

  [[nodiscard]] Problem<Gas> problem() const {
    const auto stream = [air = gas.state(1, {2 * std::sqrt(1.4), 0}, 1, {0}),
                         helium = gas.state(1, {3 * std::sqrt(5.0 / 3), 0}, 1, {1})](
                            const Point<2>& x) { return x[1] < 0.43 ? air : helium; };
    return {.equations = gas,
            .grid = {{0, 1, 13}, {0, 1, 12}},
            .boundaries = {stream, Boundary<Gas>::supersonic_outflow(), Boundary<Gas>::wall(),
                           Boundary<Gas>::wall()},
            .initial = stream,
            .body = Body::wedge({0.15, 0}, 10 * std::numbers::pi / 180, 3)};
  }
};

}  // namespace plane_flows
