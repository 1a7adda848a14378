// An airfoil in an unbounded stream, below or above Mach 1.
//   airfoil --mach 0.5 --incidence 2 --accuracy 1e-4
//   airfoil --mach 0.8 --incidence 1.25 --out results
//   airfoil --body rae2822.dat --mach 2
#include "support/results.hpp"

using namespace xdgfit;
using Gas = Euler<2>;

namespace {

// The section of the high-order workshops, whose trailing edge is closed.
Body naca0012() {
  constexpr int n = 200;
  std::vector<Point<2>> points{{0, 0}};
  for (int i = 1; i <= n; ++i) {
    const double root = std::sin(std::numbers::pi / 2 * i / n);
    const double x = root * root;
    const double y = 0.2969 * root - x * (0.126 + x * (0.3516 - x * (0.2843 - 0.1036 * x)));
    points.emplace_back(x, i < n ? 0.6 * y : 0);
    points.insert(points.begin(), {x, -points.back()[1]});
  }
  return Body::contour(points);
}

// With its nose at the origin, and a chord of 1.
Body section(const std::string& name) {
  if (name == "naca0012") {
    return naca0012();
  }
  std::vector<Point<2>> points;
  for (const auto& outline : read_contours(name)) {
    points.insert(points.end(), outline.begin(), outline.end());
  }
  const auto [nose, tail] = std::ranges::minmax(points, {}, [](const Point<2>& x) { return x[0]; });
  return read_body(name).placed(nose, 1 / (tail[0] - nose[0]), 0);
}

Summary solve(example::Program& program, const Body& body, double mach, double incidence) {
  example::require_positive("--mach", mach);
  const Gas gas{program.gamma};
  const Problem<Gas> problem =
      body_in_stream(gas, body, gas.state(gas.gamma, {mach, 0}, 1), {.incidence = incidence});
  const Point<2> quarter_chord{std::cos(incidence) / 4, -std::sin(incidence) / 4};
  const LoadReference chord{.area = 1, .length = 1, .centre = quarter_chord};
  const std::vector<example::Keyed<Gas>> entries{
      {"lift_coefficient", Output<Gas>::lift(chord)},
      {"drag_coefficient", Output<Gas>::drag(chord)},
      {"moment_coefficient", Output<Gas>::moment(chord)}};
  const auto [solution, summary] = example::with_degree<1, 4>(program.order, [&]<int P>() {
    const ShockFitter<P, Godunov<Gas>> fitter{.options = program.options(),
                                              .observer = program.progress(),
                                              .outputs = example::outputs_of(entries)};
    Result<Gas> result = fitter.fit(problem);
    example::report_errors(program, fitter, problem, result, entries);
    return result;
  });
  for (std::size_t i = 0; i < entries.size(); ++i) {
    const bool known = i < summary.outputs.size();
    program.report(entries[i].key, known ? std::optional(summary.outputs[i].value) : std::nullopt);
  }
  example::report_fronts(program, solution);
  program.report("unknowns", solution.n_unknowns());
  example::write_results(program, solution);
  return summary;
}

}  // namespace

int main(int argc, char** argv) {
  example::Program program("Finds the loads of an airfoil, and fits its shocks", 3);
  program.steady();
  std::string body = "naca0012";
  double mach = 0.8;
  double incidence = 0;
  program.flag("--body", body, "naca0012, or a file with the points of an outline");
  program.flag("--mach", mach, "Free-stream Mach number, below or above 1");
  program.flag("--incidence", incidence, "In degrees");
  return program.run(
      argc, argv, [&] { return solve(program, section(body), mach, incidence * example::degree); });
}
