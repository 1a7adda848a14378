// The default indicator.
#pragma once

#include "xdgfit/indicators/indicator.hpp"

namespace xdgfit {

/// The speed of the shock in the Riemann problem between the two traces: zero for a steady shock,
/// and the front's velocity for a moving one.
struct ShockSpeedIndicator {
  /// The indicator.
  template <Equations E, Number T>
  T operator()(const FrontTrace<E, T>& at) const {
    return at.equations.shock(at.upstream, at.downstream, at.normal).speed;
  }
};

}  // namespace xdgfit
