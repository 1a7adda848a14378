// Steady 1D fits against exact solutions. The nozzle's positions follow from the area-Mach and
// normal-shock relations.
#include "support/flows.hpp"

namespace steady_1d_tests {

using namespace flows;

template <int P>
void check_random_ducts() {
  Dice dice(10 + P);
  for (int trial = 0; trial < 40; ++trial) {
    const double mach = std::exp(dice(std::log(1.05), std::log(50)));
    const double shock = trial % 8 == 0 ? 0.5 : dice(0.32, 0.68);
    const FrontGuess<1> guess =
        trial % 5 == 0 ? FrontGuess<1>() : FrontGuess<1>(shock + dice(-0.3, 0.3));
    const auto problem = duct(mach, shock, guess, 10, dice(1.1, 5.0 / 3), trial % 2 == 0);
    const auto result = Steady<P>{}.fit(problem);
    CHECK(std::abs(position(result) - shock) < 1e-6);
    for (const double x : {0.0, shock - 1e-4, shock + 1e-4, 1.0}) {
      CHECK(std::abs(result.solution(x)[0] - problem.initial(x, 0)[0]) < 1e-8);
    }
  }
}

TEST_CASE("steady: 280 random standing shocks") {
  []<int... P>(std::integer_sequence<int, P...>) {
    (check_random_ducts<P>(), ...);
  }(std::make_integer_sequence<int, 7>{});
}

TEST_CASE("steady: a start at the solution takes no step") {
  const auto result = Steady<3>{}.fit(duct(2, 0.55, 0.55));
  CHECK(result.summary.status == Status::converged);
  CHECK(result.summary.iterations == 0);
  const auto first = Steady<3>{}.fit(nozzle(0.75, 20));
  CHECK(Steady<3>{}.fit(nozzle(0.75, 20), first.solution).summary.iterations == 0);
}

TEST_CASE("steady: fronts near a boundary, on uneven and on fine grids") {
  CHECK(std::abs(position(Steady<3>{}.fit(duct(4, 0.02, 0.2))) - 0.02) < 1e-9);
  CHECK(std::abs(position(Steady<3>{}.fit(duct(4, 0.004, {}))) - 0.004) < 1e-9);
  CHECK(std::abs(position(Steady<3>{}.fit(duct(4, 0.97, 0.8))) - 0.97) < 1e-9);
  CHECK(std::abs(position(Steady<3>{}.fit(duct(4, 0.55, 0.4, 3000))) - 0.55) < 1e-9);
  Problem<Tube> uneven = duct(2, 0.3, 0.6);
  uneven.grid = Axis::from_nodes({0, 0.01, 0.05, 0.2, 0.29, 0.31, 0.5, 0.9, 1});
  CHECK(std::abs(position(Steady<3>{}.fit(uneven)) - 0.3) < 1e-9);
}

template <int P>
double nozzle_order() {
  const NozzleFlow exact({}, {nozzle_area, 5, 10, 1, 1, 0.75});
  return convergence_study({20, 40},
                           [&](int cells) {
                             const auto solution = Steady<P>{}.fit(nozzle(0.75, cells)).solution;
                             return solution.integrate([&](double x, const State<Tube>& u) {
                               return std::abs(u[0] - exact(x)[0]);
                             });
                           })
      .back()
      .order.value();
}

TEST_CASE("steady: the nozzle's accuracy") {
  CHECK(std::abs(position(Steady<3>{}.fit(nozzle(0.75, 20))) - 7.5622864007891) < 1e-8);
  CHECK(std::abs(position(Steady<4>{}.fit(nozzle(0.75, 40))) - 7.5622864007891) < 1e-11);
  CHECK(nozzle_order<1>() > 1.8);
  CHECK(nozzle_order<2>() > 2.8);
  CHECK(nozzle_order<3>() > 3.8);
  CHECK(nozzle_order<4>() > 4.8);
}

TEST_CASE("steady: the nozzle at every back pressure") {
  for (int percent = 63; percent <= 87; ++percent) {
    const NozzleFlow exact({}, {nozzle_area, 5, 10, 1, 1, percent / 100.0});
    CHECK(std::abs(position(Steady<3>{}.fit(nozzle(percent / 100.0, 20))) -
                   exact.shock_position().value()) < 1e-5);
  }
  for (const double back_pressure : {0.89, 0.5, 0.16}) {
    const auto [solution, summary] = Steady<3>{}.fit(nozzle(back_pressure, 20));
    CHECK(summary.status == Status::converged);
    CHECK(solution.fronts().empty());
    CHECK(std::abs(solution(8)[0] -
                   NozzleFlow({}, {nozzle_area, 5, 10, 1, 1, back_pressure})(8)[0]) < 1e-4);
  }
}

TEST_CASE("steady: units and the direction of the flow do not matter") {
  const auto plain = Steady<3>{}.fit(nozzle(0.75, 20));
  for (const auto& [length, pressure, density] :
       {std::array{0.0254, 1e5, 1.16}, {1e3, 1e-12, 1e-12}, {-1.0, 1.0, 1.0}}) {
    Problem<Tube> problem{
        .equations = {},
        .grid = {std::min(0.0, 10 * length), std::max(0.0, 10 * length), 20},
        .boundaries = {Boundary<Tube>::total_conditions(pressure, density),
                       Boundary<Tube>::back_pressure(0.75 * pressure)},
        .initial = Tube{}.state(density, 0, pressure),
        .area = [unit = length](double x) { return unit * unit * nozzle_area(x / unit); }};
    if (length < 0) {
      std::swap(problem.boundaries.left, problem.boundaries.right);
    }
    const auto scaled = Steady<3>{}.fit(problem);
    CHECK(std::abs(position(scaled) / length - position(plain)) < 1e-10);
    CHECK(std::abs(scaled.summary.iterations - plain.summary.iterations) <= 2);
  }
}

TEST_CASE("steady: every flux fits the nozzle, and capturing is far less accurate") {
  CHECK(std::abs(position(ShockFitter<2, Hllc<Tube>>{}.fit(nozzle(0.8, 20))) - 6.9944146713814) <
        1e-3);
  CHECK(std::abs(position(ShockFitter<2, Roe<Tube>>{}.fit(nozzle(0.8, 20))) - 6.9944146713814) <
        1e-3);
  CHECK(std::abs(position(ShockFitter<2, Rusanov<Tube>>{}.fit(nozzle(0.8, 20))) - 6.9944146713814) <
        1e-3);
  const NozzleFlow exact({}, {nozzle_area, 5, 10, 1, 1, 0.75});
  const auto error = [&](const Result<Tube>& result) {
    REQUIRE(result.summary.succeeded());
    return result.solution.integrate(
        [&](double x, const State<Tube>& u) { return std::abs(u[0] - exact(x)[0]); });
  };
  const double captured = error(Steady<3>{}.capture(nozzle(0.75, 20)));
  CHECK(captured < 0.2);
  CHECK(error(Steady<3>{}.fit(nozzle(0.75, 20))) < captured / 1000);
}

TEST_CASE("steady: Burgers' equation with a source") {
  // u u' = -u gives u = 2 - x and u = -0.6 - x, which are opposite at x = 0.7.
  Problem<Burgers> problem{.equations = {},
                           .grid = {0, 1, 10},
                           .boundaries = {State<Burgers>(2), State<Burgers>(-1.6)},
                           .initial = [](double x) { return 2 - 3.6 * x; },
                           .source = [](const State<Burgers>& u, double, double) { return -u; }};
  CHECK(std::abs(position(Steady<2, Burgers>{}.fit(problem)) - 0.7) < 1e-10);
}

TEST_CASE("steady: a stopped run keeps its other starts, and serves another problem") {
  Problem<Tube> problem = nozzle(0.75, 20);
  problem.front = 4;  // ahead of the throat, so the first start fails
  for (int steps = 15; steps < 45; steps += 5) {
    const auto stopped = Steady<2>{.options = {.max_steps = steps}}.fit(problem).solution;
    CHECK(std::abs(position(Steady<2>{}.fit(problem, stopped)) - 7.5622864007891) < 1e-4);
  }
  const auto other = Steady<2>{.options = {.max_steps = 1}}.fit(duct(2, 0.55, 0.4)).solution;
  CHECK(Steady<2>{}.fit(duct(2.1, 0.55, 0.4), other).summary.succeeded());
  const auto half = Steady<2>{.options = {.max_steps = 9}}.capture(nozzle(0.75, 20)).solution;
  CHECK(coefficients(Steady<2>{}.capture(nozzle(0.75, 20), half).solution) ==
        coefficients(Steady<2>{}.capture(nozzle(0.75, 20)).solution));
}

TEST_CASE("steady: a start from samples or from another grid") {
  const NozzleFlow exact({}, {nozzle_area, 5, 10, 1, 1, 0.74});
  const auto at = [](std::size_t i) { return (static_cast<double>(i) + 0.5) / 5; };
  const Samples<Tube> samples(50, at, [&](std::size_t i) { return exact(at(i)); });
  const auto sampled = Steady<2>{}.fit(nozzle(0.75, 20), samples);
  CHECK(std::abs(position(sampled) - 7.5622864007891) < 1e-4);
  const auto warm = Steady<4>{}.fit(nozzle(0.7, 30), sampled.solution);
  CHECK(std::abs(position(warm) - 8.1411591689488) < 1e-9);
}

}  // namespace steady_1d_tests
