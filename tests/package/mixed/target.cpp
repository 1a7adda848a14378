// Compiled once for each instruction set, with TARGET naming the function.
#include "target.hpp"

#include <cstdio>
#include <xdgfit/xdgfit.hpp>

namespace {
#include "../../compatibility/bow_shock.cpp"
}  // namespace

Target TARGET() {
  using namespace xdgfit;
  using Gas = Target::Gas;
  return {detail::lanes<detail::NativePack>, main,
          [](const Problem<Gas>& problem, const Solution<Gas>* start) {
            const ShockFitter<3, Godunov<Gas>> fitter{
                .options = {.linear_solver = LinearSolver::sparse_lu, .hold_grid = true}};
            return (start != nullptr ? fitter.fit(problem, *start) : fitter.fit(problem)).solution;
          }};
}
