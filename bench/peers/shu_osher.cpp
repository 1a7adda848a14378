// Runs Shu and Osher's problem at the degree and on the cells that the arguments give. Prints the
// seconds, then the density at evenly spaced points. release.py builds it with two versions.
#include <chrono>
#include <cstdio>
#include <string>
#include <xdgfit/xdgfit.hpp>

namespace {

using namespace xdgfit;
using Tube = Euler<1>;

template <int P>
void run(int n_cells) {
  constexpr int n_points = 20'000;
  const Tube gas;
  const State<Tube> left = gas.state(27.0 / 7, 4 * std::sqrt(35.0) / 9, 31.0 / 3);
  const auto right = [=](double x) { return gas.state(1 + 0.2 * std::sin(5 * x), 0, 1); };
  const Problem<Tube> problem{
      gas, {-5, 5, n_cells}, {left, right(5)}, [=](double x) { return x < -4 ? left : right(x); }};
  const auto start = std::chrono::steady_clock::now();
  const auto result =
      ShockFitter<P, Godunov<Tube>, ShockSpeedIndicator, Rk4>{}.advance(problem, 1.8);
  std::printf("%g\n",
              std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
  for (int i = 0; i < n_points; ++i) {
    std::printf("%.9g\n", result.solution(-5 + 10 * (i + 0.5) / n_points)[0]);
  }
}

}  // namespace

int main(int argc, char** argv) {
  const std::string degree = argc == 3 ? argv[1] : "";
  if (degree != "3" && degree != "4") {
    std::puts("give the degree, 3 or 4, and the number of cells");
    return 2;
  }
  (degree == "3" ? run<3> : run<4>)(std::stoi(argv[2]));
  return 0;
}
