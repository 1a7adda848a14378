// A wall's direction as a function of the way along it, in which a bump shows.
#pragma once

#include <algorithm>
#include <utility>

#include "xdgfit/geometry/curves/contour.hpp"

namespace XDGFIT_DETAIL {

/// The way is measured along the segments' chords.
class WallAngle {
 public:
  explicit WallAngle(const Curve& chain) {
    for (const Segment& segment : chain) {
      if (const double length = norm(chord(segment)); length > 0) {
        angles_.push_back(segments_.empty()
                              ? 0
                              : angles_.back() +
                                    angle_between(chord(segments_.back()), chord(segment)));
        segments_.push_back(segment);
        ends_.push_back(ends_.back() + length);
      }
    }
  }

  [[nodiscard]] double length() const { return ends_.back(); }

  [[nodiscard]] Point<2> place(double way) const {
    const auto [k, t] = locate(way);
    return segments_[k].at(t);
  }

  /// In radians, without a jump after a full turn. On a support it is not finite.
  [[nodiscard]] double operator()(double way) const {
    const auto [k, t] = locate(way);
    const Segment& own = segments_[k];
    return own.support ? HUGE_VAL : angles_[k] + angle_between(chord(own), own.tangent(t));
  }

 private:
  static Point<2> chord(const Segment& segment) { return segment.end - segment.begin(); }

  [[nodiscard]] std::pair<int, double> locate(double way) const {
    const auto end = std::upper_bound(ends_.begin() + 1, ends_.end() - 1, way);
    return {static_cast<int>(end - ends_.begin()) - 1, (way - end[-1]) / (*end - end[-1])};
  }

  Curve segments_;
  List<double> angles_;  // of the chords
  List<double> ends_{0};
};

}  // namespace XDGFIT_DETAIL
