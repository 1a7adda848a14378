// Checks a Problem, and turns it into the Model that the kernels use.
#pragma once

#include <algorithm>
#include <memory>

#include "xdgfit/geometry/curves/forebody.hpp"
#include "xdgfit/options.hpp"
#include "xdgfit/run/initial_data.hpp"
#include "xdgfit/run/sides.hpp"
#include "xdgfit/space/area_law.hpp"

namespace XDGFIT_DETAIL {

template <Equations E>
void validate_problem(const Problem<E>& problem) {
  validate_equations(problem.equations);
  require(std::isfinite(problem.start_time), "the start time is ", problem.start_time,
          "; give a finite time");
  const Box<E::dimension> box = problem.grid.domain();
  if constexpr (E::dimension == 1) {
    require(!problem.body && !problem.upstream && !problem.axisymmetric,
            "body, upstream and axisymmetric are for 2D problems; in 1D give initial and area");
    for (const Point<1>& x : Access::data(problem.front).points) {
      require(x[0] > box.lower[0] && x[0] < box.upper[0], "the front's guess is ", x[0],
              "; give a position inside the domain from ", box.lower[0], " to ", box.upper[0]);
    }
    for (const double x : problem.jumps) {
      require(x > box.lower[0] && x < box.upper[0], "a jump is stated at ", x,
              "; give a position inside the domain from ", box.lower[0], " to ", box.upper[0]);
    }
    if (problem.area) {
      require_positive("the area in the middle of the domain", problem.area(centre(box)[0]));
    }
  } else if constexpr (E::dimension == 3) {
    require(problem.body && problem.upstream.constant(),
            "a 3D problem is a body in a uniform stream; set body, and upstream as one state");
    require(!problem.area && !problem.axisymmetric && problem.jumps.empty() && !problem.source &&
                !Access::data(problem.front).given(),
            "area, axisymmetric, jumps, source and front are for 1D and 2D; leave them out in 3D");
  } else {
    require(!problem.area, "area is for 1D problems; in 2D give a body, or set axisymmetric");
    require(problem.jumps.empty(), "jumps is for 1D problems; in 2D give the shock as front");
    require(!problem.axisymmetric || box.lower[1] >= 0, "the grid starts at y = ", box.lower[1],
            "; in axisymmetric flow y is the radius, so start at 0 or above");
  }
  if (problem.upstream.constant()) {
    checked_state(problem.equations, *problem.upstream.constant(), "upstream", box.lower);
  }
}

/// Gives the model its duct: the area's kinks, and a grid with nodes on them.
template <Equations E>
void fit_duct(Model<E>& model, const std::function<double(double)>& area) {
  const Axis& axis = model.domain->cells.line();
  // A front that reaches an end may overshoot it by round-off.
  model.section.area = [area, low = axis[0], high = axis[axis.n_cells()]](double x) {
    return area(std::clamp(x, low, high));
  };
  const List<Kink> kinks = find_kinks(model.section, axis);
  const Axis fitted = fitted_to(axis, kinks);
  for (const Kink& kink : kinks) {
    model.section.kinks.push_back(snapped(fitted, kink.position));
  }
  model.domain = with_cells<1>(*model.domain, Grid<1>(fitted));
}

/// The states that set the units: the stream that flows in supersonically, else the start.
template <Equations E>
List<State<E>> reference_states(const Model<E>& model,
                                const Profile<E::dimension, E::n_variables>& start) {
  constexpr int dim = E::dimension;
  const Box<dim> box = model.domain->cells.domain();
  List<State<E>> states;
  for (const BoxSide side : box_sides<dim>) {
    const std::optional<State<E>> u = model.given_at(side, side.middle(box));
    if (u && (model.upstream || model.equations.wave_speeds(*u, side.normal<dim>()).fastest < 0)) {
      states.push_back(*u);
    }
  }
  const bool inflow = !states.empty();
  // A body may cover the first 16 places, which are evenly spread.
  const int n_cells = model.domain->cells.n_cells();
  for (int i = 0; !inflow && (i < 16 || (states.empty() && i < 16 + n_cells)); ++i) {
    const int cell = i < 16 ? static_cast<int>((i + 0.37) / 16 * n_cells) : i - 16;
    Point<dim> x = centre(model.domain->cells.cell(cell));
    if constexpr (dim == 2) {
      if (!model.domain->body.empty() && signed_distance(model.domain->body, x) > 0) {
        continue;
      }
    }
    states.push_back(start.at(x, none));
  }
  return states;
}

/// Half the body's extent in y, else the domain's extent in x.
template <int D>
  requires(D < 3)
double reference_length(const Domain<D>& domain) {
  const Box<D> box = domain.cells.domain();
  double low = HUGE_VAL;
  double high = -HUGE_VAL;
  for (const Segment& segment : domain.body) {
    low = std::min(low, segment.end[1]);
    high = std::max(high, segment.end[1]);
  }
  const double width = box.upper[0] - box.lower[0];
  return high > low ? std::min((high - low) / 2, norm(box.upper - box.lower)) : width;
}

template <int D>
  requires(D == 3)
double reference_length(const Domain<D>& domain) {
  return domain.body.shape().width() / 2;
}

/// The bounds of the body, if the box stands for an unbounded subsonic stream round it: that stream
/// is then given on sides that face different ways. A channel has it only at its ends.
template <Equations E, int D = E::dimension>
std::optional<Box<D>> core_of([[maybe_unused]] const Model<E>& model) {
  if constexpr (D == 2) {
    const auto stream = model.free_stream();
    const auto has_stream = [&](int d) {
      return model.boundary(BoxSide{d, false}).given.constant() == stream ||
             model.boundary(BoxSide{d, true}).given.constant() == stream;
    };
    if (stream && !model.domain->body.empty() && mach_of(model.equations, *stream) < 1 &&
        has_stream(0) && has_stream(1)) {
      const Box<2> bounds = bounds_of(monotone_parts(model.domain->body));
      const Box<2> box = model.domain->cells.domain();
      const Box<2> core{clamped(box, bounds.lower), clamped(box, bounds.upper)};
      return longest_side(core) > 0 ? std::optional(core) : std::nullopt;
    }
  }
  return std::nullopt;
}

template <Equations E>
bool is_viscous(const Problem<E>& problem) {
  return ViscousEquations<E> || problem.transport;
}

/// An axis that goes on with the lines of another, where that one is longer.
inline Axis continued_by(const Axis& own, const Axis& other) {
  const double gap = (other[1] - other[0]) / 2;
  std::vector<double> nodes = own.nodes();
  std::ranges::copy_if(other.nodes(), std::back_inserter(nodes),
                       [&](double x) { return x < own[0] - gap || x > own[own.n_cells()] + gap; });
  std::ranges::sort(nodes);
  nodes.front() = std::min(nodes.front(), other[0]);
  nodes.back() = std::max(nodes.back(), other[other.n_cells()]);
  return Axis::from_nodes(std::move(nodes));
}

/// A box that may grow holds all the wall that a viscous gas rubs on.
template <Equations E>
Grid<E::dimension> first_grid(const Problem<E>& problem) {
  if constexpr (E::dimension == 2) {
    if (const auto& longer = Access::data(problem.body).viscous;
        longer && is_viscous(problem) && problem.growing) {
      const Grid<2>& other = longer->second;
      return with_axes(grid_of(problem),
                       [&](int d, const Axis& axis) { return continued_by(axis, other.axis(d)); });
    }
  }
  return grid_of(problem);
}

template <Equations E>
Walls<E::dimension> outline_of(const Problem<E>& problem,
                               [[maybe_unused]] const Grid<E::dimension>& grid) {
  if constexpr (E::dimension == 2) {
    const Solid& solid = Access::data(problem.body);
    return solid.viscous && is_viscous(problem) ? solid.viscous->first : solid.outline(grid);
  } else if constexpr (E::dimension == 3) {
    List<BoxSide> walls;
    for (int k = 0; const BoundaryData<E>& side : boundaries_of(problem)) {
      if (side.kind == BoundaryKind::wall && k < 2 * E::dimension) {
        walls.push_back(BoxSide::numbered(k));
      }
      ++k;
    }
    return Access::data(problem.body).hull(grid.domain(), walls);
  }
  return {};
}

/// Null for inviscid flow. Throws InputError for what viscous flow does not support.
template <Equations E>
std::shared_ptr<const ViscousTerms<E>> viscous_terms_in(const Problem<E>& problem, bool steady) {
  auto terms = Access::data(problem.transport);
  require(terms || Access::data(problem.wall).is_default(),
          "the wall has a thermal condition, but the problem has no transport; set transport, or "
          "leave wall as it is");
  require(!ViscousEquations<E> || E::dimension < 3,
          "viscous flow is solved in 1D and 2D alone; give equations without a viscous flux in 3D");
  if constexpr (ViscousEquations<E> && E::dimension < 3) {
    require(OwnViscousFlux<E>::has_walls || !problem.body,
            "a viscous flux needs the state on the body's wall; give the equations a member "
            "no_slip(state, position)");
    require(!(Pressing<E> && problem.axisymmetric),
            "a viscous flux of one's own has no hoop stress, which axisymmetric flow needs; use "
            "RealGas with a transport model");
    terms = viscous_terms_of<E>(OwnViscousFlux<E>{});
  }
  require(!terms || steady, "viscous flow is solved only when it is steady; use fit()");
  require(!terms || !problem.area,
          "a duct's area has no walls for a viscous gas to stick to; give a body in 2D");
  return terms;
}

/// Throws InputError if the temperature of a wall differs from that of its image in the domain's
/// bottom.
inline void require_mirrored(const WallData& wall, const Domain<2>& domain) {
  constexpr int n_probes = 8;  // of each segment
  constexpr double digits = 1e-9;
  const double mirror = domain.cells.domain().lower[1];
  for (int k = 0; wall.temperature && k < n_probes * domain.body.count(); ++k) {
    const Segment& segment = domain.body[k / n_probes];
    if (const Point<2> x = segment.at((k % n_probes + 0.5) / n_probes);
        !segment.support && x[1] > mirror) {
      const double own = wall.temperature_at(x);
      const double image = wall.temperature({x[0], 2 * mirror - x[1]});
      require(std::abs(image - own) <= digits * own, "the wall's temperature is ", own, " at ", x,
              ", and ", image,
              " at its mirror image, but the domain holds half of the body; set "
              "whole, or give a symmetric temperature");
    }
  }
}

template <Equations E>
Model<E> make_model(const Problem<E>& problem, const Options& options,
                    const Profile<E::dimension, E::n_variables>& start, bool steady = false) {
  constexpr int dim = E::dimension;
  validate(options);
  const Deadline deadline(options.max_seconds);
  validate_problem(problem);
  require(!ranks_of(options) || dim == 3, "ranks share only a 3D run, and this one is ", dim,
          "D; leave out the communicator, and give each rank a case of its own");
  require(!ranks_of(options) || (options.jacobian == JacobianMethod::exact &&
                                 options.linear_solver == LinearSolver::block),
          "with a communicator PETSc's own options choose the solver; leave jacobian and "
          "linear_solver as they are");
  Domain<dim> domain{first_grid(problem), outline_of(problem, problem.grid),
                     options.agglomeration_threshold, !problem.upstream};
  Model<E> model{problem.equations,
                 std::make_shared<const Domain<dim>>(std::move(domain)),
                 {problem.area, problem.axisymmetric},
                 boundaries_of(problem),
                 problem.upstream,
                 problem.source,
                 options.threads};
  model.steady = steady;
  model.time = problem.start_time;
  model.deadline = deadline;
  model.ranks = ranks_of(options);
  if constexpr (dim == 1) {
    if (problem.area) {
      fit_duct(model, problem.area);
    }
  }
  complete_boundaries(model, start);
  model.core = core_of(model);
  model.length = model.core ? longest_side(*model.core) / 2 : reference_length(*model.domain);
  model.speed = 0;
  for (const State<E>& u : reference_states(model, start)) {
    const State<E> scale = scale_of(model.equations, u);
    for (int v = 0; v < E::n_variables; ++v) {
      model.scale[v] = std::max(model.scale[v], scale[v]);
    }
    model.speed = std::max(model.speed, signal_speed(model.equations, u));
  }
  model.speed = model.speed > 0 ? model.speed : 1;
  model.viscous = viscous_terms_in(problem, steady);
  model.wall = Access::data(problem.wall);
  if constexpr (dim == 2) {
    if (Access::data(problem.body).halved) {
      require_mirrored(model.wall, *model.domain);
    }
  }
  for (const State<E>& u : model.viscous ? reference_states(model, start) : List<State<E>>()) {
    model.viscous->law().check(model.equations, u);
  }
  // Reactions per crossing. Faster ones change a flow by less than the inverse of this, and would
  // only shrink the reach of Newton's method.
  const double instant = std::max(1e5, 1 / options.accuracy.value_or(1));
  Access::limit_rates(model.equations, steady ? instant * model.speed / model.length : HUGE_VAL);
  return model;
}

}  // namespace XDGFIT_DETAIL
