// The bow shock ahead of a blunt body, from the body and the Mach number alone.
//   blunt_body
//   blunt_body --body sphere --mach 3 --out results
//   blunt_body --mach 5 --order 4 --from results/solution.xdg
#include "support/blunt_shapes.hpp"

using namespace xdgfit;
using Gas = Euler<2>;

namespace {

struct Flags {
  std::string body = "cylinder";
  double aspect = 1.5;
  double mach = 4;
  double spacing = 0.1;
  std::optional<double> guess;
  double incidence = 0;
  std::vector<double> offset{0, 0};
  std::vector<double> box;
  std::string from;
  int threads = 1;
};

Problem<Gas> make_problem(const Gas& gas, const Flags& flags, const example::BluntShape& shape,
                          const Point<2>& direction) {
  const auto outflow = Boundary<Gas>::supersonic_outflow();
  const double speed = normal_shock(gas, flags.mach, gas.gamma).upstream[1] / gas.gamma;
  const bool half = shape.symmetric && flags.incidence == 0;
  if (flags.body == "sphere" && !half) {
    throw InputError("--incidence is " + std::to_string(flags.incidence) +
                     "; a sphere is solved about its axis, so give 0");
  }
  Point<2> size = flags.body == "ci1" && flags.mach == 4 && half && gas.gamma == 1.4 && !flags.guess
                      ? Point<2>{2, 4}  // the workshop's domain
                      : example::roomy_box(shape, flags.mach, flags.guess.value_or(0));
  size[1] *= 1 + 2 * std::abs(direction[1]);
  size = flags.box.empty() ? size : Point<2>{flags.box[0], flags.box[1]};
  example::require_positive("the --box's width", size[0]);
  example::require_positive("the --box's height", size[1]);
  const double middle = shape.symmetric ? 0 : shape.nose[1];
  Problem<Gas> problem{
      .equations = gas,
      .grid = {example::lines(shape.outflow - size[0], shape.outflow, flags.spacing,
                              shape.outflow + flags.offset[0]),
               example::lines(half ? 0 : middle - size[1], middle + size[1], flags.spacing,
                              flags.offset[1])},
      .boundaries = {.right = outflow, .bottom = half ? Boundary<Gas>::wall() : Boundary<Gas>()},
      .upstream = gas.state(gas.gamma, speed * direction, 1),
      .body = shape.body,
      .axisymmetric = flags.body == "sphere"};
  if (flags.guess) {  // a parabola
    example::require_positive("--guess-standoff", *flags.guess);
    problem.front = [=, standoff = *flags.guess](const Point<2>& x) {
      const Point<2> offset = x - shape.nose;
      const double along = dot(offset, direction);
      return along + standoff -
             (dot(offset, offset) - along * along) / (3 * shape.half_width + 4 * standoff);
    };
  }
  return problem;
}

void report(example::Program& program, const Flags& flags, const Solution<Gas>& solution,
            const State<Gas>& stream, const example::BluntShape& shape, const Point<2>& direction) {
  const Gas& gas = solution.equations();
  const auto enthalpy_error = [&](std::optional<Side> side) {
    const Point<2> sums = solution.integrate(
        [&](const Point<2>&, const State<Gas>& u) {
          return Point<2>{std::pow(gas.total_enthalpy(u) / gas.total_enthalpy(stream) - 1, 2), 1};
        },
        side);
    return std::sqrt(sums[0] / sums[1]);
  };
  const bool half = solution.grid().domain().lower[1] == 0;
  const bool on_nose = half || flags.body == "cylinder";
  double stagnation =
      on_nose && solution.contains(shape.nose) ? gas.pressure(solution(shape.nose)) : 0;
  for (const auto& point : stagnation > 0 ? std::vector<WallPoint<Gas>>{} : solution.wall()) {
    stagnation = std::max(stagnation, gas.pressure(point.state));
  }
  const double frontal_area =
      (flags.body == "sphere" ? std::numbers::pi : shape.half_width) * (half ? 1 : 2);
  program.report("standoff", solution.standoff(shape.nose, -direction));
  program.report("stagnation_pressure", stagnation, pitot_pressure(gas, flags.mach));
  program.report("enthalpy_error", enthalpy_error(Side::downstream));
  program.report("enthalpy_error_domain", enthalpy_error({}));
  program.report("drag_coefficient", dot(solution.force(1), direction) /
                                         (gas.gamma / 2 * flags.mach * flags.mach * frontal_area));
  program.report("unknowns", solution.n_unknowns());
}

Summary solve(example::Program& program, const Flags& flags) {
  const Gas gas{program.gamma};
  if (!(std::abs(flags.incidence) < 60)) {
    throw InputError("--incidence is " + std::to_string(flags.incidence) +
                     "; give less than 60 degrees either way");
  }
  const Point<2> direction{std::cos(flags.incidence * example::degree),
                           std::sin(flags.incidence * example::degree)};
  const example::BluntShape shape = example::blunt_shape(flags.body, flags.aspect, direction);
  const Problem<Gas> problem = make_problem(gas, flags, shape, direction);
  const auto [solution, summary] = example::with_degree<1, 5>(program.order, [&]<int P>() {
    const ShockFitter<P, Godunov<Gas>> fitter{.options = {.threads = flags.threads},
                                              .observer = program.progress()};
    if (flags.from.empty()) {
      return fitter.fit(problem);
    }
    return is_checkpoint(flags.from) ? fitter.fit(problem, load_checkpoint(flags.from, gas))
                                     : fitter.fit(problem, read_flow(flags.from, gas).samples());
  });
  report(program, flags, solution, problem.upstream({}, 0), shape, direction);
  example::write_results(program, solution);
  return summary;
}

}  // namespace

int main(int argc, char** argv) {
  example::Program program("Fits the bow shock ahead of a blunt body", 3);
  Flags flags;
  program.flag("--body", flags.body,
               "cylinder, sphere, ellipse, ci1, or a file with the x, y points of a contour");
  program.flag("--aspect", flags.aspect, "The ellipse's semi-axis along the flow; 1 across");
  program.flag("--mach", flags.mach, "Free-stream Mach number");
  program.flag("--spacing", flags.spacing, "Cell size");
  program.flag("--guess-standoff", flags.guess, "First stand-off");
  program.flag("--incidence", flags.incidence,
               "The stream's angle in degrees; unless 0, both halves are solved");
  program.flag("--offset", flags.offset, 2, "dx,dy: shifts the grid lines");
  program.flag("--box", flags.box, 2,
               "width,height of the domain, from the body's widest point and its axis");
  program.flag("--from", flags.from, "A captured solution or a checkpoint to start from");
  program.flag("--threads", flags.threads, "OpenMP threads");
  return program.run(argc, argv, [&] { return solve(program, flags); });
}
