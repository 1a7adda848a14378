// The paper's case: a standing shock in a duct, placed by pseudo-time-stepping.
//   normal_shock
//   normal_shock --indicator speed --start sharp --mach 20 --guess none
//   normal_shock --rows 3
#include "support/paper_figure.hpp"

using namespace xdgfit;

namespace {

struct Flags {
  double mach = 1.5;
  double shock = 0.55;
  std::string guess = "0.57";
  int cells = 10;
  int rows = 0;
  std::string indicator = "p0";
  std::string flux = "godunov";
  std::string start = "smooth";
  bool mirror = false;
  double time_step = 0.1;
  double smoothing = 1;
  std::string search = "bisection";
  std::string jacobian = "exact";
  int near_band = 1;
};

template <int D>
Problem<Euler<D>> make_problem(const example::Program& program, const Flags& flags) {
  const Euler<D> gas{program.gamma};
  auto [left, right] = normal_shock(gas, flags.mach);
  if (flags.mirror) {
    std::swap(left, right);
    left[1] = -left[1];
    right[1] = -right[1];
  }
  if (!(flags.shock > 0 && flags.shock < 1)) {
    throw InputError("--shock is " + std::to_string(flags.shock) +
                     "; give a position between 0 and 1");
  }
  const auto grid = [&]() -> Grid<D> {
    if constexpr (D == 1) {
      return {0, 1, flags.cells};
    } else {
      return {{0, 1, flags.cells}, {0, 1.0 * flags.rows / flags.cells, flags.rows}};
    }
  };
  const auto wall = Boundary<Euler<D>>::wall();
  Problem<Euler<D>> problem{
      gas, grid(), {left, right, wall, wall}, sharp_jump(left, right, flags.shock)};
  if (flags.start == "smooth") {
    problem.initial =
        smoothed_jump(left, right, flags.shock, 1.0 / flags.cells, program.order, flags.smoothing);
  }
  if (const auto guess = example::position_or_none("--guess", flags.guess)) {
    if constexpr (D == 1) {
      problem.front = *guess;
    } else {
      problem.front = FrontGuess<2>::through({{*guess, 0}, {*guess, 1}});
    }
  } else if (D == 2 && flags.indicator != "speed") {
    throw InputError("--guess is none; with --rows give a position, or use --indicator speed");
  }
  return problem;
}

template <int P, NumericalFlux Flux, std::default_initializable Indicator,
          std::copy_constructible Integrator>
Summary solve(example::Program& program, const Flags& flags, Integrator integrator) {
  const auto problem = make_problem<Flux::Equations::dimension>(program, flags);
  ShockFitter<P, Flux, Indicator, Integrator> fitter{.integrator = integrator,
                                                     .options = program.options()};
  fitter.options.search = flags.search == "secant" ? Search::secant : Search::bisection;
  fitter.options.jacobian =
      flags.jacobian == "exact" ? JacobianMethod::exact : JacobianMethod::finite_differences;
  fitter.options.near_band = flags.near_band;
  fitter.observer = example::figure_observer<typename Flux::Equations>(program);
  const auto result = fitter.fit(problem);
  example::report_standing_shock(program, result.solution, result.summary, flags.mach, flags.shock);
  example::report_errors(program, fitter, problem, result,
                         example::position_entry(result.solution));
  return result.summary;
}

template <int P, NumericalFlux Flux>
Summary choose_indicator(example::Program& program, const Flags& flags) {
  const ImplicitEuler paper{flags.time_step};
  if (flags.indicator == "speed") {
    return solve<P, Flux, ShockSpeedIndicator>(program, flags, PseudoTransient{});
  }
  if (flags.indicator == "p0") {
    return solve<P, Flux, P0Indicator>(program, flags, paper);
  }
  if (flags.indicator == "p0-background") {
    return solve<P, Flux, BackgroundP0Indicator>(program, flags, paper);
  }
  return flags.indicator == "mass" ? solve<P, Flux, MassIndicator>(program, flags, paper)
                                   : solve<P, Flux, MomentumIndicator>(program, flags, paper);
}

Summary choose_flux(example::Program& program, const Flags& flags) {
  using Gas = Euler<1>;
  if (flags.flux == "godunov" && flags.rows == 0) {
    return example::with_degree<0, 6>(
        program.order, [&]<int P>() { return choose_indicator<P, Godunov<Gas>>(program, flags); });
  }
  if (program.order != 2 || (flags.flux != "godunov" && flags.rows != 0)) {
    throw InputError("--order " + std::to_string(program.order) +
                     " with these flags is not compiled in; there are: godunov at "
                     "degrees 0 to 6, every flux at degree 2, and --rows with godunov at degree 2");
  }
  if (flags.rows != 0) {
    return choose_indicator<2, Godunov<Euler<2>>>(program, flags);
  }
  if (flags.flux == "hllc") {
    return choose_indicator<2, Hllc<Gas>>(program, flags);
  }
  return flags.flux == "roe" ? choose_indicator<2, Roe<Gas>>(program, flags)
                             : choose_indicator<2, Rusanov<Gas>>(program, flags);
}

}  // namespace

int main(int argc, char** argv) {
  example::Program program("Fits a standing shock in a duct", 2);
  program.steady();
  Flags flags;
  program.flag("--mach", flags.mach, "Upstream Mach number");
  program.flag("--shock", flags.shock, "Centre of the initial jump");
  program.flag("--guess", flags.guess, "First position of the front, or none");
  program.flag("--cells", flags.cells, "Cells along the duct");
  program.flag("--rows", flags.rows, "Rows of cells in a pseudo-2D run");
  program.flag("--indicator", flags.indicator, "Indicator",
               {"p0", "p0-background", "mass", "momentum", "speed"});
  program.flag("--flux", flags.flux, "Numerical flux", {"godunov", "hllc", "roe", "rusanov"});
  program.flag("--start", flags.start, "Initial jump", {"smooth", "sharp"});
  program.flag("--mirror", flags.mirror, "Flow from the right");
  program.flag("--time-step", flags.time_step, "Implicit Euler's step");
  program.flag("--smoothing", flags.smoothing, "Factor on the smoothed start's width");
  program.flag("--near-band", flags.near_band, "Width of the near band in cells");
  program.flag("--search", flags.search, "Bracketing method", {"bisection", "secant"});
  program.flag("--jacobian", flags.jacobian, "Newton's matrix", {"exact", "differences"});
  return program.run(argc, argv, [&] { return choose_flux(program, flags); });
}
