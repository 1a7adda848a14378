// Keeps clang-tidy from reading the solvers again for each shipped gas.
#pragma once

#include <xdgfit/gases.hpp>
#include <xdgfit/three_d.hpp>

namespace XDGFIT_DETAIL {

template <int D>
using LintedMixture = RealGas<D, Mixture>;
template <int D>
using LintedAir = RealGas<D, ReactingMixture<5>>;
template <int D>
using LintedFuel = RealGas<D, OneStepGas>;
template <int D>
using LintedPair = RealGas<D, TwoMaterials<StiffenedGas>>;

XDGFIT_STEADY_PARTS(extern, LintedMixture<1>)
XDGFIT_STEADY_PARTS(extern, LintedMixture<2>)
XDGFIT_FIT_PARTS(extern, LintedMixture<3>)
XDGFIT_STEADY_PARTS(extern, LintedAir<1>)
XDGFIT_STEADY_PARTS(extern, LintedAir<2>)
XDGFIT_STEADY_PARTS(extern, LintedFuel<2>)
XDGFIT_STEADY_PARTS(extern, LintedPair<2>)

}  // namespace XDGFIT_DETAIL
