// Mixtures below their fits, where they are perfect gases, and over the corridor of entry flight.
#include <doctest/doctest.h>

#include <xdgfit/gases/atmospheres.hpp>
#include <xdgfit/gases/mixture_transport.hpp>

#include "support/checks.hpp"

namespace cold_stream_tests {

using namespace xdgfit;
using Hot = RealGas<1, Mixture>;

// At Mach 2 a stream of 57 K stays below 200 K, so the relations of a perfect gas hold.
template <detail::Real E>
void check_perfect(const E& gas, double gamma, double t) {
  const auto rest = gas.state_at(500, t, 0);
  CHECK(gas.temperature(rest) == doctest::Approx(t).epsilon(1e-9));
  const double g = std::pow(gas.sound_speed(rest), 2) * rest[0] / 500;
  CHECK(g == doctest::Approx(gamma).epsilon(5e-4));
  const auto stream = gas.state_at(500, t, 2 * gas.sound_speed(rest));
  CHECK(gas.pressure(gas.behind_shock(stream, 1)) / 500 ==
        doctest::Approx(1 + 6 * g / (g + 1)).epsilon(1e-8));
  CHECK(gas.pressure(gas.stagnation(stream)) / 500 ==
        doctest::Approx(std::pow(2 * g - 1, g / (g - 1))).epsilon(1e-8));
}

TEST_CASE("cold streams: a mixture is a perfect gas below its fits") {
  const RealGas<1, ReactingMixture<5>> reacting{{air5(), air5_reactions()}};
  for (const double t : {2.0, 20.0, 57.0}) {
    check_perfect(Hot{Mixture::frozen(air5())}, 1.4, t);
    check_perfect(Hot{Mixture::equilibrium(air5())}, 1.4, t);
    check_perfect(reacting, 1.4, t);
    CHECK(norm(detail::reaction_source(reacting, reacting.state_at(500, t, 0))) < 1e-30);
    // The JANAF tables give CO2 a cp of 32.359 J / (mol K) at 200 K.
    const double cp = 0.957 * 32.359 / 8.31451 + 0.027 * 3.5 + 0.016 * 2.5;
    check_perfect(Hot{Mixture::equilibrium(mars_atmosphere())}, cp / (cp - 1), t);
  }
}

TEST_CASE("cold streams: each species is held from the end of its own fits") {
  // cp / R = 2.5 + T / 200 from 100 K on, so 3 below; and 3.5 from 300 K on.
  const Species early{"A", 20, {{"A", 1}}, {{100, 1000, {0, 0, 2.5, 0.005}}}};
  const Species late{"B", 20, {{"B", 1}}, {{300, 1000, {0, 0, 3.5}}}};
  const Composition both{{early, late}, {{"A", 1}, {"B", 1}}};
  for (const Hot& gas : {Hot{Mixture::frozen(both)}, Hot{Mixture::equilibrium(both)}}) {
    check_perfect(gas, 3.25 / 2.25, 20);
    const auto u = gas.state_at(500, 200, 0);
    CHECK(std::pow(gas.sound_speed(u), 2) * u[0] / 500 == doctest::Approx(1.4).epsilon(1e-7));
    // Checkpoints rely on the energy being cv T where all fits have begun.
    const auto warm = gas.state_at(500, 300, 0);
    CHECK(warm[2] == doctest::Approx(2.75 * 500).epsilon(1e-6));
    CHECK_FALSE(gas.admissible({1, 0, 1}));
  }
}

// The viscosity of dilute air, by the correlation of Lemmon and Jacobsen (2004).
double viscosity_of_air(double t) {
  const double x = std::log(t / 103.3);
  const double collisions =
      std::exp(0.431 + x * (-0.4623 + x * (0.08406 + x * (0.005341 - 0.00331 * x))));
  return 0.0266958e-6 * std::sqrt(28.9586 * t) / (0.36 * 0.36 * collisions);
}

TEST_CASE("cold streams: transport") {
  const Hot frozen{Mixture::frozen(air5())};
  const MixtureTransport transport(frozen.eos);
  const auto fresh = frozen.mass_fractions(frozen.state_at(500, 300, 0));
  const Hot balanced{Mixture::equilibrium(air5())};
  const MixtureTransport tabulated(balanced.eos);
  for (const double t : {57.0, 100.0, 130.0, 140.0, 195.0}) {
    const double viscosity = transport.viscosity(1, t, fresh);
    CHECK(std::abs(viscosity / viscosity_of_air(t) - 1) < (t < 100 ? 0.15 : 0.07));
    const auto matter = detail::matter_in<1>(balanced.state_at(500, t, 0));
    CHECK(detail::Access::data(tabulated)->conductances(balanced.eos, matter).viscosity /
              viscosity ==
          doctest::Approx(1).epsilon(1e-6));
  }
}

// The stream, the gas behind its normal shock, that at rest, and that expanded to a hundredth of
// the stream's pressure.
std::vector<State<Hot>> states_of_entry(const Hot& gas, double speed, double p, double t) {
  const auto stream = gas.state_at(p, t, speed);
  const auto behind = gas.behind_shock(stream, 1);
  const auto rest = gas.stagnation(behind);
  const auto expanded =
      detail::along_isentrope(gas.eos, detail::parcel_of(gas.eos, detail::matter_in<1>(rest)), -1,
                              [&](const auto& at) { return p / 100 - at.pressure; });
  CHECK(expanded.pressure / p == doctest::Approx(0.01));
  CHECK(gas.total_enthalpy(rest) == doctest::Approx(gas.total_enthalpy(stream)));
  return {stream, behind, rest, detail::conserved_from(expanded.matter, Point<1>{})};
}

TEST_CASE("cold streams: the tables cover entry flight" * doctest::test_suite("slow")) {
  // Without ions, air passes 20,000 K above 11 km/s.
  for (const auto& [composition, fastest] :
       {std::pair{air5(), 11000.0}, {air13(), 12000.0}, {mars_atmosphere(), 12000.0}}) {
    const Hot gas{Mixture::equilibrium(composition)};
    const detail::Equilibrium solver{detail::Blend(composition)};
    for (const double speed : {2000.0, 5000.0, 8000.0, fastest}) {
      for (const auto& [p, t] : {std::pair{1.0, 50.0}, {1, 300}, {1e4, 50}, {1e4, 300}}) {
        for (const auto& u : states_of_entry(gas, speed, p, t)) {
          REQUIRE(detail::out_of_range(gas, u).empty());
          const detail::Balance direct = solver.at_temperature(u[0], gas.temperature(u));
          CHECK(std::abs(u[0] * direct.gas_constant * direct.temperature / gas.pressure(u) - 1) <
                2e-4);
        }
      }
    }
  }
}

}  // namespace cold_stream_tests
