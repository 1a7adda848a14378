// Steady runs of the 2D Euler equations, for xdgfit::compiled.
#include <xdgfit/fitting/compiled.hpp>

namespace XDGFIT_DETAIL {

XDGFIT_STEADY_PARTS(, Euler<2>)
template List<int> sparse_order<double>(const BlockMatrix&, int);

}  // namespace XDGFIT_DETAIL
