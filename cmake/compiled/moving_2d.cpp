// Time-accurate runs, fluxes and kernels of the 2D Euler equations, for xdgfit::compiled.
#include <xdgfit/fitting/compiled.hpp>

namespace XDGFIT_DETAIL {

XDGFIT_OTHER_PARTS(, Euler<2>)
XDGFIT_KERNEL_PARTS(, Euler<2>)

}  // namespace XDGFIT_DETAIL
