// The starts of a 2D fit that have one shock for each body, or none.
#pragma once

#include "xdgfit/detect/leading_shock.hpp"
#include "xdgfit/predict/rough_flow.hpp"
#include "xdgfit/predict/subsonic/seams.hpp"
#include "xdgfit/predict/waves/prediction.hpp"
#include "xdgfit/steady/starts/start.hpp"
#include "xdgfit/steady/well_posed.hpp"

namespace XDGFIT_DETAIL {

/// A profile on the given cells, cut by fronts that are seeded for them.
template <Equations E>
Iterate<2> fitted(const Model<E>& model, const Profile<2, E::n_variables>& profile,
                  const DomainPtr<2>& cells, const Sketch<2>& fronts, int degree) {
  return projected(model, profile, cells, seed(model, cells->cells, fronts, degree), degree);
}

/// At degree 0 the value at each element's centre is start enough: that of a captured flow if there
/// is one, else the state that a standing shock of the front's shape would leave.
template <Equations E>
March<2> at_degree_zero(const Site<E>& site, const Sketch<2>& sketch,
                        const Iterate<2>* captured = nullptr) {
  const Setup<E>& setup = site.setup;
  const DomainPtr<2> cells = site.cells_for(sketch);
  const Network fronts = seed(setup.model, cells->cells, sketch, 0);
  require_stream_along_walls(setup, fronts);
  const Curve curve = fronts.curve();
  Iterate<2> at{make_space(setup.model, cells, fronts, 0), {}};
  for (int e = 0; e < at.space->n_elements(); ++e) {
    const Frame<2>& frame = at.space->element(e).frame;
    const int region = at.mesh().elements[e].region;
    const State<E> u =
        captured != nullptr
            ? unsmeared(setup.model.equations, *captured, curve).at(frame.centre, region)
        : region == upstream_region ? setup.stream_at(frame.centre)
                                    : shocked_state(setup, curve, frame.centre);
    const State<E> later = reacted(setup.model, u, frame.centre, frame.size());
    at.u.insert(at.u.end(), later.begin(), later.end());
  }
  return awaits_collar(site) ? site.scouting(std::move(at), 0) : site.from(std::move(at));
}

template <Equations E>
std::optional<FrontCurve> body_shock(const Site<E>& site) {
  return shock_of(site.resolver.obstacles(), site.domain()->cells.domain());
}

template <Equations E>
FrontCurve checked_guess(const Site<E>& site) {
  const FrontCurve front = steady_guess(site.setup);
  if (front.pin) {
    check_attached(site.resolver.obstacles(), *front.pin, site.setup.model.length);
  }
  return front;
}

template <Equations E>
bool has_earlier_front(const Setup<E>& setup) {
  return setup.start != nullptr && has_fronts(setup.start->field.mesh().fronts);
}

/// Whether the shocks must come from a captured flow. In a stream that comes in below the speed of
/// sound they stand on a wall, and are added to the steady flow later.
template <Equations E>
bool needs_capture(const Site<E>& site) {
  return !body_shock(site) && (site.domain()->body.empty() ||
                               inflow_heading(site.setup.model, site.domain()->cells.domain()));
}

/// With a guess, the initial state as it is. Without one, its leading shock if the body gives none.
template <Equations E>
Made<E> initial_shock(const Site<E>& site, Earlier<E> /*flow*/) {
  const Setup<E>& setup = site.setup;
  if (has_earlier_front(setup) || setup.samples != nullptr) {
    return std::nullopt;
  }
  if (!setup.guess().given()) {
    if (!needs_capture(site) || interrupted(site, Phase::rough_capture)) {
      return std::nullopt;
    }
    const Iterate<2> flow = without_fronts(site, Phase::rough_capture).flow.field();
    const auto shock = leading_shock(setup, flow);
    return shock ? Made<E>(at_degree_zero(site, {{*shock}}, &flow)) : std::nullopt;
  }
  const Sketch<2> guess{checked_guess(site)};
  const DomainPtr<2> cells = site.cells_for(guess);
  const auto middle = middle_of(seed(setup.model, cells->cells, guess, setup.degree()));
  const Point<2> origin = middle[0];
  const Point<2> normal = middle[1];
  // In a plain duct the guess may be far from the shock, so each side is continued up to it.
  if (const auto zone = site.total
                            ? shock_along(setup.model, cells->cells, setup.profile, origin, normal)
                            : std::nullopt) {
    const auto sharp = [&](const Point<2>& x, int region) {
      const double own = dot(x - origin, normal);
      const bool before = (region == upstream_region) == (zone->normal > 0);
      const double read = before ? std::min(own, zone->begin) : std::max(own, zone->end);
      return setup.profile.at(x + (read - own) * normal, none);
    };
    return site.from(fitted(setup.model, {sharp, true}, cells, guess, setup.degree()));
  }
  return setup.problem.initial && !setup.problem.initial.constant()
             ? if_near(site,
                       site.from(fitted(setup.model, setup.profile, cells, guess, setup.degree()),
                                 FirstStep::warm))
             : std::nullopt;
}

/// The earlier solution's fronts, else the shock in the samples, else the guess.
template <Equations E>
Made<E> given_shock(const Site<E>& site, Earlier<E> /*flow*/) {
  const Setup<E>& setup = site.setup;
  if (has_earlier_front(setup)) {
    return at_degree_zero(site, sketch_of(setup.start->field.mesh().fronts));
  }
  if (setup.samples == nullptr) {
    return setup.guess().given() ? Made<E>(at_degree_zero(site, {checked_guess(site)}))
                                 : std::nullopt;
  }
  const auto shock = leading_shock(setup, *setup.samples);
  require(
      shock.has_value(), "the ", setup.samples->size(),
      " samples show no shock inside the domain; check their coordinates and the upstream state");
  const std::optional<FrontCurve> expected = body_shock(site);
  return at_degree_zero(
      site, {expected && expected->pin ? led_to_tip(*shock, *expected->pin) : FrontCurve{*shock}});
}

template <Equations E>
Made<E> each_bodys_shape(const Site<E>& site, Earlier<E> /*flow*/) {
  const Sketch<2> shocks =
      separate_shocks(site.resolver.obstacles(), site.domain()->cells.domain());
  return shocks.count() > 1 ? Made<E>(at_degree_zero(site, shocks)) : std::nullopt;
}

template <Equations E>
Made<E> bodys_shape(const Site<E>& site, Earlier<E> /*flow*/) {
  const auto shock = body_shock(site);
  return shock ? Made<E>(at_degree_zero(site, {*shock})) : std::nullopt;
}

template <Equations E>
Made<E> rough_capture(const Site<E>& site, Earlier<E> /*flow*/) {
  return needs_capture(site) ? Made<E>(without_fronts(site, Phase::rough_capture)) : std::nullopt;
}

template <Equations E>
Made<E> captured_leading_shock(const Site<E>& site, Earlier<E> earlier) {
  const auto shock = leading_shock(site.setup, earlier->flow);
  return shock ? Made<E>(at_degree_zero(site, {{*shock}}, &earlier->flow)) : std::nullopt;
}

/// Only if neither the body nor the rough capture has shown a shock.
template <Equations E>
Made<E> no_front(const Site<E>& site, Earlier<E> earlier) {
  if (body_shock(site) || (earlier != nullptr && leading_shock(site.setup, earlier->flow))) {
    return std::nullopt;
  }
  const Model<E>& model = site.setup.model;
  if (earlier != nullptr) {
    return site.from(refit(model, earlier->flow, {}, site.setup.degree()));
  }
  const auto stream = model.free_stream();
  const Sketch<2> seams =
      stream ? seams_round(*site.domain(), drift(model.equations, *stream)) : Sketch<2>();
  // Steps at this degree cost a tenth of the last ones, and a captured shock needs many.
  constexpr int scouting_degree = 1;
  return model.in_open_air()
             ? site.scouting(fitted(model, site.setup.profile, site.cells_for(seams), seams, 0),
                             scouting_degree)
             : without_fronts(site, Phase::fitting);
}

}  // namespace XDGFIT_DETAIL
