// Grids, bodies, fronts and agglomeration.
#include <doctest/doctest.h>

#include <numbers>
#include <xdgfit/geometry/body.hpp>
#include <xdgfit/geometry/cells/refinement.hpp>
#include <xdgfit/geometry/curves/seeding.hpp>
#include <xdgfit/geometry/cutting/mesh_1d.hpp>
#include <xdgfit/geometry/cutting/mesh_2d.hpp>

#include "support/checks.hpp"

namespace mesh_tests {

using namespace xdgfit;
using namespace xdgfit::detail;
using namespace flows;
constexpr double pi = std::numbers::pi;

Mesh<2> cut(const Grid<2>& grid, const Body& body, const Curve& front) {
  return make_mesh(
      std::make_shared<const Domain<2>>(Domain<2>{grid, Access::data(body).outline(grid)}),
      front.empty() ? Spline() : seed_spline(front, grid, {.degree = 5}));
}

struct Survey {
  double area[3] = {0, 0, 0};
  double front = 0;
  double wall = 0;
  double smallest = 1;  // element, in cells
  double leak = 0;      // the largest sum of an element's normals
};

Survey survey(const Mesh<2>& mesh) {
  Survey result;
  for (const Element& element : mesh.elements) {
    double area = 0;
    for (int p = element.patches.begin; p < element.patches.end; ++p) {
      for_each_point(mesh.patches[p], mesh.segments, 6, 1,
                     [&](const Point<2>&, double w) { area += w; });
    }
    result.area[element.region] += area;
    result.smallest = std::min(result.smallest, area / measure(mesh.cells().cell(element.cell)));
  }
  List<Point<2>> sums(mesh.elements.count() + 1);
  for (const Face<2>& face : mesh.faces) {
    for_each_point(face, mesh.segments, 6,
                   [&](const Point<2>&, double w, const Point<2>& normal, double) {
                     sums[face.left + 1] += w * normal;
                     sums[face.right + 1] -= w * normal;
                     result.front += face.kind == FaceKind::front ? w : 0;
                     result.wall += face.kind == FaceKind::wall ? w : 0;
                   });
    if (face.kind == FaceKind::interior) {
      REQUIRE(mesh.elements[face.left].region == mesh.elements[face.right].region);
    }
  }
  for (int e = 1; e < sums.count(); ++e) {
    result.leak = std::max(result.leak, norm(sums[e]));
  }
  return result;
}

Curve ring(const Point<2>& centre, double radius) {
  return Access::data(Body::circle(centre, radius)).given;
}

TEST_CASE("grid: bad axes name the value") {
  CHECK(mentions(refusal([] { return Grid<1>(0, 1, 0); }), "cells is 0"));
  CHECK(mentions(refusal([] { return Axis::from_nodes({0, 0.7, 0.4, 1}); }), "0.4"));
  CHECK(mentions(refusal([] { return Axis::from_nodes({0, std::nan(""), 1}); }), "nan"));
  CHECK(mentions(refusal([] { return Axis::from_nodes({0}); }), "no cells"));
  CHECK(mentions(refusal([] { return Grid<2>({0, 1, 100'000}, {0, 1, 100'000}); }), "100000"));
}

TEST_CASE("mesh: straight fronts on faces and through vertices") {
  const auto check = [](int n, const Point<2>& from, const Point<2>& to, double upstream) {
    const Survey s = survey(cut({{0, 1, n}, {0, 1, n}}, {}, {straight_segment(from, to)}));
    CHECK(std::abs(s.area[0] - upstream) < 1e-12);
    CHECK(std::abs(s.area[1] - (1 - upstream)) < 1e-12);
    CHECK(std::abs(s.front - norm(to - from)) < 1e-11);
    CHECK(s.smallest > 0.29);
    CHECK(s.leak < 1e-12);
  };
  check(4, {0.5, 0}, {0.5, 1}, 0.5);
  check(4, {0.5, 1}, {0.5, 0}, 0.5);
  check(4, {0, 0.5}, {1, 0.5}, 0.5);
  check(10, {0.3, 0}, {0.3, 1}, 0.3);
  check(4, {1, 0}, {0, 1}, 0.5);
  check(4, {1, 1e-9}, {1e-9, 1}, 0.5 + 1e-9);
}

TEST_CASE("mesh: random bodies inside random fronts are watertight and have the right areas") {
  Dice dice(3);
  for (int trial = 0; trial < 100; ++trial) {
    const Point<2> centre = trial < 10 ? Point<2>{} : Point<2>{dice(-0.1, 0.1), dice(-0.1, 0.1)};
    const Point<2> axes =
        trial < 10 ? Point<2>{0.5, 0.5} : Point<2>{dice(0.3, 0.6), dice(0.3, 0.6)};
    const double radius = std::max(axes[0], axes[1]) + dice(0.01, 0.25);
    const Mesh<2> mesh = cut({{-1, 1, dice.pick(8, 24)}, {-1, 1, dice.pick(8, 24)}},
                             Body::ellipse(centre, axes), ring(centre, radius));
    const Survey s = survey(mesh);
    CHECK(std::abs(s.area[0] + s.area[1] - (4 - pi * axes[0] * axes[1])) < 1e-10);
    CHECK(std::abs(s.area[0] - (4 - pi * radius * radius)) < 1e-5);
    CHECK(s.leak < 1e-12);
    CHECK(s.smallest > 1e-3);
  }
}

TEST_CASE("mesh: random trees are balanced, and stay watertight under two fronts") {
  Dice dice(4);
  for (int trial = 0; trial < 20; ++trial) {
    const CellTree<2> roots({{-1, 1, dice.pick(9, 14)}, {-1, 1, dice.pick(9, 14)}});
    Refinement<2> finer(roots);
    for (int k = 0; k < 12; ++k) {
      finer.split_near({dice(-1, 1), dice(-1, 1)}, dice(0.005, 0.1));
    }
    const CellTree<2> cells = finer.tree();
    CHECK(cells.depth() >= 2);
    for (int c = 0; c < cells.n_cells(); ++c) {
      CHECK(cells.cell_at(centre(cells.cell(c))) == c);
      const int next = cells.cell_at(cells.cell(c).upper + Point<2>{1e-9, 1e-9});
      CHECK(std::abs(cells.key(next).level - cells.key(c).level) <= 1);
    }
    const double radius = dice(0.3, 0.4);
    Network fronts(seed_spline(ring({-0.5, -0.4}, radius), cells, {.degree = 5}));
    fronts.arcs.push_back(
        {seed_spline(ring({0.5, 0.4}, 0.4), cells, {.degree = 5}), Role::shock, {0, 2}});
    const Survey s = survey(make_mesh(std::make_shared<const Domain<2>>(Domain<2>{cells}), fronts));
    CHECK(std::abs(s.area[0] + s.area[1] + s.area[2] - 4) < 1e-10);
    CHECK(std::abs(s.area[1] - pi * radius * radius) < 1e-3);
    CHECK(std::abs(s.area[2] - pi * 0.16) < 1e-3);
    CHECK(s.leak < 1e-12);
  }
}

TEST_CASE("mesh: a small piece without a neighbour on its side is kept") {
  const Survey s =
      survey(cut({{0, 1, 4}, {0, 1, 4}}, {}, {straight_segment({0.05, 0}, {0, 0.05})}));
  CHECK(s.area[0] == doctest::Approx(0.00125).epsilon(1e-12));
  CHECK(s.smallest == doctest::Approx(0.02));
  const Mesh<1> line = make_mesh(std::make_shared<const Domain<1>>(Domain<1>{Grid<1>{0, 1, 4}}),
                                 {FrontPoint{0.01}, FrontPoint{0.51}, FrontPoint{0.52}});
  std::vector<double> faces;
  for (const Face<1>& face : line.faces) {
    faces.push_back(face.from[0]);
  }
  CHECK(faces == std::vector{0.0, 0.01, 0.25, 0.51, 0.52, 0.75, 1.0});
}

TEST_CASE("mesh: agglomeration has hysteresis") {
  const auto domain = std::make_shared<const Domain<1>>(Domain<1>{Grid<1>{0, 1, 10}});
  const Mesh<1> merged = make_mesh(domain, {FrontPoint{0.52}});
  const Mesh<1> alone = make_mesh(domain, {FrontPoint{0.53}});
  CHECK(merged.elements.count() == 10);
  CHECK(alone.elements.count() == 11);
  CHECK(make_mesh(domain, {FrontPoint{0.54}}, &merged.merges).elements.count() == 10);
  CHECK(make_mesh(domain, {FrontPoint{0.52}}, &alone.merges).elements.count() == 11);
}

TEST_CASE("body: every way to give one has the right area and perimeter") {
  const Grid<2> grid{{-1, 1, 10}, {-1, 1, 10}};
  const auto check = [&](const Body& body, double area, double perimeter, double tolerance) {
    const Survey s = survey(cut(grid, body, {}));
    CHECK(std::abs(s.area[1] - (4 - area)) < tolerance);
    CHECK(std::abs(s.wall - perimeter) < tolerance);
    CHECK(s.leak < 1e-12);
  };
  check(Body::circle({0, 0}, 0.6), 0.36 * pi, 1.2 * pi, 1e-12);
  check([](const Point<2>& x) { return dot(x, x) - 0.36; }, 0.36 * pi, 1.2 * pi, 1e-11);
  check([](const Point<2>& x) { return std::abs(x[0]) + std::abs(x[1]) - 0.7; }, 0.98,
        2.8 * std::sqrt(2), 1e-7);
  check(Body::rounded_box({{-0.6, -0.4}, {0.6, 0.4}}, 0), 0.96, 4, 1e-12);
  check(Body::rounded_box({{-0.6, -0.4}, {0.6, 0.4}}, 0.3), 0.96 - 0.09 * (4 - pi), 1.6 + 0.6 * pi,
        1e-12);
  check(Body::wedge({-0.5, 0}, pi / 4, 0.5), 0.25, 1 + std::sqrt(2), 1e-12);
  std::vector<Point<2>> half_disc;  // two corners, where the straight side closes it
  for (int i = 0; i <= 40; ++i) {
    half_disc.push_back(0.7 * Point<2>{std::cos(pi * i / 40), std::sin(pi * i / 40)});
  }
  check(Body::contour(half_disc), 0.245 * pi, 0.7 * pi + 1.4, 1e-7);
  half_disc.push_back(half_disc.front());
  check(Body::contour(half_disc), 0.245 * pi, 0.7 * pi + 1.4, 1e-7);
}

TEST_CASE("body: noses and groups have the right area") {
  const auto area = [](const Body& body) {
    return 16 - survey(cut({{-2, 2, 21}, {-2, 2, 21}}, body, {})).area[1];
  };
  CHECK(area(Body::sphere_cone({-1, 0}, 0.5, 0, 2)) == doctest::Approx(pi / 8 + 1.5));
  CHECK(area(Body::power_law({-1, 0}, 2, 0.7, 0.5)) == doctest::Approx(2.8 / 1.5));
  // The ogive's arc has the radius 2.5, and its two halves make a segment of that circle.
  CHECK(area(Body::ogive({-1, 0}, 2, 1)) == doctest::Approx(6.25 * std::asin(0.8) - 3));
  CHECK(area(Body::half_profile({{-1, 0}, {0, 1}, {1, 1}}, 0)) == doctest::Approx(3));
  CHECK(area(Body::group({Body::circle({-1, 0}, 0.5), Body::circle({1, 0}, 0.5)})) ==
        doctest::Approx(pi / 2));
}

TEST_CASE("body: bad shapes are refused") {
  const Grid<2> grid{{0, 1, 4}, {0, 1, 4}};
  const Body knot = Body::contour(
      {{-1, -1}, {-1, 0.45}, {-0.93, 0.53}, {-0.97, 0.53}, {-0.9, 0.45}, {1, 1}, {1, -1}}, 0);
  CHECK(mentions(refusal([&] { return cut({{-2, 0, 10}, {0, 2, 10}}, knot, {}); }),
                 "crosses itself"));
  CHECK(mentions(refusal([] { return Body::circle({0, 0}, -1); }), "-1"));
  CHECK(mentions(refusal([] { return Body::contour({{0, 1}, {1, 2}, {2, 3}}); }), "no area"));
  CHECK(mentions(refusal([&] { return cut(grid, Body::circle({0.375, 0.375}, 0.02), {}); }),
                 "unresolved"));
  CHECK(mentions(refusal([&] {
                   return cut(
                       grid,
                       [](const Point<2>& x) { return norm(x - Point<2>{0.36, 0.38}) - 0.02; }, {});
                 }),
                 "unresolved"));
  CHECK(mentions(refusal([&] { return cut(grid, [](const Point<2>&) { return 1.0; }, {}); }),
                 "no zero"));
}

TEST_CASE("mesh: a front that hits the body or itself fails") {
  const Grid<2> grid{{-1, 1, 16}, {-1, 1, 16}};
  CHECK_THROWS_AS(cut(grid, Body::circle({0, 0}, 0.5), {straight_segment({-0.4, -1}, {-0.45, 1})}),
                  Failure);
  Curve loop;
  append_path(loop, 20, [](double s) {
    return Point<2>{0.9 * (2.4 * s - 1.2) + 0.6 * std::sin(2 * pi * s),
                    -0.5 * std::cos(2 * pi * s)};
  });
  CHECK_THROWS_AS(cut(grid, {}, loop), Failure);
}

}  // namespace mesh_tests
