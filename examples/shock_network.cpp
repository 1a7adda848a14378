// Steady flows with several fronts, each found with no guess.
//   shock_network --case inlet --out results
//   shock_network --case airfoil --incidence 2 --accuracy 1e-5
//   shock_network --case mach-reflection --order 4
#include "support/network_cases.hpp"

using namespace xdgfit;
using Gas = Euler<2>;
using example::json;

namespace {

void report_network(example::Program& program, const Solution<Gas>& solution) {
  example::report_fronts(program, solution);
  std::vector<example::Object> junctions;
  std::optional<double> foot;
  for (const Junction& junction : solution.junctions()) {
    junctions.push_back({{"kind", json(to_string(junction.kind))},
                         {"x", json(junction.position[0])},
                         {"y", json(junction.position[1])}});
    foot = junction.kind == JunctionKind::foot && !foot ? junction.position[0] : foot;
  }
  program.report_list("junctions", junctions);
  program.report("foot", foot);
}

std::vector<example::Keyed<Gas>> measured(const std::string& name, const Solution<Gas>& solution) {
  using Out = Output<Gas>;
  std::vector<example::Keyed<Gas>> entries;
  for (const auto& [kind, position, fronts] : solution.junctions()) {
    if (kind == JunctionKind::foot && entries.empty()) {
      entries.push_back({"foot", Out::junction_position(kind, 0, position)});
    }
  }
  if (name == "airfoil") {
    entries.push_back({"lift_coefficient", Out::lift({.area = 1})});
    entries.push_back({"drag_coefficient", Out::drag({.area = 1})});
  } else if (name == "edney") {
    entries.push_back({"peak_pressure", Out::stagnation_pressure()});
  }
  return entries;
}

Summary solve(example::Program& program, const example::NetworkFlags& flags, bool hold_grid) {
  const example::NetworkCases cases(flags, program.gamma);
  const Problem<Gas> problem = cases.problem();
  const auto [solution, summary] = example::with_degree<1, 4>(program.order, [&]<int P>() {
    const ShockFitter<P, Godunov<Gas>> fitter{.options = {.accuracy = program.accuracy,
                                                          .hold_grid = hold_grid,
                                                          .max_seconds = program.max_seconds},
                                              .observer = program.progress()};
    Result<Gas> result = fitter.fit(problem);
    example::report_errors(program, fitter, problem, result, measured(flags.name, result.solution));
    return result;
  });
  report_network(program, solution);
  // Without a prescribed stream, the gas ahead of the shocks is solved too.
  const auto solved = problem.upstream ? std::optional(Side::downstream) : std::nullopt;
  program.report("enthalpy_error", example::enthalpy_error(solution, cases.stream(), solved));
  if (flags.name == "airfoil") {
    const bool loaded = summary.succeeded();
    const Aerodynamics loads = loaded ? aerodynamics(solution, {.area = 1}) : Aerodynamics{};
    program.report("lift_coefficient", loaded ? std::optional(loads.lift) : std::nullopt);
    program.report("drag_coefficient", loaded ? std::optional(loads.drag) : std::nullopt);
  }
  if (flags.name == "edney" && !solution.wall().empty()) {
    program.report("peak_pressure", aerodynamics(solution).stagnation_pressure);
  }
  program.report("viscous_cells", static_cast<double>(summary.viscous_cells.size()));
  program.report("unknowns", solution.n_unknowns());
  example::write_results(program, solution);
  return summary;
}

}  // namespace

int main(int argc, char** argv) {
  example::Program program("Fits a network of shocks, fans and slip lines", 3);
  program.steady();
  example::NetworkFlags flags;
  bool hold_grid = false;
  program.flag("--case", flags.name, "The flow", example::NetworkCases::names());
  program.flag("--mach", flags.mach, "Free-stream Mach number");
  program.flag("--angle", flags.angle, "By which the first wall turns the stream, in degrees");
  program.flag("--incidence", flags.incidence, "The airfoil's, in degrees");
  program.flag("--body", flags.body, "A file with the airfoil's outline; by default a diamond");
  program.flag("--impact", flags.impact, "In edney, the incident shock's y at x = -1.5");
  program.flag("--spacing", flags.spacing, "Cell size");
  program.flag("--hold-grid", hold_grid, "Never refine, as for a convergence study");
  return program.run(argc, argv, [&] { return solve(program, flags, hold_grid); });
}
