#include "solver_of.hpp"

const binding::Solver& binding::hot_3d() { return solver_of<HotGas<3>>(); }
