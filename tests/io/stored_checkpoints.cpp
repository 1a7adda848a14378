// The checkpoints of format versions 2 and 3 in tests/data. Every release must open them and go on.
#include <xdgfit/gases.hpp>

#include "support/networks.hpp"
#include "support/viscous.hpp"

namespace stored_checkpoint_tests {

using namespace flows;

template <class E>
Solution<E> stored(const char* name, const E& gas = {}) {
  return load_checkpoint(std::filesystem::path(XDGFIT_TEST_DATA) / name, gas);
}

/// In gas whose speed of sound is 1, a piston starts from 0.6.
Problem<Tube> driven(double speed) {
  const State<Tube> rest = Tube{}.state(1.4, 0, 1);
  return {{}, {0, 1, 20}, {rest, Boundary<Tube>::piston([=](double) { return speed; }, 0.6)}, rest};
}

Problem<Tube> kinked_nozzle() {
  Problem<Tube> problem = nozzle(0.9, 20);
  problem.grid = {0, 3, 20};
  problem.area = tabulated_area({0, 1, 3}, {3, 1, 2});
  return problem;
}

Problem<Plane> flat_face() {
  return body_in_stream(Plane{}, Body::rounded_box({{0, -1}, {3, 1}}, 0),
                        Plane{}.state(1.4, {4, 0}, 1), {.axisymmetric = true});
}

Problem<Plane> ramp_in_duct() {
  return over_floor(Body::wedge({0.3, 0}, 10 * radians, 6), 3, {{0, 2.8, 11}, {0, 1, 5}});
}

TEST_CASE("version 2: a piston with its shock, and one that leaves a vacuum") {
  const auto pushed = stored<Tube>("v2_piston_1d.xdg");
  CHECK(pushed.time() == 0.1);
  const auto later = Moving<2>{}.advance(driven(-1.25), pushed, 0.2).solution.fronts();
  REQUIRE(later.size() == 2);
  CHECK(later[0].position == doctest::Approx(0.2).epsilon(1e-9));  // at Mach 2
  CHECK(later[0].id == pushed.fronts()[0].id);
  CHECK(later[1].kind == FrontKind::piston);

  const auto withdrawn = Moving<2>{}.advance(driven(7), stored<Tube>("v2_vacuum_1d.xdg"), 0.05);
  const auto fronts = withdrawn.solution.fronts();
  REQUIRE(fronts.size() == 3);
  CHECK(fronts[1].kind == FrontKind::vacuum_edge);
  CHECK(fronts[1].position == doctest::Approx(0.85));  // at 2 / (gamma - 1)
}

TEST_CASE("version 2: a kinked nozzle with refined cells") {
  const auto flow = stored<Tube>("v2_kinked_1d.xdg");
  CHECK(std::abs(flow.fronts().at(0).position - 1.19752) < 1e-5);  // by the area-Mach relation
  CHECK(flow.integrate([](double, const State<Tube>&) { return 1.0; }) == doctest::Approx(5));
  CHECK(flow.cells().size() > 20);
  CHECK(std::abs(position(Steady<3>{}.fit(kinked_nozzle(), flow)) - 1.19752) < 1e-5);
}

TEST_CASE("version 2: an interrupted fit with refined and damped cells") {
  const auto early = stored<Plane>("v2_interrupted_2d.xdg");
  CHECK(std::ssize(early.cells()) > early.grid().n_cells());
  const auto [flow, summary] = Steady<1, Plane>{}.fit(flat_face(), early);
  REQUIRE(summary.succeeded());
  CHECK(aerodynamics(flow).stagnation_pressure ==
        doctest::Approx(pitot_pressure(Plane{}, 4)).epsilon(0.02));
}

TEST_CASE("version 2: a network") {
  const auto flow = stored<Plane>("v2_network_2d.xdg");
  CHECK(count_of(flow.junctions(), JunctionKind::reflection) == 1);
  CHECK(count_of(flow.fronts(), FrontKind::shock) == 2);
  const double ratio = oblique_shock(Plane{}, 3, 10 * radians).pressure_ratio;
  CHECK(Plane{}.pressure(flow({1.5, 0.4})) == doctest::Approx(ratio).epsilon(1e-9));
  CHECK(Steady<2, Plane>{}.fit(ramp_in_duct(), flow).summary.succeeded());
}

TEST_CASE("version 2: a moving 2D front") {
  const auto later = Moving<1, Plane>{}.advance(noh(14), stored<Plane>("v2_moving_2d.xdg"), 1.05);
  CHECK(std::abs(later.solution.level_set({0.35, 0})) < 5e-3);
}

TEST_CASE("version 2: a shock in hot air") {
  const RealGas<1, Mixture> air{Mixture::equilibrium(air5())};
  const auto flow = stored("v2_hot_air_1d.xdg", air);
  const auto behind = air.behind_shock(air.state_at(20000, 296, 4680), 1);
  CHECK(air.temperature(flow(2)) == doctest::Approx(air.temperature(behind)).epsilon(1e-6));
}

TEST_CASE("version 3: a heated cylinder" * doctest::test_suite("slow")) {
  const auto flow = stored<Plane>("v3_viscous_2d.xdg");
  const WallPoint<Plane> nose = flow.wall(at_angle(0));
  CHECK(off_by(nose.heat_flux / Stream{}.energy_flux(), 0.0178777) < 0.02);
  CHECK(nose.temperature == doctest::Approx(300));
  CHECK(Steady<2, Plane>{}.fit(heated_cylinder(), flow).summary.succeeded());
}

TEST_CASE("version 3: a sphere in an unbounded, subsonic stream" * doctest::test_suite("slow")) {
  const auto flow = stored<Plane>("v3/subsonic_2d.xdg");
  const double suction = (Plane{}.pressure(flow({0, 1})) - 1) / (0.7 * 0.15 * 0.15);
  CHECK(suction == doctest::Approx(-1.25).epsilon(0.01));  // of potential flow
  CHECK(std::abs(aerodynamics(flow).drag) < 1e-3);
  const auto problem = in_stream(Body::circle({0, 0}, 1), 0.15, true);
  CHECK(Steady<3, Plane>{}.fit(problem, flow).summary.succeeded());
}

}  // namespace stored_checkpoint_tests
