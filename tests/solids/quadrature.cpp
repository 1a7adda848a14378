// Rules on cut 3D cells, against volumes and areas in closed form.
#include <doctest/doctest.h>

#include "support/checks.hpp"
#include "support/solids.hpp"

namespace solid_quadrature_tests {

using namespace solids;
using flows::mentions;
using flows::refusal;
constexpr double pi = std::numbers::pi;

/// The volume inside, the area, the integral of x . n / 3, and the volume of both sides.
template <class F>
Vector<double, 4> sums_of(const F& level_set, const Grid<3>& grid, int n_points) {
  CutCellQuadrature3 quadrature(n_points);
  Vector<double, 4> sums;
  for (int cell = 0; cell < grid.n_cells(); ++cell) {
    const CutCellRule3& rule = quadrature(level_set, grid.cell(cell));
    std::array<long double, 4> own{};
    for (const VolumePoint& point : rule.inside) {
      own[0] += point.weight;
    }
    for (const VolumePoint& point : rule.outside) {
      own[3] += point.weight;
    }
    for (const SurfacePoint3& point : rule.surface) {
      own[1] += point.weight;
      own[2] += point.weight * dot(point.position, point.normal) / 3;
    }
    own[3] += own[0];
    for (int k = 0; k < 4; ++k) {
      sums[k] += static_cast<double>(own.at(static_cast<std::size_t>(k)));
    }
  }
  return sums;
}

double sphere_error(const Point<3>& centre, double radius, int n_points) {
  const Grid<3> grid{{-2, 2, 4}, {-2, 2, 4}, {-2, 2, 4}};
  const auto sums =
      sums_of([&](const Point<3>& x) { return dot(x - centre, x - centre) - radius * radius; },
              grid, n_points);
  const double volume = 4 * pi / 3 * std::pow(radius, 3);
  return std::max({std::abs(sums[0] / volume - 1), std::abs(sums[1] * radius / (3 * volume) - 1),
                   std::abs(sums[2] / volume - 1), std::abs(sums[3] / 64 - 1)});
}

TEST_CASE("3D quadrature: more points gain digits quickly") {
  const double coarse = sphere_error({0.1, -0.2, 0.05}, 1.3, 2);
  CHECK(coarse < 1e-3);
  CHECK(sphere_error({0.1, -0.2, 0.05}, 1.3, 4) < coarse / 100);
}

TEST_CASE("3D quadrature: a sphere that touches faces, edges and corners" *
          doctest::test_suite("slow")) {
  for (const auto& [centre, radius] : {std::pair<Point<3>, double>{{0.1, -0.2, 0.05}, 1.3},
                                       {{0, 0, 0}, 1},
                                       {{0.5, 0.5, 0.5}, 0.5},
                                       {{0.5, 0.5, 0.5}, std::sqrt(0.5)},
                                       {{0.5, 0.5, 0.5}, std::sqrt(0.75)},
                                       {{0, 0, 0}, std::numbers::sqrt2},
                                       {{0, 0, 0}, std::numbers::sqrt3},
                                       {{0.3, 0.4, 0}, 1 + 1e-7},
                                       {{0.4, 0.6, 0.3}, 0.01}}) {
    CAPTURE(radius);
    CHECK(sphere_error(centre, radius, 15) < 1e-12);
  }
}

TEST_CASE("3D quadrature: a level set that is no polynomial" * doctest::test_suite("slow")) {
  const auto torus = [](const Point<3>& x) {
    return std::hypot(std::hypot(x[0], x[1]) - 1, x[2]) - 0.4;
  };
  const auto sums = sums_of(torus, {{-1.5, 1.5, 9}, {-1.5, 1.5, 9}, {-0.5, 0.5, 3}}, 6);
  CHECK(sums[0] == doctest::Approx(2 * pi * pi * 0.16).epsilon(1e-7));
  CHECK(sums[1] == doctest::Approx(4 * pi * pi * 0.4).epsilon(1e-6));
}

TEST_CASE("3D quadrature: a plane on a face counts once") {
  for (const double sign : {-1.0, 1.0}) {
    const auto sums = sums_of([&](const Point<3>& x) { return sign * (x[1] - 1); },
                              {{0, 2, 1}, {0, 3, 3}, {0, 1, 1}}, 2);
    CHECK(sums[0] == doctest::Approx(sign > 0 ? 2 : 4));
    CHECK(sums[1] == doctest::Approx(2));
    CHECK(sums[2] == doctest::Approx(sign * 2 / 3));
  }
}

TEST_CASE("3D quadrature: bad input is refused") {
  const auto plane = [](const Point<3>& x) { return x[0]; };
  CHECK(mentions(refusal([] { return CutCellQuadrature3(17); }), "give 1 to 16"));
  CHECK(mentions(refusal([&] { return CutCellQuadrature3(2)(plane, {{0, 0, 0}, {1, 0, 1}}); }),
                 "lower < upper"));
  CHECK(mentions(refusal([] {
                   return CutCellQuadrature3(2)([](const Point<3>& x) { return std::log(x[0]); },
                                                {{0, 0, 0}, {1, 1, 1}});
                 }),
                 "give a finite one"));
}

}  // namespace solid_quadrature_tests
