// Checks the adjoint's derivatives against central differences of converged fits.
#pragma once

#include "support/linearisations.hpp"

namespace flows {

/// `step` is relative to each parameter, and `tolerance` to each derivative.
template <class Fitter, class Family>
void check_against_fits(const Fitter& fitter, const Family& family, const Numbers& parameters,
                        double step, double tolerance) {
  const auto base = fitter.fit(family(parameters));
  REQUIRE_MESSAGE(base.summary.succeeded(), base.summary.message);
  const auto slopes = fitter.sensitivities(family, parameters, base.solution, fitter.outputs);
  // The fits to either side should keep the cells. Others would add their error over the step.
  Fitter lenient = fitter;
  if (fitter.options.accuracy) {
    lenient.options.accuracy = 3 * *fitter.options.accuracy;
  }
  for (std::size_t k = 0; k < parameters.size(); ++k) {
    const auto outputs_at = [&](double factor) {
      Numbers moved = parameters;
      moved[k] *= factor;
      const xdgfit::Summary summary = lenient.fit(family(moved), base.solution).summary;
      REQUIRE_MESSAGE(summary.succeeded(), summary.message);
      return summary.outputs;
    };
    const auto above = outputs_at(1 + step);
    const auto below = outputs_at(1 - step);
    for (std::size_t i = 0; i < slopes.size(); ++i) {
      const double expected = (above[i].value - below[i].value) / (2 * step * parameters[k]);
      // What round-off leaves of a derivative that vanishes.
      const double noise = 5e-7 * std::abs(above[i].value / parameters[k]);
      const double error = std::abs(slopes[i][k] - expected);
      MESSAGE(above[i].name, " by ", k, ": ", slopes[i][k], ", off by ", error);
      CHECK(error < std::max(tolerance * std::abs(expected), noise));
    }
  }
}

}  // namespace flows
