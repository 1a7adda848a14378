// The start from the user's earlier solution.
#pragma once

#include "xdgfit/geometry/collar/moving.hpp"
#include "xdgfit/predict/boundary_layer.hpp"
#include "xdgfit/steady/starts/start.hpp"

namespace XDGFIT_DETAIL {

/// The cells that the shapes need, and as fine as the earlier flow's where those were refined.
template <Equations E, int D = E::dimension>
DomainPtr<D> cells_like(const Site<E>& site, const Mesh<D>& old) {
  constexpr double alike = 1.4;  // halfway to the next level
  const DomainPtr<D> domain = site.cells_for(sketch_of(old.fronts));
  Refinement<D> cells(domain->cells);
  List<int> own;
  for (int e = 0; e < old.n_own() && !site.setup.options.hold_grid; ++e) {
    own.push_back(old.elements[e].cell);
  }
  for (const int index : old.ranks().joined(std::move(own))) {
    const Box<D> cell = old.cells().cell(index);
    if (old.cells().key(index).level > 0 && contains(domain->cells.domain(), centre(cell))) {
      cells.split_near(centre(cell), alike * longest_side(cell));
    }
  }
  return cells.changed() ? with_cells(*domain, cells.tree()) : domain;
}

/// In units of the gas behind a normal shock, the flow round a blunt body hardly depends on the
/// stream. So the earlier flow is scaled by the ratio of those units.
template <Equations E>
void scale_to_stream(const Site<E>& site, Iterate<E::dimension>& at) {
  const Model<E>& model = site.setup.model;
  const Snapshot<E>& old = *site.setup.start;
  if constexpr (Reflecting<E>) {
    if (old.upstream.constant() && model.upstream.constant() && !site.resolver.noses().empty()) {
      const auto units = [](const E& gas, const State<E>& stream) {
        return scale_of(gas, standing_shock(gas, stream, heading(gas, stream)));
      };
      const State<E> before = units(old.equations, *old.upstream.constant());
      const State<E> now = units(model.equations, *model.upstream.constant());
      for (int i = 0; i < at.u.count(); ++i) {
        at.u[i] *= now[i % E::n_variables] / before[i % E::n_variables];
      }
    }
  }
}

/// Whether a steady fit can go on with the fronts of a flow in a duct.
inline bool can_move(const Fronts<1>& fronts) {
  return std::ranges::all_of(fronts, [](const auto& front) { return front.role == Role::shock; });
}

/// The same for a network. Only the walls' waves can aim a fan's tail, so they are the better start
/// for another flow. But they would forget a choice of Mach reflection.
inline bool can_move(const Network& fronts) {
  return std::ranges::count(fronts.arcs, Role::right_edge, &FrontArc::role) == 0 ||
         std::ranges::count(fronts.junctions, JunctionKind::triple_point, &JunctionPoint::kind) > 0;
}

/// It goes on exactly where it was interrupted, or else from its fronts, cells and flow.
template <Equations E>
Made<E> earlier_solution(const Site<E>& site, Earlier<E> /*flow*/) {
  constexpr double steady = 1e-6;
  const Setup<E>& setup = site.setup;
  if (Made<E> resumed = interrupted(site, Phase::fitting);
      resumed || setup.start == nullptr ||
      (setup.start->field.mesh().fronts.empty() && !setup.model.viscous)) {
    return resumed;
  }
  const Iterate<E::dimension>& old = setup.start->field;
  if constexpr (E::dimension == 3) {
    if (!old.mesh().fronts.is_like(site.resolver.shock())) {
      return std::nullopt;
    }
  }
  auto cells = setup.start_cells(*site.domain());
  cells = cells && setup.options.hold_grid && cells->cells.depth() > 0 ? nullptr : cells;
  if (cells && !setup.options.hold_grid && resolving(setup.model.details, cells) != cells) {
    cells = nullptr;
  }
  // Its collar may have been laid for a looser accuracy. One that was not is within this of its
  // aim.
  [[maybe_unused]] constexpr double leeway = 3;
  bool follows_stream = false;  // whether a junction must go where the stream's shock is now
  if constexpr (E::dimension == 2) {
    for (int j = 0; j < n_junctions(old.mesh()); ++j) {
      follows_stream = follows_stream || is_on_incident_shock(old.mesh().fronts, j);
    }
    if (cells && slope_error(cells->collar, cells->body) > leeway * wall_tolerance(setup.options)) {
      cells = nullptr;
    }
  }
  Iterate<E::dimension> at;
  if (cells && old.degree() == setup.degree() && !follows_stream) {
    at = adopted(setup.model, old, cells);
  } else if (can_move(old.mesh().fronts)) {
    cells = cells ? cells : cells_like(site, old.mesh());
    if (old.mesh().ranks()) {
      at = carried(setup.model, old, cells, setup.degree());
    } else {
      at = projected(setup.model, setup.start_profile(true), cells,
                     seed(setup.model, cells->cells, sketch_of(old.mesh().fronts), setup.degree()),
                     setup.degree());
    }
  } else {
    return std::nullopt;
  }
  scale_to_stream(site, at);
  // A shock in a duct may have far to go, and does not get there faster by longer steps.
  const bool duct = E::dimension == 1;
  const double near_enough = can_move(old.mesh().fronts) ? (duct ? HUGE_VAL : 1) : steady;
  return if_near(site, site.from(std::move(at), duct ? FirstStep::cold : FirstStep::hot),
                 near_enough);
}

}  // namespace XDGFIT_DETAIL
