// The start of a 2D duct that is choked, or whose exit holds a shock in it.
#pragma once

#include "xdgfit/predict/ducts/mean_flow.hpp"
#include "xdgfit/predict/ducts/terminal_shock.hpp"
#include "xdgfit/steady/starts/wave_starts.hpp"

namespace XDGFIT_DETAIL {

/// The direction of the gas that comes in faster than sound, or from a reservoir.
template <Equations E>
std::optional<Point<2>> duct_heading(const Model<E>& model, const Box<2>& box) {
  std::optional<Point<2>> way = inflow_heading(model, box);
  for (const BoxSide side : box_sides<2>) {
    for (const BoundaryData<E>& own : model.conditions(side)) {
      way = !way && own.reservoir ? -side.normal<2>() : way;
    }
  }
  return way;
}

/// Whether a side can push the gas back.
template <Equations E>
bool may_push(const BoundaryData<E>& exit) {
  return exit.kind == BoundaryKind::other || exit.kind == BoundaryKind::given;
}

/// The section for a shock at x, clear of the exit and of the junctions in the duct.
inline const DuctSection& section_for(const DuctWalls& duct, const Sketch<2>& fronts, double x) {
  constexpr double clearance = 0.1;  // of the duct's height
  const auto cost = [&](const DuctSection& section) {
    const bool crowded = std::ranges::any_of(fronts.junctions, [&](const JunctionPoint& node) {
      const Point<2> at = duct.axes.local(node.x);
      return std::abs(at[0] - section.x) < clearance * (section.high - section.low) &&
             std::abs(section.share(at[1]) - 0.5) < 1;
    });
    return std::pair(crowded, std::abs(section.x - x));
  };
  return *std::ranges::min_element(duct.sections.begin() + 1, duct.sections.end() - 1, {}, cost);
}

template <PlaneGas E>
class DuctStart {
  using Ahead = typename MeanFlow<E>::Ahead;

 public:
  explicit DuctStart(const Site<E>& site) : site_(site), model_(site.setup.model) {}

  Made<E> make(const List<DuctWalls>& ducts) && {
    for (const DuctWalls& walls : ducts) {
      MeanFlow<E> flow(model_, walls);
      const bool fed = walls.from_inlet && flow.condition(-1).reservoir;
      if (!fed && !may_push(flow.condition(1))) {
        continue;
      }
      const std::optional<Ahead> ahead = !fed && sweep() ? swept_ : flow.without_shock();
      const double x = ahead ? flow.shock_place(*ahead) : HUGE_VAL;
      const bool swept_out = x == HUGE_VAL;
      const bool pushed_out = x == -HUGE_VAL;
      // A nozzle then is subsonic throughout, and a diffuser supersonic; other starts suit those.
      if (!ahead || (fed ? pushed_out : swept_out)) {
        continue;
      }
      if (pushed_out) {
        fail(Status::choked,
             "the inlet cannot start: its exit pushes the terminal shock out of the duct; lower "
             "the back pressure, or let more gas out");
      }
      if (!first_.flow.at) {
        first_.flow = {[gas = *ahead](const Point<2>& at, int) { return gas(at); }, true};
      }
      suits_ = true;
      if (!swept_out) {
        add_shock(flow, *ahead, section_for(walls, first_.fronts, x));
      }
    }
    // Degree 0 would lose so much total pressure that the shock had no place.
    return suits_ ? Made<E>(site_.from(fitted(model_, first_.flow, site_.cells_for(first_.fronts),
                                              first_.fronts, std::min(site_.setup.degree(), 1))))
                  : std::nullopt;
  }

 private:
  // Only shocks are followed. A Mach line would need a triple point too, and gains nothing.
  bool sweep() {
    constexpr double weakest = 0.02;
    if (!swept_) {
      std::optional<Prediction<E>> waves;
      const Fault fault = failure_in([&] { waves = predicted(site_, nullptr, {weakest, false}); });
      fail_on(model_.upstream ? fault : Fault());
      if (waves) {
        first_ = *waves;
        supersonic_ = fitted(model_, waves->flow, site_.domain(), waves->fronts, 1);
        swept_ = [this](const Point<2>& x) {
          return model_.upstream && region_at(supersonic_.mesh(), x) == upstream_region
                     ? model_.upstream(x, model_.time)
                     : trusted_state(model_.equations, supersonic_, x);
        };
      }
    }
    return swept_.has_value();
  }

  void add_shock(const MeanFlow<E>& flow, const Ahead& ahead, const DuctSection& section) {
    int first = shocked_region;
    for (const FrontCurve& front : first_.fronts) {
      first = std::max({first, front.regions.left + 1, front.regions.right + 1});
    }
    const int region = swept_
                           ? region_at(supersonic_.mesh(), flow.duct.axes.global(section.at(0.5)))
                           : upstream_region;
    first_.fronts = TerminalShock(flow.duct, section, first).added_to(first_.fronts, region);
    first_.flow.at = [first, before = first_.flow.at, behind = flow.behind(ahead, section.x)](
                         const Point<2>& x, int own) {
      return own >= first ? behind(x) : before(x, own);
    };
  }

  const Site<E>& site_;
  const Model<E>& model_;
  Prediction<E> first_{};
  Iterate<2> supersonic_;  // the waves with no terminal shock
  std::optional<Ahead> swept_;
  bool suits_ = false;
};

/// In a plain duct every place of the shock is steady, and a guess is the user's choice.
template <Equations E>
Made<E> ducts_mean_flow([[maybe_unused]] const Site<E>& site, Earlier<E> /*flow*/) {
  if constexpr (PlaneGas<E>) {
    const Setup<E>& setup = site.setup;
    const auto along = duct_heading(setup.model, site.domain()->cells.domain());
    if (along && !site.total && !setup.guess().given() && setup.samples == nullptr &&
        !setup.model.source && site.resolver.noses().empty()) {
      return DuctStart<E>(site).make(ducts_of(setup.model, *site.domain(), {*along}));
    }
  }
  return std::nullopt;
}

}  // namespace XDGFIT_DETAIL
