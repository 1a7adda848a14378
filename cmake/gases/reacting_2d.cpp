#include "declared.hpp"

namespace XDGFIT_DETAIL {

XDGFIT_FIT_PARTS(, FiveSpecies<2>)
template class ViscousAssembly<FiveSpecies<2>>;

}  // namespace XDGFIT_DETAIL
