// Real gases at a point: against the ideal gas's closed forms, and against outside values.
#include <doctest/doctest.h>

#include <xdgfit/flux/hllc.hpp>
#include <xdgfit/gases/atmospheres.hpp>
#include <xdgfit/gases/reacting_mixture.hpp>
#include <xdgfit/gases/simple_gases.hpp>
#include <xdgfit/physics/shock_relations.hpp>
#include <xdgfit/physics/waves/outer_states.hpp>

#include "support/checks.hpp"

namespace equation_of_state_tests {

using namespace xdgfit;
using flows::mentions;
using flows::refusal;

struct Plain {
  template <Number T>
  T pressure(const T& density, const T& energy) const {
    return 0.4 * density * energy;
  }
};

TEST_CASE("real gas: the pressure alone gives an ideal gas's waves") {
  const Euler<2> ideal;
  const RealGas<2, Plain> real;
  const Point<2> normal{0.6, 0.8};
  flows::Dice dice(1);
  for (int k = 0; k < 100; ++k) {
    const double size = k % 2 == 0 ? 1 : std::pow(10, dice(-9, 0));
    const auto draw = [&] {
      return ideal.state(std::exp(size * dice(-2, 2)),
                         {size * dice(-0.3, 0.3), size * dice(-0.3, 0.3)},
                         std::exp(size * dice(-2, 2)));
    };
    const auto left = draw();
    const auto right = draw();
    // Out of a reservoir, a speed near 0 is the root of a difference of enthalpies.
    const auto near = [&](const State<Euler<2>>& a, const State<Euler<2>>& b) {
      return detail::scaled_size(a - b, ideal.scale(b)) < 1e-7;
    };
    const double speed = dice(-1.5, 1.5);
    const double p = ideal.pressure(right);
    CHECK(near(real.riemann(left, right, normal).state(speed),
               ideal.riemann(left, right, normal).state(speed)));
    CHECK(near(detail::at_pressure(real, left, normal, p),
               detail::at_pressure(ideal, left, normal, p)));
    CHECK(near(detail::from_reservoir(real, left, normal, p, 1),
               detail::from_reservoir(ideal, left, normal, p, 1)));
    if (ideal.mach(left) < 1) {
      CHECK(near(detail::at_sonic_speed(real, left, normal),
                 detail::at_sonic_speed(ideal, left, normal)));
    }
  }
  for (const double mach : {1.00001, 1.2, 30.0}) {
    const auto [ahead, behind] = normal_shock(ideal, mach);
    CHECK(real.behind_shock(ahead, {1, 0})[0] == doctest::Approx(behind[0]).epsilon(1e-9));
    CHECK(std::abs(real.shock(ahead, behind, Point<2>{1, 0}).speed) < 1e-9 * mach);
    CHECK(real.pressure(real.stagnation(behind)) ==
          doctest::Approx(pitot_pressure(ideal, mach)).epsilon(1e-9));
  }
}

// The values come from a scalar root finder on the stiffened gas's wave curves.
TEST_CASE("real gas: water bursts into air") {
  const RealGas<1, TwoMaterials<StiffenedGas>> gas{{{4.4, 6e8}, {1.4, 0}}};
  const auto water = gas.state(1000, 0, 1e9, {0});
  const auto waves = gas.riemann(water, gas.state(50, 0, 1e5, {1}), 1);
  CHECK(waves.star_pressure() == doctest::Approx(14190477.21).epsilon(1e-9));
  CHECK(waves.star_velocity() == doctest::Approx(482.6104121).epsilon(1e-9));
  CHECK(waves.waves()[2].left_speed == doctest::Approx(583.9276095).epsilon(1e-9));
  CHECK(std::isnan(
      gas.riemann(gas.state(1, -9, 1, {1}), gas.state(1, 9, 1, {1}), 1).star_pressure()));
  CHECK(gas.pressure(gas.state(1000, 0, -1e7, {0})) == doctest::Approx(-1e7));
  CHECK(mentions(refusal([&] { return gas.state(1, 0, -1, {1}); }), "cannot have the pressure -1"));
  CHECK(mentions(refusal([&] { return gas.state(1, 0, 1, {0.3}); }), "mixed"));
}

TEST_CASE("real gas: Noble-Abel's closed forms") {
  const RealGas<1, NobleAbelGas> gas{{1.25, 1e-3, 350}};
  const auto u = gas.state_at(2e8, 3000, 0);
  CHECK(1 / u[0] == doctest::Approx(1e-3 + 350 * 3000 / 2e8).epsilon(1e-10));
  CHECK(std::pow(gas.sound_speed(u), 2) ==
        doctest::Approx(1.25 * 2e8 / (u[0] * (1 - 1e-3 * u[0]))).epsilon(1e-10));
  const RealGas<1, NobleAbelGas> hydrogen{{1.41, 7.69e-3, 4124}};
  CHECK(1 / hydrogen.state_at(7e7, 300, 0)[0] ==
        doctest::Approx(7.69e-3 + 4124 * 300 / 7e7).epsilon(1e-10));
  const auto ahead = gas.state(300, 2e4, 2e8);
  const auto behind = gas.behind_shock(ahead, 1);
  CHECK(behind[0] > 600);
  CHECK(detail::scaled_size(gas.flux(behind, Point<1>(1)) - gas.flux(ahead, Point<1>(1)),
                            2e4 * gas.scale(ahead)) < 1e-10);
  CHECK(mentions(refusal([&] { return gas.state(1100, 0, 1e5); }), "density 1100"));
  CHECK(mentions(refusal([] { return RealGas<1, NobleAbelGas>{{1.4, -1}}.state(1, 0, 1); }),
                 "covolume is -1"));
}

TEST_CASE("real gas: duals give the derivatives, and packs the values") {
  using Air = RealGas<1, ReactingMixture<5>>;
  const Air air{{air5(), air5_reactions()}};
  const auto ahead = air.state_at(666, 293, 4825);
  const auto u = air.state(0.07, 500, 1.6e5, {0.1, 0.03, 0.01, 0.1});
  const auto other = air.state(0.08, 300, 1.5e5, {0.12, 0.02, 0.02, 0.08});
  const auto measures = [&]<Number T>(const State<Air, T>& at) {
    const Vector<T, 1> normal{T(1.0)};
    return Vector<T, 3>{Hllc<Air>{}(air, State<Air, T>(other), at, normal)[2],
                        detail::reaction_source(air, at)[5], air.sound_speed(at)};
  };
  for (int v = 0; v < Air::n_variables; ++v) {
    const State<Air> step = detail::axis_vector<Air::n_variables>(v, 1e-6 * air.scale(u)[v]);
    using Active = detail::Dual<double, 1>;
    State<Air, Active> active(u);
    active[v].slope[0] = 2 * step[v];
    const Vector<double, 3> change = measures(u + step) - measures(u - step);
    for (int k = 0; k < 3; ++k) {
      CHECK(measures(active)[k].slope[0] / change[k] == doctest::Approx(1).epsilon(1e-4));
    }
    const Point<1> x(1);
    CHECK(air.shock(State<Air, Active>(ahead), active, Vector<Active, 1>(x)).speed.slope[0] /
              (air.shock(ahead, u + step, x).speed - air.shock(ahead, u - step, x).speed) ==
          doctest::Approx(1).epsilon(1e-4));
  }
  const auto packs = measures(State<Air, detail::NativePack>(u));
  for (int k = 0; k < 3; ++k) {
    CHECK(detail::lane_sum(packs[k]) / detail::lanes<detail::NativePack> ==
          doctest::Approx(measures(u)[k]).epsilon(1e-10));
  }
}

}  // namespace equation_of_state_tests
