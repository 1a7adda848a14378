// The thin cells along the walls. They are split along the wall and across it, each by itself.
//
// They are elements like any other, with an affine frame and one patch, so no kernel knows of them.
#pragma once

#include <map>
#include <optional>
#include <set>
#include <utility>

#include "xdgfit/geometry/cells/refinement.hpp"
#include "xdgfit/geometry/collar/station.hpp"

namespace XDGFIT_DETAIL {

/// One layer of one station.
struct CollarCell {
  int station = none;
  int layer = 0;
  explicit operator bool() const { return station != none; }
  friend auto operator<=>(const CollarCell&, const CollarCell&) = default;
};

/// A sharp edge of a wall, with the length of a station that is pinched there.
struct SharpEdge {
  Point<2> x;
  double length;
};

/// The stations of all walls in the domain, in order along them. Neighbours share their rung.
class Collar {
 public:
  Collar() = default;
  explicit Collar(List<Station> stations) : stations_(std::move(stations)) {
    std::map<std::pair<double, double>, int> starting;
    for (int k = 0; k < count(); ++k) {
      starting[{stations_[k].foot(0)[0], stations_[k].foot(0)[1]}] = k;
      first_.push_back(first_.back() + stations_[k].n_layers());
      bounds_.push_back(bounds_around(stations_[k]));
      if (const Station& own = stations_[k]; own.pinched()) {
        edges_.push_back({own.foot(own.pinched(0) ? 0 : 1), own.length()});
      }
    }
    links_.assign(count(), {none, none});
    for (int k = 0; k < count(); ++k) {
      const Point<2>& end = stations_[k].foot(1);
      if (const auto next = starting.find({end[0], end[1]});
          next != starting.end() && stations_[next->second].head(0) == stations_[k].head(1)) {
        links_[k].second = next->second;
        links_[next->second].first = k;
      }
      for (const int i : {0, 1}) {
        if (stations_[k].pinched(i) || (i == 1 && bulge(k, 1) > corner_turn)) {
          singular_.push_back(stations_[k].foot(i));
        }
      }
    }
  }

  [[nodiscard]] bool empty() const { return stations_.empty(); }
  [[nodiscard]] int count() const { return stations_.count(); }
  [[nodiscard]] const List<Station>& stations() const { return stations_; }
  [[nodiscard]] const Station& operator[](int k) const { return stations_[k]; }

  [[nodiscard]] const List<SharpEdge>& edges() const { return edges_; }

  /// The sharp edges and the shoulders, where a gas that sticks to the wall has no smooth flow.
  [[nodiscard]] const List<Point<2>>& singular_points() const { return singular_; }

  /// The station beyond the end k of another; `none` at a side of the domain.
  [[nodiscard]] int neighbour(int station, int k) const {
    return k == 0 ? links_[station].first : links_[station].second;
  }

  /// The angle by which the wall turns at the end k of a station; positive if it is convex.
  [[nodiscard]] double bulge(int station, int k) const {
    const int other = neighbour(station, k);
    return other == none ? 0
                         : angle_between(stations_[k == 0 ? station : other].wall.tangent(0),
                                         stations_[k == 0 ? other : station].wall.tangent(1));
  }

  [[nodiscard]] int n_cells() const { return first_.back(); }

  /// Cells are numbered station by station, from the wall outwards.
  [[nodiscard]] int index_of(const CollarCell& cell) const {
    return first_[cell.station] + cell.layer;
  }

  /// What the cells outside the collar take for the body.
  [[nodiscard]] Curve rim() const {
    Curve curve;
    for (const Station& station : stations_) {
      curve.push_back(station.rim);
    }
    return curve;
  }

  /// The cell that holds x, if any. The wall belongs to it, and so does a little of the body.
  [[nodiscard]] CollarCell cell_at(const Point<2>& x) const {
    constexpr double slack = 1e-8;
    constexpr double depth = 0.05;
    CollarCell best;
    double least = depth;
    for (int k = 0; k < count() && least > 0; ++k) {
      if (!contains(bounds_[k], x)) {
        continue;
      }
      const Station& station = stations_[k];
      const Point<2> place = StationChart(station)(x).place;
      const bool found = norm(station.at(place) - x) <= slack * station.length();
      if (found && std::abs(place[0] - 0.5) <= 0.5 + slack && place[1] <= 1 && -place[1] < least) {
        best = {k, station.layer_at(place[1])};
        least = -place[1];
      }
    }
    return best;
  }

  /// The collar with some cells halved across the wall, and some stations along it. A pinched cell
  /// is halved along it.
  [[nodiscard]] Collar split(const std::set<CollarCell>& cells, const std::set<int>& whole) const {
    List<Station> finer;
    for (int k = 0; k < count(); ++k) {
      Station station = stations_[k];
      const double least = least_relative_cell * norm(station.foot(0));
      for (int j = station.n_layers() - 1; j >= 0; --j) {
        if (const Box<2> cell = station.cell(j); cells.contains({k, j}) && !station.pinched() &&
                                                 measure(cell) * station.thickness() > least) {
          station.layers.insert(station.layers.begin() + j + 1, centre(cell)[1]);
        }
      }
      if ((whole.contains(k) || (station.pinched() && cells.contains({k, 0}))) &&
          station.length() > least) {
        finer.insert(finer.end(), {station.part(0, 2), station.part(1, 2)});
      } else {
        finer.push_back(std::move(station));
      }
    }
    return Collar(std::move(finer));
  }

  /// The collar with each cell divided into so many parts each way.
  [[nodiscard]] Collar divided(int n_parts) const {
    List<Station> finer;
    for (int i = 0; i < count() * n_parts; ++i) {
      const Station& whole = stations_[i / n_parts];
      Station& station = finer.emplace_back(whole.part(i % n_parts, n_parts));
      if (!station.pinched()) {
        station.layers = {0};
        for (int j = 0; j < whole.n_layers() * n_parts; ++j) {
          station.layers.push_back(std::lerp(whole.layers[j / n_parts],
                                             whole.layers[j / n_parts + 1],
                                             (j % n_parts + 1.0) / n_parts));
        }
      }
    }
    return Collar(std::move(finer));
  }

 private:
  static Box<2> bounds_around(const Station& station) {
    constexpr int n_probes = 4;
    Box<2> box{station.foot(0), station.foot(0)};
    for (int i = 0; i < 2 * (n_probes + 1); ++i) {
      const Point<2> x = station.at({1.0 * (i % (n_probes + 1)) / n_probes, i > n_probes ? 1 : 0});
      box = {{std::min(box.lower[0], x[0]), std::min(box.lower[1], x[1])},
             {std::max(box.upper[0], x[0]), std::max(box.upper[1], x[1])}};
    }
    return widened(box, 0.02 * diagonal(box));  // for the bulge between the probes
  }

  List<Station> stations_;
  List<int> first_{0};  // cell of each station
  List<std::pair<int, int>> links_;
  List<Box<2>> bounds_;
  List<SharpEdge> edges_;
  List<Point<2>> singular_;
};

}  // namespace XDGFIT_DETAIL
