// A view of another solver's data.
#pragma once

#include <concepts>
#include <cstddef>
#include <functional>
#include <string_view>
#include <type_traits>
#include <utility>

#include "xdgfit/physics/equations.hpp"

namespace XDGFIT_DETAIL {

template <class F, class Result>
concept IndexedBy =
    std::copy_constructible<F> && std::is_invocable_r_v<Result, const F&, std::size_t>;

/// A function that gives N numbers of a matrix's row, from the column `first` on.
template <int N, EigenDense M>
auto row_reader(const M& matrix, int first) {
  return [data = matrix.data(), down = matrix.rowStride(), across = matrix.colStride(),
          first](std::size_t row) {
    Vector<double, N> result;
    for (int k = 0; k < N; ++k) {
      result[k] = data[static_cast<std::ptrdiff_t>(row) * down + (first + k) * across];
    }
    return result;
  };
}

template <EigenDense M>
void require_columns(const M& matrix, int count, std::string_view contents) {
  require(matrix.cols() == count, "the matrix of ", contents, " has ", matrix.cols(),
          " columns; give ", count, ", with a row for each sample",
          matrix.rows() == count ? ", as its transpose() has" : "");
}

}  // namespace XDGFIT_DETAIL

namespace xdgfit {

/// Conserved states at points, read on demand from wherever the caller keeps them: cell averages
/// with their cell centres, or point values. In 1D two samples in a row at one place state a jump,
/// left side first. The view holds none of the data, so whatever it refers to must outlive it.
template <Equations E>
class Samples {
 public:
  /// `position(i)` gives a Point (a double in 1D) and `state(i)` a conserved State, for each i
  /// below `count`. Throws InputError if the count is negative.
  template <std::integral Count, detail::IndexedBy<Point<E::dimension>> PositionOf,
            detail::IndexedBy<State<E>> StateOf>
  Samples(Count count, PositionOf position, StateOf state)
      : size_(static_cast<std::size_t>(count)),
        position_(std::move(position)),
        state_(std::move(state)) {
    detail::require(std::cmp_greater_equal(count, 0), "the number of samples is ", count,
                    "; give a count of 0 or more");
  }

  /// A view of one of Eigen's matrices, or of a block, a map or a transpose of one. Each row is a
  /// sample: its coordinates, then its conserved state. Throws InputError for other columns.
  template <detail::EigenView Table>
  explicit Samples(Table&& table)  // NOLINT(bugprone-forwarding-reference-overload): constrained
      : Samples(table.rows(), detail::row_reader<E::dimension>(table, 0),
                detail::row_reader<E::n_variables>(table, E::dimension)) {
    detail::require_columns(table, E::dimension + E::n_variables, "positions and states");
  }

  /// The same with the coordinates and the states apart.
  template <detail::EigenView Positions, detail::EigenView States>
  Samples(Positions&& positions, States&& states)
      : Samples(positions.rows(), detail::row_reader<E::dimension>(positions, 0),
                detail::row_reader<E::n_variables>(states, 0)) {
    detail::require_columns(positions, E::dimension, "positions");
    detail::require_columns(states, E::n_variables, "states");
    detail::require(positions.rows() == states.rows(), "there are ", positions.rows(),
                    " positions and ", states.rows(), " states; give as many of each");
  }

  /// The number of samples.
  [[nodiscard]] std::size_t size() const { return size_; }

  /// Where sample i lies.
  [[nodiscard]] Point<E::dimension> position(std::size_t i) const { return position_(i); }

  /// The conserved state of sample i.
  [[nodiscard]] State<E> state(std::size_t i) const { return state_(i); }

 private:
  std::size_t size_;
  std::function<Point<E::dimension>(std::size_t)> position_;
  std::function<State<E>(std::size_t)> state_;
};

}  // namespace xdgfit
