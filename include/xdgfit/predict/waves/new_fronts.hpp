// The waves that leave a junction, and which of them are worth fitting.
#pragma once

#include <algorithm>
#include <optional>
#include <span>

#include "xdgfit/predict/waves/channel.hpp"

namespace XDGFIT_DETAIL {

/// Which waves a sketch follows. The others are left to the cells.
struct WaveSelection {
  double weakest;  // relative jump in pressure or density
  bool mach_lines;

  /// A weaker fan is one Mach line, since its edges would lie within a few tenths of a degree.
  [[nodiscard]] double weakest_fan() const { return std::max(20 * weakest, 2e-3); }
};

/// Cells cope with a weaker jump without viscosity.
inline constexpr WaveSelection strong_jumps{0.05, false};

/// A front as it leaves a junction, with the gas on its two sides.
template <Equations E>
struct NewFront {
  StripEdge edge;
  Stream<E> below;
  Stream<E> above;
  std::optional<double> aim{};  // the direction in which it is held at the junction
};

/// Why a wave may be kept whatever its strength.
struct Cause {
  std::optional<StripEdge> heir{};  // the front that it continues
  bool needed = false;              // to bound a region that is not solved
  bool fresh = true;                // false if only Mach lines disturb it, which make no new waves
};

template <PlaneGas E>
class FrontMaker {
  using Gas = Stream<E>;
  // The logarithm of the pressure ratio across a part of a fan. At the centre, one polynomial
  // cannot span more and stay positive, so rays divide a stronger fan.
  static constexpr double widest_sector = 1.4;

 public:
  FrontMaker(const SteadyWaves<E>& waves, const WaveSelection& selection)
      : waves_(waves), selection_(selection) {}

  /// The fronts of a wave, from the bottom up.
  [[nodiscard]] List<NewFront<E>> of_wave(const Gas& ahead, int family, const SteadyWave<E>& wave,
                                          const Cause& cause) const {
    const double strength = std::log(wave.behind.pressure / ahead.pressure);
    const auto front = [&](Role role, const Gas& before, const Gas& after, double direction) {
      return NewFront<E>{
          {.role = role,
           .family = family,
           .guide = cause.heir && cause.heir->family == family ? cause.heir->guide : nullptr,
           .slope = slope_of(direction)},
          family > 0 ? after : before,
          family > 0 ? before : after,
          {}};
    };
    const bool was_shock = cause.heir && cause.heir->role == Role::shock;
    if (strength > selection_.weakest && (cause.fresh || was_shock)) {
      return {front(Role::shock, ahead, wave.behind, wave.direction)};
    }
    const bool kinks = selection_.mach_lines;
    if (cause.fresh && kinks && strength < -selection_.weakest_fan()) {
      List<NewFront<E>> rays{front(Role::left_edge, ahead, ahead, wave.direction)};
      const int n = 1 + static_cast<int>(-strength / widest_sector);
      for (int k = 1; k <= n; ++k) {
        const Gas gas =
            k < n ? waves_.smooth_wave(ahead, family, ahead.pressure * std::exp(strength * k / n))
                  : wave.behind;
        rays.push_back(
            front(k < n ? Role::late_ray : Role::right_edge, gas, gas, gas.direction(family)));
        // Every ray of a centred fan is a Mach line, so its equation does not tell which it is.
        rays.back().aim = gas.direction(family);
      }
      if (family > 0) {
        std::ranges::reverse(rays);
      }
      return rays;
    }
    const bool expands = cause.fresh && strength < -selection_.weakest;
    if (!cause.needed && !(kinks && (cause.heir || expands))) {
      return {};
    }
    Role role = cause.heir ? cause.heir->role : Role::shock;
    role = cause.fresh && strength < -1e-9 && (expands || !cause.heir) ? Role::ray : role;
    return {front(role, ahead, role == Role::shock ? wave.behind : ahead, wave.direction)};
  }

  [[nodiscard]] List<NewFront<E>> of_slip(const Gas& below, const Gas& above,
                                          const Cause& cause) const {
    double jump = std::max(std::abs(std::log(above.u[0] / below.u[0])),
                           std::abs(std::log(above.mach / below.mach)));
    for (int v = 4; v < E::n_variables; ++v) {  // what the gas carries, such as its material
      jump = std::max(jump, std::abs(above.u[v] / above.u[0] - below.u[v] / below.u[0]));
    }
    if (!cause.needed && !(cause.heir && !cause.fresh) &&
        !(cause.fresh && jump > selection_.weakest)) {
      return {};
    }
    return {{{.role = Role::contact, .slope = slope_of(below.angle)}, below, above}};
  }

  /// The gas between two fronts, from the bottom up.
  [[nodiscard]] List<Gas> between(const NewFront<E>& lower, const NewFront<E>& upper) const {
    const int family = lower.edge.family;
    const bool fan = (family > 0 ? lower : upper).aim && family == upper.edge.family &&
                     is_mach_line((family > 0 ? upper : lower).edge.role);
    const Gas& first = family > 0 ? upper.below : lower.above;
    const Gas& last = family > 0 ? lower.above : upper.below;
    List<Gas> nodes;
    for (int i = 0; i <= strip_intervals; ++i) {
      const double share = static_cast<double>(i) / strip_intervals;
      const double slope = std::lerp(lower.edge.slope, upper.edge.slope, share);
      const auto lead = [&](double p) {
        return family * (slope_of(waves_.smooth_wave(first, family, p).direction(family)) - slope);
      };
      nodes.push_back(
          fan ? waves_.smooth_wave(first, family,
                                   waves_.root_or_end(lead, last.pressure, first.pressure))
              : waves_.read(lower.above.u + share * (upper.below.u - lower.above.u)));
    }
    return nodes;
  }

 private:
  const SteadyWaves<E>& waves_;
  WaveSelection selection_;
};

}  // namespace XDGFIT_DETAIL
