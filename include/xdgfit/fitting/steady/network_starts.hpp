// The starts and extensions that give a network of fronts.
#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>

#include "xdgfit/fitting/start/standing_on_wall.hpp"
#include "xdgfit/fitting/steady/start.hpp"
#include "xdgfit/fitting/waves/crowding.hpp"
#include "xdgfit/fitting/waves/forecast.hpp"

namespace XDGFIT_DETAIL {

/// How much of the network an attempt fits. Each is tried if the one before has failed.
enum class Scope : std::uint8_t { all_waves, near_waves, strong_jumps, leading_fronts };

inline WaveSelection selection_of(Scope scope, const Options& options) {
  // A weaker wave does no harm to the default accuracy, and a far weaker one is the sweep's noise.
  const double weakest = std::clamp(options.accuracy.value_or(1), 1e-5, 1e-3);
  constexpr double strong = 0.05;  // cells cope with a weaker jump without viscosity
  if (scope <= Scope::near_waves) {
    return scope == Scope::all_waves ? WaveSelection{weakest, 1000}
                                     : WaveSelection{10 * weakest, 2};
  }
  return {scope == Scope::strong_jumps ? strong : HUGE_VAL, none};
}

template <Equations E>
class NetworkStarts {
  using Made = std::optional<Launch<2>>;
  // For a looser accuracy a kink needs no more cells than the smooth flow around it.
  static constexpr double kink_accuracy = 5e-4;

 public:
  NetworkStarts(const Run<E>& run, const Resolver& resolver) : run_(run), resolver_(resolver) {}

  /// From the walls and the gas that comes in, if no body is blunt, and if that gives at least so
  /// many fronts.
  Made from_walls(Scope scope, const Site<2>& site, int least_fronts) {
    const auto& bodies = resolver_.obstacles();
    if (std::any_of(bodies.begin(), bodies.end(),
                    [](const Obstacle& body) { return body.blunt(); })) {
      return std::nullopt;
    }
    return launch({selection_of(scope, options()), nullptr, stem_hint()}, site, least_fronts);
  }

  /// Leaves the Mach lines that crowd these fronts out of later starts. Returns whether there are
  /// any.
  bool omit_crowding(const Sketch& fronts, const CellTree<2>& cells) {
    const List<Omission> more =
        crowding_lines(fronts, cells, inflow_heading(run_, cells.domain()).value_or(Point<2>{}));
    omitted_.insert(omitted_.end(), more.begin(), more.end());
    return !more.empty();
  }

  /// A steady flow without junctions, with the waves of its walls added.
  Made with_waves(Scope scope, const Iterate<2>& flow, Fineness fineness, bool accurate_enough) {
    const Mesh<2>& mesh = flow.space->mesh();
    if (mesh.fronts.empty() || !mesh.fronts.junctions.empty() || mesh.domain->body.empty()) {
      return std::nullopt;
    }
    n_fronts_ = scope == Scope::all_waves ? none : n_fronts_;
    const bool kinks = !accurate_enough && options().accuracy.value_or(1) < kink_accuracy;
    return launch({selection_of(scope, options()), &flow, {}, kinks}, {mesh.domain, fineness}, 1);
  }

  /// A steady flow without fronts, on cells that are small against the shock on its body.
  [[nodiscard]] Made with_cells_for_wall_shock(const Iterate<2>& captured) const {
    constexpr double cells_per_shock = 6;
    const Mesh<2>& mesh = captured.space->mesh();
    const auto fronts = mesh.fronts.empty() && !options().hold_grid
                            ? WallShockFinder<E>(run_.model, captured).fronts()
                            : std::nullopt;
    if (!fronts) {
      return std::nullopt;
    }
    constexpr double longer = 1.5;  // than coarse cells show it
    const Curve& seen = (*fronts)[0].curve;
    const Segment shock = straight_segment(seen[0].begin(), seen.back().end);
    Refinement<2> cells(mesh.cells());
    const Point<2>& foot = (*fronts).junctions[0].x;
    const Point<2> span = shock.begin() + shock.end - 2 * foot;
    for (int k = 0; k <= longer * cells_per_shock; ++k) {
      cells.split_near(foot + (k / cells_per_shock) * span, norm(span) / cells_per_shock, 1);
    }
    return cells.changed() ? Made({refit(run_.model, captured,
                                         with_cells(*mesh.domain, cells.tree()), {}, run_.degree()),
                                   Boldness::warm})
                           : std::nullopt;
  }

  /// A steady flow without fronts, with the shock that stands on its body. `gently` keeps the
  /// damping and begins a degree lower, which is the shorter way. Either way the front wanders at
  /// first, so one may find rest where the other does not.
  [[nodiscard]] Made with_wall_shock(const Iterate<2>& captured, bool gently) const {
    if (!captured.space->mesh().fronts.empty()) {
      return std::nullopt;
    }
    WallShockFinder<E> finder(run_.model, captured);
    const auto fronts = finder.fronts();
    if (!fronts) {
      return std::nullopt;
    }
    const auto state = [&](const Point<2>& x, int region) {
      return finder.state((*fronts)[0].curve, x, region);
    };
    Domain<2> domain = *captured.space->mesh().domain;
    int degree = captured.space->degree();
    if (!gently) {
      domain.damping.nodes.clear();
    } else if (degree > 1) {  // at degree 0 the shock would be lost
      --degree;
    }
    Launch<2> made = launch_at(std::make_shared<const Domain<2>>(std::move(domain)), *fronts,
                               {.at = state, .smooth = true}, degree);
    made.boldness = Boldness::cold;
    return made;
  }

 private:
  [[nodiscard]] const Options& options() const { return run_.request.options; }

  // A guess that stands across the stream asks for a stem.
  [[nodiscard]] std::optional<Point<2>> stem_hint() const {
    constexpr double least_cosine = 0.9;  // a stem leans by a few degrees
    const GuessData<2>& guess = Access::data(run_.problem().front);
    if (!guess.given() || guess.pin) {
      return std::nullopt;
    }
    const Curve curve = guessed_curve(guess, run_.model.domain->cells.grid()).curve;
    const Segment& middle = curve[curve.count() / 2];
    const auto along = inflow_heading(run_, run_.model.domain->cells.domain());
    return along && std::abs(dot(middle.normal(0.5), *along)) > least_cosine
               ? std::optional(middle.at(0.5))
               : std::nullopt;
  }

  [[nodiscard]] Launch<2> launch_at(const DomainPtr<2>& domain, const Sketch& fronts,
                                    const Profile<2, E::n_variables>& profile, int degree) const {
    return {
        run_.projected(profile, domain, seed(run_.model, domain->cells, fronts, degree), degree),
        Boldness::warm};
  }

  Made launch([[maybe_unused]] Survey survey, [[maybe_unused]] const Site<2>& site,
              [[maybe_unused]] int least_fronts) {
    if constexpr (PlaneGas<E>) {
      constexpr int most_sweeps = 4;
      std::optional<Forecast<E>> foreseen;
      for (int k = 0; k == 0 || (k < most_sweeps && foreseen &&
                                 omit_crowding(foreseen->fronts, site.domain->cells));
           ++k) {
        survey.selection.omitted = omitted_;
        foreseen = forecast(run_, *site.domain, survey);
      }
      // A narrower scope that leaves out nothing would fail again.
      if (foreseen && foreseen->fronts.count() >= least_fronts &&
          std::exchange(n_fronts_, foreseen->fronts.count()) != foreseen->fronts.count()) {
        const Sketch& fronts = foreseen->fronts;
        // A sweep has a stem's height only to a tenth. At a high degree its way from there is
        // erratic, and degree 0 would shrink it to nothing.
        const bool has_stem = std::any_of(
            fronts.junctions.begin(), fronts.junctions.end(),
            [](const JunctionPoint& node) { return node.kind == JunctionKind::triple_point; });
        Launch<2> made =
            launch_at(resolver_.for_start(site.domain, fronts, site.fineness), fronts,
                      foreseen->flow, has_stem ? std::min(run_.degree(), 1) : run_.degree());
        made.boldness = has_stem ? Boldness::cold : made.boldness;
        return made;
      }
    }
    return std::nullopt;
  }

  const Run<E>& run_;
  const Resolver& resolver_;
  List<Omission> omitted_;
  int n_fronts_ = none;  // of the last start
};

}  // namespace XDGFIT_DETAIL
