#include "support/solid_program.hpp"

#include <numeric>

#include "support/hot_gases.hpp"
#include "support/solid_shapes.hpp"

using namespace xdgfit;

namespace {

struct Flags {
  example::SolidFlags body;
  double mach = 8;
  double incidence = 0;
  double sideslip = 0;
  std::vector<double> at;
  std::optional<double> spacing;
  bool hold_grid = false;
  bool whole = false;
  bool derivatives = false;
  int threads = 1;
  example::GasFlags gas{"ideal"};
  Communicator communicator{};
};

constexpr std::array<std::pair<const char*, Load>, 8> loads{
    {{"axial_force", Load::axial_force},
     {"normal_force", Load::normal_force},
     {"side_force", Load::side_force},
     {"drag_coefficient", Load::drag},
     {"lift_coefficient", Load::lift},
     {"pitching_moment", Load::pitching_moment},
     {"rolling_moment", Load::rolling_moment},
     {"yawing_moment", Load::yawing_moment}}};

// Unless it is given, the degree that is fastest at the accuracy.
int order_of(const example::Program& program) {
  return program.given("--order") || program.accuracy.value_or(0) < 3e-3 ? program.order : 2;
}

// The angles are in degrees.
template <Equations Gas>
ProblemFamily<Gas> family_of(const Flags& flags, const Gas& gas, const State<Gas>& stream) {
  return [=, body = flags.body.make()](const std::vector<double>& angles) {
    Problem<Gas> problem = body_in_stream(gas, body, stream,
                                          {angles[0] * example::degree, angles[1] * example::degree,
                                           flags.whole || flags.derivatives});
    if (const auto spacing = flags.spacing) {
      const auto [lower, upper] = problem.grid.domain();
      problem.grid = {example::lines(lower[0], upper[0], *spacing, upper[0]),
                      example::lines(lower[1], upper[1], *spacing),
                      example::lines(lower[2], upper[2], *spacing)};
    }
    return problem;
  };
}

template <Equations Gas>
std::vector<example::Keyed<Gas>> entries_of(const Flags& flags, const Body3& body, const Gas& gas,
                                            const State<Gas>& stream) {
  // A point's pressure converges more slowly than the loads, so it is asked for less tightly.
  const double scale = 5 * stream[1] * stream[1] / stream[0];
  std::vector<example::Keyed<Gas>> entries{{"standoff", Output<Gas>::standoff()}};
  for (const auto& [key, load] : loads) {
    entries.push_back({key, Output<Gas>::load(load)});
  }
  for (const Point<3>& x : example::places_on(body, flags.at)) {
    entries.push_back({"wall_pressure", Output<Gas>::wall_pressure(x).relative_to(scale),
                       gas.pressure(stream), true});
  }
  return entries;
}

template <Equations Gas>
void report(example::Program& program, const Flags& flags, const Body3& body,
            const Solution<Gas>& solution, const State<Gas>& stream) {
  const Gas& gas = solution.equations();
  const Aerodynamics3 a = aerodynamics(solution);
  program.report("standoff", a.standoff);
  program.report("stagnation_pressure", a.stagnation_pressure / gas.pressure(stream));
  for (const Point<3>& x : example::places_on(body, flags.at)) {
    program.report_item("wall_pressure",
                        gas.pressure(solution.wall(x).state) / gas.pressure(stream));
  }
  const std::array values{a.axial_force, a.normal_force,    a.side_force,     a.drag,
                          a.lift,        a.pitching_moment, a.rolling_moment, a.yawing_moment};
  for (std::size_t i = 0; i < loads.size(); ++i) {
    program.report(loads.at(i).first, values.at(i));
  }
  program.report("enthalpy_error", example::enthalpy_error(solution, stream, Side::downstream));
  program.report("unknowns", solution.n_unknowns());
  if (program.writes()) {
    write_vtu(program.file("field.vtu"), solution);
    write_wall_vtu(program.file("wall.vtu"), solution);
    write_fronts_vtu(program.file("fronts.vtu"), solution);
    save_checkpoint(program.file("solution.xdg"), solution);
  }
}

template <std::copy_constructible Fitter, Equations Gas>
void report_derivatives(example::Program& program, const Fitter& fitter,
                        const ProblemFamily<Gas>& family, const std::vector<double>& angles,
                        const Solution<Gas>& solution) {
  const std::vector outputs(fitter.outputs.begin() + 1, fitter.outputs.begin() + 1 + loads.size());
  const auto slopes = fitter.sensitivities(family, angles, solution, outputs);
  example::Object fields;
  for (std::size_t i = 0; i < loads.size(); ++i) {
    fields.emplace_back(loads.at(i).first + std::string("_by_incidence"),
                        example::json(slopes[i][0]));
    fields.emplace_back(loads.at(i).first + std::string("_by_sideslip"),
                        example::json(slopes[i][1]));
  }
  program.report_object("derivatives", fields);
}

template <Equations Gas>
Summary solve(example::Program& program, const Flags& flags, const Gas& gas,
              const State<Gas>& stream) {
  const ProblemFamily<Gas> family = family_of(flags, gas, stream);
  const std::vector angles{flags.incidence, flags.sideslip};
  const Problem<Gas> problem = family(angles);
  const auto entries = entries_of(flags, problem.body, gas, stream);
  return example::with_degree<1, 6>(order_of(program), [&]<int P>() {
    const ShockFitter<P, example::Flux<Gas>> fitter{.options = {.threads = flags.threads,
                                                                .accuracy = program.accuracy,
                                                                .hold_grid = flags.hold_grid,
                                                                .max_seconds = program.max_seconds,
                                                                .communicator = flags.communicator},
                                                    .observer = program.progress(),
                                                    .outputs = example::outputs_of(entries)};
    const Result<Gas> result = fitter.fit(problem);
    example::report_errors(program, fitter, problem, result, entries);
    report(program, flags, problem.body, result.solution, stream);
    if (flags.derivatives && result.summary.succeeded()) {
      report_derivatives(program, fitter, family, angles, result.solution);
    }
    return result.summary;
  });
}

Summary solve(example::Program& program, const Flags& flags) {
  if (flags.gas.speed && program.given("--mach")) {
    throw InputError("both --speed and --mach are given; leave one out");
  }
  if (flags.gas.model == "reacting") {
    throw InputError(
        "--gas is reacting, which this program does not hold; give equilibrium or frozen");
  }
  const example::HotGas<3> hot{flags.gas.inert(program.gamma)};
  if (flags.gas.model != "ideal") {
    return solve(program, flags, hot, flags.gas.stream(hot, flags.mach));
  }
  const Euler<3> gas{program.gamma};
  const double mach = flags.gas.speed ? hot.mach(flags.gas.stream(hot, 0)) : flags.mach;
  return solve(program, flags, gas, gas.state(gas.gamma, {mach, 0, 0}, 1));
}

}  // namespace

int example::run_solid_program(int argc, char** argv, const Communicator& communicator,
                               int n_ranks) {
  example::Program program("Fits the bow shock ahead of a 3D body", 3);
  program.steady();
  Flags flags;
  flags.communicator = communicator;
  flags.body.add_to(program);
  program.flag("--mach", flags.mach, "Free-stream Mach number");
  flags.gas.add_to(program);
  program.flag("--incidence", flags.incidence, "In degrees; the stream comes from below");
  program.flag("--sideslip", flags.sideslip, "In degrees; the stream comes from the left");
  program.flag("--at", flags.at, 0, "y,z,y,z: points of the forebody's wall, in the body's axes");
  program.flag("--spacing", flags.spacing, "Cell size; by default an eighth of the mean diameter");
  program.flag("--hold-grid", flags.hold_grid, "Never refine, as for a convergence study");
  program.flag("--whole", flags.whole, "Use no plane of symmetry");
  program.flag("--derivatives", flags.derivatives, "Of the loads by both angles, per degree");
  program.flag("--threads", flags.threads, "OpenMP threads");
  return program.run(argc, argv, [&] {
    Summary summary;
    communicator.alike([&] { summary = solve(program, flags); });
    if (n_ranks > 0) {
      program.report("ranks", n_ranks);
    }
    program.report("linear_iterations",
                   std::transform_reduce(summary.history.begin(), summary.history.end(), 0,
                                         std::plus<>(), std::mem_fn(&Record::linear_iterations)));
    return summary;
  });
}
