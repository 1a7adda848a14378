// The ways to start a steady 2D fit.
#pragma once

#include "xdgfit/fitting/start/scattered_shock.hpp"
#include "xdgfit/fitting/start/shock_zone.hpp"
#include "xdgfit/fitting/steady/network_starts.hpp"
#include "xdgfit/fitting/steady/well_posed.hpp"

namespace XDGFIT_DETAIL {

template <Equations E>
class Starts<E, 2> {
  static constexpr int n = E::n_variables;
  using Made = std::optional<Launch<2>>;

 public:
  /// Throws InputError for a problem that no start can serve.
  Starts(const Run<E>& run, Marcher<E>& marcher, const Samples<E>* samples, const Domain<2>& domain)
      : run_(run),
        marcher_(marcher),
        samples_(samples),
        box_(domain.cells.domain()),
        resolver_(obstacles_in(run, domain), run.model.length, run.model.section.axisymmetric),
        networks_(run, resolver_) {
    require_steady_stream(run, domain, obstacles());
  }

  [[nodiscard]] List<Fineness> finenesses() const {
    if (run_.request.options.hold_grid || obstacles().empty()) {
      return {Fineness::held};
    }
    if (run_.request.options.accuracy || resolver_.is_singular()) {
      return {Fineness::always, Fineness::generously};
    }
    return {Fineness::if_unworkable, Fineness::always, Fineness::generously};
  }

  [[nodiscard]] List<NoseZone<2>> nose_zones() const { return detail::nose_zones(obstacles()); }

  [[nodiscard]] DomainPtr<2> for_start(const Site<2>& site, const Network& fronts) const {
    return cells_for(site, sketch_of(fronts));
  }

  /// Finer cells come before viscosity.
  [[nodiscard]] DomainPtr<2> remedy(const Space<2>& space, const Trouble& trouble,
                                    Fineness fineness) const {
    const DomainPtr<2> finer = resolver_.for_march(space.mesh(), fineness);
    return finer || run_.request.options.viscosity == 0 ? finer : damped(space.mesh(), trouble);
  }

  Made from_solution(const Site<2>& site) {
    const DomainPtr<2> cells = run_.start_cells(site.domain);
    if (has_stale_fans(cells)) {
      return std::nullopt;
    }
    if (!cells || (run_.request.options.hold_grid && cells->cells.depth() > 0)) {
      return if_near(at_full_degree(site, earlier_front(), run_.start_by_region()));
    }
    return if_near(run_.request.start->field.space->degree() == run_.degree()
                       ? run_.resumed(cells)
                       : at_full_degree({cells}, earlier_front(), run_.start_by_region()));
  }

  /// These are near the answer, so they begin on the problem's own grid.
  [[nodiscard]] List<Start<2>> from_waves() {
    // One shock is the user's to choose. An exit that can push back may hold another flow.
    const bool guided = samples_ != nullptr || Access::data(run_.problem().front).given();
    return exit_pushes_back() ? List<Start<2>>() : wave_starts(guided ? 2 : 1);
  }

  /// For when all else has failed, and not for want of room.
  [[nodiscard]] List<Start<2>> last_resorts() {
    List<Start<2>> starts = exit_pushes_back() ? wave_starts(1) : List<Start<2>>();
    if (run_.request.options.viscosity > 0) {
      starts.push_back({"shock capturing", [this](const Site<2>& site) {
                          return Made(
                              {.at = run_.projected(run_.profile, cells_for(site, {}), {}, 0),
                               .phase = Phase::capturing});
                        }});
    }
    return starts;
  }

  [[nodiscard]] List<Extension<2>> extensions(Fineness fineness) {
    const auto waves = [=, this](Scope scope) {
      return [=, this](const Iterate<2>& flow, bool enough) {
        return networks_.with_waves(scope, flow, fineness, enough);
      };
    };
    const auto wall_shock = [this](bool gently) {
      return [=, this](const Iterate<2>& flow, bool) {
        return networks_.with_wall_shock(flow, gently);
      };
    };
    return {{"the steady flow, with its walls' waves", 0, waves(Scope::all_waves)},
            {"the steady flow, with its walls' strong shocks", 0, waves(Scope::strong_jumps)},
            {"the steady flow, with finer cells at the shock on its wall", 1,
             [this](const Iterate<2>& flow, bool) {
               return networks_.with_cells_for_wall_shock(flow);
             }},
            {"the steady flow, with the shock on its wall", 2, wall_shock(true)},
            {"the steady flow, with the shock on its wall and no damping", 2, wall_shock(false)}};
  }

  [[nodiscard]] List<Start<2>> from_scratch() {
    const auto by = [this](auto member) { return std::bind_front(member, this); };
    const Start<2> body{"the body's shape", by(&Starts::from_body)};
    List<Start<2>> starts{{"each body's shape", by(&Starts::from_each_body)},
                          body,
                          {"a captured flow", by(&Starts::from_captured)},
                          {"a captured shock", by(&Starts::from_captured_front)}};
    if (!earlier_front().empty()) {
      starts.insert(starts.begin(),
                    {"the earlier solution's front", by(&Starts::from_earlier_front)});
    } else if (samples_ != nullptr) {
      starts = {{"the samples", by(&Starts::from_samples)},
                {"the samples' shock", by(&Starts::from_sampled_front)},
                body};
    } else if (Access::data(run_.problem().front).given()) {
      starts = {{"the initial state, with the guess", by(&Starts::from_guess_and_initial)},
                {"the guess", by(&Starts::from_guess)},
                body};
    }
    return starts;
  }

 private:
  // Only a sweep can aim a fan's tail, so it is the better start for another flow. But it would
  // forget a choice of Mach reflection.
  bool has_stale_fans(const DomainPtr<2>& cells) {
    constexpr double steady = 1e-6;
    const Network& fronts = run_.request.start->field.space->mesh().fronts;
    const auto is_tail = [](const FrontArc& arc) { return arc.role == Role::right_edge; };
    const auto is_triple = [](const JunctionPoint& node) {
      return node.kind == JunctionKind::triple_point;
    };
    return std::any_of(fronts.arcs.begin(), fronts.arcs.end(), is_tail) &&
           std::none_of(fronts.junctions.begin(), fronts.junctions.end(), is_triple) &&
           !(cells && marcher_.residual_of(run_.resumed(cells), Phase::fitting) < steady);
  }

  [[nodiscard]] bool exit_pushes_back() const {
    const auto along = inflow_heading(run_, box_);
    if (!along) {
      return false;
    }
    const BoxSide side = Bearing{*along}.side({1, 0});
    const BoundaryData<E>& exit = run_.model.boundary(side);
    return exit.given
               ? run_.model.equations.wave_speeds(exit.given(side.middle(box_), run_.time), *along)
                         .slowest < 0
               : exit.kind == BoundaryKind::other;
  }

  List<Start<2>> wave_starts(int least_fronts) {
    const auto by = [=, this](Scope scope) {
      return [=, this](const Site<2>& site) {
        return networks_.from_walls(scope, site, least_fronts);
      };
    };
    const auto thinned = [this, all = by(Scope::all_waves)](const Site<2>& site) {
      const auto& failed = marcher_.current().space;
      return failed && networks_.omit_crowding(sketch_of(failed->mesh().fronts),
                                               failed->mesh().cells())
                 ? all(site)
                 : std::nullopt;
    };
    return {{"the walls' waves", by(Scope::all_waves)},
            {"the walls' waves, without those that crowded", thinned},
            {"the walls' nearer waves", by(Scope::near_waves)},
            {"the walls' strong shocks", by(Scope::strong_jumps)},
            {"the walls' leading fronts", by(Scope::leading_fronts)}};
  }

  [[nodiscard]] const List<Obstacle>& obstacles() const { return resolver_.obstacles(); }

  [[nodiscard]] DomainPtr<2> cells_for(const Site<2>& site, const Sketch& sketch) const {
    return resolver_.for_start(site.domain, sketch, site.fineness);
  }

  void require_stream_along_walls(const Network& fronts) const {
    for (const FrontArc& arc : fronts.arcs) {
      for (int k = 0; k < 2 && run_.model.upstream; ++k) {
        const Point<2>& x = arc.spline.end_point(k);
        const Point<2> velocity = drift(run_.model.equations, stream_at(run_, x));
        require(arc.spline.end(k).kind != EndKind::square ||
                    std::abs(velocity[arc.spline.end(k).side.axis]) <= 1e-3 * norm(velocity),
                "the stream's velocity ", velocity, " at ", x,
                " crosses the wall there; at incidence, solve on both sides of the body and leave "
                "that boundary unset");
      }
    }
  }

  [[nodiscard]] Sketch earlier_front() const {
    const Snapshot<E>* start = run_.request.start;
    return start != nullptr ? sketch_of(start->field.space->mesh().fronts) : Sketch();
  }

  [[nodiscard]] Iterate<2> at_full_degree(const Site<2>& site, const Sketch& sketch,
                                          const Profile<2, n>& profile) const {
    const DomainPtr<2> domain = cells_for(site, sketch);
    return run_.projected(profile, domain, seed(run_.model, domain->cells, sketch, run_.degree()),
                          run_.degree());
  }

  // A start at the full degree must be close to steady.
  Made if_near(Iterate<2> at) {
    if (marcher_.residual_of(at, Phase::fitting) > 1) {
      return std::nullopt;
    }
    return Launch<2>{std::move(at), Boldness::warm};
  }

  // At degree 0 the value at each element's centre is start enough: the samples' if there are any,
  // else the state that a standing shock of the front's shape would leave.
  [[nodiscard]] Launch<2> at_degree_zero(const Site<2>& site, const Sketch& sketch,
                                         const Samples<E>* samples = nullptr) const {
    const DomainPtr<2> domain = cells_for(site, sketch);
    const Network fronts = seed(run_.model, domain->cells, sketch, 0);
    require_stream_along_walls(fronts);
    const Curve curve = fronts.curve();
    Profile<2, n> profile{.at = [&](const Point<2>& x, int region) {
      return region == upstream_region ? stream_at(run_, x) : shocked_state(run_, curve, x);
    }};
    if (samples != nullptr) {
      profile = samples_behind(run_, *samples, domain->cells, curve, profile);
    }
    Iterate<2> at{make_space(run_.model, domain, fronts, 0), {}};
    for (int e = 0; e < at.space->n_elements(); ++e) {
      const Frame<2>& frame = at.space->element(e).frame;
      State<E> state = profile.at(frame.centre, at.space->mesh().elements[e].region);
      if constexpr (Reacting<E>) {  // Newton's method overshoots from gas so far from equilibrium
        const State<E> later =
            relaxed(run_.model, state, frame.centre, run_.time, frame.size() / run_.model.speed);
        state = finite(later) ? later : state;
      }
      at.u.insert(at.u.end(), state.begin(), state.end());
    }
    return {std::move(at)};
  }

  Made from_earlier_front(const Site<2>& site) { return at_degree_zero(site, earlier_front()); }

  Made from_guess_and_initial(const Site<2>& site) {
    const FrontCurve front = steady_guess(run_);
    if (front.pin) {
      check_attached(obstacles(), *front.pin, run_.model.length);
    }
    if (run_.progress.total) {
      const Network fronts = seed(run_.model, site.domain->cells, {front}, run_.degree());
      const Segment middle = fronts.curve()[fronts.n_spans() / 2];
      const Point<2> x = middle.at(0.5);
      const Point<2> normal = middle.normal(0.5);
      if (const auto zone = find_zone(run_.model, site.domain->cells, run_.profile, x, normal)) {
        return Launch<2>{at_full_degree(
            site, {front}, sharpened(run_.profile, *zone, x, normal, upstream_region))};
      }
    }
    const Field<E>& initial = run_.problem().initial;
    return initial && !initial.constant() ? if_near(at_full_degree(site, {front}, run_.profile))
                                          : std::nullopt;
  }

  Made from_guess(const Site<2>& site) { return at_degree_zero(site, {steady_guess(run_)}); }

  [[nodiscard]] std::optional<FrontCurve> body_shock() const { return shock_of(obstacles(), box_); }

  Made from_each_body(const Site<2>& site) {
    const Sketch sketch = obstacles().count() > 1 ? separate_shocks(obstacles(), box_) : Sketch();
    return sketch.empty() ? std::nullopt : Made(at_degree_zero(site, sketch));
  }

  Made from_body(const Site<2>& site) {
    const auto front = body_shock();
    return front ? Made(at_degree_zero(site, {*front})) : std::nullopt;
  }

  [[nodiscard]] Sketch sampled_front() const {
    const auto front = shock_in_samples(run_, *samples_);
    require(
        front.has_value(), "the ", samples_->size(),
        " samples show no shock inside the domain; check their coordinates and the upstream state");
    const std::optional<FrontCurve> expected = body_shock();
    return {expected && expected->pin ? attached(*front, *expected->pin) : *front};
  }

  Made from_samples(const Site<2>& site) { return at_degree_zero(site, sampled_front(), samples_); }
  Made from_sampled_front(const Site<2>& site) { return at_degree_zero(site, sampled_front()); }

  // Without an estimate from the body, the shock is looked for in the start, then captured.
  Made from_captured(const Site<2>& site) {
    captured_front_.reset();
    if (body_shock()) {
      return std::nullopt;
    }
    const DomainPtr<2> domain = cells_for(site, {});
    Iterate<2> field = run_.projected(run_.profile, domain, {}, 0);
    // In a stream that comes in below the speed of sound, a shock stands on a wall. An extension
    // finds it.
    if (!domain->body.empty() && !inflow_heading(run_, box_)) {
      return Launch<2>{std::move(field)};
    }
    const Samples<E> samples(
        field.space->n_elements(),
        [&](std::size_t e) { return field.space->element(static_cast<int>(e)).frame.centre; },
        [&](std::size_t e) { return mean_of<n>(field, static_cast<int>(e)); });
    auto front = shock_in_samples(run_, samples);
    if (!front || marcher_.interrupted(Phase::searching, site.domain)) {
      field = marcher_.capture_roughly(domain);
      front = shock_in_samples(run_, samples);
    }
    captured_front_ = front;
    return front ? at_degree_zero(site, {*front}, &samples)
                 : Launch<2>{refit(run_.model, field, {}, run_.degree())};
  }

  Made from_captured_front(const Site<2>& site) {
    return captured_front_ ? Made(at_degree_zero(site, {*captured_front_})) : std::nullopt;
  }

  const Run<E>& run_;
  Marcher<E>& marcher_;
  const Samples<E>* samples_;
  Box<2> box_;
  Resolver resolver_;
  NetworkStarts<E> networks_;
  std::optional<FrontCurve> captured_front_;
};

}  // namespace XDGFIT_DETAIL
