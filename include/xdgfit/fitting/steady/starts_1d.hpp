// The ways to start a steady 1D fit.
#pragma once

#include <cstdint>

#include "xdgfit/fitting/samples.hpp"
#include "xdgfit/fitting/start/captured_1d.hpp"
#include "xdgfit/fitting/start/duct_cells.hpp"
#include "xdgfit/fitting/steady/start.hpp"

namespace XDGFIT_DETAIL {

template <Equations E>
class Starts<E, 1> {
  static constexpr int n = E::n_variables;
  using Made = std::optional<Launch<1>>;

 public:
  Starts(const Run<E>& run, Marcher<E>& marcher, const Samples<E>* /*samples*/,
         const Domain<1>& /*domain*/)
      : run_(run), marcher_(marcher) {}

  [[nodiscard]] List<Fineness> finenesses() const {
    if (run_.request.options.hold_grid || (run_.progress.total && !Reacting<E>)) {
      return {Fineness::held};
    }
    return {Fineness::if_unworkable, Fineness::generously};
  }
  [[nodiscard]] static List<NoseZone<1>> nose_zones() { return {}; }
  [[nodiscard]] DomainPtr<1> for_start(const Site<1>& site, const Fronts<1>& /*fronts*/) const {
    return duct_cells(site.domain, run_.model.section, site.fineness);
  }
  [[nodiscard]] static DomainPtr<1> remedy(const Space<1>& /*space*/, const Trouble& /*trouble*/,
                                           Fineness /*fineness*/) {
    return nullptr;
  }

  [[nodiscard]] Made from_solution(const Site<1>& site) const {
    const Fronts<1>& fronts = run_.request.start->field.space->mesh().fronts;
    if (std::any_of(fronts.begin(), fronts.end(),
                    [](const FrontPoint& front) { return front.role != Role::shock; })) {
      return std::nullopt;
    }
    const DomainPtr<1> cells =
        run_.request.options.hold_grid ? nullptr : run_.start_cells(site.domain);
    return Launch<1>{run_.projected(run_.start_by_region(), cells ? cells : for_start(site, {}),
                                    fronts, run_.degree())};
  }

  [[nodiscard]] static List<Start<1>> from_waves() { return {}; }
  [[nodiscard]] static List<Start<1>> last_resorts() { return {}; }
  [[nodiscard]] static List<Extension<1>> extensions(Fineness /*fineness*/) { return {}; }

  [[nodiscard]] List<Start<1>> from_scratch() {
    const auto initial = [this](Place place) {
      return [=, this](const Site<1>& site) { return from_initial(site, place); };
    };
    const auto captured = [this](Place place) {
      return [=, this](const Site<1>& site) { return from_captured(site, place); };
    };
    return {{"the initial state's shock, relaxed", initial(Place::relaxed)},
            {"the initial state, with the guess", initial(Place::guess)},
            {"the initial state's shock", initial(Place::middle)},
            {"the initial state's shock at degree 1", initial(Place::middle_at_degree_one)},
            {"the end of the initial state's shock", initial(Place::end)},
            {"a captured flow, with the guess", captured(Place::guess)},
            {"a captured shock at degree 0", captured(Place::middle_at_degree_zero)},
            {"a captured shock", captured(Place::middle)},
            {"a captured shock at degree 1", captured(Place::middle_at_degree_one)},
            {"the end of a captured shock", captured(Place::end)},
            {"a captured flow, with no front", captured(Place::nowhere)},
            {"the shocks of the flow with no front",
             [this](const Site<1>&) { return from_frontless(); }}};
  }

 private:
  // Where the front is put, relative to a smeared shock.
  enum class Place : std::uint8_t {
    guess,
    middle,
    middle_at_degree_zero,
    middle_at_degree_one,
    end,
    nowhere,
    relaxed
  };

  std::optional<ShockZone> initial_zone(const Site<1>& site) {
    const CellTree<1>& cells = site.domain->cells;
    const Point<1> origin = centre(cells.domain());
    const auto zone = find_zone(run_.model, cells, run_.profile, origin, Point<1>(1));
    if (!zone || marcher_.interrupted(Phase::searching, site.domain)) {
      return std::nullopt;
    }
    return ShockZone{zone->begin + origin[0], zone->end + origin[0], zone->position + origin[0],
                     zone->normal};
  }

  Made from_initial(const Site<1>& site, Place place) {
    const auto zone = initial_zone(site);
    return zone ? placed(site, run_.profile, {*zone}, place) : std::nullopt;
  }

  Made from_captured(const Site<1>& site, Place place) {
    // In a plain duct only the start can place a shock, so capturing has nothing to add.
    if (run_.progress.total && initial_zone(site)) {
      return std::nullopt;
    }
    if (captured_on_.domain != site.domain || captured_on_.fineness != site.fineness) {
      captured_on_ = site;
      captured_ = {};
      captured_ = marcher_.capture_roughly(for_start(site, {}));
    }
    if (!captured_.space) {
      return std::nullopt;
    }
    if (place == Place::nowhere) {
      return Launch<1>{refit(run_.model, captured_, {}, run_.degree())};
    }
    return from_zones(site, captured_, place);
  }

  // At degree 0 the total pressure is so far off that a shock near a throat or an end may vanish.
  Made from_frontless() const {
    const Iterate<1> last = marcher_.current().field();
    const bool suits = last.space && last.space->degree() > 0 && last.space->mesh().fronts.empty();
    return suits ? from_zones({last.space->mesh().domain, Fineness::held}, last, Place::middle)
                 : std::nullopt;
  }

  // Whether the duct narrows anywhere between two places. A source may act as if it did.
  [[nodiscard]] bool has_throat(const Iterate<1>& flow, double from, double to, double way) const {
    const CrossSection<1>& area = run_.model.section;
    const List<Face<1>>& faces = flow.space->mesh().faces;
    const auto narrows = [&](const Face<1>& a, const Face<1>& b) {
      return a.from[0] > from && b.from[0] < to && way * (area(b.from) - area(a.from)) < 0;
    };
    return run_.model.has_source() ||
           std::adjacent_find(faces.begin(), faces.end(), narrows) != faces.end();
  }

  [[nodiscard]] Made from_zones(const Site<1>& site, const Iterate<1>& flow, Place place) const {
    List<ShockZone> zones = captured_zones(run_.model, flow, none, run_.time);
    // Two shocks can both stand only with a throat between them. Else one is on its way.
    for (int k = zones.count() - 1; k > 0; --k) {
      if (!has_throat(flow, zones[k - 1].position, zones[k].position, zones[k].normal)) {
        zones.erase(zones.begin() + (zones[k].fall < zones[k - 1].fall ? k : k - 1));
      }
    }
    if (zones.empty()) {
      return std::nullopt;
    }
    const ShockZone& last = zones.back().normal > 0 ? zones.back() : zones.front();
    return placed(site, with_exit(run_.model, flow, last, run_.time), zones, place);
  }

  // A guess is for the nearest shock.
  [[nodiscard]] Made placed(const Site<1>& site, const Profile<1, n>& profile,
                            const List<ShockZone>& zones, Place place) const {
    Fronts<1> fronts;
    for (const ShockZone& zone : zones) {
      const double end = zone.normal > 0 ? zone.end : zone.begin;
      fronts.push_back(
          {place == Place::end ? end : zone.position, zone.normal, Role::shock, 0, fronts.count()});
    }
    const auto guess =
        guessed_position(Access::data(run_.problem().front), site.domain->cells.line());
    const bool lowered = place == Place::middle_at_degree_one;
    if ((place == Place::guess && !guess) || (lowered && run_.degree() <= 1) ||
        (place == Place::relaxed && !Reacting<E>)) {
      return std::nullopt;
    }
    if (guess && (place == Place::guess || place == Place::relaxed)) {
      fronts[nearest_front(fronts, *guess)].position = *guess;
    }
    // Each region is continued across its zones by the states at their edges.
    const auto sharp = [&](const Point<1>& x, int region) {
      const double from = region > 0 ? zones[region - 1].end : x[0];
      const State<E> state = profile.at(
          std::min(std::max(x[0], from), region < zones.count() ? zones[region].begin : HUGE_VAL),
          none);
      if constexpr (Reacting<E>) {  // Newton's method overshoots from gas so far from equilibrium
        const double crossing = spacing_along<1>(site.domain->cells, x, 1) / run_.model.speed;
        const State<E> later =
            place == Place::relaxed ? relaxed(run_.model, state, x, run_.time, crossing) : state;
        return finite(later) ? later : state;
      }
      return state;
    };
    return Launch<1>{run_.projected({.at = sharp, .smooth = true}, for_start(site, {}), fronts,
                                    place == Place::relaxed || place == Place::middle_at_degree_zero
                                        ? 0
                                        : (lowered ? 1 : run_.degree()))};
  }

  const Run<E>& run_;
  Marcher<E>& marcher_;
  Site<1> captured_on_;
  Iterate<1> captured_;  // empty if capturing has failed there
};

}  // namespace XDGFIT_DETAIL
