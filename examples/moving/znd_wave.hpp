// The steady Chapman-Jouguet detonation of a one-step gas, in the frame of its shock.
#pragma once

#include <xdgfit/gases.hpp>

namespace example {

/// The gas ahead has unit density and pressure, and flows along x into the shock at x = 0.
class ZndWave {
 public:
  using Gas = xdgfit::RealGas<1, xdgfit::OneStepGas>;

  /// Sets the gas's rate so that half of it has burnt at x = 1.
  explicit ZndWave(const xdgfit::OneStepGas& fuel) : gas{fuel} {
    gas.validate();
    const double heat = (fuel.gamma * fuel.gamma - 1) * fuel.heat_release / 2;
    speed = std::sqrt(fuel.gamma + heat) + std::sqrt(heat);
    gas.eos.rate = 1;
    gas.eos.rate =
        integrate([&](double depth, double) { return 1 / slope(depth); }, std::numbers::ln2);
  }

  Gas gas;
  double speed = 0;  // of the gas ahead

  [[nodiscard]] xdgfit::State<Gas> operator()(double x) const {
    return x < 0 ? gas.state(1, speed, 1)
                 : burnt(integrate([&](double, double depth) { return slope(depth); }, x));
  }

 private:
  // The volume and the pressure where exp(-depth) of the fuel is left.
  [[nodiscard]] xdgfit::Point<2> on_rayleigh_line(double depth) const {
    const double g = gas.eos.gamma;
    const double square = speed * speed;
    const double volume =
        (g * (1 + square) - (square - g) * std::exp(-depth / 2)) / ((g + 1) * square);
    return {volume, 1 + square * (1 - volume)};
  }

  [[nodiscard]] xdgfit::State<Gas> burnt(double depth) const {
    const auto at = on_rayleigh_line(depth);
    return gas.state(1 / at[0], speed * at[0], at[1], {-std::expm1(-depth)});
  }

  // The depth's derivative by x.
  [[nodiscard]] double slope(double depth) const {
    const auto at = on_rayleigh_line(depth);
    return gas.eos.rate * std::exp(-gas.eos.activation_energy / (at[0] * at[1])) / (speed * at[0]);
  }

  // y(end) for y' = f(x, y) and y(0) = 0, by the classical Runge-Kutta method.
  template <std::invocable<double, double> F>
  static double integrate(const F& f, double end) {
    const int n_steps = 200 + static_cast<int>(50 * end);
    const double h = end / n_steps;
    double y = 0;
    for (int k = 0; k < n_steps; ++k) {
      const double a = f(k * h, y);
      const double b = f((k + 0.5) * h, y + h / 2 * a);
      const double c = f((k + 0.5) * h, y + h / 2 * b);
      y += h / 6 * (a + 2 * (b + c) + f((k + 1) * h, y + h * c));
    }
    return y;
  }
};

}  // namespace example
