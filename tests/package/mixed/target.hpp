#pragma once

#include <xdgfit/physics/euler.hpp>
#include <xdgfit/problem.hpp>
#include <xdgfit/solution.hpp>

/// What a file that is built for one instruction set offers.
struct Target {
  using Gas = xdgfit::Euler<2>;
  int lanes;
  int (*bow_shock)();
  /// Solves by the sparse LU, in Eigen's ordering, from `start` if there is one.
  xdgfit::Solution<Gas> (*fit)(const xdgfit::Problem<Gas>&, const xdgfit::Solution<Gas>* start);
};

Target narrow_target();
Target wide_target();
