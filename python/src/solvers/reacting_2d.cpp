#include "solver_of.hpp"

const binding::Solver& binding::reacting_2d() { return solver_of<ReactingAir<2>>(); }
