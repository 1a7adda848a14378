// A user's equation with a viscous flux: heat that a stream carries towards a warm plate.
#include <cmath>
#include <iostream>
#include <xdgfit/xdgfit.hpp>

using namespace xdgfit;

namespace {

struct CarriedHeat {
  static constexpr int dimension = 1;
  static constexpr int n_variables = 1;
  double diffusivity = 0.1;

  template <Number T>
  Vector<T, 1> flux(const Vector<T, 1>& u, const Vector<T, 1>& normal) const {
    return normal[0] * u;
  }

  template <Number T>
  Vector<T, 1> viscous_flux(const Vector<T, 1>& /*u*/, const std::array<Vector<T, 1>, 1>& gradient,
                            const Vector<T, 1>& normal) const {
    return (diffusivity * normal[0]) * gradient[0];
  }

  template <Number T>
  WaveSpeeds<T> wave_speeds(const Vector<T, 1>& /*u*/, const Vector<T, 1>& normal) const {
    return {normal[0], normal[0]};
  }

  template <Number T>
  Shock<T, 1> shock(const Vector<T, 1>& /*up*/, const Vector<T, 1>& down,
                    const Vector<T, 1>& normal) const {
    return {normal[0], down};
  }

  static bool admissible(const Vector<double, 1>& u) { return std::isfinite(u[0]); }
};

}  // namespace

int main() {
  const State<CarriedHeat> cold{1.0};
  const State<CarriedHeat> warm{2.0};
  const Problem<CarriedHeat> problem{{}, {0, 1, 10}, {cold, warm}, cold};
  const auto [solution, summary] =
      ShockFitter<4, Rusanov<CarriedHeat>>{.options = {.accuracy = 1e-7}}.fit(problem);
  const double error = solution(0.93)[0] - (1 + std::expm1(9.3) / std::expm1(10.0));
  std::cout << summary.message << "; off by " << error << '\n';
  return summary.succeeded() && std::abs(error) < 1e-5 ? 0 : 1;
}
