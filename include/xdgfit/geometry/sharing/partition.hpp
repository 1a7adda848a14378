// Deals the elements of a 3D mesh to the ranks.
//
// Each gets a stretch of Hilbert's curve across the stream, and one layer of ghosts. A ghost's
// outer faces have its own state on both sides, which makes its rows good enough for incomplete
// factors.
#pragma once

#include <algorithm>
#include <cstdint>
#include <numeric>
#include <tuple>

#include "xdgfit/core/storage/list.hpp"
#include "xdgfit/core/vector.hpp"

namespace XDGFIT_DETAIL {

/// How far along Hilbert's curve a point of the unit square lies.
inline std::uint64_t along_hilbert_curve(Point<2> x) {
  constexpr int n_levels = 26;
  std::uint64_t way = 0;
  for (int level = 0; level < n_levels; ++level) {
    const bool right = x[0] >= 0.5;
    const bool upper = x[1] >= 0.5;
    way = 4 * way + (upper ? (right ? 2U : 1U) : (right ? 3U : 0U));
    x = 2 * x - Point<2>{right ? 1 : 0, upper ? 1 : 0};
    // The curve enters the two lower quarters turned.
    x = upper ? x : (right ? Point<2>{1 - x[1], 1 - x[0]} : Point<2>{x[1], x[0]});
  }
  return way;
}

/// The rank of each element, from its place and its cost. A place's first coordinate runs along the
/// stream. Each rank gets a stretch of a curve that fills the plane across that: whole columns of
/// the shock layer, whose front and wall are coupled most strongly.
inline List<int> partition(const List<Point<3>>& places, const List<double>& costs, int n_ranks) {
  Point<2> lower{HUGE_VAL, HUGE_VAL};
  Point<2> upper = -lower;
  for (const Point<3>& x : places) {
    lower = {std::min(lower[0], x[1]), std::min(lower[1], x[2])};
    upper = {std::max(upper[0], x[1]), std::max(upper[1], x[2])};
  }
  const auto share = [&](const Point<3>& x, int d) {
    return upper[d] > lower[d] ? (x[d + 1] - lower[d]) / (upper[d] - lower[d]) : 0;
  };
  List<std::tuple<std::uint64_t, double, int>> order;
  for (int e = 0; e < places.count(); ++e) {
    order.emplace_back(along_hilbert_curve({share(places[e], 0), share(places[e], 1)}),
                       places[e][0], e);
  }
  std::ranges::sort(order);
  const double each = std::accumulate(costs.begin(), costs.end(), 0.0) / n_ranks;
  List<int> owners(places.count());
  double dealt = 0;
  for (const auto& [way, depth, e] : order) {
    owners[e] = std::min(static_cast<int>((dealt + costs[e] / 2) / each), n_ranks - 1);
    dealt += costs[e];
  }
  return owners;
}

}  // namespace XDGFIT_DETAIL
