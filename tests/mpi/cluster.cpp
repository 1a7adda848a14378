// The manual's program. By Chebyshev collocation the drag is 0.8773008.
#include <xdgfit/petsc.hpp>

int main(int argc, char** argv) {
  using namespace xdgfit;
  PetscInitialize(&argc, &argv, nullptr, nullptr);
  const Euler<3> air;
  const auto problem = body_in_stream(air, Body3::sphere({}, 1), air.state(1.4, {8, 0, 0}, 1));
  ShockFitter<2, Godunov<Euler<3>>> fitter{.options = {.accuracy = 1e-2}};
  fitter.options.communicator = on_petsc(PETSC_COMM_WORLD);
  const auto [solution, summary] = fitter.fit(problem);
  PetscPrintf(PETSC_COMM_WORLD, "drag %g\n", aerodynamics(solution).drag);
  write_vtu("flow.pvtu", solution);
  return PetscFinalize() == 0 && summary.succeeded() ? 0 : 1;
}
