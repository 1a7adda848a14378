// The zero contour of a level-set function as a curve, from its values alone.
#pragma once

#include <algorithm>
#include <array>
#include <concepts>
#include <map>
#include <optional>
#include <set>

#include "xdgfit/geometry/cells/box_side.hpp"
#include "xdgfit/geometry/level_set.hpp"

namespace XDGFIT_DETAIL {

/// Marching squares on a lattice that gains lines wherever a feature could hide between nodes.
/// It keeps its storage between calls.
class ContourTracer {
 public:
  /// Writes the contour in the box, in no order, with f >= 0 on the right. `tolerance` is
  /// relative to the first lattice's cells.
  template <LevelSet<2> F>
  void trace(const F& f, const Box<2>& box, std::array<int, 2> n_cells, double tolerance,
             Curve& curve) {
    for (int d = 0; d < 2; ++d) {
      const int n = d == 0 ? n_cells[0] : n_cells[1];
      lines_[d].resize(n + 1);
      for (int i = 0; i < n; ++i) {
        lines_[d][i] = box.lower[d] + (box.upper[d] - box.lower[d]) * i / n;
      }
      lines_[d][n] = box.upper[d];
    }
    box_ = box;
    size_ = std::max(lines_[0][1] - lines_[0][0], lines_[1][1] - lines_[1][0]);
    sample(f);
    for (int round = 0;; ++round) {
      curve.clear();
      std::optional<Point<2>> feature = hidden_feature(f);
      if (!feature) {
        march(f, tolerance, curve);
        feature = excursion(curve);
      }
      if (!feature) {
        return;
      }
      require(round < 40 && insert_lines(*feature), "the level set is under-resolved near ",
              *feature, " in the cell or domain from ", box.lower, " to ", box.upper,
              ": its contour branches or has too much detail; refine the grid or smooth it");
      sample(f);
    }
  }

 private:
  // Where the contour was followed out of the box between two nodes.
  [[nodiscard]] std::optional<Point<2>> excursion(const Curve& curve) const {
    std::optional<Point<2>> found;
    for (const Segment& segment : curve) {
      split_monotone(segment, 0, [&](const MonotonePart& arc) {
        found = contains(box_, arc.to, 1e-11 * size_ + 1e-14 * norm(arc.to))
                    ? found
                    : clamped(box_, arc.to);
      });
    }
    return found;
  }

  [[nodiscard]] int count(int d) const { return lines_[d].count(); }
  [[nodiscard]] double value(int i, int j) const { return values_[i + j * count(0)]; }
  [[nodiscard]] bool inside(int i, int j) const { return value(i, j) < 0; }
  [[nodiscard]] Point<2> node(int i, int j) const { return {lines_[0][i], lines_[1][j]}; }

  template <LevelSet<2> F>
  void sample(const F& f) {
    values_.resize(Offset{count(0)} * count(1));
    for (int j = 0; j < count(1); ++j) {
      for (int i = 0; i < count(0); ++i) {
        const double v = values_[i + j * count(0)] = f(node(i, j));
        if (!std::isfinite(v)) {
          refuse("the level set is ", v, " at ", node(i, j), "; it must be finite");
        }
      }
    }
  }

  bool insert_lines(const Point<2>& x) {
    bool inserted = false;
    for (int d = 0; d < 2; ++d) {
      const auto at = std::lower_bound(lines_[d].begin(), lines_[d].end(), x[d]);
      if (at != lines_[d].end() && *at != x[d]) {
        lines_[d].insert(at, x[d]);
        inserted = true;
      }
    }
    return inserted;
  }

  template <LevelSet<2> F>
  [[nodiscard]] std::optional<Point<2>> hidden_feature(const F& f) const {
    for (int j = 0; j < count(1); ++j) {
      for (int i = 0; i < count(0); ++i) {
        if (i > 0 && j > 0 && inside(i, j) == inside(i - 1, j - 1) &&
            inside(i - 1, j) == inside(i, j - 1) && inside(i, j) != inside(i - 1, j)) {
          return 0.5 * (node(i, j) + node(i - 1, j - 1));  // a saddle
        }
        if (const auto found = island(f, i, j)) {
          return found;
        }
      }
    }
    for (const BoxSide side : {box_bottom, box_top, box_left, box_right}) {
      for (int k = 1; k + 1 < count(side.along()); ++k) {
        if (const auto found = dip(f, side.along(), k, side.high ? count(side.axis) - 1 : 0)) {
          return found;
        }
      }
    }
    return std::nullopt;
  }

  // Whether the lattice cell at x has a corner on the given side already.
  [[nodiscard]] bool beside_node(const Point<2>& x, bool side) const {
    const auto cell = [&](int d) {
      return static_cast<int>(std::upper_bound(lines_[d].begin() + 1, lines_[d].end() - 1, x[d]) -
                              lines_[d].begin()) -
             1;
    };
    const int i = cell(0);
    const int j = cell(1);
    return inside(i, j) == side || inside(i + 1, j) == side || inside(i, j + 1) == side ||
           inside(i + 1, j + 1) == side;
  }

  // Descends from a node where |f| is small and least among neighbours of the same sign.
  template <LevelSet<2> F>
  [[nodiscard]] std::optional<Point<2>> island(const F& f, int i, int j) const {
    const double sign = inside(i, j) ? -1 : 1;
    double least = sign * value(i, j);
    double spread = 0;
    for (const int reach : {1, 2}) {
      for (int l = std::max(j - reach, 0); l <= std::min(j + reach, count(1) - 1); ++l) {
        for (int k = std::max(i - reach, 0); k <= std::min(i + reach, count(0) - 1); ++k) {
          if (reach == 1 && sign * value(k, l) < least) {
            return std::nullopt;
          }
          spread = std::max(spread, sign * value(k, l) - least);
        }
      }
    }
    Point<2> x = node(i, j);
    double step = size_ / 2;
    // It ends once zero is out of reach of the steps that are left.
    for (int n = 0; n < 200 && least < spread * 8 * step / size_ && step > 1e-7 * size_; ++n) {
      const Point<2> start = x;
      for (int k = 0; k < 4; ++k) {
        const Point<2> trial =
            clamped(box_, start + axis_vector<2>(k / 2, k % 2 == 0 ? step : -step));
        if (const double v = trial == start ? least : sign * f(trial); v < least) {
          least = v;
          x = trial;
        }
      }
      if (least < -1e-13 * spread) {
        return beside_node(x, sign > 0) ? std::nullopt : std::optional(x);
      }
      step *= x == start ? 0.25 : 1;
    }
    return std::nullopt;
  }

  // Looks between three nodes of the box's edge whose parabola turns close to zero.
  template <LevelSet<2> F>
  [[nodiscard]] std::optional<Point<2>> dip(const F& f, int axis, int k, int line) const {
    const auto at = [&](int m) { return axis == 0 ? value(m, line) : value(line, m); };
    const List<double>& x = lines_[axis];
    const double left = (at(k) - at(k - 1)) / (x[k] - x[k - 1]);
    const double bend = ((at(k + 1) - at(k)) / (x[k + 1] - x[k]) - left) / (x[k + 1] - x[k - 1]);
    for (int m = k - 1; m <= k; ++m) {
      const double sign = at(m) < 0 ? -1 : 1;
      const double sag = sign * bend * (x[m + 1] - x[m]) * (x[m + 1] - x[m]);
      if ((at(m + 1) < 0) != (at(m) < 0) || std::max(sign * at(m), sign * at(m + 1)) >= 2 * sag) {
        continue;
      }
      Point<2> point = axis == 0 ? node(m, line) : node(line, m);
      const auto along = [&](double s) {
        point[axis] = s;
        return sign * f(point);
      };
      if (along(find_minimum(along, x[m], x[m + 1], 32)) < -1e-13 * sag) {
        return point;
      }
    }
    return std::nullopt;
  }

  // The root on the lattice edge from node (i, j) along an axis. Both cells that share the edge
  // get the same bits.
  template <LevelSet<2> F>
  [[nodiscard]] Point<2> edge_root(const F& f, int i, int j, int axis) const {
    Point<2> x = node(i, j);
    const auto along = [&](double s) -> double {
      x[axis] = s;
      return f(x);
    };
    const double root = find_root(along, x[axis], value(i, j), node(i + 1 - axis, j + axis)[axis],
                                  value(i + 1 - axis, j + axis));
    x[axis] = root;
    return x;
  }

  template <LevelSet<2> F>
  void march(const F& f, double tolerance, Curve& curve) const {
    ChordFollower<F> follower(f, size_, tolerance, curve);
    for (int j = 0; j + 1 < count(1); ++j) {
      for (int i = 0; i + 1 < count(0); ++i) {
        // Going round the cell counter-clockwise, the contour starts where the inside ends.
        const bool corner[5] = {inside(i, j), inside(i + 1, j), inside(i + 1, j + 1),
                                inside(i, j + 1), inside(i, j)};
        Point<2> ends[2];
        for (int e = 0; e < 4; ++e) {
          if (corner[e] != corner[e + 1]) {
            ends[corner[e] ? 0 : 1] =
                edge_root(f, i + (e == 1 ? 1 : 0), j + (e == 2 ? 1 : 0), e % 2);
          }
        }
        if (!(ends[0] == ends[1])) {
          follower.follow(ends[0], ends[1]);
        }
      }
    }
  }

  List<double> lines_[2];
  List<double> values_;
  Box<2> box_;
  double size_ = 0;
};

/// Sorts segments into runs that follow one another.
inline List<Curve> chains_of(const Curve& segments) {
  const auto key = [](const Point<2>& x) { return std::pair{x[0], x[1]}; };
  std::map<std::pair<double, double>, int> starting;
  std::set<std::pair<double, double>> ending;
  for (int i = 0; i < segments.count(); ++i) {
    starting[key(segments[i].begin())] = i;
    ending.insert(key(segments[i].end));
  }
  List<Curve> chains;
  for (const bool open : {true, false}) {
    for (const Segment& first : segments) {
      auto next = starting.find(key(first.begin()));
      if (next == starting.end() || (open && ending.contains(next->first))) {
        continue;
      }
      Curve& chain = chains.emplace_back();
      for (; next != starting.end(); next = starting.find(key(chain.back().end))) {
        chain.push_back(segments[next->second]);
        starting.erase(next);
      }
    }
  }
  return chains;
}

/// The tracer closes in on a corner with ever shorter segments. This replaces each run of segments
/// below `tiny` that turns by the tangents on its two sides, so that the corner is one point.
inline Curve with_sharp_corners(Curve chain, double tiny) {
  constexpr double least_kink = 1e-3;  // in radians; a smooth wall turns far less within `tiny`
  const auto is_long = [&](const Segment& s) { return norm(s.end - s.begin()) > tiny; };
  if (chain.front().begin() == chain.back().end) {
    std::rotate(chain.begin(), std::find_if(chain.begin(), chain.end(), is_long), chain.end());
  }
  Curve result;
  for (int i = 0; i < chain.count(); ++i) {
    result.push_back(chain[i]);
    const auto next =
        static_cast<int>(std::find_if(chain.begin() + i + 1, chain.end(), is_long) - chain.begin());
    const Segment& after = chain[next % chain.count()];
    if (!is_long(chain[i]) || next == i + 1 || !(chain[next - 1].end == after.begin())) {
      continue;
    }
    const Point<2> in = unit(chain[i].tangent(1));
    const Point<2> out = unit(after.tangent(0));
    const Point<2> gap = after.begin() - chain[i].end;
    const double ahead = cross(gap, out) / cross(in, out);
    const double behind = cross(in, gap) / cross(in, out);
    if (std::abs(angle_between(in, out)) > least_kink && std::min(ahead, behind) > -1e-3 * tiny &&
        std::max(ahead, behind) > 2e-3 * tiny && std::max(ahead, behind) < 20 * tiny) {
      if (std::min(ahead, behind) > 1e-3 * tiny) {
        result.push_back(straight_segment(chain[i].end, chain[i].end + ahead * in));
      }
      result.push_back(straight_segment(result.back().end, after.begin()));
      i = next - 1;
    }
  }
  return result;
}

}  // namespace XDGFIT_DETAIL
