// The finder of shocks in a captured field. It looks along one line of samples, on which a shock is
// a steep fall of a characteristic speed. Gap k lies between the samples k and k + 1.
#pragma once

#include <algorithm>
#include <span>

#include "xdgfit/physics/real_gas.hpp"
#include "xdgfit/space/basis.hpp"
#include "xdgfit/space/cross_section.hpp"

namespace XDGFIT_DETAIL {

/// How far the two flanks of a step are followed from its steepest gap.
struct Tail {
  double share;  // of the steepest slope, at which a flank ends
  int most;      // gaps
  /// In another solver's data, noise can look like the smooth flow. A flank then has at least one
  /// gap, and ends only at one whose slope has already levelled off.
  bool noisy = false;
};

template <std::invocable<int> Slope>
bool is_peak(const Slope& slope, int k) {
  return slope(k) >= slope(k - 1) && slope(k) > slope(k + 1);
}

/// The samples of a step. A flank is followed through the `open` gaps until its slope dies away, or
/// levels off at that of the smooth flow.
template <std::invocable<int> Slope, std::predicate<int> Open>
Range step_around(int peak, const Slope& slope, const Open& open, const Tail& tail) {
  const double steep = tail.noisy ? 0.3 : 0.4;   // of the steepest slope; no smooth flow has more
  const double level = tail.noisy ? 0.85 : 0.7;  // a flank's next slope is below this share of it
  const auto follow = [&](int way) {
    int k = peak;
    for (; std::abs(k - peak) < tail.most && open(k + way); k += way) {
      const double share = slope(k + way) / slope(peak);
      const int j = tail.noisy ? k : k + way;
      const bool smooth = share < steep && open(j + way) && slope(j + way) >= level * slope(j);
      if ((k != peak || !tail.noisy) && (smooth || !(share > tail.share))) {
        break;
      }
    }
    return k;
  };
  return {follow(-1), follow(1) + 2};
}

struct LineSample {
  double at;
  WaveSpeeds<double> speeds;
};

struct ShockZone {
  Range samples;
  double begin;  // distances along the line
  double end;
  double position;
  double normal;  // 1 if the gas crosses the shock along the line, else -1
  double fall;    // of the characteristic speed
};

struct Sought {
  bool standing;   // if so, the speed falls through zero; else it falls most steeply
  double weakest;  // fall in one gap, over the speed of sound
  double unit;     // stands in for that speed where there is only one characteristic
  Tail tail;
};

/// The shocks in order along the line.
inline List<ShockZone> find_shocks(const List<LineSample>& line, const Sought& sought) {
  List<ShockZone> zones;
  const auto open = [&](int k) { return k >= 0 && k + 1 < line.count(); };
  for (int k = 0; open(k); ++k) {
    const double sound = (line[k].speeds.fastest - line[k].speeds.slowest) / 2;
    for (double normal = 1; normal >= (sound > 0 ? -1 : 1); normal -= 2) {
      const auto speed = [&](int i) {
        return normal > 0 ? line[i].speeds.slowest : line[i].speeds.fastest;
      };
      const auto fall = [&](int i) { return open(i) ? speed(i) - speed(i + 1) : 0; };
      if (fall(k) > sought.weakest * (sound > 0 ? sound : sought.unit) &&
          (sought.standing ? speed(k) > 0 && speed(k + 1) <= 0 : is_peak(fall, k))) {
        const auto [first, end] = step_around(k, fall, open, sought.tail);
        const double share = sought.standing ? speed(k) / fall(k) : 0.5;
        zones.push_back({{first, end},
                         line[first].at,
                         line[end - 1].at,
                         std::lerp(line[k].at, line[k + 1].at, share),
                         normal,
                         speed(first) - speed(end - 1)});
      }
    }
  }
  return zones;
}

inline std::optional<ShockZone> strongest(const List<ShockZone>& zones) {
  return zones.empty() ? std::nullopt
                       : std::optional(std::ranges::max(zones, {}, &ShockZone::fall));
}

/// The smooth flow on one side of a zone, continued into it.
template <Equations E>
struct SmoothSide {
  double x = 0;
  State<E> value;
  State<E> slope;

  [[nodiscard]] State<E> at(double to) const { return value + (to - x) * slope; }
};

/// The left eigenvector at u that measures sound waves of speed u + family a.
template <Gasdynamic E>
State<E> wave_measure(const E& gas, const State<E>& u, int family) {
  State<E, Dual<double, E::n_variables>> active;
  for (int v = 0; v < E::n_variables; ++v) {
    active[v] = Dual<double, E::n_variables>::variable(u[v], v);
  }
  const auto measure =
      gas.pressure(active) + (family * u[0] * gas.sound_speed(u)) * (active[1] / active[0]);
  return load_vector<E::n_variables>(measure.slope);
}

/// Where a jump between two flanks holds as much as the smeared zone does; else the nearer end.
///
/// Mass, momentum and energy disagree on its place, because a captured shock also stores and sheds
/// waves of the other families. A `measure` of the shock's own family, taken behind it, is blind to
/// those, and gives the same place in every frame of reference.
template <Equations E>
double conserving_place(const SmoothSide<E>& left, const SmoothSide<E>& right, double begin,
                        double end, const State<E>& content, const State<E>& measure,
                        const CrossSection<1>& area = {}) {
  const GaussRule& rule = gauss_rule(4);
  const auto excess = [&](double offset) {
    State<E> sum = -content;
    for (int q = 0; q < rule.n; ++q) {
      const double x = begin + offset * rule.node[q];
      const double y = end - (end - begin - offset) * rule.node[q];
      sum += rule.weight[q] *
             (offset * area(x) * left.at(x) + (end - begin - offset) * area(y) * right.at(y));
    }
    return dot(measure, sum);
  };
  const Point<2> at_ends{excess(0), excess(end - begin)};
  if ((at_ends[0] < 0) == (at_ends[1] < 0)) {
    return std::abs(at_ends[0]) < std::abs(at_ends[1]) ? begin : end;
  }
  return std::clamp(begin + find_root(excess, 0, at_ends[0], end - begin, at_ends[1]), begin, end);
}

}  // namespace XDGFIT_DETAIL
