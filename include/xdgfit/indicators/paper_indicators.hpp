// The three cut-cell indicators of Geisenhofer, Kummer and Oberlack.
#pragma once

#include "xdgfit/indicators/indicator.hpp"

namespace xdgfit {

/// The mean density of the near band minus that of the cut cell's two P0 projections.
/// It assumes constant states on both sides.
struct P0Indicator {
  /// The indicator. For other equations it reads the first variable.
  template <Equations E>
  double operator()(const CutCell<E>& cell) const {
    const double up = cell.upstream.near_band[0];
    const double down = cell.downstream.near_band[0];
    return (down >= up ? 0.5 : -0.5) *
           (up + down - cell.upstream.mean[0] - cell.downstream.mean[0]);
  }
};

/// The P0 indicator with each side's polynomial averaged over the whole background cell, which
/// gives the values printed in the paper.
struct BackgroundP0Indicator {
  /// The indicator.
  template <Equations E>
  double operator()(CutCell<E> cell) const {
    cell.upstream.mean = cell.upstream.background_mean;
    cell.downstream.mean = cell.downstream.background_mean;
    return P0Indicator{}(cell);
  }
};

/// The jump in mass flux across the front. Its sign is no reliable guide.
struct MassIndicator {
  /// The indicator.
  template <Equations E>
  double operator()(const CutCell<E>& cell) const {
    return cell.equations.flux(cell.upstream.trace, cell.normal)[0] -
           cell.equations.flux(cell.downstream.trace, cell.normal)[0];
  }
};

/// The jump in the flux of normal momentum across the front. Its sign is no reliable guide.
struct MomentumIndicator {
  /// The indicator. The variables after the first must be the momentum.
  template <Equations E>
    requires(E::n_variables > E::dimension)
  double operator()(const CutCell<E>& cell) const {
    const State<E> jump = cell.equations.flux(cell.upstream.trace, cell.normal) -
                          cell.equations.flux(cell.downstream.trace, cell.normal);
    return dot(detail::load_vector<E::dimension>(jump.begin() + 1), cell.normal);
  }
};

}  // namespace xdgfit
