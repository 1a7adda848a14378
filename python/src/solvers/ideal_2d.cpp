#include "solver_of.hpp"

const binding::Solver& binding::ideal_2d() { return solver_of<Euler<2>>(); }
