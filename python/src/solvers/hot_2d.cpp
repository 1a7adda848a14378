#include "solver_of.hpp"

const binding::Solver& binding::hot_2d() { return solver_of<HotGas<2>>(); }
