// Bases, projection and transfer.
#include "support/flows.hpp"

namespace projection_tests {

using namespace flows;
using namespace xdgfit::detail;

Space<1> line_space(double front, int degree) {
  return {make_mesh(std::make_shared<const Domain<1>>(
                        Domain<1>{Grid<1>(Axis::from_nodes({0, 0.1, 0.25, 0.5, 0.6, 0.8, 1}))}),
                    {FrontPoint{front}}),
          degree,
          {}};
}

Space<2> cut_space(int degree, bool axisymmetric) {
  const Grid<2> grid{{-2, 0, 9}, {0, 3, 11}};
  const auto domain = std::make_shared<const Domain<2>>(
      Domain<2>{grid, Access::data(Body::circle({0, 0}, 1)).given});
  return {make_mesh(domain, seed_spline({straight_segment({-1.3, 0}, {-0.4, 3})}, grid, {})),
          degree,
          {{}, axisymmetric}};
}

TEST_CASE("space: bases are orthonormal on every element") {
  for (const bool axisymmetric : {false, true}) {
    const Space<2> space = cut_space(5, axisymmetric);
    double worst = 0;
    for (int e = 0; e < space.n_elements(); ++e) {
      const auto table = space.table(e);
      for (int k = 0; k < table.n_modes * table.n_modes; ++k) {
        double product = k / table.n_modes == k % table.n_modes ? -1 : 0;
        for (int q = 0; q < table.n_points; ++q) {
          product += table.weight()[q] * table.value(k / table.n_modes)[q] *
                     table.value(k % table.n_modes)[q];
        }
        worst = std::max(worst, std::abs(product));
      }
    }
    CHECK(worst < 1e-12);
  }
}

TEST_CASE("projection: a polynomial on each side is reproduced") {
  const Space<2> space = cut_space(3, true);
  const auto f = [](const Point<2>& x, int region) {
    return Point<1>(region + x[0] * x[1] * x[1] - region * std::pow(x[0], 3));
  };
  const List<double> u = project<2, 1>(space, {f, true}, 1);
  for (int e = 0; e < space.n_elements(); ++e) {
    const Point<2> x = space.element(e).frame.global({0.3, -0.6});
    CHECK(std::abs(space.evaluate<1>(u, e, x)[0] - f(x, space.mesh().elements[e].region)[0]) <
          1e-11);
  }
}

TEST_CASE("projection: a jump conserves wherever it is, and reads the same with < and <=") {
  const Space<1> space = line_space(0.57, 3);
  for (const double jump : {0.5, 0.5 + 1e-9, 0.5312, 0.57, 0.9}) {
    const auto strict =
        project<1, 1>(space, {[=](double x, int) { return x < jump ? 1.0 : 3.0; }}, 1);
    const auto loose =
        project<1, 1>(space, {[=](double x, int) { return x <= jump ? 1.0 : 3.0; }}, 1);
    CHECK(std::abs(total<1>(space, strict)[0] - (3 - 2 * jump)) < 1e-13);
    for (int i = 0; i < strict.count(); ++i) {
      CHECK(std::abs(strict[i] - loose[i]) < 1e-13);
    }
  }
}

TEST_CASE("transfer: moving the interface conserves") {
  Dice dice(4);
  for (int trial = 0; trial < 50; ++trial) {
    const Space<1> from = line_space(dice(0.02, 0.98), dice.pick(0, 6));
    const Space<1> to = line_space(dice(0.02, 0.98), dice.pick(0, 6));
    List<double> u(from.n_elements() * from.n_modes());
    std::ranges::generate(u, [&] { return dice(-1, 1); });
    CHECK(std::abs(total<1>(to, transfer<1>(from, u, to, false))[0] - total<1>(from, u)[0]) <
          1e-14);
  }
}

}  // namespace projection_tests
