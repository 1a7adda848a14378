// What the library asks of an indicator. Both kinds give a number that is positive if the front
// must move downstream, and zero at the shock.
#pragma once

#include <concepts>

#include "xdgfit/assembly/cut_cell.hpp"
#include "xdgfit/assembly/front_law.hpp"

namespace xdgfit {

/// Judges a CutCell once the flow around a held front has settled, and so drives a bracketing
/// search.
template <class I, class E>
concept CellIndicator = Equations<E> && requires(const I& indicator, const CutCell<E>& cell) {
  { indicator(cell) } -> std::convertible_to<double>;
};

/// A smooth function of a FrontTrace, with the units of a speed and a template on its Number.
/// The front's position becomes an unknown of Newton's method.
template <class I, class E>
concept PointwiseIndicator =
    Equations<E> && requires(const I& indicator, const FrontTrace<E>& plain,
                             const FrontTrace<E, detail::FrontDual<E>>& active) {
      { indicator(plain) } -> std::convertible_to<double>;
      { indicator(active) } -> std::convertible_to<detail::FrontDual<E>>;
    };

/// An indicator of either kind.
template <class I, class E>
concept Indicator = CellIndicator<I, E> || PointwiseIndicator<I, E>;

}  // namespace xdgfit
