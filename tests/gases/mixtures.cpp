// Mixtures: normal shocks from a scalar root finder and from NASA's CEA, and CEA's file.
#include <doctest/doctest.h>

#include <xdgfit/gases/atmospheres.hpp>
#include <xdgfit/gases/mixture.hpp>
#include <xdgfit/gases/mixture_transport.hpp>
#include <xdgfit/gases/reacting_mixture.hpp>
#include <xdgfit/io/read_species.hpp>

#include "support/checks.hpp"

namespace mixture_tests {

using namespace xdgfit;
using flows::mentions;
using flows::refusal;
using Hot = RealGas<1, Mixture>;

// Pressure, temperature and speed ahead; pressure and temperature behind.
void check_shock(const Hot& gas, const Vector<double, 3>& given, const Point<2>& expected,
                 double tolerance) {
  const auto behind = gas.behind_shock(gas.state_at(given[0], given[1], given[2]), 1);
  CHECK(std::abs(gas.pressure(behind) / expected[0] - 1) < tolerance);
  CHECK(std::abs(gas.temperature(behind) / expected[1] - 1) < tolerance);
}

TEST_CASE("mixtures: normal shocks in air") {
  const Hot frozen{Mixture::frozen(air5())};
  const Hot balanced{Mixture::equilibrium(air5())};
  check_shock(frozen, {125000, 300, 2414}, {7248947, 2686.9072}, 1e-7);
  check_shock(frozen, {666, 293, 4825}, {161126.68, 8939.9511}, 1e-7);
  check_shock(balanced, {125000, 300, 2414}, {7289644, 2615.7876}, 1e-7);
  check_shock(balanced, {20000, 296, 4680}, {4630380, 5936.5322}, 2e-7);
  check_shock(balanced, {666, 293, 4825}, {167219.55, 5527.3733}, 1e-7);
  check_shock({Mixture::equilibrium(air13())}, {59, 283, 11296}, {86686, 12034}, 1e-4);
}

TEST_CASE("mixtures: the table agrees with direct solves" * doctest::test_suite("slow")) {
  flows::Dice dice(2);
  for (const Composition& composition : {air5(), air13(), mars_atmosphere()}) {
    detail::Blend blend(composition);
    const detail::EquilibriumTable table(blend);
    const detail::Equilibrium solver(blend);
    double worst[2] = {0, 0};
    for (int k = 0; k < 2000; ++k) {
      const double density = std::pow(10, dice(-6, 1));
      const double t = 200 * std::pow(100, dice(0, 1));
      const detail::Balance direct = solver.at_temperature(density, t);
      const double energy = direct.energy - blend.zero;
      const double error =
          std::abs(table.pressure(density, energy) / (density * direct.gas_constant * t) - 1);
      REQUIRE(std::abs(table.temperature(density, energy) / t - 1) < 2e-4);
      worst[density > 1e-3 ? 1 : 0] = std::max(worst[density > 1e-3 ? 1 : 0], error);
    }
    MESSAGE("worst: ", worst[0], " in thin gas, ", worst[1], " above 1e-3 kg/m3");
    CHECK(worst[0] < 2e-4);
    CHECK(worst[1] < 1e-5);
  }
}

TEST_CASE("mixtures: the manual's lines") {
  const RealGas<1, Mixture> air{Mixture::equilibrium(air5())};
  const auto stream = air.state_at(20000, 296, 4680);
  const double hot = air.temperature(air.behind_shock(stream, 1));
  CHECK(hot == doctest::Approx(5936.5322));
  const Reaction dissociation{"O2 + M = 2 O + M", 2e21, -1.5, 59500, {{"N", 5}, {"O", 5}}};
  // Fresh gas of 1 mol/cm3 has 0.21 of O2, and all of it counts as a partner.
  const RealGas<1, ReactingMixture<5>> dense{{air5(), {dissociation}}};
  const auto u = dense.state_at(1000 * 8314.51 * 3000, 3000, 0);
  CHECK(-detail::reaction_source(dense, u)[3] / 31998.8 ==
        doctest::Approx(0.21 * 2e21 * std::pow(3000, -1.5) * std::exp(-59500.0 / 3000)));
}

TEST_CASE("mixtures: no reaction runs in equilibrium") {
  const Hot balanced{Mixture::equilibrium(air5())};
  const RealGas<1, ReactingMixture<5>> air{{air5(), air5_reactions()}};
  const std::vector<double> y = balanced.mass_fractions(balanced.state_at(1e5, 5000, 0));
  const auto source = [&](double t) {
    return norm(detail::reaction_source(air, air.state_at(1e5, t, 0, {y[1], y[2], y[3], y[4]})));
  };
  CHECK(source(5000) < 1e-6 * source(5500));
  CHECK(air.state_at(1e5, 5000, 0, {y[1], y[2], y[3], y[4]})[2] ==
        doctest::Approx(balanced.state_at(1e5, 5000, 0)[2]).epsilon(1e-7));
}

TEST_CASE("mixtures: bad input is named") {
  const Hot gas{Mixture::frozen(air5())};
  CHECK(mentions(refusal([&] { return gas.state_at(100, 0.5, 0); }),
                 "0.5 K, outside the range of the gas's data from 1 to 20000 K"));
  CHECK(mentions(refusal([&] { return gas.state_at(100, 25000, 0); }), "25000 K"));
  CHECK(mentions(refusal([] { return Mixture::frozen({air5().species, {{"CO2", 1}}}); }),
                 "no species CO2"));
  CHECK(mentions(refusal([] { return Mixture::frozen({air5().species, {}}); }), "no amounts"));
  CHECK(mentions(refusal([] { return ReactingMixture<4>(air5(), {}); }), "ReactingMixture<5>"));
  const auto with = [](const std::string& equation) {
    return refusal([&] { return ReactingMixture<5>(air5(), {{equation, 1, 0, 0}}); });
  };
  CHECK(with("N + N + O => N2 + O").empty());
  CHECK(mentions(with("N2 + M = N + M"), "makes -1 of the element N"));
  CHECK(mentions(with("N2 + M = 2 N"), "cannot be read"));
  CHECK(mentions(with("N2 = 2 N +"), "cannot be read"));
  CHECK(with("N2 = 2N").empty());
  CHECK(mentions(with("N2+C=CN+N"), "no species C among"));
}

TEST_CASE("mixtures: species from CEA's file") {
  const std::string path = XDGFIT_TEST_DATA "/hydrogen.inp";
  const std::vector<Species> species = read_species(path, {"H2", "H"});
  const Hot gas{Mixture::equilibrium({species, {{"H2", 1}}})};
  // Thermochemical tables give log10 Kp = -0.803 for H2 / 2 = H at 3,000 K, in atmospheres.
  const double y = gas.mass_fractions(gas.state_at(101325, 3000, 0))[1];
  const double x = 2 * y / (1 + y);
  CHECK(std::log10(x / std::sqrt(1 - x)) == doctest::Approx(-0.803).epsilon(1e-3));
  CHECK(mentions(refusal([&] { return gas.state_at(1e5, 7000, 0); }), "1 to 6000 K"));
  CHECK(mentions(refusal([&] { return read_species(path, {"He"}); }), "no gas \"He\""));
  const std::string text = detail::read_file(path, 1 << 20);
  const auto broken = [](const std::string& bytes) {
    return refusal([&] { return detail::ThermoReader("file", bytes).read({"H2"}); });
  };
  const std::size_t last = text.rfind("END PRODUCTS");
  CHECK(mentions(broken(text.substr(0, last - 81)), "ends inside"));
  CHECK(mentions(broken(text.substr(0, last - 6)), "line 19: the line ends before column 80"));
  CHECK(mentions(broken(text + text), "a second time"));
}

// Lemmon and Jacobsen (2004) give 18.54 uPa s and 26.38 mW / (m K) for air at 300 K.
TEST_CASE("mixtures: the transport of cold air") {
  const Hot air{Mixture::frozen(air5())};
  const MixtureTransport transport(air.eos);
  const auto fractions = air.mass_fractions(air.state_at(1e5, 300, 0));
  CHECK(std::abs(transport.viscosity(1, 300, fractions) / 18.54e-6 - 1) < 0.015);
  CHECK(std::abs(transport.conductivity(1, 300, fractions) / 0.02638 - 1) < 0.015);
  CHECK(mentions(refusal([&] { return transport.viscosity(1, 300, {1}); }), "5 species"));
}

TEST_CASE("mixtures: transport from CEA's file") {
  const std::string path = XDGFIT_TEST_DATA "/made_up_transport.inp";
  const Hot gas{
      Mixture::frozen({read_species(XDGFIT_TEST_DATA "/hydrogen.inp", {"H2", "H"}), {{"H2", 1}}})};
  const MixtureTransport transport(gas.eos, read_transport(path));
  // Its fits for H2 are 5 sqrt(T) micropoise below 1,000 K, and 100 sqrt(T) uW / (cm K).
  CHECK(transport.viscosity(1, 400, {1, 0}) == doctest::Approx(1e-5).scale(0).epsilon(1e-7));
  CHECK(transport.conductivity(1, 400, {1, 0}) == doctest::Approx(0.2).epsilon(1e-7));
  const std::string text = detail::read_file(path, 1 << 20);
  const auto broken = [](const std::string& bytes) {
    return refusal([&] { return detail::TransportReader("file", bytes).read(); });
  };
  const std::size_t last = text.rfind("end");
  CHECK(detail::TransportReader("file", text).read().at(2).partner == "H2");
  CHECK(mentions(broken(text.substr(0, last)), "cut short"));
  CHECK(mentions(broken(text.substr(0, last - 81)), "ends inside"));
  CHECK(mentions(broken(text.substr(0, last - 6)), "before column 80"));
  CHECK(mentions(broken(text.substr(0, last) + text.substr(text.find("H2"))), "a second time"));
  CHECK(mentions(broken(""), "no record"));
}

}  // namespace mixture_tests
