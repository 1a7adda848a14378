// The Euler equations of an ideal gas.
#pragma once

#include <algorithm>
#include <cmath>
#include <string>

#include "xdgfit/physics/riemann.hpp"

namespace XDGFIT_DETAIL {

/// The ratio of densities across a shock.
inline double compression(double gamma, double mach) {
  return (gamma + 1) * mach * mach / (2 + (gamma - 1) * mach * mach);
}

/// The ratio of pressures across a shock.
inline double pressure_rise(double gamma, double mach) {
  return 1 + 2 * gamma / (gamma + 1) * (mach * mach - 1);
}

}  // namespace XDGFIT_DETAIL

namespace xdgfit {

/// The Euler equations in D dimensions. A state is (density, momentum, total energy) per volume,
/// in any consistent units.
template <int D>
  requires(D >= 1 && D <= 3)
struct Euler {
  static constexpr int dimension = D;        ///< Space dimension.
  static constexpr int n_variables = D + 2;  ///< Size of a state.

  double gamma = 1.4;  ///< Ratio of specific heats, above 1.
  /// R in p = rho R T; by default air's, in SI units. Only viscous flow has a temperature.
  double gas_constant = 287.05;

  /// Throws InputError unless gamma is above 1.
  void validate() const {
    detail::require(gamma > 1 && std::isfinite(gamma), "gamma is ", gamma,
                    "; give a ratio of specific heats above 1, such as 1.4 for air");
  }

  /// The conserved state. Throws InputError unless density and pressure are positive, and the
  /// pressure shows in the total energy.
  [[nodiscard]] Vector<double, D + 2> state(double density, const Point<D>& velocity,
                                            double pressure) const {
    validate();
    detail::require_positive("density", density);
    detail::require_positive("pressure", pressure);
    detail::require(detail::finite(velocity), "velocity is ", velocity, "; give finite numbers");
    const Vector<double, D + 2> u = conserved(Primitive<D>{density, velocity, pressure});
    if (!admissible(u)) {
      detail::refuse("the pressure ", pressure, " is lost in the round-off of the energy ",
                     u[D + 1], "; give at least ", 1e-13 * u[D + 1]);
    }
    return u;
  }

  /// The conserved state, unchecked.
  template <Number T>
  [[nodiscard]] XDGFIT_INLINE Vector<T, D + 2> conserved(const Primitive<D, T>& w) const {
    return detail::conserved(gamma, w);
  }

  /// Density, velocity and pressure.
  template <Number T>
  [[nodiscard]] XDGFIT_INLINE Primitive<D, T> primitive(const Vector<T, D + 2>& u) const {
    const T volume = T(1.0) / u[0];
    Vector<T, D> momentum;
    XDGFIT_UNROLL
    for (int d = 0; d < D; ++d) {
      momentum[d] = u[1 + d];
    }
    const Vector<T, D> velocity = volume * momentum;
    return {u[0], velocity, (gamma - 1) * (u[D + 1] - 0.5 * dot(momentum, velocity))};
  }

  /// Static pressure.
  template <Number T>
  [[nodiscard]] XDGFIT_INLINE T pressure(const Vector<T, D + 2>& u) const {
    return primitive(u).pressure;
  }

  /// Speed of sound.
  template <Number T>
  [[nodiscard]] XDGFIT_INLINE T sound_speed(const Vector<T, D + 2>& u) const {
    return math::sqrt(gamma * pressure(u) * (T(1.0) / u[0]));
  }

  /// Speed over the speed of sound.
  template <Number T>
  [[nodiscard]] T mach(const Vector<T, D + 2>& u) const {
    return norm(primitive(u).velocity) / sound_speed(u);
  }

  /// Total enthalpy per mass. It is constant in steady flow from a uniform stream.
  template <Number T>
  [[nodiscard]] T total_enthalpy(const Vector<T, D + 2>& u) const {
    return (u[D + 1] + pressure(u)) / u[0];
  }

  /// The state behind a standing shock whose unit normal points downstream; the same state if it
  /// does not cross that faster than sound.
  [[nodiscard]] Vector<double, D + 2> behind_shock(const Vector<double, D + 2>& u,
                                                   const Point<D>& normal) const {
    const Primitive<D> w = primitive(u);
    const double along = dot(w.velocity, normal);
    const double normal_mach = std::max(1.0, along / sound_speed(u));
    const double ratio = detail::compression(gamma, normal_mach);
    return conserved(Primitive<D>{w.density * ratio,
                                  w.velocity + (along * (1 / ratio - 1)) * normal,
                                  w.pressure * detail::pressure_rise(gamma, normal_mach)});
  }

  /// The gas brought to rest without loss.
  [[nodiscard]] Vector<double, D + 2> stagnation(const Vector<double, D + 2>& u) const {
    const double heating = 1 + (gamma - 1) / 2 * mach(u) * mach(u);
    const double ratio = std::pow(heating, 1 / (gamma - 1));
    return conserved(Primitive<D>{u[0] * ratio, {}, pressure(u) * ratio * heating});
  }

  /// The physical flux along a normal.
  template <Number T>
  [[nodiscard]] XDGFIT_INLINE Vector<T, D + 2> flux(const Vector<T, D + 2>& u,
                                                    const Vector<T, D>& normal) const {
    return detail::gas_flux(u, primitive(u), normal);
  }

  /// The flux through a wall at rest: pressure alone.
  template <Number T>
  [[nodiscard]] Vector<T, D + 2> wall_flux(const Vector<T, D + 2>& u,
                                           const Vector<T, D>& normal) const {
    const T p = pressure(u);
    Vector<T, D + 2> result;
    for (int d = 0; d < D; ++d) {
      result[1 + d] = p * normal[d];
    }
    return result;
  }

  /// u - a and u + a along a unit normal.
  template <Number T>
  [[nodiscard]] XDGFIT_INLINE WaveSpeeds<T> wave_speeds(const Vector<T, D + 2>& u,
                                                        const Vector<T, D>& normal) const {
    const T along = dot(primitive(u).velocity, normal);
    const T a = sound_speed(u);
    return {along - a, along + a};
  }

  /// The exact Riemann solution, with `left` behind the unit normal.
  template <Number T>
  [[nodiscard]] XDGFIT_INLINE RiemannSolution<D, T> riemann(const Vector<T, D + 2>& left,
                                                            const Vector<T, D + 2>& right,
                                                            const Vector<T, D>& normal,
                                                            int max_iterations = 50) const {
    return {gamma, primitive(left), primitive(right), normal, max_iterations};
  }

  /// The wave that runs into `upstream`; the unit normal points downstream.
  template <Number T>
  [[nodiscard]] Shock<T, D + 2> shock(const Vector<T, D + 2>& upstream,
                                      const Vector<T, D + 2>& downstream,
                                      const Vector<T, D>& normal) const {
    return riemann(upstream, downstream, normal).left_wave();
  }

  /// Whether density and pressure are positive.
  [[nodiscard]] bool admissible(const Vector<double, D + 2>& u) const {
    return u[0] > 0 && pressure(u) > 0;
  }

  /// The mirror image of a state in a wall with the given unit normal.
  [[nodiscard]] Vector<double, D + 2> reflect(Vector<double, D + 2> u,
                                              const Point<D>& normal) const {
    return detail::reflected(u, normal);
  }

  /// Density, times |u| + a once for momentum and twice for energy.
  [[nodiscard]] Vector<double, D + 2> scale(const Vector<double, D + 2>& u) const {
    return detail::gas_scale<D, D + 2>(u[0], norm(primitive(u).velocity) + sound_speed(u));
  }

  /// A state in words, for messages.
  [[nodiscard]] std::string describe(const Vector<double, D + 2>& u) const {
    const Primitive<D> w = primitive(u);
    return detail::message("density ", w.density, ", velocity ", w.velocity, ", pressure ",
                           w.pressure);
  }
};

}  // namespace xdgfit

namespace XDGFIT_DETAIL {

template <class E>
concept IdealGas = std::same_as<E, Euler<E::dimension>>;

}  // namespace XDGFIT_DETAIL
