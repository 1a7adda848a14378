#include "declared.hpp"

namespace XDGFIT_DETAIL {

XDGFIT_FIT_PARTS(, InertGas<1>)

}  // namespace XDGFIT_DETAIL
