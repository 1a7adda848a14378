// The bodies of blunt_body.
#pragma once

#include <algorithm>

#include "support/results.hpp"

namespace example {

struct BluntShape {
  xdgfit::Body body;
  std::vector<xdgfit::Point<2>> nose;  // points around it, which place a guess
};

inline std::vector<xdgfit::Point<2>> ellipse_points(const xdgfit::Point<2>& semi_axes) {
  std::vector<xdgfit::Point<2>> points;
  for (int angle = 0; angle < 360; angle += 5) {
    points.emplace_back(semi_axes[0] * std::cos(angle * degree),
                        semi_axes[1] * std::sin(angle * degree));
  }
  return points;
}

inline BluntShape contour_shape(const std::string& file) {
  BluntShape shape{xdgfit::read_body(file), {}};
  for (const std::vector<xdgfit::Point<2>>& points : xdgfit::read_contours(file)) {
    shape.nose.insert(shape.nose.end(), points.begin(), points.end());
  }
  return shape;
}

/// `angle` is in degrees.
inline BluntShape blunt_shape(const std::string& name, double aspect, double angle, double length) {
  if (name == "ci1") {
    return {xdgfit::Body::rounded_box({{-0.5, -1}, {2, 1}}, 0.5), ellipse_points({0.5, 1})};
  }
  if (name == "sphere-cone") {
    return {xdgfit::Body::sphere_cone({-1, 0}, 1, angle * degree, length), ellipse_points({1, 1})};
  }
  if (name == "capsule") {  // with the proportions of Apollo's heat shield
    return {xdgfit::Body::capsule({-1, 0}, 2.4, 0, 1, 0.1), ellipse_points({1, 1})};
  }
  if (name != "cylinder" && name != "sphere" && name != "ellipse") {
    if (!std::filesystem::exists(name)) {
      throw xdgfit::InputError(
          "--body is " + name +
          "; give cylinder, sphere, ellipse, sphere-cone, capsule, ci1 or a file of points");
    }
    return contour_shape(name);
  }
  const double along = name == "ellipse" ? aspect : 1;
  require_positive("--aspect", along);
  return {xdgfit::Body::ellipse({0, 0}, {along, 1}), ellipse_points({along, 1})};
}

/// A parabola ahead of the shape, once that is pitched by `incidence` radians.
inline xdgfit::FrontGuess<2> parabola_ahead(BluntShape shape, double incidence, double standoff) {
  for (xdgfit::Point<2>& x : shape.nose) {
    x = {x[0] * std::cos(incidence) + x[1] * std::sin(incidence),
         x[1] * std::cos(incidence) - x[0] * std::sin(incidence)};
  }
  const double front = std::ranges::min(shape.nose, {}, [](const auto& x) { return x[0]; })[0];
  const auto [low, high] = std::ranges::minmax(shape.nose, {}, [](const auto& x) { return x[1]; });
  return [=, middle = (low[1] + high[1]) / 2, width = high[1] - low[1]](const xdgfit::Point<2>& x) {
    return x[0] - front + standoff - std::pow(x[1] - middle, 2) / (1.5 * width + 4 * standoff);
  };
}

}  // namespace example
