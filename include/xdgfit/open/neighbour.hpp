// A flow's unknowns, unchanged, in a problem that differs slightly from its own.
#pragma once

#include "xdgfit/geometry/collar/moving.hpp"
#include "xdgfit/open/frozen.hpp"

namespace XDGFIT_DETAIL {

inline constexpr double no_shift = 1e-9;  // over the domain's size

/// The flow's grid, moved as the problem's has. The nodes of a duct follow its kinks. Beyond 1D a
/// grid may be laid anew for each body, so only the sides move, if the flow can feel them, and the
/// lines that split a side.
template <Equations E, int D = E::dimension>
Grid<D> moved_grid(const Grid<D>& grid, const Model<E>& from, const Model<E>& to) {
  return with_axes(grid, [&](int d, const Axis& own) {
    const Axis& before = from.domain->cells.grid().axis(d);
    const Axis& after = to.domain->cells.grid().axis(d);
    if (D == 1 && after.n_cells() == own.n_cells()) {
      return after;
    }
    std::vector<double> nodes = own.nodes();
    if (from.boundary(BoxSide{d, false}).kind != BoundaryKind::upstream) {
      nodes.front() += after.nodes().front() - before.nodes().front();
    }
    if (from.boundary(BoxSide{d, true}).kind != BoundaryKind::upstream) {
      nodes.back() += after.nodes().back() - before.nodes().back();
    }
    for (int k = 0; k < 2 && D == 2; ++k) {
      const std::vector<double>& old = from.boundary(BoxSide{1 - d, k > 0}).breaks;
      const std::vector<double>& now = to.boundary(BoxSide{1 - d, k > 0}).breaks;
      for (std::size_t i = 0; i < std::min(old.size(), now.size()); ++i) {
        const auto line = std::ranges::min_element(own.nodes(), {},
                                                   [&](double x) { return std::abs(x - old[i]); });
        *(nodes.begin() + (line - own.nodes().begin())) = *line + now[i] - old[i];
      }
    }
    if (!std::ranges::is_sorted(nodes, std::less_equal<>())) {
      fail(Status::not_converged, "a side of the domain moves by more than a cell");
    }
    return Axis::from_nodes(std::move(nodes));
  });
}

/// Where a point of a wall lies on a wall close by. A corner stays a corner.
inline Point<2> moved_on_wall(const Curve& from, const Curve& to, const Point<2>& x,
                              double tolerance) {
  const auto nearest_joint = [&](const Curve& wall) {
    return std::ranges::min(wall, {}, [&](const Segment& s) { return norm(s.begin() - x); })
        .begin();
  };
  const CurvePoint own = closest_point(from, x);
  if (norm(from[own.segment].at(own.t) - x) > tolerance) {
    return x;
  }
  if (from.count() == to.count()) {
    return x + (to[own.segment].at(own.t) - from[own.segment].at(own.t));
  }
  const CurvePoint foot = closest_point(to, x);
  return norm(nearest_joint(from) - x) <= tolerance ? nearest_joint(to)
                                                    : to[foot.segment].at(foot.t);
}

inline Fronts<1> moved_fronts(const Mesh<1>& mesh, const Domain<1>& /*to*/) { return mesh.fronts; }

/// A shock that hangs on a tip goes with it.
template <int D>
  requires(D == 3)
Fronts<D> moved_fronts(const Mesh<D>& mesh, const Domain<D>& to) {
  Fronts<D> front = mesh.fronts;
  if (front.chart.polar) {
    front.chart.axes.origin += to.body.nose() - mesh.domain->body.nose();
  }
  return front;
}

/// A point stays on the sides that it belongs to, and on a wall that it is within `near_wall` of.
inline Point<2> moved_point(const Domain<2>& from, const Domain<2>& to, const Point<2>& x,
                            std::optional<double> near_wall) {
  Point<2> next =
      near_wall && !from.body.empty() ? moved_on_wall(from.body, to.body, x, *near_wall) : x;
  for (const BoxSide side : box_sides<2>) {
    if (std::abs(side.depth(from.cells.domain(), x)) <= no_shift * diagonal(from.cells.domain())) {
      const double shift = side.coordinate(to.cells.domain()) - next[side.axis];
      // A point of both slides along the wall, unless that runs along the side.
      const Point<2> along = next == x ? side.normal<2>() : wall_tangent(to.body, next);
      next += std::abs(along[side.axis]) > 1e-6 ? (shift / along[side.axis]) * along : Point<2>{};
      next[side.axis] = side.coordinate(to.cells.domain());
    }
  }
  return next;
}

/// The fronts, with their ends kept on the walls and the sides that they belong to.
inline Network moved_fronts(const Mesh<2>& mesh, const Domain<2>& to) {
  const double tolerance = no_shift * diagonal(mesh.cells().domain());
  const auto moved = [&](const Point<2>& x, bool with_wall) {
    return moved_point(*mesh.domain, to, x, with_wall ? std::optional(tolerance) : std::nullopt);
  };
  Network fronts = mesh.fronts;
  for (JunctionPoint& node : fronts.junctions) {
    node.x = moved(node.x, node.on_body);
  }
  for (FrontArc& arc : fronts.arcs) {
    Spline& spline = arc.spline;
    for (int k = 0; k < 2 && !spline.closed(); ++k) {
      if (!spline.end(k).joined()) {
        Point<2>& end = spline.markers[spline.end_marker(k)];
        end = moved(end, spline.end(k).kind == EndKind::pinned);
      }
    }
  }
  seat_junctions(fronts, to.body);
  return fronts;
}

template <Equations E>
void require_same_kind(BoxSide side, const BoundaryData<E>& own, const BoundaryData<E>& other) {
  require(own.kind == other.kind, "a parameter changes the condition on the ", side.name(),
          " side, as a body does that ceases to be symmetric; keep its symmetry, or start from "
          "parameters that break it a little");
}

/// Its elements keep their bases, so its residual and its outputs are smooth functions of the
/// problem. Fails if the problem is too far from the flow's own for that.
template <Equations E>
struct Neighbour {
  static constexpr int dim = E::dimension;

  Neighbour(const Frozen<E>& own, Problem<E> other)
      : problem(std::move(other)), model(model_of(own, problem)) {
    for (const BoxSide side : box_sides<dim>) {
      require_same_kind(side, own.setup.model.boundary(side), model.boundary(side));
    }
    const Mesh<dim>& mesh = own.at.mesh();
    Domain<dim> domain = *mesh.domain;
    domain.cells = {moved_grid(mesh.cells().grid(), own.setup.model, model), mesh.cells().splits()};
    domain.body = outline_of(problem, domain.cells.grid());
    if constexpr (dim == 2) {
      const auto moved = [&](const Point<2>& x) {
        // A station's end is off the true wall by the error of its polynomial.
        const double gap = distance_to(mesh.domain->body, x);
        return moved_point(*mesh.domain, domain, x,
                           2 * gap + no_shift * diagonal(mesh.cells().domain()));
      };
      domain.collar = moved_collar(domain.collar, mesh.domain->body, domain.body, moved);
    }
    Fronts<dim> fronts = moved_fronts(mesh, domain);
    if constexpr (dim == 2) {
      lay_rails(model, domain.cells, fronts, true);
      seat_junctions(fronts, domain.body);
    }
    at = {std::make_shared<const Space<dim>>(
              with_same_elements(mesh, std::move(fronts),
                                 std::make_shared<const Domain<dim>>(std::move(domain))),
              own.at.degree(), model.section, model.threads, own.at.space.get(), Inherit::bases),
          own.at.u};
    const SystemRules<E> rules = rules_of(own.setup, own.progress_in(problem));
    residual = System<E>(model, own.setup.kernels, rules).evaluate(at).r;
  }

  Problem<E> problem;
  Model<E> model;
  Iterate<dim> at;
  List<double> residual;

 private:
  // The cells are given, so the data matter only where they break a duct's rules.
  static Model<E> model_of(const Frozen<E>& own, const Problem<E>& problem) {
    const auto start = problem.initial ? initial_profile(problem) : own.setup.profile;
    Model<E> result = make_model(problem, own.options, start, true);
    if constexpr (dim == 1) {
      resolve_data(result, start, own.options, result.time, result.time);
    }
    return result;
  }
};

}  // namespace XDGFIT_DETAIL
