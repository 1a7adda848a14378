// The bow shock and the loads of a 3D body at incidence, from the body and the stream alone.
//   body_3d
//   body_3d --body apollo --mach 10 --incidence 22.6 --out results
//   body_3d --body cone --angle 10 --mach 5 --incidence 5 --derivatives
//   body_3d --axes 1,1.5,0.8 --mach 6 --incidence 10 --at 0,0,0,0.32 --accuracy 1e-4
//   body_3d --body capsule.stl --aft 0,0,-1 --up 1,0,0 --gas equilibrium --speed 7000
// Its code is in support/solid_program.cpp, since mpi/body_3d_petsc.cpp runs it too.
#include "support/solid_program.hpp"

int main(int argc, char** argv) { return example::run_solid_program(argc, argv); }
