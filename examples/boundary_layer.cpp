// Laminar heating and friction on a flat plate, a sharp cone, or a plate with a ramp at x = 1.
//   boundary_layer
//   boundary_layer --case cone --mach 6 --reynolds 1e6 --at 0.5,1 --accuracy 1e-3
//   boundary_layer --case corner --out results
#include "support/viscous_walls.hpp"

using namespace xdgfit;
using Gas = Euler<2>;

namespace {

struct Flags {
  std::string name = "plate";
  double mach = 3;
  double temperature = 220;
  double angle = 10;
  example::WallFlags wall{.at = {1}};
};

// The corner's are those of Carter's case (NASA TR R-385).
void set_defaults(const example::Program& program, Flags& flags) {
  const bool corner = flags.name == "corner";
  flags.wall.reynolds = flags.wall.reynolds.value_or(corner ? 16800 : 1e6);
  if (corner) {
    flags.temperature = program.given("--temperature") ? flags.temperature : 216.65;
    flags.wall.temperature = program.given("--wall-temperature") ? flags.wall.temperature : "606.7";
    flags.wall.at = program.given("--at") ? flags.wall.at : std::vector{0.5, 1.5};
  }
  for (const double x : flags.wall.at) {
    example::require_positive("a place of --at", x);
  }
  if (!(flags.angle > 0 && flags.angle < 60) || !(flags.mach > 1)) {
    throw InputError("--angle is " + example::json(flags.angle) + " and --mach " +
                     example::json(flags.mach) + "; give 0 to 60 degrees, and more than Mach 1");
  }
}

double height_at(const Flags& flags, double x) {
  const double run = flags.name == "plate" ? 0 : (flags.name == "cone" ? x : std::max(x - 1, 0.0));
  return run * std::tan(flags.angle * example::degree);
}

// A plate's leading edge is where its wall enters the domain. The waves leave through the top.
Problem<Gas> make_problem(const Flags& flags, const Gas& gas, const State<Gas>& stream) {
  // A bubble feels the exit until the pressure on the ramp has levelled off.
  const double length =
      std::max(1.2 * std::ranges::max(flags.wall.at), flags.name == "corner" ? 3.0 : 0);
  if (flags.name == "cone") {
    return body_in_stream(gas, Body::wedge({0, 0}, flags.angle * example::degree, length), stream,
                          {.axisymmetric = true});
  }
  const double end = 2 * length + 1;
  return {
      .equations = gas,
      .grid = {{0, length, 12}, {-0.01 * length, 0.5 * length + height_at(flags, length), 7}},
      .boundaries = {Boundary<Gas>::supersonic_inflow(stream), Boundary<Gas>::supersonic_outflow(),
                     Boundary<Gas>::wall(), Boundary<Gas>::open()},
      .initial = stream,
      .body = Body::contour(
          {{-end, 0}, {1, 0}, {end, height_at(flags, end)}, {end, -end}, {-end, -end}}, 0)};
}

Summary solve(example::Program& program, Flags flags) {
  set_defaults(program, flags);
  const Gas gas{program.gamma};
  const State<Gas> stream = gas.state(gas.gamma, {flags.mach, 0}, 1);
  Problem<Gas> problem = make_problem(flags, gas, stream);
  flags.wall.make_viscous(problem, stream, flags.temperature);
  std::vector<Point<2>> places;
  places.reserve(flags.wall.at.size());
  for (const double x : flags.wall.at) {
    places.emplace_back(x, height_at(flags, x));
  }
  std::vector<example::Keyed<Gas>> entries = example::wall_entries<Gas>(places, stream);
  const auto [solution, summary] =
      example::with_degree<2, 6>(example::viscous_order(program), [&]<int P>() {
        ShockFitter<P, Godunov<Gas>> fitter{.options = program.options(),
                                            .observer = program.progress()};
        fitter.outputs = example::outputs_of(entries);
        Result<Gas> result = fitter.fit(problem);
        // Only the flow says whether there is a bubble to refine for.
        if (result.summary.succeeded() && separation_bubble(result.solution)) {
          entries.push_back({"separation", Output<Gas>::separation()});
          entries.push_back({"reattachment", Output<Gas>::reattachment()});
          fitter.outputs = example::outputs_of(entries);
          result = example::fit_on(fitter, problem, result);
        }
        example::report_errors(program, fitter, problem, result, entries);
        return result;
      });
  example::report_wall(program, solution, places, stream);
  const auto bubble = separation_bubble(solution);
  program.report("separation", bubble ? std::optional(bubble->separation) : std::nullopt);
  program.report("reattachment", bubble ? std::optional(bubble->reattachment) : std::nullopt);
  program.report("unknowns", solution.n_unknowns());
  example::write_results(program, solution);
  return summary;
}

}  // namespace

int main(int argc, char** argv) {
  example::Program program("Laminar heating and friction on a plate, a cone or a ramp", 3);
  program.steady();
  Flags flags;
  program.flag("--case", flags.name, "The wall", {"plate", "cone", "corner"});
  program.flag("--mach", flags.mach, "Free-stream Mach number");
  program.flag("--temperature", flags.temperature, "Of the stream, in K");
  program.flag("--angle", flags.angle, "The cone's half angle or the ramp's angle, in degrees");
  flags.wall.add_to(program, "The x of the places to report, from the leading edge");
  return program.run(argc, argv, [&] { return solve(program, flags); });
}
