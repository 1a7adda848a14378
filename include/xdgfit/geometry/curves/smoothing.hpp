// Points that were printed with few digits, and the smoothest curve that those digits allow.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>

#include "xdgfit/geometry/curves/seeding.hpp"

namespace XDGFIT_DETAIL {

/// Fewer points than this are taken as exact: there is too little to average.
inline constexpr int least_smoothed_points = 12;

/// The place value of a number's last digit, if it has at most ten; else 0.
inline double last_digit(double value) {
  double place = std::pow(10.0, std::floor(std::log10(std::abs(value))));
  for (int digits = 1; digits <= 10; ++digits, place /= 10) {
    if (std::abs(std::remainder(value, place)) <= 1e-14 * std::abs(value)) {
      return place;
    }
  }
  return 0;
}

/// How each point was rounded, to fixed decimals or to significant digits. All zero if the points
/// seem exact: if they have many digits, or so few that they cannot stand for anything else.
inline List<double> rounding_of(const List<Point<2>>& points) {
  constexpr double coarsest = 0.01;  // of the extent
  double extent = 0;
  double fixed = HUGE_VAL;
  double relative = HUGE_VAL;
  const auto magnitude = [](double x) {
    return std::pow(10.0, std::floor(std::log10(std::abs(x))));
  };
  for (const Point<2>& x : points) {
    extent = std::max(extent, norm(x - points[0]));
    for (const double value : x) {
      if (value != 0) {
        fixed = std::min(fixed, last_digit(value));
        relative = std::min(relative, last_digit(value) / magnitude(value));
      }
    }
  }
  List<double> rounding(points.count());
  if (points.count() >= least_smoothed_points && fixed <= coarsest * extent) {
    for (int i = 0; i < points.count(); ++i) {
      const double largest = std::max(std::abs(points[i][0]), std::abs(points[i][1]));
      rounding[i] = largest > 0 ? std::max(fixed, relative * magnitude(largest)) : fixed;
    }
  }
  return rounding;
}

/// A least-squares spline that gains knots until it passes each point within its rounding.
class Smoother {
  static constexpr int degree = 5;
  // Rounding moves a point by up to 0.71 of its last digit, and the fit has an error too.
  static constexpr double allowance = 0.85;

 public:
  /// A closed run ends with its first point.
  Smoother(List<Point<2>> points, List<double> rounding, bool closed)
      : points_(std::move(points)),
        rounding_(std::move(rounding)),
        closed_(closed),
        along_(points_.count()) {
    for (int i = 1; i < points_.count(); ++i) {
      along_[i] = along_[i - 1] + norm(points_[i] - points_[i - 1]);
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
  // Moves each point's parameter to its foot, and tells for each span whether it misses a point.
  List<char> project(const Curve& fitted) {
    List<char> missed(fitted.count());
    for (int i = 1, span = 0; i + 1 < points_.count(); ++i) {
      while (along_[i] > knots_[span + 1]) {
        ++span;
      }
      const double width = knots_[span + 1] - knots_[span];
      const auto [x, tangent] = fitted[span].with_tangent((along_[i] - knots_[span]) / width);
      if (!(std::abs(cross(unit(tangent), points_[i] - x)) <= allowance * rounding_[i])) {
        missed[span] = 1;
      }
      const double shift = width * dot(points_[i] - x, tangent) / dot(tangent, tangent);
      if (std::isfinite(shift)) {
        along_[i] = std::clamp(along_[i] + shift, along_[i - 1], along_.back());
      }
    }
    return missed;
  }

  // Halves the spans that miss, if two points are left in each half.
  bool split(const List<char>& missed) {
    const auto between = [&](double from, double to) {
      return std::upper_bound(along_.begin(), along_.end(), to) -
             std::lower_bound(along_.begin(), along_.end(), from);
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
  List<double> rounding_;
  bool closed_;
  List<double> along_;  // each point's parameter
  List<double> knots_;
};

}  // namespace XDGFIT_DETAIL
