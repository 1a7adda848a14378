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

/// The second column may be called y or r.
inline std::vector<std::vector<double>> outline_columns(const std::string& file) {
  try {
    return xdgfit::read_columns(file, {"x", "y"});
  } catch (const xdgfit::InputError& without_y) {
    try {
      return xdgfit::read_columns(file, {"x", "r"});
    } catch (const xdgfit::InputError&) {
      throw xdgfit::InputError(without_y.what());
    }
  }
}

inline BluntShape contour_shape(const std::string& file) {
  const auto columns = outline_columns(file);
  std::vector<xdgfit::Point<2>> points;
  points.reserve(2 * columns[0].size());
  for (std::size_t i = 0; i < columns[0].size(); ++i) {
    points.emplace_back(columns[0][i], columns[1][i]);
  }
  const auto [low, high] = std::ranges::minmax(columns[1]);
  if (std::abs(low) > 1e-9 * high) {
    return {xdgfit::Body::contour(points), points};
  }
  const xdgfit::Body body = xdgfit::Body::half_profile(points);
  for (std::size_t i = 0; i < columns[0].size(); ++i) {
    points.emplace_back(columns[0][i], -columns[1][i]);
  }
  return {body, points};
}

/// `angle` is in degrees.
inline BluntShape blunt_shape(const std::string& name, double aspect, double angle, double length) {
  if (name == "ci1") {
    return {xdgfit::Body::rounded_box({{-0.5, -1}, {2, 1}}, 0.5), ellipse_points({0.5, 1})};
  }
  if (name == "sphere-cone") {
    return {xdgfit::Body::sphere_cone({-1, 0}, 1, angle * degree, length), ellipse_points({1, 1})};
  }
  if (name != "cylinder" && name != "sphere" && name != "ellipse") {
    if (!std::filesystem::exists(name)) {
      throw xdgfit::InputError(
          "--body is " + name +
          "; give cylinder, sphere, ellipse, sphere-cone, ci1 or a file of points");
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
