// What the 1D and 2D trackers of moving fronts share.
//
// A tracker turns the field and its fronts into one flat vector for a Runge-Kutta method: the
// elements' unknowns, then the fronts', then the time integral of the inflow.
#pragma once

#include "xdgfit/assembly/viscosity.hpp"
#include "xdgfit/integrators/runge_kutta.hpp"
#include "xdgfit/run/checks.hpp"
#include "xdgfit/run/monitor.hpp"

namespace XDGFIT_DETAIL {

template <Equations E, int D = E::dimension>
class Tracker;

/// How far inside the admissible set a time-accurate run keeps its quadrature points.
inline constexpr double moving_margin = 1e-6;
/// The same where it has had trouble. Traces that are nearly a vacuum have wild speeds.
inline constexpr double safe_margin = 1e-2;

/// A state at rest may have no wave speed at all, but a source or a boundary can give it one.
template <Equations E>
double least_signal(const Model<E>& model) {
  return 0.05 * model.speed;
}

/// The least time in which a state outside the domain crosses the element beside it.
template <Equations E>
double boundary_crossing_time(const Residual<E>& residual) {
  double least = HUGE_VAL;
  for (const Trace<E>& trace : residual.traces()) {
    const Face<E::dimension>& face = residual.space().mesh().faces[trace.face];
    if (face.kind == FaceKind::boundary && residual.space().mesh().elements[face.left].whole) {
      least = std::min(least, residual.space().element(face.left).frame.size() /
                                  signal_speed(residual.model().equations, trace.state[1]));
    }
  }
  return least;
}

/// The steep flow behind a young blast is smooth, and viscosity there would slow its shock.
inline bool is_beside_shock(const Mesh<1>& mesh, int e) {
  const auto is_shock = [&](const Face<1>& face) {
    return face.front != none && mesh.fronts[face.front].role == Role::shock;
  };
  return is_shock(mesh.faces[e]) || is_shock(mesh.faces[e + 1]);
}

/// In 2D other waves are captured, and they reach the front.
inline bool is_beside_shock(const Mesh<2>& /*mesh*/, int /*e*/) { return false; }

/// Ends a step: checks the means, and applies the viscosity where the sensor asks for it.
template <Equations E>
void damp(const Model<E>& model, const Space<E::dimension>& space, double strength, double dt,
          List<double>& u) {
  const Viscosity<E> viscosity(model, space, strength);
  const Offset size = Offset{space.n_modes()} * E::n_variables;
  for (int e = 0; e < space.n_elements(); ++e) {
    check_mean(model.equations, space, e, &u[e * size]);
    if (!is_beside_shock(space.mesh(), e) && viscosity.diffuse(e, dt, &u[e * size])) {
      limit_element(model.equations, space, e, moving_margin, &u[e * size]);
    }
  }
  if (!std::isfinite(inner_product(u.count(), u.data(), u.data()))) {
    fail(Status::invalid_state, "the solution is not finite; lower the Courant number");
  }
}

}  // namespace XDGFIT_DETAIL
