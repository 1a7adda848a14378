// The ways to start a steady 1D fit.
#pragma once

#include <cstdint>

#include "xdgfit/fitting/samples.hpp"
#include "xdgfit/fitting/start/captured_1d.hpp"
#include "xdgfit/fitting/steady/start.hpp"

namespace xdgfit::detail {

template <Equations E>
class Starts<E, 1> {
  static constexpr int n = E::n_variables;
  using Made = std::optional<Launch<1>>;

 public:
  Starts(const Run<E>& run, Marcher<E>& marcher, const Samples<E>* /*samples*/,
         const Domain<1>& /*domain*/)
      : run_(run), marcher_(marcher) {}

  [[nodiscard]] static List<Fineness> finenesses() { return {Fineness::held}; }
  [[nodiscard]] static List<NoseZone<1>> nose_zones() { return {}; }
  [[nodiscard]] static DomainPtr<1> for_start(const Site<1>& site, const Fronts<1>& /*fronts*/) {
    return site.domain;
  }
  [[nodiscard]] static DomainPtr<1> remedy(const Space<1>& /*space*/, const Trouble& /*trouble*/,
                                           Fineness /*fineness*/) {
    return nullptr;
  }

  [[nodiscard]] Made from_solution(const Site<1>& site) const {
    const Fronts<1>& fronts = run_.request.start->field.space->mesh().fronts;
    if (fronts.count() != 1 || fronts[0].role != Role::shock) {
      return std::nullopt;
    }
    const DomainPtr<1> cells =
        run_.request.options.hold_grid ? nullptr : run_.start_cells(site.domain);
    return Launch<1>{
        run_.projected(run_.start_by_region(), cells ? cells : site.domain, fronts, run_.degree())};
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
    return {{"the initial state, with the guess", initial(Place::guess)},
            {"the initial state's shock", initial(Place::middle)},
            {"the initial state's shock at degree 1", initial(Place::middle_at_degree_one)},
            {"the end of the initial state's shock", initial(Place::end)},
            {"a captured flow, with the guess", captured(Place::guess)},
            {"a captured shock", captured(Place::middle)},
            {"a captured shock at degree 1", captured(Place::middle_at_degree_one)},
            {"the end of a captured shock", captured(Place::end)},
            {"a captured flow, with no front", captured(Place::nowhere)}};
  }

 private:
  // Where the front is put, relative to a smeared shock.
  enum class Place : std::uint8_t { guess, middle, middle_at_degree_one, end, nowhere };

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
    return zone ? placed(site, run_.profile, *zone, place) : std::nullopt;
  }

  Made from_captured(const Site<1>& site, Place place) {
    // In a plain duct only the start can place a shock, so capturing has nothing to add.
    if (run_.progress.total && initial_zone(site)) {
      return std::nullopt;
    }
    if (captured_on_ != site.domain) {
      captured_on_ = site.domain;
      captured_ = {};
      captured_ = marcher_.capture_roughly(site.domain);
    }
    if (!captured_.space) {
      return std::nullopt;
    }
    if (place == Place::nowhere) {
      return Launch<1>{refit(run_.model, captured_, {}, run_.degree())};
    }
    const auto zone = captured_zone(run_.model, captured_, 0, run_.time);
    return zone ? placed(site, with_exit(run_.model, captured_, *zone, run_.time), *zone, place)
                : std::nullopt;
  }

  [[nodiscard]] Made placed(const Site<1>& site, const Profile<1, n>& profile,
                            const ShockZone& zone, Place place) const {
    std::optional<double> position = zone.position;
    if (place == Place::guess) {
      position = guessed_position(Access::data(run_.problem().front), site.domain->cells.line());
    } else if (place == Place::end) {
      position = zone.normal > 0 ? zone.end : zone.begin;
    }
    const bool lowered = place == Place::middle_at_degree_one;
    if (!position || (lowered && run_.degree() <= 1)) {
      return std::nullopt;
    }
    return Launch<1>{run_.projected(
        sharpened(profile, zone, Point<1>(0), Point<1>(1), zone.normal > 0 ? 0 : 1), site.domain,
        {FrontPoint{*position, zone.normal}}, lowered ? 1 : run_.degree())};
  }

  const Run<E>& run_;
  Marcher<E>& marcher_;
  DomainPtr<1> captured_on_;
  Iterate<1> captured_;  // empty if capturing has failed there
};

}  // namespace xdgfit::detail
