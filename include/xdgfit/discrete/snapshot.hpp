// Everything that a Solution holds and a checkpoint stores.
#pragma once

#include <cstdint>
#include <optional>

#include "xdgfit/discrete/iterate.hpp"

namespace XDGFIT_DETAIL {

enum class Phase : std::uint8_t {
  done,           // nothing to resume; the paper's search runs in it too
  rough_capture,  // to find the shock
  capturing,      // for its own sake
  fitting,
  advancing,
  damped,  // in checkpoints of version 1: fitting, with the viscosity on
};

/// The running counts of the fronts in a time-accurate 1D run.
struct Tally {
  double debt = 0;  // see StepBudget
  int n_born = 0;
  int n_unsearched = 0;  // steps since the last search for new shocks
};

/// What an interrupted run needs to go on as if it had not stopped.
struct Progress {
  Phase phase = Phase::done;
  int target_degree = 0;
  int idle_steps = 0;   // since the residual was least at the current degree
  double least = 0;     // that residual
  double step = 0;      // pseudo-time step
  double residual = 0;  // the latest; it tells whether a resumed run has the same problem
  std::optional<double> total{};
  int fadings = 0;  // of the damping, at the target degree
  Tally tally{};
  List<double>
      visited{};  // steady, 1D: the least and the greatest place of each front at this degree
  bool finishing = false;  // whether the march to the tolerance has begun, with no damping to fade
};

template <Equations E>
struct Snapshot {
  E equations;
  Iterate<E::dimension> field;
  Field<E> upstream{};  // where the space has no elements; else a far field
  double time = 0;
  Progress progress{};
  List<double> front_speeds{};     // 1D
  List<WallLoad<E>> wall_loads{};  // at the points of the wall's faces, if the flow is viscous
};

template <Equations E>
Snapshot<E> snapshot_of(const Model<E>& model, Iterate<E::dimension> field, double time) {
  Snapshot<E> flow{model.equations, std::move(field), model.upstream, time};
  if (const auto stream = model.free_stream(); stream && model.in_open_air()) {
    flow.upstream = *stream;
  }
  if constexpr (E::dimension == 2) {
    const Mesh<2>& mesh = flow.field.mesh();
    for (const int f : model.is_viscous(*mesh.domain) ? wall_faces(mesh) : List<int>()) {
      for (const auto& at :
           model.viscous->wall_loads(model, *flow.field.space, flow.field.u, f, false)) {
        flow.wall_loads.push_back(at.load);
      }
    }
  }
  return flow;
}

/// The 1D front nearest to x, rays and pistons aside.
inline int nearest_front(const Fronts<1>& fronts, double x) {
  int best = none;
  for (int i = 0; i < fronts.count(); ++i) {
    if (fronts[i].role != Role::ray && fronts[i].role != Role::piston &&
        (best == none || std::abs(fronts[i].position - x) < std::abs(fronts[best].position - x))) {
      best = i;
    }
  }
  return best;
}

inline FrontKind kind_of(Role role) {
  switch (role) {
    case Role::shock:
      return FrontKind::shock;
    case Role::contact:
      return FrontKind::contact;
    case Role::vacuum_edge:
      return FrontKind::vacuum_edge;
    case Role::piston:
      return FrontKind::piston;
    default:
      return FrontKind::fan_edge;
  }
}

/// How far x is inside the body; negative in the fluid.
inline double depth_in_body(const Domain<2>& domain, const Point<2>& x) {
  return domain.body.empty() ? -HUGE_VAL : signed_distance(domain.body, x);
}

template <int D>
  requires(D == 3)
double depth_in_body(const Domain<D>& domain, const Point<D>& x) {
  return domain.body.empty() ? -HUGE_VAL : domain.body.depth(x);
}

/// The state of element e at x. Where its polynomial is not admissible, as it may be between the
/// quadrature points, that is drawn towards the mean.
template <Equations E>
State<E> state_in(const Snapshot<E>& snapshot, int e, const Point<E::dimension>& x) {
  constexpr double margin = 1e-6;  // against the round-off of whoever reads it
  const State<E> state =
      snapshot.field.space->template evaluate<E::n_variables>(snapshot.field.u, e, x);
  if (snapshot.equations.admissible(state)) {
    return state;
  }
  const State<E> mean = mean_of<E::n_variables>(snapshot.field, e);
  return mean + admissible_share(snapshot.equations, mean, state, margin) * (state - mean);
}

/// The state at x in a region; with `none`, in the region that holds x. It needs all ranks.
template <Equations E>
State<E> state_at(const Snapshot<E>& snapshot, const Point<E::dimension>& x, int region) {
  const Space<E::dimension>& space = *snapshot.field.space;
  if constexpr (E::dimension > 1) {
    region = region == none || space.mesh().fronts.empty() ? region_at(space.mesh(), x) : region;
    if (region == upstream_region && !space.mesh().domain->solve_upstream) {
      return snapshot.upstream(x, snapshot.time);
    }
  }
  return space.mesh().part.read(element_at(space.mesh(), x, region),
                                [&](int e) { return state_in(snapshot, e, x); });
}

/// The same cut grid with elements on both sides of the front.
template <int D>
Mesh<D> with_upstream(const Mesh<D>& mesh) {
  Domain<D> domain = *mesh.domain;
  domain.solve_upstream = true;
  return make_mesh(std::make_shared<const Domain<D>>(std::move(domain)), mesh.fronts, nullptr,
                   Merging::adapt, cutting_of(mesh));
}

/// Calls visit(patch, segments, region, state as a function of position) for this rank's fluid, a
/// prescribed side included. Patches end at the kinks of a duct. With `exact` the polynomials are
/// as they are, admissible or not.
template <Equations E, std::invocable<const Patch<E::dimension>&, const Cuts<E::dimension>&, int,
                                      const std::function<State<E>(const Point<E::dimension>&)>&>
                           Visit>
void for_each_patch(const Snapshot<E>& snapshot, const Visit& visit, bool exact = false) {
  constexpr int dim = E::dimension;
  const Space<dim>& space = *snapshot.field.space;
  const auto visit_element = [&](const Mesh<dim>& mesh, int e,
                                 const std::function<State<E>(const Point<dim>&)>& state) {
    for (int p = mesh.elements[e].patches.begin; p < mesh.elements[e].patches.end; ++p) {
      space.section().for_each_part(mesh.patches[p], [&](const Patch<dim>& part) {
        visit(part, mesh.segments, mesh.elements[e].region, state);
      });
    }
  };
  for (int e = 0; e < space.mesh().n_own(); ++e) {
    visit_element(space.mesh(), e, [&](const Point<dim>& x) {
      return exact ? space.template evaluate<E::n_variables>(snapshot.field.u, e, x)
                   : state_in(snapshot, e, x);
    });
  }
  if (!space.mesh().domain->solve_upstream) {
    const Mesh<dim> both = with_upstream(space.mesh());
    for (int e = 0; e < both.n_own(); ++e) {
      if (both.elements[e].region == upstream_region) {
        visit_element(both, e,
                      [&](const Point<dim>& x) { return snapshot.upstream(x, snapshot.time); });
      }
    }
  }
}

}  // namespace XDGFIT_DETAIL
