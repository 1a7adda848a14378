// All of xdgfit.
#pragma once

#include "xdgfit/fitting/convergence.hpp"
#include "xdgfit/fitting/sharpen.hpp"
#include "xdgfit/flux/hllc.hpp"
#include "xdgfit/flux/roe.hpp"
#include "xdgfit/flux/rusanov.hpp"
#include "xdgfit/geometry/cut_cell_quadrature.hpp"
#include "xdgfit/indicators/paper_indicators.hpp"
#include "xdgfit/io/checkpoint.hpp"
#include "xdgfit/io/csv.hpp"
#include "xdgfit/io/read_columns.hpp"
#include "xdgfit/io/read_flow.hpp"
#include "xdgfit/io/vtk.hpp"
#include "xdgfit/physics/burgers.hpp"
#include "xdgfit/physics/nozzle_flow.hpp"
#include "xdgfit/shock_fitter.hpp"
