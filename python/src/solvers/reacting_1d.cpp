#include "solver_of.hpp"

const binding::Solver& binding::reacting_1d() { return solver_of<ReactingAir<1>>(); }
