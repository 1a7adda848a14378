// The walls inside a box by their arc length, and their division into smooth stretches.
#pragma once

#include <algorithm>
#include <utility>

#include "xdgfit/core/gauss.hpp"
#include "xdgfit/geometry/curves/contour.hpp"
#include "xdgfit/geometry/cutting/grid_walk.hpp"

namespace XDGFIT_DETAIL {

/// A wall from where it enters a box to where it leaves, or all round a body.
class WallRun {
 public:
  WallRun(Curve parts, bool closed) : parts_(std::move(parts)), closed_(closed) {
    for (const Segment& part : parts_) {
      joints_.push_back(joints_.back() + length_to(part, 1));
    }
  }

  [[nodiscard]] double length() const { return joints_.back(); }
  [[nodiscard]] bool closed() const { return closed_; }

  /// The wall as polynomials of its arc length, whose slopes are right to `tolerance`. Each ends
  /// where the wall has a corner or its curvature jumps, and none is long or turns far.
  [[nodiscard]] Curve stretches(double tolerance) const {
    Curve curve;
    for (int first = 0, k = 1; k <= parts_.count(); ++k) {
      if (k == parts_.count() || breaks_at(k, tolerance)) {
        divide(joints_[first], joints_[k], tolerance, curve);
        first = k;
      }
    }
    return curve;
  }

 private:
  static constexpr double most_turn = 0.3;    // of a stretch, in radians
  static constexpr double longest = 1.0 / 6;  // over the run
  static constexpr double shortest = 1e-5;

  static double length_to(const Segment& part, double t) {
    const GaussRule& rule = gauss_rule(n_fit_nodes);
    double sum = 0;
    for (int q = 0; q < rule.n; ++q) {
      sum += t * rule.weight[q] * norm(part.tangent(t * rule.node[q]));
    }
    return sum;
  }

  [[nodiscard]] bool breaks_at(int joint, double tolerance) const {
    constexpr double jump = 0.3;      // of the greater curvature
    constexpr double straight = 0.1;  // a curvature below this over the run's length is none
    const Segment& before = parts_[joint - 1];
    const Segment& after = parts_[joint];
    const Point<2> bends{before.curvature(1), after.curvature(0)};
    return before.support != after.support ||
           std::abs(angle_between(before.tangent(1), after.tangent(0))) > tolerance ||
           std::abs(bends[0] - bends[1]) >
               std::max(jump * std::max(std::abs(bends[0]), std::abs(bends[1])),
                        straight / length());
  }

  [[nodiscard]] CurvePoint place_at(double arc) const {
    const auto k = static_cast<int>(std::upper_bound(joints_.begin() + 1, joints_.end() - 1, arc) -
                                    joints_.begin() - 1);
    if (arc == joints_[k] || arc >= joints_[k + 1]) {
      return {k, arc == joints_[k] ? 0.0 : 1.0};
    }
    return {k, find_root([&](double t) { return joints_[k] + length_to(parts_[k], t) - arc; }, 0,
                         joints_[k] - arc, 1, joints_[k + 1] - arc)};
  }

  [[nodiscard]] Segment stretch(double from, double to) const {
    Point<2> points[n_fit_nodes];
    for (int i = 0; i < n_fit_nodes; ++i) {
      const CurvePoint place = place_at(std::lerp(from, to, fit_nodes[i]));
      points[i] = parts_[place.segment].at(place.t);
    }
    Segment fit =
        interpolating_segment(n_fit_nodes, fit_nodes, points, points[0], points[n_fit_nodes - 1]);
    fit.support = parts_[place_at((from + to) / 2).segment].support;
    return fit;
  }

  // The greatest error of a stretch's slope, and how far it turns. Each part is probed, so that no
  // bump is missed.
  [[nodiscard]] std::pair<double, double> probe(const Segment& fit, double from, double to) const {
    constexpr int n_probes = 16;
    List<double> shares;
    for (int i = 0; i < n_probes; ++i) {
      shares.push_back((i + 0.5) / n_probes);
    }
    for (int k = place_at(from).segment; k < parts_.count() && joints_[k] < to; ++k) {
      const double share = (std::midpoint(joints_[k], joints_[k + 1]) - from) / (to - from);
      shares.push_back(share > 0 && share < 1 ? share : 0.5);
    }
    double error = 0;
    for (const double share : shares) {
      const CurvePoint place = place_at(std::lerp(from, to, share));
      error = std::max(error, std::abs(angle_between(fit.tangent(share),
                                                     parts_[place.segment].tangent(place.t))));
    }
    double turn = 0;
    for (int i = 0; i < n_probes; ++i) {
      turn += std::abs(
          angle_between(fit.tangent(1.0 * i / n_probes), fit.tangent((i + 1.0) / n_probes)));
    }
    return {error, turn};
  }

  void divide(double from, double to, double tolerance, Curve& curve) const {
    const Segment fit = stretch(from, to);
    const auto [error, turn] = probe(fit, from, to);
    const double share = (to - from) / length();
    if (share < shortest || (error <= tolerance && turn <= most_turn && share <= longest)) {
      curve.push_back(fit);
      return;
    }
    // The wall is least smooth at its joints.
    double middle = (from + to) / 2;
    const double joint =
        std::ranges::min(joints_, {}, [&](double x) { return std::abs(x - middle); });
    middle = error > tolerance && std::abs(joint - middle) < (to - from) / 5 ? joint : middle;
    divide(from, middle, tolerance, curve);
    divide(middle, to, tolerance, curve);
  }

  Curve parts_;
  bool closed_;
  List<double> joints_{0};  // the arc length where each part begins, and at the end
};

/// An open run ends exactly on the box's sides. So does one round a body whose edge touches a side.
inline List<WallRun> runs_in(const Curve& outline, const Box<2>& box) {
  const double least = 1e-10 * diagonal(box);  // a shorter part is round-off
  const Grid<2> one_cell{{box.lower[0], box.upper[0], 1}, {box.lower[1], box.upper[1], 1}};
  Curve inside;
  walk_grid(one_cell, outline, [&](const CellArc& arc, int) {
    if (!(arc.from == arc.to)) {
      inside.push_back(part_of(outline[arc.segment], arc));
    }
  });
  List<WallRun> runs;
  for (Curve chain : chains_of(inside)) {
    const std::array ends{chain.front().begin(), chain.back().end};
    std::erase_if(chain,
                  [&](const Segment& part) { return norm(part.end - part.begin()) < least; });
    if (chain.empty()) {
      continue;
    }
    chain.front().coefficient[0] = ends[0];
    chain.back().end = ends[1];
    const auto edge = std::ranges::find_if(chain, [&](const Segment& part) {
      const BoxSide side = nearest_side(box, part.begin());
      return ends[0] == ends[1] && side.depth(box, part.begin()) < least &&
             std::abs(unit(part.tangent(0))[side.axis]) > corner_turn;
    });
    const bool closed = ends[0] == ends[1] && edge == chain.end();
    std::rotate(chain.begin(), edge, chain.end());
    for (Point<2>* end : {&chain.front().coefficient[0], &chain.back().end}) {
      if (const BoxSide side = nearest_side(box, *end); !closed) {
        (*end)[side.axis] = side.coordinate(box);
      }
    }
    runs.emplace_back(std::move(chain), closed);
  }
  return runs;
}

}  // namespace XDGFIT_DETAIL
