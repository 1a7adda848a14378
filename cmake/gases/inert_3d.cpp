#include <xdgfit/three_d.hpp>

#include "declared.hpp"

namespace XDGFIT_DETAIL {

XDGFIT_FIT_PARTS(, InertGas<3>)

}  // namespace XDGFIT_DETAIL
