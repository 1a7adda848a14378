// Walks curves through the cells: which arcs lie in which cell, and in which region every part of
// a cell's side is.
//
// Regions follow from adding up the labels of the curves that are crossed, never from evaluating a
// level set. Tangents, vertices and curves that run along a grid line therefore need no tolerance.
#pragma once

#include <algorithm>
#include <array>
#include <optional>
#include <span>

#include "xdgfit/core/storage/buckets.hpp"
#include "xdgfit/geometry/cells/cell_tree.hpp"
#include "xdgfit/geometry/curves/curve.hpp"

namespace XDGFIT_DETAIL {

/// An arc inside one cell, with the cell's sides that it starts and ends on.
struct CellArc : MonotonePart {
  std::optional<BoxSide> enters{};
  std::optional<BoxSide> leaves{};
};

/// Where a point is: in which region of the fronts, and inside how many bodies.
struct Label {
  int region = 0;
  int solid = 0;

  void add(int times, const Label& step) {
    region += times * step.region;
    solid += times * step.solid;
  }
};

struct EdgeCrossing {
  double at = 0;  // along the side
  int sign = 0;   // 1 if the side passes from the curve's left to its right
  CurvePoint place;
};

/// The lines that cut an arc along x and y. The first and the last only bound the cells.
using WalkLines = std::array<std::span<const double>, 2>;

/// Calls emit(part, i, j) for the parts of a monotone arc in the cells (i, j) between the lines.
/// index_at(axis, coordinate) gives a point's i or j; it may be one beyond the cells.
template <std::invocable<int, double> Index, std::invocable<const CellArc&, int, int> Emit>
void walk_arc(const CellArc& whole, const Segment& segment, const WalkLines& lines,
              const Index& index_at, const Emit& emit) {
  const auto node = [&](int d, int k) {
    return lines[static_cast<std::size_t>(d)][static_cast<std::size_t>(k)];
  };
  int at[2] = {index_at(0, whole.from[0]), index_at(1, whole.from[1])};
  const int goal[2] = {index_at(0, whole.to[0]), index_at(1, whole.to[1])};
  const auto within = [&](int d) {
    return at[d] >= 0 && at[d] + 1 < std::ssize(lines[static_cast<std::size_t>(d)]);
  };
  const auto keep = [&](const CellArc& part) {
    if (within(0) && within(1)) {
      emit(part, at[0], at[1]);
    }
  };
  CellArc rest = whole;
  while (at[0] != goal[0] || at[1] != goal[1]) {
    const auto line = [&](int d) { return node(d, at[d] + (goal[d] > at[d] ? 1 : 0)); };
    const auto hit = [&](int d) {
      return at[d] == goal[d] ? 2.0 : rest.parameter_at(segment, d, line(d));
    };
    const double t[2] = {hit(0), hit(1)};
    const int d = t[1] < t[0] ? 1 : 0;
    const BoxSide exit{d, goal[d] > at[d]};
    const int other = exit.along();
    Point<2> x = segment.at(t[d]);
    x[d] = line(d);
    if (within(other)) {
      x[other] = std::clamp(x[other], node(other, at[other]), node(other, at[other] + 1));
    }
    keep({{whole.segment, rest.t0, t[d], rest.from, x}, rest.enters, exit});
    at[d] += exit.high ? 1 : -1;
    rest = {{whole.segment, t[d], whole.t1, x, whole.to}, BoxSide{d, !exit.high}, whole.leaves};
  }
  keep(rest);
}

/// Calls emit(arc, cell) for the monotone parts of the segments in the cells of a grid. A point on
/// an inner grid line counts to the cell above it, one on the boundary as outside.
template <std::invocable<const CellArc&, int> Emit>
void walk_grid(const Grid<2>& grid, const Curve& segments, const Emit& emit) {
  const auto index_at = [&](int d, double x) {
    const Axis& axis = grid.axis(d);
    if (x >= axis[axis.n_cells()]) {
      return axis.n_cells();
    }
    return x <= axis[0] ? -1 : axis.cell_at(x);
  };
  for (int s = 0; s < segments.count(); ++s) {
    split_monotone(segments[s], s, [&](const MonotonePart& arc) {
      walk_arc(
          {arc}, segments[s], {grid.axis(0).nodes(), grid.axis(1).nodes()}, index_at,
          [&](const CellArc& part, int i, int j) { emit(part, i + j * grid.axis(0).n_cells()); });
    });
  }
}

class GridWalk {
 public:
  /// `steps` holds for each segment the label on its right minus that on its left. The least label
  /// that occurs counts as 0.
  GridWalk(const CellTree<2>& cells, const Curve& segments, List<Label> steps)
      : cells_(cells), segments_(segments), steps_(std::move(steps)), corners_(cells.n_cells()) {
    Buckets<CellArc> roots;
    walk_grid(cells.grid(), segments, [&](const CellArc& arc, int root) { roots.add(root, arc); });
    roots.close(cells.grid().n_cells());
    const int nx = cells.grid().axis(0).n_cells();
    Label row_start;
    for (int first = 0; first < cells.grid().n_cells(); first += nx) {
      Label corner = row_start;
      for (int root = first; root < first + nx; ++root) {
        distribute(cells.root_key(root), roots[root], corner);
        corner = past(corner, roots[root], box_bottom);
      }
      row_start = past(row_start, roots[first], box_left);
    }
    arcs_.close(cells.n_cells());
    find_range();
  }

  [[nodiscard]] std::span<const CellArc> arcs(int cell) const { return arcs_[cell]; }
  [[nodiscard]] const Label& step(int segment) const { return steps_[segment]; }

  /// The greatest labels that occur on the cells' sides.
  [[nodiscard]] const Label& highest() const { return highest_; }

  /// Calls emit(from, to, label, crossing at from, crossing at to) for each part of a cell's side.
  /// A missing crossing is null.
  template <std::invocable<double, double, Label, const EdgeCrossing*, const EdgeCrossing*> Emit>
  void for_each_part(int cell, const Box<2>& box, BoxSide side, const Emit& emit) {
    crossings_.clear();
    for_each_crossing(arcs(cell), side, [&](const EdgeCrossing& crossing) {
      crossings_.insert(
          std::partition_point(crossings_.begin(), crossings_.end(),
                               [&](const EdgeCrossing& other) { return other.at <= crossing.at; }),
          crossing);
    });
    Label label = side_start(cell, side);
    const EdgeCrossing* previous = nullptr;
    double from = box.lower[side.along()];
    const double end = box.upper[side.along()];
    const double least = 1e-13 * (end - from);
    for (const EdgeCrossing& crossing : crossings_) {
      if (crossing.at - from > least) {
        emit(from, crossing.at, label, previous, &crossing);
      }
      label.add(crossing.sign, steps_[crossing.place.segment]);
      from = crossing.at;
      previous = &crossing;
    }
    if (end - from > least) {
      emit(from, end, label, previous, nullptr);
    }
  }

  /// The label on the bottom of a cell at x.
  [[nodiscard]] Label label_at_bottom(int cell, double x) const {
    return past(corners_[cell], arcs(cell), box_bottom, x);
  }

 private:
  template <std::invocable<const EdgeCrossing&> Visit>
  static void for_each_crossing(std::span<const CellArc> arcs, BoxSide side, const Visit& visit) {
    const int leaving = side.high == (side.axis == 1) ? 1 : -1;
    for (const CellArc& arc : arcs) {
      if (arc.enters == side) {
        visit({arc.from[side.along()], -leaving, {arc.segment, arc.t0}});
      }
      if (arc.leaves == side) {
        visit({arc.to[side.along()], leaving, {arc.segment, arc.t1}});
      }
    }
  }

  // From the label where a side starts to that at a place along it.
  [[nodiscard]] Label past(Label label, std::span<const CellArc> arcs, BoxSide side,
                           double up_to = HUGE_VAL) const {
    for_each_crossing(arcs, side, [&](const EdgeCrossing& crossing) {
      label.add(crossing.at <= up_to ? crossing.sign : 0, steps_[crossing.place.segment]);
    });
    return label;
  }

  [[nodiscard]] Label side_start(int cell, BoxSide side) const {
    return side.high ? past(corners_[cell], arcs(cell), {side.along(), false}) : corners_[cell];
  }

  // Hands a node's arcs and the label at its lower left corner down to its cells.
  void distribute(const CellKey& key, std::span<const CellArc> arcs, const Label& corner) {
    if (const int cell = cells_.cell_of(key); cell != none) {
      corners_[cell] = corner;
      for (const CellArc& arc : arcs) {
        arcs_.add(cell, arc);
      }
      return;
    }
    const Box<2> box = cells_.box(key);
    const Point<2> middle = cells_.box(key.child(0)).upper;
    const std::array x{box.lower[0], middle[0], box.upper[0]};
    const std::array y{box.lower[1], middle[1], box.upper[1]};
    List<CellArc> parts[4];
    for (const CellArc& arc : arcs) {
      walk_arc(
          arc, segments_[arc.segment], {x, y},
          [&](int d, double at) { return at >= middle[d] ? 1 : 0; },
          [&](const CellArc& part, int i, int j) { parts[i + 2 * j].push_back(part); });
    }
    const Label beside = past(corner, parts[0], box_bottom);
    distribute(key.child(0), parts[0], corner);
    distribute(key.child(1), parts[1], beside);
    distribute(key.child(2), parts[2], past(corner, parts[0], box_left));
    distribute(key.child(3), parts[3], past(beside, parts[1], box_left));
  }

  void find_range() {
    Label lowest;
    const auto note = [&](const Label& label) {
      lowest = {std::min(lowest.region, label.region), std::min(lowest.solid, label.solid)};
      highest_ = {std::max(highest_.region, label.region), std::max(highest_.solid, label.solid)};
    };
    for (int cell = 0; cell < cells_.n_cells(); ++cell) {
      note(corners_[cell]);
      if (arcs(cell).empty()) {
        continue;
      }
      for (const BoxSide side : box_sides<2>) {
        note(past(side_start(cell, side), arcs(cell), side));
        for_each_part(cell, cells_.cell(cell), side,
                      [&](double, double, Label label, const EdgeCrossing*, const EdgeCrossing*) {
                        note(label);
                      });
      }
    }
    highest_.add(-1, lowest);
    for (Label& corner : corners_) {
      corner.add(-1, lowest);
    }
  }

  const CellTree<2>& cells_;
  const Curve& segments_;
  List<Label> steps_;
  Buckets<CellArc> arcs_;
  List<Label> corners_;  // at each cell's lower left
  List<EdgeCrossing> crossings_;
  Label highest_;
};

}  // namespace XDGFIT_DETAIL
