// The sides of a cell or of the domain.
#pragma once

#include <algorithm>
#include <array>
#include <string_view>

#include "xdgfit/geometry/grid.hpp"

namespace XDGFIT_DETAIL {

struct BoxSide {
  int axis = 0;  // of its normal
  bool high = false;

  /// From its place in the order left, right, bottom, top, back, front.
  static constexpr BoxSide numbered(int index) { return {index / 2, index % 2 == 1}; }
  [[nodiscard]] constexpr int index() const { return 2 * axis + (high ? 1 : 0); }

  /// In 2D, the axis that runs along it.
  [[nodiscard]] constexpr int along() const { return 1 - axis; }

  [[nodiscard]] std::string_view name() const {
    constexpr std::array<std::string_view, 6> names{"left", "right", "bottom",
                                                    "top",  "back",  "front"};
    return names.at(static_cast<std::size_t>(index()));
  }

  /// Out of the box.
  template <int D>
  [[nodiscard]] Point<D> normal() const {
    return axis_vector<D>(axis, high ? 1 : -1);
  }

  template <int D>
  [[nodiscard]] double coordinate(const Box<D>& box) const {
    return (high ? box.upper : box.lower)[axis];
  }

  template <int D>
  [[nodiscard]] Point<D> middle(const Box<D>& box) const {
    Point<D> x = centre(box);
    x[axis] = coordinate(box);
    return x;
  }

  /// How far x is inside the box, seen from this side.
  template <int D>
  [[nodiscard]] double depth(const Box<D>& box, const Point<D>& x) const {
    return high ? box.upper[axis] - x[axis] : x[axis] - box.lower[axis];
  }

  friend constexpr bool operator==(const BoxSide&, const BoxSide&) = default;
};

inline constexpr BoxSide box_left{0, false};
inline constexpr BoxSide box_right{0, true};
inline constexpr BoxSide box_bottom{1, false};
inline constexpr BoxSide box_top{1, true};

template <int D>
inline constexpr auto box_sides = [] {
  std::array<BoxSide, std::size_t{2} * D> sides{};
  for (std::size_t i = 0; i < sides.size(); ++i) {
    sides[i] = BoxSide::numbered(static_cast<int>(i));
  }
  return sides;
}();

/// The side of the box that x is nearest to, or furthest beyond.
inline BoxSide nearest_side(const Box<2>& box, const Point<2>& x) {
  return *std::min_element(box_sides<2>.begin(), box_sides<2>.end(),
                           [&](BoxSide a, BoxSide b) { return a.depth(box, x) < b.depth(box, x); });
}

}  // namespace XDGFIT_DETAIL
