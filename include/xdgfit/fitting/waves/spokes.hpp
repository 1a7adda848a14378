// The waves that leave a junction, and which of them are worth fitting.
#pragma once

#include <algorithm>
#include <optional>
#include <span>

#include "xdgfit/fitting/waves/channel.hpp"

namespace XDGFIT_DETAIL {

/// A Mach line that is not to be followed.
struct Omission {
  Point<2> start;
  double radius;  // within which it begins
  Role role;
  int family;
};

/// Which waves a sketch follows. The others are left to the cells.
struct WaveSelection {
  double weakest;  // relative jump in pressure or density
  int passages;    // junctions that a Mach line lives through; `none` for no Mach lines
  List<Omission> omitted{};

  /// A weaker fan is one Mach line, since its edges would lie within a few tenths of a degree.
  [[nodiscard]] double weakest_fan() const { return std::max(20 * weakest, 2e-3); }
};

/// A lane as it leaves a junction, with the gas on its two sides.
template <Equations E>
struct Spoke {
  Lane lane;
  Stream<E> below;
  Stream<E> above;
  std::optional<double> aim{};  // the direction in which it is held at the junction
  bool needed = false;          // see Claim
};

/// Why a wave may be kept whatever its strength.
struct Claim {
  std::optional<Lane> heir{};  // the front that it continues
  bool needed = false;         // to bound a region that is not solved
  bool fresh = true;           // false if only Mach lines disturb it, which make no new waves
};

template <PlaneGas E>
class SpokeMaker {
  using Gas = Stream<E>;

 public:
  SpokeMaker(const SteadyWaves<E>& waves, const WaveSelection& selection)
      : waves_(waves), selection_(selection) {}

  /// The fronts of a wave, from the bottom up.
  [[nodiscard]] List<Spoke<E>> of_wave(const Gas& ahead, int family, const SteadyWave<E>& wave,
                                       const Claim& claim) const {
    const double strength = std::log(wave.behind.pressure / ahead.pressure);
    const int passages = claim.heir ? claim.heir->passages + 1 : 0;
    const auto spoke = [&](Role role, const Gas& before, const Gas& after, double direction) {
      return Spoke<E>{
          {.role = role,
           .family = family,
           .passages = role == Role::shock ? 0 : passages,
           .guide = claim.heir && claim.heir->family == family ? claim.heir->guide : nullptr,
           .slope = slope_of(direction)},
          family > 0 ? after : before,
          family > 0 ? before : after,
          {},
          claim.needed && role != Role::right_edge};
    };
    const bool was_shock = claim.heir && claim.heir->role == Role::shock;
    if (strength > selection_.weakest && (claim.fresh || was_shock)) {
      return {spoke(Role::shock, ahead, wave.behind, wave.direction)};
    }
    const bool kinks = passages <= selection_.passages;
    if (claim.fresh && kinks && strength < -selection_.weakest_fan()) {
      const Spoke<E> head = spoke(Role::left_edge, ahead, ahead, wave.direction);
      Spoke<E> tail =
          spoke(Role::right_edge, wave.behind, wave.behind, wave.behind.direction(family));
      // Every ray of a centred fan is a Mach line, so the tail's equation does not tell which it
      // is.
      tail.aim = wave.behind.direction(family);
      return {family > 0 ? tail : head, family > 0 ? head : tail};
    }
    const bool expands = claim.fresh && strength < -selection_.weakest;
    if (!claim.needed && !(kinks && (claim.heir || expands))) {
      return {};
    }
    Role role = claim.heir ? claim.heir->role : Role::shock;
    role = claim.fresh && strength < -1e-9 && (expands || !claim.heir) ? Role::ray : role;
    return {spoke(role, ahead, role == Role::shock ? wave.behind : ahead, wave.direction)};
  }

  [[nodiscard]] List<Spoke<E>> of_slip(const Gas& below, const Gas& above,
                                       const Claim& claim) const {
    double jump = std::max(std::abs(std::log(above.u[0] / below.u[0])),
                           std::abs(std::log(above.mach / below.mach)));
    for (int v = 4; v < E::n_variables; ++v) {  // what the gas carries, such as its material
      jump = std::max(jump, std::abs(above.u[v] / above.u[0] - below.u[v] / below.u[0]));
    }
    if (!claim.needed && !(claim.heir && !claim.fresh) &&
        !(claim.fresh && jump > selection_.weakest)) {
      return {};
    }
    return {{{.role = Role::contact, .slope = slope_of(below.angle)}, below, above}};
  }

  /// Drops the Mach lines from x that are not to be followed, but leaves one spoke.
  void omit(List<Spoke<E>>& spokes, const Point<2>& x) const {
    for (const Omission& line : selection_.omitted) {
      const auto own = std::find_if(spokes.begin(), spokes.end(), [&](const Spoke<E>& spoke) {
        return !spoke.needed && spoke.lane.role == line.role && spoke.lane.family == line.family;
      });
      if (own != spokes.end() && spokes.count() > 1 && norm(x - line.start) < line.radius) {
        spokes.erase(own);
      }
    }
  }

  /// The gas between two spokes, from the bottom up.
  [[nodiscard]] List<Gas> between(const Spoke<E>& lower, const Spoke<E>& upper) const {
    const int family = lower.lane.family;
    const Lane& head = family > 0 ? upper.lane : lower.lane;
    const Lane& tail = family > 0 ? lower.lane : upper.lane;
    const bool fan =
        head.role == Role::left_edge && tail.role == Role::right_edge && head.family == tail.family;
    const Gas& first = family > 0 ? upper.below : lower.above;
    const Gas& last = family > 0 ? lower.above : upper.below;
    List<Gas> nodes;
    for (int i = 0; i <= strip_intervals; ++i) {
      const double share = static_cast<double>(i) / strip_intervals;
      const double slope = std::lerp(lower.lane.slope, upper.lane.slope, share);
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
