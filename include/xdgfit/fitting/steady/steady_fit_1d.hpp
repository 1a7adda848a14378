// The start of a steady 1D fit.
#pragma once

#include "xdgfit/fitting/samples.hpp"
#include "xdgfit/fitting/steady/steady_fit.hpp"

namespace xdgfit::detail {

template <Equations E>
class SteadyFit<E, 1> : public SteadyBase<E> {
  using Base = SteadyBase<E>;
  using Base::marcher_;
  using Base::n;
  using Base::run_;

 public:
  using Base::Base;

  void run(const Samples<E>* /*samples*/) {
    this->shows_shock_ = [&](const Iterate<1>& at) { return zone_of(at, 0) || zone_of(at, 1); };
    const auto warm = [&] {
      const Fronts<1>& fronts = run_.request.start->field.space->mesh().fronts;
      if (fronts.count() != 1 || fronts[0].role != Role::shock) {
        throw Unsuited();
      }
      this->fit_from(run_.projected(run_.start_by_region(), fronts, run_.degree()));
    };
    this->fit_on_ever_finer_grids(warm, [&] { fit_from_scratch(); });
  }

 private:
  void fit_from_scratch() {
    const Point<1> origin = centre(run_.model.domain->grid.domain());
    List<std::function<void()>> plans;
    if (auto zone = find_zone(run_.model, run_.profile, origin, Point<1>(1));
        zone && !this->interrupted_in(Phase::searching)) {
      zone = {zone->begin + origin[0], zone->end + origin[0], zone->position + origin[0],
              zone->normal};
      plans.push_back([this, at = *zone] { fit_zone(run_.profile, at); });
    }
    // In a plain duct only the start can place a shock, so capturing has nothing to add.
    if (plans.empty() || !run_.progress.total) {
      plans.push_back([&] { fit_captured(this->search()); });
    }
    first_success(run_, plans);
  }

  void fit_captured(const Iterate<1>& captured) {
    List<std::function<void()>> plans{
        [&] { this->fit_from(refit(run_.model, captured, {}, run_.degree())); }};
    if (const auto zone = zone_of(captured, 0)) {
      plans.insert(plans.begin(),
                   [this, &captured, at = *zone] { fit_zone(with_exit(captured, at), at); });
    }
    first_success(run_, plans);
  }

  void fit_zone(const Profile<1, n>& profile, const ShockZone& zone) {
    const Axis& axis = run_.model.domain->grid.axis(0);
    const Profile<1, n> sides =
        sharpened(profile, zone, Point<1>(0), Point<1>(1), zone.normal > 0 ? 0 : 1);
    List<std::function<void()>> plans;
    const auto plan = [&](double position, int degree) {
      plans.push_back([=, this] {
        this->fit_from(run_.projected(sides, {FrontPoint{position, zone.normal}}, degree));
      });
    };
    if (const auto guess = guessed_position(Access::data(run_.problem().front), axis)) {
      plan(*guess, run_.degree());
    }
    plan(zone.position, run_.degree());
    if (run_.degree() > 1) {
      plan(zone.position, 1);
    }
    plan(zone.normal > 0 ? zone.end : zone.begin, run_.degree());
    first_success(run_, plans);
  }

  // The state outside an end of the domain, if it pushes a shock in.
  [[nodiscard]] std::optional<State<E>> pushing_state(const Iterate<1>& at, int end) const {
    const int f = end * at.space->n_elements();
    const Face<1>& face = at.space->mesh().faces[f];
    const State<E> inner = trace_on<n>(*at.space, at.u, f, 0);
    const auto shock = run_.model.equations.shock(
        inner, run_.model.ghost(face, inner, face.from, face.normal, run_.time), face.normal);
    const bool pushes =
        shock.speed < 0 && compressive(run_.model, inner, shock.behind, face.normal);
    return pushes ? std::optional(shock.behind) : std::nullopt;
  }

  // From the means of a region's elements, which do not oscillate. A shock in the last cell may
  // show only in the state outside.
  [[nodiscard]] std::optional<ShockZone> zone_of(const Iterate<1>& at, int region) const {
    List<LineSample<E>> samples;
    for (int e = 0; e < at.space->n_elements(); ++e) {
      if (at.space->mesh().elements[e].region == region) {
        samples.push_back({at.space->element(e).frame.centre[0],
                           load_vector<n>(&at.u[Offset{e} * at.space->n_modes() * n])});
      }
    }
    for (int end = 0; end < 2; ++end) {
      const Box<1> box = at.space->mesh().grid().domain();
      if (const auto state = pushing_state(at, end);
          state && region == end * at.space->mesh().fronts.count()) {
        samples.insert(end == 0 ? samples.begin() : samples.end(),
                       {(end == 0 ? box.lower : box.upper)[0], *state});
      }
    }
    return find_zone(run_.model, samples, Point<1>(1), 1);
  }

  // The captured flow. Where the zone reaches the exit, the state behind the shock comes from
  // there.
  [[nodiscard]] Profile<1, n> with_exit(const Iterate<1>& captured, const ShockZone& zone) const {
    const int end = zone.normal > 0 ? 1 : 0;
    const int f = end * captured.space->n_elements();
    const Face<1>& face = captured.space->mesh().faces[f];
    const Profile<1, n> inside = profile_of<n>(*captured.space, captured.u, false);
    const State<E> outside =
        pushing_state(captured, end).value_or(trace_on<n>(*captured.space, captured.u, f, 0));
    const bool reached = std::abs((end == 1 ? zone.end : zone.begin) - face.from[0]) <
                         0.6 * captured.space->element(face.left).frame.size();
    return {.at = [=](const Point<1>& x, int region) {
      return reached && (x[0] - zone.position) * zone.normal > 0 ? outside : inside.at(x, region);
    }};
  }
};

}  // namespace xdgfit::detail
