#include "declared.hpp"

namespace XDGFIT_DETAIL {

XDGFIT_FIT_PARTS(, FiveSpecies<1>)

}  // namespace XDGFIT_DETAIL
