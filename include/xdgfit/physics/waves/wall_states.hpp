// The gas at a wall: as the wall's flux sees it, and at rest.
#pragma once

#include <cmath>

#include "xdgfit/physics/real_gas.hpp"

namespace XDGFIT_DETAIL {

/// A trace still flows through the wall by its error. This is the gas that the wall has stopped,
/// whose pressure is the one that the scheme's momentum feels. Loads from it converge faster.
template <Equations E>
State<E> state_on_wall([[maybe_unused]] const E& gas, const State<E>& u,
                       [[maybe_unused]] const Point<E::dimension>& normal) {
  if constexpr (Gasdynamic<E>) {
    if (usable(gas, u)) {
      const State<E> stopped = gas.shock(u, gas.reflect(u, normal), normal).behind;
      return usable(gas, stopped) ? stopped : u;
    }
  }
  return u;
}

/// The total pressure. A reacting gas is frozen on its way there.
template <int D>
double pressure_at_rest(const Euler<D>& gas, const State<Euler<D>>& u) {
  const double heating = 1 + (gas.gamma - 1) / 2 * std::pow(gas.mach(u), 2);
  return gas.pressure(u) * std::pow(heating, gas.gamma / (gas.gamma - 1));
}

template <Real E, int D = E::dimension>
double pressure_at_rest(const E& gas, const State<E>& u) {
  const auto moving = parcel_of(gas.eos, matter_in<D>(u));
  const double total = moving.enthalpy() + dot(velocity_in<D>(u), velocity_in<D>(u)) / 2;
  return along_isentrope(gas.eos, moving, 1, [&](const auto& at) { return at.enthalpy() - total; })
      .pressure;
}

}  // namespace XDGFIT_DETAIL
