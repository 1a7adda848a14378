// Lays a collar of one layer along the walls, as thick as their surroundings allow.
//
// Each wall is fitted by polynomials of its arc length, and straight rungs lead from it to the rim.
// At a corner a rung halves the angle, and at a side of the box it lies on that. The collar thins
// until fronts and other walls are clear of it, and at a sharp tip it is pinched to a point.
#pragma once

#include <array>
#include <utility>

#include "xdgfit/core/status.hpp"
#include "xdgfit/geometry/collar/collar.hpp"
#include "xdgfit/geometry/collar/wall_run.hpp"

namespace XDGFIT_DETAIL {

/// What a collar must keep clear of.
struct Surroundings {
  Box<2> box;
  Curve body;
  Curve fronts{};
  List<Point<2>> tips{};         // where a front hangs on the wall
  std::array<bool, 4> inflow{};  // of each side; a wall that begins there has a leading edge
  std::array<bool, 4> symmetry{};
  /// The way to a front or another wall is this many rungs at least. The cells between need room,
  /// and so does a front that the boundary layer displaces.
  double clearance = 2.4;
};

/// The collar of one run.
class CollarLayer {
  // Over the run's length. A thicker collar would only need more layers.
  static constexpr double thickest = 0.15;
  // The most that the thickness changes with the way along the wall.
  static constexpr double steepest = 0.3;
  // A rung leans by at most this from the wall's normal. Where it would have to lean further, as at
  // a sharp tip, the collar is pinched.
  static constexpr double most_lean = 1.25;
  static constexpr double square = 1e-3;    // the angle within which a wall stands square on a side
  static constexpr double thinning = 0.85;  // in each round, where a station does not fit
  static constexpr int most_rounds = 100;

 public:
  CollarLayer(const WallRun& run, const Surroundings& around, double tolerance)
      : around_(around), walls_(run.stretches(tolerance)), closed_(run.closed()) {
    for (int i = 0; i < walls_.count() + (closed_ ? 0 : 1); ++i) {
      nodes_.push_back(node_at(i, thickest * run.length()));
    }
  }

  /// Fails if no thickness fits.
  [[nodiscard]] List<Station> stations() && {
    for (int round = 0;; ++round) {
      level();
      List<Station> laid;
      std::set<int> crowded;
      for (int k = 0; k < walls_.count(); ++k) {
        note_crowding(laid.emplace_back(station(k)), k, crowded);
      }
      if (crowded.empty()) {
        return laid;
      }
      if (round == most_rounds) {
        fail(Status::unresolved, "the wall near ", nodes_[*crowded.begin()].x,
             " leaves no room for its layers; keep it clear of shocks and of other walls");
      }
      for (const int i : crowded) {
        nodes_[i].thickness *= thinning;
      }
    }
  }

 private:
  struct Node {
    Point<2> x;
    Point<2> rung;  // for a unit of thickness
    double thickness;
    bool mirrors = false;
  };

  [[nodiscard]] int node_of(int station, int k) const { return (station + k) % nodes_.count(); }

  // At a corner the rung halves the angle, and at a side of the box it lies on that.
  [[nodiscard]] Node node_at(int i, double thickness) const {
    const bool first = !closed_ && i == 0;
    const bool last = i == walls_.count();
    const Segment& before = walls_[(i + walls_.count() - 1) % walls_.count()];
    const Point<2> x = last ? before.end : walls_[i].begin();
    const Point<2> normal = last ? -before.normal(1) : -walls_[i].normal(0);
    Point<2> way = normal - before.normal(1);
    bool pinched = std::ranges::any_of(around_.tips, [&](const Point<2>& tip) {
      return norm(tip - x) < 1e-8 * diagonal(around_.box);
    });
    bool mirrors = false;
    if (first || last) {
      const BoxSide side = nearest_side(around_.box, x);
      way = axis_vector<2>(side.along(), normal[side.along()]);
      mirrors = around_.symmetry.at(static_cast<std::size_t>(side.index())) &&
                std::abs(normal[side.axis]) < square;
      pinched = pinched || around_.inflow.at(static_cast<std::size_t>(side.index()));
    }
    const double cosine = norm(way) > 0 ? dot(unit(way), normal) : 0;
    if (pinched || cosine < std::cos(most_lean)) {
      return {x, normal, 0};
    }
    return {x, (1 / cosine) * unit(way), thickness, mirrors};
  }

  void level() {
    for (int k = 0; k < 4 * walls_.count(); ++k) {  // twice each way, for a closed run
      const bool forward = k < 2 * walls_.count();
      const int station = forward ? k % walls_.count() : walls_.count() - 1 - k % walls_.count();
      double& to = nodes_[node_of(station, forward ? 1 : 0)].thickness;
      to = std::min(to, nodes_[node_of(station, forward ? 0 : 1)].thickness +
                            steepest * norm(walls_[station].tangent(0.5)));
    }
  }

  // The rungs change evenly in a frame that turns evenly with the wall.
  [[nodiscard]] Station station(int k) const {
    const Segment& wall = walls_[k];
    const auto turned = [](const Point<2>& v, double angle) {
      return std::cos(angle) * v - std::sin(angle) * right_of(v);
    };
    const double turn = angle_between(wall.tangent(0), wall.tangent(1));
    const Node& from = nodes_[node_of(k, 0)];
    const Node& to = nodes_[node_of(k, 1)];
    const std::array rungs{from.thickness * from.rung, to.thickness * to.rung};
    Point<2> points[n_fit_nodes];
    for (int i = 0; i < n_fit_nodes; ++i) {
      const double s = fit_nodes[i];
      points[i] = wall.at(s) + turned((1 - s) * rungs[0] + s * turned(rungs[1], -turn), s * turn);
    }
    return {
        wall,
        interpolating_segment(n_fit_nodes, fit_nodes, points, from.x + rungs[0], to.x + rungs[1]),
        {0, 1},
        from.mirrors ? 0 : (to.mirrors ? 1 : none)};
  }

  [[nodiscard]] bool has_room(const Station& station, double s) const {
    constexpr double least_width = 0.4;  // of the rim over the wall: rungs must not converge
    constexpr double off_wall = 0.01;    // in stations; a ray from the wall itself would hit that
    constexpr double off_side = 1.3;
    const Point<2> foot = station.wall.at(s);
    const Point<2> rung = station.rim.at(s) - foot;
    if (norm(rung) == 0) {
      return true;
    }
    const auto is_clear = [&](const Curve& curve, double skipped) {
      return skipped +
                 first_hit(curve, foot + skipped * unit(rung), unit(rung)).value_or(HUGE_VAL) >
             around_.clearance * norm(rung);
    };
    return cross(station.rim.tangent(s), rung) >
               least_width * cross(station.wall.tangent(s), rung) &&
           contains(around_.box, foot + off_side * rung, 1e-12 * diagonal(around_.box)) &&
           is_clear(around_.fronts, 0) && is_clear(around_.body, off_wall * station.length());
  }

  void note_crowding(const Station& station, int k, std::set<int>& crowded) const {
    for (const double s : {0.0, 0.03, 0.25, 0.5, 0.75, 0.97, 1.0}) {
      if (has_room(station, s)) {
        continue;
      }
      // The node that has more part in this rung gives way.
      const auto part = [&](int end) {
        return (end == 0 ? 1 - s : s) * nodes_[node_of(k, end)].thickness;
      };
      const bool skewed = s == 0 || s == 1;
      crowded.insert(node_of(k, part(0) > part(1) ? 0 : 1));
      if (skewed && cross(station.rim.tangent(s), station.rungs().at(s)) <= 0) {
        crowded.insert(node_of(k, s == 0 ? 1 : 0));
      }
    }
  }

  const Surroundings& around_;
  Curve walls_;
  bool closed_;
  List<Node> nodes_;  // where the stations meet
};

/// Halves the stations that are much longer than a neighbour, until there is none.
inline Collar graded(Collar collar) {
  constexpr double most_ratio = 3;
  while (true) {
    std::set<int> long_ones;
    for (int k = 0; k < 2 * collar.count(); ++k) {
      if (const int other = collar.neighbour(k / 2, k % 2);
          other != none && collar[k / 2].length() > most_ratio * collar[other].length()) {
        long_ones.insert(k / 2);
      }
    }
    const int before = collar.count();
    collar = collar.split({}, long_ones);
    if (collar.count() == before) {
      return collar;
    }
  }
}

/// `tolerance` bounds the error of the wall's slope.
inline Collar lay_collar(const Surroundings& around, double tolerance) {
  List<Station> stations;
  for (const WallRun& run : runs_in(around.body, around.box)) {
    const List<Station> own = CollarLayer(run, around, tolerance).stations();
    stations.insert(stations.end(), own.begin(), own.end());
  }
  return graded(Collar(std::move(stations)));
}

}  // namespace XDGFIT_DETAIL
