// Finds a standing shock, sharp or smeared, along a line through a flow.
#pragma once

#include <algorithm>
#include <optional>

#include "xdgfit/assembly/model.hpp"
#include "xdgfit/space/projection.hpp"

namespace XDGFIT_DETAIL {

/// Distances along the line.
struct ShockZone {
  double begin;
  double end;
  double position;
  double normal;    // 1 if the flow runs along the line, else -1
  double fall = 0;  // of the characteristic speed
};

template <Equations E>
struct LineSample {
  double at;
  State<E> state;
};

/// At a standing shock a characteristic speed falls through zero. Its zone reaches as far as the
/// fall goes on, `reach` samples at most. The zones are in order along the line.
template <Equations E>
List<ShockZone> find_zones(const Model<E>& model, const List<LineSample<E>>& samples,
                           const Point<E::dimension>& direction, int reach) {
  List<ShockZone> zones;
  const int n = samples.count();
  List<double> speed(n);
  for (const double normal : {1.0, -1.0}) {
    for (int i = 0; i < n; ++i) {
      const auto speeds = model.equations.wave_speeds(samples[i].state, direction);
      speed[i] = normal > 0 ? speeds.slowest : speeds.fastest;
    }
    for (int i = 0; i + 1 < n; ++i) {
      if (!(speed[i] > 0 && speed[i + 1] <= 0)) {
        continue;
      }
      const double fall = speed[i] - speed[i + 1];
      int first = i;
      int last = i + 1;
      while (first > std::max(0, i - reach) && speed[first - 1] - speed[first] > 0.01 * fall) {
        --first;
      }
      while (last < std::min(n - 1, i + 1 + reach) && speed[last] - speed[last + 1] > 0.01 * fall) {
        ++last;
      }
      if (speed[first] - speed[last] > 2e-5 * model.speed) {
        zones.push_back({samples[first].at, samples[last].at,
                         std::lerp(samples[i].at, samples[i + 1].at, speed[i] / fall), normal,
                         speed[first] - speed[last]});
      }
    }
  }
  std::sort(zones.begin(), zones.end(),
            [](const ShockZone& a, const ShockZone& b) { return a.position < b.position; });
  return zones;
}

inline std::optional<ShockZone> strongest(const List<ShockZone>& zones) {
  const auto most =
      std::max_element(zones.begin(), zones.end(),
                       [](const ShockZone& a, const ShockZone& b) { return a.fall < b.fall; });
  return zones.empty() ? std::nullopt : std::optional(*most);
}

/// The strongest zone of a profile along the line from `origin`, with three samples a cell.
template <Equations E>
std::optional<ShockZone> find_zone(const Model<E>& model, const CellTree<E::dimension>& cells,
                                   const Profile<E::dimension, E::n_variables>& profile,
                                   const Point<E::dimension>& origin,
                                   const Point<E::dimension>& direction) {
  List<LineSample<E>> samples;
  for (const double sign : {-1.0, 1.0}) {
    std::reverse(samples.begin(), samples.end());
    for (double at = sign * spacing_along(cells, origin, direction) / 6;
         contains(cells.domain(), origin + at * direction);
         at += sign * spacing_along(cells, origin + at * direction, direction) / 3) {
      samples.push_back({at, profile.at(origin + at * direction, none)});
    }
    // One more just inside the boundary, for a shock beyond the last.
    const auto inside = [&](double at) {
      return contains(cells.domain(), origin + at * direction) ? 1.0 : -1.0;
    };
    const double end =
        (1 - 1e-9) *
        find_root(inside, 0, 2 * sign * norm(cells.domain().upper - cells.domain().lower));
    samples.push_back({end, profile.at(origin + end * direction, none)});
  }
  return strongest(find_zones(model, samples, direction, 12));
}

/// The profile with each side continued across the zone by the state at the zone's edge. Distances
/// are measured from `origin` along `direction`. `region_ahead` is the region ahead of the
/// shock.
template <int D, int N>
Profile<D, N> sharpened(Profile<D, N> profile, const ShockZone& zone, const Point<D>& origin,
                        const Point<D>& direction, int region_ahead) {
  return {.at =
              [=, at = std::move(profile.at)](const Point<D>& x, int region) {
                const double distance = dot(x - origin, direction);
                const bool before = (region == region_ahead) == (zone.normal > 0);
                return at(
                    x + ((before ? std::min(distance, zone.begin) : std::max(distance, zone.end)) -
                         distance) *
                            direction,
                    none);
              },
          .smooth = true};
}

}  // namespace XDGFIT_DETAIL
