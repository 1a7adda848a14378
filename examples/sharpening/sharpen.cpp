// Finds the shocks and contacts in another solver's 1D profile.
//   sharpen sod.tab
//   sharpen profile.txt --columns x,rho,u,p --out results
#include <chrono>

#include "support/results.hpp"

using namespace xdgfit;

int main(int argc, char** argv) {
  example::Program program("Sharpens a captured 1D profile", 2);
  std::string file;
  ReadOptions options;
  std::string decimal_mark;
  program.flag("file", file, "The profile");
  program.flag("--columns", options.columns,
               "The names of all columns, such as x,rho,u,p; - skips one");
  program.flag("--gas-constant", options.gas_constant,
               "For a file that has temperature instead of density");
  program.flag("--decimal-mark", decimal_mark, "Where the file is ambiguous", {".", ","});
  return program.run(argc, argv, [&] {
    const auto began = std::chrono::steady_clock::now();
    const Euler<1> gas{program.gamma};
    if (!decimal_mark.empty()) {
      options.decimal_mark = decimal_mark[0];
    }
    const auto flow = read_flow(file, gas, options);
    const Solution<Euler<1>> solution = sharpen(gas, flow.samples(), {.degree = program.order});
    example::report_fronts(program, solution);
    example::write_results(program, solution);
    return Summary{
        .status = Status::converged,
        .message = "found " + std::to_string(solution.fronts().size()) + " fronts",
        .seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - began).count()};
  });
}
