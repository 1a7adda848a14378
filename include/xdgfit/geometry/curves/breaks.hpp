// Where an outline through points has its corners, its joints and its straight sides.
#pragma once

#include <algorithm>
#include <cmath>
#include <set>

#include "xdgfit/geometry/curves/chords.hpp"

namespace XDGFIT_DETAIL {

/// Chords in order, read round and round if they close. Vertex v is where chord v begins.
class Chain {
 public:
  explicit Chain(const List<GivenPoint>& points, const std::set<int>& kept = {})
      : chords_(ChordFinder(points).chords(kept)), closed_(points.front().x == points.back().x) {}

  [[nodiscard]] int count() const { return chords_.count(); }
  [[nodiscard]] bool closed() const { return closed_; }
  [[nodiscard]] bool is_end(int v) const { return !closed_ && (v <= 0 || v >= count()); }
  /// The index of a vertex. Beyond an end it is that of the end.
  [[nodiscard]] int wrapped(int v) const {
    return closed_ ? (v % count() + count()) % count() : std::clamp(v, 0, count());
  }
  [[nodiscard]] const Chord& chord(int v) const {
    return chords_[std::min(wrapped(v), count() - 1)];
  }

  [[nodiscard]] double turn(int v) const {
    return is_end(v) ? 0 : angle_between(chord(v - 1).span, chord(v).span);
  }
  /// Between the middles of a vertex's two chords.
  [[nodiscard]] double reach(int v) const {
    return (chord(v - 1).length() + chord(v).length()) / 2;
  }
  [[nodiscard]] double curvature(int v) const { return turn(v) / reach(v); }

  /// How much of a turn may be due to rounding.
  [[nodiscard]] double noise(int v) const {
    return chord(v - 1).width / chord(v - 1).length() + chord(v).width / chord(v).length();
  }

  /// The same with the bend that the points along the two chords may hide.
  [[nodiscard]] double doubt(int v) const {
    constexpr double most = 0.8;  // in radians, or the right angles of a thin base would be lost
    const auto hidden = [](const Chord& own) {
      return own.n_inner() > 0 ? 4 * std::min(own.sag, 2 * own.width) / own.length() : 0;
    };
    return std::min(noise(v) + hidden(chord(v - 1)) + hidden(chord(v)), most);
  }

 private:
  List<Chord> chords_;
  bool closed_;
};

/// The vertices at which one smooth curve ends and the next begins.
class Breaks {
  // A bend is not that of a neighbouring chord's curve if it is this many times the most that the
  // chord's points allow.
  static constexpr double distinct = 2;
  // In radians. A smaller turn is the roughness of measured points, unless it is between two sides.
  static constexpr double slightest = 1e-3;

 public:
  /// If `typed`, points that are too few to describe a curve are corners.
  Breaks(const Chain& chain, double corner_angle, bool typed)
      : chain_(chain), corners_(chain.count() + 1) {
    for (int v = 0; v <= chain.count(); ++v) {
      const bool corner = chain.is_end(v) || corner_angle == 0 || is_corner(v, corner_angle) ||
                          (typed && (zigzags(v - 1) || zigzags(v)));
      corners_[v] = corner ? 1 : 0;
    }
    all_ = corners_;
    for (int v = 0; v <= chain.count(); ++v) {
      const bool ends = corner_at(v) || is_straight(v - 1) || is_straight(v) || is_leap(v, 1) ||
                        is_leap(v, -1) || is_joint(v) || (typed && is_lone(v));
      all_[v] = ends ? 1 : 0;
    }
  }

  [[nodiscard]] bool at(int v) const { return all_[chain_.wrapped(v)] != 0; }

 private:
  [[nodiscard]] bool corner_at(int v) const { return corners_[chain_.wrapped(v)] != 0; }
  [[nodiscard]] double size(int v) const { return std::abs(chain_.turn(v)); }

  // The greatest curvature that a chord's points allow.
  [[nodiscard]] double bend(int c) const {
    const Chord& chord = chain_.chord(c);
    const double sag =
        is_seam(c) || is_seam(c + 1) ? std::min(chord.sag, 2 * chord.width) : chord.sag;
    return 8 * sag / std::pow(chord.length(), 2);
  }

  // Whether a vertex is one only because the points begin there, as in the middle of a flat face.
  [[nodiscard]] bool is_seam(int v) const {
    return chain_.closed() && chain_.wrapped(v) == 0 && size(v) <= chain_.noise(v);
  }

  // Whether a vertex turns by more than curves with these curvatures on its two sides would.
  [[nodiscard]] bool exceeds(int v, double before, double after) const {
    const double smooth =
        (before * chain_.chord(v - 1).length() + after * chain_.chord(v).length()) / 2;
    return size(v) > smooth + chain_.noise(v);
  }

  // A corner turns sharply, or far more than its neighbours, or than its chords' points explain.
  [[nodiscard]] bool is_corner(int v, double corner_angle) const {
    constexpr double outstanding = 8;  // times the neighbours' turns
    constexpr double varying = 1.2;    // the curvature at a chord's end, over its mean
    const double sure = size(v) - chain_.doubt(v);
    return sure > corner_angle || exceeds(v, varying * bend(v - 1), varying * bend(v)) ||
           sure - chain_.doubt(v) > slightest + outstanding * std::max(size(v - 1), size(v + 1));
  }

  // A curve changes its sense where it hardly bends, so a chord between sharp and opposite turns is
  // a side, such as a cylinder between a cone and a flare.
  [[nodiscard]] bool zigzags(int c) const {
    constexpr double sharp = 0.06;  // in radians; the tables of airfoils stay below it
    return chain_.turn(c) * chain_.turn(c + 1) < 0 &&
           std::min(size(c) - chain_.doubt(c), size(c + 1) - chain_.doubt(c + 1)) > sharp;
  }

  // Whether a chord's points are far straighter than the outline at both its ends. Three alone in
  // a line are no side if the curve changes its sense there.
  [[nodiscard]] bool is_straight(int c) const {
    const double own = distinct * bend(c);
    const bool inflects = chain_.chord(c).n_inner() == 1 && !corner_at(c) && !corner_at(c + 1) &&
                          chain_.turn(c) * chain_.turn(c + 1) < 0;
    return own < HUGE_VAL && !inflects &&
           (corner_at(c) || is_seam(c) || exceeds(c, std::min(own, distinct * bend(c - 1)), own)) &&
           (corner_at(c + 1) || is_seam(c + 1) ||
            exceeds(c + 1, own, std::min(own, distinct * bend(c + 1))));
  }

  // A straight side may be given by its ends alone. Then the spacing leaps from that of a row of
  // points, which lies in the direction `way`, and the curvature does not go on. Two close stations
  // are no row.
  [[nodiscard]] bool is_leap(int v, int way) const {
    constexpr double wide = 5;       // times the row's spacing; a polynomial would overshoot
    constexpr double notable = 2.5;  // enough if the curvature falls, as from a nose to a cone
    const auto length = [&](int k) { return chain_.chord(way > 0 ? v + k : v - 1 - k).length(); };
    if (!chain_.chord(way > 0 ? v - 1 : v).is_gap()) {
      return false;
    }
    if (corner_at(v + way)) {
      return length(-1) > wide * length(0) && !continues(v, v - way);
    }
    const double leap = length(-1) / std::max(length(0), length(1));
    return leap > wide ? !continues(v, v + way)
                       : leap > notable && notable * std::abs(chain_.curvature(v)) <
                                               std::abs(chain_.curvature(v + way));
  }

  [[nodiscard]] bool continues(int v, int other) const {
    const double ratio = chain_.curvature(v) / chain_.curvature(other);
    return !corner_at(other) && ratio > 1 / distinct && ratio < distinct;
  }

  // At a joint the curvature steps from one level to another, as from a nose to a shoulder.
  [[nodiscard]] bool is_joint(int v) const {
    constexpr double abrupt = 10;  // times the curvature's drift on the two sides
    constexpr double certain = 6;  // times what rounding does to it, since the drift has that too
    if (chain_.closed() ? chain_.count() < 8 : v < 3 || v > chain_.count() - 3) {
      return false;
    }
    const auto curvature = [&](int k) { return chain_.curvature(v + k); };
    const double step = curvature(1) - curvature(-1);
    const double doubt =
        chain_.doubt(v - 1) / chain_.reach(v - 1) + chain_.doubt(v + 1) / chain_.reach(v + 1);
    const double drift =
        std::abs(curvature(2) - curvature(1)) + std::abs(curvature(-1) - curvature(-2));
    const double share = (curvature(0) - curvature(-1)) / step;
    return std::abs(step) > abrupt * drift + certain * doubt &&
           std::abs(step) * chain_.reach(v) > slightest && share > 0.1 && share < 0.9;
  }

  // Whether the corners on both sides of a vertex are only a few points apart.
  [[nodiscard]] bool is_lone(int v) const {
    constexpr int most_steps = 4;  // those of a body with four cones
    int n_steps = 0;
    for (int k = v; !corner_at(k) && n_steps <= most_steps; ++k) {
      n_steps += chain_.chord(k).n_inner() + 1;
    }
    for (int k = v; !corner_at(k) && n_steps <= most_steps; --k) {
      n_steps += chain_.chord(k - 1).n_inner() + 1;
    }
    return n_steps <= most_steps;
  }

  const Chain& chain_;
  List<char> corners_;
  List<char> all_;
};

}  // namespace XDGFIT_DETAIL
