// 1D flows of real gases, and their files.
#include <doctest/doctest.h>

#include <fstream>
#include <xdgfit/gases.hpp>

#include "support/checks.hpp"

namespace duct_tests {

using namespace xdgfit;
using flows::mentions;
using flows::refusal;
using Burning = RealGas<1, OneStepGas>;
using Moving = ShockFitter<2, Hllc<Burning>, ShockSpeedIndicator, Rk4>;

// However fast the gas burns, the wave moves as a jump with the heat released. This one is
// overdriven: 1, 0, 1 ahead, and the density 2 behind, give the rest by the jump conditions.
TEST_CASE("stiff sources: a detonation far thinner than a cell has the right speed") {
  const double pressure = (0.5 + 2.5 + 5 - 0.25) / (1.25 - 0.25);  // from the Hugoniot
  const double speed = std::sqrt(2 * (pressure - 1));
  for (const double rate : {300.0, 1e9}) {
    const Burning gas{{.heat_release = 5, .rate = rate, .ignition_temperature = 1.5}};
    const auto burnt = gas.state(2, speed / 2, pressure, {1});
    const auto fresh = gas.state(1, 0, 1);
    const Problem<Burning> problem{gas, {0, 1, 40}, {burnt, fresh}, sharp_jump(burnt, fresh, 0.1)};
    const auto [solution, summary] = Moving{}.advance(problem, 0.2);
    REQUIRE_MESSAGE(summary.succeeded(), summary.message);
    CHECK(summary.iterations < 5000);
    CHECK(std::abs(solution.fronts().back().speed / speed - 1) < 0.03);
    CHECK(std::abs(solution.fronts().back().position - 0.1 - 0.2 * speed) < 0.025);  // one cell
    CHECK(summary.conservation_error < 1e-10);
    CHECK((rate < 1e6 || mentions(summary.message, "stiff source")));
  }
}

TEST_CASE("stiff sources: a user's own, at any rate") {
  using Gas = Euler<1>;
  const Gas gas;
  for (const double rate : {3.0, 1e8}) {
    Problem<Gas> problem{
        gas, {0, 1, 10}, {Boundary<Gas>::wall(), Boundary<Gas>::wall()}, gas.state(1, 0, 2)};
    problem.source = [=](const State<Gas>& u, double, double) {
      return State<Gas>{0, 0, rate * (2.5 - u[2])};
    };
    const auto [solution, summary] =
        ShockFitter<2, Godunov<Gas>, ShockSpeedIndicator, Rk4>{}.advance(problem, 0.3);
    CHECK(summary.iterations < 100);
    CHECK(gas.pressure(solution(0.5)) == doctest::Approx(1 + std::exp(-0.3 * rate)).epsilon(1e-6));
  }
}

// A shock stands in the exit at a back pressure of 346.6 kPa.
TEST_CASE("real gas: a supersonic exit ignores a back pressure that cannot push a shock in") {
  using Air = RealGas<1, Mixture>;
  const Air air{Mixture::equilibrium(air5())};
  const State<Air> tank = air.state_at(2e7, 6000, 0);
  for (const double back : {3e5, 3.4e5}) {
    const Problem<Air> problem{
        .equations = air,
        .grid = {-1, 3, 40},
        .boundaries = {Boundary<Air>::total_conditions(tank), Boundary<Air>::back_pressure(back)},
        .initial = tank,
        .area = [](double x) { return 1 + (x < 0 ? 3 : 11) * x * x; }};
    const auto [solution, summary] =
        ShockFitter<3, Hllc<Air>>{.options = {.accuracy = 1e-4}}.fit(problem);
    REQUIRE_MESSAGE(summary.succeeded(), summary.message);
    CHECK(air.pressure(solution(3.0)) == doctest::Approx(12932.5).epsilon(1e-3));
  }
}

TEST_CASE("real gas: a captured flow is written, read, sharpened and stored") {
  const Burning gas{{.gas_constant = 2}};  // inert, with a dye
  const auto left = gas.state(1, 0, 1, {1});
  const auto right = gas.state(0.125, 0, 0.1, {0});
  const Solution<Burning> captured =
      Moving{}
          .capture({gas, {0, 1, 100}, {left, right}, sharp_jump(left, right, 0.5)}, 0.2)
          .solution;
  {
    std::ofstream file("dyed.csv");
    file << "x,u,p,T,fraction_product\n";
    for (const auto& [x, u] : captured.probe_line(0.005, 0.995, 100)) {
      file << x[0] << ',' << u[1] / u[0] << ',' << gas.pressure(u) << ',' << gas.temperature(u)
           << ',' << u[3] / u[0] << '\n';
    }
  }
  const Solution<Burning> sharp = sharpen(gas, read_flow("dyed.csv", gas).samples(), {.time = 0.2});
  REQUIRE(sharp.fronts().size() == 2);
  CHECK(sharp.fronts()[0].position == doctest::Approx(0.685490524010).epsilon(3e-3));
  CHECK(sharp.fronts()[1].position == doctest::Approx(0.850431146406).epsilon(3e-3));
  CHECK(sharp.fronts()[1].mach == doctest::Approx(1.6556).epsilon(0.01));
  CHECK(gas.mass_fractions(sharp(0.67))[1] == doctest::Approx(1).epsilon(0.01));
  CHECK(mentions(
      refusal([&] { return read_flow("dyed.csv", gas, {.columns = {"x", "u", "p", "T", "-"}}); }),
      "fraction of product"));

  write_profile_csv("profile.csv", sharp);
  CHECK(read_columns("profile.csv", {"temperature", "fraction_fuel"})[0][0] ==
        doctest::Approx(0.5));
  save_checkpoint("dyed.xdg", sharp);
  CHECK(load_checkpoint("dyed.xdg", gas)(0.7) == sharp(0.7));
  CHECK(mentions(refusal([] { return load_checkpoint("dyed.xdg", Burning{{.gamma = 1.3}}); }),
                 "speed of sound"));
  CHECK(mentions(refusal([] { return load_checkpoint("dyed.xdg", Euler<1>{}); }), "a real gas"));
}

}  // namespace duct_tests
