// A mesh of triangles, and how they meet.
#pragma once

#include <array>
#include <tuple>

#include "xdgfit/geometry/solids/box_tree.hpp"

namespace XDGFIT_DETAIL {

/// A mesh needs about 500 bytes for each.
inline constexpr int max_triangles = 4'000'000;

struct Triangles {
  List<Point<3>> vertices;
  List<int> corners;  // three for each triangle; edge k runs from corner k to the next

  [[nodiscard]] int count() const { return corners.count() / 3; }
  static int next(int corner) { return corner % 3 == 2 ? corner - 2 : corner + 1; }
  [[nodiscard]] const Point<3>& at(int corner) const { return vertices[corners[corner]]; }

  /// Twice the area, along the normal.
  [[nodiscard]] Point<3> span(int t) const {
    return cross(at(3 * t + 1) - at(3 * t), at(3 * t + 2) - at(3 * t));
  }

  [[nodiscard]] Box<3> box(int t) const {
    Box<3> own = no_box<3>();
    for (int k = 0; k < 3; ++k) {
      enclose(own, at(3 * t + k));
    }
    return own;
  }

  [[nodiscard]] Box<3> bounds(const List<int>& some) const {
    Box<3> all = no_box<3>();
    for (const int t : some) {
      enclose(all, box(t).lower);
      enclose(all, box(t).upper);
    }
    return all;
  }

  [[nodiscard]] BoxTree<3> tree(const List<int>& some) const {
    List<Box<3>> boxes;
    for (const int t : some) {
      boxes.push_back(box(t));
    }
    return BoxTree<3>(boxes);
  }

  /// For each edge its twin in another triangle; `none` unless exactly two triangles share it.
  [[nodiscard]] List<int> twins() const {
    List<std::tuple<int, int, int>> edges;
    edges.reserve(corners.size());
    for (int k = 0; k < corners.count(); ++k) {
      edges.emplace_back(std::min(corners[k], corners[next(k)]),
                         std::max(corners[k], corners[next(k)]), k);
    }
    std::ranges::sort(edges);
    const auto same = [&](int i, int j) {
      return i >= 0 && j < edges.count() && std::get<0>(edges[i]) == std::get<0>(edges[j]) &&
             std::get<1>(edges[i]) == std::get<1>(edges[j]);
    };
    List<int> twin(corners.count(), none);
    for (int i = 0; i < edges.count(); ++i) {
      if (same(i, i + 1) && !same(i - 1, i) && !same(i, i + 2)) {
        twin[std::get<2>(edges[i])] = std::get<2>(edges[i + 1]);
        twin[std::get<2>(edges[i + 1])] = std::get<2>(edges[i]);
      }
    }
    return twin;
  }

  /// The shares of a triangle's corners in its point that is nearest to x.
  [[nodiscard]] Point<3> nearest(int t, const Point<3>& x) const {
    const Point<3> normal = span(t);
    Point<3> shares;
    for (int k = 0; k < 3; ++k) {
      const int from = next(3 * t + k);
      shares[k] = dot(normal, cross(at(next(from)) - at(from), x - at(from))) / dot(normal, normal);
    }
    double least = HUGE_VAL;
    Point<3> best = shares;
    for (int k = 0; k < 3; ++k) {
      if (shares[k] < 0) {
        const int from = next(3 * t + k);
        const Point<3> edge = at(next(from)) - at(from);
        const double s = std::clamp(dot(x - at(from), edge) / dot(edge, edge), 0.0, 1.0);
        if (const Point<3> gap = x - at(from) - s * edge; dot(gap, gap) < least) {
          least = dot(gap, gap);
          best = axis_vector<3>(from % 3, 1 - s) + axis_vector<3>(next(from) % 3, s);
        }
      }
    }
    return best;
  }

  [[nodiscard]] Point<3> point(int t, const Point<3>& shares) const {
    return shares[0] * at(3 * t) + shares[1] * at(3 * t + 1) + shares[2] * at(3 * t + 2);
  }

  [[nodiscard]] bool meets(int t, const Point<3>& from, const Point<3>& direction) const {
    const double facing = dot(span(t), direction);
    bool inside = dot(span(t), at(3 * t) - from) * facing > 0;
    for (int k = 3 * t; k < 3 * t + 3; ++k) {
      inside = inside && dot(cross(at(k) - from, at(next(k)) - from), direction) * facing >= 0;
    }
    return inside;
  }
};

/// Sets that are joined one pair at a time.
class Unions {
 public:
  explicit Unions(int n) : parents_(n) { std::iota(parents_.begin(), parents_.end(), 0); }

  int find(int k) {
    while (parents_[k] != k) {
      parents_[k] = parents_[parents_[k]];
      k = parents_[k];
    }
    return k;
  }

  void join(int a, int b) {
    const auto [low, high] = std::minmax({find(a), find(b)});
    parents_[high] = low;
  }

 private:
  List<int> parents_;
};

}  // namespace XDGFIT_DETAIL
