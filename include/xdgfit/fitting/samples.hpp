// A view of another solver's data.
#pragma once

#include <concepts>
#include <cstddef>
#include <functional>
#include <type_traits>
#include <utility>

#include "xdgfit/physics/equations.hpp"

namespace XDGFIT_DETAIL {

template <class F, class Result>
concept IndexedBy =
    std::copy_constructible<F> && std::is_invocable_r_v<Result, const F&, std::size_t>;

}  // namespace XDGFIT_DETAIL

namespace xdgfit {

/// Conserved states at points, read on demand from wherever the caller keeps them: cell averages
/// with their cell centres, or point values. In 1D two samples in a row at one place state a jump,
/// left side first. The view holds the two callables and none of the
/// data, so whatever they refer to must outlive it.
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
