// Boundary conditions. Each supplies a ghost state, and the numerical flux does the upwinding.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <functional>
#include <optional>
#include <utility>
#include <vector>

#include "xdgfit/assembly/field.hpp"
#include "xdgfit/core/access.hpp"
#include "xdgfit/physics/waves/metered_states.hpp"
#include "xdgfit/physics/waves/outer_states.hpp"
#include "xdgfit/physics/waves/standing_shock.hpp"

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

}  // namespace xdgfit

namespace XDGFIT_DETAIL {

enum class BoundaryKind : std::uint8_t {
  other,
  given,
  upstream,  // left unset, so it must stay ahead of the shock
  supersonic_inflow,
  supersonic_outflow,
  wall,
  open,
  periodic,
  piston,
  non_reflecting,  // until the model gives it its state
};

template <Equations E>
struct BoundaryData {
  BoundaryKind kind = BoundaryKind::other;
  std::function<State<E>(const BoundaryPoint<E>&)> ghost{};
  Field<E> given{};
  std::function<double(double)> velocity{};  // of a piston
  std::optional<double> start{};             // the same
  bool fixed = false;  // `given` is the far field of the start, and does not follow the flow
  /// Of an inlet: the gas that it draws from.
  std::function<State<E>(const E&)> reservoir{};
  /// Of a mass flow: the ghost, once the model knows the area that it passes.
  std::function<State<E>(const BoundaryPoint<E>&, double)> over_area{};
  double mass_flow = 0;  // the same; positive out of the domain
  /// Of a side with several conditions: those, and the places between them, ascending.
  std::vector<BoundaryData> parts{};
  std::vector<double> breaks{};

  /// The condition at a coordinate along the side.
  [[nodiscard]] const BoundaryData& part_at(double along) const {
    const auto next = std::ranges::upper_bound(breaks, along);
    return parts.empty() ? *this : *(parts.begin() + (next - breaks.begin()));
  }
};

/// What is left of a given state outside once the waves that run outwards have gone. A flux that
/// does not upwind each wave would let those in.
template <Equations E>
State<E> incoming_part(const BoundaryPoint<E>& at, const State<E>& given, bool subsonic_too) {
  const E& equations = at.equations;
  const auto speeds = equations.wave_speeds(at.interior, at.normal);
  if (given == at.interior || speeds.fastest < 0 || !(subsonic_too || speeds.slowest > 0)) {
    return given;
  }
  if (speeds.slowest > 0) {
    const auto inward = equations.shock(at.interior, given, at.normal);
    // The share of the signal speed over which it fades, since Newton's method stalls at a switch.
    constexpr double fading = 0.1;
    const double gone = std::min(inward.speed, speeds.slowest) / (fading * speeds.fastest);
    return gone >= 1 ? at.interior : given + (gone > 0 ? gone : 0) * (at.interior - given);
  }
  // The boundary lies on the inner side of the contact if that leaves the domain, as it mostly does
  // where the gas inside leaves.
  const auto star_on = [&](bool inner) {
    const State<E> u = inner ? equations.shock(at.interior, given, at.normal).behind
                             : equations.shock(given, at.interior, -at.normal).behind;
    return std::pair(u, equations.wave_speeds(u, at.normal));
  };
  const auto leaves = [](const WaveSpeeds<double>& s) { return s.slowest + s.fastest > 0; };
  auto star = star_on(leaves(speeds));
  if (leaves(star.second) != leaves(speeds)) {
    star = star_on(!leaves(speeds));
  }
  const bool both_run_out =
      star.second.fastest > 0 && equations.wave_speeds(given, at.normal).fastest > 0;
  return both_run_out && usable(equations, star.first) ? star.first : given;
}

/// The same gas with more velocity.
template <int N>
Vector<double, N> boosted(Vector<double, N> u, const Point<3>& more) {
  for (int d = 0; d < 3; ++d) {
    u[4] += (u[1 + d] + u[0] * more[d] / 2) * more[d];
    u[1 + d] += u[0] * more[d];
  }
  return u;
}

/// The state outside a boundary that imposes nothing. Subsonic gas expands there until it is
/// sonic, so that the problem stays well posed on the way to a supersonic result.
template <Equations E>
State<E> unhindered(const BoundaryPoint<E>& at) {
  if constexpr (Gasdynamic<E>) {
    // Waves that come in through the side would let a 3D front slide away along it. So there the
    // gas must be sonic across the side.
    if constexpr (E::dimension == 3) {
      if (at.equations.wave_speeds(at.interior, at.normal).slowest < 0) {
        const Point<3> velocity = drift(at.equations, at.interior);
        const Point<3> along = velocity - dot(velocity, at.normal) * at.normal;
        return boosted(at_sonic_speed(at.equations, boosted(at.interior, -along), at.normal),
                       along);
      }
    } else if (at.equations.mach(at.interior) < 1) {
      return at_sonic_speed(at.equations, at.interior, at.normal);
    }
  }
  return at.interior;
}

/// The state outside a boundary at a pressure. Supersonic gas sweeps out a fan, and any shock
/// behind which more gas flows than ahead. A flux that is not exact would still feel such a wave.
template <Gasdynamic E>
State<E> against_pressure(const BoundaryPoint<E>& at, double pressure) {
  const State<E> behind = at_pressure(at.equations, at.interior, at.normal, pressure);
  const auto outflow = [&](const State<E>& u) { return at.equations.flux(u, at.normal)[0]; };
  const bool swept_out = at.equations.wave_speeds(at.interior, at.normal).slowest > 0 &&
                         (behind[0] <= at.interior[0] || outflow(behind) >= outflow(at.interior));
  return swept_out ? at.interior : behind;
}

}  // namespace XDGFIT_DETAIL

namespace xdgfit {

/// The condition on one side of the domain.
template <Equations E>
class Boundary {
 public:
  /// Not given.
  Boundary() = default;

  /// A given state outside, of which the flux takes what flows in: a constant, f(x) or f(x, t).
  template <std::convertible_to<Field<E>> Given>
  Boundary(const Given& state) : Boundary(detail::BoundaryKind::given, Field<E>(state)) {}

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
    return custom(
        [=](const BoundaryPoint<E>& at) { return detail::against_pressure(at, pressure); });
  }

  /// Subsonic inflow along the normal, from a reservoir at rest.
  static Boundary total_conditions(double pressure, double density)
    requires detail::Gasdynamic<E>
  {
    detail::require_positive("the total pressure", pressure);
    detail::require_positive("the total density", density);
    Boundary inlet = custom([=](const BoundaryPoint<E>& at) {
      return detail::from_reservoir(at.equations, at.interior, at.normal, pressure, density);
    });
    inlet.data_.reservoir = [=](const E& gas) { return gas.state(density, {}, pressure); };
    return inlet;
  }

  /// The same from a real gas's state, whose fractions need not be fresh. Its velocity does not
  /// count.
  static Boundary total_conditions(const State<E>& reservoir)
    requires detail::Real<E>
  {
    Boundary inlet = custom([=](const BoundaryPoint<E>& at) {
      return detail::from_reservoir(at.equations, at.interior, at.normal, reservoir);
    });
    inlet.data_.reservoir = [=](const E&) { return reservoir; };
    return inlet;
  }

  /// Subsonic inflow of so much mass per time, spread evenly over the side's open area; about an
  /// axis, over the full turn. The gas has the total enthalpy and the fractions of `supply`, whose
  /// pressure is only a first guess.
  static Boundary mass_inflow(double rate, const State<E>& supply)
    requires detail::Gasdynamic<E>
  {
    detail::require_positive("the mass flow", rate);
    Boundary inlet = passive(detail::BoundaryKind::other);
    inlet.data_.over_area = [=](const BoundaryPoint<E>& at, double area) {
      return detail::fed(at.equations, at.interior, at.normal, rate / area, supply);
    };
    inlet.data_.mass_flow = -rate;
    inlet.data_.reservoir = [=](const E&) { return supply; };
    return inlet;
  }

  /// Subsonic outflow of so much mass per time, as into an engine. A steady run ends with
  /// Status::choked if the duct cannot pass that.
  static Boundary mass_outflow(double rate)
    requires detail::Gasdynamic<E>
  {
    detail::require_positive("the mass flow", rate);
    Boundary exit = passive(detail::BoundaryKind::other);
    exit.data_.over_area = [=](const BoundaryPoint<E>& at, double area) {
      return detail::drained(at.equations, at.interior, at.normal, rate / area);
    };
    exit.data_.mass_flow = rate;
    return exit;
  }

  /// One condition up to a coordinate along the side, and another beyond it. Each may be split
  /// again. The nearest grid line moves onto that place.
  static Boundary split(const Boundary& low, double position, const Boundary& high)
    requires(E::dimension == 2)
  {
    detail::BoundaryData<E> side;
    for (const Boundary* own : {&low, &high}) {
      const auto& parts = own->data_.parts.empty() ? std::vector{own->data_} : own->data_.parts;
      side.parts.insert(side.parts.end(), parts.begin(), parts.end());
      side.breaks.insert(side.breaks.end(), own->data_.breaks.begin(), own->data_.breaks.end());
      side.breaks.resize(side.parts.size() - (own == &high ? 1 : 0), position);
    }
    detail::require(
        std::isfinite(position) &&
            std::ranges::adjacent_find(side.breaks, std::greater_equal<>()) == side.breaks.end(),
        "the side is split at ", position, "; give finite places that ascend");
    return Boundary(std::move(side));
  }

  /// Waves leave as if the domain went on for ever, in the initial state that it has at this side.
  static Boundary non_reflecting() { return passive(detail::BoundaryKind::non_reflecting); }

  /// What leaves here comes in at the opposite side, which must be periodic too. For time-accurate
  /// runs.
  static Boundary periodic() { return passive(detail::BoundaryKind::periodic); }

  /// A wall that moves along x with a velocity, a function of time. It starts at the grid's end or
  /// at `start`, and must stay on the grid. For time-accurate runs.
  static Boundary piston(std::function<double(double)> velocity, std::optional<double> start = {})
    requires(detail::Gasdynamic<E> && E::dimension == 1)
  {
    detail::require(static_cast<bool>(velocity),
                    "the piston's velocity is empty; give a function of time");
    const auto ghost = [velocity](const BoundaryPoint<E>& at) {
      State<E> u = at.interior;
      const double wall = velocity(at.time);
      const double push = 2 * (u[0] * wall - u[1]);
      u[1] += push;
      u[2] += push * wall;
      return u;
    };
    return Boundary(detail::BoundaryData<E>{
        detail::BoundaryKind::piston, ghost, {}, std::move(velocity), start});
  }

 private:
  friend struct detail::Access;

  static Boundary passive(detail::BoundaryKind kind) {
    return Boundary(
        detail::BoundaryData<E>{kind, [](const BoundaryPoint<E>& at) { return at.interior; }, {}});
  }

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

/// The conditions on the sides of the domain. 1D uses the first two, and 2D the first four.
template <Equations E>
struct Boundaries {
  Boundary<E> left{};    ///< At the least x.
  Boundary<E> right{};   ///< At the greatest x.
  Boundary<E> bottom{};  ///< At the least y.
  Boundary<E> top{};     ///< At the greatest y.
  Boundary<E> back{};    ///< At the least z.
  Boundary<E> front{};   ///< At the greatest z.
};

}  // namespace xdgfit
