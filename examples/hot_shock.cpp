// A standing shock in hot air, and the state at a distance behind it.
//   hot_shock --gas equilibrium --speed 4680 --pressure 20000 --temperature 296
//   hot_shock --gas reacting --speed 4825 --pressure 666 --temperature 293 --at 1e-4 --out results
#include "support/hot_gases.hpp"

using namespace xdgfit;

namespace {

// Lengths are in units of the distance asked for. The duct holds the shock at any place, so the
// mass that it starts with decides where.
template <Equations Gas>
Problem<Gas> duct(const Gas& gas, const State<Gas>& stream, int cells) {
  const auto exit = [=, flow = gas.flux(stream, Point<1>(1))](const BoundaryPoint<Gas>& at) {
    Primitive<1> outside = gas.primitive(at.interior);
    outside.pressure = flow[1] - flow[0] * outside.velocity[0];  // it keeps the stream's momentum
    return gas.conserved(outside, gas.fractions(at.interior));
  };
  return {gas,
          {-1, 4, cells},
          {Boundary<Gas>::supersonic_inflow(stream), Boundary<Gas>::custom(exit)},
          sharp_jump(stream, gas.behind_shock(stream, 1), 0.1)};
}

template <Equations Gas>
Summary solve(example::Program& program, const example::GasFlags& flags, const Gas& gas,
              int cells) {
  const Problem<Gas> problem = duct(gas, flags.stream(gas, 1), cells);
  double x = 0;
  auto [solution, summary] = example::with_degree<1, 6>(program.order, [&]<int P>() {
    const ShockFitter<P, Hllc<Gas>> fitter{.options = {.accuracy = program.accuracy.value_or(1e-7),
                                                       .max_seconds = program.max_seconds},
                                           .observer = program.progress()};
    Result<Gas> result = fitter.fit(problem);
    x = example::front_position(result.solution).value_or(HUGE_VAL) + 1;
    if (result.solution.contains(x)) {
      example::report_errors(
          program, fitter, problem, result,
          {{"pressure", Output<Gas>::at(x, [&](const State<Gas>& u) { return gas.pressure(u); })},
           {"temperature",
            Output<Gas>::at(x, [&](const State<Gas>& u) { return gas.temperature(u); })},
           {"density", Output<Gas>::at(x, [](const State<Gas>& u) { return u[0]; })}});
    }
    return result;
  });
  if (summary.succeeded() && !solution.contains(x)) {
    summary.status = Status::front_left_domain;
    summary.message =
        "the shock stands too near the exit to read the gas behind it; give a smaller --at";
  }
  if (summary.succeeded()) {
    const State<Gas> u = solution(x);
    program.report("pressure", gas.pressure(u));
    program.report("temperature", gas.temperature(u));
    program.report("density", u[0]);
    try {
      program.report("total_pressure", total_pressure_of(gas, u));
    } catch (const InputError&) {  // at rest the gas would be beyond its range
      program.report("total_pressure", std::nullopt);
    }
    example::Object shares;
    for (const double share : gas.mass_fractions(u)) {
      shares.emplace_back(gas.species()[shares.size()], example::json(share));
    }
    program.report_object("mass_fractions", shares);
  }
  example::write_results(program, solution);
  return summary;
}

}  // namespace

int main(int argc, char** argv) {
  example::Program program("Fits a standing shock in hot air", 4);
  program.steady();
  example::GasFlags flags{"equilibrium", 4680};
  flags.add_to(program);
  double distance = 1e-3;
  int cells = 10;
  program.flag("--at", distance, "Metres behind the shock; the unit of length in the files");
  program.flag("--cells", cells, "Cells before refinement");
  return program.run(argc, argv, [&] {
    example::require_positive("--at", distance);
    return flags.model == "reacting"
               ? solve(program, flags, example::ReactingAir<1>{flags.reacting(distance)}, cells)
               : solve(program, flags, example::HotGas<1>{flags.inert(program.gamma)}, cells);
  });
}
