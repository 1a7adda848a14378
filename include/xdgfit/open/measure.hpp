// Error bars for the outputs of a flow that has been fitted.
#pragma once

#include <vector>

#include "xdgfit/open/frozen.hpp"
#include "xdgfit/outputs/usual_outputs.hpp"
#include "xdgfit/steady/errors/richer_step.hpp"

namespace XDGFIT_DETAIL {

template <Equations E>
std::vector<Measurement> measure_outputs(const Request<E>& request, const Solution<E>& solution) {
  // One Newton step says how far a flow is from a higher degree's only if it is nearly steady.
  constexpr double steady = 1e-2;
  const Deadline deadline(request.options.max_seconds);
  const auto frozen = freeze(request, solution);
  const Setup<E>& setup = frozen->setup;
  const Iterate<E::dimension>& at = frozen->at;
  Gauge<E> gauge(setup.model, setup.kernels, at);
  const List<Output<E>> outputs(request.outputs.empty() ? usual_outputs(gauge) : request.outputs);
  List<ErrorBar> bars;
  for (const Output<E>& output : outputs) {
    bars.push_back(unbounded(setup, at, output));
  }
  const Progress progress = frozen->progress_in(request.problem);
  frozen->setup.model.deadline = deadline;
  // After a failure the remaining bars stay infinite.
  fault_of(setup.model.ranks, [&] {
    const double memory = setup.memory.need(at.mesh().cells().n_cells(), at.mesh().n_all(),
                                            richer_degree<E::dimension>(at.degree()));
    if (!bars.empty() && frozen->system().evaluate(at).size < steady &&
        memory <= setup.memory.refinement_limit()) {
      RicherStep<E> step(setup, at, progress, BarRules::solve_tolerance);
      for (int k = 0; k < bars.count(); ++k) {
        step.bound(outputs[k], bars[k]);
      }
    }
  });
  std::vector<Measurement> measurements(bars.size());
  std::ranges::transform(bars, measurements.begin(), &ErrorBar::measurement);
  return measurements;
}

}  // namespace XDGFIT_DETAIL
