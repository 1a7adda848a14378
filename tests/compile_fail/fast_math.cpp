// expect: xdgfit detects failed solves through NaN
// flags: -ffast-math
#include <xdgfit/physics/euler.hpp>
