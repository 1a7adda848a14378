// The program of body_3d, on one process or on ranks.
#pragma once

#include <xdgfit/options.hpp>

namespace example {

/// Returns the exit code. A number of ranks is added to the report.
int run_solid_program(int argc, char** argv, const xdgfit::Communicator& communicator = {},
                      int n_ranks = 0);

}  // namespace example
