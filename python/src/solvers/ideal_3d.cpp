#include "solver_of.hpp"

const binding::Solver& binding::ideal_3d() { return solver_of<Euler<3>>(); }
