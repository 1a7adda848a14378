// Normal and oblique shocks in an ideal gas.
#pragma once

#include <cmath>
#include <numbers>

#include "xdgfit/core/roots.hpp"
#include "xdgfit/physics/euler.hpp"

namespace XDGFIT_DETAIL {

inline constexpr double degrees_per_radian = 180 / std::numbers::pi;

inline void require_supersonic(double mach) {
  require(mach > 1 && std::isfinite(mach), "the Mach number is ", mach,
          "; a shock needs a supersonic stream, so give a number above 1");
}

/// The angle by which a shock at `angle` to the stream turns it.
inline double deflection(double gamma, double mach, double angle) {
  return angle - std::atan(std::tan(angle) / compression(gamma, mach * std::sin(angle)));
}

inline double detachment_shock_angle(double gamma, double mach) {
  return find_minimum([&](double angle) { return -deflection(gamma, mach, angle); },
                      std::asin(1 / mach), std::numbers::pi / 2);
}

inline double largest_deflection(double gamma, double mach) {
  return deflection(gamma, mach, detachment_shock_angle(gamma, mach));
}

inline std::string detachment_message(double limit, double mach, double angle) {
  return message("the shock detaches above ", std::round(100 * limit * degrees_per_radian) / 100,
                 " degrees at Mach ", mach, ", and the surface turns the stream by ",
                 angle * degrees_per_radian,
                 " degrees; lower the angle, or fit the bow shock: give no guess, and a body whose "
                 "shoulder is inside the domain");
}

}  // namespace XDGFIT_DETAIL

namespace xdgfit {

/// The conserved states on the two sides of a standing shock.
template <int D>
struct NormalShock {
  State<Euler<D>> upstream;    ///< Supersonic.
  State<Euler<D>> downstream;  ///< Subsonic.
};

/// A standing shock in a stream along +x with the given upstream density and pressure.
/// Throws InputError unless the Mach number is above 1.
template <int D>
NormalShock<D> normal_shock(const Euler<D>& gas, double mach, double density = 1,
                            double pressure = 1) {
  detail::require_supersonic(mach);
  const Point<D> normal = detail::axis_vector<D>(0);
  const double speed = mach * gas.sound_speed(gas.state(density, {}, pressure));
  const auto upstream = gas.state(density, speed * normal, pressure);
  return {upstream, gas.behind_shock(upstream, normal)};
}

/// The weak shock on a wedge.
struct ObliqueShock {
  double angle = 0;           ///< Between shock and stream, in radians.
  double pressure_ratio = 0;  ///< Downstream over upstream.
};

/// The attached shock that turns a stream by `deflection` radians.
/// Throws InputError if the stream is subsonic or the shock detaches.
inline ObliqueShock oblique_shock(const Euler<2>& gas, double mach, double deflection) {
  gas.validate();
  detail::require_supersonic(mach);
  detail::require_positive("the deflection", deflection);
  if (const double limit = detail::largest_deflection(gas.gamma, mach); deflection > limit) {
    throw InputError(detail::detachment_message(limit, mach, deflection));
  }
  const double angle = detail::find_root(
      [&](double at) { return detail::deflection(gas.gamma, mach, at) - deflection; },
      std::asin(1 / mach), detail::detachment_shock_angle(gas.gamma, mach));
  return {angle, detail::pressure_rise(gas.gamma, mach * std::sin(angle))};
}

/// Stagnation pressure behind a normal shock over the upstream static pressure (Rayleigh).
template <int D>
double pitot_pressure(const Euler<D>& gas, double mach) {
  return gas.pressure(gas.stagnation(normal_shock(gas, mach).downstream));
}

}  // namespace xdgfit
