// Shocks, contacts and fans that move through a fixed 1D grid.
//   moving_shock --case riemann --order 2 --out results
//   moving_shock --case riemann --left 1,0,1000 --right 1,0,0.01 --time 0.012
//   moving_shock --case collision --walls --time 1
//   moving_shock --case sedov --dimension 3
#include <xdgfit/gases.hpp>

#include "moving/moving_cases.hpp"

using namespace xdgfit;

namespace {

struct Flags {
  std::string name = "bump";
  int cells = 100;
  int dimension = 2;
  std::optional<double> time;
  double mach = 3;
  double amplitude = 0.2;
  std::vector<double> left;
  std::vector<double> right;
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
    ShockFitter<P, example::Flux<E>, ShockSpeedIndicator, Rk4> fitter{.integrator = {flags.cfl}};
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
    write_paths_csv(program.file("paths.csv"), summary, true);
  }
  return summary;
}

std::vector<double> side(const std::string& name, const std::vector<double>& given,
                         const std::vector<double>& standard) {
  if (!given.empty() && given.size() != standard.size()) {
    throw InputError(name + " has " + std::to_string(given.size()) + " numbers; this case takes " +
                     std::to_string(standard.size()));
  }
  return given.empty() ? standard : given;
}

// By default, water at 10,000 bar bursts into air.
auto two_materials(const Flags& flags) {
  const auto l = side("--left", flags.left, {1000, 0, 1e9, 4.4, 6e8});
  const auto r = side("--right", flags.right, {50, 0, 1e5, 1.4, 0});
  const RealGas<1, TwoMaterials<StiffenedGas>> gas{{{l[3], l[4]}, {r[3], r[4]}}};
  const auto left = gas.state(l[0], l[1], l[2], {0});
  const auto right = gas.state(r[0], r[1], r[2], {1});
  const auto waves = gas.riemann(left, right, 1).waves();
  if (!std::isfinite(waves[1].left_speed)) {
    throw InputError("--left and --right part so fast that a vacuum opens; give closer velocities");
  }
  auto setup = example::riemann(gas, flags.cells, left, right);
  setup.end_time =
      std::min(setup.end_time, 0.45 / std::max(-waves[0].left_speed, waves[2].right_speed));
  return setup;
}

template <Equations E>
example::MovingCase<E> closed(example::MovingCase<E> setup, bool walls) {
  if (walls) {
    setup.problem.boundaries = {Boundary<E>::wall(), Boundary<E>::wall()};
    setup.exact = nullptr;
  }
  return setup;
}

example::MovingCase<Euler<1>> gas_case(const Euler<1>& gas, const Flags& flags) {
  if (flags.name == "riemann") {
    const auto l = side("--left", flags.left, {1, 0, 1});
    const auto r = side("--right", flags.right, {0.125, 0, 0.1});
    return example::riemann(gas, flags.cells, gas.state(l[0], l[1], l[2]),
                            gas.state(r[0], r[1], r[2]));
  }
  if (flags.name == "blast-waves" || flags.name == "piston") {
    return (flags.name == "piston" ? example::piston : example::blast_waves)(gas, flags.cells);
  }
  if (flags.name == "sedov" || flags.name == "noh") {
    return (flags.name == "noh" ? example::noh : example::sedov)(gas, flags.cells, flags.dimension);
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
  program.flag("--case", flags.name, "The flow; noh has gamma 5/3 unless it is given",
               {"bump", "burgers", "riemann", "collision", "shu-osher", "two-materials",
                "blast-waves", "steepening", "piston", "sedov", "noh"});
  program.flag("--cells", flags.cells, "Cells");
  program.flag("--dimension", flags.dimension,
               "1, 2 or 3 for a planar, cylindrical or spherical sedov or noh");
  program.flag("--time", flags.time, "End time; each case has its own default");
  program.flag("--mach", flags.mach, "The shock's Mach number, in bump, shu-osher and collision");
  program.flag("--amplitude", flags.amplitude, "Of the density ahead, in bump and shu-osher");
  program.flag("--left", flags.left, 0,
               "rho,u,p left of 0.5 in riemann; rho,u,p,gamma,p_inf in two-materials");
  program.flag("--right", flags.right, 0, "The same right of 0.5");
  program.flag("--walls", flags.walls, "Close both ends");
  program.flag("--reference", flags.reference, "A file with a density profile to compare with");
  program.flag("--cfl", flags.cfl, "Step size over its stability limit");
  return program.run(argc, argv, [&] {
    if (flags.name == "burgers" || flags.name == "steepening") {
      if (flags.walls) {
        throw InputError("--walls needs a gas; leave it out with --case " + flags.name);
      }
      return solve(program, flags,
                   (flags.name == "burgers" ? example::burgers : example::steepening)(flags.cells));
    }
    const Euler<1> gas{flags.name == "noh" && !program.given("--gamma") ? 5.0 / 3 : program.gamma};
    return flags.name == "two-materials"
               ? solve(program, flags, closed(two_materials(flags), flags.walls))
               : solve(program, flags, closed(gas_case(gas, flags), flags.walls));
  });
}
