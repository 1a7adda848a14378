// Linearises a fitted bow shock, as a stability analysis, a coupled solver or an optimiser would.
//   linear_system
//   linear_system --mach 8 --spacing 0.1 --order 2
#include <Eigen/SparseCore>

#include "support/results.hpp"

using namespace xdgfit;
using Gas = Euler<2>;
using Eigen::VectorXd;

namespace {

// The derivative of the residual along v, by Richardson's extrapolation of central differences.
VectorXd differenced(const DiscreteSystem<Gas>& system, const VectorXd& v, double step) {
  const VectorXd z = VectorXd::Map(system.unknowns().data(), v.size());
  const auto central = [&](double h) -> VectorXd {
    return (system.residual(z + h * v) - system.residual(z - h * v)) / (2 * h);
  };
  return (4 * central(step / 2) - central(step)) / 3;
}

void report(example::Program& program, const DiscreteSystem<Gas>& system) {
  const Linearisation jacobian = system.linearise();
  const auto matrix = jacobian.to_sparse<Eigen::SparseMatrix<double>>();
  const auto n_flow = static_cast<Eigen::Index>(system.n_flow_unknowns());
  const VectorXd x = VectorXd::Random(matrix.rows());
  const VectorXd y = VectorXd::Random(matrix.rows());

  // The fronts' columns are checked by themselves, or the flow's would drown them.
  VectorXd flow = x;
  flow.tail(x.size() - n_flow).setZero();
  double jacobian_error = 0;
  for (const VectorXd& v : {flow, VectorXd(x - flow)}) {
    const VectorXd image = jacobian.apply(v);
    jacobian_error =
        std::max(jacobian_error, (differenced(system, v, 3e-6) - image).norm() / image.norm());
  }

  // (y, A x) = (A^T y, x), for A the matrix and its inverse.
  const auto mismatch = [&](const VectorXd& forward, const VectorXd& backward) {
    return std::abs(y.dot(forward) - backward.dot(x)) / (y.norm() * forward.norm());
  };
  const Linearisation adjoint = jacobian.transposed();
  const double transpose_error =
      std::max(mismatch(matrix * x, adjoint.apply(y)),
               mismatch(jacobian.solve(x).value(), adjoint.solve(y).value()));

  program.report("unknowns", system.size());
  program.report("front_unknowns", x.size() - n_flow);
  program.report("nonzeros", matrix.nonZeros());
  program.report("jacobian_error", jacobian_error);
  program.report("transpose_error", transpose_error);
}

}  // namespace

int main(int argc, char** argv) {
  example::Program program("Linearises the bow shock ahead of a cylinder", 3);
  program.steady();
  double mach = 4;
  double spacing = 0.2;
  program.flag("--mach", mach, "Free-stream Mach number");
  program.flag("--spacing", spacing, "Cell size; the radius is 1");
  return program.run(argc, argv, [&] {
    const Gas gas{program.gamma};
    Problem<Gas> problem =
        body_in_stream(gas, Body::circle({0, 0}, 1), normal_shock(gas, mach, gas.gamma).upstream);
    const auto [lower, upper] = problem.grid.domain();
    problem.grid = {example::lines(lower[0], upper[0], spacing, upper[0]),
                    example::lines(lower[1], upper[1], spacing)};
    return example::with_degree<1, 4>(program.order, [&]<int P>() {
      const ShockFitter<P, Godunov<Gas>> fitter{.options = program.options(),
                                                .observer = program.progress()};
      const auto [solution, summary] = fitter.fit(problem);
      if (summary.succeeded()) {
        report(program, fitter.discretise(problem, solution));
      }
      example::write_results(program, solution);
      return summary;
    });
  });
}
