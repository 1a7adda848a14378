// What can be found out of a solid from its level set alone.
#pragma once

#include "xdgfit/geometry/cells/box_side.hpp"
#include "xdgfit/geometry/implicit/height_rules.hpp"
#include "xdgfit/geometry/solids/shape.hpp"

namespace XDGFIT_DETAIL {

/// Points on the wall, from an even sequence in the bounds. Each has the size of its gradient.
inline List<std::pair<Point<3>, double>> points_on(const Shape3& shape) {
  constexpr int n_probes = 1500;
  constexpr int n_steps = 12;
  const Point<3> strides{0.8191725134, 0.6710436067, 0.5497004779};  // of the plastic sequence
  const double size = shape.size();
  List<std::pair<Point<3>, double>> points;
  for (int k = 1; k <= n_probes; ++k) {
    Point<3> x;
    for (int d = 0; d < 3; ++d) {
      x[d] =
          std::lerp(shape.bounds.lower[d], shape.bounds.upper[d], std::fmod(k * strides[d], 1.0));
    }
    for (int step = 0; step < n_steps && contains(shape.bounds, x, 1e-3 * size); ++step) {
      const double value = shape.open(x);
      require(std::isfinite(value), "the body's level set is ", value, " at ", x,
              "; give a function that is finite everywhere");
      const Point<3> gradient = gradient_of(shape.open, x, 1e-6 * size);
      if (std::abs(value) <= norm(gradient) * (1e-11 * size + 0.01 * shape.precision)) {
        points.push_back({x, norm(gradient)});
        break;
      }
      x -= (value / dot(gradient, gradient)) * gradient;
    }
  }
  return points;
}

/// Of the shadow along x.
inline double frontal_area_of(const Shape3& shape) {
  constexpr int n_squares = 16;  // each way
  constexpr int degree = 4;
  const Box<3> reach = widened(shape.bounds, 0.013 * shape.size());
  const auto least = [&](const Point<2>& s) {
    return Sounding::of([&](double t) { return shape(with_axis(s, 0, t)); }, reach.lower[0],
                        reach.upper[0])
        .least();
  };
  const Grid<2> grid{{reach.lower[1], reach.upper[1], n_squares},
                     {reach.lower[2], reach.upper[2], n_squares}};
  const HeightSettings settings{degree + 1, 0.25, 4};
  HeightRule<2> rule;
  for (int k = 0; k < grid.n_cells(); ++k) {
    const Box<2> box = grid.cell(k);
    const auto rough = Bernstein<2>::through(least, box, 2);
    const auto [low, high] = std::ranges::minmax(rough.c);
    const bool cut = 1.5 * low < 0.5 * high && 1.5 * high > 0.5 * low;
    HeightQuadrature<2>(settings, false, rule)
        .add({{cut ? Bernstein<2>::through(least, box, degree) : rough, 1}}, box);
  }
  double area = 0;
  for (const auto& point : rule.inner) {
    area += point.signs != 0 ? point.weight : 0;
  }
  return area;
}

/// Whether the body reaches through a side of its bounds, by a lattice of probes.
inline bool passes_through(const Shape3& shape, BoxSide side) {
  constexpr int n = 16;
  const Box<2> box = without_axis(shape.bounds, side.axis);
  Point<2> range{HUGE_VAL, 0};
  for (int j = 0; j <= n; ++j) {
    for (int i = 0; i <= n; ++i) {
      const Point<2> s{std::lerp(box.lower[0], box.upper[0], 1.0 * i / n),
                       std::lerp(box.lower[1], box.upper[1], 1.0 * j / n)};
      const double level = shape.open(with_axis(s, side.axis, side.coordinate(shape.bounds)));
      range = {std::min(range[0], level), std::max(range[1], std::abs(level))};
    }
  }
  return range[0] < -1e-9 * range[1];
}

/// Gives a shape its symmetries, which are about the middle of its bounds, its nose and its frontal
/// area. Its level set is scaled to a distance.
inline Shape3 measured(Shape3 shape) {
  constexpr double any_angle = 0.9;
  auto points = points_on(shape);
  require(!points.empty(), "the body's level set has no zero between ", shape.bounds.lower, " and ",
          shape.bounds.upper, "; give an extent that the body fills a good part of");
  std::ranges::sort(points, {}, [](const auto& point) { return point.second; });
  if (const double slope = points[points.count() / 2].second; std::abs(slope - 1) > 0.1) {
    shape.open = [own = shape.open, slope](const Point<3>& x) { return own(x) / slope; };
  }
  const Point<3> middle = centre(shape.bounds);
  // Of the width. A crease between long facets passes for their error, and would hide a canted fin.
  constexpr double most_asymmetry = 2e-3;
  const double digits =
      1e-9 * shape.size() + std::min(shape.precision, most_asymmetry * shape.width());
  const auto keeps = [&](const Point<2>& first, const Point<2>& second) {
    return std::ranges::all_of(points, [&](const auto& point) {
      const Point<2> s = without_axis(point.first - middle, 0);
      return std::abs(shape.open(middle + Point<3>{point.first[0] - middle[0], dot(first, s),
                                                   dot(second, s)})) <= digits;
    });
  };
  shape.mirrored[0] = keeps({-1, 0}, {0, 1});
  shape.mirrored[1] = keeps({1, 0}, {0, -1});
  const Point<2> turned{std::cos(any_angle), std::sin(any_angle)};
  shape.round = shape.mirrored[0] && shape.mirrored[1] && keeps(turned, -right_of(turned));

  const double ahead = shape.bounds.lower[0] - 0.01 * shape.size();
  const auto on_planes = [&](const Point<2>& s) {
    return Point<3>{ahead, shape.mirrored[0] ? middle[1] : s[0],
                    shape.mirrored[1] ? middle[2] : s[1]};
  };
  const auto depth = [&](const Point<2>& s) {  // a flat face has its nose near the middle
    return shape.first_hit(on_planes(s), {1, 0, 0}).value_or(HUGE_VAL) +
           1e-6 * norm(s - without_axis(middle, 0));
  };
  const Point<3> best =
      std::ranges::min(points, {}, [](const auto& point) { return point.first[0]; }).first;
  shape.nose =
      on_planes(least_near(depth, without_axis(best, 0), shape.width() / 16, 1e-9 * shape.size()));
  shape.nose[0] += shape.first_hit(shape.nose, {1, 0, 0}).value_or(best[0] - ahead);
  shape.frontal_area = frontal_area_of(shape);
  require(shape.frontal_area > 0 && shape({ahead, middle[1], middle[2]}) > 0,
          "the body fills the front of its extent at x = ", shape.bounds.lower[0],
          ", or none of it; a level set must be negative inside, and the extent must begin ahead "
          "of the nose");
  return shape;
}

}  // namespace XDGFIT_DETAIL
