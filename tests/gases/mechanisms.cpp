// Species and reactions from the files of Chemkin and Cantera.
#include <doctest/doctest.h>

#include <xdgfit/gases/reacting_mixture.hpp>
#include <xdgfit/io/read_reactions.hpp>

#include "support/checks.hpp"

namespace mechanism_tests {

using namespace xdgfit;
using flows::mentions;
using flows::refusal;

constexpr const char* chemkin = XDGFIT_TEST_DATA "/made_up_mechanism.inp";
constexpr const char* cantera = XDGFIT_TEST_DATA "/made_up_mechanism.yaml";
constexpr double total = 0.006013617752136301;  // kmol / m3, at 2,000 K and 1 bar

// The net rate of a reaction that makes or takes `count` of a species, at that state.
double progress_of(const std::vector<Species>& species, const Reaction& reaction, std::size_t which,
                   double count) {
  const Composition mixed{species, {{"N2", 4}, {"N", 1}, {"N2+", 1}, {"E", 1}, {"1-X(S)", 3}}};
  const RealGas<1, ReactingMixture<5>> gas{{mixed, {reaction}}};
  const auto u = gas.state_at(total * 8314.51 * 2000, 2000, 0);
  return detail::reaction_source(gas, u)[2 + static_cast<int>(which)] / species[which].molar_mass /
         count;
}

TEST_CASE("mechanisms: the rates are those of Cantera 3.2") {
  const double expected[] = {-0.12383458, -28.564426, 0.88317769, 147.09561, 343.01132};
  for (const char* path : {chemkin, cantera}) {
    const std::vector<Species> species = read_species(path);
    const std::vector<Reaction> reactions = read_reactions(path);
    REQUIRE(reactions.size() == 5);
    CHECK(species[4].molar_mass == 10);
    for (std::size_t k = 0; k < 5; ++k) {
      const double rate = k < 4 ? progress_of(species, reactions[k], 1, k == 0 ? 2 : -2)
                                : progress_of(species, reactions[k], 3, -1);
      // Its gas constant is 6e-6 below CEA's, which shifts the equilibria.
      CHECK(std::abs(rate / expected[k] - 1) < 1e-5);
    }
  }
}

TEST_CASE("mechanisms: the manual's lines") {
  const std::string path = chemkin;
  const std::vector<std::string> names{"N2", "N"};
  const ReactingMixture<2> nitrogen({read_species(path, names), {{"N2", 1}}},
                                    read_reactions(path, names));
  CHECK(nitrogen.species() == names);
  CHECK(read_reactions(path, names).size() == 2);
}

TEST_CASE("mechanisms: the slopes of a fall-off are its differences") {
  const ReactingMixture<5> gas({read_species(chemkin), {{"N2", 1}}}, read_reactions(chemkin));
  using Dual = detail::Dual<double, 1>;
  const auto rate = [&](double density, double energy) {
    return gas.rates<double>(density, energy, {0.1, 0, 0, 0.1})[0];
  };
  const Dual x = Dual::variable(1, 0);
  const Dual own =
      gas.rates<Dual>(0.1 * x, 3e6 * x, {Dual(0.1), Dual(0.0), Dual(0.0), Dual(0.1)})[0];
  CHECK(own.slope[0] ==
        doctest::Approx((rate(0.10001, 3.0003e6) - rate(0.09999, 2.9997e6)) / 2e-4).epsilon(1e-6));
}

std::vector<Reaction> chemkin_reactions(const std::string& rest) {
  return detail::parse_reactions("file", "SPECIES N2 N END\nREACTIONS " + rest + "\nEND\n", {});
}

TEST_CASE("mechanisms: Chemkin's units, and its backward rates") {
  // One eV is 11,604.518 K, and R is 1.9872043 cal / (mol K).
  for (const auto& [unit, kelvins] : {std::pair{"", 1 / 1.9872043},
                                      {"kcal/mole", 1000 / 1.9872043},
                                      {"JOULES/MOLE MOLES", 1 / 8.3144626},
                                      {"KELVINS", 1},
                                      {"EVOLTS", 11604.518}}) {
    const Reaction read = chemkin_reactions(unit + std::string("\nN2+M=N+N+M 1 0 1")).at(0);
    CHECK(read.activation_temperature / kelvins == doctest::Approx(1).epsilon(1e-7));
  }
  const Reaction both =
      chemkin_reactions("MOLECULES KELVINS\nN2=2N 5 0 0\nREV/1e-15 0 2000/").at(0);
  // In mol and cm, with a thousand mol / m3 for each kmol.
  const double net =
      5 * 0.4 * total - 6.02214076e8 * std::exp(-1) * 1e-3 * std::pow(0.1 * total, 2);
  CHECK(progress_of(read_species(chemkin), both, 1, 2) / net == doctest::Approx(1).epsilon(1e-7));
  CHECK(chemkin_reactions("\nN2=2N 5 0 0\nREV/0 0 0/").at(0).equation == "N2 => 2 N");
}

TEST_CASE("mechanisms: faults of Chemkin's reactions are named with their line") {
  for (const auto& [rest, words] : {
           std::pair{"FURLONGS\nN2=2N 1 0 0", "line 2: \"FURLONGS\" is no unit"},
           {"\nN2=2N 1 0 0\nPLOG/1 1 0 0/", "line 4: \"PLOG\""},
           {"\nN2(+M)=2N(+M) 1 0 0\nLOW/1 0 0/ SRI/1 1 1/", "line 4: \"SRI\""},
           {"\nN2(+M)=2N(+M) 1 0 0", "half a fall-off"},
           {"\nN2(+M)=2N(+M) 1 0 0\nLOW/1 0/", "line 4: \"LOW\" has 2 numbers"},
           {"\nN2+M=2N+M 1 0 0\nAR/2/", "line 4: \"AR\" is none of the file's species"},
           {"\nN2=2N 1 0 0\nN/2/", "no partner"},
           {"\nN2+O=NO+N 1 0 0", "line 3: the reaction has \"O\""},
           {"\n0.5N2=N 1 0 0", "has 0.5 of N2"},
           {"\nN2=2N -1 0 0", "the factor -1"},
           {"\nN2=2N 1 0", "line 3: \"N2=2N\" stands where a number belongs"},
       }) {
    const std::string text = rest;
    const std::string fault = refusal([&] { return chemkin_reactions(text); });
    CHECK_MESSAGE(mentions(fault, words), fault);
  }
}

// The refusal of a file in which a text is replaced.
std::string fault_with(const char* path, std::string_view from, std::string_view to) {
  std::string text = detail::read_gas_file(path);
  text.replace(text.rfind(from), from.size(), to);
  return refusal([&] {
    detail::parse_species("file", text, {});
    return detail::parse_reactions("file", text, {});
  });
}

TEST_CASE("mechanisms: faults of whole files are named") {
  CHECK(mentions(fault_with(chemkin, "END", ""), "no END"));
  CHECK(mentions(fault_with(chemkin, "X /10.0/", ""), "the element \"X\""));
  CHECK(mentions(fault_with(chemkin, "MADEUPX   1               G", "MADEUPX   1               L"),
                 "condensed"));
  CHECK(mentions(fault_with(cantera, "type: falloff", "type: Chebyshev"), "line 68: the type"));
  CHECK(mentions(fault_with(cantera, "duplicate: true", "orders: {N: 1}"), "\"orders\""));
  CHECK(mentions(fault_with(cantera, "cm^3/mol/s", "1/s"), "a rate of order 2"));
  CHECK(mentions(fault_with(cantera, "{N: 3}", "{Ar: 3}"), "the partner \"Ar\""));
  CHECK(mentions(fault_with(cantera, "{N: 3}", "*usual"), "aliases"));
  CHECK(mentions(fault_with(cantera, "{N: 3}", "{N: 3"), "bracket of line 66"));
  CHECK(mentions(fault_with(cantera, "  duplicate", "   duplicate"), "indentation"));
  CHECK(mentions(fault_with(cantera, "NASA9", "Shomate"), "\"Shomate\" is not supported"));
  CHECK(mentions(fault_with(cantera, "NASA9", "NASA7"), "9 coefficients"));
  CHECK(mentions(fault_with(cantera, "kinetics: gas", "reactions: [other.yaml/reactions]"),
                 "not in this file"));
  CHECK(mentions(fault_with(cantera, "N2+, E,", "E,"), "\"N2+\", which is not among"));
  CHECK(fault_with(cantera, "N2+, E,\n    1-X(S)]", "E]\n  reactions: declared-species").empty());
  CHECK(mentions(fault_with(cantera, "kinetics: gas", "rate-multipliers: {default: 2}"),
                 "multiply them"));
  const std::string named = "=> N2 (+ 1-X(S))";
  CHECK(fault_with(cantera, named, named + "\n  efficiencies: {1-X(S): 1}\n  default-efficiency: 0")
            .empty());
  CHECK(mentions(fault_with(cantera, named, named + "\n  efficiencies: {1-X(S): 2}"), "into A"));
}

}  // namespace mechanism_tests
