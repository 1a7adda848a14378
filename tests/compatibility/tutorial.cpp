// The tutorial's steps in 1D: a nozzle, a shock tube, checkpoints and a convergence study.
#include <cstdio>
#include <xdgfit/xdgfit.hpp>

using namespace xdgfit;
using Gas = Euler<1>;

int main() {
  const Gas gas;
  const auto area = [](double x) { return 1 + x * x; };
  Problem<Gas> nozzle{.equations = gas,
                      .grid = {-1.0, 1.0, 20},
                      .boundaries = {.left = Boundary<Gas>::total_conditions(1e5, 1.2),
                                     .right = Boundary<Gas>::back_pressure(7e4)},
                      .initial = gas.state(1.2, 0.0, 1e5),
                      .area = area};
  const auto [steady, report] = ShockFitter<3>{}.fit(nozzle);
  for (const Front<1>& front : steady.fronts()) {
    std::printf("a Mach %.3f shock at %.9f\n", front.mach, front.position);
  }

  const NozzleFlow exact(gas, {area, 0.0, 1.0, 1e5, 1.2, 7e4});
  const auto study = convergence_study({20, 40, 80}, [&](int n_cells) {
    nozzle.grid = {-1.0, 1.0, n_cells};
    return ShockFitter<3>{}.fit(nozzle).solution.integrate(
        [&](double x, const State<Gas>& u) { return std::abs(u[0] - exact(x)[0]); });
  });

  const Problem<Gas> tube{
      .equations = gas,
      .grid = {0.0, 1.0, 50},
      .boundaries = {Boundary<Gas>::wall(), Boundary<Gas>::wall()},
      .initial = sharp_jump(gas.state(1.0, 0.0, 1.0), gas.state(0.125, 0.0, 0.1), 0.5)};
  ShockFitter<3, Godunov<Gas>, ShockSpeedIndicator, Rk4> tracker;
  VtkSeries series("tube.pvd");
  tracker.options.output_times = {0.0, 0.05, 0.1, 0.15, 0.2};
  tracker.observer = [&](const Step<Gas>& step) {
    if (step.output) {
      series.add(step.solution());
    }
    return true;
  };
  const auto early = tracker.advance(tube, 0.1);

  save_checkpoint("tube.xdg", early.solution);
  const auto late = tracker.advance(tube, load_checkpoint<Gas>("tube.xdg"), 0.2);

  std::vector<double> centres;
  std::vector<State<Gas>> averages;
  const auto smeared = tracker.capture(tube, 0.2).solution;
  for (const auto& [x, u] : smeared.probe_line(0.005, 0.995, 100)) {
    centres.push_back(x);
    averages.push_back(u);
  }
  const Samples<Gas> samples(
      centres.size(), [&](std::size_t i) { return centres[i]; },
      [&](std::size_t i) { return averages[i]; });
  const Solution<Gas> sharp = sharpen(gas, samples);

  CutCellQuadrature quadrature(6);
  const auto disc = [](const Point<2>& x) { return dot(x, x) - 0.25; };
  double quarter = 0;
  for (const auto& [x, weight] : quadrature(disc, {{0.0, 0.0}, {1.0, 1.0}}).inside) {
    quarter += weight;
  }

  const double shock = 0.850431146406;
  const bool good =
      report.succeeded() && std::abs(steady.level_set(exact.shock_position().value())) < 1e-6 &&
      study.back().order > 3.8 && std::abs(late.solution.level_set(shock)) < 1e-7 &&
      std::abs(sharp.level_set(shock)) < 3e-3 && std::abs(quarter - std::atan(1) / 4) < 1e-12;
  return good ? 0 : 1;
}
