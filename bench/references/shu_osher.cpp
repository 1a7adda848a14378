// Prints the density of Shu and Osher's problem at t = 1.8, at 20,000 evenly spaced points. The
// method shares nothing with xdgfit: finite volumes after MUSCL and Hancock, with the monotonised
// central limiter and the HLLC flux. The argument is the number of cells.
#include <algorithm>
#include <array>
#include <cmath>
#include <cstdio>
#include <string>
#include <vector>

namespace {

constexpr double gas_gamma = 1.4;
using Triple = std::array<double, 3>;  // density, velocity and pressure, or the conserved variables

Triple conserved(const Triple& w) {
  return {w[0], w[0] * w[1], w[2] / (gas_gamma - 1) + w[0] * w[1] * w[1] / 2};
}

Triple primitive(const Triple& u) {
  return {u[0], u[1] / u[0], (gas_gamma - 1) * (u[2] - u[1] * u[1] / (2 * u[0]))};
}

double sound(const Triple& w) { return std::sqrt(gas_gamma * w[2] / w[0]); }

Triple hllc(const Triple& left, const Triple& right) {
  const double low = std::min(left[1] - sound(left), right[1] - sound(right));
  const double high = std::max(left[1] + sound(left), right[1] + sound(right));
  const double a = left[0] * (low - left[1]);
  const double b = right[0] * (high - right[1]);
  const double contact = (right[2] - left[2] + a * left[1] - b * right[1]) / (a - b);
  const Triple& w = contact > 0 ? left : right;
  const double wave = contact > 0 ? std::min(low, 0.0) : std::max(high, 0.0);
  const Triple u = conserved(w);
  Triple flux{u[1], u[1] * w[1] + w[2], w[1] * (u[2] + w[2])};
  if (wave != 0) {
    const double mass = w[0] * (wave - w[1]);
    const Triple star{1, contact, u[2] / w[0] + (contact - w[1]) * (contact + w[2] / mass)};
    for (std::size_t v = 0; v < 3; ++v) {
      flux[v] += wave * (mass / (wave - contact) * star[v] - u[v]);
    }
  }
  return flux;
}

// The states on a cell's two faces, half a step later. `ratio` is the step over the cell's width.
std::array<Triple, 2> faces(const Triple* w, double ratio) {
  Triple s{};
  for (std::size_t v = 0; v < 3; ++v) {
    const double a = w[0][v] - w[-1][v];
    const double b = w[1][v] - w[0][v];
    const double size = std::min({2 * std::abs(a), 2 * std::abs(b), std::abs(a + b) / 2});
    s[v] = a * b > 0 ? std::copysign(size, a) : 0;
  }
  const auto [density, velocity, pressure] = w[0];
  const Triple rate{velocity * s[0] + density * s[1], velocity * s[1] + s[2] / density,
                    velocity * s[2] + gas_gamma * pressure * s[1]};
  std::array<Triple, 2> result{};
  for (std::size_t v = 0; v < 3; ++v) {
    result[0][v] = w[0][v] - (ratio * rate[v] + s[v]) / 2;
    result[1][v] = w[0][v] - (ratio * rate[v] - s[v]) / 2;
  }
  return result;
}

}  // namespace

int main(int argc, char** argv) {
  const std::size_t n = argc == 2 ? std::stoul(argv[1]) : 51'200;
  const double h = 10 / static_cast<double>(n);
  std::vector<Triple> w(n);
  for (std::size_t i = 0; i < n; ++i) {
    const double x = -5 + (static_cast<double>(i) + 0.5) * h;
    w[i] = x < -4 ? Triple{27.0 / 7, 4 * std::sqrt(35.0) / 9, 31.0 / 3}
                  : Triple{1 + 0.2 * std::sin(5 * x), 0, 1};
  }
  constexpr double fastest = 5.5;  // bounds |u| + a
  const int n_steps = static_cast<int>(std::ceil(1.8 * fastest / h));
  const double ratio = 1.8 / n_steps / h;
  std::vector<Triple> flux(n);
  for (int step = 1; step <= n_steps; ++step) {
    // The gas ahead of the shock is at rest, and the shock is slower than 4.
    const auto end = static_cast<std::size_t>((1.1 + 4 * 1.8 * step / n_steps) / h);
    Triple left = w[1];
    for (std::size_t i = 2; i <= end; ++i) {
      const auto [low, high] = faces(&w[i], ratio);
      flux[i] = hllc(left, low);
      left = high;
    }
    for (std::size_t i = 2; i < end; ++i) {
      Triple u = conserved(w[i]);
      for (std::size_t v = 0; v < 3; ++v) {
        u[v] -= ratio * (flux[i + 1][v] - flux[i][v]);
      }
      w[i] = primitive(u);
    }
  }
  for (int k = 0; k < 20'000; ++k) {
    const double place = (k + 0.5) / 2000 / h - 0.5;
    const auto i = std::min(static_cast<std::size_t>(std::max(place, 0.0)), n - 2);
    std::printf("%.9g\n", std::lerp(w[i][0], w[i + 1][0], place - static_cast<double>(i)));
  }
}
