// Writes a 10 degree wedge at Mach 2 as result.vtu and fronts.vtu, which open_result.py opens.
#include <cmath>
#include <cstdio>
#include <numbers>
#include <xdgfit/xdgfit.hpp>

int main() {
  using namespace xdgfit;
  const Euler<2> air;
  const Body wedge = Body::wedge({0, 0}, 10 * std::numbers::pi / 180, 1);
  const auto problem = body_in_stream(air, wedge, air.state(1.4, {2, 0}, 1));
  const auto [solution, summary] = ShockFitter<2, Godunov<Euler<2>>>{}.fit(problem);
  std::printf("%s\n", summary.message.c_str());
  write_vtu("result.vtu", solution);
  write_fronts_vtu("fronts.vtu", solution);

  // The oblique shock relations give an angle of 39.3139 degrees and a pressure ratio of 1.70658.
  const double pressure = air.pressure(solution({0.6, 0.25}));
  std::printf("pressure %.5f (exact: 1.70658)\n", pressure);
  return summary.succeeded() && std::abs(pressure - 1.70658) < 1e-3 ? 0 : 1;
}
