// The viscous terms of an ideal gas in 2D, with Sutherland's law, for xdgfit::compiled.
#include <xdgfit/compiled.hpp>

namespace XDGFIT_DETAIL {

XDGFIT_VISCOUS_PARTS(, Euler<2>)

}  // namespace XDGFIT_DETAIL
