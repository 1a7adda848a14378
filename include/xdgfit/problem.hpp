// What to solve.
#pragma once

#include <cmath>
#include <functional>

#include "xdgfit/assembly/model.hpp"
#include "xdgfit/assembly/transport.hpp"
#include "xdgfit/geometry/body.hpp"
#include "xdgfit/geometry/front_guess.hpp"

namespace xdgfit {

class Body3;  // in three_d.hpp

/// A flow problem, as plain run-time data. A run checks it and throws InputError if it is bad.
template <Equations E>
struct Problem {
  E equations;                       ///< With their parameters.
  Grid<E::dimension> grid;           ///< The background grid.
  Boundaries<E> boundaries{};        ///< With `upstream`, a side that stays upstream needs none.
  Field<E> initial{};                ///< The start. A steady run with `upstream` needs none.
  FrontGuess<E::dimension> front{};  ///< Optional; `advance` in 1D takes its fronts from `initial`.
  /// The known flow ahead of the shock, which then needs no unknowns. Without it, 2D solves both
  /// sides. 3D needs it, as one state.
  Field<E> upstream{};
  /// An immersed solid: a Body in 2D, and a Body3 in 3D.
  std::conditional_t<E::dimension == 3, Body3, Body> body{};
  /// 1D: the duct's cross-section; x for cylindrical and x^2 for spherical flow. It may have kinks,
  /// but no steps.
  std::function<double(double)> area{};
  bool axisymmetric = false;  ///< 2D: the flow turns about the x axis, and y is the radius.
  Source<E> source{};         ///< Added to the time derivative of the state.
  double start_time = 0;      ///< The time of `initial`.
  /// Beyond 1D: if the shock needs more room, a fit adds cells on the sides that have no condition,
  /// are open, or are supersonic outflows.
  bool growing = false;
  /// 1D: places where `initial` jumps. Only jumps within a fiftieth of a cell of each other need
  /// it.
  std::vector<double> jumps{};
  /// With a model, a steady run solves the Navier-Stokes equations, and the gas sticks to the body.
  Transport<E> transport{};
  WallCondition wall{};  ///< Of the body, with `transport`.
};

/// A problem as a smooth function of some parameters: of its stream, gas, boundaries or shape.
template <Equations E>
using ProblemFamily = std::function<Problem<E>(const std::vector<double>&)>;

/// An area that is linear between the points of a table, and constant beyond it. Throws InputError
/// unless the positions ascend and the areas are finite and not negative.
inline std::function<double(double)> tabulated_area(std::vector<double> positions,
                                                    std::vector<double> areas) {
  detail::require(positions.size() == areas.size() && areas.size() >= 2, "the table has ",
                  positions.size(), " positions and ", areas.size(),
                  " areas; give as many of each, and at least 2");
  for (std::size_t i = 0; i < areas.size(); ++i) {
    detail::require(std::isfinite(positions[i]) && (i == 0 || positions[i] > positions[i - 1]),
                    "position ", i, " of the table is ", positions[i],
                    "; give finite, ascending positions");
    detail::require(std::isfinite(areas[i]) && areas[i] >= 0, "area ", i, " of the table is ",
                    areas[i], "; give a finite, positive area");
  }
  return [axis = Axis::from_nodes(std::move(positions)),
          values = detail::List<double>(std::move(areas))](double x) {
    const int i = axis.cell_at(x);
    return std::lerp(values[i], values[i + 1],
                     std::clamp((x - axis[i]) / (axis[i + 1] - axis[i]), 0.0, 1.0));
  };
}

/// The state `left` up to a position along x, and `right` beyond it.
template <int N>
auto sharp_jump(const Vector<double, N>& left, const Vector<double, N>& right, double position) {
  detail::require(std::isfinite(position), "the jump is at ", position, "; give a finite position");
  return [=]<int D>(const Point<D>& x) { return x[0] < position ? left : right; };
}

/// The paper's smoothed start: the conserved variables follow a hyperbolic tangent whose width is
/// `factor` times the grid's spacing over the degree.
template <int N>
auto smoothed_jump(const Vector<double, N>& left, const Vector<double, N>& right, double position,
                   double spacing, int degree, double factor = 1) {
  detail::require(std::isfinite(position), "the jump is at ", position, "; give a finite position");
  detail::require_positive("the spacing", spacing);
  detail::require_positive("the smoothing factor", factor);
  const double width = factor * spacing / std::max(1, degree);
  return [=]<int D>(const Point<D>& x) {
    return left + ((std::tanh((x[0] - position) / width) + 1) / 2) * (right - left);
  };
}

}  // namespace xdgfit
