// Error estimates and requested accuracies, against exact flows and a Chebyshev collocation solver.
#include "support/bodies.hpp"

namespace accuracy_tests {

using namespace flows;

void check_honest(const Summary& summary, double error) {
  CHECK(summary.error_estimate > error / 5);
  CHECK(summary.error_estimate < error * 5);
}

double nozzle_error(const Result<Tube>& result) {
  const NozzleFlow exact({}, {nozzle_area, 5, 10, 1, 1, 0.75});
  const double shock = exact.shock_position().value();
  double sum = 0;
  for (int i = 0; i < 1000; ++i) {
    const double x = (i + 0.5) / 100;
    sum += norm(result.solution(x, x < shock ? Side::upstream : Side::downstream) - exact(x)) /
           norm(exact(x)) / 1000;
  }
  return std::max(sum, std::abs(position(result) - shock) / 10);
}

// The mean over the shock layer, without the weight of the radius.
template <class F>
double layer_mean(const Solution<Plane>& solution, bool axisymmetric, const F& f) {
  const Point<2> sums = solution.integrate(
      [&](const Point<2>& x, const State<Plane>& u) {
        return (axisymmetric ? 1 / x[1] : 1) * Point<2>{f(x, u), 1};
      },
      Side::downstream);
  return sums[0] / sums[1];
}

TEST_CASE("accuracy: the estimate in a nozzle is within a factor of 5") {
  for (const int cells : {20, 60}) {
    const auto result = Steady<3>{}.fit(nozzle(0.75, cells));
    check_honest(result.summary, nozzle_error(result));
  }
  for (const double accuracy : {1e-5, 1e-8}) {
    const auto result = Steady<3>{.options = {.accuracy = accuracy}}.fit(nozzle(0.75, 10));
    CHECK(nozzle_error(result) < accuracy);
    check_honest(result.summary, nozzle_error(result));
  }
}

// The density on the ray at an angle to the axis, from Taylor and Maccoll's equation, for a stream
// (1.4, mach, 1) and a given shock angle.
double conical_density(double mach, double shock, double ray) {
  const double normal = mach * std::sin(shock);
  const double ratio = 6 * normal * normal / (5 + normal * normal);
  const auto sound = [&](const Point<2>& v) { return 1 + 0.2 * (mach * mach - dot(v, v)); };
  const auto slope = [&](double angle, const Point<2>& v) {
    return Point<2>{v[1], (v[1] * v[1] * v[0] - sound(v) * (2 * v[0] + v[1] / std::tan(angle))) /
                              (sound(v) - v[1] * v[1])};
  };
  const Point<2> first{mach * std::cos(shock), -normal / ratio};
  Point<2> v = first;
  const double h = (ray - shock) / 100;
  for (int i = 0; i < 100; ++i) {
    const double at = shock + i * h;
    const Point<2> a = slope(at, v);
    const Point<2> b = slope(at + h / 2, v + (h / 2) * a);
    const Point<2> c = slope(at + h / 2, v + (h / 2) * b);
    v = v + (h / 6) * (a + 2.0 * b + 2.0 * c + slope(at + h, v + h * c));
  }
  return 1.4 * ratio * std::pow(sound(v) / sound(first), 2.5);
}

TEST_CASE("accuracy: the estimate on a cone is within a factor of 5" *
          doctest::test_suite("slow")) {
  const auto problem = in_stream(Body::wedge({0, 0}, 10 * radians, 1), 2.35, true);
  for (const double accuracy : {1e-3, 1e-5}) {
    const auto result = fit_at(3, problem, {.accuracy = accuracy});
    const double shift = std::abs(shock_angle(result) - 26.73671772) * radians;
    const double error = std::max(
        shift, layer_mean(result.solution, true, [](const Point<2>& x, const State<Plane>& u) {
          return std::abs(
              u[0] / conical_density(2.35, 26.73671772 * radians, std::atan2(x[1], x[0])) - 1);
        }));
    CHECK(error < accuracy);
    check_honest(result.summary, error);
  }
}

TEST_CASE("accuracy: the estimate on a cylinder is within a factor of 5" *
          doctest::test_suite("slow")) {
  // Two degrees more on a finer grid are exact beside the others.
  const auto exact = fit_at(4, blunt(4, 12));
  CHECK(std::abs(standoff(exact) - 0.5429385808) < 2e-7);
  for (const auto& result : {fit_at(1, blunt(4, 8)), fit_at(2, blunt(4, 6)),
                             fit_at(2, blunt(4, 3), {.accuracy = 1e-4})}) {
    check_honest(result.summary,
                 layer_mean(result.solution, false, [&](const Point<2>& x, const State<Plane>& u) {
                   return norm(u - exact.solution(x, Side::downstream)) / norm(u);
                 }));
  }
}

TEST_CASE("accuracy: stand-offs are as good as requested" * doctest::test_suite("slow")) {
  struct Case {
    bool sphere;
    double mach;
    double accuracy;
    double standoff;
  };
  for (const Case& c : {Case{false, 2, 1e-4, 1.32840}, Case{false, 20, 1e-4, 0.3829239},
                        Case{true, 2, 1e-4, 0.3493137}, Case{false, 4, 1e-6, 0.5429385808},
                        Case{true, 10, 1e-6, 0.1357102283}}) {
    const auto result =
        fit_at(4, in_stream(Body::circle({0, 0}, 1), c.mach, c.sphere), {.accuracy = c.accuracy});
    CHECK(std::abs(standoff(result) - c.standoff) < c.accuracy);
    CHECK(result.summary.error_estimate <= c.accuracy);
  }
}

TEST_CASE("accuracy: by default a resolved grid is left alone") {
  for (const int degree : {1, 3}) {
    const auto [solution, summary] = fit_at(degree, blunt(4, 5));
    CHECK(summary.succeeded());
    CHECK(solution.cells().size() == 200);
    CHECK(summary.viscous_cells.empty());
  }
}

TEST_CASE("accuracy: one that is out of reach gets a status and the best flow") {
  const auto held = fit_at(2, blunt(4, 4), {.accuracy = 1e-7, .hold_grid = true});
  CHECK(held.summary.status == Status::accuracy_not_met);
  CHECK(mentions(held.summary.message, "held"));
  CHECK(std::abs(held.solution.standoff({-1, 0}, {-1, 0}).value() - 0.5429386) < 5e-4);
}

TEST_CASE("accuracy: refinement stops at the memory limit" * doctest::test_suite("slow")) {
  const auto result = fit_at(2, blunt(4, 4), {.accuracy = 1e-9, .memory_limit = 6e7});
  CHECK(result.summary.status == Status::accuracy_not_met);
  CHECK(mentions(result.summary.message, "memory"));
  CHECK(std::abs(result.solution.standoff({-1, 0}, {-1, 0}).value() - 0.5429386) < 2e-4);
}

}  // namespace accuracy_tests
