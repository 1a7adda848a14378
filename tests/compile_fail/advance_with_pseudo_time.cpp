// expect: needs an explicit integrator
#include <xdgfit/shock_fitter.hpp>

void run(const xdgfit::Problem<xdgfit::Euler<1>>& problem) {
  static_cast<void>(xdgfit::ShockFitter<2>{}.advance(problem, 1));
}
