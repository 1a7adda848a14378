// Packs, dual numbers and small vectors.
#include <doctest/doctest.h>

#include <cmath>
#include <limits>

#include "xdgfit/core/vector.hpp"

namespace numbers_test {
using namespace xdgfit;
using detail::Dual;
using Pack = detail::NativePack;
constexpr int width = detail::lanes<Pack>;

static_assert(Number<double> && Number<Pack> && Number<Dual<Pack, 2>> && !Number<int>);
static_assert(detail::padded<Pack>(0) == 0 && detail::padded<Pack>(1) == width &&
              detail::padded<Pack>(width + 1) == 2 * width && detail::padded<double>(3) == 3);

// Uses every operator and function, with branches that depend on x.
template <Number T>
T mixture(const T& x, const T& y) {
  T z = math::sqrt(x * y + 1.0) / (2.0 * y - x / 4.0);
  z += math::exp(-x) * math::log(y);
  z -= math::pow(x, 1.4) * 0.5;
  z *= math::max(x, y) + 3.0 * math::min(x, y);
  z /= math::abs(x - y) + 1.0;
  return math::select(x >= T(1.0), z, -z);
}

TEST_CASE("dual numbers give the derivatives that differences give") {
  using D = Dual<double, 2>;
  const double y = 1.3;
  const double h = 1e-6;
  for (const double x : {0.4, 1.1, 2.7}) {
    const D z = mixture(D::variable(x, 0), D::variable(y, 1));
    CHECK(detail::value_of(z) == doctest::Approx(mixture(x, y)).epsilon(1e-14));
    CHECK(z.slope[0] ==
          doctest::Approx((mixture(x + h, y) - mixture(x - h, y)) / (2 * h)).epsilon(1e-8));
    CHECK(z.slope[1] ==
          doctest::Approx((mixture(x, y + h) - mixture(x, y - h)) / (2 * h)).epsilon(1e-8));
  }
}

TEST_CASE("each lane of a pack takes its own branch") {
  double x[width];
  double sum = 0;
  for (int i = 0; i < width; ++i) {
    x[i] = (i % 2 == 0 ? 0.4 : 1.7) + 0.1 * i;
    sum += x[i];
  }
  const Pack packed = detail::load_pack<Pack>(x);
  CHECK(detail::lane_sum(packed) == doctest::Approx(sum).epsilon(1e-15));
  CHECK(detail::lane_sum(detail::multiply_add(packed, Pack(2.0), Pack(1.0))) ==
        doctest::Approx(2 * sum + width).epsilon(1e-15));

  double value[width];
  double slope[width];
  detail::store_pack(value, mixture(packed, Pack(1.3)));
  detail::store_pack(slope,
                     mixture(Dual<Pack, 1>::variable(packed, 0), Dual<Pack, 1>(1.3)).slope[0]);
  for (int i = 0; i < width; ++i) {
    const auto z = mixture(Dual<double, 1>::variable(x[i], 0), Dual<double, 1>(1.3));
    CHECK(value[i] == doctest::Approx(z.value).epsilon(1e-14));
    CHECK(slope[i] == doctest::Approx(z.slope[0]).epsilon(1e-14));
  }
}

TEST_CASE("vectors have the arithmetic of the plane") {
  const Point<2> a{3, 4};
  const Point<2> b{1.0, -2.0};
  CHECK(a + b == Point<2>{4, 2});
  CHECK(a - 2 * b == Point<2>{1, 8});
  CHECK(-a + a == Point<2>{});
  CHECK(!(a == b));
  CHECK(dot(a, b) == -5);
  CHECK(norm(a) == 5);
  CHECK(norm(detail::unit(a) - Point<2>{0.6, 0.8}) < 1e-15);
  CHECK(detail::cross(a, b) == -10);
  CHECK(detail::right_of(detail::axis_vector<2>(1)) == Point<2>{1, 0});
  CHECK(detail::scaled_size(b, a) == 0.5);
  const double plain = Point<1>(2.5);
  CHECK(plain == 2.5);
}

TEST_CASE("a vector is finite only if each component is") {
  using Limits = std::numeric_limits<double>;
  CHECK(detail::finite(Point<2>{Limits::max(), Limits::max()}));
  CHECK(!detail::finite(Point<2>{1, Limits::infinity()}));
  CHECK(!detail::finite(Point<2>{Limits::quiet_NaN(), 1}));
}

}  // namespace numbers_test
