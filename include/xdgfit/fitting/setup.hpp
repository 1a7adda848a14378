// Checks a Problem, and turns it into the Model that the kernels use.
#pragma once

#include <algorithm>
#include <memory>

#include "xdgfit/fitting/samples.hpp"
#include "xdgfit/options.hpp"
#include "xdgfit/problem.hpp"
#include "xdgfit/space/area_law.hpp"
#include "xdgfit/space/projection.hpp"

namespace XDGFIT_DETAIL {

template <Equations E>
State<E> checked_state(const E& equations, const State<E>& u, std::string_view name,
                       const Point<E::dimension>& x) {
  if (!usable(equations, u)) {
    refuse("the ", name, " state at ", x, " has ", describe(equations, u),
           "; give a finite, admissible state");
  }
  if (const std::string fault = out_of_range(equations, u); !fault.empty()) {
    refuse("in the ", name, " state at ", x, " ", fault);
  }
  return u;
}

/// The initial state, or else the upstream one, checked at every point.
template <Equations E>
Profile<E::dimension, E::n_variables> initial_profile(const Problem<E>& problem) {
  const Field<E>& field = problem.initial ? problem.initial : problem.upstream;
  return {.at =
              [&](const Point<E::dimension>& x, int) {
                return checked_state(problem.equations, field(x, problem.start_time), "initial", x);
              },
          .smooth = field.constant().has_value()};
}

/// 1D samples as a step function.
template <Equations E>
Profile<1, E::n_variables> nearest_sample(const E& equations, const Samples<E>& samples) {
  require(samples.size() >= 2, "there are ", samples.size(), " samples; give at least 2");
  List<std::pair<double, State<E>>> sorted;
  for (std::size_t i = 0; i < samples.size(); ++i) {
    const Point<1> x = samples.position(i);
    require(finite(x), "sample ", i, " is at ", x[0], "; give finite positions");
    sorted.push_back({x[0], checked_state(equations, samples.state(i), "sampled", x)});
  }
  std::sort(sorted.begin(), sorted.end(),
            [](const auto& a, const auto& b) { return a.first < b.first; });
  List<double> breaks;
  for (int i = 1; i < sorted.count(); ++i) {
    breaks.push_back((sorted[i - 1].first + sorted[i].first) / 2);
  }
  return {
      [=](const Point<1>& x, int) {
        return sorted[std::upper_bound(breaks.begin(), breaks.end(), x[0]) - breaks.begin()].second;
      },
      true, breaks};
}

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

template <Equations E>
List<BoundaryData<E>> boundaries_of(const Problem<E>& problem) {
  const Boundaries<E>& given = problem.boundaries;
  List<BoundaryData<E>> sides{Access::data(given.left), Access::data(given.right),
                              Access::data(given.bottom), Access::data(given.top)};
  sides.resize(2 * E::dimension);
  for (const BoxSide side : box_sides<E::dimension>) {
    BoundaryData<E>& own = sides[side.index()];
    require(own.kind != BoundaryKind::non_reflecting || problem.initial || problem.upstream, "the ",
            side.name(),
            " boundary is non-reflecting, and takes the state outside from initial; set that too");
    if (!own.ghost) {
      require(static_cast<bool>(problem.upstream), "the ", side.name(),
              " boundary has no condition; set boundaries.", side.name());
      own = Access::data(Boundary<E>(problem.upstream));
      own.kind = BoundaryKind::upstream;
    } else if (own.given.constant() || own.kind == BoundaryKind::supersonic_inflow) {
      const Point<E::dimension> x = side.middle(problem.grid.domain());
      const State<E> u =
          checked_state(problem.equations, own.given(x, problem.start_time), "boundary", x);
      require(own.kind != BoundaryKind::supersonic_inflow ||
                  problem.equations.wave_speeds(u, side.normal<E::dimension>()).fastest < 0,
              "the supersonic inflow on the ", side.name(), " has ", describe(problem.equations, u),
              ", which is not supersonic into the domain; raise the speed, or give the state "
              "itself as the condition");
    }
  }
  if constexpr (Reflecting<E>) {
    sides.push_back(Access::data(Boundary<E>::wall()));
  } else {
    require(!problem.body,
            "a body needs slip walls; give the equations a member reflect(state, normal)");
  }
  return sides;
}

/// Checks the sides that move or wrap round, and gives the non-reflecting ones their state.
template <Equations E>
void complete_boundaries(Model<E>& model, const Profile<E::dimension, E::n_variables>& start) {
  constexpr int dim = E::dimension;
  const Box<dim> box = model.domain->cells.domain();
  for (const BoxSide side : box_sides<dim>) {
    BoundaryData<E>& own = model.boundaries[side.index()];
    const BoxSide other{side.axis, !side.high};
    require(
        !model.steady || (own.kind != BoundaryKind::periodic && own.kind != BoundaryKind::piston),
        "the ", side.name(),
        " boundary is periodic or a piston, which a steady run cannot have; use advance()");
    if (own.kind == BoundaryKind::periodic) {
      require(model.is_periodic(other), "the ", side.name(), " boundary is periodic, but the ",
              other.name(), " one is not; make both periodic");
      const Point<2> areas{model.section(side.middle(box)), model.section(other.middle(box))};
      require(std::abs(areas[0] - areas[1]) <= 1e-12 * areas[0],
              "the periodic sides have the cross-sections ", areas[0], " and ", areas[1],
              "; give equal ones");
    } else if (own.kind == BoundaryKind::non_reflecting) {
      // Just inside, in case the data have a jump on the boundary itself.
      const Box<dim> inside = widened(box, -1e-12 * diagonal(box));
      own = Access::data(Boundary<E>(
          [at = start.at, inside](const Point<dim>& x) { return at(clamped(inside, x), none); }));
      own.fixed = true;
    } else if (own.start) {
      require(*own.start >= box.lower[0] && *own.start <= box.upper[0], "the piston starts at ",
              *own.start, "; give a position in the domain from ", box.lower[0], " to ",
              box.upper[0]);
    }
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
  for (const Kink& kink : kinks) {  // one that a node all but hits is on it
    const int cell = fitted.cell_at(kink.position);
    const double margin = 1e-9 * (fitted[cell + 1] - fitted[cell]);
    const double x = kink.position - fitted[cell] <= margin ? fitted[cell] : kink.position;
    model.section.kinks.push_back(fitted[cell + 1] - x <= margin ? fitted[cell + 1] : x);
  }
  model.domain = with_cells<1>(*model.domain, Grid<1>(fitted));
}

/// The states that set the units: the stream that flows in supersonically, else the start.
template <Equations E>
List<State<E>> reference_states(const Model<E>& model,
                                const Profile<E::dimension, E::n_variables>& start, double time) {
  constexpr int dim = E::dimension;
  const Box<dim> box = model.domain->cells.domain();
  List<State<E>> states;
  for (const BoxSide side : box_sides<dim>) {
    const Field<E>& field = model.upstream ? model.upstream : model.boundary(side).given;
    const State<E> u = field ? field(side.middle(box), time) : State<E>{};
    if (field && usable(model.equations, u) &&
        (model.upstream || model.equations.wave_speeds(u, side.normal<dim>()).fastest < 0)) {
      states.push_back(u);
    }
  }
  const bool inflow = !states.empty();
  for (int i = 0; i < 16 && !inflow; ++i) {
    Point<dim> x = centre(model.domain->cells.cell(
        static_cast<int>((i + 0.37) / 16 * model.domain->cells.n_cells())));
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

template <Equations E>
Model<E> make_model(const Problem<E>& problem, const Options& options,
                    const Profile<E::dimension, E::n_variables>& start, bool steady = false) {
  constexpr int dim = E::dimension;
  validate(options);
  validate_problem(problem);
  Domain<dim> domain{problem.grid, {}, options.agglomeration_threshold, !problem.upstream};
  if constexpr (dim == 2) {
    domain.body = Access::data(problem.body).outline(problem.grid);
  }
  Model<E> model{problem.equations,
                 std::make_shared<const Domain<dim>>(std::move(domain)),
                 {problem.area, problem.axisymmetric},
                 boundaries_of(problem),
                 problem.upstream,
                 problem.source,
                 options.threads};
  model.steady = steady;
  if constexpr (dim == 1) {
    if (problem.area) {
      fit_duct(model, problem.area);
    }
  }
  complete_boundaries(model, start);
  model.length = reference_length(*model.domain);
  model.speed = 0;
  for (const State<E>& u : reference_states(model, start, problem.start_time)) {
    const State<E> scale = scale_of(model.equations, u);
    for (int v = 0; v < E::n_variables; ++v) {
      model.scale[v] = std::max(model.scale[v], scale[v]);
    }
    model.speed = std::max(model.speed, signal_speed(model.equations, u));
  }
  model.speed = model.speed > 0 ? model.speed : 1;
  // Reactions per crossing. Faster ones change a flow by less than the inverse of this, and would
  // only shrink the reach of Newton's method.
  const double instant = std::max(1e5, 1 / options.accuracy.value_or(1));
  Access::limit_rates(model.equations, steady ? instant * model.speed / model.length : HUGE_VAL);
  return model;
}

}  // namespace XDGFIT_DETAIL
