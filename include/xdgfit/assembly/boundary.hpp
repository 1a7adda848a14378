// Boundary conditions. Each supplies a ghost state, and the numerical flux does the upwinding.
#pragma once

#include <cmath>
#include <cstdint>
#include <functional>
#include <utility>

#include "xdgfit/assembly/field.hpp"
#include "xdgfit/core/access.hpp"
#include "xdgfit/physics/outer_states.hpp"
#include "xdgfit/physics/standing_shock.hpp"

namespace xdgfit {

/// What a boundary condition sees at one point.
template <Equations E>
struct BoundaryPoint {
  const E& equations;            ///< The problem's equations.
  State<E> interior;             ///< The solution's trace.
  Point<E::dimension> position;  ///< On the boundary.
  Point<E::dimension> normal;    ///< Of unit length, out of the fluid.
  double time;                   ///< Physical time.
};

namespace detail {

enum class BoundaryKind : std::uint8_t {
  other,
  given,
  upstream,  // left unset, so it must stay ahead of the shock
  supersonic_inflow,
  supersonic_outflow,
  wall,
  open,
};

template <Equations E>
struct BoundaryData {
  BoundaryKind kind = BoundaryKind::other;
  std::function<State<E>(const BoundaryPoint<E>&)> ghost{};
  Field<E> given{};
};

/// The state outside a boundary that imposes nothing. Subsonic gas expands there until it is
/// sonic, so that the problem stays well posed on the way to a supersonic result.
template <Equations E>
State<E> unhindered(const BoundaryPoint<E>& at) {
  if constexpr (Gasdynamic<E>) {
    if (at.equations.mach(at.interior) < 1) {
      return at_sonic_speed(at.equations, at.interior, at.normal);
    }
  }
  return at.interior;
}

}  // namespace detail

/// The condition on one side of the domain.
template <Equations E>
class Boundary {
 public:
  /// Not given.
  Boundary() = default;

  /// A given state outside, of which the flux takes what flows in: a constant, f(x) or f(x, t).
  template <std::convertible_to<Field<E>> Given>
  Boundary(Given state) : Boundary(detail::BoundaryKind::given, Field<E>(std::move(state))) {}

  /// A user's function from a BoundaryPoint to the state outside.
  static Boundary custom(std::function<State<E>(const BoundaryPoint<E>&)> ghost) {
    return Boundary(detail::BoundaryData<E>{detail::BoundaryKind::other, std::move(ghost), {}});
  }

  /// A given state that must flow in supersonically; if it does not, the run throws InputError.
  static Boundary supersonic_inflow(Field<E> state) {
    return {detail::BoundaryKind::supersonic_inflow, std::move(state)};
  }

  /// Nothing flows in. Unless the gas leaves faster than sound, the run ends with
  /// Status::subsonic_outflow. In a steady run it may leave at any angle.
  static Boundary supersonic_outflow() {
    return Boundary(detail::BoundaryData<E>{
        detail::BoundaryKind::supersonic_outflow, &detail::unhindered<E>, {}});
  }

  /// A cut through supersonic flow, which may also run along it. Shocks and other waves leave
  /// through it. Where the flow is subsonic, the run ends with Status::subsonic_outflow.
  static Boundary open() {
    return Boundary(
        detail::BoundaryData<E>{detail::BoundaryKind::open, &detail::unhindered<E>, {}});
  }

  /// A slip wall or a symmetry line. A front meets it at a right angle.
  static Boundary wall()
    requires detail::Reflecting<E>
  {
    const auto ghost = [](const BoundaryPoint<E>& at) {
      return at.equations.reflect(at.interior, at.normal);
    };
    return Boundary(detail::BoundaryData<E>{detail::BoundaryKind::wall, ghost, {}});
  }

  /// A static pressure outside. A supersonic exit ignores it unless it can push a shock in.
  static Boundary back_pressure(double pressure)
    requires detail::Gasdynamic<E>
  {
    detail::require_positive("the back pressure", pressure);
    return custom([=](const BoundaryPoint<E>& at) {
      return detail::at_pressure(at.equations, at.interior, at.normal, pressure);
    });
  }

  /// Subsonic inflow along the normal, from a reservoir at rest.
  static Boundary total_conditions(double pressure, double density)
    requires detail::Gasdynamic<E>
  {
    detail::require_positive("the total pressure", pressure);
    detail::require_positive("the total density", density);
    return custom([=](const BoundaryPoint<E>& at) {
      return detail::from_reservoir(at.equations, at.interior, at.normal, pressure, density);
    });
  }

  /// The same from a real gas's state, whose fractions need not be fresh. Its velocity does not
  /// count.
  static Boundary total_conditions(const State<E>& reservoir)
    requires detail::Real<E>
  {
    return custom([=](const BoundaryPoint<E>& at) {
      return detail::from_reservoir(at.equations, at.interior, at.normal, reservoir);
    });
  }

 private:
  friend struct detail::Access;

  explicit Boundary(detail::BoundaryData<E> data) : data_(std::move(data)) {}

  Boundary(detail::BoundaryKind kind, Field<E> state) : data_{kind, {}, state} {
    if (state) {
      data_.ghost = [state = std::move(state)](const BoundaryPoint<E>& at) {
        return state(at.position, at.time);
      };
    }
  }

  detail::BoundaryData<E> data_;
};

/// The conditions on the sides of the domain. 1D uses the first two.
template <Equations E>
struct Boundaries {
  Boundary<E> left{};    ///< At the least x.
  Boundary<E> right{};   ///< At the greatest x.
  Boundary<E> bottom{};  ///< At the least y.
  Boundary<E> top{};     ///< At the greatest y.
};

}  // namespace xdgfit
