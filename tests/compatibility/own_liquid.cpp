// A Mie-Gruneisen liquid as the user's own equation of state: two slugs of water collide.
#include <cmath>
#include <cstdio>
#include <xdgfit/xdgfit.hpp>

using namespace xdgfit;

// On its Hugoniot from rest, a shock's speed is sound + slope * (the jump in velocity).
struct MieGruneisen {
  double rest_density = 1000;
  double sound = 1500;
  double slope = 2;
  double gruneisen = 0.5;

  template <Number T>
  T pressure(const T& density, const T& energy) const {
    const T strain = 1.0 - rest_density / density;
    const T rest = 1.0 - slope * strain;
    const T hugoniot = rest_density * sound * sound * strain / (rest * rest);
    return hugoniot + gruneisen * (rest_density * energy - 0.5 * hugoniot * strain);
  }
};

int main() {
  using Water = RealGas<1, MieGruneisen>;
  const Water water{MieGruneisen{}};
  const auto left = water.state(1000.0, 200.0, 1e5);
  const auto right = water.state(1000.0, -200.0, 1e5);
  const Problem<Water> problem{.equations = water,
                               .grid = {-1.0, 1.0, 40},
                               .boundaries = {.left = left, .right = right},
                               .initial = sharp_jump(left, right, 0.0)};
  const double time = 4e-4;
  const auto [solution, summary] =
      ShockFitter<2, Hllc<Water>, ShockSpeedIndicator, Rk4>{}.advance(problem, time);
  std::printf("%s\n", summary.message.c_str());

  // The jump conditions. They leave out the 1 bar ahead, which changes them by under 1e-4.
  const double speed = 1500 + 2 * 200.0;
  const double place = (speed - 200) * time;
  const double pressure = 1e5 + 1000 * speed * 200;
  int n_right = 0;
  for (const Front<1>& front : solution.fronts()) {
    const double x = front.position;
    std::printf("a front at %.6f (exact: %.6f)\n", x, std::copysign(place, x));
    n_right += front.kind == FrontKind::shock && std::abs(std::abs(x) / place - 1) < 1e-3 ? 1 : 0;
  }
  const double found = water.primitive(solution(0.3)).pressure;
  std::printf("pressure %.6e (exact: %.6e)\n", found, pressure);
  return summary.succeeded() && n_right == 2 && std::abs(found / pressure - 1) < 1e-3 ? 0 : 1;
}
