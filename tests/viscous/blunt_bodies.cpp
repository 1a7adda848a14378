// Heating of blunt bodies. The references are from Chebyshev collocation of the Navier-Stokes
// equations behind a fitted shock, and have about six digits.
#include "support/viscous.hpp"

namespace heated_body_tests {

using namespace flows;
using Out = Output<Plane>;

struct Reference {
  Stream stream;
  double wall;
  bool sphere;
  /// The stand-off; the heat flux at 0, 30 and 60 degrees; the friction at the last two.
  std::array<double, 6> values;
  /// Whether its shock counts the viscous flux behind it, as the library's does.
  bool conserves = false;
};

constexpr double cylinder_heating = 0.0178777;

const std::array<Reference, 7> references{{
    {{4, 1e4},
     300,
     false,
     {0.5459025, 0.0178777, 0.0144923, 0.00765160, 0.0140010, 0.0169507},
     true},
    {{5, 1e5}, 300, true, {0.1581178, 0.00979664, 0.00769636, 0.00351303, 0.00612498, 0.00633851}},
    {{4, 1e5}, 300, false, {0.5438199, 0.00566535, 0.00458309, 0.00238966, 0.00446922, 0.00539593}},
    {{4, 1e6},
     300,
     false,
     {0.5432202, 0.00179280, 0.00144937, 0.000752566, 0.00141757, 0.00171018}},
    // The cases of Kopriva, of LAURA and of Blottner.
    {{5.73, 2050, 39.6698, 0.77},
     210.02,
     false,
     {0.485798, 0.0250039, 0.0196700, 0.00957581, 0.0577322, 0.0712642}},
    {{17.605, 376930, 200, 0.71},
     500,
     false,
     {0.3832884, 0.00800882, 0.00640672, 0.00323059, 0.00421657, 0.00458355}},
    {{5, 943750, 75.6111},
     98.8993,
     true,
     {0.1579441, 0.00367573, 0.00287153, 0.00127946, 0.00221299, 0.00224329}},
}};

TEST_CASE("heating: cylinders and spheres at accuracy 1e-4" * doctest::test_suite("slow")) {
  for (int k = 0; k < std::min(sweep_size(2), 7); ++k) {
    const Reference& known = references.at(static_cast<std::size_t>(k));
    const Stream& stream = known.stream;
    const Summary summary =
        fit_for<5>(
            heated(Body::circle({0, 0}, 1), known.sphere, stream, known.wall), {.accuracy = 1e-4},
            {Out::standoff(), Out::heat_flux(at_angle(0)), Out::heat_flux(at_angle(30)),
             Out::heat_flux(at_angle(60)), Out::shear(at_angle(30)), Out::shear(at_angle(60))})
            .summary;
    double worst = 0;
    for (std::size_t i = 0; i < known.values.size(); ++i) {
      const double unit = i == 0 ? 1 : (i < 4 ? stream.energy_flux() : stream.dynamic_pressure());
      worst = std::max(worst, off_by(summary.outputs.at(i).value / unit, known.values.at(i)));
    }
    MESSAGE("case ", k, " is off by ", worst, ", in ", summary.seconds, " s");
    CHECK(worst < 2e-4 + (known.conserves ? 0 : 20 / stream.reynolds));
  }
}

TEST_CASE("heating: an adiabatic sphere" * doctest::test_suite("slow")) {
  const Stream stream{8, 1e4};
  const auto [flow, summary] = fit_for<5>(
      heated(Body::circle({0, 0}, 1), true, stream, 0), {.accuracy = 1e-4},
      {Out::standoff(), Out::wall_temperature(at_angle(0)), Out::wall_temperature(at_angle(30)),
       Out::wall_temperature(at_angle(60)), Out::shear(at_angle(30)), Out::shear(at_angle(60))});
  const std::array known{0.1493901,
                         3037.467,
                         2990.388,
                         2865.773,
                         0.0307849 * stream.dynamic_pressure(),
                         0.0339280 * stream.dynamic_pressure()};
  // The reference leaves out the shock's viscous flux. In gas this hot that raises the stand-off by
  // about 30 / Re.
  for (std::size_t i = 0; i < known.size(); ++i) {
    const double error = off_by(summary.outputs.at(i).value, known.at(i));
    MESSAGE(summary.outputs.at(i).name, " is off by ", error, ", in ", summary.seconds, " s");
    CHECK(error < 2e-4 + (i == 0 ? 30 : 20) / stream.reynolds);
  }
  CHECK(aerodynamics(flow).heat_load == 0);
}

TEST_CASE("heating: body and stream alone give it to 1%" * doctest::test_suite("slow")) {
  const auto [flow, summary] = fit_for<3>(heated_cylinder(), {});
  CHECK(off_by(flow.wall(at_angle(0)).heat_flux / Stream{}.energy_flux(), cylinder_heating) < 1e-2);
  CHECK(summary.caveats.empty());
  CHECK(summary.fallbacks.empty());
  double heat = 0;
  double friction = 0;
  for (const WallPoint<Plane>& point : flow.wall()) {
    CHECK(point.temperature == 300);
    heat += 2 * point.weight * point.heat_flux;
    friction += point.weight * point.shear[0] / Stream{}.dynamic_pressure();
  }
  CHECK(aerodynamics(flow).heat_load == doctest::Approx(heat));
  CHECK(aerodynamics(flow).friction_drag == doctest::Approx(friction));
}

// The greatest at three places. The grid holds the collar too.
double heating_error(int degree, double spacing) {
  Problem<Plane> problem = heated_cylinder();
  problem.grid = {{-2, 0, static_cast<int>(std::lround(2 / spacing))},
                  {0, 3.6, static_cast<int>(std::lround(3.6 / spacing))}};
  problem.growing = false;
  const auto [flow, summary] = fit_at(degree, problem, {.hold_grid = true});
  REQUIRE_MESSAGE(summary.succeeded(), summary.message);
  double worst = 0;
  for (std::size_t i = 0; i < 3; ++i) {
    const double heating = flow.wall(at_angle(30.0 * static_cast<double>(i))).heat_flux;
    worst =
        std::max(worst, off_by(heating / Stream{}.energy_flux(), references[0].values.at(1 + i)));
  }
  return worst;
}

TEST_CASE("heating: its error falls at order P" * doctest::test_suite("slow")) {
  // Degree 4 is within 1e-4 on the coarsest grid, and a fine one would outrun the reference.
  for (const int degree : {2, 3}) {
    const double coarse = heating_error(degree, 0.2);
    const double fine = heating_error(degree, 0.05);
    MESSAGE("at degree ", degree, " it falls from ", coarse, " to ", fine);
    CHECK(std::log2(coarse / fine) / 2 > degree);
  }
}

TEST_CASE("heating: the wall takes the enthalpy that the flow loses" *
          doctest::test_suite("slow")) {
  for (const bool sphere : {false, true}) {
    const Problem<Plane> problem = heated(Body::circle({0, 0}, 1), sphere);
    const Steady<3, Plane> fitter;
    std::vector<Out> outputs{Out::heat_load()};
    for (const DomainSide side : {DomainSide::left, DomainSide::right, DomainSide::top}) {
      outputs.insert(outputs.end(), {Out::flux(side, 0), Out::flux(side, 3)});
    }
    const auto values = fitter.measure(problem, fit_for<3>(problem, {}).solution, outputs);
    double lost = 0;  // against the total enthalpy of the stream
    for (std::size_t i = 1; i < values.size(); i += 2) {
      lost += Plane{}.total_enthalpy(Stream{}.state()) * values[i].value - values[i + 1].value;
    }
    const double error =
        off_by((sphere ? 1 : 2) * lost, values[0].value);  // half a cylinder is solved
    MESSAGE("the balance is off by ", error);
    CHECK(error < 1e-8);
  }
}

TEST_CASE("heating: the gas does not run empty behind a sharp shoulder" *
          doctest::test_suite("slow")) {
  const Problem<Plane> problem = random_heated_body(90);  // a steep sphere-cone at Mach 5.4
  CHECK(pitot_error(problem, fit_at(3, problem, {.accuracy = 1e-2})) < 0.01);
}

TEST_CASE("heating: a sweep of bodies holds its error bars" * doctest::test_suite("slow")) {
  const int n_cases = sweep_size(2);
  const std::optional<double> seconds = sweep_seconds(60);
  int n_failed = 0;
  int n_compared = 0;
  for (int seed = 0; seed < n_cases; ++seed) {
    CAPTURE(seed);
    const Problem<Plane> problem = random_heated_body(seed);
    const Summary rough = fit_at(3, problem, {.accuracy = 1e-2, .max_seconds = seconds}).summary;
    if (!rough.succeeded()) {
      MESSAGE(rough.message);
      ++n_failed;
      continue;
    }
    const Summary fine = fit_at(4, problem, {.accuracy = 1e-3, .max_seconds = seconds}).summary;
    CHECK_MESSAGE(fine.succeeded(), fine.message);
    if (!fine.succeeded()) {
      continue;
    }
    ++n_compared;
    REQUIRE(rough.outputs.size() >= 4);
    REQUIRE(rough.outputs.size() == fine.outputs.size());
    for (std::size_t i = 0; i < rough.outputs.size(); ++i) {
      CAPTURE(rough.outputs[i].name);
      CHECK(std::abs(rough.outputs[i].value - fine.outputs[i].value) <= rough.outputs[i].error);
    }
  }
  MESSAGE(n_failed, " fail, and ", n_compared, " converge at 1e-3 too");
  CHECK(20 * n_failed <= n_cases);
}

}  // namespace heated_body_tests
