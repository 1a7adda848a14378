// Boundary layers from a sharp edge, against the similarity solution, and one that separates.
#include "support/viscous.hpp"

namespace sharp_edge_tests {

using namespace flows;
using detail::cross;
using Out = Output<Plane>;

/// The compressible Blasius equations with Sutherland's law and Pr 0.72, solved by shooting:
/// (C f'')' + f f'' = 0 and (C g' / Pr)' + f g' + 0.4 M^2 C f''^2 = 0, with g = T / T_edge.
struct Similarity {
  double mach;
  double edge;  // temperatures
  double wall;

  using Profile = Vector<double, 5>;  // f, f', C f'', g, C g' / Pr

  [[nodiscard]] Profile slope(const Profile& y) const {
    const double c = Sutherland{}.viscosity(y[3] * edge) / (Sutherland{}.viscosity(edge) * y[3]);
    const double rise = 0.72 * y[4] / c;
    return {y[1], y[2] / c, -y[0] * y[2] / c, rise,
            -y[0] * rise - 0.4 * mach * mach * y[2] * y[2] / c};
  }

  [[nodiscard]] Point<2> miss(const Point<2>& at_wall) const {
    constexpr double h = 0.02;
    Profile y{0, 0, at_wall[0], wall / edge, at_wall[1]};
    for (int k = 0; k < 500; ++k) {
      const Profile a = slope(y);
      const Profile b = slope(y + (h / 2) * a);
      const Profile c = slope(y + (h / 2) * b);
      y += (h / 6) * (a + 2.0 * (b + c) + slope(y + h * c));
    }
    return {y[1] - 1, y[3] - 1};
  }

  /// cf and Ch, each times the root of Re_x.
  [[nodiscard]] Point<2> coefficients() const {
    Point<2> x{0.45, 0.6};
    for (int k = 0; k < 8; ++k) {
      const Point<2> r = miss(x);
      const Point<2> a = 1e6 * (miss(x + Point<2>{1e-6, 0}) - r);
      const Point<2> b = 1e6 * (miss(x + Point<2>{0, 1e-6}) - r);
      x -= (1 / cross(a, b)) * Point<2>{cross(r, b), cross(a, r)};
    }
    return std::numbers::sqrt2 * Point<2>{x[0], x[1] / (0.4 * mach * mach)};
  }
};

void check_wall(const Problem<Plane>& problem, const Point<2>& x, const Point<2>& expected,
                double tolerance) {
  const Summary summary =
      fit_for<4>(problem, {.accuracy = tolerance / 2}, {Out::shear(x), Out::heat_flux(x)}).summary;
  const double friction = off_by(summary.outputs[0].value, expected[0]);
  const double heating = off_by(summary.outputs[1].value, expected[1]);
  MESSAGE("friction is off by ", friction, " and heating by ", heating, ", in ", summary.seconds,
          " s");
  CHECK(friction < tolerance);
  CHECK(heating < tolerance);
}

TEST_CASE("boundary layer: a flat plate" * doctest::test_suite("slow")) {
  const Stream stream{3, 1e6};
  const Point<2> known = Similarity{3, 220, 300}.coefficients();
  CHECK(norm(known - Point<2>{0.638151, 0.254472}) < 2e-6);  // from another program
  check_wall(plate_with_ramp(0, 1.2, stream, 300), {1, 0},
             {known[0] * stream.dynamic_pressure() / 1000, known[1] * stream.energy_flux() / 1000},
             0.01);
}

// A body of 10 degrees at Mach 3, with that Mach number and pressure at its wall. By Mangler's rule
// a cone has the root of 3 times a plate's values, in that gas.
void check_sharp_body(bool cone, double mach, double pressure, double tolerance) {
  const Stream stream{3, 1e6};
  const double warmth = (1 + 0.2 * 9) / (1 + 0.2 * mach * mach);
  const double density = 1.4 * pressure / warmth;
  const double speed = mach * std::sqrt(warmth);
  const double viscosity = Sutherland{}.through(stream.viscosity(), 220).viscosity(220 * warmth);
  const double way = 1 / std::cos(10 * radians);
  const double stress =
      density * speed * speed / 2 * std::sqrt((cone ? 3 : 1) * viscosity / (density * speed * way));
  const Point<2> known = Similarity{mach, 220 * warmth, 300}.coefficients();
  check_wall(heated(Body::wedge({0, 0}, 10 * radians, 1.2), cone, stream),
             {1, std::tan(10 * radians)}, {known[0] * stress, known[1] * stress * speed},
             tolerance);
}

TEST_CASE("boundary layer: a sharp cone" * doctest::test_suite("slow")) {
  check_sharp_body(true, 2.710124, 1.551133, 0.02);  // by Taylor and Maccoll's equation
}

TEST_CASE("boundary layer: a sharp wedge" * doctest::test_suite("slow")) {
  check_sharp_body(false, 2.505001, 2.054472, 0.02);  // behind its oblique shock
}

TEST_CASE("boundary layer: a cylinder behind a sharp shoulder is heated too" *
          doctest::test_suite("slow")) {
  const auto fit = [](double base) {
    const Body body = Body::half_profile({{0, 0}, {1, 0.25}, {2, base}}, 0);
    return fit_for<2>(heated(body, true, {3, 1e4}), {.accuracy = 1e-2}, {Out::heat_load()});
  };
  const auto [flow, summary] = fit(0.25);
  CHECK(flow.wall().back().position[0] > 1.95);
  // The loads depend continuously on the shape.
  const Measurement narrowing = fit(0.2499).summary.outputs.at(0);
  CHECK(std::abs(summary.outputs.at(0).value - narrowing.value) <
        summary.outputs.at(0).error + narrowing.error);
}

// Carter's case. SU2 gives the length on 192 by 96 cells, in ./dev peers --quick.
TEST_CASE("boundary layer: it separates in a corner" * doctest::test_suite("slow")) {
  const auto [flow, summary] = fit_for<4>(plate_with_ramp(10, 1.8, {3, 16800, 216.65}, 606.7), {},
                                          {Out::separation(), Out::reattachment()});
  const SeparationBubble bubble = separation_bubble(flow).value_or(SeparationBubble{});
  const double length = bubble.reattachment - bubble.separation;
  MESSAGE("from ", bubble.separation, " to ", bubble.reattachment, ", in ", summary.seconds, " s");
  CHECK(summary.outputs.at(0).value == doctest::Approx(bubble.separation));
  CHECK(flow.wall({0.95, 0}).shear[0] < 0);
  CHECK(off_by(length, 0.309) < 0.05);
}

}  // namespace sharp_edge_tests
