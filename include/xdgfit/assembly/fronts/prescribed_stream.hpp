// The prescribed stream as a steady front sees it.
#pragma once

#include <optional>

#include "xdgfit/assembly/model.hpp"
#include "xdgfit/space/projection.hpp"

namespace XDGFIT_DETAIL {

/// Where the prescribed stream jumps between two points, if it does.
template <Equations E>
std::optional<Point<2>> stream_jump(const Model<E>& model, const Point<2>& from,
                                    const Point<2>& to) {
  List<double> shares;
  if (model.upstream && !model.upstream.constant()) {
    find_jumps<E::n_variables>(
        [&](double share) { return model.upstream(from + share * (to - from), model.time); }, 0, 1,
        model.scale, shares);
  }
  return shares.empty() ? std::nullopt : std::optional(from + shares[0] * (to - from));
}

/// The stream at x, with any jump spread over two cells. A sharp one would pass from one
/// quadrature point to the next as the front moves, and leave the residual without a root.
template <Equations E>
State<E> stream_for_front(const Model<E>& model, double spacing, const Point<E::dimension>& x,
                          double time) {
  const State<E> own = model.upstream(x, time);
  if (model.upstream.constant()) {
    return own;
  }
  // Waves in a supersonic stream run more or less along it.
  const Point<E::dimension> velocity = drift(model.equations, own);
  int axis = 0;
  for (int d = 1; d < E::dimension; ++d) {
    axis = std::abs(velocity[d]) < std::abs(velocity[axis]) ? d : axis;
  }
  const Box<E::dimension> box = model.domain->cells.domain();
  const auto at = [&](double share) {
    return model.upstream(clamped(box, x + axis_vector<E::dimension>(axis, share * spacing)), time);
  };
  const State<E> low = at(-1);
  const State<E> high = at(1);
  constexpr double least_jump = 1e-3;  // a smaller one is within the reach of Newton's method
  List<double> jumps;
  if (scaled_size(low + high - 2.0 * own, model.scale) >
      std::max(least_jump, scaled_size(high - low, model.scale) / 2)) {
    find_jumps<E::n_variables>(at, -1, 1, model.scale, jumps);
  }
  State<E> result = own;
  for (const double place : jumps) {
    constexpr double nudge = 1e-9;
    const double step = 0.5 - place * (3 - place * place) / 4;
    result += (step - (place <= 0 ? 1 : 0)) * (at(place + nudge) - at(place - nudge));
  }
  return result;
}

}  // namespace XDGFIT_DETAIL
