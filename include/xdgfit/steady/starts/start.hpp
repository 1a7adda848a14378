// What a start is, and those that serve every dimension.
#pragma once

#include <functional>
#include <optional>

#include "xdgfit/steady/site.hpp"

namespace XDGFIT_DETAIL {

/// A first iterate; nothing if the start does not suit the problem.
template <Equations E>
using Made = std::optional<March<E::dimension>>;

/// For a start, the flow without fronts that one before it has left, or null. For an extension, the
/// steady flow.
template <Equations E>
using Earlier = const March<E::dimension>*;

/// `make` is pure. It fails if the problem suits it, but it cannot make the iterate.
template <Equations E>
struct Start {
  std::string_view name;
  std::function<Made<E>(const Site<E>&, Earlier<E>)> make;
  std::optional<FallbackKind> offers{};  // what a flow does without, if this start fails
  bool repeats = false;  // of an extension: whether finer cells may show it more to do
};

template <Equations E>
March<E::dimension> evaluated(const Setup<E>& setup, March<E::dimension> march) {
  System<E> system(setup.model, setup.kernels, rules_of(setup, march.progress));
  march.flow = system.evaluate(march.flow.field());
  return march;
}

/// A start at the full degree must be close to steady.
template <Equations E>
Made<E> if_near(const Site<E>& site, March<E::dimension> first, double residual = 1) {
  first = evaluated(site.setup, std::move(first));
  return first.flow.size < residual ? Made<E>(std::move(first)) : std::nullopt;
}

/// The user's start, if it is this very run, interrupted in the given phase.
template <Equations E>
Made<E> interrupted(const Site<E>& site, Phase phase) {
  const Setup<E>& setup = site.setup;
  if (setup.start == nullptr || setup.start->progress.phase != phase ||
      setup.start->progress.target_degree > setup.degree()) {
    return std::nullopt;
  }
  const Iterate<E::dimension>& field = setup.start->field;
  const auto cells = setup.start_cells(*site.grids[site.level_of(*field.mesh().domain)]);
  if (!cells) {
    return std::nullopt;
  }
  const auto march =
      evaluated(setup, {{adopted(setup.model, field, cells), {}, 0}, setup.start->progress});
  const double residual = march.flow.size;
  const bool same = std::abs(residual - march.progress.residual) <= 1e-6 * residual + 1e-12;
  return same ? Made<E>(march) : std::nullopt;
}

/// The run's profile at degree 0 with no front, unless the user's start is further on that way.
template <Equations E>
March<E::dimension> without_fronts(const Site<E>& site, Phase phase) {
  const Setup<E>& setup = site.setup;
  const Made<E> resumed = interrupted(site, phase);
  return resumed ? *resumed
                 : site.from(projected(setup.model, setup.profile, site.cells_for({}), {}, 0),
                             FirstStep::cold, phase);
}

/// Newton's method overshoots from gas that is far from equilibrium, as it is just behind a shock.
/// So the gas of a start reacts for as long as it takes to cross a cell.
template <Equations E>
State<E> reacted(const Model<E>& model, const State<E>& u, const Point<E::dimension>& x,
                 double cell) {
  if constexpr (Reacting<E>) {
    const State<E> later = relaxed(model, u, x, model.time, cell / model.speed);
    return finite(later) ? later : u;
  }
  return u;
}

}  // namespace XDGFIT_DETAIL
