// The extension that fits the shocks on a body in a subsonic stream, one after another.
#pragma once

#include "xdgfit/predict/subsonic/wall_shock.hpp"
#include "xdgfit/steady/starts/starts_2d.hpp"

namespace XDGFIT_DETAIL {

/// The cells, finer where an unbounded stream is nearly sonic or faster.
template <Equations E>
Refinement<2> pocket_cells(const Model<E>& model, const Iterate<2>& flow) {
  constexpr double nearly_sonic = 0.95;
  constexpr double largest = 0.16;  // over the body's length and the distance from it
  Refinement<2> cells(flow.mesh().cells());
  for (int e = 0; e < flow.space->n_elements() && model.in_open_air(); ++e) {
    const Point<2>& x = flow.space->element(e).frame.centre;
    if (mach_of(model.equations, mean_of<E::n_variables>(flow, e)) > nearly_sonic) {
      cells.split_near(x, largest * model.length * model.remoteness(x));
    }
  }
  return cells;
}

/// One more shock that stands on the body of a steady flow, or more of one. If the cells are large
/// against it, the flow first gets finer ones, and no front.
template <Equations E>
Made<E> captured_wall_shock(const Site<E>& site, Earlier<E> earlier) {
  constexpr double cells_per_shock = 6;
  constexpr double strong = 1.15;  // the Mach number of a shock that a scouting flow can place
  constexpr double longer = 1.5;   // than coarse cells show it
  const Model<E>& model = site.setup.model;
  const Iterate<2>& flow = earlier->flow;
  // Any other front would lie in its way.
  const bool is_clear = std::ranges::all_of(flow.mesh().fronts.arcs, [](const FrontArc& arc) {
    return arc.role == Role::seam || (arc.spline.end(0).kind == EndKind::square &&
                                      arc.spline.end(1).kind == EndKind::square &&
                                      arc.spline.end(0).joined() && arc.spline.end(1).joined());
  });
  const auto on_finer = [&](const Refinement<2>& cells) {
    const DomainPtr<2> finer = with_cells(*flow.mesh().domain, cells.tree());
    return site.scouting(carried(model, flow, finer, flow.degree()), flow.degree(),
                         FirstStep::warm);
  };
  Refinement<2> cells = pocket_cells(model, flow);
  const bool scouting = flow.degree() < site.setup.degree();
  if (cells.changed() && scouting && !site.setup.options.hold_grid) {
    return on_finer(cells);
  }
  // Two points of a weak shock may be a ripple.
  const WallShocks<E> shocks(model, flow);
  auto shock = is_clear ? shocks.next(strong, 2) : std::nullopt;
  shock = shock || !is_clear || scouting ? shock : shocks.next(1, 3);
  if (!shock) {
    return std::nullopt;
  }
  const Point<2> begin = shock->stretch[0].begin();
  const Point<2> span = shock->stretch.back().end - begin;
  const CellTree<2>& own = flow.mesh().cells();
  for (int k = 0; k <= longer * cells_per_shock && shock->is_new; ++k) {
    const Point<2> foot = shock->fronts.junctions[n_junctions(flow.mesh())].x;
    cells.split_near(foot + (k / cells_per_shock) * (foot == begin ? span : -span),
                     norm(span) / cells_per_shock, 1);
  }
  if (spacing_at(own, begin + 0.5 * span) > 2 * norm(span) / cells_per_shock && cells.changed() &&
      !site.setup.options.hold_grid && shock->is_new) {
    return on_finer(cells);
  }
  return site.scouting(
      fitted(model, unsmeared(model.equations, flow, shock->stretch, shock->regions),
             shock->is_new ? flow.mesh().domain : faded(flow.mesh().domain), shock->fronts,
             flow.degree()),
      flow.degree());
}

}  // namespace XDGFIT_DETAIL
