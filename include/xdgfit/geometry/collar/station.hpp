// One column of a collar: the strip between a stretch of wall and its rim, in layers.
#pragma once

#include <algorithm>
#include <utility>

#include "xdgfit/geometry/curves/curve.hpp"
#include "xdgfit/geometry/grid.hpp"

namespace XDGFIT_DETAIL {

/// Its wall coordinates (s, n) run from 0 to 1. The straight rung at s leads from the wall's point
/// to the rim's, and n is the share of that way.
struct Station {
  Segment wall;  // with the fluid on its left
  Segment rim;
  List<double> layers{0, 1};  // the n of their faces, ascending
  int mirror = none;  // the end, if any, where the wall goes on smoothly as its mirror image

  [[nodiscard]] int n_layers() const { return layers.count() - 1; }

  /// A layer in wall coordinates.
  [[nodiscard]] Box<2> cell(int layer) const {
    return {{0, layers[layer]}, {1, layers[layer + 1]}};
  }

  /// The layer that holds n, or the nearest one.
  [[nodiscard]] int layer_at(double n) const {
    return static_cast<int>(std::upper_bound(layers.begin() + 1, layers.end() - 1, n) -
                            layers.begin() - 1);
  }

  /// The wall's point, or the rim's, at the end k.
  [[nodiscard]] const Point<2>& foot(int k) const { return k == 0 ? wall.begin() : wall.end; }
  [[nodiscard]] const Point<2>& head(int k) const { return k == 0 ? rim.begin() : rim.end; }

  /// Whether wall and rim meet at that end, as they do at a sharp tip.
  [[nodiscard]] bool pinched(int k) const { return foot(k) == head(k); }

  /// Such a station has one layer. Between thin wedges nothing would hold the pressure.
  [[nodiscard]] bool pinched() const { return pinched(0) || pinched(1); }

  [[nodiscard]] double length() const { return norm(wall.tangent(0.5)); }
  [[nodiscard]] double thickness(double s = 0.5) const { return norm(rim.at(s) - wall.at(s)); }

  /// The curve of one n.
  [[nodiscard]] Segment line(double n) const {
    return n == 0 || n == 1 ? (n == 0 ? wall : rim) : combined(1, n);
  }

  /// The rungs, as a curve of vectors.
  [[nodiscard]] Segment rungs() const { return combined(0, 1); }

  [[nodiscard]] Point<2> at(const Point<2>& place) const {
    const Point<2> x = wall.at(place[0]);
    return x + place[1] * (rim.at(place[0]) - x);
  }

  /// Halves the layer at the wall until it is no thicker than `thinnest`.
  void halve_down_to(double thinnest) {
    constexpr int most_layers = 24;
    while (layers[1] * thickness() > thinnest && n_layers() < most_layers && !pinched()) {
      layers.insert(layers.begin() + 1, layers[1] / 2);
    }
  }

  /// Part k of so many of equal length.
  [[nodiscard]] Station part(int k, int n_parts) const {
    const double from = 1.0 * k / n_parts;
    const double to = (k + 1.0) / n_parts;
    const auto of = [&](const Segment& whole) {
      return part_of(whole, {none, from, to, whole.at(from), whole.at(to)});
    };
    return {of(wall), of(rim), layers,
            k == mirror * (n_parts - 1) && mirror != none ? mirror : none};
  }

 private:
  [[nodiscard]] Segment combined(double of_wall, double of_rung) const {
    Segment sum{.degree = std::max(wall.degree, rim.degree), .coefficient = {}, .end = {}};
    for (int k = 0; k <= sum.degree; ++k) {
      sum.coefficient[k] =
          of_wall * wall.coefficient[k] + of_rung * (rim.coefficient[k] - wall.coefficient[k]);
    }
    sum.end = of_wall * wall.end + of_rung * (rim.end - wall.end);
    return sum;
  }
};

/// The wall coordinates of a point, and their gradients.
struct WallCoordinates {
  Point<2> place;
  Point<2> gradient[2];
};

/// The way back from the plane to a station's coordinates. It holds a little beyond the station.
class StationChart {
 public:
  explicit StationChart(const Station& station)
      : wall_(station.wall),
        rungs_(station.rungs()),
        least_(station.pinched(0) ? off_tip : -beyond),
        most_(1 - (station.pinched(1) ? off_tip : -beyond)) {}

  /// Newton's method finds the rung that points at x.
  [[nodiscard]] WallCoordinates operator()(const Point<2>& x) const {
    constexpr int most_steps = 30;
    constexpr double last_step = 1e-8;  // the one after it would be round-off
    const Point<2> chord = wall_.end - wall_.begin();
    const Point<2> middle = rungs_.at(0.5);
    double s = std::clamp(cross(x - wall_.begin(), middle) / cross(chord, middle), least_, most_);
    for (int k = 0; k < most_steps; ++k) {
      const auto [foot, along] = wall_.with_tangent(s);
      const auto [rung, spread] = rungs_.with_tangent(s);
      const double n = dot(x - foot, rung) / dot(rung, rung);
      const double step = cross(x - foot, rung) / cross(along + n * spread, rung);
      const double before = std::exchange(s, std::clamp(s + step, least_, most_));
      if (!(std::abs(s - before) > last_step)) {
        break;
      }
    }
    const auto [foot, along] = wall_.with_tangent(s);
    const auto [rung, spread] = rungs_.with_tangent(s);
    const double n = dot(x - foot, rung) / dot(rung, rung);
    const Point<2> line = along + n * spread;
    const double inverse = 1 / cross(line, rung);
    return {{s, n}, {inverse * right_of(rung), -inverse * right_of(line)}};
  }

 private:
  static constexpr double off_tip = 1e-9;  // n has no value at the tip itself
  static constexpr double beyond = 0.25;

  Segment wall_;
  Segment rungs_;
  double least_;
  double most_;
};

}  // namespace XDGFIT_DETAIL
