// What the library asks of a numerical flux.
#pragma once

#include <concepts>

#include "xdgfit/physics/equations.hpp"

namespace xdgfit {

/// Names its `Equations`, and gives the flux along a unit normal that points from the left state
/// to the right one. The call operator is a template on Number.
template <class F>
concept NumericalFlux =
    Equations<typename F::Equations> && std::copy_constructible<F> &&
    requires(const F& flux, const typename F::Equations& equations,
             const State<typename F::Equations>& u, const Point<F::Equations::dimension>& normal) {
      { flux(equations, u, u, normal) } -> std::same_as<State<typename F::Equations>>;
    };

}  // namespace xdgfit
