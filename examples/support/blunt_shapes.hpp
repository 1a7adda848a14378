// The bodies of blunt_body, and the domain around each.
#pragma once

#include <algorithm>

#include "support/results.hpp"

namespace example {

struct BluntShape {
  xdgfit::Body body;
  xdgfit::Point<2> nose;  // where the stand-off is measured from
  double outflow = 0;     // x of the outflow boundary, at the body's widest
  double half_width = 1;
  bool symmetric = true;  // about y = 0
};

inline BluntShape contour_shape(const std::string& file, const xdgfit::Point<2>& stream) {
  const auto columns = xdgfit::read_columns(file, {"x", "y"});
  std::vector<xdgfit::Point<2>> points;
  points.reserve(columns[0].size());
  for (std::size_t i = 0; i < columns[0].size(); ++i) {
    points.emplace_back(columns[0][i], columns[1][i]);
  }
  const auto [low, high] = std::ranges::minmax(columns[1]);
  const bool half = low >= -1e-9 * high;
  if (half) {  // mirrored, so that the nose is as smooth as the rest
    if (points.back()[0] < points.front()[0]) {
      std::ranges::reverse(points);
    }
    std::vector<xdgfit::Point<2>> lower(points.rbegin(), points.rend());
    std::ranges::for_each(lower, [](auto& x) { x[1] = -x[1]; });
    points.insert(points.begin(), lower.begin(), lower.end());
  }
  const auto mirrored = [&](const xdgfit::Point<2>& x) {
    return std::ranges::any_of(
        points, [&](const auto& y) { return std::hypot(x[0] - y[0], x[1] + y[1]) < 1e-6 * high; });
  };
  BluntShape shape{xdgfit::Body::contour(points),
                   {},
                   0,
                   half ? high : (high - low) / 2,
                   half || std::ranges::all_of(points, mirrored)};
  shape.nose = std::ranges::min(
      points, {}, [&](const auto& x) { return dot(x, stream) + 1e-9 * std::abs(x[1]); });
  shape.outflow =
      std::ranges::max(points, {}, [](const auto& x) { return std::abs(x[1]) - 1e-9 * x[0]; })[0];
  return shape;
}

/// `stream` is the free stream's direction.
inline BluntShape blunt_shape(const std::string& name, double aspect,
                              const xdgfit::Point<2>& stream) {
  if (name == "ci1") {
    return {xdgfit::Body::rounded_box({{-0.5, -1}, {2, 1}}, 0.5), {-0.5, 0}, -0.025};
  }
  if (name != "cylinder" && name != "sphere" && name != "ellipse") {
    if (!std::filesystem::exists(name)) {
      throw xdgfit::InputError("--body is " + name +
                               "; give cylinder, sphere, ellipse, ci1 or a file of points");
    }
    return contour_shape(name, stream);
  }
  const double along = name == "ellipse" ? aspect : 1;
  require_positive("--aspect", along);
  return {xdgfit::Body::ellipse({0, 0}, {along, 1}),
          (-1 / std::hypot(stream[0] / along, stream[1])) * stream};
}

/// Width and height of a box with room to spare. Cells ahead of the shock cost next to nothing.
inline xdgfit::Point<2> roomy_box(const BluntShape& shape, double mach, double guessed_standoff) {
  const double standoff =
      std::max(0.6 * shape.half_width * std::exp(std::min(4.67 / (mach * mach), 2.5)),
               guessed_standoff / 1.5);
  const double length = shape.outflow - shape.nose[0];
  return {length + 2 * standoff,
          1.2 * shape.half_width + 3 * standoff + length * std::max(0.3, 1.3 / mach)};
}

}  // namespace example
