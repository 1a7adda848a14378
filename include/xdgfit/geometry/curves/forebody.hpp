// Cuts off the part of a body that lies in its own wake, for a stream along +x.
#pragma once

#include <algorithm>
#include <cmath>

#include "xdgfit/geometry/curves/curve.hpp"

namespace XDGFIT_DETAIL {

/// The curve in segments that are monotone in x and y.
inline Curve monotone_parts(const Curve& curve) {
  Curve parts;
  for (const Segment& segment : curve) {
    split_monotone(segment, 0,
                   [&](const MonotonePart& arc) { parts.push_back(part_of(segment, arc)); });
  }
  return parts;
}

/// The least box around monotone segments.
inline Box<2> bounds_of(const Curve& parts) {
  Box<2> box{parts[0].begin(), parts[0].begin()};
  for (const Segment& part : parts) {
    for (int d = 0; d < 2; ++d) {
      box.lower[d] = std::min({box.lower[d], part.begin()[d], part.end[d]});
      box.upper[d] = std::max({box.upper[d], part.begin()[d], part.end[d]});
    }
  }
  return box;
}

/// The upper side of a body, from its nose on. The lower side is that of its mirror image.
class Flank {
  // The flow follows a tail that narrows by less than this angle, so the tail belongs to the body.
  static constexpr double gentle = 0.35;
  // A side that is only passed on the way to the other's end may fall more steeply.
  static constexpr double steep = 0.7;
  // A tail is slender if this share of its narrowing is gentle. A sphere has 0.06, and an ellipse
  // that is three times as long as wide nearly this.
  static constexpr double slender = 1.0 / 3;

 public:
  /// `outline` is one body's, closed or not. It is `loaded` if lift, friction or heating act on a
  /// side that runs along the stream.
  explicit Flank(const Curve& outline, bool loaded = false) : parts_(monotone_parts(outline)) {
    split_flat_face();
    const auto nose =
        std::min_element(parts_.begin(), parts_.end(), [](const auto& a, const auto& b) {
          return std::pair{a.begin()[0], std::abs(a.begin()[1])} <
                 std::pair{b.begin()[0], std::abs(b.begin()[1])};
        });
    if (parts_.front().begin() == parts_.back().end) {
      std::rotate(parts_.begin(), nose, parts_.end());
    } else {
      parts_.erase(parts_.begin(), nose);
    }
    const Box<2> box = bounds_of(parts_);
    for (int i = 0; i < parts_.count(); ++i) {
      const Segment& part = parts_[i];
      if (part.end[1] >= box.upper[1] - 1e-12 * diagonal(box) && part.end[0] >= part.begin()[0] &&
          (n_own_ == 0 || part.end[0] > end()[0])) {
        n_own_ = i + 1;
      }
    }
    take_tail();
    // A side that runs along the stream from a sharp shoulder has a shock on it, and no drag.
    const double widest = box.upper[1] - 1e-12 * diagonal(box);
    for (int i = 1; i < n_own_ && end()[1] >= widest && !loaded; ++i) {
      if (parts_[i].begin()[1] >= widest && turns_sharply(i)) {
        n_own_ = i;
        lacks_side_ = true;
      }
    }
  }

  /// Whether it would be longer if it were loaded.
  [[nodiscard]] bool lacks_side() const { return lacks_side_; }

  /// Where it ends: at its widest, or as far down a tail as the flow follows.
  [[nodiscard]] Point<2> end() const {
    return n_own_ > 0 ? parts_[n_own_ - 1].end : parts_[0].begin();
  }

  /// The wall, as far as `exit` if the flow can follow it there, and then a straight support up to
  /// `far`.
  [[nodiscard]] Curve held(double exit, double far_end) const {
    Curve curve = parts_;
    curve.resize(n_own_);
    const int reach = followed(steep);
    if (reach > n_own_ && parts_[reach - 1].end[0] >= exit) {
      for (int i = n_own_; parts_[i].begin()[0] < exit - 1e-12 * (far_end - exit); ++i) {
        MonotonePart arc{i, 0, 1, parts_[i].begin(), parts_[i].end};
        arc.t1 = arc.parameter_at(parts_[i], 0, exit);
        arc.to = parts_[i].at(arc.t1);
        curve.push_back(part_of(parts_[i], arc));
        if (i + 1 == reach) {
          break;
        }
      }
    }
    const Point<2> last = curve.empty() ? end() : curve.back().end;
    curve.push_back(straight_segment(last, {far_end, last[1]}));
    curve.back().support = true;
    return curve;
  }

 private:
  // A face across the axis needs a nose on it, or both flanks would begin at their far corner.
  void split_flat_face() {
    const double foremost = bounds_of(parts_).lower[0];
    const auto face = std::find_if(parts_.begin(), parts_.end(), [&](const Segment& part) {
      return part.begin()[0] == foremost && part.end[0] == foremost && part.begin()[1] < 0 &&
             part.end[1] > 0;
    });
    if (face != parts_.end()) {
      const Segment lower = straight_segment(face->begin(), {foremost, 0});
      *face = straight_segment({foremost, 0}, face->end);
      parts_.insert(face, lower);
    }
  }

  // A gentle tail belongs to the body if it ends at a corner. One that steepens by degrees does so
  // up to where it is too steep, unless it is only the shoulder of a bluff body.
  void take_tail() {
    const int n = followed(gentle);
    if (n == parts_.count() || (n > 0 && turns_sharply(n) && falls(parts_[n].tangent(0), gentle))) {
      n_own_ = n;
      return;
    }
    const Segment part = parts_[n];
    const auto excess = [&](double t) { return descent(part.tangent(t)) - gentle; };
    const double t = excess(0) < 0 && excess(1) > 0 ? find_root(excess, 0.0, 1.0) : 0;
    const Point<2> cut = part.at(t);
    const auto rear =
        std::ranges::max_element(parts_, {}, [](const Segment& s) { return s.end[0]; });
    if (end()[1] - cut[1] > slender * (end()[1] - rear->end[1]) && cut[1] < end()[1]) {
      n_own_ = n;
      if (t > 0 && !(cut == part.begin()) && !(cut == part.end)) {
        parts_[n] = part_of(part, {none, t, 1, cut, part.end});
        parts_.insert(parts_.begin() + n_own_++, part_of(part, {none, 0, t, part.begin(), cut}));
      }
    }
  }

  static double descent(const Point<2>& tangent) { return std::atan2(-tangent[1], tangent[0]); }

  static bool falls(const Point<2>& tangent, double angle) {
    return descent(tangent) > angle || tangent[0] <= 0;
  }

  [[nodiscard]] bool turns_sharply(int part) const {
    return angle_between(parts_[part].tangent(0), parts_[part - 1].tangent(1)) > corner_turn;
  }

  // The number of parts before the wall, behind its widest, falls by more than an angle.
  [[nodiscard]] int followed(double angle) const {
    int n = n_own_;
    while (n < parts_.count() && !falls(parts_[n].tangent(0), angle) &&
           !falls(parts_[n].tangent(1), angle)) {
      ++n;
    }
    return n;
  }

  Curve parts_;
  int n_own_ = 0;
  bool lacks_side_ = false;
};

struct Forebody {
  Flank upper;
  Flank lower;  // mirrored

  explicit Forebody(const Curve& outline, bool loaded = false)
      : upper(outline, loaded), lower(mirrored(outline), loaded) {}

  /// The closed outline, with its support.
  [[nodiscard]] Curve held(double exit, double far_end) const {
    Curve top = upper.held(exit, far_end);
    Curve bottom = mirrored(lower.held(exit, far_end));
    if (top.back().begin() == bottom.front().end) {  // a trailing edge needs none
      top.pop_back();
      bottom.erase(bottom.begin());
    } else {
      top.push_back(straight_segment(top.back().end, bottom.front().begin()));
      top.back().support = true;
    }
    extend(top, bottom);
    if (!(top.back().end == top.front().begin())) {  // between two points of a flat face
      top.push_back(straight_segment(top.back().end, top.front().begin()));
    }
    return top;
  }
};

}  // namespace XDGFIT_DETAIL
