// Shocks, contacts and fans that move through a fixed 1D grid.
//   moving_shock --case riemann --order 2 --out results
//   moving_shock --case riemann --left 1,0,1000 --right 1,0,0.01 --time 0.012
//   moving_shock --case collision --walls --time 1
#include "support/moving_cases.hpp"

using namespace xdgfit;

namespace {

struct Flags {
  std::string name = "bump";
  int cells = 100;
  std::optional<double> time;
  double mach = 3;
  double amplitude = 0.2;
  std::vector<double> left{1, 0, 1};
  std::vector<double> right{0.125, 0, 0.1};
  bool walls = false;
  std::string reference;
  double cfl = Rk4{}.cfl;
};

// For the bump the mean error over the file's points, else the L1 integral.
template <Equations E>
double error_against_file(const Solution<E>& solution, const Flags& flags) {
  const auto columns = read_columns(flags.reference, {"x", "rho"});
  double sum = 0;
  int count = 0;
  for (std::size_t i = 0; i < columns[0].size(); ++i) {
    if (solution.contains(columns[0][i])) {
      sum += std::abs(solution(columns[0][i])[0] - columns[1][i]);
      ++count;
    }
  }
  if (count < 2) {
    throw InputError("--reference " + flags.reference +
                     " has no points in the domain; give a profile of this case");
  }
  const auto [low, high] = std::ranges::minmax(columns[0]);
  return flags.name == "bump" ? sum / count
                              : sum * (high - low) / static_cast<double>(columns[0].size() - 1);
}

template <Equations E>
Summary solve(example::Program& program, const Flags& flags, const example::MovingCase<E>& setup) {
  const double time = flags.time.value_or(setup.end_time);
  const auto [solution, summary] = example::with_degree<1, 4>(program.order, [&]<int P>() {
    ShockFitter<P, Godunov<E>, ShockSpeedIndicator, Rk4> fitter{.integrator = {flags.cfl}};
    example::record_series(program, fitter, 0, time);
    return fitter.advance(setup.problem, time);
  });
  example::report_fronts(program, solution);
  std::optional<double> error;
  if (!flags.reference.empty()) {
    error = error_against_file(solution, flags);
  } else if (setup.exact) {
    error = solution.integrate(
        [&](double x, const State<E>& u) { return std::abs(u[0] - setup.exact(x, time)); });
  }
  program.report("density_error", error);
  example::write_results(program, solution);
  if (program.writes()) {
    write_paths_csv(program.file("paths.csv"), summary);
  }
  return summary;
}

example::MovingCase<Euler<1>> gas_case(const Euler<1>& gas, const Flags& flags) {
  if (flags.name == "riemann") {
    const auto state = [&](const std::vector<double>& w) { return gas.state(w[0], w[1], w[2]); };
    return example::riemann(gas, flags.cells, state(flags.left), state(flags.right));
  }
  if (flags.name == "collision") {
    return example::collision(gas, flags.cells, flags.mach);
  }
  return (flags.name == "bump" ? example::bump : example::shu_osher)(gas, flags.cells, flags.mach,
                                                                     flags.amplitude);
}

}  // namespace

int main(int argc, char** argv) {
  example::Program program("Tracks moving fronts in 1D", 3);
  Flags flags;
  program.flag("--case", flags.name, "The flow",
               {"bump", "burgers", "riemann", "collision", "shu-osher"});
  program.flag("--cells", flags.cells, "Cells");
  program.flag("--time", flags.time, "End time; each case has its own default");
  program.flag("--mach", flags.mach, "The shock's Mach number, in bump, shu-osher and collision");
  program.flag("--amplitude", flags.amplitude, "Of the density ahead, in bump and shu-osher");
  program.flag("--left", flags.left, 3, "rho,u,p left of 0.5, in riemann");
  program.flag("--right", flags.right, 3, "rho,u,p right of 0.5, in riemann");
  program.flag("--walls", flags.walls, "Close both ends");
  program.flag("--reference", flags.reference, "A file with a density profile to compare with");
  program.flag("--cfl", flags.cfl, "Step size over its stability limit");
  return program.run(argc, argv, [&] {
    if (flags.name == "burgers") {
      if (flags.walls) {
        throw InputError("--walls needs a gas; leave it out with --case burgers");
      }
      return solve(program, flags, example::burgers(flags.cells));
    }
    auto setup = gas_case({program.gamma}, flags);
    if (flags.walls) {
      setup.problem.boundaries = {Boundary<Euler<1>>::wall(), Boundary<Euler<1>>::wall()};
      setup.exact = nullptr;
    }
    return solve(program, flags, setup);
  });
}
