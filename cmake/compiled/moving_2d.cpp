// Time-accurate runs, fluxes and kernels of the 2D Euler equations, for xdgfit::compiled.
#include <xdgfit/fitting/compiled.hpp>

namespace xdgfit::detail {

XDGFIT_OTHER_PARTS(, Euler<2>)
XDGFIT_KERNEL_PARTS(, Euler<2>)

}  // namespace xdgfit::detail
