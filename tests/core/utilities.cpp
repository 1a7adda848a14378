// Messages, lists, parallel loops and scalar searches.
#include <doctest/doctest.h>

#include <cmath>
#include <limits>
#include <numbers>
#include <stdexcept>
#include <string>

#include "xdgfit/core/errors.hpp"
#include "xdgfit/core/parallel.hpp"
#include "xdgfit/core/roots.hpp"
#include "xdgfit/core/storage/list.hpp"
#include "xdgfit/core/vector.hpp"

namespace utilities_test {
using namespace xdgfit;

TEST_CASE("messages join text, numbers and points") {
  CHECK(detail::message("cell ", 3, " at ", Point<2>{0.5, -1e-9}, ": ", 1.0 / 3) ==
        "cell 3 at (0.5, -1e-09): 0.3333333");
}

TEST_CASE("a refusal names the value") {
  using Limits = std::numeric_limits<double>;
  CHECK_NOTHROW(detail::require_positive("h", Limits::denorm_min()));
  CHECK_THROWS_WITH_AS(detail::require_positive("h", 0), doctest::Contains("h is 0"), InputError);
  CHECK_THROWS_WITH(detail::require_positive("h", Limits::infinity()), doctest::Contains("inf"));
  CHECK_THROWS_WITH(detail::require_positive("h", Limits::quiet_NaN()), doctest::Contains("nan"));
}

TEST_CASE("find_root reaches round-off at any scale, from either end") {
  for (const double scale : {1e-100, 1e-12, 1.0, 1e12}) {
    CAPTURE(scale);
    const auto f = [&](double x) { return std::cos(x / scale); };
    CHECK(std::abs(detail::find_root(f, 0, 3 * scale) / scale - std::numbers::pi / 2) < 1e-15);
    CHECK(std::abs(detail::find_root(f, 3 * scale, 0) / scale - std::numbers::pi / 2) < 1e-15);
  }
}

TEST_CASE("find_root copes with roots at an end, jumps, and flat or steep functions") {
  using detail::find_root;
  CHECK(find_root([](double x) { return x; }, 0, 1) == 0);
  CHECK(find_root([](double x) { return x - 1; }, 0, 1) == 1);
  CHECK(std::abs(find_root([](double x) { return x < 0.3 ? -1.0 : 1.0; }, 0, 1) - 0.3) < 1e-14);
  CHECK(std::abs(find_root([](double x) { return std::pow(x - 0.3, 3); }, 0, 1) - 0.3) < 1e-14);
  for (const double rate : {10.0, 50.0, 200.0, 600.0}) {
    CAPTURE(rate);
    const auto steep = [&](double x) { return std::expm1(rate * (x - 0.3)); };
    CHECK(std::abs(find_root(steep, 0, 1) - 0.3) < 1e-14);
    CHECK(std::abs(find_root(steep, 1, 0) - 0.3) < 1e-14);
  }
}

TEST_CASE("find_minimum finds an inner minimum and one at an end") {
  CHECK(std::abs(detail::find_minimum([](double x) { return std::cos(x); }, 1, 4) -
                 std::numbers::pi) < 1e-7);
  CHECK(std::abs(detail::find_minimum([](double x) { return x; }, 1, 4) - 1) < 1e-7);
}

TEST_CASE("parallel_for visits each index once, on a thread that was asked for") {
  for (const int threads : {1, 2, 3}) {
    for (const int n : {0, 1, 7, 100}) {
      detail::List<int> visits(n);
      detail::parallel_for(n, threads,
                           [&](int i, int thread) { visits[i] += thread < threads ? 1 : 2; });
      CHECK(visits == detail::List<int>(n, 1));
    }
  }
}

TEST_CASE("parallel_for throws the exception of the lowest index") {
  const auto body = [](int i, int /*thread*/) {
    if (i >= 17) {
      throw std::runtime_error(std::to_string(i));
    }
  };
  for (const int threads : {1, 2, 3}) {
    CHECK_THROWS_WITH(detail::parallel_for(100, threads, body), "17");
  }
}

}  // namespace utilities_test
