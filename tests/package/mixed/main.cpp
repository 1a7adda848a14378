// Hands problems and solutions between two files that are built for different instruction sets.
// With an argument, each also runs the README's bow shock.
#include <cstdio>
#include <utility>

#include "target.hpp"

namespace {

xdgfit::Problem<Target::Gas> cylinder(double mach) {
  using Boundary = xdgfit::Boundary<Target::Gas>;
  const Target::Gas gas;
  return {.equations = gas,
          .grid = {{-2.0, 0.0, 4}, {0.0, 4.0, 8}},
          .boundaries = {.right = Boundary::supersonic_outflow(), .bottom = Boundary::wall()},
          .upstream = gas.state(1.4, {mach, 0.0}, 1.0),
          .body = xdgfit::Body::circle({0.0, 0.0}, 1.0)};
}

}  // namespace

int main(int argc, char** /*argv*/) {
  const Target narrow = narrow_target();
  const Target wide = wide_target();
  std::printf("%d and %d lanes\n", narrow.lanes, wide.lanes);
  for (const auto& [first, second] : {std::pair(narrow, wide), std::pair(wide, narrow)}) {
    const auto start = first.fit(cylinder(4.2), nullptr);
    const auto standoff = second.fit(cylinder(4), &start).standoff({-1.0, 0.0}, {-1.0, 0.0});
    std::printf("the stand-off on the coarse grid is %.7f\n", standoff.value_or(0));
    if ((argc > 1 && first.bow_shock() != 0) || std::abs(standoff.value_or(0) - 0.5429386) > 1e-3) {
      return 1;
    }
  }
  return 0;
}
