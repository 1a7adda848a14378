// The derivatives of a part of the residual by the fronts' unknowns, by central differences.
#pragma once

#include <functional>

#include "xdgfit/assembly/fronts/front_points.hpp"
#include "xdgfit/assembly/fronts/front_shapes.hpp"
#include "xdgfit/assembly/matrices/block_matrix.hpp"

namespace XDGFIT_DETAIL {

class FrontColumns {
 public:
  FrontColumns() = default;

  /// `part(unknown, shift)` gives the rows of all elements, with one unknown shifted.
  FrontColumns(int n_elements, const List<double>& steps,
               const std::function<List<double>(int, double)>& part)
      : n_elements_(n_elements) {
    for (int unknown = 0; unknown < steps.count(); ++unknown) {
      List<double> column = part(unknown, steps[unknown]);
      add_scaled(column.count(), -1, part(unknown, -steps[unknown]).data(), column.data());
      scale_by(column.count(), 1 / (2 * steps[unknown]), column.data());
      const Offset size = column.count() / n_elements;
      for (int e = 0; e < n_elements; ++e) {
        const auto first = column.begin() + e * size;
        if (std::any_of(first, first + size, [](double x) { return x != 0; })) {
          stretches_.push_back(
              {e, unknown, List<double>(std::vector<double>(first, first + size))});
        }
      }
    }
  }

  void add_pattern(Buckets<int>& columns) const {
    for (const Stretch& stretch : stretches_) {
      columns.add(stretch.element, node_of(stretch));
      columns.add(node_of(stretch), stretch.element);
    }
  }

  void add_to(BlockMatrix& matrix) const {
    for (const Stretch& stretch : stretches_) {
      add_scaled(
          stretch.rows.count(), 1, stretch.rows.data(),
          &matrix.touch(stretch.element, node_of(stretch))(0, stretch.unknown % front_node_size));
    }
  }

 private:
  struct Stretch {
    int element;
    int unknown;
    List<double> rows;
  };

  [[nodiscard]] int node_of(const Stretch& stretch) const {
    return n_elements_ + stretch.unknown / front_node_size;
  }

  int n_elements_ = 0;
  List<Stretch> stretches_;
};

}  // namespace XDGFIT_DETAIL
