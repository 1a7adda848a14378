#include "declared.hpp"

namespace XDGFIT_DETAIL {

XDGFIT_FIT_PARTS(, InertGas<2>)
template class ViscousAssembly<InertGas<2>>;

}  // namespace XDGFIT_DETAIL
