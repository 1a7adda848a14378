// expect: three_d.hpp
#include <xdgfit/xdgfit.hpp>

const xdgfit::ShockFitter<2, xdgfit::Godunov<xdgfit::Euler<3>>> fitter;
