// Keeps clang-tidy from reading the solvers again for each shipped gas.
#pragma once

#include <xdgfit/three_d.hpp>

#include "../../cmake/gases/declared.hpp"

namespace XDGFIT_DETAIL {

template <int D>
using LintedFuel = RealGas<D, OneStepGas>;
template <int D>
using LintedPair = RealGas<D, TwoMaterials<StiffenedGas>>;

XDGFIT_STEADY_PARTS(extern, LintedFuel<2>)
XDGFIT_STEADY_PARTS(extern, LintedPair<2>)

}  // namespace XDGFIT_DETAIL
