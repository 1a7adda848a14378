// The starts of a fit in a duct. Each puts fronts on the shocks of the earlier flow if there is
// one, and else on the shock of the initial state.
#pragma once

#include "xdgfit/detect/standing_shocks.hpp"
#include "xdgfit/steady/starts/start.hpp"

namespace XDGFIT_DETAIL {

/// A start that was interrupted in a rough capture has a shock too, but goes on from where it was.
template <Equations E>
std::optional<ShockZone> initial_zone(const Site<E>& site) {
  return interrupted(site, Phase::rough_capture)
             ? std::nullopt
             : shock_along(site.setup.model, site.domain()->cells, site.setup.profile);
}

/// Two shocks can both stand only with a throat between them, or a source that acts as one, and the
/// first cannot where the duct narrows. Else the weaker is on its way, or a sonic point's ripple.
template <Equations E>
List<ShockZone> lasting_shocks(const Model<E>& model, const Iterate<1>& flow) {
  List<ShockZone> zones = captured_shocks(model, flow);
  for (int k = zones.count() - 1; k > 0 && !model.has_source(); --k) {
    const double first = zones[zones[k].normal > 0 ? k - 1 : k].position;
    bool has_throat = false;
    bool unstable = false;
    for (int e = 0; e < flow.space->n_elements(); ++e) {
      const Point<1>& a = flow.mesh().faces[e].from;
      const Point<1>& b = flow.mesh().faces[e + 1].from;
      if (zones[k].normal * (model.section(b) - model.section(a)) < 0) {
        has_throat = has_throat || (a[0] > zones[k - 1].position && b[0] < zones[k].position);
        unstable = unstable || (a[0] <= first && first <= b[0]);
      }
    }
    if (!has_throat || unstable) {
      zones.erase(zones.begin() + (zones[k].fall < zones[k - 1].fall ? k : k - 1));
    }
  }
  return zones;
}

/// The captured flow. Where the last zone reaches the exit, the gas behind it comes from there.
template <Equations E, int N = E::n_variables>
Profile<1, N> with_exit(const Model<E>& model, const Iterate<1>& flow,
                        const List<ShockZone>& zones) {
  const ShockZone zone = zones.back().normal > 0 ? zones.back() : zones.front();
  const int f = zone.normal > 0 ? flow.space->n_elements() : 0;
  const Face<1>& exit = flow.mesh().faces[f];
  const Profile<1, N> inside = profile_of<N>(*flow.space, flow.u, false);
  const State<E> outside =
      pushing_state(model, flow, f).value_or(trace_on<N>(*flow.space, flow.u, f, 0));
  const bool reached = std::abs((zone.normal > 0 ? zone.end : zone.begin) - exit.from[0]) <
                       0.6 * flow.space->element(exit.left).frame.size();
  return {.at = [=](const Point<1>& x, int region) {
    return reached && (x[0] - zone.position) * zone.normal > 0 ? outside : inside.at(x, region);
  }};
}

/// Each region is continued across its zones by the states at their edges. A guess replaces the
/// place of the nearest shock.
template <Equations E>
Made<E> with_fronts(const Site<E>& site, Earlier<E> earlier, int degree,
                    std::optional<double> guess = {}) {
  const Model<E>& model = site.setup.model;
  List<ShockZone> zones =
      earlier != nullptr ? lasting_shocks(model, earlier->flow) : List<ShockZone>();
  if (const auto zone = earlier == nullptr ? initial_zone(site) : std::nullopt) {
    zones.push_back(*zone);
  }
  if (zones.empty()) {
    return std::nullopt;
  }
  Fronts<1> fronts;
  for (const ShockZone& zone : zones) {
    fronts.push_back({zone.position, zone.normal, Role::shock, 0, fronts.count()});
  }
  if (guess) {
    fronts[nearest_front(fronts, *guess)].position = *guess;
  }
  const auto flow =
      earlier != nullptr ? with_exit(model, earlier->flow, zones) : site.setup.profile;
  const DomainPtr<1> cells = earlier != nullptr ? earlier->flow.mesh().domain : site.cells_for({});
  const auto sharp = [&](const Point<1>& x, int region) {
    const double low = region > 0 ? zones[region - 1].end : -HUGE_VAL;
    const double high = region < zones.count() ? zones[region].begin : HUGE_VAL;
    const State<E> u = flow.at(std::min(std::max(x[0], low), high), none);
    return earlier != nullptr ? u : reacted(model, u, x, spacing_at(cells->cells, x));
  };
  return site.from(projected(model, {.at = sharp, .smooth = true}, cells, fronts,
                             Reacting<E> && earlier == nullptr ? 0 : degree));
}

template <Equations E>
Made<E> at_the_guess(const Site<E>& site, Earlier<E> earlier) {
  const auto guess = guessed_position(site.setup.guess(), site.domain()->cells.line());
  return guess ? with_fronts(site, earlier, site.setup.degree(), guess) : std::nullopt;
}

template <Equations E>
Made<E> at_initial_shock(const Site<E>& site, Earlier<E> /*flow*/) {
  return with_fronts<E>(site, nullptr, site.setup.degree());
}

/// In a plain duct only the start can place a shock, so capturing has nothing to add to one.
template <Equations E>
Made<E> rough_duct(const Site<E>& site, Earlier<E> /*flow*/) {
  return site.total && initial_zone(site) ? std::nullopt
                                          : Made<E>(without_fronts(site, Phase::rough_capture));
}

/// A capture that has stalled leaves its shock on the way, and only at degree 0 does a front travel
/// far through such a flow. One that has arrived gets degree 1, since degree 0 loses so much total
/// pressure that a shock near a throat has no place.
template <Equations E>
Made<E> at_low_degree(const Site<E>& site, Earlier<E> earlier) {
  const int degree = earlier->fault ? 0 : 1;
  return degree < site.setup.degree() ? with_fronts(site, earlier, degree) : std::nullopt;
}

/// The full degree, or 1 if the capture has stalled at degree 0.
template <Equations E>
Made<E> at_higher_degree(const Site<E>& site, Earlier<E> earlier) {
  const bool stalled = earlier->fault && earlier->flow.degree() == 0;
  return with_fronts(site, earlier,
                     stalled ? std::min(1, site.setup.degree()) : site.setup.degree());
}

/// A capture loses total pressure, so it may hold a shock that the true flow sweeps out, however
/// long the straight duct behind it. Those cells then start with the supersonic gas ahead of it.
template <Equations E>
Made<E> frontless_duct(const Site<E>& site, Earlier<E> earlier) {
  constexpr int n = E::n_variables;
  constexpr int smeared = 3;  // the elements over which a shock is captured
  const Model<E>& model = site.setup.model;
  Iterate<1> flow = refit(model, earlier->flow, {}, site.setup.degree());
  const int count = flow.space->n_elements();
  const Offset block = Offset{flow.space->n_modes()} * n;
  for (const BoxSide end : box_sides<1>) {
    const auto inward = [&](int k) { return end.high ? count - 1 - k : k; };
    const auto outward = [&](const State<E>& u) {  // positive if it leaves faster than sound
      return model.equations.wave_speeds(u, end.normal<1>()).slowest;
    };
    const auto speed = [&](int k) { return outward(mean_of<n>(flow, inward(k))); };
    int ahead = smeared;
    while (ahead + 1 < count && (speed(ahead) <= 0 || speed(ahead + 1) > speed(ahead))) {
      ++ahead;
    }
    if (ahead < count && speed(ahead) > 0 &&
        outward(trace_on<n>(*flow.space, flow.u, end.high ? count : 0, 0)) <= 0) {
      for (int k = 0; k < ahead; ++k) {
        std::fill_n(&flow.u[inward(k) * block], block, 0.0);
        store_vector(&flow.u[inward(k) * block], mean_of<n>(flow, inward(ahead)));
      }
    }
  }
  return site.from(std::move(flow));
}

}  // namespace XDGFIT_DETAIL
