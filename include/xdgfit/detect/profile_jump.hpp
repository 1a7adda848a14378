// Turns a smeared step of a gas profile into a sharp shock or contact, if it is one.
//
// The flow on each side is continued linearly into the smeared zone, and the front goes where a
// sharp jump holds as much as the zone does. For a shock, mass, momentum and energy give different
// places, because a captured one also stores and sheds waves of the other families. So they are
// weighted by the left eigenvector of its own family behind it, which is blind to those waves and
// the same in every frame. A contact is placed by mass, after the gas around it is brought
// isentropically to the pressure and velocity at its middle.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>

#include "xdgfit/detect/profile_cells.hpp"
#include "xdgfit/detect/profile_steps.hpp"

namespace XDGFIT_DETAIL {

template <Gasdynamic E>
struct ProfileFront {
  FrontKind kind = FrontKind::shock;
  double position = 0;
  double speed = 0;
  double mach = 0;                ///< Of the upstream gas relative to a shock; 0 for a contact.
  double compression = 1;         ///< The density ratio of a shock.
  bool upstream_is_left = false;  ///< For a contact: whether the gas moves to the right.
  double zone_begin = 0;          ///< The smeared interval runs from face to face. It holds the
  double zone_end = 0;            ///< position, and the zones of two fronts never overlap.
  State<E> left;                  ///< Extrapolated to the front from outside the zone.
  State<E> right;
};

/// Jumps of less than this share of the density pass for start-up errors of the scheme.
inline constexpr double weakest_profile_front = 0.005;

template <int N>
Vector<double, N> in_moving_frame(Vector<double, N> u, double speed) {
  u[2] = u[2] - speed * u[1] + speed * speed * u[0] / 2;
  u[1] -= speed * u[0];
  return u;
}

/// The stiffened gas that acts as the gas does near a state.
struct LocalGas {
  double gamma;
  double stiffening;

  template <Gasdynamic E>
  LocalGas(const E& gas, [[maybe_unused]] const State<E>& u) {
    if constexpr (IdealGas<E>) {
      gamma = gas.gamma;
      stiffening = 0;
    } else {
      gamma = 1 + pressure_gradient(gas.eos, matter_in<1>(u)).slope[1] / u[0];
      stiffening = u[0] * std::pow(gas.sound_speed(u), 2) / gamma - gas.pressure(u);
    }
  }

  /// The logarithm of the density ratio along the isentrope between two pressures.
  [[nodiscard]] double squeeze(double from, double to) const {
    constexpr double least = 1e-300;  // another material may be under more tension than this bears
    return std::log(std::max((to + stiffening) / (from + stiffening), least)) / gamma;
  }
};

/// The line through `cell` with the least of the next three slopes outwards, so that ripples and
/// noise give none. It is level if it would stray far from the cell's state before `reach`.
template <Gasdynamic E>
SmoothSide<E> profile_side(const E& gas, const ProfileCells<E>& cells, const List<char>& taken,
                           int cell, int way, double reach) {
  SmoothSide<E> side{cells.centre[cell], cells.state[cell], {}};
  // Slopes are compared in the frame of the gas, so that the observer's does not matter.
  const double velocity = side.value[1] / side.value[0];
  for (int n = 0; n < 3; ++n) {
    const int i = cell + n * way;
    const int j = i + way;
    if (j < 0 || j >= cells.count() || taken[j] != 0) {
      side.slope = n < 2 ? State<E>() : side.slope;
      break;
    }
    const State<E> change = in_moving_frame(cells.state[j] - cells.state[i], velocity);
    for (int v = 0; v < E::n_variables; ++v) {
      const double s = change[v] / (cells.centre[j] - cells.centre[i]);
      side.slope[v] = n == 0 ? s : std::clamp(side.slope[v], std::min(s, 0.0), std::max(s, 0.0));
    }
  }
  side.slope = in_moving_frame(side.slope, -velocity);
  const auto mild = [](double ratio) { return ratio > 0.5 && ratio < 2; };
  const State<E> farthest = side.at(reach);
  const double shift = LocalGas(gas, side.value).stiffening;
  if (!mild(farthest[0] / side.value[0]) ||
      !mild((gas.pressure(farthest) + shift) / (gas.pressure(side.value) + shift))) {
    side.slope = {};
  }
  return side;
}

/// A jump between the flanks of a step, placed by the waves of its family. Family 0 uses mass.
template <Gasdynamic E>
ProfileFront<E> place_jump(const E& gas, const ProfileCells<E>& cells, const List<char>& taken,
                           const SignalStep& step, int family) {
  ProfileFront<E> front;
  const double begin = front.zone_begin = cells.face[step.left + 1];
  const double end = front.zone_end = cells.face[step.right];
  const SmoothSide<E> left = profile_side(gas, cells, taken, step.left, -1, end);
  const SmoothSide<E> right = profile_side(gas, cells, taken, step.right, 1, begin);
  State<E> content;
  for (int i = step.left + 1; i < step.right; ++i) {
    content += cells.width(i) * cells.state[i];
  }
  const State<E> behind = family > 0 ? left.value : right.value;
  const State<E> measure =
      family == 0 ? axis_vector<E::n_variables>(0) : wave_measure(gas, behind, family);
  front.position = conserving_place(left, right, begin, end, content, measure);
  front.left = left.at(front.position);
  front.right = right.at(front.position);
  return front;
}

/// The jump as a shock that runs to the right (family 1) or the left (-1) through the gas.
/// Its strength comes from the pressure, which start-up errors and a nearby contact leave alone.
template <Gasdynamic E>
std::optional<ProfileFront<E>> as_shock(const E& gas, ProfileFront<E> front, int family,
                                        double thickness) {
  const State<E>& upstream = family > 0 ? front.right : front.left;
  const State<E>& downstream = family > 0 ? front.left : front.right;
  const LocalGas local(gas, upstream);
  const double rise = gas.pressure(downstream) - gas.pressure(upstream);
  const double a = gas.sound_speed(upstream);
  if (!(rise > upstream[0] * a * a * weakest_profile_front)) {
    return std::nullopt;
  }
  const State<E> behind = at_pressure(gas, upstream, Point<1>(-family), gas.pressure(downstream));
  const double expected = family * (behind[1] / behind[0] - upstream[1] / upstream[0]);
  const double mach = rise / (expected * upstream[0] * a);
  const double found = family * (downstream[1] / downstream[0] - upstream[1] / upstream[0]);
  // The most diffusive usual scheme has the viscosity (|u| + a) h / 2. That spreads a shock over
  // 4 (|u| + a) / [u + a] cells; anything more than twice as thick is a smooth compression.
  const double signal = std::max(signal_speed(gas, upstream), signal_speed(gas, downstream));
  const double thickest = 2 + 8 * signal / ((local.gamma + 1) / 2 * expected);
  if (!(std::abs(found - expected) < 0.25 * expected) || thickness > thickest) {
    return std::nullopt;
  }
  front.kind = FrontKind::shock;
  front.mach = mach;
  front.compression = behind[0] / upstream[0];
  front.speed = upstream[1] / upstream[0] + family * mach * a;
  front.upstream_is_left = family < 0;
  return front;
}

/// How much pressure and velocity differ, as the share of the density that sound would change.
template <Gasdynamic E>
double sound_between(const E& gas, const State<E>& l, const State<E>& r) {
  return std::max(
      std::abs(LocalGas(gas, l).squeeze(gas.pressure(l), gas.pressure(r))),
      2 * std::abs(r[1] / r[0] - l[1] / l[0]) / (gas.sound_speed(l) + gas.sound_speed(r)));
}

/// The jump as a contact: the density must change far more than `sound` explains.
template <Gasdynamic E>
std::optional<ProfileFront<E>> as_contact(ProfileFront<E> front, double sound, double speed) {
  const double strength = std::abs(std::log(front.right[0] / front.left[0]));
  if (!(strength > weakest_profile_front && sound < 0.25 * std::min(strength, 1.0))) {
    return std::nullopt;
  }
  front.kind = FrontKind::contact;
  front.speed = speed;
  front.upstream_is_left = speed >= 0;
  return front;
}

/// The step as a contact, judged by its steep part.
/// A wide contact may overlap fans and the tails of shocks, so it is placed by mass
/// once all the gas has been brought, without loss, to the pressure and velocity at its middle.
template <Gasdynamic E>
std::optional<ProfileFront<E>> as_contact(const E& gas, const ProfileCells<E>& cells,
                                          const List<char>& taken, SignalStep step) {
  const int half = static_cast<int>(step.thickness / 2);
  const State<E>& l = cells.state[std::max(step.left, step.peak - half)];
  const State<E>& r = cells.state[std::min(step.right, step.peak + 1 + half)];
  const Primitive<1> middle =
      gas.primitive(0.5 * (cells.state[step.peak] + cells.state[step.peak + 1]));
  const int first = std::max(step.left - 3, 0);
  ProfileCells<E> window{{}, {cells.face[first]}, {}};
  List<char> window_taken;
  for (int i = first; i < std::min(step.right + 4, cells.count()); ++i) {
    Primitive<1> w = middle;
    const State<E>& u = cells.state[i];
    w.density = u[0] * std::exp(LocalGas(gas, u).squeeze(gas.pressure(u), w.pressure));
    window.centre.push_back(cells.centre[i]);
    window.face.push_back(cells.face[i + 1]);
    if constexpr (Real<E>) {
      window.state.push_back(gas.conserved(w, gas.fractions(u)));
    } else {
      window.state.push_back(gas.conserved(w));
    }
    window_taken.push_back(taken[i]);
  }
  ProfileFront<E> front = place_jump(gas, window, window_taken,
                                     {.left = step.left - first, .right = step.right - first}, 0);
  return as_contact(front, sound_between(gas, l, r), middle.velocity[0]);
}

/// A jump that the samples state, if it is a shock or a contact.
template <Gasdynamic E>
std::optional<ProfileFront<E>> stated_front(const E& gas, double x, const StatedJump<E>& jump) {
  const ProfileFront<E> front{
      .position = x, .zone_begin = x, .zone_end = x, .left = jump.left, .right = jump.right};
  const int family = gas.pressure(jump.left) > gas.pressure(jump.right) ? 1 : -1;
  const auto contact = as_contact(front, sound_between(gas, jump.left, jump.right),
                                  (jump.left[1] + jump.right[1]) / (jump.left[0] + jump.right[0]));
  return contact ? contact : as_shock(gas, front, family, 0);
}

}  // namespace XDGFIT_DETAIL
