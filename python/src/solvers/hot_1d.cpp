#include "solver_of.hpp"

const binding::Solver& binding::hot_1d() { return solver_of<HotGas<1>>(); }
