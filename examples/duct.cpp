// A duct whose back pressure holds a terminal shock in it.
//   duct --case diffuser --mach 2 --back-pressure 4.45
//   duct --case nozzle --axisymmetric --back-pressure 0.6 --out results
#include "support/results.hpp"

using namespace xdgfit;
using Gas = Euler<2>;

namespace {

struct Flags {
  std::string name = "diffuser";
  std::optional<double> mach;
  std::optional<double> back_pressure;
  bool axisymmetric = false;
};

// The diffuser's inflow has the pressure 1, and so has the nozzle's reservoir.
Problem<Gas> make_problem(const Gas& gas, const Flags& flags) {
  using End = Boundary<Gas>;
  if (flags.name == "nozzle") {
    if (flags.mach) {
      throw InputError("--mach is given, but the nozzle draws from a reservoir; leave it out");
    }
    const auto wall = [](double x) { return 1 - 0.4 * std::exp(-(x - 2.2) * (x - 2.2) / 2); };
    return flow_in_duct(gas, {0, 6, wall, flags.axisymmetric}, End::total_conditions(1, gas.gamma),
                        End::back_pressure(flags.back_pressure.value_or(0.6)));
  }
  const auto wall = [](double x) { return 1.17 + 0.15 * std::tanh(x - 3); };
  const auto inflow = normal_shock(gas, flags.mach.value_or(2), gas.gamma).upstream;
  return flow_in_duct(gas, {0, 6, wall, flags.axisymmetric}, inflow,
                      End::back_pressure(flags.back_pressure.value_or(4.45)));
}

std::vector<example::Keyed<Gas>> measured(const Solution<Gas>& solution) {
  using Out = Output<Gas>;
  std::vector<example::Keyed<Gas>> entries{
      {"mass_flow", Out::flux(DomainSide::right)},
      {"total_pressure_ratio", Out::recovery(DomainSide::right)}};
  for (const Junction& junction : solution.junctions()) {
    if (junction.kind == JunctionKind::foot && junction.position[1] == 0 && entries.size() == 2) {
      entries.push_back(
          {"shock_position", Out::junction_position(junction.kind, 0, junction.position)});
    }
  }
  return entries;
}

Summary solve(example::Program& program, const Flags& flags) {
  const Problem<Gas> problem = make_problem(Gas{program.gamma}, flags);
  return example::with_degree<1, 4>(program.order, [&]<int P>() {
    const ShockFitter<P, Godunov<Gas>> fitter{.options = program.options(),
                                              .observer = program.progress()};
    const auto [solution, summary] = fitter.fit(problem);
    const auto entries = measured(solution);
    const bool steady = summary.error_estimate < HUGE_VAL;
    const auto values = steady ? fitter.measure(problem, solution, example::outputs_of(entries))
                               : std::vector<Measurement>();
    for (std::size_t i = 0;
         const char* key : {"mass_flow", "total_pressure_ratio", "shock_position"}) {
      program.report(key, i < values.size() ? std::optional(values[i].value) : std::nullopt);
      program.report_error(key, i < values.size() ? values[i].error : HUGE_VAL);
      ++i;
    }
    example::report_fronts(program, solution);
    example::write_results(program, solution);
    return summary;
  });
}

}  // namespace

int main(int argc, char** argv) {
  example::Program program("Fits the terminal shock in a diffuser or a nozzle", 3);
  program.steady();
  Flags flags;
  program.flag("--case", flags.name, "The duct", {"diffuser", "nozzle"});
  program.flag("--mach", flags.mach, "Of the diffuser's inflow; by default 2");
  program.flag("--back-pressure", flags.back_pressure,
               "Over the diffuser's inflow pressure (4.45), or the nozzle's total pressure (0.6)");
  program.flag("--axisymmetric", flags.axisymmetric, "The duct is round, and else planar");
  return program.run(argc, argv, [&] { return solve(program, flags); });
}
