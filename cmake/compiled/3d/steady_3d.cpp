// Steady runs of the 3D Euler equations, for xdgfit::compiled_3d.
#include <xdgfit/three_d.hpp>

namespace XDGFIT_DETAIL {

XDGFIT_SOLID_PARTS(, Euler<3>)

}  // namespace XDGFIT_DETAIL
