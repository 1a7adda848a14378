// Right-handed orthonormal axes in space.
#pragma once

#include <algorithm>

#include "xdgfit/geometry/grid.hpp"

namespace XDGFIT_DETAIL {

inline Point<3> cross(const Point<3>& a, const Point<3>& b) {
  return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}

struct Axes {
  Point<3> origin{};
  Point<3> rows[3] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};

  /// Those whose first axis has a direction, and whose second is as near to y as it can be.
  static Axes along(const Point<3>& direction, const Point<3>& origin = {}) {
    const Point<3> first = unit(direction);
    const Point<3> up = cross(first, {0, 1, 0});
    const Point<3> third =
        norm(up) > 1e-6 ? unit(up) : unit(cross(first, {-first[1], 0, 0}) + Point<3>{0, 0, 1});
    return {origin, {first, unit(cross(third, first)), unit(cross(first, cross(third, first)))}};
  }

  [[nodiscard]] Point<3> local_direction(const Point<3>& v) const {
    return {dot(rows[0], v), dot(rows[1], v), dot(rows[2], v)};
  }
  [[nodiscard]] Point<3> global_direction(const Point<3>& v) const {
    return v[0] * rows[0] + v[1] * rows[1] + v[2] * rows[2];
  }
  [[nodiscard]] Point<3> local(const Point<3>& x) const { return local_direction(x - origin); }
  [[nodiscard]] Point<3> global(const Point<3>& x) const { return origin + global_direction(x); }

  /// Axes that are given in these ones.
  [[nodiscard]] Axes then(const Axes& inner) const {
    return {global(inner.origin),
            {global_direction(inner.rows[0]), global_direction(inner.rows[1]),
             global_direction(inner.rows[2])}};
  }

  /// The global axes, in these ones.
  [[nodiscard]] Axes inverse() const {
    return {local({}),
            {local_direction({1, 0, 0}), local_direction({0, 1, 0}), local_direction({0, 0, 1})}};
  }
};

/// A box that holds nothing, until it is made to.
template <int D>
Box<D> no_box() {
  Box<D> box;
  std::fill_n(&box.lower[0], D, HUGE_VAL);
  std::fill_n(&box.upper[0], D, -HUGE_VAL);
  return box;
}

template <int D>
void enclose(Box<D>& box, const Point<D>& x) {
  for (int d = 0; d < D; ++d) {
    box.lower[d] = std::min(box.lower[d], x[d]);
    box.upper[d] = std::max(box.upper[d], x[d]);
  }
}

/// Corners are numbered along x first.
inline Point<3> corner_of(const Box<3>& box, int k) {
  Point<3> x;
  for (int d = 0; d < 3; ++d) {
    x[d] = ((k >> d) % 2 == 0 ? box.lower : box.upper)[d];
  }
  return x;
}

/// The least box in some axes that holds a global one.
inline Box<3> box_in(const Axes& axes, const Box<3>& box) {
  Box<3> result = no_box<3>();
  for (int k = 0; k < 8; ++k) {
    enclose(result, axes.local(corner_of(box, k)));
  }
  return result;
}

}  // namespace XDGFIT_DETAIL
