// A small finite-volume solver hands its cell averages to xdgfit, with no copy.
//   finite_volume --cells 400
#include <chrono>

#include "support/results.hpp"

namespace {

// The user's own solver, in the user's own types: a second-order MUSCL scheme.
struct Tube {
  using Cell = std::array<double, 3>;
  std::vector<Cell> cells;
  double gamma;

  [[nodiscard]] double width() const { return 1 / static_cast<double>(cells.size()); }
  [[nodiscard]] double pressure(const Cell& u) const {
    return (gamma - 1) * (u[2] - u[1] * u[1] / (2 * u[0]));
  }

  [[nodiscard]] Cell flux(const Cell& u) const {
    const double velocity = u[1] / u[0];
    return {u[1], u[1] * velocity + pressure(u), (u[2] + pressure(u)) * velocity};
  }

  // Minmod slopes and the local Lax-Friedrichs flux. The two cells at each end stay as they are.
  void euler_step(double dt) {
    const std::vector<Cell> old = cells;
    for (std::size_t i = 1; i + 2 < old.size(); ++i) {
      Cell left = old[i];
      Cell right = old[i + 1];
      for (std::size_t v = 0; v < 3; ++v) {
        const auto minmod = [](double a, double b) {
          return std::clamp(a, std::min(b, 0.0), std::max(b, 0.0));
        };
        left[v] += minmod(old[i][v] - old[i - 1][v], old[i + 1][v] - old[i][v]) / 2;
        right[v] -= minmod(old[i + 1][v] - old[i][v], old[i + 2][v] - old[i + 1][v]) / 2;
      }
      const auto speed = [&](const Cell& u) {
        return std::abs(u[1] / u[0]) + std::sqrt(gamma * pressure(u) / u[0]);
      };
      for (std::size_t v = 0; v < 3; ++v) {
        const double moved = dt / width() *
                             (flux(left)[v] + flux(right)[v] -
                              std::max(speed(left), speed(right)) * (right[v] - left[v])) /
                             2;
        cells[i][v] -= i > 1 ? moved : 0;
        cells[i + 1][v] += i + 3 < old.size() ? moved : 0;
      }
    }
  }

  // Heun's method.
  void advance(double time) {
    for (std::size_t step = 0; step < 2 * cells.size(); ++step) {
      const std::vector<Cell> old = cells;
      euler_step(time * width() / 2);
      euler_step(time * width() / 2);
      for (std::size_t k = 0; k < 3 * cells.size(); ++k) {
        cells[k / 3][k % 3] = (cells[k / 3][k % 3] + old[k / 3][k % 3]) / 2;
      }
    }
  }
};

}  // namespace

int main(int argc, char** argv) {
  using Gas = xdgfit::Euler<1>;
  example::Program program("Sharpens the result of a finite-volume solver on Sod's problem", 2);
  int n_cells = 200;
  program.flag("--cells", n_cells, "Cells of the finite-volume solver");
  return program.run(argc, argv, [&] {
    const auto began = std::chrono::steady_clock::now();
    const Gas gas{program.gamma};
    gas.validate();
    example::require_positive("--cells", n_cells);
    Tube tube{{}, gas.gamma};
    for (int i = 0; i < n_cells; ++i) {
      const double left = std::clamp(n_cells / 2.0 - i, 0.0, 1.0);
      tube.cells.push_back({0.125 + 0.875 * left, 0, (0.1 + 0.9 * left) / (gas.gamma - 1)});
    }
    tube.advance(0.2);

    const xdgfit::Samples<Gas> samples(
        tube.cells.size(),
        [&](std::size_t i) { return (static_cast<double>(i) + 0.5) * tube.width(); },
        [&](std::size_t i) {
          return xdgfit::State<Gas>{tube.cells[i][0], tube.cells[i][1], tube.cells[i][2]};
        });
    const xdgfit::Solution<Gas> solution = sharpen(gas, samples, {.degree = program.order});

    example::report_fronts(program, solution);
    example::write_results(program, solution);
    return xdgfit::Summary{
        .status = xdgfit::Status::finished,
        .message = "found " + std::to_string(solution.fronts().size()) + " fronts",
        .seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - began).count()};
  });
}
