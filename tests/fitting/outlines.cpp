// The loads of bodies from tables of points, of bodies with tails, and of power laws.
#include <functional>
#include <sstream>

#include "io/scratch_files.hpp"
#include "support/bodies.hpp"

namespace outline_fit_tests {

using namespace flows;
using Points = std::vector<Point<2>>;

Body from_table(const Points& points, int decimals) {
  std::ostringstream text;
  text.setf(std::ios::fixed);
  text.precision(decimals);
  for (const Point<2>& x : points) {
    text << x[0] << ' ' << x[1] << '\n';
  }
  return read_body(scratch_files::Folder().write("body.dat", text.str()));
}

/// A diamond of chord 1 and thickness 0.1, from its trailing edge once round.
Points diamond_table(int n_steps) {
  Points points;
  for (int i = 0; i <= n_steps; ++i) {
    const double x = std::abs(1 - 2.0 * i / n_steps);
    points.emplace_back(x, (2 * i < n_steps ? 0.1 : -0.1) * std::min(x, 1 - x));
  }
  return points;
}

/// The wall that `body_in_stream` gives loads for ends here.
Point<2> end_of_loads(const Body& body, bool axisymmetric) {
  const Problem<Plane> problem = in_stream(body, 2, axisymmetric);
  Point<2> end{-HUGE_VAL, 0};
  for (const detail::Segment& part : detail::Access::data(problem.body).given) {
    end = !part.support && part.end[0] > end[0] && part.end[1] >= 0 ? part.end : end;
  }
  CHECK(problem.grid.domain().upper[0] >= end[0]);
  return end;
}

Body of_radius(int n_steps, const std::function<double(double)>& radius) {
  Points points;
  for (int i = 0; i <= n_steps; ++i) {
    const double x = (1 - std::cos(std::numbers::pi * i / n_steps)) / 2;
    points.emplace_back(x, radius(x));
  }
  return Body::half_profile(points);
}

Body sears_haack() {
  return of_radius(100, [](double x) { return 0.04 * std::pow(4 * x * (1 - x), 0.75); });
}

TEST_CASE("outlines: a diamond's table has the loads of shocks and fans" *
          doctest::test_suite("slow")) {
  const Plane gas;
  for (const auto& [n_steps, decimals] : {std::pair{4, 2}, {20, 2}, {100, 3}, {500, 3}}) {
    CAPTURE(n_steps);
    const auto result =
        fit_at(2,
               body_in_stream(gas, from_table(diamond_table(n_steps), decimals),
                              gas.state(1.4, {2, 0}, 1), {.incidence = 2 * radians}),
               {.accuracy = 1e-3});
    CHECK(loads(result).drag == doctest::Approx(0.26159).epsilon(1e-3).scale(0));
    CHECK(loads(result).lift == doctest::Approx(0.82144).epsilon(1e-3).scale(0));
  }
}

TEST_CASE("outlines: a biconic in millimetres has the drag of its polygon" *
          doctest::test_suite("slow")) {
  Points points;
  for (int x = 0; x <= 150; x += 10) {
    points.emplace_back(x, x < 50 ? 0.3 * x : 10 + 0.1 * x);
  }
  const auto drag = [](const Body& body) {
    return loads(fit_at(2, in_stream(body, 4, true))).drag;
  };
  CHECK(drag(from_table(points, 0)) ==
        doctest::Approx(drag(Body::half_profile({{0, 0}, {50, 15}, {150, 25}}, 0))).epsilon(1e-9));
}

TEST_CASE("outlines: a tail is held as far as the flow follows it") {
  const Points boat_tail{{0, 0}, {3, 1}, {6, 1}, {8, 0.7}};
  CHECK(end_of_loads(Body::half_profile(boat_tail), true) == boat_tail.back());
  const Points hexagon{{0, 0}, {0.2, 0.05}, {0.8, 0.05}, {1, 0}};
  CHECK(end_of_loads(Body::half_profile(hexagon), false) == hexagon.back());
  CHECK(end_of_loads(sears_haack(), true)[0] > 0.99);
  // This one falls by 0.35 radians where its slope, 0.48 (1 - 2 x), is that angle's tangent.
  const Body thick = of_radius(60, [](double x) { return 0.48 * x * (1 - x); });
  CHECK(end_of_loads(thick, true)[0] == doctest::Approx(0.5 + std::tan(0.35) / 0.96));
  CHECK(end_of_loads(Body::ellipse({0, 0}, {8, 1}), true)[0] > 7);
}

TEST_CASE("outlines: a bluff body ends at its widest") {
  CHECK(std::abs(end_of_loads(Body::circle({0, 0}, 1), true)[0]) < 1e-6);
  CHECK(std::abs(end_of_loads(Body::ellipse({0, 0}, {2, 1}), false)[0]) < 1e-6);
  CHECK(end_of_loads(Body::capsule({0, 0}, 2.4, 0, 1, 0.1), true)[1] == doctest::Approx(1));
  CHECK(end_of_loads(Body::half_profile({{0, 0}, {3, 1}, {6, 1}}), true) == Point<2>{3, 1});
}

TEST_CASE("outlines: the afterbody of a Sears-Haack body has half its drag" *
          doctest::test_suite("slow")) {
  // Slender-body theory gives 9 pi^2 / 2 (R / L)^2, and overrates a body this thick a little.
  const double slender = 4.5 * std::pow(std::numbers::pi * 0.04, 2);
  const double drag = loads(fit_at(3, in_stream(sears_haack(), 2, true))).drag;
  CHECK(drag > 0.8 * slender);
  CHECK(drag < slender);
}

TEST_CASE("outlines: power laws lead to the cone" * doctest::test_suite("slow")) {
  constexpr double cone = 0.06447;  // Taylor and Maccoll's
  const auto drag = [](double exponent) {
    return loads(fit_at(3, in_stream(Body::power_law({0, 0}, 6, 1, exponent), 6.28, true))).drag;
  };
  CHECK(drag(1) == doctest::Approx(cone).epsilon(1e-3).scale(0));
  // Newton's theory has the drag in proportion to n^3 / (2 n - 1).
  for (const double n : {0.98, 0.75}) {
    CHECK(drag(n) == doctest::Approx(cone * n * n * n / (2 * n - 1)).epsilon(0.1).scale(0));
  }
}

TEST_CASE("outlines: a tip that is too steep only at its very point has a bow shock" *
          doctest::test_suite("slow")) {
  Points points;  // its sides meet at 25.6 degrees to the axis, and 23 is the limit
  for (int i = 0; i <= 40; ++i) {
    points.emplace_back(i / 40.0, 0.48 * (i / 40.0) * (1 - i / 40.0));
  }
  const auto result = fit_at(2, in_stream(Body::half_profile(points), 2, false));
  CHECK(loads(result).standoff.value() > 0);
  CHECK(result.summary.attempts.size() == 1);
}

TEST_CASE("outlines: many points keep the memory limit") {
  const auto circle = [](int n) {
    Points points;
    for (int i = 0; i <= n; ++i) {
      const double angle = 2 * std::numbers::pi * (i % n) / n;
      points.emplace_back(std::cos(angle), std::sin(angle));
    }
    return points;
  };
  const auto fit = [](const Body& body) {
    return fit_at(3, in_stream(body, 4, false), {.memory_limit = 5e7});
  };
  const double standoff = loads(fit(Body::circle({0, 0}, 1))).standoff.value_or(0);
  CHECK(loads(fit(Body::contour(circle(20000)))).standoff.value_or(0) ==
        doctest::Approx(standoff).epsilon(1e-4));
  CHECK(mentions(refusal([&] { return fit(Body::contour(circle(20000), 0)); }), "outline has"));
}

}  // namespace outline_fit_tests
