// Steady 3D flows. The references are from spectral collocation behind a fitted shock.
#include <doctest/doctest.h>

#include <fstream>

#include "io/scratch_files.hpp"
#include "support/checks.hpp"
#include "support/solids.hpp"

namespace solid_flow_tests {

using namespace solids;
using doctest::Approx;
using flows::mentions;
using flows::refusal;
using Out = Output<Gas>;
template <int P>
using Fitter = ShockFitter<P, Godunov<Gas>>;

constexpr double sphere_standoff = 0.1397900;  // at Mach 8
constexpr double sphere_drag = 0.8773008;

Problem<Gas> sphere(const Attitude& attitude = {}) {
  return in_stream(Body3::sphere({}, 1), 8, attitude);
}

const Result<Gas>& rough_sphere() {
  static const Result<Gas> result = Fitter<2>{.options = {.accuracy = 3e-2}}.fit(sphere());
  REQUIRE(result.summary.succeeded());
  return result;
}

/// The bars hold the known values, which may be off by `doubt` of themselves.
void check_bars(const Summary& summary, const std::vector<double>& known, double doubt) {
  REQUIRE_MESSAGE(summary.succeeded(), summary.message);
  REQUIRE(summary.outputs.size() == known.size());
  for (std::size_t i = 0; i < known.size(); ++i) {
    const Measurement& own = summary.outputs[i];
    CAPTURE(own.name);
    CHECK(std::abs(own.value - known[i]) <= own.error + doubt * std::abs(known[i]));
  }
}

Problem<Gas> with_spacing(Problem<Gas> problem, double spacing) {
  problem.grid = detail::with_axes(problem.grid, [&](int d, const Axis& old) {
    const double low = old[0];
    const double high = old[old.n_cells()];
    const int n = static_cast<int>(std::ceil((high - low) / spacing));
    return d == 0 ? Axis(high - n * spacing, high, n) : Axis(low, low + n * spacing, n);
  });
  return problem;
}

TEST_CASE("3D flows: a sphere") {
  const auto& [solution, summary] = rough_sphere();
  check_bars(summary, {sphere_drag, sphere_standoff}, 0);
  const Aerodynamics3 loads = aerodynamics(solution);
  CHECK(loads.drag == Approx(sphere_drag).epsilon(3e-3));
  CHECK(loads.stagnation_pressure == Approx(pitot_pressure(Gas{}, 8)).epsilon(0.01));
  CHECK(std::abs(loads.lift) + std::abs(loads.pitching_moment) < 1e-12);
  CHECK(Gas{}.pressure(solution({-0.5, 0.1, 0.1})) == Approx(1));
  CHECK(Gas{}.pressure(solution({-0.05, 0.01, 0.01})) > 70);
}

TEST_CASE("3D flows: drag, lift and moment have the names of 2D") {
  const LoadReference3 below{.length = 1, .centre = Point<3>{0, 0, -1}};
  const auto found = Fitter<2>{}.measure(sphere(), rough_sphere().solution,
                                         {Out::drag(), Out::lift(), Out::moment(below)});
  CHECK(found.at(2).name == "moment");
  CHECK(std::abs(found[0].value - sphere_drag) <= found[0].error);
  CHECK(found[1].value == 0);
  CHECK(std::abs(found[2].value - sphere_drag) <= found[2].error);
}

TEST_CASE("3D flows: points beyond a plane of symmetry stand for their images") {
  const Solution<Gas>& flow = rough_sphere().solution;
  CHECK(flow.level_set({0.1, -0.5, 0.3}) == Approx(flow.level_set({0.1, 0.5, 0.3})));
  CHECK(flow.wall({0.2, -0.6, 0}).state == flow.wall({0.2, 0.6, 0}).state);
  const Problem<Gas> cone = in_stream(Body3::elliptic_cone({}, 1, {0.3, 0.2}), 5);
  const auto result = Fitter<2>{.options = {.accuracy = 0.1}}.fit(cone);
  CHECK(result.solution.level_set({0.8, -0.1, -0.25}) ==
        Approx(result.solution.level_set({0.8, 0.1, 0.25})));
}

TEST_CASE("3D flows: streamlines and gradients") {
  const Solution<Gas>& flow = rough_sphere().solution;
  const Gas& gas = flow.equations();
  const Streamline<Gas> axis = streamline_from(flow, {-0.2, 0, 0});
  CHECK(axis.end == StreamlineEnd::stagnation);
  CHECK(norm(axis.points.back().position) < 0.02);
  CHECK(total_pressure_of(gas, axis.points.back().state) ==
        Approx(pitot_pressure(Euler<2>{}, 8)).epsilon(0.02));
  // A streamline stays in its plane through the axis.
  const Streamline<Gas> line = streamline_from(flow, {-0.2, 0.06, 0.08});
  const Point<3> last = line.points.back().position;
  CHECK(line.end == StreamlineEnd::boundary);
  CHECK(last[1] / last[2] == Approx(0.75).epsilon(0.02));
  const Point<3> x{0.09, 0.33, 0.41};
  const Point<3> step{0, 0, 1e-6};
  CHECK(norm(2e-6 * gradient_at(flow, x)[2] - flow(x + step) + flow(x - step)) < 1e-9);
}

TEST_CASE("3D flows: the shock's points go to a CSV file") {
  const scratch_files::Folder folder;
  write_fronts_csv(folder.path() / "shock.csv", rough_sphere().solution);
  std::ifstream file(folder.path() / "shock.csv");
  std::string header;
  Point<3> x;
  char comma = 0;
  file >> header >> x[0] >> comma >> x[1] >> comma >> x[2];
  CHECK(header == "x,y,z");
  CHECK(x == rough_sphere().solution.fronts().at(0).points.at(0));
}

TEST_CASE("3D flows: one process writes an index too, if the name asks for it") {
  const scratch_files::Folder folder;
  const auto path = folder.write("wall.pvtu", "");
  write_wall_vtu(path, rough_sphere().solution);
  std::ifstream file(path);
  const std::string text{std::istreambuf_iterator<char>(file), {}};
  CHECK(mentions(text, "<Piece Source=\"wall_0.vtu\"/>"));
  CHECK(std::filesystem::exists(path.parent_path() / "wall_0.vtu"));
}

TEST_CASE("3D flows: a checkpoint gives the same flow, and starts a fit") {
  const scratch_files::Folder folder;
  const Solution<Gas>& saved = rough_sphere().solution;
  save_checkpoint(folder.path() / "sphere.xdg", saved);
  const Solution<Gas> loaded = load_checkpoint(folder.path() / "sphere.xdg", Gas{});
  CHECK(loaded({0.2, 0.6, 0.5}) == saved({0.2, 0.6, 0.5}));
  CHECK(aerodynamics(loaded).drag == aerodynamics(saved).drag);
  const auto again = Fitter<2>{.options = {.accuracy = 3e-2}}.fit(sphere(), loaded);
  REQUIRE(again.summary.succeeded());
  CHECK(again.summary.iterations <= 1);
  CHECK(aerodynamics(again.solution).drag == Approx(aerodynamics(saved).drag).epsilon(1e-4));
}

TEST_CASE("3D flows: what is not done is refused") {
  CHECK(mentions(refusal([] { return in_stream(Body3::sphere({}, 1), 0.8); }), "Mach"));
  CHECK(mentions(refusal([] { return in_stream({}, 3); }), "no body"));
  CHECK(mentions(refusal([] { return sphere({NAN}); }), "finite angles"));
  CHECK(mentions(refusal([] { return sphere({10}); }), "radians"));
  const ShockFitter<2, Godunov<Gas>, ShockSpeedIndicator, Rk4> stepper;
  CHECK(mentions(refusal([&] { return stepper.advance(sphere(), 1.0); }), "time-accurate"));
  CHECK(mentions(refusal([] { return Fitter<0>{}.fit(sphere()); }), "give 1 or more"));
  Problem<Gas> viscous = sphere();
  CHECK(mentions(refusal([&] { viscous.transport = PowerLawViscosity{1e-3, 220, 1}; }), "in 3D"));
  const Fitter<3> bounded{.options = {.memory_limit = 1e9}};
  CHECK(mentions(refusal([&] { return bounded.fit(with_spacing(sphere(), 0.04)); }), "of memory"));
}

// Written for any dimension.
struct OwnIndicator {
  template <class E, class T>
  T operator()(const FrontTrace<E, T>& at) const {
    return 2.0 * ShockSpeedIndicator{}(at);
  }
};

TEST_SUITE_BEGIN("slow");

TEST_CASE("3D flows: a stored checkpoint of version 3 opens, and starts a fit") {
  const auto flow =
      load_checkpoint(std::filesystem::path(XDGFIT_TEST_DATA) / "v3/sphere_3d.xdg", Gas{});
  const Aerodynamics3 loads = aerodynamics(flow);
  CHECK(std::abs(loads.drag - sphere_drag) < 1e-3);
  CHECK(std::abs(loads.normal_force - sphere_drag * std::sin(10 * radians)) < 1e-3);
  const Fitter<2> fitter{.options = {.accuracy = 3e-2}};
  CHECK(fitter.fit(sphere({10 * radians}), flow).summary.succeeded());
}

TEST_CASE("3D flows: a user's indicator, and another flux") {
  const ShockFitter<2, Hllc<Gas>, OwnIndicator> fitter{.options = {.accuracy = 1e-2}};
  check_bars(fitter.fit(sphere()).summary, {sphere_drag, sphere_standoff}, 0);
}

TEST_CASE("3D flows: a high degree gains its digits at a plane of symmetry") {
  const Summary summary = Fitter<5>{.options = {.accuracy = 1e-3}}.fit(sphere()).summary;
  check_bars(summary, {sphere_drag, sphere_standoff}, 0);
  CHECK(std::abs(summary.outputs.at(1).value - sphere_standoff) < 1e-5);
}

TEST_CASE("3D flows: a start passes on no symmetry that the flow lacks") {
  const Fitter<2> fitter{.options = {.accuracy = 3e-2}};
  const Body3 body = Body3::ellipsoid({}, {1, 1.2, 0.9});
  const Problem<Gas> tilted = in_stream(body, 8, {2 * radians});
  const auto warm = fitter.fit(tilted, fitter.fit(in_stream(body, 8)).solution);
  REQUIRE(warm.summary.succeeded());
  CHECK(warm.summary.attempts.size() == 1);
  CHECK(std::abs(aerodynamics(warm.solution).lift -
                 aerodynamics(fitter.fit(tilted).solution).lift) < 1e-4);
}

TEST_CASE("3D flows: two threads give the same bits") {
  const auto result = Fitter<2>{.options = {.threads = 2, .accuracy = 3e-2}}.fit(sphere());
  CHECK(aerodynamics(result.solution).drag == aerodynamics(rough_sphere().solution).drag);
  CHECK(result.summary.outputs.at(1).error == rough_sphere().summary.outputs.at(1).error);
}

TEST_CASE("3D flows: a sphere's loads turn with the stream") {
  const Attitude attitude{25 * radians, 20 * radians, true};
  const Fitter<3> fitter{.options = {.accuracy = 1e-3},
                         .outputs = {Out::load(Load::axial_force), Out::load(Load::side_force),
                                     Out::load(Load::normal_force), Out::load(Load::lift)}};
  const double level = sphere_drag * std::cos(attitude.sideslip);
  check_bars(fitter.fit(sphere(attitude)).summary,
             {level * std::cos(attitude.incidence), sphere_drag * std::sin(attitude.sideslip),
              level * std::sin(attitude.incidence), 0},
             0);
}

TEST_CASE("3D flows: an ellipsoid at incidence") {
  const Body3 body = Body3::ellipsoid({}, {1, 1.5, 0.8});
  const Problem<Gas> problem = in_stream(body, 6, {10 * radians});
  Fitter<3> fitter{.options = {.accuracy = 3e-3}, .outputs = {Out::standoff()}};
  std::vector<Point<3>> places;
  for (const Point<2>& at : {Point<2>{0, 0}, {0, -0.32}, {0, 0.32}, {-0.6, 0}}) {
    const Point<3> x = body.first_hit({-2, at[0], at[1]}, {1, 0, 0}).value();
    places.push_back(problem.body.locate(x));
    fitter.outputs.push_back(Out::wall_pressure(places.back()));
  }
  const auto [solution, summary] = fitter.fit(problem);
  const std::vector known{0.166073, 45.1442, 42.0859, 28.1946, 40.7153};
  check_bars(summary, known, 1e-4);
  for (std::size_t i = 0; i < places.size(); ++i) {
    const double pressure = Gas{}.pressure(solution.wall(places[i]).state);
    CHECK(std::abs(pressure / summary.outputs[i + 1].value - 1) < 1e-10);
    CHECK(std::abs(pressure / known[i + 1] - 1) < 1e-3);
  }
}

TEST_CASE("3D flows: a cone at incidence") {
  const Body3 cone = Body3::revolved(Body::wedge({}, 10 * radians, 1));
  const auto result =
      Fitter<3>{.options = {.accuracy = 1e-3}}.fit(in_stream(cone, 5, {5 * radians}));
  REQUIRE(result.summary.succeeded());
  const Aerodynamics3 loads = aerodynamics(result.solution);
  CHECK(loads.normal_force / 0.1642956 == Approx(1).epsilon(5e-4));
  CHECK(loads.axial_force / 0.0784605 == Approx(1).epsilon(5e-4));
  CHECK(loads.standoff == 0);
  // A conical flow pushes at two thirds of each ray, and so through this point of the axis.
  const double arm = 2 / (3 * std::pow(std::cos(10 * radians), 2)) / (2 * std::tan(10 * radians));
  CHECK(loads.pitching_moment / loads.normal_force == Approx(-arm).epsilon(1e-3));
}

TEST_CASE("3D flows: the pressure on a cone does not feel its shoulder") {
  const Body3 body = Body3::revolved(Body::half_profile({{0, 0}, {1, 0.4}, {2, 0.4}}, 0));
  const Problem<Gas> problem = in_stream(body, 4);
  const auto result = Fitter<2>{.options = {.accuracy = 0.1}}.fit(problem);
  REQUIRE_MESSAGE(result.summary.succeeded(), result.summary.message);
  const auto pressure = [&](double x) {
    return Gas{}.pressure(result.solution.wall({x, 0.24 * x, 0.32 * x}).state);
  };
  for (const double x : {0.72, 0.79, 0.86}) {
    CHECK(std::abs(pressure(x) / pressure(0.65) - 1) < 0.01);
  }
}

TEST_CASE("3D flows: a flat nose on a grid plane agrees with its axisymmetric fit") {
  const Body profile = Body::rounded_box({{0, -1}, {3.1, 1}}, 0.3);
  const Euler<2> air;
  const auto flat = ShockFitter<3, Godunov<Euler<2>>>{.options = {.accuracy = 1e-2}}.fit(
      body_in_stream(air, profile, air.state(1.4, {5, 0}, 1), {.axisymmetric = true}));
  REQUIRE(flat.summary.succeeded());
  Problem<Gas> problem = in_stream(Body3::revolved(profile), 5);
  problem.grid = {{-1 + 5e-16, 0.75, 7}, {0, 3.25, 13}, {0, 3.25, 13}};
  const auto [solution, summary] = Fitter<2>{.options = {.accuracy = 0.1}}.fit(problem);
  REQUIRE_MESSAGE(summary.succeeded(), summary.message);
  CHECK(std::abs(aerodynamics(solution).drag / aerodynamics(flat.solution).drag - 1) < 0.02);
  CHECK(norm(solution.wall({-0.1, 0.11, 0.17}).position - Point<3>{0, 0.11, 0.17}) < 1e-9);
  const detail::Tessellation wall =
      detail::Tessellator(detail::Access::data(solution)->field.mesh(), 2).wall;
  CHECK(std::ranges::any_of(wall.points, [](const auto& at) { return norm(at.first) < 1e-9; }));
}

TEST_CASE("3D flows: a flat flank on a grid plane carries its load") {
  Facets facets;
  facets.add_box({{0, -0.5, -0.5}, {2, 0.5, 0.5}});
  const auto areas_at = [&](double spacing) {
    const Problem<Gas> problem = with_spacing(in_stream(facets.body(), 5), spacing);
    const auto flow =
        Fitter<1>{.options = {.max_steps = 1, .hold_grid = true}}.fit(problem).solution;
    double area = 0;
    for (const WallPoint<Gas>& point : flow.wall()) {
      area += point.weight * std::abs(point.normal[2]);
    }
    return area;
  };
  CHECK(areas_at(0.25) == Approx(1).epsilon(0.05));  // half of its top
}

TEST_CASE("3D flows: a blunt cone agrees with its axisymmetric fit") {
  const Body profile = Body::sphere_cone({}, 1, 10 * radians, 10);
  const Euler<2> air;
  const auto flat = ShockFitter<3, Godunov<Euler<2>>>{.options = {.accuracy = 1e-3}}.fit(
      body_in_stream(air, profile, air.state(1.4, {8, 0}, 1), {.axisymmetric = true}));
  REQUIRE(flat.summary.succeeded());
  const Aerodynamics known = aerodynamics(flat.solution);
  const Fitter<2> fitter{.options = {.accuracy = 1e-2}};
  check_bars(fitter.fit(in_stream(Body3::revolved(profile), 8)).summary,
             {known.drag, known.standoff.value()}, 1e-4);
}

TEST_CASE("3D flows: a sphere of triangles") {
  const Fitter<3> fitter{.options = {.accuracy = 3e-3}};
  const auto result = fitter.fit(in_stream(faceted_sphere(), 8));
  REQUIRE(result.summary.succeeded());
  CHECK(std::abs(aerodynamics(result.solution).drag / sphere_drag - 1) < 1e-3);
  CHECK(result.summary.caveats.empty());
}

TEST_CASE("3D flows: a round far field is not silently taken for the body") {
  Facets facets;
  facets.add_sphere({}, 1, 8);
  facets.add_box({{-0.1, -0.1, -0.1}, {0.1, 0.1, 0.1}});
  const Problem<Gas> problem = in_stream(facets.body().placed({1, 0, 0}), 8);
  const Summary summary = Fitter<1>{.options = {.max_steps = 1}}.fit(problem).summary;
  REQUIRE(summary.caveats.size() == 1);
  CHECK(summary.caveats[0].kind == CaveatKind::hidden_body);
  CHECK(mentions(summary.caveats[0].message, "far field"));
}

template <int P>
double enthalpy_error(double spacing) {
  const Problem<Gas> problem = with_spacing(sphere(), spacing);
  const auto result = Fitter<P>{.options = {.hold_grid = true}}.fit(problem);
  REQUIRE(result.summary.residual < 1e-5);
  const double known = Gas{}.total_enthalpy(problem.upstream({}, 0));
  const Point<2> sums = result.solution.integrate(
      [&](const Point<3>&, const State<Gas>& u) {
        return Point<2>{std::pow(Gas{}.total_enthalpy(u) / known - 1, 2), 1};
      },
      Side::downstream);
  return std::sqrt(sums[0] / sums[1]);
}

// Half an order more is the limit, which the entropy layer at the wall delays.
TEST_CASE("3D flows: the enthalpy error falls faster than at order P") {
  CHECK(std::log2(enthalpy_error<1>(0.2) / enthalpy_error<1>(0.1)) > 1);
  CHECK(std::log2(enthalpy_error<2>(0.2) / enthalpy_error<2>(0.1)) > 2);
  CHECK(std::log2(enthalpy_error<3>(0.2) / enthalpy_error<3>(0.1)) > 3);
}

TEST_CASE("3D flows: Apollo in trim, against NASA's report 69-FM-137") {
  const Euler<3> air;
  const Body3 apollo = Body3::revolved(Body::capsule({0, 0}, 4.694, 0, 1.956, 0.1956));
  const auto stream = air.state(1.4, {10, 0, 0}, 1);
  const double trim = 22.6 * std::numbers::pi / 180;
  const auto problem = body_in_stream(air, apollo, stream, {.incidence = trim});
  const auto result = ShockFitter<2, Godunov<Euler<3>>>{.options = {.accuracy = 3e-2}}.fit(problem);
  const Aerodynamics3 loads = aerodynamics(result.solution);
  REQUIRE(result.summary.succeeded());
  CHECK(std::abs(loads.drag / 1.23698 - 1) < 0.06);
  CHECK(std::abs(loads.lift / -0.42155 - 1) < 0.06);
}

TEST_CASE("3D flows: a thin shock layer follows Apollo's shoulder") {
  const Gas gas{1.13};  // which a shock compresses sixteenfold
  const Body3 apollo = Body3::revolved(Body::capsule({0, 0}, 4.694, 0, 1.956, 0.1956));
  const auto result = Fitter<2>{.options = {.accuracy = 0.2}}.fit(
      body_in_stream(gas, apollo, gas.state(gas.gamma, {25, 0, 0}, 1), {22.6 * radians}));
  REQUIRE_MESSAGE(result.summary.succeeded(), result.summary.message);
  CHECK(std::abs(aerodynamics(result.solution).stagnation_pressure / pitot_pressure(gas, 25) - 1) <
        0.05);
}

TEST_CASE("3D flows: the derivatives by both angles are those of neighbouring fits") {
  constexpr double step = 2 * radians;
  const Body3 body = Body3::ellipsoid({}, {1, 1.2, 0.9});
  const ProblemFamily<Gas> family = [&](const std::vector<double>& angles) {
    return in_stream(body, 4, {angles[0], angles[1], true});
  };
  const Fitter<2> fitter{.options = {.accuracy = 1e-2},
                         .outputs = {Out::load(Load::normal_force), Out::load(Load::side_force)}};
  const std::vector angles{8 * radians, 4 * radians};
  const auto slopes =
      fitter.sensitivities(family, angles, fitter.fit(family(angles)).solution, fitter.outputs);
  for (std::size_t k = 0; k < 2; ++k) {
    const auto load_at = [&](double change) {
      std::vector own = angles;
      own[k] += change;
      return fitter.fit(family(own)).summary.outputs.at(k).value;
    };
    CHECK(slopes[k][k] * 2 * step / (load_at(step) - load_at(-step)) == Approx(1).epsilon(0.01));
  }
}

TEST_CASE("3D flows: a sweep of ellipsoids, capsules and blunt cones") {
  const int n_cases = flows::sweep_size(3);
  int n_good = 0;
  for (int seed = 0; seed < n_cases; ++seed) {
    const RandomSolid solid = random_solid(seed);
    const auto [solution, summary] = Fitter<2>{.options = {.max_steps = 200,
                                                           .accuracy = 1e-2,
                                                           .max_seconds = flows::sweep_seconds(60)}}
                                         .fit(in_stream(solid.body, solid.mach, solid.attitude));
    CAPTURE(seed);
    WARN_MESSAGE(summary.succeeded(), summary.message);
    if (summary.succeeded()) {
      ++n_good;
      const double peak = aerodynamics(solution).stagnation_pressure;
      const double error = std::abs(peak / pitot_pressure(Gas{}, solid.mach) - 1);
      MESSAGE(summary.seconds, " s; the pitot pressure is off by ", error);
      CHECK(error < 0.01);
    }
  }
  CHECK(n_good >= n_cases - n_cases / 20);
}

TEST_SUITE_END();

}  // namespace solid_flow_tests
