// Times deal.II's inside, outside and surface rules on the cells that a circle cuts, or with an
// argument a sphere. Prints the seconds per sweep and the absolute errors of the measure and the
// surface as JSON. run.py builds it.

#include <deal.II/base/bounding_box.h>
#include <deal.II/base/function.h>
#include <deal.II/base/quadrature_lib.h>
#include <deal.II/hp/q_collection.h>
#include <deal.II/non_matching/quadrature_generator.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstdio>
#include <numeric>
#include <utility>
#include <vector>

namespace {

constexpr double radius = 0.3;
constexpr unsigned points_per_direction = 4;
constexpr double least_seconds = 0.5;

// The signed distance from the circle or the sphere.
template <int D>
class Ball final : public dealii::Function<D> {
  using Point = dealii::Point<D>;

 public:
  Ball() {
    for (unsigned d = 0; d < D; ++d) centre[d] = 0.51 + 0.01 * d;
  }

  Point centre;

  double value(const Point& p, unsigned /*component*/) const override {
    return (p - centre).norm() - radius;
  }

  dealii::Tensor<1, D> gradient(const Point& p, unsigned /*component*/) const override {
    const auto d = p - centre;
    return d / d.norm();
  }

  dealii::SymmetricTensor<2, D> hessian(const Point& p, unsigned /*component*/) const override {
    const auto d = p - centre;
    const double scale = 1 / (d.norm_square() * d.norm());
    dealii::SymmetricTensor<2, D> result;
    for (unsigned i = 0; i < D; ++i) {
      for (unsigned j = i; j < D; ++j) {
        result[i][j] = scale * ((i == j ? d.norm_square() : 0) - d[i] * d[j]);
      }
    }
    return result;
  }
};

template <int D>
double measure(const dealii::Quadrature<D>& rule) {
  return std::accumulate(rule.get_weights().begin(), rule.get_weights().end(), 0.0);
}

template <int D>
void run(int cells_per_side) {
  const Ball<D> ball;
  const double h = 1.0 / cells_per_side;
  // A cell is cut if its nearest point is inside the ball and its farthest corner outside.
  std::vector<dealii::BoundingBox<D>> cells;
  double inside = 0;
  for (int cell = 0; cell < std::pow(cells_per_side, D); ++cell) {
    dealii::Point<D> lower, upper, nearest, farthest;
    for (int d = 0, rest = cell; d < D; ++d, rest /= cells_per_side) {
      lower[d] = rest % cells_per_side * h;
      upper[d] = lower[d] + h;
      const double gap = std::abs(lower[d] + h / 2 - ball.centre[d]);
      nearest[d] = std::max(gap - h / 2, 0.0);
      farthest[d] = gap + h / 2;
    }
    if (farthest.norm() <= radius) {
      inside += std::pow(h, D);
    } else if (nearest.norm() < radius) {
      cells.emplace_back(std::pair(lower, upper));
    }
  }

  // The generator keeps a pointer to this collection.
  const dealii::hp::QCollection<1> gauss{dealii::QGauss<1>(points_per_direction)};
  dealii::NonMatching::QuadratureGenerator<D> generator(gauss);
  double surface = 0;
  for (const auto& cell : cells) {
    generator.generate(ball, cell);
    inside += measure<D>(generator.get_inside_quadrature());
    surface += measure<D>(generator.get_surface_quadrature());
  }

  using Clock = std::chrono::steady_clock;
  const auto start = Clock::now();
  double seconds = 0;
  int sweeps = 0;
  for (; seconds < least_seconds; ++sweeps) {
    for (const auto& cell : cells) generator.generate(ball, cell);
    seconds = std::chrono::duration<double>(Clock::now() - start).count();
  }

  const double exact = 2 * dealii::numbers::PI * radius * (D == 2 ? 1 : 2 * radius);
  std::printf(R"({"seconds": %.6e, "cells": %zu, "measure_error": %.3e, "surface_error": %.3e})"
              "\n",
              seconds / sweeps, cells.size(), std::abs(inside - exact * radius / D),
              std::abs(surface - exact));
}

}  // namespace

int main(int argc, char** /*argv*/) { argc > 1 ? run<3>(32) : run<2>(64); }
