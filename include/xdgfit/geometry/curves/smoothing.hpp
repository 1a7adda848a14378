// The smoothest curve that the digits of rounded points allow.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>

#include "xdgfit/geometry/curves/digits.hpp"
#include "xdgfit/geometry/curves/seeding.hpp"

namespace XDGFIT_DETAIL {

/// A least-squares spline that gains knots until it passes each point within its rounding.
class Smoother {
  static constexpr int degree = 5;
  // Rounding moves a point by up to 0.71 of its last digit, and the fit has an error too.
  static constexpr double allowance = 0.85;

 public:
  /// A closed run ends with its first point. An end with an aim has that tangent, of unit length.
  Smoother(const List<GivenPoint>& given, bool closed,
           const std::array<std::optional<Point<2>>, 2>& aims)
      : closed_(closed), aims_(aims), along_(given.count()) {
    for (int i = 0; i < given.count(); ++i) {
      points_.push_back(given[i].x);
      digits_.push_back(given[i].digit);
      along_[i] = i > 0 ? along_[i - 1] + norm(points_[i] - points_[i - 1]) : 0;
    }
    const int n_spans = closed ? 6 : 1;
    for (int k = 0; k <= n_spans; ++k) {
      knots_.push_back(std::lerp(0.0, along_.back(), static_cast<double>(k) / n_spans));
    }
  }

  /// Nothing if it would need about as many knots as there are points.
  std::optional<Curve> curve() && {
    constexpr int most_spans = 400;  // the normal equations are dense
    while (knots_.count() + degree <= std::min(points_.count(), most_spans)) {
      List<char> missed;
      Curve fitted;
      for (int pass = 0; pass < 3; ++pass) {
        Spline spline(degree, closed_, knots_, {{{EndKind::pinned}, {EndKind::pinned}}});
        fit_markers(spline, 0, points_, along_);
        fit_markers(spline, 1, points_, along_);
        aim(spline.markers[1], spline.markers.front(), aims_[0]);
        aim(spline.markers[spline.markers.count() - 2], spline.markers.back(), aims_[1]);
        fitted = spline.curve();
        missed = project(fitted);
      }
      if (std::count(missed.begin(), missed.end(), 1) == 0) {
        return fitted;
      }
      if (!split(missed)) {
        break;
      }
    }
    return std::nullopt;
  }

 private:
  static void aim(Point<2>& marker, const Point<2>& end, const std::optional<Point<2>>& tangent) {
    marker = tangent ? end + dot(marker - end, *tangent) * *tangent : marker;
  }

  // A point this near a knot is in both spans, or round-off would spoil a body's symmetry.
  [[nodiscard]] double tie() const { return 1e-9 * along_.back(); }

  // Moves each point's parameter to its foot, and tells for each span whether it misses a point.
  List<char> project(const Curve& fitted) {
    List<char> missed(fitted.count());
    for (int i = 1, span = 0; i + 1 < points_.count(); ++i) {
      while (along_[i] > knots_[span + 1]) {
        ++span;
      }
      const double width = knots_[span + 1] - knots_[span];
      const auto [x, tangent] = fitted[span].with_tangent((along_[i] - knots_[span]) / width);
      const Point<2> way = unit(tangent);
      const double digit = std::hypot(way[1] * digits_[i][0], way[0] * digits_[i][1]);
      if (!(std::abs(cross(way, points_[i] - x)) <= allowance * digit)) {
        missed[span] = 1;
        missed[std::max(span - (along_[i] < knots_[span] + tie() ? 1 : 0), 0)] = 1;
        missed[std::min(span + (along_[i] > knots_[span + 1] - tie() ? 1 : 0),
                        missed.count() - 1)] = 1;
      }
      const double shift = width * dot(points_[i] - x, tangent) / dot(tangent, tangent);
      if (std::isfinite(shift)) {
        along_[i] = std::clamp(along_[i] + shift, 0.0, along_.back());
      }
    }
    std::ranges::sort(along_);  // which favours no direction
    return missed;
  }

  // Halves the spans that miss, if two points are left in each half.
  bool split(const List<char>& missed) {
    const auto between = [&](double from, double to) {
      return std::upper_bound(along_.begin(), along_.end(), to + tie()) -
             std::lower_bound(along_.begin(), along_.end(), from - tie());
    };
    List<double> knots{0};
    for (int span = 0; span < missed.count(); ++span) {
      const double middle = (knots_[span] + knots_[span + 1]) / 2;
      if (missed[span] != 0 && between(knots_[span], middle) >= 2 &&
          between(middle, knots_[span + 1]) >= 2) {
        knots.push_back(middle);
      }
      knots.push_back(knots_[span + 1]);
    }
    std::swap(knots, knots_);
    return knots_.count() > knots.count();
  }

  List<Point<2>> points_;
  List<Point<2>> digits_;
  bool closed_;
  std::array<std::optional<Point<2>>, 2> aims_;
  List<double> along_;  // each point's parameter
  List<double> knots_;
};

}  // namespace XDGFIT_DETAIL
