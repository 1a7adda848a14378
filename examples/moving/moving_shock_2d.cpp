// One front that moves through a fixed 2D grid.
//   moving_shock_2d --out results
//   moving_shock_2d --case planar --angle 20 --spacing 0.1
#include "moving/bump_history.hpp"

using namespace xdgfit;
using Gas = Euler<2>;

namespace {

struct Case {
  Problem<Gas> problem;
  double end_time;
  std::function<double(const Point<2>&, double)> distance;  // from the reference front
};

Grid<2> square(double begin, double end, double spacing) {
  return {example::lines(begin, end, spacing, begin), example::lines(begin, end, spacing, begin)};
}

State<Gas> turned(const example::State1d& u, const Point<2>& direction) {
  return {u[0], u[1] * direction[0], u[1] * direction[1], u[2]};
}

// The flow ahead is prescribed. The boundaries take the reference flow.
Case make_case(const Gas& gas, const Grid<2>& grid, double begin, double end,
               const std::function<double(const Point<2>&, double)>& distance,
               const Field<Gas>& ahead, const Field<Gas>& behind) {
  const Field<Gas> flow = [=](const Point<2>& x, double t) {
    return distance(x, t) > 0 ? ahead(x, t) : behind(x, t);
  };
  return {{.equations = gas,
           .grid = grid,
           .boundaries = {flow, flow, flow, flow},
           .initial = flow,
           .front = [=](const Point<2>& x) { return distance(x, begin); },
           .upstream = ahead,
           .start_time = begin},
          end,
          distance};
}

Case planar(const Gas& gas, double spacing, const Point<2>& direction) {
  const auto behind = example::behind_moving_shock({gas.gamma}, 3, 1, gas.gamma);
  return make_case(
      gas, square(0, 1, spacing), 0, 0.25,
      [=](const Point<2>& x, double t) { return dot(x, direction) - 0.2 - 3 * t; },
      gas.state(gas.gamma, {}, 1), turned(behind, direction));
}

Case bump(const Gas& gas, double spacing, const Point<2>& direction, double end) {
  if (!(end >= 0.85 && end <= 2.2)) {
    throw InputError("--time is " + std::to_string(end) +
                     "; the bump runs from 0.85 to at most 2.2");
  }
  const auto history = std::make_shared<const example::BumpHistory>(Euler<1>{gas.gamma}, 0.85, end);
  const auto distance = [=](const Point<2>& x, double t) {
    return dot(x, direction) - history->position(t);
  };
  return make_case(
      gas, square(-1.5, 1.5, spacing), 0.85, end, distance,
      [=](const Point<2>& x) {
        return gas.state(example::bump_density(dot(x, direction), 0.2), {}, 1);
      },
      [=](const Point<2>& x, double t) {
        return turned(history->behind(-distance(x, t), t), direction);
      });
}

// Cold gas falls towards the origin at unit speed, and a circular shock runs out.
Case noh(const Gas& gas, double spacing) {
  const double g = gas.gamma;
  const double density = std::pow((g + 1) / (g - 1), 2);
  return make_case(
      gas, square(-1, 1, spacing), 0.6 / (g - 1), 1.6 / (g - 1),
      [=](const Point<2>& x, double t) { return norm(x) - (g - 1) / 2 * t; },
      [=](const Point<2>& x, double t) {
        return gas.state(1 + t / norm(x), (-1 / norm(x)) * x, 1e-12);
      },
      gas.state(density, {}, (g - 1) / 2 * density));
}

}  // namespace

int main(int argc, char** argv) {
  example::Program program("Tracks a moving shock in 2D", 3);
  std::string name = "noh";
  double spacing = 0.05;
  std::optional<double> time;
  double angle = 30;
  program.flag("--case", name, "The flow; noh has gamma 5/3 unless it is given",
               {"planar", "bump", "noh"});
  program.flag("--spacing", spacing, "Cell size");
  program.flag("--time", time, "End time; each case has its own default");
  program.flag("--angle", angle, "Of the shock's normal in degrees, in planar and bump");
  return program.run(argc, argv, [&] {
    const Gas gas{name == "noh" && !program.given("--gamma") ? 5.0 / 3 : program.gamma};
    gas.validate();
    const Point<2> direction{std::cos(angle * example::degree), std::sin(angle * example::degree)};
    const Case setup = name == "noh"
                           ? noh(gas, spacing)
                           : (name == "planar" ? planar(gas, spacing, direction)
                                               : bump(gas, spacing, direction, time.value_or(1.4)));
    const double end = time.value_or(setup.end_time);
    const auto [solution, summary] = example::with_degree<1, 4>(program.order, [&]<int P>() {
      ShockFitter<P, Godunov<Gas>, ShockSpeedIndicator, Rk4> fitter;
      example::record_series(program, fitter, setup.problem.start_time, end);
      return fitter.advance(setup.problem, end);
    });
    std::optional<double> error;
    for (const Front<2>& front : solution.fronts()) {
      for (const Point<2>& x : front.points) {
        error = std::max(error.value_or(0), std::abs(setup.distance(x, solution.time())));
      }
    }
    program.report("front_error", error);
    example::write_results(program, solution);
    return summary;
  });
}
