// Which 1D fronts are no longer worth fitting.
#pragma once

#include <algorithm>
#include <cmath>

#include "xdgfit/physics/real_gas.hpp"
#include "xdgfit/unsteady/line/line_field.hpp"
#include "xdgfit/unsteady/line/wave_fronts.hpp"

namespace XDGFIT_DETAIL {

/// What would be lost with the front on face f. It is infinite if there is none, or if capturing
/// cannot stand in for it.
template <Equations E>
double worth(const LineField<E>& field, int f) {
  const FrontPoint* front = field.front(f);
  if (front == nullptr || front->role == Role::piston || front->role == Role::vacuum_edge) {
    return HUGE_VAL;
  }
  if (is_mach_line(front->role)) {
    return front->role == Role::ray ? -1 : 0;
  }
  const State<E> left = field.beside(f, f - 1);
  const State<E> right = field.beside(f, f);
  if constexpr (Immiscible<E>) {
    if (std::abs(left[3] / left[0] - right[3] / right[0]) > 0.5) {
      return HUGE_VAL;
    }
  }
  // A shock can be fitted again, but a smeared contact stays so.
  return (front->role == Role::contact ? 2 : 1) * relative_jump(field.model.equations, left, right);
}

/// The face of the least front of the elements within `reach` of element e, or `none`.
template <Equations E>
int lesser_front(const LineField<E>& field, int e, int reach = 0) {
  int lesser = none;
  double least = HUGE_VAL;
  for (int f = std::max(e - reach, 0); f <= std::min(e + 1 + reach, field.space.n_elements());
       ++f) {
    if (const double own = worth(field, f); own < least) {
      least = own;
      lesser = f;
    }
  }
  return lesser;
}

/// The front that makes element e hold the step down: one of its own if it is thin, and else one
/// that keeps a pocket of hot gas from mixing.
template <Equations E>
int crowding_front(const LineField<E>& field, int e) {
  constexpr int pocket = 3;  // in elements
  return lesser_front(field, e, field.space.mesh().elements[e].whole ? pocket : 0);
}

/// A ray is spent once the grid resolves its fan, a shock if it has faded, and any front if it
/// lingers beside a stronger one. `speeds` are those of the faces.
template <Equations E>
bool spent(const LineField<E>& field, const List<double>& speeds, int f) {
  constexpr double beside = 0.01;  // in cells
  const E& equations = field.model.equations;
  const Mesh<1>& mesh = field.space.mesh();
  const int i = mesh.faces[f].front;
  const FrontPoint& front = mesh.fronts[i];
  const auto gap = [&](int j) {
    return j < 0 || j >= mesh.fronts.count() ? HUGE_VAL
                                             : std::abs(mesh.fronts[j].position - front.position);
  };
  const double h = spacing_along<1>(mesh.cells(), front.position, 1);
  if (front.role == Role::ray && std::min(gap(i - 1), gap(i + 1)) > h) {
    return true;
  }
  if (front.role == Role::shock && std::min(gap(i - 1), gap(i + 1)) > h) {
    const auto speed = [&](int e) {
      return equations.wave_speeds(field.beside(f, e), mesh.faces[f].normal).slowest;
    };
    if (speed(mesh.faces[f].left) <= speed(mesh.faces[f].right)) {
      return true;
    }
  }
  for (const int e : {f - 1, f}) {
    const int other = 2 * e + 1 - f;
    if (cells_across(field.space, e) < beside && mesh.faces[other].kind != FaceKind::interior) {
      const auto waves = equations.wave_speeds(field.mean(e), Point<1>(1));
      const double signal = std::max(waves.fastest - speeds[f], speeds[f] - waves.slowest);
      if (std::abs(speeds[other] - speeds[f]) < 0.2 * least_parting * signal &&
          lesser_front(field, e) == f) {
        return true;
      }
    }
  }
  return false;
}

}  // namespace XDGFIT_DETAIL
