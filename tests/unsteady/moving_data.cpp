// Time-accurate runs whose data change suddenly, are finer than a cell, or have kinks.
#include <doctest/doctest.h>

#include "support/tubes.hpp"

namespace moving_data_tests {

using namespace tube_cases;
using flows::mentions;
using flows::refusal;

template <class E>
State<E> totals(const Result<E>& result) {
  REQUIRE_MESSAGE(result.summary.status == Status::finished, result.summary.message);
  return result.solution.integrate([](double, const State<E>& u) { return u; });
}

TEST_CASE("data: gas at rest stays so at kinks and in tables, and a step is refused") {
  Problem<Tube> duct = layers({}, 20, {Tube{}.state(1, 0, 1)}, {});
  const std::function<double(double)> areas[] = {
      [](double x) { return 1 + 3 * std::abs(x - 0.4337); },
      [](double x) { return 2 + std::tanh(900 * (x - 0.512)); },
      tabulated_area({0, 0.101, 0.104, 0.5, 0.77, 1}, {1, 2, 0.5, 0.7, 3, 1})};
  for (const auto& area : areas) {
    duct.area = area;
    const auto result = run(3, duct, 0.1);
    for (const auto& [x, u] : result.solution.probe_line(0, 1, 101)) {
      CHECK(std::abs(u[1]) < 1e-11);
    }
  }
  CHECK(totals(run(3, duct, 0))[0] ==
        doctest::Approx(0.1515 + 0.00375 + 0.2376 + 0.4995 + 0.46).epsilon(1e-11));
  duct.area = [](double x) { return x < 0.5 ? 1 : 0.25; };
  CHECK(mentions(refusal([&] { return run(3, duct, 0.1); }), "steps from 1 to 0.25 at x = 0.5"));
  CHECK(mentions(refusal([] { return tabulated_area({0, 2, 1}, {1, 1, 1}); }), "position 2"));
}

TEST_CASE("data: a run through kinks resumes exactly from its checkpoint") {
  Problem<Tube> duct = layers({}, 12, {Tube{}.state(1, 0, 1), Tube{}.state(0.125, 0, 0.1)}, {0.5});
  duct.area = tabulated_area({0, 0.55, 0.57, 1}, {1, 1, 1.2, 1});
  duct.boundaries.left = End::piston([](double t) { return t; });
  const ShockFitter<2, Godunov<Tube>, ShockSpeedIndicator, Rk4> fitter;
  const auto whole = fitter.advance(duct, 0.1);
  const auto half = run(2, duct, 0.1, true, {.max_steps = whole.summary.iterations / 2}).solution;
  save_checkpoint("kinked.xdg", half);
  const auto loaded = load_checkpoint<Tube>("kinked.xdg");
  CHECK(norm(loaded(0.56) - half(0.56)) < 1e-11);
  const auto resumed = fitter.advance(duct, loaded, 0.1).solution;
  CHECK(resumed(0.6) == whole.solution(0.6));
  CHECK(resumed.fronts().back().id == whole.solution.fronts().back().id);
}

TEST_CASE("data: a step lands on a boundary's change, and the shock that enters is fitted") {
  const State<Tube> cold = Tube{}.state(1, 0, 1e-4);
  const State<Tube> hot = Tube{}.state(6, 2.958, 10.5);
  const auto result =
      run(3,
          Problem<Tube>{
              {}, {0, 1, 50}, {[=](double, double t) { return t < 0.1 ? cold : hot; }, cold}, cold},
          0.25);
  CHECK(totals(result)[0] == doctest::Approx(1 + 6 * 2.958 * 0.15).epsilon(1e-9));
  CHECK(places(result.solution).at(0) == doctest::Approx(0.15 * 1.2 * 2.958).epsilon(1e-4));

  const State<Burgers> rest(0);
  const auto pulse = [](double, double t) { return t > 1 && t < 1.3 ? 1.0 : 0.0; };
  const auto spread = run(3, Problem<Burgers>{{}, {0, 5, 50}, {pulse, rest}, rest}, 10);
  CHECK(totals(spread)[0] == doctest::Approx(0.15).epsilon(1e-9));
}

TEST_CASE("data: sources keep the energy to round-off, however short") {
  Problem<Tube> tube = layers({}, 20, {Tube{}.state(1, 0, 1), Tube{}.state(0.125, 0, 0.1)}, {0.5});
  tube.source = [](const State<Tube>&, double, double) { return State<Tube>{0, 0, 10}; };
  CHECK(totals(run(2, tube, 0.05))[2] == doctest::Approx(1.875).epsilon(1e-13));

  tube.initial = Tube{}.state(1, 0, 1e-4);
  for (const double length : {1e-3, 2e-5}) {
    tube.source = [=](const State<Tube>&, double, double t) {
      return State<Tube>{0, 0, t > 0.0101 && t < 0.0101 + length ? 1 / length : 0};
    };
    const Options options{.max_time_step = length < 1e-4 ? std::optional(5e-5) : std::nullopt};
    CHECK(totals(run(1, tube, length < 1e-4 ? 0.011 : 0.2, true, options))[2] ==
          doctest::Approx(1.00025).epsilon(1e-9));
  }
  CHECK(run(1, layers({}, 4, {Tube{}.state(1, 0, 1)}, {}), 0.1, true, {.max_time_step = 0.0021})
            .summary.iterations == 48);
}

TEST_CASE("data: features far thinner than a cell are kept") {
  const Tube gas;
  const auto slab = [&](double width) {
    return layers(gas, 50, {gas.state(1, 0, 1), gas.state(1, 0, 1000), gas.state(1, 0, 1)},
                  {0.484, 0.484 + width});
  };
  for (const bool fit : {true, false}) {
    CHECK(totals(run(3, slab(0.002), 1e-4, fit))[2] == doctest::Approx(7.495).epsilon(1e-10));
    CHECK(totals(run(3, slab(4e-4), 0, fit))[2] == doctest::Approx(3.499).epsilon(1e-10));
  }
  Problem<Tube> problem = slab(1e-6);
  problem.jumps = {0.484, 0.484 + 1e-6};
  CHECK(totals(run(3, problem, 0))[2] == doctest::Approx(2.5024975).epsilon(1e-10));
  problem.jumps = {};
  problem.initial = [&](double x) {
    return gas.state(1 + std::exp(-std::pow((x - 0.4873) / 2e-4, 2)), 0, 1);
  };
  CHECK(totals(run(3, problem, 0))[0] ==
        doctest::Approx(1 + 2e-4 * std::sqrt(std::numbers::pi)).epsilon(1e-9));
}

TEST_CASE("data: a given state supplies only what flows in, whatever the flux") {
  const Tube gas;
  const ShockFitter<2, Rusanov<Tube>, ShockSpeedIndicator, Rk4> fitter;
  for (const double speed : {3.0, 0.5}) {
    const State<Tube> stream = gas.state(1, speed, 1);
    const auto result =
        fitter.advance({gas, {0, 1, 10}, {stream, gas.state(0.5, speed, 1)}, stream}, 0.1);
    CHECK(norm(result.solution(1) - stream) < 1e-12);
  }
}

TEST_CASE("data: Sod's error falls at second order or better" * doctest::test_suite("slow")) {
  const State<Tube> left = Tube{}.state(1, 0, 1);
  const State<Tube> right = Tube{}.state(0.125, 0, 0.1);
  const auto error = [&](int cells) {
    const Problem<Tube> problem{{}, {0, 1, cells}, {left, right}, sharp_jump(left, right, 0.5)};
    const auto exact = Tube{}.riemann(left, right, Point<1>(1));
    return run(3, problem, 0.2).solution.integrate([&](double x, const State<Tube>& u) {
      return std::abs(u[0] - exact.state((x - 0.5) / 0.2)[0]);
    });
  };
  CHECK(error(10) < 5e-8);
  CHECK(error(80) < std::max(error(20) / 16, 1e-9));
}

TEST_CASE("data: a pressure below round-off is refused, and a Riemann solve cut short is NaN") {
  const Tube gas;
  CHECK(mentions(refusal([&] { return gas.state(1, 1, 1e-17); }), "1e-17"));
  const auto cut = gas.riemann(gas.state(1, 0, 1000), gas.state(1, 0, 0.01), Point<1>(1), 1);
  CHECK(std::isnan(cut.star_velocity()));
  for (const Wave& wave : cut.waves()) {
    CHECK((std::isnan(wave.left_speed) && std::isnan(wave.right_speed)));
  }
}

TEST_CASE("data: fronts meet far from the origin as they do near it") {
  const Tube gas;
  const Problem<Tube> home = layers(gas, 60,
                                    {gas.state(0.15, 0, 0.5), gas.state(0.33, 0.4, 0.25),
                                     gas.state(0.33, 0.2, 0.29), gas.state(0.52, 0, 0.14)},
                                    {0.23, 0.51, 0.77});
  const auto expected = run(3, home, 0.35);
  for (const double origin : {1e6, -1e6 - 1}) {
    Problem<Tube> away = home;
    away.grid = {origin, origin + 1, 60};
    away.initial = [&](double x) { return home.initial(x - origin, 0); };
    const auto result = run(3, away, 0.35, true, {.max_steps = 2 * expected.summary.iterations});
    CHECK(norm(totals(result) - totals(expected)) < 1e-8);
    CHECK(result.summary.handovers.empty());
    const auto fronts = result.solution.fronts();
    REQUIRE(fronts.size() == expected.solution.fronts().size());
    for (std::size_t i = 0; i < fronts.size(); ++i) {
      CHECK(std::abs(fronts[i].position - origin - expected.solution.fronts()[i].position) < 2e-5);
    }
  }
}

}  // namespace moving_data_tests
