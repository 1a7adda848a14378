// The curve through the vertices of a chain of chords. It is of sixth order where they resolve a
// smooth shape, has no kink between breaks, and is convex where they are.
#pragma once

#include <algorithm>
#include <cmath>

#include "xdgfit/geometry/curves/breaks.hpp"

namespace XDGFIT_DETAIL {

/// How a curve meets one end of its chord. Both have the sign of the curve's turning.
struct ChordEnd {
  double angle = 0;  // between chord and tangent
  double curvature = 0;
};

inline Point<2> turned(const Point<2>& x, double angle) {
  return std::cos(angle) * x - std::sin(angle) * right_of(x);
}

/// The quintic with these ends, nearly by its arc length.
inline Segment quintic_arc(const Point<2>& from, const Point<2>& to, ChordEnd first,
                           ChordEnd last) {
  const Point<2> span = to - from;
  const double a = first.angle;
  const double b = last.angle;
  const double stretch = 1 + (2 * a * a - a * b + 2 * b * b) / 30;
  // A curvature far from that of the cubic with these tangents would make a wiggle.
  const auto bend = [&](const ChordEnd& end, const Point<2>& tangent, double cubic) {
    const double room = std::abs(a) + std::abs(b);
    return -stretch * std::clamp(end.curvature * norm(span), cubic - room, cubic + room) *
           right_of(tangent);
  };
  const Point<2> v0 = stretch * turned(span, -a);
  const Point<2> v1 = stretch * turned(span, b);
  const Point<2> a0 = bend(first, v0, 4 * a - 2 * b);
  const Point<2> a1 = bend(last, v1, 4 * b - 2 * a);
  const Point<2> d0 = v0 - span;
  const Point<2> d1 = v1 - span;
  return {.degree = 5,
          .coefficient = {from, v0, 0.5 * a0, 0.5 * a1 - 1.5 * a0 - 6 * d0 - 4 * d1,
                          1.5 * a0 - a1 + 8 * d0 + 7 * d1, 0.5 * (a1 - a0) - 3 * (d0 + d1)},
          .end = to};
}

/// The least of a segment's curvature in one sense, times its speed cubed.
inline double least_bend(const Segment& segment, double sense) {
  constexpr int n_probes = 24;  // four for each root that it can have
  double least = HUGE_VAL;
  for (int k = 0; k <= n_probes; ++k) {
    const double t = static_cast<double>(k) / n_probes;
    least = std::min(least, sense * cross(segment.tangent(t), segment.bend(t)));
  }
  return least;
}

/// The parabola with an arc's tangents is always convex. This moves the arc towards it, just until
/// it is convex too. Both angles have the same sign.
inline Segment convex_arc(const Segment& arc, double first, double last) {
  constexpr double margin = 0.05;  // of the parabola's bend, for what lies between the probes
  const Point<2> span = arc.end - arc.begin();
  const Point<2> lead = 2 * std::sin(last) / std::sin(first + last) * turned(span, -first);
  const Segment parabola{
      .degree = 2, .coefficient = {arc.begin(), lead, span - lead}, .end = arc.end};
  const auto blend = [&](double share) {
    Segment result = arc;
    for (int k = 1; k <= arc.degree; ++k) {
      result.coefficient[k] += share * (parabola.coefficient[k] - arc.coefficient[k]);
    }
    return result;
  };
  const double sense = std::copysign(1.0, first);
  const double wanted = margin * least_bend(parabola, sense);
  const auto excess = [&](double share) { return least_bend(blend(share), sense) - wanted; };
  return excess(0) < 0 && excess(1) > 0 ? blend(find_root(excess, 0.0, 1.0)) : arc;
}

class Interpolation {
  // A polynomial's tangent is trusted up to this factor from that of the nearest curvatures. That
  // never binds on points that resolve their curve, so the curve depends smoothly on those.
  static constexpr double leeway = 2;

 public:
  Interpolation(const List<GivenPoint>& points, const Chain& chain, const Breaks& breaks)
      : points_(points),
        chain_(chain),
        breaks_(breaks),
        arriving_(chain.count() + 1),
        leaving_(chain.count() + 1),
        smooth_(chain.count() + 1) {
    for (int v = 0; v <= chain.count(); ++v) {
      if (!breaks.at(v)) {
        join(v);
      }
    }
    for (int v = 0; v <= chain.count(); ++v) {
      if (breaks.at(v)) {
        arriving_[v] = v > 0 || chain.closed() ? free_end(v, -1) : ChordEnd{};
        leaving_[v] = v < chain.count() || chain.closed() ? free_end(v, 1) : ChordEnd{};
        close_kink(v);
      }
    }
  }

  /// The arc over a chord.
  [[nodiscard]] Segment arc(int c) const {
    const Point<2>& from = points_[chain_.chord(c).first].x;
    const Point<2>& to = points_[chain_.chord(c).last].x;
    const ChordEnd& first = leaving_[chain_.wrapped(c)];
    const ChordEnd& last = arriving_[chain_.wrapped(c + 1)];
    if (breaks_.at(c) && breaks_.at(c + 1)) {
      return straight_segment(from, to);
    }
    const Segment quintic = quintic_arc(from, to, first, last);
    return sense(c) * first.angle > 0 && sense(c) * last.angle > 0
               ? convex_arc(quintic, first.angle, last.angle)
               : quintic;
  }

  /// 1 or -1 if the vertices around a chord all turn left or right, and else 0.
  [[nodiscard]] double sense(int c) const {
    return sense_of(breaks_.at(c) ? c + 1 : c - 1, breaks_.at(c + 1) ? c : c + 2);
  }

  /// Whether the curves on the two sides of a break share their tangent.
  [[nodiscard]] bool is_tangent(int v) const { return smooth_[chain_.wrapped(v)] != 0; }

 private:
  // The same for a range of vertices, without the breaks.
  [[nodiscard]] double sense_of(int first, int last) const {
    bool left = true;
    bool right = true;
    for (int v = first; v <= last; ++v) {
      left = left && (breaks_.at(v) || chain_.turn(v) > 0);
      right = right && (breaks_.at(v) || chain_.turn(v) < 0);
    }
    return (left ? 1 : 0) - (right ? 1 : 0);
  }

  // The polynomial through the vertices around one, at t = 0. It reaches as far as the breaks, and
  // only in the direction `way` unless that is 0.
  [[nodiscard]] Segment polynomial(int v, int way) const {
    constexpr int least = 6;  // points; one more if that centres them
    int first = v - (way <= 0 ? 1 : 0);
    int last = v + (way >= 0 ? 1 : 0);
    for (int k = 0; k < least && last - first + 1 < least; ++k) {
      first -= breaks_.at(first) ? 0 : 1;
      last += breaks_.at(last) ? 0 : 1;
    }
    double t[least + 1] = {0};
    Point<2> stencil[least + 1];
    const double scale = chain_.reach(v);
    for (int k = 1; k <= last - first; ++k) {
      const Chord& chord = chain_.chord(first + k - 1);
      t[k] = t[k - 1] + chord.length() / scale;
      stencil[k] = stencil[k - 1] + chord.span;
    }
    std::transform(t, t + least + 1, t, [own = t[v - first]](double s) { return s - own; });
    return interpolating_segment(last - first + 1, t, stencil, stencil[v - first], {});
  }

  static double curvature_of(const Segment& s) {
    const double speed = norm(s.tangent(0));  // 0 where the points double back
    return speed > 0 ? cross(s.tangent(0), s.bend(0)) / (speed * speed * speed) : 0;
  }

  // Shares the turn at a vertex between its two arcs.
  void join(int v) {
    const Segment guide = polynomial(v, 0);
    const double turn = chain_.turn(v);
    const double before = chain_.chord(v - 1).length();
    const double after = chain_.chord(v).length();
    const auto curvature = [&](int k) {
      return std::abs(chain_.curvature(breaks_.at(v + k) ? v : v + k));
    };
    double angle = angle_between(chain_.chord(v - 1).span, guide.tangent(0));
    if (sense_of(v - 1, v + 1) != 0) {
      const double odds =
          before * (curvature(-1) + 2 * curvature(0)) / (after * (curvature(1) + 2 * curvature(0)));
      angle = turn * std::clamp(angle / turn, odds / (odds + leeway), odds / (odds + 1 / leeway));
    } else {
      const double even = turn * before / (before + after);
      const double room = std::max({curvature(-1), curvature(0), curvature(1)}) * before * after /
                          (leeway * (before + after));
      angle = std::clamp(angle, even - room, even + room);
    }
    arriving_[v] = {angle, curvature_of(guide)};
    leaving_[v] = {turn - angle, curvature_of(guide)};
  }

  // The end at a break of the arc in the direction `way`.
  [[nodiscard]] ChordEnd free_end(int v, int way) const {
    if (breaks_.at(v + way)) {
      return {};
    }
    const int c = way > 0 ? v : v - 1;
    const Segment guide = polynomial(v, way);
    const double angle = way * angle_between(guide.tangent(0), chain_.chord(c).span);
    const double other = (way > 0 ? arriving_ : leaving_)[chain_.wrapped(v + way)].angle;
    const double room = leeway * std::max(std::abs(other), std::abs(chain_.turn(v + way)) / 2);
    const double least = sense(c) != 0 ? std::abs(other) / (2 * leeway) : -room;
    const double side = std::copysign(1.0, other);
    return {side * std::clamp(side * angle, least, room), curvature_of(guide)};
  }

  // The arcs at a break may not take more than its whole turn, for that would be a dent. They take
  // all of it if rounding explains the rest.
  void close_kink(int v) {
    constexpr double amplified = 4;  // rounding, by a tangent that is taken from one side
    const double turn = chain_.turn(v);
    const double beside = std::max(std::abs(chain_.turn(v - 1)), std::abs(chain_.turn(v + 1)));
    const double taken = arriving_[v].angle + leaving_[v].angle;
    if (taken * turn > 0 && arriving_[v].angle * leaving_[v].angle >= 0 &&
        std::abs(turn) < std::abs(taken) + std::min(amplified * chain_.doubt(v), beside / 2)) {
      arriving_[v].angle *= turn / taken;
      leaving_[v].angle *= turn / taken;
      smooth_[v] = 1;
    }
  }

  const List<GivenPoint>& points_;
  const Chain& chain_;
  const Breaks& breaks_;
  List<ChordEnd> arriving_;  // at each vertex
  List<ChordEnd> leaving_;
  List<char> smooth_;
};

}  // namespace XDGFIT_DETAIL
