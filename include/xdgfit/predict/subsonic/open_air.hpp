// The box and the outline of a body in a subsonic stream along +x.
//
// The cells grow with the distance r. Residuals and pseudo-time steps are scaled by r, and the
// estimate weights an area by 1 / r^3, or the far field would be all of them. The lift's error
// falls only as the power 0.6 of the cells at the trailing edge, so those are made small at once.
#pragma once

#include <cmath>
#include <optional>

#include "xdgfit/predict/tunnel.hpp"

namespace XDGFIT_DETAIL {

/// A closed outline, with a pointed fairing behind a base between two corners. It stands for the
/// dead air there, which has no steady inviscid flow.
inline Curve with_fairing(Curve parts, bool axisymmetric) {
  constexpr double steep = 0.8;  // the slope from which a wall that faces downstream is a base
  constexpr double longest = 4;  // over the base's height
  const auto falls = [&](const Segment& part) {
    const Point<2> chord = part.end - part.begin();
    return -chord[1] > steep * std::abs(chord[0]);
  };
  std::ranges::rotate(parts, std::ranges::min_element(
                                 parts, {}, [](const Segment& part) { return part.begin()[0]; }));
  const auto rear = std::ranges::max_element(parts, {}, [&](const Segment& part) {
    return std::pair(std::max(part.begin()[0], part.end[0]), falls(part));
  });
  auto first = rear;
  auto end = rear + 1;
  for (; first != parts.begin() && falls(*(first - 1)); --first) {
  }
  for (; end != parts.end() && falls(*end); ++end) {
  }
  if (!falls(*rear) || first == parts.begin() || end == parts.end() ||
      angle_between(first->tangent(0), (first - 1)->tangent(1)) < corner_turn ||
      angle_between(end->tangent(0), (end - 1)->tangent(1)) < corner_turn) {
    return parts;
  }
  std::array corners{first->begin(), end->begin()};
  std::array ways{unit((first - 1)->tangent(1)), -unit(end->tangent(0))};
  const bool on_axis = axisymmetric && std::abs(corners[1][1]) < 1e-9 * corners[0][1];
  if (on_axis) {  // the outline is the upper half
    corners[1] = {corners[0][0], -corners[0][1]};
    ways[1] = {ways[0][0], -ways[0][1]};
  }
  const Point<2> along = unit(ways[0] + ways[1]);
  const double height = cross(along, corners[0] - corners[1]);
  const double closing = cross(along, ways[1] - ways[0]) / dot(along, ways[0]);
  const double length = height / std::max(closing, 1 / longest);
  const Point<2> tip = 0.5 * (corners[0] + corners[1]) + length * along;
  const auto side = [&](std::size_t k) {
    const Point<2> slope = norm(tip - corners.at(k)) * ways.at(k);
    return Curve{{2, {corners.at(k), slope, tip - corners.at(k) - slope}, tip, true}};
  };
  Curve fairing = side(0);
  extend(fairing, on_axis ? Curve{straight_segment(tip, end->begin())} : reversed(side(1)));
  parts.insert(parts.erase(first, end), fairing.begin(), fairing.end());
  return parts;
}

/// The box is so large that the lift does not feel it, since a vortex fades only as 1 / r. Its
/// lines cross at the trailing edge, so that each halving of the cells towards that costs only a
/// dozen of them. They are powers of two apart, so that the smallest cells have exact corners.
inline Tunnel open_air(const Curve& parts, bool axisymmetric, bool whole) {
  constexpr double root = 65536;  // a cell, over the body's size; the box has four each way
  Curve outline;
  const List<Curve> chains = chains_of(parts);
  for (const Curve& chain : chains) {
    require(chain.front().begin() == chain.back().end, "the outline is open at ",
            chain.front().begin(), "; in a subsonic stream the extent must hold the whole body");
    extend(outline, with_fairing(chain, axisymmetric));
  }
  const Box<2> bounds = bounds_of(parts);
  const std::optional<double> axis = axis_of(parts, axisymmetric, !whole && chains.count() == 1);
  const double size = std::exp2(std::round(std::log2(longest_side(bounds))));
  const Point<2> edge =
      std::ranges::max(outline, {}, [](const Segment& part) { return part.end[0]; }).end;
  const auto lines = [&](int d) {
    const double digit = 4 * root * size * std::numeric_limits<double>::epsilon();
    const double middle = digit * std::round(edge[d] / digit);
    return d == 1 && axis ? Axis(*axis, *axis + 2 * root * size, 2)
                          : Axis(middle - 2 * root * size, middle + 2 * root * size, 4);
  };
  return {std::move(outline), {lines(0), lines(1)}, axis.has_value()};
}

}  // namespace XDGFIT_DETAIL
