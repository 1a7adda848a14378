// A hierarchy of boxes round many items, to find the nearest one or those on a ray.
#pragma once

#include <numeric>

#include "xdgfit/geometry/solids/axes.hpp"

namespace XDGFIT_DETAIL {

template <int D>
class BoxTree {
  static constexpr int most_depth = 64;  // each level halves the items

 public:
  BoxTree() = default;

  /// There is at least one box.
  explicit BoxTree(const List<Box<D>>& boxes) {
    List<int> order(boxes.count());
    std::iota(order.begin(), order.end(), 0);
    nodes_.reserve(2 * boxes.size());
    nodes_.emplace_back();
    grow(0, boxes, order, {0, order.count()});
  }

  [[nodiscard]] const Box<D>& bounds() const { return nodes_[0].box; }

  /// Calls distance(item) for each item that may be as near to x as the nearest so far.
  template <std::invocable<int> Distance>
  void search(const Point<D>& x, const Distance& distance, double least = HUGE_VAL) const {
    constexpr double tie = 1 + 1e-5;
    std::pair<double, int> stack[most_depth] = {{0.0, 0}};
    for (int n = 1; n > 0;) {
      const auto [gap, index] = stack[--n];
      const Node& node = nodes_[index];
      if (gap > tie * least * least) {
        continue;
      }
      if (node.first == none) {
        least = std::min<double>(least, distance(node.item));
        continue;
      }
      for (const int child : {node.first, node.first + 1}) {
        const Point<D> way = x - clamped(nodes_[child].box, x);
        stack[n++] = {dot(way, way), child};
      }
      if (stack[n - 1].first > stack[n - 2].first) {
        std::swap(stack[n - 1], stack[n - 2]);
      }
    }
  }

  /// Whether hits(item) holds for any item whose box a ray meets.
  template <std::predicate<int> Hits>
  [[nodiscard]] bool any_on_ray(const Point<D>& from, const Point<D>& direction,
                                const Hits& hits) const {
    int stack[most_depth] = {0};
    for (int n = 1; n > 0;) {
      const Node& node = nodes_[stack[--n]];
      Point<2> range{0, HUGE_VAL};
      for (int d = 0; d < D; ++d) {
        const double a = (node.box.lower[d] - from[d]) / direction[d];
        const double b = (node.box.upper[d] - from[d]) / direction[d];
        range = {std::max(range[0], std::min(a, b)), std::min(range[1], std::max(a, b))};
      }
      if (range[0] > range[1] * (1 + 1e-12)) {
        continue;
      }
      if (node.first != none) {
        stack[n++] = node.first;
        stack[n++] = node.first + 1;
      } else if (hits(node.item)) {
        return true;
      }
    }
    return false;
  }

 private:
  struct Node {
    Box<D> box = no_box<D>();
    int first = none;  // child
    int item = none;
  };

  void grow(int node, const List<Box<D>>& boxes, List<int>& order, Range range) {
    Box<D> centres = no_box<D>();
    for (int k = range.begin; k < range.end; ++k) {
      enclose(nodes_[node].box, boxes[order[k]].lower);
      enclose(nodes_[node].box, boxes[order[k]].upper);
      enclose(centres, centre(boxes[order[k]]));
    }
    if (range.count() == 1) {
      nodes_[node].item = order[range.begin];
      return;
    }
    const Point<D> size = centres.upper - centres.lower;
    const auto axis = static_cast<int>(std::max_element(size.begin(), size.end()) - size.begin());
    const int middle = range.begin + range.count() / 2;
    std::nth_element(order.begin() + range.begin, order.begin() + middle, order.begin() + range.end,
                     [&](int a, int b) { return centre(boxes[a])[axis] < centre(boxes[b])[axis]; });
    const int first = nodes_[node].first = nodes_.count();
    nodes_.resize(first + 2);
    grow(first, boxes, order, {range.begin, middle});
    grow(first + 1, boxes, order, {middle, range.end});
  }

  List<Node> nodes_;
};

/// The nearest part of a wall so far. Of the parts that meet at an edge, the one that faces the
/// point tells its side.
struct NearestWall {
  double rank = HUGE_VAL;
  double level = HUGE_VAL;

  /// Returns the distance.
  double offer(double distance, double own_level) {
    if (const double own = distance - 1e-6 * std::abs(own_level); own < rank) {
      *this = {own, own_level};
    }
    return distance;
  }
};

}  // namespace XDGFIT_DETAIL
