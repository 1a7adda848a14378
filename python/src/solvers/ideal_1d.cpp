#include "solver_of.hpp"

const binding::Solver& binding::ideal_1d() { return solver_of<Euler<1>>(); }
