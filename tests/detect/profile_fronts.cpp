#include "xdgfit/detect/profile_fronts.hpp"

#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>
#include <random>
#include <string>

#include "detect/captured_profiles.hpp"

namespace profile_fronts_test {

using namespace captured_profiles;

/// Tolerances are in cells for positions, and in fastest signal speeds for speeds.
void check_fronts(const Tube& tube, const Profile& profile, double cells, double speed_share) {
  INFO(std::string(tube.name));
  const auto found = profile.fronts();
  const std::vector<Front> expected = tube.fronts();
  REQUIRE(found.size() == expected.size());
  const double dx = profile.x[1] - profile.x[0];
  for (int i = 0; i < found.count(); ++i) {
    const Front& front = found[i];
    const Front& exact = expected[static_cast<std::size_t>(i)];
    const double signal = std::max(xdgfit::detail::signal_speed(profile.gas, front.left),
                                   xdgfit::detail::signal_speed(profile.gas, front.right));
    CHECK(front.kind == exact.kind);
    CHECK(std::abs(front.position - exact.position) < cells * dx);
    CHECK(std::abs(front.speed - exact.speed) < speed_share * signal);
    CHECK(front.zone_begin <= front.position);
    CHECK(front.position <= front.zone_end);
    CHECK((i == 0 || found[i - 1].zone_end <= front.zone_begin));
  }
}

double uniform(std::mt19937& random) { return static_cast<double>(random()) / 0x1p31 - 1; }

Profile noisy(Profile profile, double amplitude, unsigned seed) {
  std::mt19937 random(seed);
  for (U& u : profile.u) {
    const double density = u[0] * (1 + amplitude * uniform(random));
    const double velocity = u[1] / u[0] + amplitude * profile.gas.sound_speed(u) * uniform(random);
    u = profile.gas.state(density, velocity,
                          profile.gas.pressure(u) * (1 + amplitude * uniform(random)));
  }
  return profile;
}

TEST_CASE("profile fronts: second-order runs give the Riemann solution's jumps and no others") {
  for (const Tube& tube : tubes()) {
    check_fronts(tube, tube.run(200, Scheme::minmod), 1, 0.02);
  }
}

TEST_CASE("profile fronts: first-order runs" * doctest::test_suite("slow")) {
  for (const Tube& tube : tubes()) {
    check_fronts(tube, tube.run(800, Scheme::hllc), 3, 0.01);
  }
}

TEST_CASE("profile fronts: exact point values put each jump on the nearest face") {
  for (const Tube& tube : tubes()) {
    check_fronts(tube, tube.exact(50), 0.5 + 1e-9, 1e-9);
    check_fronts(tube, tube.exact(5000), 0.5 + 1e-9, 1e-9);
  }
}

TEST_CASE("profile fronts: Sod's shock lies within a tenth of a cell on 100 cells") {
  const auto fronts = tubes()[0].run(100, Scheme::monotonized).fronts();
  REQUIRE(fronts.count() == 2);
  CHECK(std::abs(fronts[1].position - 0.850431146406) < 1e-3);
  CHECK(fronts[1].mach == doctest::Approx(1.752156 / std::sqrt(1.12)).epsilon(0.003));
  CHECK_FALSE(fronts[1].upstream_is_left);
  CHECK(fronts[1].left[0] == doctest::Approx(0.26557).epsilon(0.003));
  CHECK(fronts[0].mach == 0);
}

TEST_CASE("profile fronts: exact averages give the exact place, also where the grid is refined") {
  const Gas gas;
  const auto shock = xdgfit::normal_shock(gas, 3);
  const U gradient{0.3, 0.1, 0.2};
  for (const double at : {0.3, 0.300001, 0.3137, 0.49, 0.5031, 0.7777}) {
    Profile profile{gas};
    for (int i = 0; i < 75; ++i) {
      const double a = i < 25 ? i * 0.02 : 0.25 + i * 0.01;
      const double b = a + (i < 25 ? 0.02 : 0.01);
      const double share = std::clamp((at - a) / (b - a), 0.0, 1.0);
      profile.x.push_back((a + b) / 2);
      profile.u.push_back(share * shock.upstream + (1 - share) * shock.downstream +
                          ((a + b) / 2 - at) * gradient);
    }
    const auto fronts = profile.fronts();
    REQUIRE(fronts.count() == 1);
    CHECK(std::abs(fronts[0].position - at) < 1e-12);
    CHECK(std::abs(fronts[0].mach - 3) < 1e-11);
    CHECK(std::abs(fronts[0].speed) < 1e-11);
    CHECK(norm(fronts[0].right - shock.downstream) < 1e-11);
    CHECK(fronts[0].upstream_is_left);
  }
}

TEST_CASE("profile fronts: order, units, frame and direction make no difference") {
  const Profile sod = tubes()[0].run(100, Scheme::minmod);
  Profile other{sod.gas};
  for (std::size_t n = 0; n < 100; ++n) {
    const std::size_t i = n * 37 % 100;
    const auto w = sod.gas.primitive(sod.u[i]);
    other.x.push_back(-1e-9 * sod.x[i]);
    other.u.push_back(
        sod.gas.state(1e-12 * w.density, 700 - 100 * w.velocity[0], 1e-8 * w.pressure));
  }
  const auto a = sod.fronts();
  const auto b = other.fronts();
  REQUIRE(a.count() == 2);
  REQUIRE(b.count() == 2);
  for (int i = 0; i < 2; ++i) {
    CHECK(-1e9 * b[1 - i].position == doctest::Approx(a[i].position).epsilon(1e-5));
    CHECK((700 - b[1 - i].speed) / 100 == doctest::Approx(a[i].speed).epsilon(1e-3));
  }
}

TEST_CASE("profile fronts: smooth flow and noise have none") {
  const Gas gas;
  const auto sound = [&](double s) {
    return gas.state(std::pow(1 + s, 5), 5 * std::sqrt(1.4) * s, std::pow(1 + s, 7));
  };
  for (const int n : {50, 100, 400, 5000}) {
    CAPTURE(n);
    for (const double waves : {0.5, 1.0, 2.3, n / 20.0, n / 11.0, n / 7.0}) {
      CAPTURE(waves);
      const auto wave = [&](double x) { return std::sin(2 * std::numbers::pi * waves * x + 1); };
      CHECK(sampled(gas, n, [&](double x) { return sound(0.05 * wave(x)); }).fronts().empty());
      CHECK(sampled(gas, n, [&](double x) { return gas.state(1 + 0.5 * wave(x), 1.0, 1); })
                .fronts()
                .empty());
    }
    for (const double width : {0.2, 0.1, 0.05}) {
      CAPTURE(width);
      const auto bump = [&](double x) { return std::exp(-std::pow((x - 0.45) / width, 2)); };
      CHECK(sampled(gas, n, [&](double x) { return sound(0.1 * bump(x)); }).fronts().empty());
      CHECK(sampled(gas, n, [&](double x) { return gas.state(1 + 9 * bump(x), 0.0, 1); })
                .fronts()
                .empty());
    }
    const auto ramp = [](double x) { return std::tanh((0.5 - x) / 0.15); };
    CHECK(sampled(gas, n, [&](double x) { return sound(0.05 * ramp(x)); }).fronts().empty());
    CHECK(
        sampled(gas, n, [&](double x) { return gas.state(2 + ramp(x), 0.0, 1); }).fronts().empty());
    const Profile level = sampled(gas, n, [&](double) { return sound(0); });
    CHECK(level.fronts().empty());
    CHECK(noisy(level, 0.05, 1).fronts().empty());
  }
}

TEST_CASE("profile fronts: noise of one per cent hides none") {
  const Tube sod = tubes()[0];
  const Profile profile = sod.run(200, Scheme::minmod);
  for (unsigned seed = 0; seed < 20; ++seed) {
    check_fronts(sod, noisy(profile, 0.01, seed), 2, 0.03);
  }
}

TEST_CASE("profile fronts: the entropy waves behind the Shu-Osher shock are none") {
  const Gas gas;
  // The usual case, with [-5, 5] mapped to [0, 1].
  const Profile start = sampled(gas, 400, [&](double x) {
    return x < 0.1 ? gas.state(27.0 / 7, 4 * std::sqrt(35.0) / 9, 31.0 / 3)
                   : gas.state(1 + 0.2 * std::sin(50 * x - 25), 0.0, 1);
  });
  const auto fronts = captured(start, Scheme::monotonized, 0.18).fronts();
  REQUIRE_FALSE(fronts.empty());
  CHECK(std::abs(10 * fronts.back().position - 5 - 2.39614) < 5e-3);
  for (int i = 0; i + 1 < fronts.count(); ++i) {
    CHECK(fronts[i].kind == FrontKind::shock);  // The sound waves further back have steepened.
    CHECK(fronts[i].position < 0.5);
  }
}

TEST_CASE("profile fronts: a million samples" * doctest::test_suite("slow")) {
  const Tube sod = tubes()[0];
  check_fronts(sod, noisy(sod.exact(1'000'000), 0.005, 1), 1, 0.02);
}

TEST_CASE("profile fronts: bad data is refused with its value") {
  const Profile good = tubes()[0].exact(10);
  const auto refuses = [](const Profile& profile, const char* words) {
    CHECK_THROWS_WITH_AS(static_cast<void>(profile.fronts()), doctest::Contains(words),
                         xdgfit::InputError);
  };
  Profile bad = good;
  bad.u[3][1] = std::numeric_limits<double>::quiet_NaN();
  refuses(bad, "sample 3 at x = 0.35 has the state");
  bad.u[3] = {1, 0, -2.5};
  refuses(bad, "has pressure -1");
  bad.u[3] = {-2, 0, 1};
  refuses(bad, "has density -2");
  bad = good;
  bad.x[7] = bad.x[2];
  refuses(bad, "samples 2 and 7 both lie at x = 0.25");
  bad.x[7] = std::numeric_limits<double>::infinity();
  refuses(bad, "sample 7 has the position inf");
  refuses(tubes()[0].exact(3), "has 3 samples");
  refuses({{1.0}, good.x, good.u}, "gamma is 1");
  CHECK_THROWS_AS(xdgfit::Samples<Gas>(
                      -1, [](std::size_t) { return 0.0; }, [](std::size_t) { return U(); }),
                  xdgfit::InputError);
}

}  // namespace profile_fronts_test
