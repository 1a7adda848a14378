// How far the digits of printed points leave their places in doubt.
#pragma once

#include <algorithm>
#include <cmath>
#include <set>

#include "xdgfit/geometry/curves/curve.hpp"

namespace XDGFIT_DETAIL {

/// A point, and the place value of each coordinate's last digit; 0 if it is exact.
struct GivenPoint {
  Point<2> x;
  Point<2> digit{};

  /// The width of the interval that rounds to the point, across a unit direction.
  [[nodiscard]] double width(const Point<2>& along) const {
    return std::abs(along[1]) * digit[0] + std::abs(along[0]) * digit[1];
  }
};

/// Fewer points than this are taken as exact: there is too little to average.
inline constexpr int least_smoothed_points = 12;

/// The place value of a number's first digit.
inline double first_digit(double value) {
  return std::pow(10.0, std::floor(std::log10(std::abs(value))));
}

/// The place value of a number's last digit, if it has at most twelve; else 0.
inline double last_digit(double value) {
  double place = first_digit(value);
  for (int digits = 1; digits <= 12; ++digits, place /= 10) {
    if (std::abs(std::remainder(value, place)) <= 1e-14 * std::abs(value)) {
      return place;
    }
  }
  return 0;
}

/// The least of the coordinates' last digits. It is 0 if they were computed, and not typed or
/// printed.
inline double finest_digit(const List<Point<2>>& points) {
  double finest = HUGE_VAL;
  for (const Point<2>& x : points) {
    for (const double value : x) {
      finest = value != 0 && finest > 0 ? std::min(finest, last_digit(value)) : finest;
    }
  }
  return finest;
}

inline double extent_of(const List<Point<2>>& points) {
  double extent = 0;
  for (const Point<2>& x : points) {
    extent = std::max(extent, norm(x - points[0]));
  }
  return extent;
}

inline List<GivenPoint> as_exact(const List<Point<2>>& points) {
  List<GivenPoint> given;
  for (const Point<2>& x : points) {
    given.push_back({x});
  }
  return given;
}

/// The last digit over the first, if the points have a number of significant digits; else 0. With
/// fixed decimals the longest numbers are all of one size, and larger ones are just round.
inline double significant_share(const List<Point<2>>& points) {
  constexpr double coarsest = 0.05;  // numbers of two digits are round too
  double least = HUGE_VAL;
  std::set<double> sizes;  // of the longest numbers
  for (const Point<2>& x : points) {
    for (const double value : x) {
      const double share = value != 0 ? last_digit(value) / first_digit(value) : HUGE_VAL;
      if (share < least / 2) {
        least = share;
        sizes.clear();
      }
      if (share < 2 * least) {
        sizes.insert(first_digit(value));
      }
    }
  }
  return sizes.size() > 1 && least < coarsest ? least : 0;
}

/// Whether a long table's finest digit is only ever a 5, as where points were put halfway between
/// rounded ones. It then tells nothing.
inline bool is_halved(const List<Point<2>>& points, double digit) {
  constexpr double coarsest = 5e-5;  // of the extent; with fewer digits, a 5 is just round
  constexpr int least_fives = 8;     // which are no accident
  int n_fives = 0;
  for (const Point<2>& x : points) {
    for (const double value : x) {
      const double last = std::abs(std::remainder(value, 10 * digit)) / digit;
      if (last > 0.5 && last < 4.5) {
        return false;
      }
      n_fives += last > 0.5 ? 1 : 0;
    }
  }
  return n_fives >= least_fives && digit < coarsest * extent_of(points);
}

/// The points as rounded to fixed decimals, or to significant digits. They are exact if they have
/// many digits, or so few that they cannot stand for anything else.
inline List<GivenPoint> as_rounded(const List<Point<2>>& points) {
  constexpr double coarsest = 0.01;  // of the extent
  List<GivenPoint> given = as_exact(points);
  const double finest = finest_digit(points);
  if (points.count() >= least_smoothed_points && finest > 0 &&
      finest <= coarsest * extent_of(points)) {
    const double fixed = is_halved(points, finest) ? 10 * finest : finest;
    const double share = significant_share(points);
    for (GivenPoint& point : given) {
      point.digit = {std::max(fixed, share * first_digit(point.x[0])),
                     std::max(fixed, share * first_digit(point.x[1]))};
    }
  }
  return given;
}

}  // namespace XDGFIT_DETAIL
