// Checkpoints: exact resumption, damaged files, and the files of format version 1.
#include "support/flows.hpp"

namespace checkpoint_tests {

using namespace flows;

template <class E>
std::string bytes_of(const Solution<E>& solution) {
  return detail::encode(*detail::Access::data(solution));
}

template <class E>
Solution<E> through_disk(const Solution<E>& solution) {
  save_checkpoint("resumed.xdg", solution);
  CHECK(is_checkpoint("resumed.xdg"));
  Solution<E> loaded = load_checkpoint<E>("resumed.xdg");
  std::filesystem::remove("resumed.xdg");
  return loaded;
}

// `run(steps, start)` takes that many steps.
template <class Run>
void check_resumes(int steps, const Run& run) {
  const auto whole = run(2 * steps, nullptr);
  REQUIRE(whole.summary.status == Status::step_limit);
  const auto half = through_disk(run(steps, nullptr).solution);
  const bool same = bytes_of(run(steps, &half).solution) == bytes_of(whole.solution);
  CHECK_MESSAGE(same, whole.solution.n_unknowns(), " unknowns, ", steps, " steps");
}

template <int P, class E>
void check_advance(const Problem<E>& problem, int steps) {
  check_resumes(steps, [&](int n, const Solution<E>* start) {
    const Moving<P, E> fitter{.options = {.max_steps = n}};
    return start != nullptr ? fitter.advance(problem, *start, 9) : fitter.advance(problem, 9);
  });
}

template <int P, class E>
void check_fit(const Problem<E>& problem, int steps) {
  check_resumes(steps, [&](int n, const Solution<E>* start) {
    const Steady<P, E> fitter{.options = {.max_steps = n}};
    return start != nullptr ? fitter.fit(problem, *start) : fitter.fit(problem);
  });
}

TEST_CASE("checkpoint: 20 steps equal 10, save, load, 10, bit for bit") {
  for (const int steps : {10, 200}) {
    check_advance<2>(sod(30), steps);
  }
  check_advance<2>(noh(14), 10);
  check_fit<3>(nozzle(0.75, 20), 10);
  check_fit<3>(duct(30, 0.55, 0.1, 40), 10);
  check_fit<3>(blunt(4, 4), 5);
}

template <class E>
void check_round_trip(const Solution<E>& solution, double tolerance) {
  const Solution<E> loaded = through_disk(solution);
  CHECK(coefficients(loaded) == coefficients(solution));
  CHECK(loaded.equations().gamma == solution.equations().gamma);
  const auto [lower, upper] = solution.grid().domain();
  for (const auto& [x, u] : solution.probe_line(lower, upper, 37)) {
    CHECK(norm(loaded(x) - u) <= tolerance * norm(u));
    CHECK(loaded.level_set(x) == solution.level_set(x));
  }
}

TEST_CASE("checkpoint: seeded solutions come back whole") {
  Dice dice(9);
  for (int trial = 0; trial < 4; ++trial) {
    check_round_trip(Moving<3>{}.advance(sod(dice.pick(5, 50)), dice(0, 0.3)).solution, 0);
    check_round_trip(Steady<4>{}.fit(nozzle(dice(0.65, 0.85), dice.pick(14, 40))).solution, 1e-12);
    check_round_trip(Steady<1, Plane>{}.fit(blunt(dice(3, 9), dice.pick(3, 5))).solution, 0);
  }
  check_round_trip(Moving<2, Plane>{}.advance(noh(14), 1).solution, 1e-3);
}

TEST_CASE("checkpoint: a damaged file is refused with the cause") {
  const std::string good = bytes_of(Moving<1>{}.advance(sod(4), 0.1).solution);
  const auto cause = [](const std::string& bytes) {
    return refusal([&] { return detail::solution_from(bytes, Tube{}, "file"); });
  };
  CHECK(cause(good).empty());
  for (std::size_t i = 0; i < good.size(); ++i) {
    CHECK(mentions(cause(good.substr(0, i)), "cut short"));
    std::string changed = good;
    changed[i] = static_cast<char>(changed[i] ^ 0x10);
    CHECK(mentions(cause(changed), i < 20 ? "cannot load" : "checksum"));
  }
  std::string payload(detail::unseal(good).rest());
  CHECK(mentions(cause(detail::seal(payload, 4)), "version 4"));
  CHECK(mentions(cause(std::string(good).replace(12, 8, 8, '\x7f')), "absurd size"));
  CHECK(mentions(cause(detail::seal(payload.replace(96, 4, 4, '\x7f'))),
                 "claims 2139062143 grid nodes"));
  CHECK(mentions(refusal([&] { return detail::solution_from(good, Plane{}, "file"); }), "1D flow"));
  CHECK(mentions(refusal([] { return load_checkpoint<Tube>("missing.xdg"); }), "missing.xdg"));
  CHECK(detail::crc32("123456789") == 0xCBF43926U);
}

TEST_CASE("checkpoint: refined cells, damping and supports come back, and the run resumes") {
  const auto problem = body_in_stream(Plane{}, Body::rounded_box({{0, -1}, {3, 1}}, 0),
                                      Plane{}.state(1.4, {3, 0}, 1), {.axisymmetric = true});
  const auto flow = Steady<1, Plane>{.options = {.max_steps = 3}}.fit(problem).solution;
  CHECK(std::ssize(flow.cells()) > flow.grid().n_cells());
  check_round_trip(flow, 0);
  CHECK((bytes_of(through_disk(flow)) == bytes_of(flow)));
  check_fit<1>(problem, 3);
}

// These files are never rewritten: every release must open them.
TEST_CASE("checkpoint: the files of version 1 open") {
  const std::filesystem::path data = XDGFIT_TEST_DATA;
  const auto tube = load_checkpoint<Tube>(data / "v1_moving_1d.xdg");
  CHECK(tube.time() == 0.1);
  CHECK(std::abs(position(Moving<2>{}.advance(sod(10), tube, 0.2), 3) - 0.850431146406) < 1e-6);

  const auto steady = load_checkpoint<Tube>(data / "v1_steady_1d.xdg");
  CHECK(std::abs(steady.fronts().at(0).position - 7.5622864007891) < 1e-8);
  CHECK(steady.integrate([](double, const State<Tube>&) { return 1.0; }) ==
        doctest::Approx(15).epsilon(1e-9));
  CHECK(norm(steady(3.3) - NozzleFlow({}, {nozzle_area, 5, 10, 1, 1, 0.75})(3.3)) < 1e-5);

  const auto cylinder = load_checkpoint<Plane>(data / "v1_steady_2d.xdg");
  CHECK(std::abs(cylinder.standoff({-1, 0}, {-1, 0}).value() - 0.5429386) < 1e-3);
  for (const auto& point : cylinder.wall()) {
    CHECK(Plane{}.total_enthalpy(point.state) == doctest::Approx(10.5).epsilon(0.02));
  }

  const auto circle = load_checkpoint<Plane>(data / "v1_moving_2d.xdg");
  CHECK(std::abs(circle.level_set({0.5, 0})) < 2e-3);
  CHECK(circle({0.1, 0.1})[0] == doctest::Approx(16).epsilon(0.02));
  CHECK(circle({0.6, 0.8})[0] == doctest::Approx(2.5).epsilon(1e-3));
}

}  // namespace checkpoint_tests
