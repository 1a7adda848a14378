// All the starts of a steady fit, in the order in which they are tried.
#pragma once

#include "xdgfit/steady/starts/duct_start.hpp"
#include "xdgfit/steady/starts/starts_1d.hpp"
#include "xdgfit/steady/starts/transonic_start.hpp"
#include "xdgfit/steady/starts/warm_start.hpp"
#include "xdgfit/steady/starts/wave_starts.hpp"

namespace XDGFIT_DETAIL {

/// The start of `capture`, and the last resort of a 2D fit.
template <Equations E>
Made<E> shock_capturing(const Site<E>& site, Earlier<E> /*flow*/) {
  March<E::dimension> first = without_fronts(site, Phase::capturing);
  if (site.setup.is_fit()) {
    first.fallbacks = {
        {FallbackKind::captured_shocks, "no start with a front has led to a steady flow"}};
  }
  return site.setup.is_fit() && site.setup.options.viscosity == 0 ? std::nullopt : Made<E>(first);
}

/// The sensor of capturing would take a boundary layer for a shock, so this damps as a fit does.
template <Equations E>
Made<E> viscous_without_front(const Site<E>& site, Earlier<E> /*flow*/) {
  March<2> first = without_fronts(site, Phase::fitting);
  if (body_shock(site)) {
    first.fallbacks = {
        {FallbackKind::captured_shocks, "no start with a front has led to a steady flow"}};
  }
  return first;
}

/// For a start that needs an earlier flow.
template <Equations E>
auto after_capture(Made<E> (*make)(const Site<E>&, Earlier<E>)) {
  return [make](const Site<E>& site, Earlier<E> flow) {
    return flow != nullptr ? make(site, flow) : std::nullopt;
  };
}

template <Equations E>
struct Starts {
  /// These are near the answer, and so begin on the problem's own grid.
  List<Start<E>> close;
  /// These begin on the coarsest grid. If all fail, they are tried again on finer cells. Each
  /// is given the last flow without fronts that one before it has left.
  List<Start<E>> distant;
  /// Not if an attempt has found the domain too small, which these would hide.
  List<Start<E>> last{};
  /// Each is given a scouting flow, and the steady one once that is fairly resolved. It may add
  /// fronts.
  List<Start<E>> extensions{};
};

/// A start comes twice if it is given another flow the second time: the guess that of the rough
/// capture, and the captured shock that which "no front" has left.
template <Equations E>
  requires(E::dimension == 1)
Starts<E> all_starts(const Model<E>& /*model*/) {
  return {.close = {{"the earlier solution", earlier_solution<E>}},
          .distant = {{"the given shock", at_the_guess<E>},
                      {"the initial state's shock", at_initial_shock<E>},
                      {"a rough capture", rough_duct<E>},
                      {"the given shock, after a rough capture", after_capture<E>(at_the_guess<E>)},
                      {"a captured shock at a low degree", after_capture<E>(at_low_degree<E>)},
                      {"a captured shock", after_capture<E>(at_higher_degree<E>)},
                      {"no front", after_capture<E>(frontless_duct<E>)},
                      {"a captured shock, after no front", after_capture<E>(at_higher_degree<E>)}}};
}

template <Equations E>
  requires(E::dimension == 2)
Starts<E> all_starts(const Model<E>& model) {
  // A boundary layer spreads each wave that meets it, so only the leading shocks are fitted.
  if (model.viscous) {
    return {.close = {{"the earlier solution", earlier_solution<E>}},
            .distant = {{"the given shock", given_shock<E>},
                        {"each body's shape", each_bodys_shape<E>},
                        {"the body's shape", bodys_shape<E>}},
            .last = {{"no front", viscous_without_front<E>}}};
  }
  const Start<E> waves{"the walls' waves", walls_waves<E>, FallbackKind::dropped_waves};
  const Start<E> shocks{"the walls' strong shocks", strong_shocks<E>, FallbackKind::dropped_waves};
  return {
      .close = {{"the earlier solution", earlier_solution<E>},
                {"the duct's mean flow", ducts_mean_flow<E>},
                waves,
                shocks},
      .distant = {{"the initial state's shock", initial_shock<E>},
                  {"the given shock", given_shock<E>},
                  {"each body's shape", each_bodys_shape<E>},
                  {"the body's shape", bodys_shape<E>},
                  {"a rough capture", rough_capture<E>},
                  {"a captured shock at a low degree", after_capture<E>(captured_leading_shock<E>)},
                  {"no front", no_front<E>}},
      .last = {{"shock capturing", shock_capturing<E>}},
      .extensions = {
          {"the incident shock's junctions", incident_shock<E>, FallbackKind::dropped_waves},
          waves,
          shocks,
          {"a shock on the wall", captured_wall_shock<E>, FallbackKind::captured_shocks, true}}};
}

}  // namespace XDGFIT_DETAIL
