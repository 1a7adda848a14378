// All of xdgfit.hpp, and steady flow in three dimensions.
#pragma once

#include "xdgfit/fitting/body_in_stream_3d.hpp"
#include "xdgfit/geometry/cut_cell_quadrature_3d.hpp"
#include "xdgfit/io/checkpoint/checkpoint_solid.hpp"
#include "xdgfit/io/read_body_3d.hpp"
#include "xdgfit/io/vtk_3d.hpp"
#include "xdgfit/outputs/outputs_3d.hpp"
#include "xdgfit/steady/starts/starts_3d.hpp"
#include "xdgfit/xdgfit.hpp"

namespace XDGFIT_DETAIL {

template <Equations E>
  requires(E::dimension == 3)
inline constexpr bool has_three_d<E> = true;

#ifdef XDGFIT_COMPILED_3D
XDGFIT_SOLID_PARTS(extern, Euler<3>)
#endif

}  // namespace XDGFIT_DETAIL
