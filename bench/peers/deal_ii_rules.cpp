// Times deal.II's inside, outside and surface rules on the cells that a circle cuts, and prints the
// seconds per sweep and the absolute errors of area and length as JSON. run.py builds it.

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

using Point = dealii::Point<2>;
using Box = dealii::BoundingBox<2>;

constexpr double centre_x = 0.51;
constexpr double centre_y = 0.52;
constexpr double radius = 0.3;
constexpr int cells_per_side = 64;
constexpr unsigned points_per_direction = 4;
constexpr double least_seconds = 0.5;

// The signed distance from the circle.
class Circle final : public dealii::Function<2> {
 public:
  double value(const Point& p, unsigned /*component*/) const override {
    return (p - centre_).norm() - radius;
  }

  dealii::Tensor<1, 2> gradient(const Point& p, unsigned /*component*/) const override {
    const auto d = p - centre_;
    return d / d.norm();
  }

  dealii::SymmetricTensor<2, 2> hessian(const Point& p, unsigned /*component*/) const override {
    const auto d = p - centre_;
    const double scale = 1 / (d.norm_square() * d.norm());
    dealii::SymmetricTensor<2, 2> result;
    result[0][0] = scale * d[1] * d[1];
    result[0][1] = -scale * d[0] * d[1];
    result[1][1] = scale * d[0] * d[0];
    return result;
  }

 private:
  Point centre_{centre_x, centre_y};
};

// A cell is cut if its nearest point is inside the circle and its farthest corner outside.
std::vector<Box> cut_cells() {
  constexpr double h = 1.0 / cells_per_side;
  std::vector<Box> cells;
  for (int j = 0; j < cells_per_side; ++j) {
    for (int i = 0; i < cells_per_side; ++i) {
      const double dx = std::abs((i + 0.5) * h - centre_x);
      const double dy = std::abs((j + 0.5) * h - centre_y);
      const double nearest = std::hypot(std::max(dx - h / 2, 0.0), std::max(dy - h / 2, 0.0));
      const double farthest = std::hypot(dx + h / 2, dy + h / 2);
      if (nearest < radius && radius < farthest) {
        cells.emplace_back(std::pair(Point(i * h, j * h), Point((i + 1) * h, (j + 1) * h)));
      }
    }
  }
  return cells;
}

double area_of_whole_cells_inside() {
  constexpr double h = 1.0 / cells_per_side;
  int count = 0;
  for (int j = 0; j < cells_per_side; ++j) {
    for (int i = 0; i < cells_per_side; ++i) {
      const double dx = std::abs((i + 0.5) * h - centre_x);
      const double dy = std::abs((j + 0.5) * h - centre_y);
      if (std::hypot(dx + h / 2, dy + h / 2) <= radius) ++count;
    }
  }
  return count * h * h;
}

double measure(const dealii::Quadrature<2>& rule) {
  return std::accumulate(rule.get_weights().begin(), rule.get_weights().end(), 0.0);
}

}  // namespace

int main() {
  const Circle circle;
  const std::vector<Box> cells = cut_cells();
  // The generator keeps a pointer to this collection.
  const dealii::hp::QCollection<1> gauss{dealii::QGauss<1>(points_per_direction)};
  dealii::NonMatching::QuadratureGenerator<2> generator(gauss);

  double area = 0;
  double length = 0;
  for (const Box& cell : cells) {
    generator.generate(circle, cell);
    area += measure(generator.get_inside_quadrature());
    length += measure(generator.get_surface_quadrature());
  }
  area += area_of_whole_cells_inside();

  using Clock = std::chrono::steady_clock;
  const auto start = Clock::now();
  double seconds = 0;
  int sweeps = 0;
  for (; seconds < least_seconds; ++sweeps) {
    for (const Box& cell : cells) generator.generate(circle, cell);
    seconds = std::chrono::duration<double>(Clock::now() - start).count();
  }

  const double pi = dealii::numbers::PI;
  std::printf(R"({"seconds": %.6e, "cells": %zu, "area_error": %.3e, "length_error": %.3e})"
              "\n",
              seconds / sweeps, cells.size(), std::abs(area - pi * radius * radius),
              std::abs(length - 2 * pi * radius));
}
