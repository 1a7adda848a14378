// Checks the conditions on the sides of the domain, and gives them what only the problem knows.
#pragma once

#include <algorithm>
#include <vector>

#include "xdgfit/discrete/snapshot.hpp"
#include "xdgfit/run/initial_data.hpp"
#include "xdgfit/space/area_law.hpp"

namespace XDGFIT_DETAIL {

/// Calls visit(condition, its extent) for a side, or for each of its parts.
template <Equations E, std::invocable<BoundaryData<E>&, const Box<E::dimension>&> Visit>
void for_each_part(BoundaryData<E>& own, BoxSide side, Box<E::dimension> box, const Visit& visit) {
  box.lower[side.axis] = box.upper[side.axis] = side.coordinate(box);
  if (own.parts.empty()) {
    visit(own, box);
  }
  const int d = E::dimension == 2 ? side.along() : 0;
  for (std::size_t k = 0; k < own.parts.size(); ++k) {
    Box<E::dimension> part = box;
    part.lower[d] = k > 0 ? own.breaks[k - 1] : box.lower[d];
    part.upper[d] = k < own.breaks.size() ? own.breaks[k] : box.upper[d];
    require(part.lower[d] < part.upper[d], "the ", side.name(), " boundary is split at ",
            k > 0 ? part.lower[d] : part.upper[d], "; give a place between ", box.lower[d], " and ",
            box.upper[d]);
    require(own.parts[k].kind != BoundaryKind::periodic, "a part of the ", side.name(),
            " boundary is periodic; only a whole side can be");
    visit(own.parts[k], part);
  }
}

template <Equations E>
void check_condition(const Problem<E>& problem, BoxSide side, const Point<E::dimension>& x,
                     BoundaryData<E>& own) {
  require(own.kind != BoundaryKind::non_reflecting || problem.initial || problem.upstream, "the ",
          side.name(),
          " boundary is non-reflecting, and takes the state outside from initial; set that too");
  if (!own.ghost) {
    require(static_cast<bool>(problem.upstream), "the ", side.name(),
            " boundary has no condition; set boundaries.", side.name());
    own = Access::data(Boundary<E>(problem.upstream));
    own.kind = BoundaryKind::upstream;
  } else if (own.given.constant() || own.kind == BoundaryKind::supersonic_inflow) {
    const State<E> u =
        checked_state(problem.equations, own.given(x, problem.start_time), "boundary", x);
    require(own.kind != BoundaryKind::supersonic_inflow ||
                problem.equations.wave_speeds(u, side.normal<E::dimension>()).fastest < 0,
            "the supersonic inflow on the ", side.name(), " has ", describe(problem.equations, u),
            ", which is not supersonic into the domain; raise the speed, or give the state "
            "itself as the condition");
  } else if (own.over_area && own.reservoir) {
    checked_state(problem.equations, own.reservoir(problem.equations), "supply's", x);
  }
}

template <Equations E>
List<BoundaryData<E>> boundaries_of(const Problem<E>& problem) {
  const Boundaries<E>& given = problem.boundaries;
  List<BoundaryData<E>> sides{Access::data(given.left),   Access::data(given.right),
                              Access::data(given.bottom), Access::data(given.top),
                              Access::data(given.back),   Access::data(given.front)};
  sides.resize(2 * E::dimension);
  for (const BoxSide side : box_sides<E::dimension>) {
    for_each_part(sides[side.index()], side, problem.grid.domain(),
                  [&](BoundaryData<E>& own, const Box<E::dimension>& extent) {
                    check_condition(problem, side, centre(extent), own);
                  });
  }
  if constexpr (Reflecting<E>) {
    sides.push_back(Access::data(Boundary<E>::wall()));
  } else {
    require(!problem.body,
            "a body needs slip walls; give the equations a member reflect(state, normal)");
  }
  return sides;
}

/// The problem's grid, with a line wherever the condition on a side changes.
template <Equations E>
Grid<E::dimension> grid_of(const Problem<E>& problem) {
  if constexpr (E::dimension == 2) {
    const List<BoundaryData<E>> sides = boundaries_of(problem);
    return with_axes(problem.grid, [&](int d, const Axis& axis) {
      List<Kink> places;
      for (const bool high : {false, true}) {
        for (const double x : sides[BoxSide{1 - d, high}.index()].breaks) {
          places.push_back({x, HUGE_VAL});
        }
      }
      if (places.empty()) {
        return axis;
      }
      // Beside an end of the axis, or beside another such place, a line is added.
      std::vector<double> nodes = fitted_to(axis, places).nodes();
      for (const auto& [x, turn] : places) {
        const auto next = std::ranges::lower_bound(nodes, x);
        if (std::min(*next - x, x - *(next - 1)) > 1e-9 * (*next - *(next - 1))) {
          nodes.insert(next, x);
        }
      }
      return Axis::from_nodes(std::move(nodes));
    });
  }
  return problem.grid;
}

/// The area of a part of a side that the body leaves open.
template <Equations E, int D = E::dimension>
double open_area(const Model<E>& model, const Box<D>& extent) {
  if constexpr (D == 2) {
    const Point<2> way = unit(extent.upper - extent.lower);
    const double nudge = 1e-13 * diagonal(extent);
    double area = 0;
    for (double at = 0, length = diagonal(extent); at < length;) {
      const auto hit = first_hit(model.domain->body, extent.lower + (at + nudge) * way, way);
      const double step = std::min(nudge + hit.value_or(HUGE_VAL), length - at);
      const Point<2> x = extent.lower + (at + step / 2) * way;
      area += depth_in_body(*model.domain, x) < 0 ? step * model.section(x) : 0;
      at += std::max(step, nudge);
    }
    return model.section.turn() * area;
  } else {
    require(D == 1, "a mass flow is a condition for 1D and 2D; in 3D give another");
    return model.section(extent.lower);
  }
}

template <Equations E>
void check_wrapping(const Model<E>& model, BoxSide side) {
  const Box<E::dimension> box = model.domain->cells.domain();
  const BoundaryData<E>& own = model.boundary(side);
  const BoxSide other{side.axis, !side.high};
  require(!model.steady || (own.kind != BoundaryKind::periodic && own.kind != BoundaryKind::piston),
          "the ", side.name(),
          " boundary is periodic or a piston, which a steady run cannot have; use advance()");
  if (own.kind == BoundaryKind::periodic) {
    require(model.is_periodic(other), "the ", side.name(), " boundary is periodic, but the ",
            other.name(), " one is not; make both periodic");
    const Point<2> areas{model.section(side.middle(box)), model.section(other.middle(box))};
    require(std::abs(areas[0] - areas[1]) <= 1e-12 * areas[0],
            "the periodic sides have the cross-sections ", areas[0], " and ", areas[1],
            "; give equal ones");
  } else if (own.start) {
    require(*own.start >= box.lower[0] && *own.start <= box.upper[0], "the piston starts at ",
            *own.start, "; give a position in the domain from ", box.lower[0], " to ",
            box.upper[0]);
  }
}

/// Mass flows at all openings leave the pressure free, or contradict each other.
template <Equations E>
void require_pressure_level(const Model<E>& model) {
  Point<2> rates;  // in and out
  for (const BoxSide side : box_sides<E::dimension>) {
    for (const BoundaryData<E>& own : model.conditions(side)) {
      if (!own.over_area && own.kind != BoundaryKind::wall) {
        return;
      }
      rates[own.mass_flow > 0 ? 1 : 0] += std::abs(own.mass_flow);
    }
  }
  require(!model.steady || rates == Point<2>{}, "the mass flows ", rates[0], " in and ", rates[1],
          " out leave nothing that sets the pressure; give one opening a back_pressure or "
          "total_conditions");
}

/// Checks the sides that move or wrap round, and gives the non-reflecting ones their state and the
/// mass flows their area.
template <Equations E>
void complete_boundaries(Model<E>& model, const Profile<E::dimension, E::n_variables>& start) {
  constexpr int dim = E::dimension;
  const Box<dim> box = model.domain->cells.domain();
  for (const BoxSide side : box_sides<dim>) {
    check_wrapping(model, side);
    const auto complete = [&](BoundaryData<E>& own, const Box<dim>& extent) {
      model.internal = model.internal || own.kind == BoundaryKind::other;
      if (own.kind == BoundaryKind::non_reflecting) {
        // Just inside, in case the data have a jump on the boundary itself.
        const Box<dim> inside = widened(box, -1e-12 * diagonal(box));
        own = Access::data(Boundary<E>(
            [at = start.at, inside](const Point<dim>& x) { return at(clamped(inside, x), none); }));
        own.fixed = true;
      } else if (own.over_area) {
        const double area = open_area(model, extent);
        require(area > 0, "the mass flow on the ", side.name(),
                " boundary has no open area; give it where the body does not cover the side");
        own.ghost = [ghost = own.over_area, area](const BoundaryPoint<E>& at) {
          return ghost(at, area);
        };
      }
    };
    BoundaryData<E>& whole = model.boundaries[side.index()];
    for_each_part(whole, side, box, complete);
    if (dim == 2 && !whole.parts.empty()) {
      whole.ghost = [parts = whole, d = 1 - side.axis](const BoundaryPoint<E>& at) {
        return parts.part_at(at.position[d]).ghost(at);
      };
    }
  }
  require_pressure_level(model);
}

}  // namespace XDGFIT_DETAIL
