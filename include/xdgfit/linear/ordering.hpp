// Orders of elimination. The front's nodes, from `n_elements` on, always come last.
#pragma once

#include <algorithm>
#include <functional>
#include <iterator>
#include <numeric>

#include "xdgfit/assembly/matrices/block_matrix.hpp"

namespace XDGFIT_DETAIL {

inline List<int> natural_order(int n) {
  List<int> order(n);
  std::iota(order.begin(), order.end(), 0);
  return order;
}

/// Little fill for complete factors: approximate minimum degree. A template, so that only 2D
/// programs compile it.
template <std::floating_point Real>
List<int> sparse_order(const BlockMatrix& matrix, int n_elements);

/// Along the flow, for incomplete factors: the minimum discarded fill of Persson and Peraire.
/// The strength of a coupling is the trace of its first n by n block, which is free of units.
class FlowOrder {
 public:
  FlowOrder(const BlockMatrix& matrix, int n_elements, int n) : cost_(n_elements) {
    for (int i = 0; i < n_elements; ++i) {
      const double own = strength(matrix, i, i, n);
      for (const BlockMatrix::Entry& entry : matrix.row(i)) {
        if (const int j = entry.column; j != i && j < n_elements) {
          links_.add(i, {j, strength(matrix, i, j, n) / own,
                         strength(matrix, j, i, n) / strength(matrix, j, j, n)});
        }
      }
    }
    links_.close(n_elements);
    order_ = natural_order(matrix.n_nodes());
    for (int i = 0; i < n_elements; ++i) {
      update(i);
    }
    for (int next = 0; next < n_elements;) {
      std::pop_heap(heap_.begin(), heap_.end(), std::greater<>());
      const auto [cost, i] = heap_.back();
      heap_.pop_back();
      if (cost == cost_[i]) {
        order_[next++] = i;
        cost_[i] = -1;
        for (const Coupling& link : links_[i]) {
          update(link.node);
        }
      }
    }
  }

  [[nodiscard]] const List<int>& order() const { return order_; }

 private:
  struct Coupling {
    int node;
    double in;   // how strongly this node depends on that one
    double out;  // and that one on this
  };

  static double strength(const BlockMatrix& matrix, int i, int j, int n) {
    double trace = 0;
    for (const BlockMatrix::Entry& entry : matrix.row(i)) {
      for (int v = 0; v < n && entry.column == j && entry.used; ++v) {
        trace += matrix.block(i, entry)(v, v);
      }
    }
    return std::abs(trace);
  }

  void update(int i) {
    if (cost_[i] < 0) {
      return;
    }
    double cost = 0;
    for (const Coupling& a : links_[i]) {
      for (const Coupling& b : links_[i]) {
        const bool discarded = a.node != b.node && cost_[a.node] >= 0 && cost_[b.node] >= 0;
        cost += discarded ? a.out * b.in * a.out * b.in : 0;
      }
    }
    cost_[i] = std::isfinite(cost) ? cost : 0;
    heap_.push_back({cost_[i], i});
    std::push_heap(heap_.begin(), heap_.end(), std::greater<>());
  }

  Buckets<Coupling> links_;
  List<double> cost_;  // negative once eliminated
  List<std::pair<double, int>> heap_;
  List<int> order_;
};

}  // namespace XDGFIT_DETAIL
