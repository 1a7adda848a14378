// The shock in NASA's converging-diverging verification nozzle, found with no guess.
//   nozzle
//   nozzle --back-pressure 0.8 --order 4 --cells 40 --out results
#include "support/results.hpp"

using namespace xdgfit;
using Gas = Euler<1>;

int main(int argc, char** argv) {
  example::Program program("Fits the shock in a nozzle", 3);
  program.steady();
  double back_pressure = 0.75;
  int cells = 20;
  std::string guess = "none";
  bool si = false;
  program.flag("--back-pressure", back_pressure, "Exit pressure over total pressure");
  program.flag("--cells", cells, "Cells along the nozzle");
  program.flag("--guess", guess, "First position of the front, from 0 to 10, or none");
  program.flag("--si", si, "Solve in pascals and metres; the report is scaled back");
  return program.run(argc, argv, [&] {
    const Gas gas{program.gamma};
    // In SI units the nozzle is 10 inches long, and the reservoir holds air at 1 bar and 300 K.
    const double length = si ? 0.0254 : 1;
    const double pressure = si ? 1e5 : 1;
    const double density = si ? 1e5 / (287.05 * 300) : 1;
    const auto area = [length](double x) {
      const double wave = std::cos((0.2 * x / length - 1) * std::numbers::pi);
      return length * length * (x < 5 * length ? 1.75 - 0.75 * wave : 1.25 - 0.25 * wave);
    };
    const NozzleFlow exact(
        gas, {area, 5 * length, 10 * length, pressure, density, back_pressure * pressure});
    Problem<Gas> problem{.equations = gas,
                         .grid = {0, 10 * length, cells},
                         .boundaries = {Boundary<Gas>::total_conditions(pressure, density),
                                        Boundary<Gas>::back_pressure(back_pressure * pressure)},
                         .initial = gas.state(density, 0, pressure),
                         .area = area};
    if (const auto position = example::position_or_none("--guess", guess)) {
      problem.front = *position * length;
    }
    const auto [solution, summary] = example::with_degree<1, 6>(program.order, [&]<int P>() {
      if (program.writes()) {
        write_profile_csv(
            program.file("captured.csv"),
            ShockFitter<P, Godunov<Gas>>{.options = {.max_seconds = program.max_seconds}}
                .capture(problem)
                .solution);
      }
      const ShockFitter<P, Godunov<Gas>> fitter{.options = program.options(),
                                                .observer = program.progress()};
      Result<Gas> result = fitter.fit(problem);
      example::report_errors(program, fitter, problem, result,
                             example::position_entry(result.solution, length));
      return result;
    });
    const auto scaled = [&](std::optional<double> x) { return x ? std::optional(*x / length) : x; };
    program.report("position", scaled(example::front_position(solution)),
                   scaled(exact.shock_position()));
    double error = 0;
    const int n = 50 * cells;
    for (int i = 0; i < n; ++i) {
      const double x = 10 * length * (i + 0.5) / n;
      const bool ahead = x < exact.shock_position().value_or(HUGE_VAL);
      error += std::abs(solution(x, ahead ? Side::upstream : Side::downstream)[0] - exact(x)[0]) /
               (n * density);
    }
    program.report("density_error", error);
    example::write_results(program, solution);
    return summary;
  });
}
