// A Mach 3 inlet with two ramps under a roof: its fronts, junctions and pressures, through Eigen.
#include <Eigen/Core>
#include <cmath>
#include <iostream>
#include <numbers>
#include <xdgfit/xdgfit.hpp>

constexpr double degree = std::numbers::pi / 180;

// Turns a stream (Mach number, pressure) through a weak oblique shock, for gamma = 1.4.
Eigen::Vector2d turn(const Eigen::Vector2d& ahead, double theta) {
  const double m2 = ahead[0] * ahead[0];
  double beta = std::asin(1 / ahead[0]);
  double n2 = 1;  // the square of the normal Mach number
  for (int i = 0; i < 200; ++i) {
    n2 = 1 + 0.5 * std::tan(theta) * std::tan(beta) * (m2 * (1.4 + std::cos(2 * beta)) + 2);
    beta = std::asin(std::sqrt(n2 / m2));
  }
  return {std::sqrt((n2 + 5) / (7 * n2 - 1)) / std::sin(beta - theta), ahead[1] * (7 * n2 - 1) / 6};
}

int main() {
  using namespace xdgfit;
  using Gas = Euler<2>;
  const Gas air;
  const Eigen::Vector4d stream = air.state(1.4, Eigen::Vector2d(3, 0), 1);
  const Eigen::Vector2d knee(1, 0.8 * std::tan(6 * degree));
  const Eigen::Vector2d top = knee + 1.5 * Eigen::Vector2d(1, std::tan(13 * degree));
  const Problem<Gas> problem{.equations = air,
                             .grid = {{0.0, 2.0, 40}, {0.0, 0.6, 12}},
                             .boundaries = {.right = Boundary<Gas>::supersonic_outflow(),
                                            .bottom = Boundary<Gas>::wall(),
                                            .top = Boundary<Gas>::wall()},
                             .upstream = stream,
                             .body = Body::contour({{0.2, 0}, knee, top, {2.5, 0}, {0.2, 0}}, 0)};
  const auto result = ShockFitter<2, Godunov<Gas>>{}.fit(problem);
  std::cout << result.summary.message << '\n';
  for (const Front<2>& front : result.solution.fronts()) {
    const Eigen::Vector2d from = front.points.front(), to = front.points.back();
    std::cout << to_string(front.kind) << ' ' << from.transpose() << " to " << to.transpose()
              << '\n';
  }
  for (const Junction& junction : result.solution.junctions()) {
    const Eigen::Vector2d at = junction.position;
    std::cout << to_string(junction.kind) << " at " << at.transpose() << '\n';
  }
  const auto agrees = [&](const Eigen::Vector2d& at, const Eigen::Vector2d& exact) {
    const Eigen::Vector4d state = result.solution(at);
    const double pressure = air.pressure(State<Gas>(state));
    std::cout << "pressure " << pressure << " (exact: " << exact[1] << ")\n";
    return std::abs(pressure / exact[1] - 1) < 1e-4;
  };
  const Eigen::Vector2d first = turn({3, 1}, 6 * degree);
  const bool right = agrees({0.9, 0.2}, first) && agrees({1.6, 0.3}, turn(first, 7 * degree)) &&
                     agrees({1.68, 0.59}, turn(first, 6 * degree));
  return result.summary.succeeded() && right && result.solution.fronts().size() >= 5 ? 0 : 1;
}
