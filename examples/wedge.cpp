// The oblique shock on a wedge, pinned to its tip.
//   wedge
//   wedge --mach 5 --angle 30 --guess-angle 49
#include "support/results.hpp"

using namespace xdgfit;
using Gas = Euler<2>;

int main(int argc, char** argv) {
  example::Program program("Fits the oblique shock on a wedge", 1);
  program.steady();
  double mach = 2;
  double angle = 10;
  double spacing = 0.1;
  std::optional<double> guess;
  program.flag("--mach", mach, "Free-stream Mach number");
  program.flag("--angle", angle, "The wedge's half angle in degrees");
  program.flag("--spacing", spacing, "Cell size; the wedge is 1 long");
  program.flag("--guess-angle", guess, "First shock angle in degrees");
  return program.run(argc, argv, [&] {
    const Gas gas{program.gamma};
    const auto stream = normal_shock(gas, mach).upstream;
    if (!(angle > 0 && angle < 75) || (guess && !(*guess > angle && *guess < 85))) {
      throw InputError("--angle is " + std::to_string(angle) + " and --guess-angle " +
                       std::to_string(guess.value_or(0)) +
                       "; give 0 < angle < 75, and a guess between the angle and 85");
    }
    const Point<2> tip{0, 0};
    Problem<Gas> problem{.equations = gas,
                         .grid = {example::lines(-0.2, 1, spacing), example::lines(0, 5, spacing)},
                         .boundaries = {.right = Boundary<Gas>::supersonic_outflow(),
                                        .bottom = Boundary<Gas>::wall()},
                         .upstream = stream,
                         .body = Body::wedge(tip, angle * example::degree, 2)};
    // Without a guess: midway between the wall and the normal, which is never inside the wedge.
    problem.front = FrontGuess<2>::pinned(tip, guess.value_or((angle + 90) / 2) * example::degree);
    const Point<2> on_wall{0.5, 0.5 * std::tan(angle * example::degree)};
    const auto pressure_ratio = [&](const State<Gas>& u) {
      return gas.pressure(u) / gas.pressure(stream);
    };
    const auto [solution, summary] = example::with_degree<0, 4>(program.order, [&]<int P>() {
      const ShockFitter<P, Godunov<Gas>> fitter{.options = program.options(),
                                                .observer = program.progress()};
      Result<Gas> result = fitter.fit(problem);
      // The shock's height above `on_wall`, over its distance from the tip, bounds the angle's
      // error.
      example::report_errors(program, fitter, problem, result,
                             {{"shock_angle", Output<Gas>::front_distance(on_wall, {0, 1}),
                               on_wall[0] * example::degree},
                              {"pressure_ratio", Output<Gas>::at(on_wall, pressure_ratio)}});
      return result;
    });
    if (summary.succeeded()) {
      const ObliqueShock exact = oblique_shock(gas, mach, angle * example::degree);
      const Point<2> end = solution.fronts().at(0).points.back();
      program.report("shock_angle", std::atan2(end[1], end[0]) / example::degree,
                     exact.angle / example::degree);
      program.report("pressure_ratio", pressure_ratio(solution(on_wall)), exact.pressure_ratio);
    } else {
      program.report("shock_angle", {});
      program.report("pressure_ratio", {});
    }
    example::write_results(program, solution);
    return summary;
  });
}
