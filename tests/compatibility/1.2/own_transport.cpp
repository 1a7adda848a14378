// A transport model of one's own, checked against the shipped one on a cold sphere at Mach 5.
#include <cmath>
#include <cstdio>
#include <xdgfit/xdgfit.hpp>

// Sutherland's law for air, with the conductivity of a given Prandtl number. SI units.
struct OwnAir {
  double prandtl_number = 0.72;
  double viscosity(double t) const { return 1.458e-6 * t * std::sqrt(t) / (t + 110.4); }
  double conductivity(double t) const { return viscosity(t) * 1004.7 / prandtl_number; }
};

int main() {
  using namespace xdgfit;
  using Gas = Euler<2>;
  const Gas air;
  const auto heating = [&](const char* name, const auto& transport) {
    const auto stream = air.state(0.08788, {871.6, 0}, 1907.3);
    auto problem = body_in_stream(air, Body::circle({0, 0}, 0.005), stream, {.axisymmetric = true});
    problem.transport = transport;
    problem.wall = WallCondition::isothermal(200);
    const ShockFitter<3, Godunov<Gas>> fitter{.outputs = {Output<Gas>::stagnation_heat_flux()}};
    const auto [solution, summary] = fitter.fit(problem);
    const Measurement flux = summary.outputs.at(0);
    std::printf("%s: %.1f +- %.1f W/m2, %s\n", name, flux.value, flux.error,
                summary.message.c_str());
    return summary.succeeded() ? flux.value : std::nan("");
  };
  const double shipped = heating("shipped", Sutherland{});
  const double own = heating("own", OwnAir{});
  const double conductive = heating("own, Pr 0.5", OwnAir{0.5});

  // The same law must give the same flux, and that goes with Pr^-0.6 (Fay and Riddell).
  const double expected = std::pow(0.5 / 0.72, -0.6);
  std::printf("own / shipped %.5f; ratio %.4f, theory %.4f\n", own / shipped, conductive / own,
              expected);
  const bool agrees = std::abs(own / shipped - 1) < 2e-3;
  return agrees && std::abs(conductive / own / expected - 1) < 0.03 ? 0 : 1;
}
