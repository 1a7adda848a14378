// A bracketing search for the root of a function that is positive below it.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "xdgfit/options.hpp"

namespace XDGFIT_DETAIL {

/// The ends start at the faces of the cut cell. An end that has not been tried gives way by half
/// a cell when the search comes close to it, so the root may lie beyond.
class Bracket {
 public:
  Bracket(double low, double high, Search search)
      : ends_{{low, {}}, {high, {}}}, cell_(high - low), search_(search) {}

  /// Takes the value at a trial position, and returns the next position.
  double narrow(double at, double value) {
    const int side = value > 0 ? 0 : 1;
    End& other = ends_[1 - side];
    ends_[side] = {at, value};
    if (!other.value && width() < cell_ / 8) {
      other.at += (side == 0 ? 0.5 : -0.5) * cell_;
    }
    const bool repeated = std::exchange(last_side_, side) == side;
    if (search_ == Search::bisection || !other.value) {
      return middle();
    }
    *other.value /= repeated ? 2 : 1;  // the Illinois rule
    return std::lerp(at, other.at, std::clamp(value / (value - *other.value), 0.02, 0.98));
  }

  /// Whether both ends have been tried and are within `tolerance` cells of each other.
  [[nodiscard]] bool closed(double tolerance) const {
    return ends_[0].value && ends_[1].value && width() <= tolerance * cell_;
  }

  [[nodiscard]] double cell() const { return cell_; }

 private:
  struct End {
    double at;
    std::optional<double> value;
  };

  [[nodiscard]] double width() const { return ends_[1].at - ends_[0].at; }
  [[nodiscard]] double middle() const { return (ends_[0].at + ends_[1].at) / 2; }

  End ends_[2];
  double cell_;
  Search search_;
  int last_side_ = -1;
};

}  // namespace XDGFIT_DETAIL
