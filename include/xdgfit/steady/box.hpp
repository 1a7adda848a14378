// The box that a fit runs in. The problem may let it grow.
#pragma once

#include "xdgfit/steady/site.hpp"
#include "xdgfit/steady/well_posed.hpp"

namespace XDGFIT_DETAIL {

template <Equations E>
bool has_thick_layer(const Model<E>& model) {
  constexpr double least_peclet = 600;  // a Reynolds number of about 1,000
  if (!model.viscous || !model.upstream) {
    return false;
  }
  const State<E> stream = model.upstream(model.domain->cells.domain().lower, model.time);
  return model.speed * model.length <
         least_peclet * model.viscous->law().diffusivity(model.equations, stream);
}

/// A viscous gas feels a shoulder from upstream, through the subsonic part of its boundary layer.
/// So a growing box that ends at one, or on a sliver of the support, gets one more column of cells.
/// A body as round as a sphere needs that only under a thick layer.
template <Equations E, int D = E::dimension>
DomainPtr<D> past_shoulders(const Setup<E>& setup) {
  const DomainPtr<D>& own = setup.model.domain;
  if constexpr (D == 2) {
    std::vector<double> nodes = own->cells.grid().axis(0).nodes();
    const double width = nodes.back() - nodes[nodes.size() - 2];
    const Curve& body = own->body;
    const bool thick = has_thick_layer(setup.model);
    bool is_short = false;
    bool has_tail = false;  // the layer would separate where that meets its support
    for (int i = 0; i < body.count() && setup.model.viscous && setup.problem.growing; ++i) {
      const Segment& next = body[(i + 1) % body.count()];
      const double inside = (nodes.back() - body[i].end[0]) / width;
      if (body[i].support != next.support && inside < 1) {
        const double convex = angle_between(next.tangent(0), body[i].tangent(1));
        const double bend = body[i].support ? next.curvature(0) : body[i].curvature(1);
        const bool tight = inside > -1e-6 && (thick || std::abs(bend * body[i].end[1]) > 2);
        is_short = is_short || convex > corner_turn || tight || inside > 1e-9;
        has_tail = has_tail || convex < -corner_turn;
      }
    }
    if (is_short && !has_tail) {
      nodes.push_back(nodes.back() + width);
      return with_cells<2>(*own, Grid<2>{Axis::from_nodes(nodes), own->cells.grid().axis(1)});
    }
  }
  return own;
}

/// A growing box goes on from the size that it had in the run's start.
template <Equations E, int D = E::dimension>
DomainPtr<D> first_box(const Setup<E>& setup) {
  DomainPtr<D> own = past_shoulders(setup);
  if (!setup.problem.growing || setup.start == nullptr) {
    return own;
  }
  const Grid<D>& grid = setup.start->field.mesh().cells().grid();
  const Grid<D>& given = setup.model.domain->cells.grid();
  bool extends = measure(grid.domain()) > measure(given.domain());
  for (int d = 0; d < D; ++d) {
    extends = extends && std::ranges::includes(grid.axis(d).nodes(), given.axis(d).nodes());
  }
  const DomainPtr<D> larger = extends ? with_cells<D>(*own, grid) : nullptr;
  return larger && setup.start_cells(*larger) ? larger : own;
}

/// A side grows if it has no condition; if `downstream`, also if it lets the flow out.
template <Equations E>
bool side_grows(const Setup<E>& setup, BoxSide side, bool downstream) {
  const bool is_axis = setup.problem.axisymmetric && side == box_bottom;
  return !is_axis && (setup.model.boundary(side).kind == BoundaryKind::upstream ||
                      (downstream && setup.model.lets_out(side)));
}

/// Each side that grows adds that share of the length that the box then has. The new cells are like
/// the last.
template <Equations E, int D = E::dimension>
DomainPtr<D> grown(const Setup<E>& setup, Domain<D> box, double share, bool downstream) {
  const auto lengthened = [&](int d, const Axis& axis) {
    std::vector<double> nodes = axis.nodes();
    for (const BoxSide side : {BoxSide{d, false}, BoxSide{d, true}}) {
      const bool grows = side_grows(setup, side, downstream);
      const Axis old = Axis::from_nodes(nodes);
      const int n = old.n_cells();
      const double width =
          std::max(side.high ? old[n] - old[n - 1] : old[1] - old[0], (old[n] - old[0]) / n);
      for (int k = 1; grows && (k - 1) * width < share * (old[n] - old[0]); ++k) {
        nodes.insert(side.high ? nodes.end() : nodes.begin(),
                     side.high ? old[n] + k * width : old[0] - k * width);
      }
    }
    return Axis::from_nodes(std::move(nodes));
  };
  const Grid<D> grid = with_axes(box.cells.grid(), lengthened);
  box.body = outline_of(setup.problem, grid);
  return with_cells<D>(std::move(box), grid);
}

/// In a duct of constant area without a source, every place of a shock is steady.
template <Equations E, int D = E::dimension>
bool is_plain_duct(const Model<E>& model) {
  const Axis& axis = model.domain->cells.grid().axis(0);
  const auto is_walled = [&](BoxSide side) {
    return model.is_wall(side) && model.is_wall(BoxSide{side.axis, !side.high});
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
  // A coarser grid would lack the line at which a side's condition changes.
  const bool is_split = std::ranges::any_of(
      box_sides<D>, [&](BoxSide side) { return setup.model.conditions(side).size() > 1; });
  Site<E> site{setup,
               is_split ? List<DomainPtr<D>>{box} : coarser_grids(box, setup.model.length),
               {setup, *box},
               setup.options.hold_grid ? Resolution::as_given : resolution,
               initial_total(setup, box)};
  if constexpr (D == 2) {
    require_steady_stream(setup, *box, site.resolver.obstacles());
  }
  return site;
}

}  // namespace XDGFIT_DETAIL
