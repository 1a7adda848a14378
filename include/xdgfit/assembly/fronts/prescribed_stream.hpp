// The prescribed stream as a steady front sees it.
#pragma once

#include <algorithm>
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

/// A triple point at which only one front arrives has a shock of the prescribed stream for the
/// other.
inline bool is_on_incident_shock(const Network& fronts, int junction) {
  const auto arrives = [&](const ArcEnd& end) {
    return !fronts.arcs[end.arc].spline.end(end.k).leaves();
  };
  return fronts.junctions[junction].kind == JunctionKind::triple_point &&
         std::ranges::count_if(fronts.ends_at(junction), arrives) == 1;
}

/// Gives each such point the direction of that shock, along which it slides. If it `may_move`, it
/// is also put on that shock, and the call fails if there is none within a cell.
template <Equations E>
void lay_rails(const Model<E>& model, const CellTree<2>& cells, Network& fronts, bool may_move) {
  constexpr double nudge = 1e-6;  // in cells
  const auto velocity = [&](const Point<2>& x) {
    return drift(model.equations, model.upstream(x, model.time));
  };
  for (int j = 0; j < fronts.junctions.count() && model.upstream; ++j) {
    if (!is_on_incident_shock(fronts, j)) {
      continue;
    }
    JunctionPoint& node = fronts.junctions[j];
    const Point<2> across = spacing_at(cells, node.x) * unit(right_of(velocity(node.x)));
    if (const auto x = stream_jump(model, node.x - across, node.x + across)) {
      node.x = may_move ? *x : node.x;
      // The velocity changes at a right angle to a shock.
      node.rail = unit(right_of(velocity(*x + nudge * across) - velocity(*x - nudge * across)));
    } else if (may_move) {
      fail(Status::front_collision, "the junction at ", node.x, " is not on a shock of the stream");
    }
  }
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
