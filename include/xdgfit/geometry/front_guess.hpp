// A first guess of where a front is.
#pragma once

#include <cmath>
#include <functional>
#include <optional>
#include <utility>
#include <vector>

#include "xdgfit/core/access.hpp"
#include "xdgfit/geometry/level_set.hpp"

namespace XDGFIT_DETAIL {

template <int D>
struct GuessData {
  std::function<double(const Point<D>&)> level_set{};
  std::vector<Point<D>> points{};
  std::optional<Point<D>> pin{};
  Point<D> direction{};  // from the pin

  [[nodiscard]] bool given() const { return level_set || !points.empty() || pin; }
};

}  // namespace XDGFIT_DETAIL

namespace xdgfit {

/// Where a front starts. The library finds out which side is upstream.
template <int D>
class FrontGuess {
 public:
  /// No guess: the library looks for the shock.
  FrontGuess() = default;

  /// A position in 1D.
  FrontGuess(double position)
    requires(D == 1)
      : data_{{}, {Point<D>(position)}, {}} {}

  /// The zero contour of a level set.
  template <LevelSet<D> F>
  FrontGuess(F level_set) : data_{std::move(level_set), {}, {}} {}

  /// A smooth curve through points in order. It is continued straight to the domain's boundary,
  /// or closed if the last point repeats the first.
  static FrontGuess through(std::vector<Point<D>> points)
    requires(D == 2)
  {
    detail::require(points.size() >= 2, "the front has ", points.size(),
                    " points; give at least 2");
    FrontGuess guess;
    guess.data_.points = std::move(points);
    return guess;
  }

  /// A straight shock at `angle` radians to the x axis, whose end stays at a tip on the domain's
  /// boundary.
  static FrontGuess pinned(const Point<D>& tip, double angle)
    requires(D == 2)
  {
    detail::require(detail::finite(tip) && std::isfinite(angle), "the front is pinned at ", tip,
                    " with the angle ", angle, "; give finite numbers");
    FrontGuess guess;
    guess.data_.pin = tip;
    guess.data_.direction = {std::cos(angle), std::sin(angle)};
    return guess;
  }

 private:
  friend struct detail::Access;
  detail::GuessData<D> data_;
};

}  // namespace xdgfit
