// All fronts of a 2D flow: splines, each with a region on either side, and their junctions.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <optional>
#include <utility>

#include "xdgfit/geometry/curves/spline.hpp"
#include "xdgfit/geometry/junction.hpp"

namespace XDGFIT_DETAIL {

/// What a front follows.
enum class Role : std::uint8_t {
  shock,
  contact,
  left_edge,  // of a fan; in 2D its head
  right_edge,
  ray,       // a characteristic: in 1D it divides a fan too young for the grid, in 2D it is a kink
  late_ray,  // 2D: a kink where an expansion ends
  seam,      // 2D: an ordinary face that divides cells. It has no equation, and users do not see it
  vacuum_edge,  // 1D; its normal points into the gas
  piston,       // 1D; the mesh ends there, and its normal points out of the gas
};

inline bool is_mach_line(Role role) { return role >= Role::left_edge && role <= Role::late_ray; }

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

/// A junction. It is free, or it lies on the body, on a side of the domain, or on both.
struct JunctionPoint {
  JunctionKind kind = JunctionKind::corner;
  Point<2> x{};
  bool on_body = false;
  std::optional<BoxSide> side{};
  std::optional<Point<2>> rail{};  // the direction of a prescribed stream's shock that it lies on

  /// In how many directions it can move. Where a shock fades, it moves parallel to `side`.
  [[nodiscard]] int freedom() const {
    if (kind <= JunctionKind::trailing_edge) {
      return 0;
    }
    return on_body || side || rail ? 1 : 2;
  }
};

/// One end of an arc.
struct ArcEnd {
  int arc;
  int k;
};

/// Regions are numbered from 0. Spans are numbered through all arcs in order, and
/// seams come last.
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
  List<JunctionPoint> junctions;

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

  /// The arcs that are no seams.
  [[nodiscard]] int n_fronts() const {
    return static_cast<int>(std::count_if(
        arcs.begin(), arcs.end(), [](const FrontArc& arc) { return arc.role != Role::seam; }));
  }

  [[nodiscard]] Role role(int span) const { return arcs[locate(span).arc].role; }

  [[nodiscard]] bool fades(const FrontArc& arc) const {
    const auto is_faint = [&](const SplineEnd& end) {
      return end.joined() && junctions[end.junction].kind == JunctionKind::fade;
    };
    return arc.role == Role::shock && (is_faint(arc.spline.end(0)) || is_faint(arc.spline.end(1)));
  }

  [[nodiscard]] List<ArcEnd> ends_at(int junction) const {
    List<ArcEnd> ends;
    for (int arc = 0; arc < arcs.count(); ++arc) {
      for (int k = 0; k < 2; ++k) {
        if (arcs[arc].spline.end(k).junction == junction) {
          ends.push_back({arc, k});
        }
      }
    }
    return ends;
  }

  [[nodiscard]] int first_span(int arc) const {
    int span = 0;
    for (int before = 0; before < arc; ++before) {
      span += arcs[before].spline.n_spans();
    }
    return span;
  }

  /// One segment for each span.
  [[nodiscard]] Curve curve() const {
    Curve result;
    for (const FrontArc& arc : arcs) {
      const Curve part = arc.spline.curve();
      result.insert(result.end(), part.begin(), part.end());
    }
    return result;
  }

  /// The same without the seams.
  [[nodiscard]] Curve front_curve() const {
    Curve result = curve();
    result.resize(first_span(n_fronts()));
    return result;
  }
};

}  // namespace XDGFIT_DETAIL
