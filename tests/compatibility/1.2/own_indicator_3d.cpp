// A shock indicator of one's own in 3D, checked against the default one and against theory.
#include <cmath>
#include <cstdio>
#include <xdgfit/three_d.hpp>

using namespace xdgfit;
using Gas = Euler<3>;

// The speed of a shock with the pressure ratio of the two traces, from Rankine and Hugoniot.
struct PressureIndicator {
  template <Number T>
  T operator()(const FrontTrace<Gas, T>& at) const {
    const double gamma = at.equations.gamma;
    const auto ahead = at.equations.primitive(at.upstream);
    const T behind = at.equations.pressure(at.downstream);
    const T inflow =
        math::sqrt(((gamma + 1) * behind + (gamma - 1) * ahead.pressure) / (2.0 * ahead.density));
    return dot(ahead.velocity, at.normal) - inflow;
  }
};

int main() {
  const Gas air;
  const double mach = 5;
  const auto problem =
      body_in_stream(air, Body3::sphere({0, 0, 0}, 1), air.state(1.4, {mach, 0, 0}, 1));
  const Options options{.accuracy = 3e-2};
  const std::vector outputs{Output<Gas>::standoff(), Output<Gas>::drag()};
  const auto usual =
      ShockFitter<2, Godunov<Gas>>{.options = options, .outputs = outputs}.fit(problem);
  const auto own =
      ShockFitter<2, Godunov<Gas>, PressureIndicator>{.options = options, .outputs = outputs}.fit(
          problem);
  std::printf("default: %s\nown: %s\n", usual.summary.message.c_str(), own.summary.message.c_str());
  if (!usual.summary.succeeded() || !own.summary.succeeded()) {
    return 1;
  }

  bool agrees = true;
  for (std::size_t i = 0; i < outputs.size(); ++i) {
    const Measurement &a = usual.summary.outputs.at(i), &b = own.summary.outputs.at(i);
    std::printf("%s: default %.6f +- %.1e, own %.6f +- %.1e\n", a.name.c_str(), a.value, a.error,
                b.value, b.error);
    agrees = agrees && std::abs(a.value - b.value) < a.error + b.error;
  }

  // Billig's correlation for a sphere's stand-off.
  const double billig = 0.143 * std::exp(3.24 / (mach * mach));
  std::printf("Billig's stand-off %.4f\n", billig);
  return agrees && std::abs(own.summary.outputs.at(0).value / billig - 1) < 0.05 ? 0 : 1;
}
