// Standing shocks of any gas, from the members that all equations with walls have.
#pragma once

#include <algorithm>

#include "xdgfit/physics/real_gas.hpp"
#include "xdgfit/physics/waves/conical_flow.hpp"

namespace XDGFIT_DETAIL {

template <class E>
concept Reflecting =
    Equations<E> && requires(const E& e, const State<E>& u, const Point<E::dimension>& n) {
      { e.reflect(u, n) } -> std::same_as<State<E>>;
    };

/// The state behind a standing shock whose unit normal points downstream; the same state if it
/// does not cross that fast enough.
template <Reflecting E>
State<E> standing_shock(const E& equations, const State<E>& upstream,
                        const Point<E::dimension>& normal) {
  if constexpr (Gasdynamic<E>) {
    return equations.behind_shock(upstream, normal);
  } else {
    // Gas that meets itself is swept downstream; gas that meets its mirror image sends a shock
    // upstream. Between the two the shock stands.
    const State<E> change = equations.reflect(upstream, normal) - upstream;
    const auto shock = [&](double share) {
      return equations.shock(upstream, upstream + share * change, normal);
    };
    const double slowest = equations.wave_speeds(upstream, normal).slowest;
    const double stopped = shock(1).speed;
    if (!(slowest > 0 && stopped < 0)) {
      return upstream;
    }
    return shock(
               find_root([&](double share) { return shock(share).speed; }, 0, slowest, 1, stopped))
        .behind;
  }
}

/// The attached shocks of the ideal gas whose normal shock compresses the stream as much.
template <Reflecting E>
AttachedShocks attached_shocks(const E& equations, const State<E>& stream, bool conical) {
  const double mach = mach_of(equations, stream);
  if constexpr (IdealGas<E>) {
    return {equations.gamma, mach, conical};
  } else {
    constexpr double least_gamma = 1.001;  // an isothermal gas has 1, where the formulas fail
    const double ratio =
        standing_shock(equations, stream, heading(equations, stream))[0] / stream[0];
    const double gamma = (ratio + 1 - 2 * ratio / (mach * mach)) / (ratio - 1);
    return {std::isfinite(gamma) ? std::max(gamma, least_gamma) : least_gamma, mach, conical};
  }
}

}  // namespace XDGFIT_DETAIL
