// The error that a nearly sonic throat leaves in a duct's flux. Choking puts a kink into each
// output, which no linearisation sees: a flow that should just choke may pass a little more, with
// no shock.
#pragma once

#include <algorithm>
#include <cmath>
#include <set>

#include "xdgfit/discrete/iterate.hpp"

namespace XDGFIT_DETAIL {

/// For each element, the share of the flux that may be in excess of the sonic one. No state carries
/// more than that, so the excess is at most the flux's own error, which `step` takes away, less the
/// room that the gas has left.
template <Equations E, int D = E::dimension>
List<double> choking_doubts(const E& equations, const Iterate<D>& at, const List<double>& step) {
  // The room over (1 - M)^2. An ideal gas has 2 / (gamma + 1).
  constexpr double room = 0.5;
  constexpr int n_samples = 32;  // the Mach number has a sharp peak in such a throat
  constexpr int n = E::n_variables;
  List<double> doubts(at.space->n_elements());
  if constexpr (D == 1) {
    // Where the gas has plainly choked, the adjoint sees that.
    std::set<int> choked_regions;
    for (int e = 0; e < doubts.count(); ++e) {
      if (mach_of(equations, mean_of<n>(at, e)) > 1) {
        choked_regions.insert(at.mesh().elements[e].region);
      }
    }
    for (int e = 0; e < doubts.count(); ++e) {
      if (choked_regions.contains(at.mesh().elements[e].region)) {
        continue;
      }
      const State<E> mean = mean_of<n>(at, e);
      const State<E> scale = signal_speed(equations, mean) * scale_of(equations, mean);
      double slowest = HUGE_VAL;
      double fastest = 0;
      double error = 0;
      for (int k = 0; k <= n_samples; ++k) {
        const Point<1> x = std::lerp(at.mesh().faces[e].from[0], at.mesh().faces[e + 1].from[0],
                                     1.0 * k / n_samples);
        const State<E> own = at.space->template evaluate<n>(at.u, e, x);
        const State<E> better = own - at.space->template evaluate<n>(step, e, x);
        if (usable(equations, own) && usable(equations, better)) {
          const Point<1> along(1);
          error = std::max(
              error,
              scaled_size(equations.flux(own, along) - equations.flux(better, along), scale));
          slowest = std::min(slowest, mach_of(equations, better));
          fastest = std::max(fastest, mach_of(equations, better));
        }
      }
      const double gap = std::max({slowest - 1, 1 - fastest, 0.0});
      doubts[e] = std::max(error - room * gap * gap, 0.0);
    }
  }
  return doubts;
}

}  // namespace XDGFIT_DETAIL
