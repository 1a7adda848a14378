// Keeps polynomials admissible by scaling them towards their mean (Zhang and Shu). It conserves.
//
// A time step does so at each stage only after it has failed without. If it still fails it is
// halved, and then the fronts are left to capturing.
#pragma once

#include <algorithm>

#include "xdgfit/assembly/kernels/volume_kernel.hpp"

namespace XDGFIT_DETAIL {

/// Whether `to` stays admissible when it moves on, away from `from`, by a share of the way.
template <Equations E>
bool safely_inside(const E& equations, const State<E>& from, const State<E>& to, double margin) {
  return equations.admissible(to + margin * (to - from));
}

/// The share of the way from `mean` to `state`, up to `most`, that is safely inside.
template <Equations E>
double admissible_share(const E& equations, const State<E>& mean, const State<E>& state,
                        double margin, double most = 1) {
  const auto good = [&](double at) {
    return safely_inside(equations, mean, mean + at * (state - mean), margin);
  };
  if (good(most)) {
    return most;
  }
  double share = 0;
  for (int i = 0; i < 10; ++i) {
    (good((share + most) / 2) ? share : most) = (share + most) / 2;
  }
  return share;
}

/// Scales element e until it is admissible at all its quadrature points, with a margin.
/// `u` is the element's own. Returns the factor.
template <Equations E>
double limit_element(const E& equations, const Space<E::dimension>& space, int e, double margin,
                     double* u) {
  constexpr int n = E::n_variables;
  const State<E> mean = load_vector<n>(u);
  double factor = 1;
  const auto admit = [&](const State<E>& state) {
    factor = admissible_share(equations, mean, state, margin, factor);
  };
  const auto table = space.table(e);
  for (int q = 0; q < table.n_points; q += lanes<NativePack>) {
    double states[n * lanes<NativePack>];
    store_vector(states, states_at<n, NativePack>(table, u, q));
    for (int lane = 0; lane < std::min(lanes<NativePack>, table.n_points - q); ++lane) {
      admit(load_vector<n>(states + lane, lanes<NativePack>));
    }
  }
  for (const FaceSide entry : space.faces_of(e)) {
    const int n_points = space.face(entry.face).n_points;
    for (int q = 0; q < n_points; ++q) {
      admit(
          combine<n>(space.n_modes(), u, space.face_values(entry.face, entry.side) + q, n_points));
    }
  }
  if (factor < 1) {
    std::for_each(u + n, u + Offset{space.n_modes()} * n,
                  [&](double& x) { x = factor > 0 ? factor * x : 0; });
  }
  return factor;
}

/// Fails, with the place, if an element's mean is not admissible.
template <Equations E>
void check_mean(const E& equations, const Space<E::dimension>& space, int e, const double* u) {
  const State<E> mean = load_vector<E::n_variables>(u);
  if (!usable(equations, mean)) {
    fail(Status::invalid_state, "the state near ", space.element(e).frame.centre,
         " is not admissible: ", describe(equations, mean),
         finite(mean) ? "; a source or a boundary may take out more than is there, or the flow is "
                        "too cold for its speed"
                      : "; a function that the problem gives may not be finite there");
  }
}

/// Limits all elements.
template <Equations E>
void limit(const Model<E>& model, const Space<E::dimension>& space, double margin,
           List<double>& u) {
  parallel_for(space.n_elements(), model.threads, [&](int e, int) {
    double* own = &u[Offset{e} * space.n_modes() * E::n_variables];
    check_mean(model.equations, space, e, own);
    if (space.degree() > 0) {
      limit_element(model.equations, space, e, margin, own);
    }
  });
  space.mesh().part.refresh(space.n_modes() * E::n_variables, u.data());
}

}  // namespace XDGFIT_DETAIL
