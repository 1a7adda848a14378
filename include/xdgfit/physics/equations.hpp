// What the library asks of a system of conservation laws.
#pragma once

#include <algorithm>
#include <array>
#include <concepts>
#include <cstdint>
#include <string>
#include <string_view>

#include "xdgfit/core/errors.hpp"
#include "xdgfit/core/vector.hpp"

namespace xdgfit {

/// The slowest and the fastest characteristic speed along a normal.
template <Number T>
struct WaveSpeeds {
  T slowest;  ///< Smallest eigenvalue of the flux Jacobian.
  T fastest;  ///< Largest eigenvalue of the flux Jacobian.
};

/// The wave that runs into the upstream state in a Riemann problem.
template <Number T, int N>
struct Shock {
  T speed;              ///< Along the normal, which points downstream.
  Vector<T, N> behind;  ///< The state that the wave leaves behind it.
};

/// One wave of a Riemann solution: a jump if its edges have one speed, else a fan.
struct Wave {
  double left_speed = 0;   ///< Speed of the left edge.
  double right_speed = 0;  ///< Speed of the right edge.
  bool contact = false;    ///< Whether the wave is linearly degenerate.
};

/// What a front stands for.
enum class FrontKind : std::uint8_t {
  shock,        ///< A jump that the flow crosses.
  contact,      ///< A jump that moves with the flow; in 2D a slip line.
  fan_edge,     ///< The head or the tail of a rarefaction fan: a kink.
  mach_line,    ///< In steady 2D flow, another kink or a very weak fan.
  vacuum_edge,  ///< In 1D, where the gas ends and a vacuum begins.
  piston,       ///< In 1D, the moving wall of Boundary::piston.
};

/// The enumerator's name.
constexpr std::string_view to_string(FrontKind kind) {
  constexpr std::array<std::string_view, 6> names{"shock",     "contact",     "fan_edge",
                                                  "mach_line", "vacuum_edge", "piston"};
  return names.at(static_cast<std::size_t>(kind));
}

/// The conserved variables of the equations E.
template <class E, Number T = double>
  requires(E::n_variables > 0)
using State = Vector<T, E::n_variables>;

/// A system of conservation laws. `flux`, `wave_speeds` and `shock` are templates on Number.
/// The manual's page on policies lists the optional members.
template <class E>
concept Equations = std::copyable<E> && (E::dimension >= 1 && E::dimension <= 3) &&
                    requires(const E& e, const State<E>& u, const Point<E::dimension>& normal) {
                      { e.flux(u, normal) } -> std::same_as<State<E>>;
                      { e.wave_speeds(u, normal) } -> std::same_as<WaveSpeeds<double>>;
                      { e.shock(u, u, normal) } -> std::same_as<Shock<double, E::n_variables>>;
                      { e.admissible(u) } -> std::convertible_to<bool>;
                    };

/// Equations with an exact Riemann solver. The Godunov flux needs one, and so does the tracking
/// of contacts, fans and collisions.
template <class E>
concept RiemannSolvable =
    Equations<E> && requires(const E& e, const State<E>& u, const Point<E::dimension>& normal) {
      { e.riemann(u, u, normal).state(0.0) } -> std::same_as<State<E>>;
      { e.riemann(u, u, normal).flux(0.0) } -> std::same_as<State<E>>;
      { e.riemann(u, u, normal).waves()[0] } -> std::convertible_to<Wave>;
    };

}  // namespace xdgfit

// The optional members of the equations, each with its default.
namespace XDGFIT_DETAIL {

template <Equations E>
void validate_equations(const E& equations) {
  if constexpr (requires { equations.validate(); }) {
    equations.validate();
  }
}

/// A typical size of each variable near the state u.
template <Equations E>
State<E> scale_of(const E& equations, const State<E>& u) {
  if constexpr (requires { equations.scale(u); }) {
    return equations.scale(u);
  } else {
    const double size = norm(u);
    State<E> scale;
    for (int v = 0; v < E::n_variables; ++v) {
      scale[v] = size > 0 ? size : 1;
    }
    return scale;
  }
}

/// The part of the flux that also pushes on the walls of a duct: the pressure.
template <Equations E, Number T>
State<E, T> wall_flux_of(const E& equations, const State<E, T>& u,
                         const Vector<T, E::dimension>& normal) {
  if constexpr (requires { equations.wall_flux(u, normal); }) {
    return equations.wall_flux(u, normal);
  } else {
    return {};
  }
}

/// Equations of a gas: density and momentum come first, and `wall_flux` is the pressure's.
template <class E>
concept Pressing = Equations<E> && (E::n_variables > E::dimension) &&
                   requires(const E& e, const State<E>& u, const Point<E::dimension>& normal) {
                     e.wall_flux(u, normal);
                   };

template <Pressing E>
double pressure_of(const E& equations, const State<E>& u) {
  return equations.wall_flux(u, axis_vector<E::dimension>(0))[1];
}

template <Equations E>
std::string describe(const E& equations, const State<E>& u) {
  if constexpr (requires { equations.describe(u); }) {
    return equations.describe(u);
  } else {
    return message("state ", u);
  }
}

template <Equations E>
bool usable(const E& equations, const State<E>& u) {
  return finite(u) && equations.admissible(u);
}

/// The velocity of the flow: the mean of the extreme characteristic speeds.
template <Equations E>
Point<E::dimension> drift(const E& equations, const State<E>& u) {
  Point<E::dimension> velocity;
  for (int d = 0; d < E::dimension; ++d) {
    const auto speeds = equations.wave_speeds(u, axis_vector<E::dimension>(d));
    velocity[d] = (speeds.slowest + speeds.fastest) / 2;
  }
  return velocity;
}

/// The direction of the flow; along x if it is at rest.
template <Equations E>
Point<E::dimension> heading(const E& equations, const State<E>& u) {
  const Point<E::dimension> velocity = drift(equations, u);
  return norm(velocity) > 0 ? unit(velocity) : axis_vector<E::dimension>(0);
}

/// The speed of the flow over that of its signals.
template <Equations E>
double mach_of(const E& equations, const State<E>& u) {
  const auto speeds = equations.wave_speeds(u, heading(equations, u));
  return (speeds.fastest + speeds.slowest) / (speeds.fastest - speeds.slowest);
}

/// The largest signal speed along any axis.
template <Equations E>
double signal_speed(const E& equations, const State<E>& u) {
  double speed = 0;
  for (int d = 0; d < E::dimension; ++d) {
    const auto speeds = equations.wave_speeds(u, axis_vector<E::dimension>(d));
    speed = std::max({speed, -speeds.slowest, speeds.fastest});
  }
  return speed;
}

}  // namespace XDGFIT_DETAIL
