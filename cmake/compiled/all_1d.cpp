// The shipped 1D equations, for xdgfit::compiled.
#include <xdgfit/fitting/compiled.hpp>

namespace XDGFIT_DETAIL {

XDGFIT_STEADY_PARTS(, Burgers)
XDGFIT_OTHER_PARTS(, Burgers)
XDGFIT_STEADY_PARTS(, Euler<1>)
XDGFIT_OTHER_PARTS(, Euler<1>)
XDGFIT_KERNEL_PARTS(, Euler<1>)

}  // namespace XDGFIT_DETAIL
