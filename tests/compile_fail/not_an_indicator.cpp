// expect: not an indicator: it needs
#include <xdgfit/shock_fitter.hpp>

struct Mine {};
const xdgfit::ShockFitter<2, xdgfit::Godunov<xdgfit::Euler<1>>, Mine> fitter;
