// Checks a Problem, and turns it into the Model that the kernels use.
#pragma once

#include <algorithm>
#include <memory>

#include "xdgfit/fitting/samples.hpp"
#include "xdgfit/options.hpp"
#include "xdgfit/problem.hpp"
#include "xdgfit/space/projection.hpp"

namespace xdgfit::detail {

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
    if (problem.area) {
      require_positive("the area in the middle of the domain", problem.area(centre(box)[0]));
    }
  } else {
    require(!problem.area, "area is for 1D problems; in 2D give a body, or set axisymmetric");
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
                    const Profile<E::dimension, E::n_variables>& start,
                    [[maybe_unused]] bool steady = false) {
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
  if (problem.area) {  // a front that reaches an end may overshoot it by round-off
    model.section.area = [area = problem.area, box = problem.grid.domain()](double x) {
      return area(std::clamp(x, box.lower[0], box.upper[0]));
    };
  }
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
  if constexpr (requires { model.equations.eos.limit_rates(1.0); }) {
    // Reactions per crossing. Faster ones change a flow by less than the inverse of this, and would
    // only shrink the reach of Newton's method.
    const double instant = std::max(1e5, 1 / options.accuracy.value_or(1));
    model.equations.eos.limit_rates(steady ? instant * model.speed / model.length : HUGE_VAL);
  }
  return model;
}

}  // namespace xdgfit::detail
