// All fronts of a 2D flow: splines, each with a region on either side.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <utility>

#include "xdgfit/geometry/curves/spline.hpp"

namespace xdgfit::detail {

/// What a front follows. A ray is a characteristic that divides a fan too young for the grid.
enum class Role : std::uint8_t { shock, contact, left_edge, right_edge, ray };

/// The region of the undisturbed stream.
inline constexpr int upstream_region = 0;
/// The region behind a single front, and all of the flow where there is no front.
inline constexpr int shocked_region = 1;

/// The regions beside a front, seen along it.
struct Flanks {
  int left = upstream_region;
  int right = shocked_region;
};

struct FrontArc {
  Spline spline;
  Role role = Role::shock;
  Flanks regions{};
};

/// Regions are numbered from 0 without gaps. Spans are numbered through all arcs in order.
class Network {
 public:
  struct Place {
    int arc;
    int span;
  };

  Network() = default;
  Network(Spline shock) {
    if (!shock.empty()) {
      arcs.push_back({std::move(shock)});
    }
  }

  List<FrontArc> arcs;

  [[nodiscard]] bool empty() const { return arcs.empty(); }

  [[nodiscard]] int n_spans() const {
    int count = 0;
    for (const FrontArc& arc : arcs) {
      count += arc.spline.n_spans();
    }
    return count;
  }

  [[nodiscard]] int n_regions() const {
    int count = 1;
    for (const FrontArc& arc : arcs) {
      count = std::max({count, arc.regions.left + 1, arc.regions.right + 1});
    }
    return count;
  }

  [[nodiscard]] Place locate(int span) const {
    int arc = 0;
    for (; span >= arcs[arc].spline.n_spans(); ++arc) {
      span -= arcs[arc].spline.n_spans();
    }
    return {arc, span};
  }

  [[nodiscard]] const Flanks& flanks(int span) const { return arcs[locate(span).arc].regions; }

  /// One segment for each span.
  [[nodiscard]] Curve curve() const {
    Curve result;
    for (const FrontArc& arc : arcs) {
      const Curve part = arc.spline.curve();
      result.insert(result.end(), part.begin(), part.end());
    }
    return result;
  }
};

}  // namespace xdgfit::detail
