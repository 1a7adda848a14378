// What normal_shock reports, and the data of the paper's figure.
#pragma once

#include "support/results.hpp"

namespace example {

/// Shows progress and, with --out in 1D, writes each step's profile, P0 projections and indicators.
template <xdgfit::Equations Gas>
xdgfit::Observer<Gas> figure_observer(const Program& program) {
  if constexpr (Gas::dimension == 1) {
    if (program.writes()) {
      std::ostream* const steps = &program.text_file("steps.csv");
      *steps << "step,position,normal,upstream_mean,downstream_mean,p0,mass,momentum\n";
      return [&program, steps, progress = program.progress()](const xdgfit::Step<Gas>& step) {
        const auto solution = step.solution();
        write_profile_csv(program.file("step_" + std::to_string(step.step) + ".csv"), solution);
        for (const auto& cell : solution.cut_cells()) {
          *steps << step.step;
          for (const double value :
               {cell.position[0], cell.normal[0], cell.upstream.mean[0], cell.downstream.mean[0],
                xdgfit::P0Indicator{}(cell), xdgfit::MassIndicator{}(cell),
                xdgfit::MomentumIndicator{}(cell)}) {
            *steps << ',' << json(value);
          }
          *steps << '\n';
        }
        return progress(step);
      };
    }
  }
  return program.progress();
}

template <xdgfit::Equations Gas>
void report_standing_shock(Program& program, const xdgfit::Solution<Gas>& solution,
                           const xdgfit::Summary& summary, double mach, double shock) {
  program.report("position", front_position(solution), shock);
  std::vector<Object> history;
  history.reserve(summary.history.size());
  for (const xdgfit::Record& step : summary.history) {
    history.push_back({{"position", json(step.position)}, {"indicator", json(step.indicator)}});
  }
  program.report_list("history", history);
  const auto exact = normal_shock(solution.equations(), mach);
  const auto [lower, upper] = solution.grid().domain();
  double error = 0;
  for (const auto& [x, u] :
       solution.probe_line(lower, upper, 100 * solution.grid().axis(0).n_cells() + 1)) {
    const bool ahead = solution.level_set(x) < 0;
    const double density =
        solution(x, ahead ? xdgfit::Side::upstream : xdgfit::Side::downstream)[0];
    error = std::max(error, std::abs(density - (ahead ? exact.upstream : exact.downstream)[0]));
  }
  program.report("density_error", error);
  write_results(program, solution);
}

}  // namespace example
