// Walks curves through a 2D grid: which arcs lie in which cell, and on which side of each curve
// every part of a grid line is.
//
// Sides follow from counting crossings, never from evaluating a level set. Tangents, vertices
// and curves that run along a grid line therefore need no tolerance.
#pragma once

#include <algorithm>
#include <span>

#include "xdgfit/core/buckets.hpp"
#include "xdgfit/geometry/curves/curve.hpp"

namespace xdgfit::detail {

/// An arc inside one cell, with the normals of the grid lines that it starts and ends on.
struct CellArc : Arc {
  int enters = none;
  int leaves = none;
};

struct EdgeCrossing {
  double at = 0;  // along the edge
  int curve = 0;
  int change = 0;  // of that curve's winding number
  CurvePoint place;
};

/// The winding numbers of the front (0) and the body (1). The higher value is the positive side.
struct Windings {
  int of[2] = {0, 0};
};

class GridWalk {
 public:
  /// The first `n_front` segments are the front's, the rest the body's.
  GridWalk(const Grid<2>& grid, const Curve& segments, int n_front)
      : grid_(grid), nx_(grid.axis(0).n_cells()), ny_(grid.axis(1).n_cells()), n_front_(n_front) {
    for (int i = 0; i < segments.count(); ++i) {
      split_monotone(segments[i], i, [&](const Arc& arc) { walk(arc, segments[i]); });
    }
    arcs_.close(nx_ * ny_);
    crossings_.close(2 * (nx_ + 1) * (ny_ + 1));
    count_windings();
  }

  [[nodiscard]] std::span<const CellArc> arcs(int cell) const { return arcs_[cell]; }
  [[nodiscard]] int curve_of(int segment) const { return segment < n_front_ ? 0 : 1; }

  /// How many values a curve's winding number takes on the grid lines: 2 if it divides the domain.
  [[nodiscard]] int n_sides(int curve) const { return highest_.of[curve] - lowest_.of[curve] + 1; }

  /// Calls emit(from, to, sides, crossing at from, crossing at to) for each part of the edge that
  /// starts at vertex (i, j) and has the normal `axis`. A missing crossing is null.
  template <std::invocable<double, double, Windings, const EdgeCrossing*, const EdgeCrossing*> Emit>
  void for_each_part(int i, int j, int axis, const Emit& emit) const {
    const Axis& along = grid_.axis(1 - axis);
    const int k = axis == 0 ? j : i;
    const double least = 1e-13 * (along[k + 1] - along[k]);
    Windings sides = windings_[vertex(i, j)];
    const EdgeCrossing* previous = nullptr;
    double from = along[k];
    for (const EdgeCrossing& crossing : crossings_[2 * vertex(i, j) + axis]) {
      if (crossing.at - from > least) {
        emit(from, crossing.at, sides, previous, &crossing);
      }
      sides.of[crossing.curve] += crossing.change;
      from = crossing.at;
      previous = &crossing;
    }
    if (along[k + 1] - from > least) {
      emit(from, along[k + 1], sides, previous, nullptr);
    }
  }

  /// The sides, 0 or 1, on the bottom edge of a cell at x.
  [[nodiscard]] Windings sides_at_bottom(int cell, double x) const {
    const int v = vertex(cell % nx_, cell / nx_);
    Windings sides = windings_[v];
    for (const EdgeCrossing& crossing : crossings_[2 * v + 1]) {
      sides.of[crossing.curve] += crossing.at <= x ? crossing.change : 0;
    }
    return sides;
  }

 private:
  [[nodiscard]] int vertex(int i, int j) const { return i + j * (nx_ + 1); }

  // A point on an inner grid line counts to the cell above it, one on the boundary as outside.
  [[nodiscard]] int index_at(int d, double x) const {
    const Axis& axis = grid_.axis(d);
    if (x >= axis[axis.n_cells()]) {
      return axis.n_cells();
    }
    return x <= axis[0] ? -1 : axis.cell_at(x);
  }

  void walk(const Arc& whole, const Segment& segment) {
    int at[2] = {index_at(0, whole.from[0]), index_at(1, whole.from[1])};
    const int goal[2] = {index_at(0, whole.to[0]), index_at(1, whole.to[1])};
    CellArc arc{whole};
    while (at[0] != goal[0] || at[1] != goal[1]) {
      const CellArc rest = arc;
      const auto line = [&](int d) { return at[d] + (goal[d] > at[d] ? 1 : 0); };
      const auto hit = [&](int d) {
        return at[d] == goal[d] ? 2.0 : rest.parameter_at(segment, d, grid_.axis(d)[line(d)]);
      };
      const double t[2] = {hit(0), hit(1)};
      const int d = t[1] < t[0] ? 1 : 0;
      const int other = 1 - d;
      const Axis& along = grid_.axis(other);
      const bool on_edge = at[other] >= 0 && at[other] < along.n_cells();
      const int step = goal[d] > at[d] ? 1 : -1;
      arc.t1 = t[d];
      arc.leaves = d;
      arc.to = segment.at(t[d]);
      arc.to[d] = grid_.axis(d)[line(d)];
      if (on_edge) {
        arc.to[other] = std::clamp(arc.to[other], along[at[other]], along[at[other] + 1]);
        const int start = d == 0 ? vertex(line(0), at[1]) : vertex(at[0], line(1));
        crossings_.add(
            2 * start + d,
            {arc.to[other], curve_of(arc.segment), d == 1 ? step : -step, {arc.segment, t[d]}});
      }
      keep(arc, at[0], at[1]);
      at[d] += step;
      arc = {{whole.segment, t[d], whole.t1, arc.to, whole.to}, d, none};
    }
    keep(arc, at[0], at[1]);
  }

  void keep(const CellArc& arc, int i, int j) {
    if (i >= 0 && i < nx_ && j >= 0 && j < ny_) {
      arcs_.add(i + j * nx_, arc);
    }
  }

  // Spreads the winding numbers from the first vertex, and shifts the least to 0.
  void count_windings() {
    windings_.resize(Offset{nx_ + 1} * (ny_ + 1));
    const auto note = [&](double, double, const Windings& w, const EdgeCrossing*,
                          const EdgeCrossing*) {
      for (int c = 0; c < 2; ++c) {
        lowest_.of[c] = std::min(lowest_.of[c], w.of[c]);
        highest_.of[c] = std::max(highest_.of[c], w.of[c]);
      }
    };
    for (int j = 0; j <= ny_; ++j) {
      for (int i = 0; i <= nx_; ++i) {
        for (int axis = j < ny_ ? 0 : 1; axis < (i < nx_ ? 2 : 1); ++axis) {
          const std::span<EdgeCrossing> edge = crossings_[2 * vertex(i, j) + axis];
          Windings& next = windings_[vertex(i + axis, j + 1 - axis)] = windings_[vertex(i, j)];
          for (auto it = edge.begin(); it != edge.end(); ++it) {
            next.of[it->curve] += it->change;
            for (auto k = it; k != edge.begin() && k->at < (k - 1)->at; --k) {
              std::iter_swap(k, k - 1);
            }
          }
          note(0, 0, next, nullptr, nullptr);
          if (!edge.empty()) {
            for_each_part(i, j, axis, note);
          }
        }
      }
    }
    for (Windings& w : windings_) {
      w = {{w.of[0] - lowest_.of[0], w.of[1] - lowest_.of[1]}};
    }
  }

  const Grid<2>& grid_;
  int nx_;
  int ny_;
  int n_front_;
  Buckets<CellArc> arcs_;
  Buckets<EdgeCrossing> crossings_;
  List<Windings> windings_;
  Windings lowest_;
  Windings highest_;
};

}  // namespace xdgfit::detail
