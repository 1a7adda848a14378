// Seeds a spline's markers along a curve, to suit the cells.
//
// A spline takes its parameter from the arc length at that time. Markers that then move by uneven
// amounts leave it uneven, and the spline follows a bend only with a ripple of a few 1e-9, on any
// grid. So a converged front is seeded anew if that ripple is a tenth of the error.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>

#include "xdgfit/core/dense.hpp"
#include "xdgfit/core/gauss.hpp"
#include "xdgfit/core/status.hpp"
#include "xdgfit/geometry/cells/cell_tree.hpp"
#include "xdgfit/geometry/curves/spline.hpp"

namespace XDGFIT_DETAIL {

/// Much shorter spans leave the markers too little flow to steer by; longer ones cost accuracy.
inline constexpr double cells_per_span = 2.5;

struct SeedRules {
  int degree = 2;
  std::array<bool, 4> square{};  // at which sides of the domain an end stands square
  std::optional<Point<2>> pin{};
  std::array<SplineEnd, 2> ends{};  // those at junctions stay as they are
};

/// The curve, with each loose end inside the box continued straight until it leaves.
inline Curve extended(Curve curve, const Box<2>& box, const std::array<SplineEnd, 2>& ends = {}) {
  const double reach = norm(box.upper - box.lower);
  const Point<2> first = curve.front().begin();
  const Point<2> last = curve.back().end;
  if (!(first == last) && !ends[1].joined() && contains(box, last, -1e-12 * reach)) {
    curve.push_back(straight_segment(last, last + reach * unit(curve.back().tangent(1))));
  }
  if (!(first == last) && !ends[0].joined() && contains(box, first, -1e-12 * reach)) {
    curve.insert(curve.begin(),
                 straight_segment(first - reach * unit(curve.front().tangent(0)), first));
  }
  return curve;
}

/// Points along a curve, with the length up to each.
struct Stretch {
  List<Point<2>> points;
  List<double> arc;

  /// Adds the point x, which the segment reaches between two parameters. A spline takes its own
  /// parameter from these lengths, and the uneven error of chords would ripple it.
  void add(const Point<2>& x, const Segment& segment, double from, double to) {
    const GaussRule& rule = gauss_rule(3);
    double length = 0;
    for (int q = 0; q < rule.n; ++q) {
      length +=
          (to - from) * rule.weight[q] * norm(segment.tangent(std::lerp(from, to, rule.node[q])));
    }
    arc.push_back(points.empty() ? 0 : arc.back() + length);
    points.push_back(x);
  }
};

/// Dense points along the longest part of the curve inside the domain. A closed curve that is all
/// inside ends with its first point.
inline Stretch stretch_inside(const Curve& curve, const CellTree<2>& tree) {
  const Box<2> box = tree.domain();
  const double margin = 1e-12 * norm(box.upper - box.lower);
  const bool closed = curve.front().begin() == curve.back().end;
  Stretch best;
  Stretch run;
  if (contains(box, curve.front().begin(), margin)) {
    run.add(curve.front().begin(), curve.front(), 0, 0);
  }
  // A closed curve is walked twice, so that a part across its start comes out whole.
  for (int i = 0; i < (closed ? 2 : 1) * curve.count(); ++i) {
    const Segment& s = curve[i % curve.count()];
    if (i == curve.count() && best.points.empty()) {
      break;
    }
    for (double t = 0; t < 1;) {
      const Point<2> x = s.at(t);
      const double h = std::max(spacing_at(tree, x), norm(x - clamped(box, x)));
      const double step = std::clamp(h / (8 * norm(s.tangent(t))), 1e-12, 1.0 / 16);
      const double next = t + 1.5 * step >= 1 ? 1 : t + step;
      const bool inside = contains(box, s.at(next), margin);
      if (inside == run.points.empty()) {
        const auto state = [&](double at) { return contains(box, s.at(at), margin) ? 1.0 : -1.0; };
        const double crossing = find_root(state, t, next);
        run.add(clamped(box, s.at(crossing)), s, t, crossing);
        t = crossing;
      }
      if (inside) {
        run.add(s.at(next), s, t, next);
      } else {
        best = run.arc.size() > best.arc.size() ? run : best;
        run = {};
      }
      t = next;
    }
  }
  return run.arc.size() > best.arc.size() ? run : best;
}

/// Knots at equal numbers of cells, as arc lengths.
inline List<double> spread_knots(const List<Point<2>>& points, const List<double>& arc,
                                 const CellTree<2>& tree, int least_spans) {
  List<double> cells(points.count());
  for (int i = 1; i < points.count(); ++i) {
    const Point<2> step = points[i] - points[i - 1];
    const double length = norm(step);
    cells[i] =
        cells[i - 1] + (length > 0 ? length / spacing_along(tree, points[i], unit(step)) : 0);
  }
  const int n = std::max(least_spans, static_cast<int>(std::lround(cells.back() / cells_per_span)));
  List<double> knots{0};
  for (int k = 1, i = 1; k < n; ++k) {
    const double target = cells.back() * k / n;
    while (cells[i] < target) {
      ++i;
    }
    knots.push_back(
        std::lerp(arc[i - 1], arc[i], (target - cells[i - 1]) / (cells[i] - cells[i - 1])));
  }
  knots.push_back(arc.back());
  return knots;
}

/// Least squares for one coordinate of the markers. The ends are met exactly.
inline void fit_markers(Spline& spline, int axis, const List<Point<2>>& points,
                        const List<double>& arc) {
  const int n = spline.markers.count();
  const List<double>& knots = spline.knots();
  SmallSystem system(n);
  for (int i = 0, span = 0; i < points.count(); ++i) {
    while (arc[i] > knots[span + 1]) {
      ++span;
    }
    const double t = (arc[i] - knots[span]) / (knots[span + 1] - knots[span]);
    const double weight = arc[std::min(i + 1, points.count() - 1)] - arc[std::max(i - 1, 0)];
    double shape[max_curve_degree + 1];
    for (int k = 0; k <= spline.degree(); ++k) {
      shape[k] = spline.shape(span, k, t).first;
    }
    for (int k = 0; k <= spline.degree(); ++k) {
      const int row = spline.marker(span, k);
      system.right_side(row) += weight * shape[k] * (points[i][axis] - points[0][axis]);
      for (int l = 0; l <= spline.degree(); ++l) {
        system.at(row, spline.marker(span, l)) += weight * shape[k] * shape[l];
      }
    }
  }
  List<const Point<2>*> fixed(n, nullptr);
  for (int k = 0; k < 2 && !spline.closed(); ++k) {
    const SplineEnd& end = spline.end(k);
    const bool tied = end.kind == EndKind::square && !end.joined() && end.side.axis != axis;
    for (int from_end = 0; from_end <= (tied ? 1 : 0); ++from_end) {
      const int row = k == 0 ? from_end : n - 1 - from_end;
      fixed[row] = k == 0 ? &points.front() : &points.back();
      std::fill_n(&system.at(row, 0), n, 0.0);
      system.at(row, row) = 1;
      system.right_side(row) = (*fixed[row])[axis] - points[0][axis];
    }
  }
  const List<double> solution = system.solve();
  for (int i = 0; i < n; ++i) {
    spline.markers[i][axis] =
        fixed[i] != nullptr ? (*fixed[i])[axis] : points[0][axis] + solution[i];
  }
}

/// Puts an end point exactly on the boundary, and says how it may move.
inline SplineEnd settle_end(Point<2>& x, const Box<2>& box, const SeedRules& rules) {
  const BoxSide side = nearest_side(box, x);
  const bool pinned = rules.pin && norm(x - *rules.pin) < 1e-9 * norm(box.upper - box.lower);
  x = clamped(box, pinned ? *rules.pin : x);
  x[side.axis] = side.coordinate(box);
  if (pinned) {
    return {EndKind::pinned, side};
  }
  return {
      rules.square.at(static_cast<std::size_t>(side.index())) ? EndKind::square : EndKind::sliding,
      side};
}

/// The spline that follows the curve inside the domain.
inline Spline seed_spline(const Curve& curve, const CellTree<2>& tree, const SeedRules& rules) {
  const Box<2> box = tree.domain();
  Stretch stretch = stretch_inside(extended(curve, box, rules.ends), tree);
  List<Point<2>>& points = stretch.points;
  const List<double>& arc = stretch.arc;
  if (points.count() < rules.degree + 4) {
    fail(Status::front_left_domain, "the front lies outside the domain from ", box.lower, " to ",
         box.upper, "; enlarge the domain or move the front");
  }
  const bool closed = points.front() == points.back();
  std::array<SplineEnd, 2> ends{};
  if (!closed) {
    const auto settle = [&](const SplineEnd& given, Point<2>& x, const Point<2>& own) {
      if (given.joined() && !(x == own)) {
        fail(Status::front_collision, "the junction at ", own, " has left the domain");
      }
      return given.joined() ? given : settle_end(x, box, rules);
    };
    ends = {settle(rules.ends[0], points.front(), curve.front().begin()),
            settle(rules.ends[1], points.back(), curve.back().end)};
  }
  const int least_spans = closed ? 8 : std::max(1, 4 - rules.degree);
  Spline spline(rules.degree, closed, spread_knots(points, arc, tree, least_spans), ends);
  fit_markers(spline, 0, points, arc);
  fit_markers(spline, 1, points, arc);
  return spline;
}

/// The spline of degree 1 that is a chain of straight segments.
inline Spline polygon_spline(const Curve& curve, const std::array<SplineEnd, 2>& ends) {
  List<double> knots{0};
  for (const Segment& side : curve) {
    knots.push_back(knots.back() + norm(side.end - side.begin()));
  }
  Spline spline(1, false, std::move(knots), ends);
  for (int i = 0; i <= curve.count(); ++i) {
    spline.markers[i] = i == 0 ? curve[0].begin() : curve[i - 1].end;
  }
  return spline;
}

/// Markers that have moved by uneven amounts leave the spline's parameter uneven, and a spline can
/// then follow a bend only with a ripple. This estimates the error of its slope.
inline double ripple_of(const Spline& spline) {
  constexpr double measured = 0.01;  // on bow shocks
  const Curve curve = spline.curve();
  const auto stretch = [&](int span) {
    return norm(curve[span].tangent(0.5)) / (spline.knots()[span + 1] - spline.knots()[span]);
  };
  double most = 0;
  for (int span = 1; span + 1 < curve.count(); ++span) {
    const double turn = norm(curve[span].normal(1) - curve[span].normal(0));
    most =
        std::max(most, turn * std::abs(stretch(span - 1) - 2 * stretch(span) + stretch(span + 1)));
  }
  return measured * most;
}

/// Whether an end has slid past a corner, or a span has stretched or shrunk too far.
inline bool needs_seeding(const Spline& spline, const CellTree<2>& tree) {
  const Curve curve = spline.curve();
  for (int span = 0; span < curve.count(); ++span) {
    const double seeded = spline.knots()[span + 1] - spline.knots()[span];
    const double length = norm(curve[span].tangent(0.5));
    if (length > 1.25 * seeded || length < 0.75 * seeded) {
      return true;
    }
  }
  return !spline.empty() && !spline.closed() &&
         !(contains(tree.domain(), spline.end_point(0)) &&
           contains(tree.domain(), spline.end_point(1)));
}

}  // namespace XDGFIT_DETAIL
