// Patches: the mapped intervals and curved trapezoids that cut cells are made of.
#pragma once

#include <algorithm>
#include <array>
#include <concepts>
#include <span>

#include "xdgfit/geometry/curves/curve.hpp"

namespace XDGFIT_DETAIL {

template <int D>
struct Patch;

template <>
struct Patch<1> {
  Box<1> box;
  int cell = none;
};

/// The top or the bottom of a patch, from left to right: part of a segment, or of the box.
struct Rim {
  int segment = none;
  double t0 = 0;
  double t1 = 1;
};

/// The part of a box between two rims. A curved rim is followed by its own parameter, so the map
/// from the unit square is polynomial even at a vertical tangent.
template <>
struct Patch<2> {
  Box<2> box;
  int cell = none;
  Rim bottom{};
  Rim top{};

  [[nodiscard]] bool curved() const { return bottom.segment != none || top.segment != none; }
};

/// The part of a cell that a piece fills. No map describes it, only a rule.
template <>
struct Patch<3> {
  Box<3> box;
  int cell = none;
  Range points{};  // in CutRules::inner; none if it is all of the box
};

/// A quadrature point of a face in 3D.
struct CutPoint {
  Point<3> x;
  Point<3> normal;
  double weight;
  double share = 1;  // of a wall's point that is the body's own, and not its support's
};

/// The rules of a 3D mesh's patches and faces. They are made for a flow of one degree.
struct CutRules {
  int degree = 0;
  List<std::pair<Point<3>, double>> inner;
  List<CutPoint> points;
  List<std::pair<Point<3>, double>> edges;  // points of the lines where the front crosses faces
};

/// What the patches and faces of a mesh refer to.
template <int D>
using Cuts = std::conditional_t<D == 3, CutRules, Curve>;

/// Calls emit(point, weight) for the tensor rule of a box with n points per direction, leaving out
/// the axis `across`. The first axis runs fastest.
template <std::invocable<const Point<3>&, double> Emit>
void for_each_point(const Box<3>& box, int n, int across, const Emit& emit) {
  const GaussRule& rule = gauss_rule(n);
  for (int q = 0; q < n * n * (across == none ? n : 1); ++q) {
    Point<3> x = box.lower;
    double weight = 1;
    for (int d = 0, rest = q; d < 3; rest /= d++ == across ? 1 : n) {
      const double size = box.upper[d] - box.lower[d];
      x[d] += d == across ? 0 : rule.node[rest % n] * size;
      weight *= d == across ? 1 : rule.weight[rest % n] * size;
    }
    emit(x, weight);
  }
}

/// A cut patch has its own rule, whatever n is.
template <std::invocable<const Point<3>&, double> Emit>
void for_each_point(const Patch<3>& patch, const CutRules& rules, int n, int /*extra*/,
                    const Emit& emit) {
  if (patch.points.count() == 0) {
    for_each_point(patch.box, n, none, emit);
  }
  for (int q = patch.points.begin; q < patch.points.end; ++q) {
    emit(rules.inner[q].first, rules.inner[q].second);
  }
}

/// The straight line across a patch from its bottom to its top, and how it moves with s.
struct Rung {
  Point<2> foot;
  Point<2> rise;
  Point<2> foot_rate;
  Point<2> rise_rate;

  [[nodiscard]] Point<2> at(double r) const { return foot + r * rise; }
  [[nodiscard]] double jacobian(double r) const { return cross(foot_rate + r * rise_rate, rise); }
};

/// `follow(rim)` gives that rim's point at s, and its derivative by s. The rung is linear in those
/// and in the box, so their rates give its rate.
template <std::invocable<const Rim&> Follow>
XDGFIT_INLINE Rung rung_between(const Patch<2>& patch, double s, const Follow& follow) {
  const Box<2>& box = patch.box;
  if (!patch.curved()) {
    const Point<2> size = box.upper - box.lower;
    return {{box.lower[0] + s * size[0], box.lower[1]}, {0, size[1]}, {size[0], 0}, {}};
  }
  if (patch.bottom.segment == none) {
    const auto [x, rate] = follow(patch.top);
    return {{x[0], box.lower[1]}, {0, x[1] - box.lower[1]}, {rate[0], 0}, {0, rate[1]}};
  }
  const auto [x, rate] = follow(patch.bottom);
  if (patch.top.segment == none) {
    return {x, {0, box.upper[1] - x[1]}, rate, {0, -rate[1]}};
  }
  const auto [top, top_rate] = follow(patch.top);
  return {x, top - x, rate, top_rate - rate};
}

XDGFIT_INLINE Rung rung_at(const Patch<2>& patch, const Curve& segments, double s) {
  return rung_between(patch, s, [&](const Rim& rim) {
    const auto [x, tangent] = segments[rim.segment].with_tangent(rim.t0 + s * (rim.t1 - rim.t0));
    return std::pair{x, (rim.t1 - rim.t0) * tangent};
  });
}

/// A rim at the nodes of a rule, which go through the lanes side by side.
class RimPoints {
  using T = NativePack;
  static_assert(max_gauss_points % lanes<T> == 0);

 public:
  XDGFIT_INLINE void follow(const Rim& rim, const Curve& segments, const GaussRule& rule) {
    for (int i = 0; i < rule.n && rim.segment != none; i += lanes<T>) {
      const Segment& segment = segments[rim.segment];
      const T span(rim.t1 - rim.t0);
      const T t = multiply_add(load_pack<T>(rule.node + i), span, T(rim.t0));
      XDGFIT_UNROLL
      for (int d = 0; d < 2; ++d) {
        T x(segment.coefficient[segment.degree][d]);
        T slope(0.0);
        for (int k = segment.degree - 1; k >= 0; --k) {
          slope = multiply_add(t, slope, x);
          x = multiply_add(t, x, T(segment.coefficient[k][d]));
        }
        store_pack(places_[d] + i, x);
        store_pack(rates_[d] + i, span * slope);
      }
    }
  }

  [[nodiscard]] std::pair<Point<2>, Point<2>> operator[](int i) const {
    return {{places_[0][i], places_[1][i]}, {rates_[0][i], rates_[1][i]}};
  }

 private:
  double places_[2][max_gauss_points];
  double rates_[2][max_gauss_points];
};

/// The image of a point of the unit interval or square, and the map's Jacobian there.
template <int D>
std::pair<Point<D>, double> map_point(const Patch<D>& patch, const Curve& segments,
                                      const Point<D>& at) {
  if constexpr (D == 1) {
    return {patch.box.lower + at[0] * (patch.box.upper - patch.box.lower), measure(patch.box)};
  } else {
    const Rung rung = rung_at(patch, segments, at[0]);
    return {rung.at(at[1]), rung.jacobian(at[1])};
  }
}

/// Calls emit(point, weight) for the Gauss rule with n points per direction, and `extra` more
/// along a curved rim. Points without area are left out, so all weights are positive.
template <int D, std::invocable<const Point<D>&, double> Emit>
void for_each_point(const Patch<D>& patch, const Curve& segments, int n, int extra,
                    const Emit& emit) {
  const GaussRule& rule = gauss_rule(n);
  if constexpr (D == 1) {
    for (int i = 0; i < n; ++i) {
      const auto [x, length] = map_point<1>(patch, segments, rule.node[i]);
      emit(x, length * rule.weight[i]);
    }
  } else {
    const GaussRule& along = gauss_rule(patch.curved() ? n + extra : n);
    RimPoints bottom;
    RimPoints top;
    bottom.follow(patch.bottom, segments, along);
    top.follow(patch.top, segments, along);
    for (int i = 0; i < along.n; ++i) {
      const Rung rung = rung_between(patch, along.node[i], [&](const Rim& rim) {
        return (&rim == &patch.top ? top : bottom)[i];
      });
      const double at_foot = along.weight[i] * rung.jacobian(0);
      const double change = along.weight[i] * cross(rung.rise_rate, rung.rise);
      for (int j = 0; j < n; ++j) {
        const double weight = rule.weight[j] * (at_foot + rule.node[j] * change);
        if (weight > 0) {
          emit(rung.at(rule.node[j]), weight);
        }
      }
    }
  }
}

/// One arc where it passes over a strip.
struct StripArc {
  Rim rim;
  double left;  // heights at the strip's two ends
  double right;
  bool positive_above;
};

/// Splits a cell at the ends of its arcs into vertical strips, and each strip at the arcs into
/// patches. It keeps its storage between calls.
class StripCutter {
 public:
  /// Calls emit(patch, arcs of its strip from the bottom up, number of them below the patch).
  /// Returns false if two arcs cross.
  template <std::invocable<const Patch<2>&, std::span<const StripArc>, int> Emit>
  bool cut(const Box<2>& cell, std::span<const MonotonePart> arcs, const Curve& segments,
           const Emit& emit) {
    breaks_.clear();
    for (const MonotonePart& arc : arcs) {
      breaks_.push_back(std::clamp(arc.from[0], cell.lower[0], cell.upper[0]));
      breaks_.push_back(std::clamp(arc.to[0], cell.lower[0], cell.upper[0]));
    }
    breaks_.push_back(cell.upper[0]);
    std::sort(breaks_.begin(), breaks_.end(), std::greater<>());
    const double width = cell.upper[0] - cell.lower[0];
    bool ordered = true;
    int splits_left = 40;
    Box<2> strip = cell;
    while (!breaks_.empty()) {
      strip.upper[0] = breaks_.back();
      if (const double here = strip.upper[0] - strip.lower[0]; here > 1e-14 * width) {
        collect(strip, arcs, segments);
        if (splits_left > 0 && in_order(cell) && folds(strip, segments)) {
          --splits_left;
          breaks_.push_back(strip.lower[0] + here / 2);
          continue;
        }
        ordered = ordered && in_order(cell);
        for (int k = 0; k <= over_.count(); ++k) {
          emit(patch(strip, k), over_, k);
        }
      }
      strip.lower[0] = strip.upper[0];
      breaks_.pop_back();
    }
    return ordered;
  }

 private:
  void collect(const Box<2>& strip, std::span<const MonotonePart> arcs, const Curve& segments) {
    over_.clear();
    const double middle = centre(strip)[0];
    for (const MonotonePart& arc : arcs) {
      if ((arc.from[0] <= middle) == (arc.to[0] <= middle)) {
        continue;
      }
      const Segment& segment = segments[arc.segment];
      const Rim rim{arc.segment, arc.parameter_at(segment, 0, strip.lower[0]),
                    arc.parameter_at(segment, 0, strip.upper[0])};
      const auto height = [&](double t) {
        return t == arc.t0 || t == arc.t1 ? (t == arc.t0 ? arc.from : arc.to)[1] : segment.at(t)[1];
      };
      const StripArc next{rim, height(rim.t0), height(rim.t1), arc.to[0] < arc.from[0]};
      const auto above = std::find_if(over_.begin(), over_.end(), [&](const StripArc& other) {
        return other.left + other.right > next.left + next.right;
      });
      over_.insert(above, next);
    }
  }

  [[nodiscard]] Patch<2> patch(const Box<2>& strip, int k) const {
    return {strip, none, k > 0 ? over_[k - 1].rim : Rim{},
            k < over_.count() ? over_[k].rim : Rim{}};
  }

  [[nodiscard]] bool in_order(const Box<2>& cell) const {
    const double slack = 1e-6 * (cell.upper[1] - cell.lower[1]);
    for (int k = 1; k < over_.count(); ++k) {
      if (over_[k].left < over_[k - 1].left - slack ||
          over_[k].right < over_[k - 1].right - slack) {
        return false;
      }
    }
    return true;
  }

  // Between two arcs the rungs may lean, and the map can fold. A narrower strip cures that.
  [[nodiscard]] bool folds(const Box<2>& strip, const Curve& segments) const {
    for (int k = 1; k < over_.count(); ++k) {
      for (const double s : {0.005, 0.25, 0.5, 0.75, 0.995}) {
        const Rung rung = rung_at(patch(strip, k), segments, s);
        if (std::min(rung.jacobian(0), rung.jacobian(1)) < -1e-13 * measure(strip)) {
          return true;
        }
      }
    }
    return false;
  }

  List<double> breaks_;  // descending
  List<StripArc> over_;
};

/// A side of a segment.
struct SegmentSide {
  int segment = none;
  bool right = false;
};

/// Of the arcs of a strip whose segments count, the nearest to the patch above `below`
/// arcs, and on which side of it the patch is. The segment is `none` if there is no such arc.
template <std::predicate<int> Counts>
SegmentSide side_in_strip(std::span<const StripArc> arcs, int below, const Counts& counts) {
  SegmentSide side;
  int k = 0;
  for (const StripArc& arc : arcs) {
    if (counts(arc.rim.segment) && (k < below || side.segment == none)) {
      side = {arc.rim.segment, arc.positive_above == (k < below)};
    }
    ++k;
  }
  return side;
}

}  // namespace XDGFIT_DETAIL
