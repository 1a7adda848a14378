// The starts of a 3D fit.
//
// The front is held at degree 0, where a layer of one cell would come out three times too thick. It
// moves from degree 1 on, with all cells damped.
#pragma once

#include "xdgfit/assembly/fronts/sheet_coupling.hpp"
#include "xdgfit/predict/resolution_3d.hpp"
#include "xdgfit/steady/starts/starts.hpp"

namespace XDGFIT_DETAIL {

inline bool can_move(const Sheet& /*front*/) { return true; }

/// At degree 0, with the state that a standing shock of the guessed shape would leave.
template <Reflecting E>
Made<E> solids_shape(const Site<E>& site, Earlier<E> /*flow*/) {
  const Model<E>& model = site.setup.model;
  require(site.setup.degree() > 0,
          "the degree is 0, which cannot place a 3D front; give 1 or more");
  require(site.setup.samples == nullptr,
          "a 3D fit does not start from samples; leave them out, or give an earlier solution");
  const Sheet& guess = site.resolver.shock();
  Domain<3> domain = *site.cells_for(guess);
  // That leaves degree 1 the full viscosity, under which the front finds its place.
  domain.damping.everywhere = Grades<3>::highest + 1;
  const auto cells = std::make_shared<const Domain<3>>(std::move(domain));
  Iterate<3> at{make_space(model, cells, seed(model, cells->cells, guess, 0), 0), {}};
  for (int e = 0; e < at.space->n_elements(); ++e) {
    const Frame<3>& frame = at.space->element(e).frame;
    const Point<3> normal = unit(guess.with_gradient(guess.nearest(frame.centre)).second);
    const State<E> u =
        reacted(model, standing_shock(model.equations, *model.upstream.constant(), normal),
                frame.centre, frame.size());
    at.u.insert(at.u.end(), u.begin(), u.end());
  }
  return site.from(std::move(at));
}

template <Equations E>
  requires(E::dimension == 3)
Starts<E> all_starts(const Model<E>& /*model*/) {
  return {.close = {{"the earlier solution", earlier_solution<E>}},
          .distant = {{"the body's shape", solids_shape<E>}}};
}

}  // namespace XDGFIT_DETAIL
