// The box that a fit runs in. The problem may let it grow.
#pragma once

#include "xdgfit/steady/site.hpp"
#include "xdgfit/steady/well_posed.hpp"

namespace XDGFIT_DETAIL {

/// A growing box goes on from the size that it had in the run's start.
template <Equations E, int D = E::dimension>
DomainPtr<D> first_box(const Setup<E>& setup) {
  const DomainPtr<D>& own = setup.model.domain;
  if (!setup.problem.growing || setup.start == nullptr) {
    return own;
  }
  const Grid<D>& grid = setup.start->field.mesh().cells().grid();
  bool extends = measure(grid.domain()) > measure(own->cells.domain());
  for (int d = 0; d < D; ++d) {
    extends =
        extends && std::ranges::includes(grid.axis(d).nodes(), setup.problem.grid.axis(d).nodes());
  }
  const DomainPtr<D> larger = extends ? with_cells<D>(*own, grid) : nullptr;
  return larger && setup.start_cells(*larger) ? larger : own;
}

/// Half as long again on the sides that have no condition; if `downstream`, also on those that let
/// the flow out. The new cells are like the last. Null if no side can grow.
template <Equations E, int D = E::dimension>
DomainPtr<D> grown(const Setup<E>& setup, Domain<D> box, bool downstream) {
  const auto lengthened = [&](int d, const Axis& axis) {
    std::vector<double> nodes = axis.nodes();
    for (const BoxSide side : {BoxSide{d, false}, BoxSide{d, true}}) {
      const bool is_axis = setup.problem.axisymmetric && side == box_bottom;
      const bool grows = !is_axis && (setup.model.boundary(side).kind == BoundaryKind::upstream ||
                                      (downstream && setup.model.lets_out(side)));
      const Axis old = Axis::from_nodes(nodes);
      const int n = old.n_cells();
      const double width =
          std::max(side.high ? old[n] - old[n - 1] : old[1] - old[0], (old[n] - old[0]) / n);
      for (int k = 1; grows && 2 * (k - 1) * width < old[n] - old[0]; ++k) {
        nodes.insert(side.high ? nodes.end() : nodes.begin(),
                     side.high ? old[n] + k * width : old[0] - k * width);
      }
    }
    return Axis::from_nodes(std::move(nodes));
  };
  const Grid<D> grid = with_axes(box.cells.grid(), lengthened);
  if (same_lines(grid, box.cells.grid())) {
    return nullptr;
  }
  box.body = outline_of(setup.problem, grid);
  return with_cells<D>(std::move(box), grid);
}

/// In a duct of constant area without a source, every place of a shock is steady.
template <Equations E, int D = E::dimension>
bool is_plain_duct(const Model<E>& model) {
  const Axis& axis = model.domain->cells.grid().axis(0);
  const auto is_walled = [&](BoxSide side) {
    return model.is_wall(side) && model.is_wall({side.axis, !side.high});
  };
  bool plain = !model.source && model.domain->body.empty() && !model.upstream &&
               (D > 1 || model.details.empty()) &&
               std::ranges::count_if(box_sides<D>, is_walled) >= 2 * (D - 1);
  for (int i = 0; model.section.area && i < axis.n_cells(); ++i) {
    // Also between the nodes, where a short bump may lie.
    for (const double share : {0.0, 0.13, 0.38, 0.62, 0.87, 1.0}) {
      const double x = std::lerp(axis[i], axis[i + 1], share);
      plain = plain && model.section.area(x) == model.section.area(axis[0]);
    }
  }
  return plain;
}

/// What then says where the shock belongs; see SystemRules.
template <Equations E, int D = E::dimension>
std::optional<double> initial_total(const Setup<E>& setup, const DomainPtr<D>& box) {
  if (!is_plain_duct(setup.model)) {
    return std::nullopt;
  }
  return System<E>::total_of(
      projected(setup.model, setup.profile, box, {}, std::max(setup.degree(), 2)));
}

/// The site of a fit's first attempts. Throws InputError for a problem that no start can serve.
template <Equations E, int D = E::dimension>
Site<E> site_of(const Setup<E>& setup, const DomainPtr<D>& box) {
  const Resolution resolution = setup.options.accuracy ? Resolution::sound : Resolution::workable;
  Site<E> site{setup,
               coarser_grids(box, setup.model.length),
               {setup, *box},
               setup.options.hold_grid ? Resolution::as_given : resolution,
               initial_total(setup, box)};
  if constexpr (D == 2) {
    require_steady_stream(setup, *box, site.resolver.obstacles());
  }
  return site;
}

}  // namespace XDGFIT_DETAIL
