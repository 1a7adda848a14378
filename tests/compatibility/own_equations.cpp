// A user's equations: an isothermal gas, steady in a diverging duct and moving in a straight one.
#include <cstdio>
#include <xdgfit/xdgfit.hpp>

using namespace xdgfit;

struct Isothermal {
  static constexpr int dimension = 1;
  static constexpr int n_variables = 2;  // density and momentum
  double a = 1;                          // speed of sound

  template <Number T>
  Vector<T, 2> wall_flux(const Vector<T, 2>& u, const Vector<T, 1>& normal) const {
    return {0.0, a * a * u[0] * normal[0]};
  }

  template <Number T>
  Vector<T, 2> flux(const Vector<T, 2>& u, const Vector<T, 1>& normal) const {
    return (u[1] / u[0] * normal[0]) * u + wall_flux(u, normal);
  }

  template <Number T>
  WaveSpeeds<T> wave_speeds(const Vector<T, 2>& u, const Vector<T, 1>& normal) const {
    const T along = u[1] / u[0] * normal[0];
    return {along - a, along + a};
  }

  // Both waves are taken for shocks, which is exact where the other one vanishes.
  template <Number T>
  Shock<T, 2> shock(const Vector<T, 2>& up, const Vector<T, 2>& down,
                    const Vector<T, 1>& normal) const {
    const T l = math::sqrt(up[0]);
    const T r = math::sqrt(down[0]);
    const T half = (up[1] / up[0] - down[1] / down[0]) * normal[0] / (2 * a) * l * r / (l + r);
    const T root = half + math::sqrt(half * half + l * r);  // of the density behind
    const T along = up[1] / up[0] * normal[0];
    const T behind = along - a * (root / l - l / root);
    return {along - a * root / l, {root * root, root * root * behind * normal[0]}};
  }

  static bool admissible(const Vector<double, 2>& u) { return u[0] > 0; }
};

int main() {
  using U = State<Isothermal>;
  // Exact: M^2 / 2 - log(M) - log(area) is constant on each side, and the shock inverts M.
  const auto area = [](double mach, double from) {
    return from / mach * std::exp((mach * mach - from * from) / 2);
  };
  const double position = area(2.2, 2) - 1;
  const double length = (1 + position) * area(0.35, 1 / 2.2) - 1;
  const U inlet{1, 2};
  const U outlet{2 / (0.35 * (1 + length)), 2 / (1 + length)};
  const auto steady = ShockFitter<4, Rusanov<Isothermal>>{}.fit(
      Problem<Isothermal>{.equations = {},
                          .grid = {0.0, length, 20},
                          .boundaries = {inlet, outlet},
                          .initial = inlet,
                          .area = [](double x) { return 1 + x; }});

  const U behind{4, 6};  // a Mach 2 shock into gas at rest
  const U rest{1, 0};
  const auto moving = ShockFitter<2, Rusanov<Isothermal>, ShockSpeedIndicator, SspRk3>{}.advance(
      {{}, {0.0, 1.0, 10}, {behind, rest}, sharp_jump(behind, rest, 0.25)}, 0.3);

  const double steady_error = steady.solution.level_set(position);
  const double moving_error = moving.solution.level_set(0.85);
  std::printf("%s: %g\n%s: %g\n", steady.summary.message.c_str(), steady_error,
              moving.summary.message.c_str(), moving_error);
  return std::abs(steady_error) < 1e-8 && std::abs(moving_error) < 1e-12 ? 0 : 1;
}
