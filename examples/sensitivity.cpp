// The derivatives of drag and stand-off by the adjoint, and with them the nose of least drag.
//   sensitivity --case cone --mach 3 --angle 15
//   sensitivity --case sphere --mach 8
//   sensitivity --case nose --optimise --out results
#include <Eigen/Cholesky>

#include "support/noses.hpp"

using namespace xdgfit;
using Gas = Euler<2>;
using Out = Output<Gas>;
using example::json;
using Numbers = std::vector<double>;

namespace {

struct Flags {
  std::string shape = "cone";
  double mach = 3;
  double angle = 15;
  bool optimise = false;
};

Problem<Gas> in_stream(const Gas& gas, const Body& body, double mach) {
  return body_in_stream(gas, body, gas.state(gas.gamma, {mach, 0}, 1), {.axisymmetric = true});
}

// The parameters are the Mach number, and the cone's half angle in degrees.
template <std::copy_constructible Fitter>
Result<Gas> differentiate(example::Program& program, const Flags& flags, Fitter fitter) {
  const auto family = [&](const Numbers& p) {
    const Body body = flags.shape == "cone"     ? Body::wedge({0, 0}, p[1] * example::degree, 1)
                      : flags.shape == "sphere" ? Body::circle({0, 0}, 1)
                                                : example::nose_of(example::first_nose);
    return in_stream({program.gamma}, body, p[0]);
  };
  const Numbers parameters{flags.mach, flags.angle};
  fitter.outputs = {Out::drag().named("drag_coefficient"), Out::standoff()};
  const Result<Gas> result = fitter.fit(family(parameters));
  example::Object slopes;
  if (result.summary.succeeded()) {
    const auto by = fitter.sensitivities(family, parameters, result.solution, fitter.outputs);
    slopes = {{"drag_by_mach", json(by[0][0])},
              {"drag_by_angle", flags.shape == "cone" ? json(by[0][1]) : "null"},
              {"standoff_by_mach", json(by[1][0])}};
  }
  program.report_object("derivatives", slopes);
  return result;
}

// The quasi-Newton method of Broyden, Fletcher, Goldfarb and Shanno. A step that raises the drag
// still teaches it the curvature.
template <std::copy_constructible Fitter>
Result<Gas> optimise(example::Program& program, const Flags& flags, Fitter fitter) {
  using Eigen::MatrixXd, Eigen::VectorXd;
  const auto family = [&](const Numbers& p) {
    return in_stream({program.gamma}, example::nose_of(p), flags.mach);
  };
  fitter.outputs = {Out::drag().named("drag_coefficient")};
  const auto gradient_at = [&](const Numbers& p, const Result<Gas>& fit) -> VectorXd {
    const Numbers slopes = fitter.sensitivities(family, p, fit.solution, fitter.outputs)[0];
    return VectorXd::Map(slopes.data(), std::ssize(slopes)) / fit.summary.outputs[0].value;
  };
  Numbers shape = example::first_nose;
  Result<Gas> best = fitter.fit(family(shape));
  if (!best.summary.succeeded()) {
    return best;
  }
  VectorXd gradient = gradient_at(shape, best);
  MatrixXd curvature = MatrixXd::Identity(gradient.size(), gradient.size());
  double reach = 0.05;
  for (int k = 0; k < 20; ++k) {
    VectorXd step = -curvature.ldlt().solve(gradient);
    if (-gradient.dot(step) < *fitter.options.accuracy) {
      break;
    }
    step *= std::min(1.0, reach / step.norm());
    Numbers trial = shape;
    VectorXd::Map(trial.data(), step.size()) += step;
    const Result<Gas> fit = fitter.fit(family(trial));
    if (!fit.summary.succeeded()) {
      reach = step.norm() / 2;
      continue;
    }
    const VectorXd change = gradient_at(trial, fit) - gradient;
    const VectorXd image = curvature * step;
    if (change.dot(step) > 0) {
      curvature += change * change.transpose() / change.dot(step) -
                   image * image.transpose() / image.dot(step);
    }
    if (fit.summary.outputs[0].value < best.summary.outputs[0].value) {
      std::tie(shape, best, gradient) = std::tuple(trial, fit, VectorXd(gradient + change));
    }
  }
  for (const auto& [name, body] : example::rival_noses()) {
    const Summary rival = fitter.fit(in_stream({program.gamma}, body, flags.mach)).summary;
    program.report(name, rival.succeeded() ? std::optional(rival.outputs[0].value) : std::nullopt);
    program.report_error(name, rival.succeeded() ? rival.outputs[0].error : HUGE_VAL);
  }
  example::write_noses(program, shape);
  return best;
}

}  // namespace

int main(int argc, char** argv) {
  example::Program program("Differentiates a body's drag and stand-off", 3);
  program.steady();
  Flags flags;
  program.flag("--case", flags.shape, "The body; a nose is 3 diameters long",
               {"cone", "sphere", "nose"});
  program.flag("--mach", flags.mach, "Free-stream Mach number");
  program.flag("--angle", flags.angle, "The cone's half angle in degrees");
  program.flag("--optimise", flags.optimise, "Find the nose of least drag");
  return program.run(argc, argv, [&] {
    if (flags.optimise && flags.shape != "nose" && program.given("--case")) {
      throw InputError("--case is " + flags.shape + "; --optimise is for the nose");
    }
    Options options = program.options();
    options.accuracy = program.accuracy.value_or(flags.optimise ? 3e-4 : 1e-6);
    const auto [solution, summary] = example::with_degree<1, 4>(program.order, [&]<int P>() {
      const ShockFitter<P, Godunov<Gas>> fitter{.options = options, .observer = program.progress()};
      return flags.optimise ? optimise(program, flags, fitter)
                            : differentiate(program, flags, fitter);
    });
    for (const auto& [name, value, error] : summary.outputs) {
      program.report(name, value);
      program.report_error(name, error);
    }
    example::write_results(program, solution);
    return summary;
  });
}
