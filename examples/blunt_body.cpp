// The bow shock ahead of a blunt body, from the body and the Mach number alone.
//   blunt_body
//   blunt_body --body sphere --mach 3 --out results
//   blunt_body --body profile.csv --axisymmetric --mach 8 --accuracy 1e-4
//   blunt_body --body sphere --gas equilibrium --speed 4680 --accuracy 1e-5
//   blunt_body --reynolds 1e4 --temperature 220 --wall-temperature 300 --at 0,30,60
//   blunt_body --mach 5 --order 4 --from results/solution.xdg
#include "support/blunt_shapes.hpp"
#include "support/heating.hpp"

using namespace xdgfit;

namespace {

struct Flags {
  std::string body = "cylinder";
  double aspect = 1.5;
  double angle = 15;
  double length = 4;
  bool axisymmetric = false;
  double mach = 4;
  std::optional<double> spacing;
  std::optional<double> guess;
  double incidence = 0;
  std::vector<double> offset{0, 0};
  std::vector<double> box;
  std::string from;
  bool hold_grid = false;
  ReadOptions reading;
  int threads = 1;
  example::GasFlags gas{"ideal"};
  double radius = 1;
  example::HeatingFlags heating;
};

// The library's own grid is only a start for refinement, so without --accuracy a finer one is laid
// over its box.
template <Equations Gas>
void lay_grid(const example::Program& program, const Flags& flags, Problem<Gas>& problem) {
  const Axis& across = problem.grid.axis(1);
  const bool of_unit_size = flags.body == "cylinder" || flags.body == "sphere" ||
                            flags.body == "ellipse" || flags.body == "ci1";
  const double own = across[1] - across[0];
  const double spacing = flags.spacing.value_or(
      program.accuracy || flags.heating ? own : (of_unit_size ? 0.1 : 0.4 * own));
  auto [lower, upper] = problem.grid.domain();
  const bool half = lower[1] == 0;
  std::vector<double> size = flags.box;
  if (flags.body == "ci1" && flags.mach == 4 && !flags.gas.speed && flags.gas.model == "ideal" &&
      half && program.gamma == 1.4 && !problem.axisymmetric && !flags.guess) {
    upper[0] = -0.025;  // the workshop's domain
    size = size.empty() ? std::vector<double>{2, 4} : size;
  }
  if (!size.empty()) {
    example::require_positive("the --box's width", size[0]);
    example::require_positive("the --box's height", size[1]);
    const double middle = half ? 0 : (lower[1] + upper[1]) / 2;
    lower = {upper[0] - size[0], half ? 0 : middle - size[1]};
    upper[1] = middle + size[1];
    problem.growing = false;
  } else if (flags.guess) {
    lower = lower - Point<2>{*flags.guess, half ? 0 : 2 * *flags.guess};
    upper[1] += 2 * *flags.guess;
  }
  problem.grid = {example::lines(lower[0], upper[0], spacing, upper[0] + flags.offset[0]),
                  example::lines(lower[1], upper[1], spacing, flags.offset[1])};
}

template <Equations Gas>
Problem<Gas> make_problem(const example::Program& program, const Flags& flags, const Gas& gas,
                          const State<Gas>& stream) {
  const Placement placement{flags.axisymmetric || flags.body == "sphere" ||
                                flags.body == "sphere-cone" || flags.body == "capsule",
                            flags.incidence * example::degree};
  if (placement.axisymmetric && flags.incidence != 0) {
    throw InputError("--incidence is " + std::to_string(flags.incidence) +
                     "; this body is solved about its axis, so give 0");
  }
  const example::BluntShape shape =
      example::blunt_shape(flags.body, flags.aspect, flags.angle, flags.length);
  Problem<Gas> problem = body_in_stream(gas, shape.body, stream, placement);
  if (flags.guess) {
    example::require_positive("--guess-standoff", *flags.guess);
    problem.front = example::parabola_ahead(shape, placement.incidence, *flags.guess);
  }
  lay_grid(program, flags, problem);
  if (flags.heating) {
    flags.heating.make_viscous(problem, stream, flags.gas, flags.radius);
  }
  return problem;
}

// An ideal gas is solved in units of the stream's pressure and speed of sound.
void report_nose(example::Program& program, const Flags& flags, const Euler<2>& gas,
                 const State<Euler<2>>& stream, const State<Euler<2>>& nose,
                 const Aerodynamics& loads) {
  std::optional<double> exact;
  if (loads.standoff > 0 &&
      !flags.heating) {  // behind an attached shock the gas never comes to rest
    exact = pitot_pressure(gas, gas.mach(stream));
  }
  program.report("stagnation_pressure", loads.stagnation_pressure, exact);
  program.report("stagnation_temperature",
                 flags.gas.temperature * std::pow(gas.sound_speed(nose), 2));
}

template <Equations Gas>
void report_nose(example::Program& program, const Flags& /*flags*/, const Gas& gas,
                 const State<Gas>& stream, const State<Gas>& nose, const Aerodynamics& loads) {
  program.report("stagnation_pressure", loads.stagnation_pressure / gas.pressure(stream));
  program.report("stagnation_temperature", gas.temperature(nose));
}

template <Equations Gas>
double energy_flux(const State<Gas>& stream) {
  return std::pow(stream[1], 3) / (2 * stream[0] * stream[0]);
}

template <Equations Gas>
void report(example::Program& program, const Flags& flags, const Solution<Gas>& solution,
            const State<Gas>& stream) {
  const Gas& gas = solution.equations();
  const Aerodynamics loads = solution.wall().empty() ? Aerodynamics{} : aerodynamics(solution);
  program.report("standoff", loads.standoff);
  const bool has_nose = !solution.wall().empty() && solution.contains(loads.stagnation_point);
  report_nose(program, flags, gas, stream,
              has_nose ? solution(loads.stagnation_point, Side::downstream) : State<Gas>{}, loads);
  program.report("enthalpy_error", example::enthalpy_error(solution, stream, Side::downstream));
  program.report("enthalpy_error_domain", example::enthalpy_error(solution, stream, {}));
  program.report("drag_coefficient", loads.drag);
  program.report("lift_coefficient", loads.lift);
  program.report("base_area", loads.base_area);
  if (flags.heating) {
    program.report("friction_drag_coefficient", loads.friction_drag);
    program.report("heat_load_coefficient", loads.heat_load / energy_flux<Gas>(stream));
  }
  program.report("unknowns", solution.n_unknowns());
}

template <Equations Gas>
std::vector<example::Keyed<Gas>> measured(const Gas& gas, const State<Gas>& stream,
                                          bool has_shock) {
  using Out = Output<Gas>;
  std::vector<example::Keyed<Gas>> entries{
      {"stagnation_pressure", Out::stagnation_pressure(), gas.pressure(stream)},
      {"drag_coefficient", Out::drag()},
      {"lift_coefficient", Out::lift()}};
  if (has_shock) {
    entries.insert(entries.begin(), {"standoff", Out::standoff()});
  }
  return entries;
}

// A viscous fit names its outputs, since the places on the wall are among them.
template <Equations Gas>
std::vector<example::Keyed<Gas>> heated(const Gas& gas, const State<Gas>& stream,
                                        const std::vector<Point<2>>& places) {
  using Out = Output<Gas>;
  std::vector<example::Keyed<Gas>> entries = measured(gas, stream, true);
  entries.push_back({"friction_drag_coefficient", Out::friction_drag()});
  entries.push_back({"heat_load_coefficient", Out::heat_load(), energy_flux<Gas>(stream)});
  std::ranges::copy(example::wall_entries<Gas>(places, stream), std::back_inserter(entries));
  return entries;
}

template <Equations Gas>
Summary solve(example::Program& program, const Flags& flags, const Gas& gas,
              const State<Gas>& stream) {
  const Problem<Gas> problem = make_problem(program, flags, gas, stream);
  const auto places = flags.heating ? flags.heating.places(problem.body) : std::vector<Point<2>>();
  auto entries = flags.heating ? heated(gas, stream, places) : std::vector<example::Keyed<Gas>>();
  const int order = flags.heating ? example::viscous_order(program) : program.order;
  const auto [solution, summary] = example::with_degree<1, 8>(order, [&]<int P>() {
    const ShockFitter<P, example::Flux<Gas>> fitter{.options = {.threads = flags.threads,
                                                                .accuracy = program.accuracy,
                                                                .hold_grid = flags.hold_grid,
                                                                .max_seconds = program.max_seconds},
                                                    .observer = program.progress(),
                                                    .outputs = example::outputs_of(entries)};
    Result<Gas> result =
        flags.from.empty() ? fitter.fit(problem)
        : is_checkpoint(flags.from)
            ? fitter.fit(problem, load_checkpoint(flags.from, gas))
            : fitter.fit(problem, read_flow(flags.from, gas, flags.reading).samples());
    if (!flags.heating) {
      entries = measured(gas, stream,
                         !result.solution.wall().empty() && aerodynamics(result.solution).standoff);
    }
    example::report_errors(program, fitter, problem, result, entries);
    return result;
  });
  report(program, flags, solution, stream);
  example::report_wall(program, solution, places, stream);
  example::write_results(program, solution);
  return summary;
}

Summary solve(example::Program& program, const Flags& flags) {
  if (flags.gas.speed && program.given("--mach")) {
    throw InputError("both --speed and --mach are given; leave one out");
  }
  example::require_positive("--radius", flags.radius);
  flags.heating.check(program, flags.gas);
  if (flags.gas.model == "reacting") {
    const example::ReactingAir<2> air{flags.gas.reacting(flags.radius)};
    return solve(program, flags, air, flags.gas.stream(air, flags.mach));
  }
  const example::HotGas<2> hot{flags.gas.inert(program.gamma)};
  if (flags.gas.model != "ideal") {
    return solve(program, flags, hot, flags.gas.stream(hot, flags.mach));
  }
  const Euler<2> gas{program.gamma};
  const double mach = flags.gas.speed ? hot.mach(flags.gas.stream(hot, 0)) : flags.mach;
  return solve(program, flags, gas, normal_shock(gas, mach, gas.gamma).upstream);
}

}  // namespace

int main(int argc, char** argv) {
  example::Program program("Fits the bow shock ahead of a blunt body", 3);
  program.steady();
  Flags flags;
  program.flag(
      "--body", flags.body,
      "cylinder, sphere, ellipse, sphere-cone, capsule, ci1, or a file with the points of an "
      "outline or a half profile");
  program.flag("--aspect", flags.aspect, "The ellipse's semi-axis along the flow; 1 across");
  program.flag("--angle", flags.angle, "The sphere-cone's half angle in degrees");
  program.flag("--length", flags.length, "The sphere-cone's length in nose radii");
  program.flag(
      "--axisymmetric", flags.axisymmetric,
      "The body turns about the x axis, as a sphere, a sphere-cone and a capsule always do");
  program.flag("--mach", flags.mach, "Free-stream Mach number");
  flags.gas.add_to(program);
  program.flag("--radius", flags.radius,
               "The body's unit of length in metres, for reactions and viscosity");
  flags.heating.add_to(program);
  program.flag("--spacing", flags.spacing, "Cell size; by default 0.1 for a body of size 1");
  program.flag("--hold-grid", flags.hold_grid, "Never refine, as for a convergence study");
  program.flag("--guess-standoff", flags.guess, "First stand-off");
  program.flag("--incidence", flags.incidence,
               "In degrees. The body is pitched nose up, and the stream stays along x");
  program.flag("--offset", flags.offset, 2, "dx,dy: shifts the grid lines");
  program.flag("--box", flags.box, 2, "width,height of the domain, from the outflow and the axis");
  program.flag("--from", flags.from, "A captured solution or a checkpoint to start from");
  program.flag("--columns", flags.reading.columns, "Names of that file's columns, with commas");
  program.flag("--gas-constant", flags.reading.gas_constant,
               "R in p = rho R T, if that file holds temperatures");
  program.flag("--threads", flags.threads, "OpenMP threads");
  return program.run(argc, argv, [&] { return solve(program, flags); });
}
