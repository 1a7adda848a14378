// Few segments in place of the many of a dense outline. Each segment of a wall costs a patch with
// its own quadrature points, so thousands of them would take most of a run's memory and time.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <span>

#include "xdgfit/geometry/curves/curve.hpp"

namespace XDGFIT_DETAIL {

/// The one polynomial that passes the ends and the middles of all these segments, if there is one.
inline std::optional<Segment> merged_segment(std::span<const Segment> run, double tolerance) {
  List<double> along{0};
  for (const Segment& segment : run) {
    along.push_back(along.back() + norm(segment.end - segment.begin()));
  }
  Point<2> points[n_fit_nodes];
  for (int k = 0; k < n_fit_nodes; ++k) {
    const double s = fit_nodes[k] * along.back();
    const auto i = std::upper_bound(along.begin(), along.end() - 1, s) - along.begin() - 1;
    points[k] = run.begin()[i].at((s - along[i]) / (along[i + 1] - along[i]));
  }
  const Segment merged =
      interpolating_segment(n_fit_nodes, fit_nodes, points, run.front().begin(), run.back().end);
  for (int i = 0; const Segment& segment : run) {
    for (const double t : {0.0, 0.5}) {
      const auto [x, tangent] =
          merged.with_tangent(std::lerp(along[i], along[i + 1], t) / along.back());
      if (!(std::abs(cross(unit(tangent), segment.at(t) - x)) <= tolerance)) {
        return std::nullopt;
      }
    }
    ++i;
  }
  return merged;
}

inline void append_condensed(std::span<const Segment> run, double tolerance, Curve& curve) {
  if (run.size() < n_fit_nodes) {  // so few points would not test the polynomial
    curve.insert(curve.end(), run.begin(), run.end());
  } else if (const std::optional<Segment> merged = merged_segment(run, tolerance)) {
    curve.push_back(*merged);
  } else {
    append_condensed(run.first(run.size() / 2), tolerance, curve);
    append_condensed(run.subspan(run.size() / 2), tolerance, curve);
  }
}

/// The same curve, with its corners and straight sides as they are.
inline Curve condensed(const Curve& curve) {
  constexpr int cheap = 500;       // segments, which cost no more than a first grid does
  constexpr double share = 1e-12;  // of the size: below any flow's error, and above round-off
  constexpr double kink = 1e-7;    // in radians: above the round-off of a short segment's tangent
  if (curve.count() <= cheap) {
    return curve;
  }
  double size = 0;
  for (const Segment& segment : curve) {
    size = std::max({size, norm(segment.end), norm(segment.end - curve[0].begin())});
  }
  Curve result;
  for (int first = 0, i = 1; i <= curve.count(); ++i) {
    if (i == curve.count() || curve[i].degree == 1 || curve[i - 1].degree == 1 ||
        norm(curve[i].normal(0) - curve[i - 1].normal(1)) > kink) {
      append_condensed({curve.begin() + first, curve.begin() + i}, share * size, result);
      first = i;
    }
  }
  return result;
}

}  // namespace XDGFIT_DETAIL
