// The flux between two thin layers of a collar.
//
// An upwind flux turns a jump in pressure into a flow of mass. In a shear layer a polynomial's
// pressure is off by a little, and so that flow is larger than the true one by the cells' aspect
// ratio: at high Reynolds numbers it leaves no steady state. This flux takes the velocity from
// below and the pressure from above, as the boundary layer equations do.
#pragma once

#include "xdgfit/geometry/cutting/mesh.hpp"
#include "xdgfit/physics/real_gas.hpp"

namespace XDGFIT_DETAIL {

/// The share of this flux in a face's. What is left of the upwind flux falls with the aspect ratio.
template <Equations E>
double layering_of(const Mesh<E::dimension>& mesh, const Face<E::dimension>& face) {
  constexpr double stout = 4;  // up to this aspect ratio an upwind flux does no harm
  if (!Gasdynamic<E> || face.kind != FaceKind::interior || face.arc.segment == none) {
    return 0;
  }
  return std::max(1 - stout / std::min(aspect_of(mesh, face.left), aspect_of(mesh, face.right)),
                  0.0);
}

/// The normal points down, towards the wall.
template <Gasdynamic E, Number T, int D = E::dimension>
State<E, T> layer_flux(const E& gas, const State<E, T>& above, const State<E, T>& below,
                       const Point<D>& down) {
  const Vector<T, D> normal(down);
  const T speed = dot(velocity_in<D>(below), normal);
  const T impedance = above[0] * gas.sound_speed(above);
  const T pressure =
      gas.pressure(above) + 0.5 * impedance * (dot(velocity_in<D>(above), normal) - speed);
  State<E, T> flux = speed * (speed > T(0.0) ? above : below);
  for (int d = 0; d < D; ++d) {
    flux[1 + d] += down[d] * pressure;
  }
  flux[1 + D] += speed * pressure;
  return flux;
}

/// Gives the layers' flux its share in a face's.
template <Equations E>
void blend_layer_flux([[maybe_unused]] const E& gas, [[maybe_unused]] const State<E>* states,
                      [[maybe_unused]] const Point<E::dimension>& down,
                      [[maybe_unused]] double share, [[maybe_unused]] State<E>& flux) {
  if constexpr (Gasdynamic<E> && E::dimension > 1) {
    if (share > 0) {
      flux += share * (layer_flux(gas, states[0], states[1], down) - flux);
    }
  }
}

/// The same for its derivatives by each variable above, and then below.
template <Equations E>
void blend_layer_slopes([[maybe_unused]] const E& gas, [[maybe_unused]] const State<E>* states,
                        [[maybe_unused]] const Point<E::dimension>& down,
                        [[maybe_unused]] double share, [[maybe_unused]] State<E>* columns) {
  if constexpr (Gasdynamic<E> && E::dimension > 1) {
    constexpr int n = E::n_variables;
    using Active = Dual<double, 2 * n>;
    if (share > 0) {
      State<E, Active> sides[2];
      for (int i = 0; i < 2 * n; ++i) {
        sides[i / n][i % n] = Active::variable(states[i / n][i % n], i);
      }
      const State<E, Active> flux = layer_flux(gas, sides[0], sides[1], down);
      for (int i = 0; i < 2 * n * n; ++i) {
        double& entry = columns[i / n][i % n];
        entry += share * (flux[i % n].slope[i / n] - entry);
      }
    }
  }
}

}  // namespace XDGFIT_DETAIL
