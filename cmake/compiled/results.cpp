// Setting up, measuring and storing a flow of the Euler equations, for xdgfit::compiled.
#include <xdgfit/compiled.hpp>

namespace xdgfit {

XDGFIT_FILE_PARTS(, Euler<1>)
XDGFIT_FILE_PARTS(, Euler<2>)
XDGFIT_BODY_PARTS(, Euler<2>)

}  // namespace xdgfit
