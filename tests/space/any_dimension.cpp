// The basis and the rules in three dimensions.
#include <doctest/doctest.h>

#include <xdgfit/space/rules.hpp>

namespace any_dimension_tests {

using namespace xdgfit;
using namespace xdgfit::detail;

struct Cube {
  static constexpr int degree = 3;
  static constexpr int n_modes = count_modes<3>(degree);
  static constexpr int stride = 128;
  List<double> data = List<double>(VolumeTable<3>::count_rows(n_modes) * stride +
                                   VolumeTable<3>::count_derivatives(n_modes));
  VolumeTable<3, double> table{data.data(), stride, count_tensor_points<3>(5), n_modes};

  Cube() {
    fill_box_rule(5, table);
    tabulate(table, degree);
  }

  template <class F>
  [[nodiscard]] double mean(const F& f) const {
    double sum = 0;
    for (int q = 0; q < table.n_points; ++q) {
      sum += table.weight()[q] * f(q);
    }
    return sum;
  }
};

TEST_CASE("3D: the modes are orthonormal, and each slope integrates to the values on the sides") {
  const Cube cube;
  REQUIRE(Cube::n_modes == 20);
  for (int m = 0; m < Cube::n_modes; ++m) {
    for (int k = 0; k <= m; ++k) {
      const auto product = [&](int q) { return cube.table.value(m)[q] * cube.table.value(k)[q]; };
      CHECK(std::abs(cube.mean(product) - (k == m ? 1 : 0)) < 1e-14);
    }
    for (int d = 0; d < 3; ++d) {
      double rise = 0;
      for (int q = 0; q < 50; ++q) {
        const double side = q < 25 ? -1 : 1;
        const auto [xi, weight] = tensor_point<3>(gauss_rule(5), q % 25, d);
        double values[Cube::n_modes];
        legendre_modes<false>(Cube::degree, xi + axis_vector<3>(d, side), values, 1);
        rise += side * weight * values[m];
      }
      const auto slope = [&](int q) {
        return combine<1>(Cube::n_modes, cube.table.derivative(d, m), cube.table.value(0) + q,
                          Cube::stride)[0];
      };
      CHECK(std::abs(cube.mean(slope) - rise / 2) < 1e-14);
    }
  }
}

TEST_CASE("3D: the frame of a sheared box undoes the shear") {
  const Cube cube;
  const Frame<3> shear{{5, 6, 7}, {{2, 0, 0}, {-3, 0.5, 0}, {1, 4, 10}}};
  for (int q = 0; q < cube.table.n_points; ++q) {
    store_vector(cube.table.coordinate(0) + q, shear.global(cube.table.local(q)), Cube::stride);
  }
  const Frame<3> found = frame_of(cube.table);
  CHECK(norm(found.centre - shear.centre) < 1e-13);
  for (int d = 0; d < 3; ++d) {
    CHECK(norm(found.gradient[d] - shear.gradient[d]) < 1e-9);
  }
}

}  // namespace any_dimension_tests
