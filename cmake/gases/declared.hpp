// The drivers of the shipped gases, which the examples and the Python module share.
#pragma once

#include <xdgfit/gases.hpp>

namespace XDGFIT_DETAIL {

template <int D>
using InertGas = RealGas<D, Mixture>;
template <int D>
using FiveSpecies = RealGas<D, ReactingMixture<5>>;

XDGFIT_FIT_PARTS(extern, InertGas<1>)
XDGFIT_FIT_PARTS(extern, InertGas<2>)
XDGFIT_FIT_PARTS(extern, InertGas<3>)
XDGFIT_FIT_PARTS(extern, FiveSpecies<1>)
XDGFIT_FIT_PARTS(extern, FiveSpecies<2>)
extern template class ViscousAssembly<InertGas<2>>;
extern template class ViscousAssembly<FiveSpecies<2>>;

}  // namespace XDGFIT_DETAIL
