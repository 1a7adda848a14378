// The paper's case with an indicator of your own.
//   custom_indicator
#include "support/results.hpp"

using namespace xdgfit;
using Gas = Euler<1>;

// The P0 idea on the energy. If the cut cell holds more than its neighbours suggest, shocked gas
// lies ahead of the front, and the front must move upstream.
struct EnergyIndicator {
  double operator()(const CutCell<Gas>& cell) const {
    const double expected = cell.upstream.near_band[2] + cell.downstream.near_band[2];
    const double held = cell.upstream.mean[2] + cell.downstream.mean[2];
    return expected - held;
  }
};

int main(int argc, char** argv) {
  example::Program program("Fits the paper's shock with a user's indicator", 2);
  program.steady();
  return program.run(argc, argv, [&] {
    const Gas gas{program.gamma};
    const auto [before, after] = normal_shock(gas, 1.5);
    const Problem<Gas> problem{.equations = gas,
                               .grid = {0.0, 1.0, 10},
                               .boundaries = {.left = before, .right = after},
                               .initial = smoothed_jump(before, after, 0.55, 0.1, program.order),
                               .front = 0.57};
    const auto [solution, summary] = example::with_degree<1, 4>(program.order, [&]<int P>() {
      const ShockFitter<P, Godunov<Gas>, EnergyIndicator, ImplicitEuler> fitter{
          .options = program.options(), .observer = program.progress()};
      Result<Gas> result = fitter.fit(problem);
      example::report_errors(program, fitter, problem, result,
                             example::position_entry(result.solution));
      return result;
    });
    program.report("position", example::front_position(solution), 0.55);
    example::write_results(program, solution);
    return summary;
  });
}
