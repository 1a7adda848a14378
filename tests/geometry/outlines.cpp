// Outlines through points keep the shape that the points were taken from.
#include <doctest/doctest.h>

#include <functional>
#include <numbers>
#include <random>
#include <xdgfit/geometry/body.hpp>
#include <xdgfit/predict/tunnel.hpp>

namespace outline_tests {

using namespace xdgfit;
using detail::Curve;
using detail::Segment;
using Points = std::vector<Point<2>>;
using std::numbers::pi;

Curve wall_of(const Body& body) { return detail::Access::data(body).given; }

double to_decimals(double value, int decimals) {
  return std::round(value * std::pow(10, decimals)) / std::pow(10, decimals);
}

Points rounded(Points points, int decimals) {
  for (Point<2>& x : points) {
    x = {to_decimals(x[0], decimals), to_decimals(x[1], decimals)};
  }
  return points;
}

Points sampled(int n_steps, const std::function<Point<2>(double)>& path) {
  Points points;
  for (int i = 0; i <= n_steps; ++i) {
    points.push_back(path(static_cast<double>(i) / n_steps));
  }
  return points;
}

/// Each side in n steps, which grow as the given power.
Points along_sides(const Points& corners, int n, double power = 1) {
  Points points{corners[0]};
  for (std::size_t k = 1; k < corners.size(); ++k) {
    for (int i = 1; i <= n; ++i) {
      points.push_back(corners[k - 1] +
                       std::pow(1.0 * i / n, power) * (corners[k] - corners[k - 1]));
    }
  }
  return points;
}

/// Calls visit(point, tangent) along the wall.
void walk(const Curve& wall, const std::function<void(const Point<2>&, const Point<2>&)>& visit) {
  for (const Segment& segment : wall) {
    for (int k = 0; k <= 32; ++k) {
      visit(segment.at(k / 32.0), segment.tangent(k / 32.0));
    }
  }
}

/// All the turning against the wall's own sense, kinks included.
double dents_of(const Curve& wall) {
  double sum = 0;
  Point<2> before = wall.back().tangent(1);
  walk(wall, [&](const Point<2>&, const Point<2>& tangent) {
    sum += std::max(0.0, detail::angle_between(before, tangent));
    before = tangent;
  });
  return sum;
}

int n_kinks(const Curve& wall) {
  int n = 0;
  for (int i = 0; i < wall.count(); ++i) {
    const Point<2> next = wall[(i + 1) % wall.count()].tangent(0);
    n += std::abs(detail::angle_between(wall[i].tangent(1), next)) > 1e-3 ? 1 : 0;
  }
  return n;
}

bool is_polygon(const Body& body, const Points& half) {
  const Curve wall = wall_of(body);
  const Curve exact = wall_of(Body::half_profile(half, 0));
  bool same = wall.count() == exact.count();
  walk(wall, [&](const Point<2>& x, const Point<2>&) {
    same = same && detail::distance_to(exact, x) < 1e-12 * half.back()[0];
  });
  return same;
}

const std::vector<Points> polygons{
    {{0, 0}, {0.5, 0.05}, {1, 0}},                                    // a diamond
    {{0, 0}, {0.3, 0.03}, {0.7, 0.03}, {1, 0}},                       // a hexagon
    {{0, 0}, {50, 15}, {150, 25}},                                    // a biconic
    {{0, 0}, {20, 10}, {60, 22}, {140, 30}},                          // a triconic
    {{0, 0}, {40, 10}, {100, 10}, {130, 16}},                         // a flare
    {{0, 0}, {40, 10}, {100, 10}, {130, 16}, {170, 16}, {200, 12}}};  // and a boat tail

TEST_CASE("outlines: the points of a polygon give the polygon") {
  for (const Points& corners : polygons) {
    CAPTURE(corners[1][0]);
    CAPTURE(corners.size());
    for (const int n : {1, 2, 3, 4, 5, 7, 10, 25, 64, 125}) {
      CAPTURE(n);
      CHECK(is_polygon(Body::half_profile(along_sides(corners, n)), corners));
      CHECK(is_polygon(Body::half_profile(rounded(along_sides(corners, n, 2), 8)), corners));
      for (const int digits : {3, 4, 6}) {
        CAPTURE(digits);
        const int decimals = corners.back()[0] > 1 ? digits - 2 : digits;
        CHECK(is_polygon(Body::half_profile(rounded(along_sides(corners, n), decimals)), corners));
      }
    }
  }
}

TEST_CASE("outlines: a drawing's sides need not all have points on them") {
  const Points corners{{0, 0}, {70, 15}, {90, 26}, {150, 34}, {240, 41}, {310, 38}};
  CHECK(is_polygon(Body::half_profile(corners), corners));
  Points points = corners;
  points.insert(points.begin() + 1, {{14, 3}, {42, 9}});
  CHECK(is_polygon(Body::half_profile(points), corners));
  const Points diamond{{1, 0}, {0.5, 0.05}, {0, 0}, {0.5, -0.05}, {1, 0}};
  CHECK(is_polygon(Body::contour(diamond), polygons[0]));
}

TEST_CASE("outlines: a corner between straight sides is kept however slight") {
  for (const double rise : {1e-2, 1e-4, 1e-7}) {
    const Points corners{{0, 0}, {1, 1.0 / 3}, {2, 2.0 / 3 + rise}};
    CHECK(is_polygon(Body::half_profile(along_sides(corners, 9)), corners));
  }
  Points stations{{0, 0}, {10, 4}, {20, 8}, {30, 12}};  // its boat tail narrows by the last digit
  for (int x = 40; x <= 130; x += 10) {
    stations.emplace_back(x, x < 130 ? 12 : 11);
  }
  CHECK(is_polygon(Body::half_profile(stations), {{0, 0}, {30, 12}, {120, 12}, {130, 11}}));
}

double naca_0010(double x) {
  return 0.5 * (0.2969 * std::sqrt(x) - x * (0.126 + x * (0.3516 - x * (0.2843 - x * 0.1036))));
}

TEST_CASE("outlines: close stations make no dent") {
  Points points;
  for (const double x : {0.0, 0.01, 0.02, 0.05, 0.1, 0.2, 0.21, 0.4, 0.41, 0.6, 0.8, 1.0}) {
    points.emplace_back(x, to_decimals(naca_0010(x), 4));
  }
  const Curve wall = wall_of(Body::half_profile(points));
  CHECK(dents_of(wall) < 1e-12);
  CHECK(n_kinks(wall) == 2);
  for (const double x : {0.15, 0.3, 0.5, 0.7, 0.9}) {
    CHECK(detail::distance_to(wall, {x, naca_0010(x)}) < 3e-4);
  }
}

TEST_CASE("outlines: convex points give a convex wall") {
  std::mt19937 engine(1);
  const auto draw = [&] { return static_cast<double>(engine()) / 4294967296.0; };
  for (int trial = 0; trial < 300; ++trial) {
    CAPTURE(trial);
    const int n = 6 + trial % 40;
    Points points{{0, 0}};
    double heading = 1.5 * draw();
    for (int i = 0; i < n; ++i) {  // steps and turns that vary a hundredfold
      points.push_back(points.back() +
                       std::pow(100, draw()) * Point<2>{std::cos(heading), std::sin(heading)});
      heading *= 1 - 0.5 * std::pow(100, -draw());
    }
    CHECK(dents_of(wall_of(Body::half_profile(points))) < 1e-9);
    CHECK(dents_of(wall_of(Body::half_profile(rounded(points, 7)))) < 1e-6);
  }
}

TEST_CASE("outlines: rounded circles and airfoils are smooth") {
  for (const int decimals : {3, 4, 6}) {
    for (const int n : {12, 20, 45, 100, 250, 1000}) {
      CAPTURE(decimals);
      CAPTURE(n);
      const double digit = std::pow(10, -decimals);
      const auto arc = [](double s) { return Point<2>{-std::cos(pi * s), std::sin(pi * s)}; };
      const Curve circle = wall_of(Body::half_profile(rounded(sampled(n, arc), decimals)));
      double off = 0;
      double tilt = 0;
      walk(circle, [&](const Point<2>& x, const Point<2>& tangent) {
        off = std::max(off, std::abs(norm(x) - 1));
        tilt = std::max(tilt, std::abs(dot(x, detail::unit(tangent))));
      });
      CHECK(n_kinks(circle) == 0);
      CHECK(off < 1.5 * digit + std::pow(pi / n, 6));
      CHECK(tilt < 20 * digit + std::pow(pi / n, 5));
      CHECK(detail::is_symmetric(detail::monotone_parts(circle), 0, 1e-9));

      const auto foil = [](double s) {
        const double x = (1 - std::cos(pi * s)) / 2;
        return Point<2>{x, s < 1 ? naca_0010(x) : 0};
      };
      const auto lens = [](double x) { return Point<2>{x, 0.1 * x * (1 - x)}; };
      const Curve airfoil = wall_of(Body::half_profile(rounded(sampled(n, foil), decimals)));
      CHECK(n_kinks(airfoil) <= 2);
      CHECK(detail::is_symmetric(detail::monotone_parts(airfoil), 0, 1e-9));
      CHECK(n_kinks(wall_of(Body::half_profile(rounded(sampled(n, lens), decimals)))) == 2);
    }
  }
}

TEST_CASE("outlines: a cone behind a round nose is straight, and tangent to it") {
  constexpr double angle = 0.25;
  const Point<2> joint{1 - std::sin(angle), std::cos(angle)};
  const Point<2> base = joint + 5 * Point<2>{std::cos(angle), std::sin(angle)};
  for (const int decimals : {3, 5, 14}) {
    for (const int n_nose : {8, 20, 100}) {
      for (const int n_cone : {1, 10, 100}) {
        CAPTURE(decimals);
        CAPTURE(n_nose);
        CAPTURE(n_cone);
        Points points = sampled(n_nose, [](double s) {
          return Point<2>{1 - std::cos(s * (pi / 2 - angle)), std::sin(s * (pi / 2 - angle))};
        });
        const Points cone = along_sides({joint, base}, n_cone);
        points.insert(points.end(), cone.begin() + 1, cone.end());
        const Curve wall = wall_of(Body::half_profile(rounded(points, decimals)));
        const Segment& side = wall[detail::closest_point(wall, 0.5 * (joint + base)).segment];
        CHECK(side.degree == 1);
        CHECK(norm(side.end - side.begin()) > 4.9);
        CHECK(std::abs(detail::angle_between(base - joint, side.tangent(0))) <
              1e-12 + 0.5 * std::pow(10, -decimals));
        CHECK(n_kinks(wall) == 2);
        CHECK(dents_of(wall) < 1e-9);
      }
    }
  }
}

TEST_CASE("outlines: a flat face with a round shoulder is flat") {
  for (const int decimals : {4, 14}) {
    for (const int n_face : {1, 12}) {
      Points points = along_sides({{0, 0}, {0, 0.6}}, n_face);
      for (int k = 1; k <= 6; ++k) {
        points.emplace_back(0.5 - 0.5 * std::cos(k * pi / 12), 0.6 + 0.5 * std::sin(k * pi / 12));
      }
      points.emplace_back(2, 1.1);
      const Curve wall = wall_of(Body::half_profile(rounded(points, decimals)));
      CHECK(detail::distance_to(wall, {0, 0.43}) < 1e-14);
      CHECK(n_kinks(wall) == 2);
      CHECK(dents_of(wall) < 1e-9);
    }
  }
}

TEST_CASE("outlines: the wall depends smoothly on points with all their digits") {
  const auto bump = [](double x) { return std::sin(2 * pi * x) * x; };
  for (const double fullness : {0.0, 0.1}) {  // a cone, and an ogive
    const auto height = [&](double amount, double x) {
      const Curve wall = wall_of(Body::half_profile(sampled(40, [&](double s) {
        return Point<2>{s, s / 6 + fullness * s * (1 - s) + amount * bump(s)};
      })));
      return 1 - detail::first_hit(wall, {x, 1}, {0, -1}).value();
    };
    for (const double step : {1e-4, 1e-6}) {
      for (const double x : {0.01, 0.17, 0.33, 0.58, 0.81, 0.99}) {
        CAPTURE(x);
        CHECK(std::abs((height(step, x) - height(0, x)) / step - bump(x)) < 2e-5);
        CHECK(std::abs((height(0, x) - height(-step, x)) / step - bump(x)) < 2e-5);
      }
    }
  }
}

TEST_CASE("outlines: a placed body is moved, scaled and pitched") {
  const Body square = Body::rounded_box({{1, 1}, {2, 2}}, 0).placed({1, 1}, 3, pi / 2);
  CHECK(detail::distance_to(wall_of(square), {3, -3}) < 1e-14);
  const Body disc = [](const Point<2>& x) { return norm(x - Point<2>{2, 1}) - 1; };
  const auto level_set = detail::Access::data(disc.placed({1, 1}, 3, pi / 2)).level_set;
  CHECK(level_set({0, -3}) == doctest::Approx(-3));
  CHECK_THROWS_AS(static_cast<void>(disc.placed({0, 0}, 0)), InputError);
}

TEST_CASE("outlines: a dense one has few segments, and keeps its shape and corners") {
  constexpr int n = 20000;
  Points half_disc;
  for (int i = 0; i <= n; ++i) {
    half_disc.emplace_back(-std::sin(pi * i / n), std::cos(pi * i / n));
  }
  const Curve wall = wall_of(Body::contour(half_disc));
  CHECK(wall.count() < 40);
  int n_straight = 0;
  for (int i = 0; i < wall.count(); ++i) {
    CHECK(wall[i].end == wall[(i + 1) % wall.count()].begin());
    n_straight += wall[i].degree == 1 ? 1 : 0;
    for (const double t : {0.03, 0.3, 0.5, 0.9}) {
      CHECK((wall[i].degree == 1 || std::abs(norm(wall[i].at(t)) - 1) < 1e-11));
    }
  }
  CHECK(n_straight == 1);
}

}  // namespace outline_tests
