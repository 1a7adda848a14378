// The least stable mode of a shock in a slowly widening duct, checked against linear theory.
#include <cmath>
#include <cstdio>
#include <vector>
#include <xdgfit/xdgfit.hpp>

int main() {
  using namespace xdgfit;
  using Gas = Euler<1>;
  const Gas gas;
  const double mach = 2, m2 = mach * mach, widening = 0.002;  // d ln(area) / dx

  // The state behind the shock. The gas ahead has the pressure 1 and the speed of sound 1.
  const double p2 = (7 * m2 - 1) / 6, rho2 = 1.4 * 6 * m2 / (m2 + 5), u2 = 1.4 * mach / rho2;
  const double a2 = std::sqrt(1.4 * p2 / rho2), behind = u2 / a2;

  // Quasi-1D slopes of ln p: in the duct behind the shock, and just behind a shock that is moved.
  const double by_mach = 14 * mach / (7 * m2 - 1);  // d ln(p2 / p1) / dM
  const double in_duct = widening * 1.4 * behind * behind / (1 - behind * behind);
  const double at_shock = widening * (by_mach * mach * (1 + 0.2 * m2) - 1.4 * m2) / (m2 - 1);

  // This back pressure holds the shock in the middle.
  const double back = p2 * std::exp(0.5 * (at_shock + in_duct));
  const auto before = gas.state(1.4, mach, 1), after = gas.state(rho2, u2, p2);
  const Problem<Gas> problem{
      .equations = gas,
      .grid = {0.0, 1.0, 9},
      .boundaries = {.left = before, .right = Boundary<Gas>::back_pressure(back)},
      .initial = sharp_jump(before, after, 0.5),
      .area = [=](double x) { return std::exp(widening * x); }};
  const ShockFitter<3> fitter;
  const auto [solution, summary] = fitter.fit(problem);
  std::printf("%s\n", summary.message.c_str());
  if (!summary.succeeded()) {
    return 1;
  }
  const double position = solution.fronts().at(0).position;

  // The modes are orthonormal and the shock's equation is minus its speed, so the mass matrix
  // is the identity: dz/dt = -J z.
  const auto system = fitter.discretise(problem, solution);
  const auto jacobian = system.linearise();

  // Inverse iteration finds the slowest mode.
  std::vector<double> mode(system.unknowns().size(), 1.0);
  double rate = 0;
  for (int i = 0; i < 20; ++i) {
    const auto next = jacobian.solve(mode).value();
    rate = -mode.back() / next.back();  // the last unknown is the shock's move
    for (std::size_t k = 0; k < mode.size(); ++k) {
      mode[k] = next[k] / next.back();
    }
  }

  // A displaced shock moves at the speed that keeps the pressure behind it (Kantrowitz).
  const double expected = (at_shock - in_duct) / by_mach;
  std::printf("shock at %.4f; growth rate %.6e, theory %.6e\n", position, rate, expected);
  return std::abs(position - 0.5) < 0.01 && std::abs(rate / expected - 1) < 0.01 ? 0 : 1;
}
